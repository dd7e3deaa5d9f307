//! Cube and conquer: a question is split into cubes, which take turns in the solver.
//!
//! The time to find a circuit has a long tail, so several cubes are open at once and each gets a
//! growing number of conflicts. A refutation needs them all anyway, and loses little by this.

use std::collections::VecDeque;

use xag_encode::{Encoding, Lit, Question};
use xag_solvers::Limits;

use super::halves::HalvesFilter;
use super::options::Options;
use super::session::{Cube, MAX_DIRECT_CLAUSES, Session, Step};
use crate::exact::first_gate::FirstGates;
use crate::exact::goal::{Goal, Halt, Monitor, Outcome};
use crate::exact::planes::Plane;
use crate::exact::shard::BranchQueue;

/// With more first gates than this, one solver over all of them is faster than one for each.
const MAX_FIRST_GATES: usize = 700;
const MAX_UNFILTERED_INPUTS: usize = 6;
const MAX_OPEN_CUBES: u64 = 4;
const MIN_ANDS_FOR_SHAPES: usize = 4;
const SHAPE_CONFLICTS: u64 = 1000;
const FIRST_CONFLICTS: u64 = 4000;
/// Solvers that keep nothing between calls repeat less when the limit grows fast.
const CONFLICT_GROWTH: u64 = 4;
const TICKS_PER_CONFLICT: u64 = 40_000;
const SMALL_SELECTIONS: usize = 150;
const CUBES_PER_SHARD: usize = 8;

/// A circuit for the goal from this worker's share of the cubes.
pub(crate) fn search(
    goal: Goal,
    filtered: Option<&FirstGates>,
    options: &Options,
    monitor: &mut impl Monitor,
    branches: &mut BranchQueue,
) -> Outcome {
    let inputs = goal.function.inputs();
    let can_fix_first_gate = options.encoding == Encoding::Tuned && goal.at_least > 0;
    let unfiltered = (filtered.is_none() && inputs <= MAX_UNFILTERED_INPUTS)
        .then(|| FirstGates::unfiltered(inputs));
    let first_gates = filtered
        .or(unfiltered.as_ref())
        .filter(|gates| can_fix_first_gate && gates.orbits.len() <= MAX_FIRST_GATES);
    let cases = first_gates.map_or(1, |gates| gates.orbits.len());
    let pattern_bits = wanted_cubes(options.encoding, branches)
        .div_ceil(cases.max(1))
        .next_power_of_two()
        .ilog2();
    let mut filter =
        (filtered.is_none() && first_gates.is_some()).then(|| HalvesFilter::new(goal, options));
    if let Some(gates) = first_gates.filter(|_| goal.ands >= MIN_ANDS_FOR_SHAPES)
        && let Some(circuit) =
            try_likely_shapes(goal, gates, &mut filter, options, monitor, branches)?
    {
        return Ok(Some(circuit));
    }
    let mut cubes = (goal.at_least..=goal.ands)
        .rev()
        .flat_map(|ands| (0..cases << pattern_bits).map(move |index| (ands, index)))
        .filter(|_| branches.take_next());
    let size = Question::minimum(goal.function, goal.ands).estimated_clauses();
    let room = (MAX_DIRECT_CLAUSES / size.max(1)).clamp(1, MAX_OPEN_CUBES) as usize;
    let (mut open, mut exhausted) = (VecDeque::new(), Ok(None));
    while !monitor.stop().is_due() {
        let mut fresh = None;
        if let Some((ands, index)) = (open.len() < room).then(|| cubes.next()).flatten() {
            let cube = cube(first_gates, index % cases, index / cases, pattern_bits);
            if is_ruled_out(cube.first_gate, &mut filter, monitor)? {
                continue;
            }
            let session = Session::new(options, options.encoding, Goal { ands, ..goal }, cube);
            fresh = Some((session, FIRST_CONFLICTS));
        }
        let is_alone = fresh.is_none() && open.len() == 1 && !monitor.shares_time();
        let Some((mut session, conflicts)) = fresh.or_else(|| open.pop_front()) else {
            return exhausted;
        };
        let limits = Limits::new(monitor.stop());
        match session.next(
            &[],
            &if is_alone {
                limits
            } else {
                limits.with_conflicts(conflicts)
            },
        )? {
            Step::Found(circuit, _) => return Ok(Some(circuit.to_xag())),
            Step::Refuted => monitor.spend(size)?,
            // Nothing can be refuted now, but another cube may hold a circuit.
            Step::Unknown if session.solver.has_given_up() => {
                exhausted = Err(Halt::GaveUp);
                monitor.spend(size)?;
            }
            Step::Unknown if is_alone => break,
            Step::Unknown => {
                for _ in 0..conflict_cost(goal) {
                    monitor.spend(conflicts.saturating_mul(TICKS_PER_CONFLICT))?;
                }
                open.push_back((session, conflicts.saturating_mul(CONFLICT_GROWTH)));
            }
        }
    }
    Err(Halt::Stopped)
}

