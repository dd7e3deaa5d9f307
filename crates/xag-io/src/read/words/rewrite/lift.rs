//! The way from a design to a graph of words, and from there to gates.

use xag_core::{Gate, Signal, Xag};

use super::graph::{Graph, Operation, Readers, images_of};
use crate::error::Result;
use crate::limits::Allowance;
use crate::read::words::design::Design;
use crate::read::words::elaborate::elaborate;
use crate::read::words::parts::{Parts, Step};

impl Graph {
    /// It fails if a word depends on itself.
    pub(super) fn of(parts: &Parts) -> Result<Self> {
        let mut graph = Self::new(parts.ports.0);
        let mut images = graph.first_images(parts.logic.nodes());
        for step in parts.in_order()? {
            match step {
                Step::Gate(node) => {
                    images[node] = graph.add(Operation::Gate(parts.gate(node).mapped(&images)))[0];
                }
                Step::Cell(index) => {
                    let placed = &parts.cells[index];
                    let result = graph.add(Operation::Cell(placed.cell.mapped(&images)));
                    images[placed.first_node..][..result.len()].copy_from_slice(&result);
                }
                Step::Select(index) => {
                    let selected = &parts.selections[index];
                    let selection = selected.selection.mapped(|bit| bit.mapped(&images));
                    let result = graph.add(Operation::Select(selection));
                    for &(place, gate) in &selected.gates {
                        images[gate.node()] = result[place].invert_if(gate.is_inverted());
                    }
                }
            }
        }
        graph.outputs = images_of(parts.outputs(), &images);
        Ok(graph)
    }

    /// The gates of the graph as it stands.
    pub(super) fn circuit(&self, allowance: Allowance) -> Result<Xag> {
        let (mut design, no_name) = (Design::new(allowance.clone()), |_| String::new());
        let first = design.wiring.add_wires(self.inputs)?;
        (first..first + self.inputs).try_for_each(|wire| design.wiring.add_input(wire, no_name))?;
        let mut images = self.first_images(self.nodes());
        for (index, readers) in self.readers().into_iter().enumerate() {
            if readers == Readers::None {
                continue;
            }
            let result: Vec<Signal> = match self.steps[index].operation.mapped(&images) {
                Operation::Gate(Gate::And(a, b)) => vec![design.wiring.and(a, b)?],
                Operation::Gate(Gate::Xor(a, b)) => vec![design.wiring.xor(a, b)?],
                Operation::Cell(it) => design.arithmetic(it.kind, it.operands, it.is_signed)?,
                Operation::Select(selection) => design.select_among(selection)?,
            };
            self.set_images(index, &result, &mut images);
        }
        for output in images_of(&self.outputs, &images) {
            design.wiring.add_output(output)?;
        }
        let cut = design.cut(no_name)?;
        elaborate(Parts::new(&cut.logic, cut.ports, cut.cells), &allowance)
    }
}
