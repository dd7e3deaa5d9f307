//! Span search: an exact engine that works on the linear spaces which circuits span.

mod closure;
mod last_extra;
mod limits;
mod many_outputs;
mod one_output;
pub(crate) mod products;
mod sieve;
pub(crate) mod space;
#[cfg(test)]
mod tests;

use xag_core::TruthTable;

use self::closure::Node;
use self::many_outputs::ManyOutputs;
use self::one_output::OneOutput;
use self::sieve::Sieve;
use self::space::{Product, Space, bits_of, sum, table_of};
use crate::assemble::assemble;
use crate::exact::first_gate::FirstGates;
use crate::exact::goal::{Goal, Halt, Monitor, Outcome};
use crate::exact::shard::BranchQueue;

pub(crate) const MAX_INPUTS: usize = 8;

/// A circuit for the goal from this worker's share of the search.
pub(crate) fn search(
    goal: Goal,
    first_gates: Option<&FirstGates>,
    monitor: &mut impl Monitor,
    branches: &mut BranchQueue,
) -> Outcome {
    match goal.function.inputs() {
        0..=6 => search_in::<1>(goal, first_gates, monitor, branches),
        7 => search_in::<2>(goal, first_gates, monitor, branches),
        MAX_INPUTS => search_in::<4>(goal, first_gates, monitor, branches),
        _ => Err(Halt::TooLarge),
    }
}

fn search_in<const W: usize>(
    goal: Goal,
    first_gates: Option<&FirstGates>,
    monitor: &mut impl Monitor,
    branches: &mut BranchQueue,
) -> Outcome {
    let Goal {
        function,
        ands,
        max_depth,
        ..
    } = goal;
    let max_depth = max_depth.filter(|&depth| depth < ands);
    let affine = Space::<W>::affine(function);
    let mut root = Node::new(affine.clone(), affine.with_outputs(function));
    let Some(extras) = ands.checked_sub(root.missing()) else {
        return Ok(None);
    };
    let mut sieve = Sieve::default();
    root.close(max_depth.unwrap_or(usize::MAX), &mut sieve, monitor)?;
    let gates = if root.missing() == 1 && max_depth.is_none() {
        let inputs: Vec<_> = (0..function.inputs())
            .map(|index| bits_of(&TruthTable::variable(function.inputs(), index)))
            .collect();
        let first_gates =
            first_gates.filter(|_| root.gates.is_empty() && function.care().is_none());
        let first_gates = first_gates.map(|all| {
            all.planes()
                .map(|plane| plane.map(|mask| sum(&inputs, mask)))
                .collect()
        });
        let target = root
            .wanted_residues()
            .find(|residue| !residue.is_zero())
            .expect("one output is missing");
        let later = OneOutput::new(target, monitor).run(
            &mut root.built,
            extras + 1,
            first_gates,
            branches,
        )?;
        later.map(|later| {
            root.gates
                .iter()
                .chain(later.iter().rev())
                .copied()
                .collect()
        })
    } else {
        ManyOutputs {
            affine,
            max_depth,
            sieve,
            monitor,
            branches,
        }
        .run(&root, extras)?
        .map(|done| done.gates)
    };
    Ok(gates.map(|gates: Vec<Product<W>>| {
        let tables = gates
            .iter()
            .map(|gate| gate.map(|factor| table_of(factor, function.inputs())));
        assemble(function, tables).expect("the gates span the outputs")
    }))
}