fn is_ruled_out(
    first_gate: Option<Plane>,
    filter: &mut Option<HalvesFilter>,
    monitor: &mut impl Monitor,
) -> Result<bool, Halt> {
    (filter.as_mut().zip(first_gate)).map_or(Ok(false), |(it, plane)| it.rules_out(plane, monitor))
}

/// How many times dearer a conflict is than in a small question, by the selection variables.
fn conflict_cost(goal: Goal) -> usize {
    let sums = 2 * goal.ands + goal.function.outputs().len();
    (sums * (goal.function.inputs() + goal.ands) / SMALL_SELECTIONS).max(1)
}

/// A short look, for each first gate, at two narrow families in which circuits are common and
/// found much sooner: every inner gate has a factor that reads only inputs, or the second has two.
/// Finding none proves nothing.
fn try_likely_shapes(
    goal: Goal,
    first_gates: &FirstGates,
    filter: &mut Option<HalvesFilter>,
    options: &Options,
    monitor: &mut impl Monitor,
    branches: &mut BranchQueue,
) -> Outcome {
    let inputs = goal.function.inputs();
    let shapes = [(1..goal.ands - 1).map(|step| 2 * step).collect(), vec![3]];
    for plane in first_gates.planes().filter(|_| branches.take_next()) {
        if is_ruled_out(Some(plane), filter, monitor)? {
            continue;
        }
        let mut session = Session::new(
            options,
            Encoding::Tuned,
            goal,
            Cube {
                first_gate: Some(plane),
                ..Cube::default()
            },
        );
        for sums in &shapes {
            let gate_terms = sums
                .iter()
                .flat_map(|&sum| (inputs..inputs + goal.ands).map(move |term| (sum, term)));
            let assumptions: Vec<Lit> = gate_terms
                .filter_map(|(sum, term)| Some(!session.variables.selection(sum, term)?))
                .collect();
            if let Step::Found(circuit, _) = session.next(
                &assumptions,
                &Limits::new(monitor.stop()).with_conflicts(SHAPE_CONFLICTS),
            )? {
                return Ok(Some(circuit.to_xag()));
            }
            monitor.spend(SHAPE_CONFLICTS * TICKS_PER_CONFLICT)?;
        }
    }
    Ok(None)
}

/// For shards this must not depend on the threads, which differ from one shard to the next.
fn wanted_cubes(encoding: Encoding, branches: &BranchQueue) -> usize {
    match (branches.shards(), encoding) {
        (1, Encoding::Tuned) => branches.workers(),
        (1, _) => 1,
        (shards, _) => CUBES_PER_SHARD * shards,
    }
}

fn cube(first_gates: Option<&FirstGates>, case: usize, pattern: usize, pattern_bits: u32) -> Cube {
    let earlier = first_gates
        .iter()
        .flat_map(|gates| gates.orbits[..case].iter().flatten());
    Cube {
        first_gate: first_gates.map(|gates| gates.orbits[case][0]),
        excluded: earlier.copied().take(MAX_FIRST_GATES).collect(),
        pattern: (0..pattern_bits)
            .map(|bit| pattern >> bit & 1 == 1)
            .collect(),
    }
}
