//! Finds the long sums of inputs that are better formed at once than XOR by XOR.
//!
//! In a large field product, thousands of partial sums are live and each is dense. Following them all
//! through every CNOT would take far longer than following only the inputs.

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Xag};

use crate::expansion::MAX_WORDS;
use crate::sum::Sum;

/// The least XORs for each sum, and the most terms for each XOR, at which that pays.
const MIN_XORS_PER_SUM: usize = 8;
const MAX_TERMS_PER_XOR: usize = 16;

/// The input nodes of each sum of inputs that is read by anything else, or nothing if that does not
/// pay. `reads` are the readings besides those of the needed gates.
pub(crate) fn flat_sums(
    xag: &Xag,
    is_needed: &[bool],
    reads: impl Iterator<Item = Signal>,
) -> FxHashMap<usize, Sum> {
    let mut is_linear = vec![true; xag.nodes()];
    let (mut roots, mut xors) = (Vec::from_iter(reads.map(Signal::node)), Vec::new());
    for (node, gate) in (xag.inputs() + 1..).zip(xag.gates()) {
        let fanins = gate.fanins().map(Signal::node);
        is_linear[node] = matches!(gate, Gate::Xor(..)) && fanins.iter().all(|&it| is_linear[it]);
        match (is_needed[node], is_linear[node]) {
            (true, true) => xors.push((node, fanins)),
            (true, false) => roots.extend(fanins),
            (false, _) => {}
        }
    }
    roots.retain(|&node| node > xag.inputs() && is_linear[node]);
    roots.sort_unstable();
    roots.dedup();
    // Each partial sum is stored below, so there must not be too many of too many words.
    let words = xors.len().saturating_mul(xag.inputs().div_ceil(64));
    if xors.len() < MIN_XORS_PER_SUM * roots.len() || words > MAX_WORDS {
        return FxHashMap::default();
    }
    let mut sums = Vec::from_iter((0..=xag.inputs()).map(Sum::of));
    sums.resize(xag.nodes(), Sum::default());
    (xors.iter()).for_each(|&(node, [a, b])| sums[node] = sums[a].plus(&sums[b]));
    let terms: usize = roots.iter().map(|&node| sums[node].terms().count()).sum();
    roots.retain(|_| terms <= MAX_TERMS_PER_XOR * xors.len());
    roots.iter().map(|&it| (it, sums[it].clone())).collect()
}
