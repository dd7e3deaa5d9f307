//! Circuits of cells.

use xag_core::{Signal, Xag};

use crate::cell::Cell;
use crate::error::Error;
use crate::expanded::Expanded;
use crate::graph::{Gate, Graph, Node};
use crate::library::Library;
use crate::order::most_live;

/// Cells in the order in which they are computed.
///
/// Nodes are numbered as in an [`Xag`]: 0 is the constant 0, the inputs follow, and each cell is the
/// next node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Circuit {
    inputs: usize,
    cells: Vec<Cell>,
    outputs: Vec<Signal>,
}

impl Circuit {
    /// Each cell must read only earlier nodes.
    pub fn new(inputs: usize, cells: Vec<Cell>, outputs: Vec<Signal>) -> Result<Self, Error> {
        let end = 1 + inputs + cells.len();
        let by_cells = (1 + inputs..)
            .zip(&cells)
            .flat_map(|(node, cell)| cell.operands().iter().map(move |&it| (it, node)));
        let late = by_cells
            .chain(outputs.iter().map(|it| (it.node(), end)))
            .find(|(read, reader)| read >= reader);
        match late {
            Some((node, _)) => Err(Error::UndefinedNode(node)),
            None => Ok(Self {
                inputs,
                cells,
                outputs,
            }),
        }
    }

    /// One cell for each gate. `None` if the library has none for some.
    pub(crate) fn of(graph: &Graph, library: &Library) -> Option<Self> {
        let cell = |gate: &Gate| {
            let (kind, places) = library.cell(gate.table)?;
            Some(Cell::reading(kind, |at| {
                gate.fanins.get(places[at]).map_or(0, |&it| it as usize)
            }))
        };
        Some(Self {
            inputs: graph.inputs,
            cells: graph.gates.iter().map(cell).collect::<Option<_>>()?,
            outputs: graph.outputs.clone(),
        })
    }

    pub(crate) fn graph(&self) -> Graph {
        let gate = |cell: &Cell| Gate {
            fanins: [2, 1, 0].map(|at| cell.operands().get(at).map_or(0, |&it| it as Node)),
            table: cell.kind().as_lut3(),
        };
        Graph {
            inputs: self.inputs,
            gates: self.cells.iter().map(gate).collect(),
            outputs: self.outputs.clone(),
        }
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The cells, in node order.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The outputs. A search inverts one only for a set in which that is free.
    pub fn outputs(&self) -> &[Signal] {
        &self.outputs
    }

    /// The most cells on a path from an input to an output.
    pub fn depth(&self) -> usize {
        let mut depths = vec![0; 1 + self.inputs];
        for cell in &self.cells {
            depths.push(
                1 + cell
                    .operands()
                    .iter()
                    .fold(0, |most, &it| depths[it].max(most)),
            );
        }
        self.outputs
            .iter()
            .fold(0, |most, it| depths[it.node()].max(most))
    }

    /// The most values that are held between two cells. An input counts from the start to its last
    /// reader, and an output from its cell to the end.
    pub fn live_values(&self) -> usize {
        most_live(&self.graph())
    }

    /// The same function in ANDs and XORs.
    pub fn to_xag(&self) -> Xag {
        Expanded::of(&self.graph()).xag
    }
}
