//! Two boxes side by side, of which only the sum is a wire of low degree, as before a Lai-Massey
//! round.
//!
//! The second derivative of `f(a) + g(b)` vanishes along any one change of `a` and any one of `b`.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use xag_core::internal::WordSpan;

/// Larger spaces of wires hold single boxes too.
pub(super) const MAX_WIRES: usize = 12;
/// The least bits of either box.
const MIN_BITS: usize = 3;
const MAX_SPACES: usize = 3;
const MAX_PAIRS: usize = 64;

/// The sum of the `words` that the bits of `mask` pick.
pub(super) fn picked(words: &[u64], mut mask: u64) -> u64 {
    let mut sum = 0;
    while mask != 0 {
        sum ^= words[mask.trailing_zeros() as usize];
        mask &= mask - 1;
    }
    sum
}

/// Bases of the changes of `a` and of `b`, or nothing. `hashes` has a row for each difference, with
/// a linear hash of the derivative of each wire.
pub(super) fn halves(hashes: &[u64], bits: usize) -> Vec<Vec<u64>> {
    let rows: Vec<&[u64]> = hashes.chunks(hashes.len() >> bits).collect();
    let mut planes = FxHashMap::<Vec<u64>, usize>::default();
    let mut span = WordSpan::new();
    for v in 1..rows.len() {
        for w in (v + 1..rows.len()).filter(|w| v ^ w > *w) {
            span.truncate(0);
            let relation = |wire: usize| {
                span.relation(rows[v][wire] ^ rows[w][wire] ^ rows[v ^ w][wire], 1 << wire)
            };
            let kernel: Vec<u64> = (0..rows[0].len()).filter_map(relation).collect();
            if !kernel.is_empty() {
                *planes.entry(kernel).or_default() += 1;
            }
        }
    }
    let mut spaces: Vec<(Vec<u64>, usize)> = planes.into_iter().collect();
    spaces.retain(|(_, planes)| *planes >= 1 << (bits - 2));
    spaces.sort_by_key(|(wires, planes)| (Reverse((wires.len(), *planes)), wires.clone()));
    let split = |(wires, _): &(Vec<u64>, usize)| {
        let derivative = |row: &&[u64]| {
            let hashes = wires.iter().map(|&terms| picked(row, terms));
            hashes.fold(0, |all: u64, hash| all.rotate_left(7) ^ hash)
        };
        split(&rows.iter().map(derivative).collect::<Vec<_>>(), bits)
    };
    let found = spaces.iter().take(MAX_SPACES).find_map(split);
    found.map_or_else(Vec::new, Vec::from)
}

/// The two halves, given one hash of the derivatives of all wires for each difference.
fn split(derivatives: &[u64], bits: usize) -> Option<[Vec<u64>; 2]> {
    let hash = |difference: u64| derivatives[difference as usize];
    // The changes along which the derivatives in all of `directions` stay as they are.
    let across = |directions: &[u64]| {
        let is_flat = |&v: &u64| directions.iter().all(|&w| hash(v) ^ hash(w) == hash(v ^ w));
        let mut span = WordSpan::new();
        (1..1 << bits)
            .filter(is_flat)
            .for_each(|v| _ = span.push(v, 0));
        span.basis().collect::<Vec<u64>>()
    };
    let pure: Vec<u64> = (1..1 << bits)
        .filter(|&w| across(&[w]).len() > MIN_BITS)
        .collect();
    let pairs = (0..pure.len()).flat_map(|high| (0..high).map(move |low| (low, high)));
    pairs.take(MAX_PAIRS).find_map(|(low, high)| {
        let first = across(&across(&[pure[low], pure[high]]));
        let second = across(&first);
        let is_split = first.len() + second.len() == bits
            && first.len().min(second.len()) >= MIN_BITS
            && WordSpan::of(first.iter().chain(&second).copied()).rank() == bits;
        is_split.then_some([first, second])
    })
}
