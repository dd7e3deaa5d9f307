//! Replaces each run of NOTs and CNOTs by a shorter one for the same map, where one is found.
//!
//! This pays most on the way back, where the Toffolis into the outputs are missing and the CNOTs
//! between them close up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::coordinates::{Coordinates, FORCED, Outlook, Row, Rules, UNIT};
use crate::gate::Gate;
use crate::groups::Groups;

/// Fewer gates than this are left as they are.
const SHORTEST_RUN: usize = 4;
/// An attempt is given up after so much work for each gate of the run.
const WORK_PER_GATE: usize = 1000;
/// Once the attempts that were given up have taken so much, each gets only the lesser work. The map
/// of a long chain of CNOTs is dense, and would else take kilobytes for each gate.
const SPARE_WORK: usize = 1 << 23;
const LESSER_WORK_PER_GATE: usize = 32;
const EVEN: Outlook = Outlook {
    floor: UNIT,
    patience: 1,
    noise: 0,
    seed: 0,
};

pub(crate) fn shortened(gates: &[Gate], work: &mut usize) -> Vec<Gate> {
    let (mut result, mut spare) = (Vec::with_capacity(gates.len()), SPARE_WORK);
    for run in gates.chunk_by(|a, b| a.is_affine() && b.is_affine()) {
        if run.len() < SHORTEST_RUN {
            result.extend(run);
            continue;
        }
        for part in parts(run) {
            let (qubits, part) = renumbered(&part);
            let shorter = resynthesized(&part, qubits.len(), work, &mut spare).unwrap_or(part);
            result.extend(shorter.iter().map(|it| it.mapped(|it| qubits[it as usize])));
        }
    }
    result
}

/// The qubits of `run`, and its gates on their places in that list.
fn renumbered(run: &[Gate]) -> (Vec<u32>, Vec<Gate>) {
    let mut qubits = Vec::from_iter(run.iter().flat_map(|gate| gate.qubits()));
    qubits.sort_unstable();
    qubits.dedup();
    let place = |qubit| qubits.partition_point(|&it| it < qubit) as u32;
    let gates = run.iter().map(|gate| gate.mapped(place)).collect();
    (qubits, gates)
}

/// Splits a run into runs that share no qubit.
fn parts(run: &[Gate]) -> Vec<Vec<Gate>> {
    let (qubits, local) = renumbered(run);
    let mut groups = Groups::singletons(qubits.len());
    for gate in &local {
        if let Gate::Cnot(a, b) = *gate {
            groups.join(a as usize, b as usize);
        }
    }
    let mut parts = vec![Vec::new(); qubits.len()];
    for (local, &gate) in local.iter().zip(run) {
        let qubit = local.qubits().next().unwrap_or(0);
        parts[groups.find(qubit as usize)].push(gate);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// Gathers what each qubit must end with onto that qubit, the shortest sums first.
fn resynthesized(
    run: &[Gate],
    qubits: usize,
    work: &mut usize,
    spare: &mut usize,
) -> Option<Vec<Gate>> {
    let mut ends = Coordinates::new(qubits, EVEN);
    (0..qubits).for_each(|qubit| ends.set(qubit, Row::new(vec![qubit as u32], 0)));
    let max_work = (WORK_PER_GATE * run.len()).min(LESSER_WORK_PER_GATE * run.len() + *spare);
    let gates = gather_all(&mut ends, run, qubits, max_work);
    *work += ends.work;
    if ends.work > max_work {
        *spare = spare.saturating_sub(ends.work);
    }
    gates
}

fn gather_all(
    ends: &mut Coordinates,
    run: &[Gate],
    qubits: usize,
    max_work: usize,
) -> Option<Vec<Gate>> {
    for &gate in run.iter().rev() {
        ends.apply(gate);
        (ends.work <= max_work).then_some(())?;
    }
    let cnots = run.iter().filter(|gate| gate.is_cnot()).count();
    let cost = |ends: &Coordinates, qubit: u32| {
        let row = &ends.row(qubit as usize).qubits;
        row.len() + 2 * usize::from(row.binary_search(&qubit).is_err())
    };
    let mut queue = BinaryHeap::from_iter((0..qubits as u32).map(|it| Reverse((0, it))));
    let (mut gates, mut is_done) = (Vec::new(), vec![false; qubits]);
    while let Some(Reverse((old_cost, goal))) = queue.pop() {
        if cost(ends, goal) > old_cost {
            queue.push(Reverse((cost(ends, goal), goal)));
            continue;
        }
        let row = &ends.row(goal as usize).qubits;
        if row.binary_search(&goal).is_err() {
            let gate = Gate::Cnot(goal, *row.iter().find(|&&it| !is_done[it as usize])?);
            ends.apply(gate);
            gates.push(gate);
        }
        let rules = Rules {
            is_fixed: &|qubit| is_done[qubit as usize],
            goal: Some(goal),
        };
        while let Some((source, target)) = ends.shorten(goal as usize, rules, FORCED) {
            gates.push(Gate::Cnot(source, target));
            (ends.work <= max_work).then_some(())?;
        }
        is_done[goal as usize] = true;
        (gates.len() <= cnots && ends.work <= max_work).then_some(())?;
    }
    let inverted = (0..qubits).filter(|&qubit| ends.row(qubit).is_inverted);
    let is_better = gates.len() < cnots || cnots + inverted.clone().count() < run.len();
    gates.extend(inverted.map(|qubit| Gate::X(qubit as u32)));
    is_better.then_some(gates)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_takes_no_more_than_the_spare_work() {
        let chain = Vec::from_iter((0..2000).map(|qubit| Gate::Cnot(qubit, qubit + 1)));
        let (mut work, mut spare) = (0, 10_000);
        assert_eq!(resynthesized(&chain, 2001, &mut work, &mut spare), None);
        assert!(spare == 0 && work < 10_000 + 40 * chain.len(), "{work}");
    }
}
