//! Turns the logic and the cells of a design into one circuit.

use xag_blocks::Builder;
use xag_core::{Gate, Signal, Xag};

use super::parts::{Parts, Step};
use super::ranges::Ranges;
use super::sums::Sums;
use crate::error::Result;
use crate::limits::Allowance;

/// The circuit of a design to which no selections have been added.
pub(super) fn elaborate(mut parts: Parts, allowance: &Allowance) -> Result<Xag> {
    let (logic, inputs, outputs) = (parts.logic, parts.ports.0, parts.outputs());
    let mut steps = parts.in_order()?;
    let reads = parts.keep_what_is_read(&mut steps, outputs);
    let is_read: Vec<bool> = reads.iter().map(|&count| count > 0).collect();
    let mut sums = Sums::new(&parts.cells, reads);
    for &step in &steps {
        if let Step::Cell(cell) = step {
            sums.gather(cell);
        }
    }
    let (mut builder, mut ranges) = (Builder::new(inputs), Ranges::default());
    let mut images = [vec![Signal::FALSE], builder.inputs(0..inputs)].concat();
    images.resize(logic.nodes(), Signal::FALSE);
    for step in steps {
        match step {
            Step::Gate(node) => {
                images[node] = match parts.gate(node).mapped(&images) {
                    Gate::And(a, b) => builder.and(a, b),
                    Gate::Xor(a, b) => builder.xor(a, b),
                }
            }
            Step::Select(_) => unreachable!("selections are gates here"),
            Step::Cell(index) if sums.is_part_of_another(index) => {}
            Step::Cell(index) => {
                let placed = &parts.cells[index];
                let bits = if sums.is_built_here(index) {
                    sums.build(index, &images, &mut ranges, &mut builder, allowance)
                } else {
                    let cell = placed.cell.mapped(&images);
                    let is_read = &is_read[placed.first_node..][..cell.width()];
                    let by_ranges = ranges.build(&cell, &mut builder, allowance).transpose();
                    by_ranges.unwrap_or_else(|| cell.build(is_read, &mut builder, allowance))
                };
                let bits = bits.map_err(|error| error.on_line(placed.line))?;
                images[placed.first_node..][..bits.len()].copy_from_slice(&bits);
            }
        }
    }
    let outputs: Vec<Signal> = outputs.iter().map(|bit| bit.mapped(&images)).collect();
    Ok(builder.finish(&outputs))
}

impl Parts<'_> {
    /// Cuts each sum to the bits that are read, and drops the steps that then nothing reads.
    /// Returns how often each node is read.
    fn keep_what_is_read(&mut self, steps: &mut Vec<Step>, outputs: &[Signal]) -> Vec<usize> {
        let mut reads = vec![0; self.logic.nodes()];
        outputs.iter().for_each(|output| reads[output.node()] += 1);
        steps.reverse();
        steps.retain(|&step| {
            let width = match step {
                Step::Cell(index) => self.cells[index].cell.width(),
                _ => 1,
            };
            let results = &reads[self.node(step)..][..width];
            let Some(highest) = results.iter().rposition(|&count| count > 0) else {
                return false;
            };
            if let Step::Cell(index) = step
                && self.cells[index].cell.kind.is_sum()
            {
                let operands = self.cells[index].cell.operands.iter_mut();
                operands.for_each(|bits| bits.truncate(highest + 1));
            }
            let fanins = (0..).map_while(|place| self.fanin(step, place));
            fanins.for_each(|fanin| reads[fanin.node()] += 1);
            true
        });
        steps.reverse();
        reads
    }
}
