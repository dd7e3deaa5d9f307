//! A design whose wires all have their drivers, and the order in which its parts can be built.

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Xag};

use super::cell::{Placed, cell_of};
use super::selection::Selection;
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// By its node.
    Gate(usize),
    Cell(usize),
    Select(usize),
}

#[derive(Clone)]
pub(super) struct Parts<'a> {
    /// Its first ports are the design's, and the others belong to the `cells`.
    pub(super) logic: &'a Xag,
    /// The numbers of the design's inputs and outputs.
    pub(super) ports: (usize, usize),
    pub(super) cells: Vec<Placed>,
    /// The selections that stand in for their gates.
    pub(super) selections: Vec<Selected>,
    /// The selection that stands in for a gate, by the gate's node.
    selection_of: FxHashMap<usize, usize>,
}

#[derive(Clone)]
pub(super) struct Selected {
    pub(super) selection: Selection,
    /// The gates that it stands in for, each with its place in the result.
    pub(super) gates: Vec<(usize, Signal)>,
    fanins: Vec<Signal>,
}

impl<'a> Parts<'a> {
    pub(super) fn new(logic: &'a Xag, ports: (usize, usize), cells: Vec<Placed>) -> Self {
        Self {
            logic,
            ports,
            cells,
            selections: Vec::new(),
            selection_of: FxHashMap::default(),
        }
    }

    /// Lets a selection stand in for the gates that compute its `result`.
    pub(super) fn add_selection(&mut self, selection: Selection, result: &[Signal]) {
        let (mut gates, index) = (Vec::new(), self.selections.len());
        for (place, &bit) in result.iter().enumerate() {
            // A bit that has turned out to be one of its own operands is no gate of this selection.
            let mut operands = selection.conditions().chain(selection.column(place));
            let is_own = bit.node() > self.logic.inputs()
                && operands.all(|operand| operand.node() < bit.node());
            if is_own && *self.selection_of.entry(bit.node()).or_insert(index) == index {
                gates.push((place, bit));
            }
        }
        if !gates.is_empty() {
            self.selections.push(Selected {
                fanins: selection.signals().collect(),
                selection,
                gates,
            });
        }
    }

    pub(super) fn outputs(&self) -> &'a [Signal] {
        &self.logic.outputs()[..self.ports.1]
    }

    pub(super) fn gate(&self, node: usize) -> Gate {
        self.logic.gates()[node - 1 - self.logic.inputs()]
    }

    /// What computes a signal, unless it is a constant or an input of the design.
    fn source(&self, signal: Signal) -> Option<Step> {
        match signal.node() {
            node if let Some(&index) = self.selection_of.get(&node) => Some(Step::Select(index)),
            node if node > self.logic.inputs() => Some(Step::Gate(node)),
            node => cell_of(&self.cells, node).map(Step::Cell),
        }
    }

    /// The first node that a step computes.
    pub(super) fn node(&self, step: Step) -> usize {
        match step {
            Step::Gate(node) => node,
            Step::Cell(index) => self.cells[index].first_node,
            Step::Select(index) => self.selections[index].gates[0].1.node(),
        }
    }

    pub(super) fn fanin(&self, step: Step, place: usize) -> Option<Signal> {
        match step {
            Step::Gate(node) => self.gate(node).fanins().get(place).copied(),
            Step::Cell(index) => {
                let [a, b] = &self.cells[index].cell.operands;
                a.get(place).or_else(|| b.get(place - a.len())).copied()
            }
            Step::Select(index) => self.selections[index].fanins.get(place).copied(),
        }
    }

    /// The steps that the outputs depend on, each after those that it reads.
    pub(super) fn in_order(&self) -> Result<Vec<Step>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            OnPath,
            Done,
        }
        let (mut marks, mut order) = (vec![Mark::New; self.logic.nodes()], Vec::new());
        let mut path: Vec<(Step, usize)> = Vec::new();
        let mut outputs = self.outputs().iter().copied();
        loop {
            let next = match path.last_mut() {
                Some((step, place)) => self.fanin(*step, *place).inspect(|_| *place += 1),
                None => outputs.next(),
            };
            match next.map(|signal| self.source(signal)) {
                Some(Some(step)) if marks[self.node(step)] == Mark::OnPath => {
                    return Err(self.cycle(&path));
                }
                Some(Some(step)) if marks[self.node(step)] == Mark::New => {
                    marks[self.node(step)] = Mark::OnPath;
                    path.push((step, 0));
                }
                Some(_) => {}
                None => {
                    let Some((step, _)) = path.pop() else {
                        return Ok(order);
                    };
                    marks[self.node(step)] = Mark::Done;
                    order.push(step);
                }
            }
        }
    }

    /// The logic alone has no cycle, so the last cell on the path is on this one.
    fn cycle(&self, path: &[(Step, usize)]) -> Error {
        let line = path.iter().rev().find_map(|&(step, _)| match step {
            Step::Cell(index) => Some(self.cells[index].line),
            _ => None,
        });
        let cause = "an arithmetic operation depends on its own result";
        Error::new(cause, "break the cycle, or split the vectors").on_line(line.unwrap_or(1))
    }
}
