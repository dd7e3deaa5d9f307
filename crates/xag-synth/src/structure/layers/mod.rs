//! Permutations made of smaller boxes with affine maps between: Feistel, MISTY and Lai-Massey
//! rounds, layers of boxes side by side, and rounds that multiply by the other half.

mod bijections;
mod cost;
mod degrees;
mod integrals;
mod keyed;
mod keyed_round;
mod network;
mod peel;
mod permutation;
mod search;
mod sums;
mod supports;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use xag_core::{Function, Stop, Xag};

use super::parts::Parts;
use network::Network;
use permutation::Permutation;

pub(super) const BITS: RangeInclusive<usize> = 6..=10;
/// So many networks have their boxes solved.
const MAX_SOLVED: usize = 10;

/// A description of the cheapest decomposition that is found, and its circuit. The second stop
/// takes over from the first once some box comes off.
pub(super) fn decompose(
    function: &Function,
    parts: &mut Parts,
    rng: &mut Rng,
    stops @ [_, stop]: [&Stop; 2],
) -> Option<(String, Xag)> {
    let whole = Permutation::new(function.entries())?;
    // This look takes a millisecond.
    let mut best = (whole.bits() == keyed::BITS)
        .then(|| keyed::decompose(function, &whole, parts, rng, stop))
        .flatten();
    let mut networks = search::networks(function, &whole, stops);
    networks.dedup_by_key(|network| (network.estimate, description(network)));
    for network in networks.iter().take(MAX_SOLVED) {
        let fewest = best.as_ref().map_or(usize::MAX, |(_, best)| best.ands());
        if network.least_ands() >= fewest || (best.is_some() && stop.is_due()) {
            continue;
        }
        let circuit = network.netlist(parts)?.circuit(function, rng)?;
        let (ands, boxes) = (circuit.ands(), description(network));
        tracing::debug!(network.estimate, ands, boxes = &boxes, "decomposed");
        if ands < fewest {
            best = Some((boxes, circuit));
        }
    }
    best
}

/// Such as "two 5-bit boxes and one 3-bit box".
fn description(network: &Network) -> String {
    const NUMBERS: [&str; 9] = [
        "one", "two", "three", "four", "five", "six", "seven", "eight", "nine",
    ];
    let mut counts = BTreeMap::<usize, usize>::new();
    for bits in network.widths() {
        *counts.entry(bits).or_default() += 1;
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
