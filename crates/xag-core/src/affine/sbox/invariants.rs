//! Colours that affine equivalence keeps, mostly from the difference distribution table.

use rustc_hash::FxHashMap;

use crate::{BitVector, Function, Span, Stop};

/// Beyond this many inputs, a point is coloured only by how often its entry occurs.
const MAX_INPUTS_FOR_DIFFERENCES: usize = 12;

/// Hashes, so equal colours prove nothing, but unequal ones rule out a match.
pub(super) struct Invariants {
    /// For each input.
    pub(super) points: Vec<u64>,
    /// For each difference of two inputs.
    pub(super) differences: Vec<u64>,
    /// For each degree, the dimension of the sums of outputs that have at least that degree.
    degree_ranks: Vec<usize>,
}

/// Spreads two numbers over a word, so that a sum of such words stands for a multiset.
fn mixed(a: u64, b: u64) -> u64 {
    let round = |word: u64| (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    round(round(round(a.wrapping_add(1)) ^ b))
}

/// For each value, how often it occurs.
fn multiplicities(values: impl Iterator<Item = u64> + Clone) -> Vec<u64> {
    let mut counts = FxHashMap::<u64, u64>::default();
    counts.reserve(values.size_hint().0);
    (values.clone()).for_each(|value| *counts.entry(value).or_default() += 1);
    values.map(|value| counts[&value]).collect()
}

impl Invariants {
    /// `None` if `stop` comes first.
    pub(super) fn of(function: &Function, entries: &[u64], stop: &Stop) -> Option<Self> {
        let rows = entries.len();
        let mut points = multiplicities(entries.iter().copied());
        let mut differences = vec![0; rows];
        // The second round tells points apart by the colours that the first gave the others.
        let rounds = 2 * usize::from(function.inputs() <= MAX_INPUTS_FOR_DIFFERENCES);
        for _ in 0..rounds {
            let earlier = points.clone();
            for (difference, colour) in differences.iter_mut().enumerate().skip(1) {
                if stop.is_due() {
                    return None;
                }
                let derivative = (0..rows).map(|x| entries[x] ^ entries[x ^ difference]);
                let counts = multiplicities(derivative).into_iter().enumerate();
                let pairs: Vec<u64> = counts
                    .map(|(x, count)| mixed(count, earlier[x ^ difference]))
                    .collect();
                *colour = pairs.iter().fold(0, |sum, &pair| pair.wrapping_add(sum));
                for (point, pair) in points.iter_mut().zip(pairs) {
                    *point = point.wrapping_add(mixed(pair, *colour));
                }
            }
        }
        Some(Self {
            points,
            differences,
            degree_ranks: degree_ranks(function),
        })
    }

    /// The same for equivalent S-boxes.
    pub(super) fn summary(&self) -> ([Vec<u64>; 2], Vec<usize>) {
        let sorted = [&self.points, &self.differences].map(|colours| {
            let mut colours = colours.clone();
            colours.sort_unstable();
            colours
        });
        (sorted, self.degree_ranks.clone())
    }
}

fn degree_ranks(function: &Function) -> Vec<usize> {
    let anfs: Vec<_> = function.outputs().iter().map(|table| table.anf()).collect();
    let rank = |degree: usize| {
        let mut span = Span::new();
        for anf in &anfs {
            let high = anf.ones().filter(|m| m.count_ones() as usize >= degree);
            span.push(high.collect::<BitVector>());
        }
        span.rank()
    };
    (1..=function.inputs()).map(rank).collect()
}
