//! Permutations made of smaller boxes with affine maps between: Feistel, MISTY and Lai-Massey
//! rounds, and layers of boxes side by side.

mod degrees;
mod peel;
mod permutation;
mod search;
mod sums;
mod supports;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use xag_core::{Function, Stop, Xag};

use super::parts::{Parts, wired};
use crate::assemble::assemble;
use permutation::Permutation;

pub(super) const BITS: RangeInclusive<usize> = 6..=10;
/// So many decompositions have their boxes solved.
const MAX_SOLVED: usize = 8;
/// Two boxes in a row become one if they read at most so many forms together.
const MAX_MERGED_BITS: usize = 4;

/// A description of the cheapest decomposition that is found, and its circuit.
pub(super) fn decompose(
    function: &Function,
    parts: &mut Parts,
    stop: &Stop,
) -> Option<(String, Xag)> {
    let whole = Permutation::new(function.entries())?;
    let decompositions = search::decompositions(&whole, stop).into_iter();
    let mut best: Option<(Vec<Permutation>, Xag)> = None;
    for (estimate, boxes) in decompositions.take(MAX_SOLVED) {
        if best.is_some() && stop.is_due() {
            break;
        }
        let boxes = merged(boxes);
        let Some(circuit) = circuit(function, &boxes, parts) else {
            continue;
        };
        let ands = circuit.ands();
        tracing::debug!(estimate, ands, boxes = description(&boxes), "decomposed");
        let cost = |boxes: &[Permutation], circuit: &Xag| (circuit.ands(), boxes.len());
        if (best.as_ref()).is_none_or(|best| cost(&boxes, &circuit) < cost(&best.0, &best.1)) {
            best = Some((boxes, circuit));
        }
    }
    best.map(|(boxes, circuit)| (description(&boxes), circuit))
}

fn merged(boxes: Vec<Permutation>) -> Vec<Permutation> {
    let mut merged: Vec<Permutation> = Vec::new();
    for mut next in boxes {
        let joined = |first: &Permutation, second: &Permutation| {
            Some(first.then(second)).filter(|both| {
                both.dimension() <= MAX_MERGED_BITS.max(first.dimension().max(second.dimension()))
            })
        };
        while let Some(both) = merged.last().and_then(|last| joined(last, &next)) {
            merged.pop();
            next = both;
        }
        merged.push(next);
    }
    merged
}

fn circuit(function: &Function, boxes: &[Permutation], parts: &mut Parts) -> Option<Xag> {
    let mut state: Vec<u64> = (0..1 << function.inputs()).collect();
    let mut products = Vec::new();
    for step in boxes {
        products.extend(wired(parts.circuit(step.entries())?, &state));
        for word in &mut state {
            *word = step.entries()[*word as usize];
        }
    }
    assemble(function, products)
}

/// Such as "two 5-bit boxes and one 3-bit box".
fn description(boxes: &[Permutation]) -> String {
    const NUMBERS: [&str; 9] = [
        "one", "two", "three", "four", "five", "six", "seven", "eight", "nine",
    ];
    let mut counts = BTreeMap::<usize, usize>::new();
    for step in boxes {
        *counts.entry(step.dimension()).or_default() += 1;
    }
    let group = |(bits, &count): (&usize, &usize)| {
        let number = NUMBERS.get(count - 1);
        let number = number.map_or_else(|| count.to_string(), |word| (*word).into());
        format!(
            "{number} {bits}-bit box{}",
            if count == 1 { "" } else { "es" }
        )
    };
    let groups: Vec<String> = counts.iter().rev().map(group).collect();
    match groups.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => groups.concat(),
    }
}
