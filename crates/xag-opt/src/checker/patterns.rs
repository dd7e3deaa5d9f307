//! Compares two circuits by simulation, on all threads.

use fastrand::Rng;
use rayon::prelude::*;
use xag_core::{Gate, Stop, Xag};

use super::verdict::Verdict;
use crate::simulate::{Block, Difference, Pair};

/// Each simulation is cut into this many jobs, so that its result is the same on any threads.
const JOBS: u64 = 16;

/// The difference that the first job with one finds.
fn first_of(
    [first, second]: [&Xag; 2],
    job: impl Fn(Pair, u64) -> Option<Difference> + Sync,
) -> Option<Difference> {
    (0..JOBS)
        .into_par_iter()
        .find_map_first(|index| job(Pair::new(first, second), index))
}

fn share(total: u64, job: u64) -> u64 {
    (u128::from(total) * u128::from(job)).div_ceil(JOBS.into()) as u64
}

pub(super) fn at_random(
    circuits: [&Xag; 2],
    blocks: u64,
    seed: u64,
    stop: &Stop,
) -> Option<Difference> {
    first_of(circuits, |mut pair, job| {
        let blocks = share(blocks, job + 1) - share(blocks, job);
        pair.compare_at_random(blocks, &mut Rng::with_seed(seed.wrapping_add(job)), stop)
    })
}

/// The blocks of all patterns, and of those that the degree calls for; and that degree.
///
/// The algebraic normal form of a function of degree `d` is fixed by its values on the patterns with
/// at most `d` ones. So those suffice, and for a quadratic circuit they are few.
fn sizes(circuits: [&Xag; 2]) -> ([u64; 2], usize) {
    let degree = degree(circuits[0]).max(degree(circuits[1]));
    let all = Pair::new(circuits[0], circuits[1]).blocks();
    let sparse = sparse_patterns(circuits[0].inputs(), degree).map(|n| n / Block::CAPACITY as u64);
    ([all, sparse].map(|it| it.unwrap_or(u64::MAX)), degree)
}

/// Whether so many blocks of patterns settle the question.
pub(super) fn are_enough(circuits: [&Xag; 2], blocks: u64) -> bool {
    sizes(circuits).0.into_iter().any(|needed| needed <= blocks)
}

/// The verdict by all patterns that matter.
pub(super) fn exhaustively(circuits: [&Xag; 2], stop: &Stop) -> Verdict {
    let (inputs, ([all, sparse], degree)) = (circuits[0].inputs(), sizes(circuits));
    let found = if all <= sparse {
        first_of(circuits, |mut pair, job| {
            pair.compare_blocks(share(all, job)..share(all, job + 1), stop)
        })
    } else {
        first_of(circuits, |pair, job| {
            compare_sparse(pair, inputs, degree, job, stop)
        })
    };
    match found {
        None if stop.is_due() => Verdict::Undecided,
        _ => Verdict::of(found),
    }
}

/// A bound on the algebraic degree of all outputs.
fn degree(xag: &Xag) -> usize {
    let mut degrees = vec![1; 1 + xag.inputs()];
    degrees[0] = 0;
    for &gate in xag.gates() {
        let [a, b]: [usize; 2] = gate.fanins().map(|fanin| degrees[fanin.node()]);
        degrees.push(match gate {
            Gate::And(..) => xag.inputs().min(a + b),
            Gate::Xor(..) => a.max(b),
        });
    }
    xag.outputs()
        .iter()
        .fold(0, |most, output| degrees[output.node()].max(most))
}

/// How many patterns have at most `ones` ones, unless they are beyond counting.
fn sparse_patterns(inputs: usize, ones: usize) -> Option<u64> {
    let (mut total, mut binomial) = (1u64, 1u64);
    for k in 0..ones as u64 {
        binomial = binomial.checked_mul(inputs as u64 - k)? / (k + 1);
        total = total.checked_add(binomial)?;
    }
    Some(total)
}

/// One job's part of the patterns with at most `most` ones: 0, and those with its first ones.
fn compare_sparse(
    mut pair: Pair,
    inputs: usize,
    most: usize,
    job: u64,
    stop: &Stop,
) -> Option<Difference> {
    let (mut block, mut rows) = (vec![Block::ZERO; inputs], 1);
    for first in (job as usize..inputs)
        .step_by(JOBS as usize)
        .filter(|_| most > 0)
    {
        let mut ones = vec![first];
        while ones.first() == Some(&first) {
            ones.iter().for_each(|&input| block[input].insert(rows));
            rows += 1;
            if rows == Block::CAPACITY {
                match pair.compare(&block) {
                    None if !stop.is_due() => (block, rows) = (vec![Block::ZERO; inputs], 0),
                    found => return found,
                }
            }
            advance(&mut ones, most, inputs);
        }
    }
    pair.compare(&block)
}

/// The next set of at most `most` numbers below `end`, in lexicographic order.
fn advance(set: &mut Vec<usize>, most: usize, end: usize) {
    let last = set[set.len() - 1];
    if set.len() < most && last + 1 < end {
        return set.push(last + 1);
    }
    while let Some(last) = set.pop() {
        if last + 1 < end {
            return set.push(last + 1);
        }
    }
}
