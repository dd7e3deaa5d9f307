//! Colours that affine equivalence keeps, mostly from the difference distribution table.

use rustc_hash::FxHashMap;

use crate::{BitVector, Function, Span, Stop};

/// Beyond this many inputs, a point is coloured only by how often its entry occurs.
const MAX_INPUTS_FOR_DIFFERENCES: usize = 12;

/// With more outputs, entries are counted in a hash table.
const MAX_OUTPUTS_FOR_ARRAY: usize = 16;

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
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
    product as u64 ^ (product >> 64) as u64
}

/// Puts in the place of each value how often it occurs. `counts` is all 0, before and after, and has
/// a place for each value unless it is empty.
fn count_in_place(values: &mut [u64], counts: &mut [u32]) {
    if counts.is_empty() {
        let mut counts = FxHashMap::<u64, u64>::default();
        counts.reserve(values.len());
        (values.iter()).for_each(|&value| *counts.entry(value).or_default() += 1);
        return values.iter_mut().for_each(|value| *value = counts[value]);
    }
    values.iter().for_each(|&value| counts[value as usize] += 1);
    (values.iter_mut()).for_each(|value| *value |= u64::from(counts[*value as usize]) << 32);
    for value in values {
        counts[*value as u32 as usize] = 0;
        *value >>= 32;
    }
}

impl Invariants {
    /// `None` if `stop` comes first.
    pub(super) fn of(function: &Function, entries: &[u64], stop: &Stop) -> Option<Self> {
        let rows = entries.len();
        let outputs = Some(function.outputs().len()).filter(|&it| it <= MAX_OUTPUTS_FOR_ARRAY);
        let mut counts = vec![0; outputs.map_or(0, |outputs| 1 << outputs)];
        let (mut points, mut pairs) = (entries.to_vec(), vec![0; rows]);
        count_in_place(&mut points, &mut counts);
        let mut differences = vec![0; rows];
        // The second round tells points apart by the colours that the first gave the others.
        let rounds = 2 * usize::from(function.inputs() <= MAX_INPUTS_FOR_DIFFERENCES);
        for _ in 0..rounds {
            let earlier = points.clone();
            for (difference, colour) in differences.iter_mut().enumerate().skip(1) {
                if stop.is_due() {
                    return None;
                }
                for (x, pair) in pairs.iter_mut().enumerate() {
                    *pair = entries[x] ^ entries[x ^ difference];
                }
                count_in_place(&mut pairs, &mut counts);
                for (x, pair) in pairs.iter_mut().enumerate() {
                    *pair = mixed(*pair, earlier[x ^ difference]);
                }
                *colour = pairs.iter().fold(0, |sum, &pair| pair.wrapping_add(sum));
                for (point, &pair) in points.iter_mut().zip(&pairs) {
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
