//! The first of three layers of two 4-bit boxes, whose wires have too high a degree to stand out.
//!
//! While one half of the outputs takes all values and the other stays, each wire behind the first
//! layer sums to 0 (Biryukov and Shamir, 2001). That takes the halves at both ends. If the maps
//! between the layers mix weakly, as permutations of bits do, differences within a half give them
//! away: they lead to the same few differences more often than others do.

use std::cmp::Reverse;

use xag_core::Stop;
use xag_core::internal::WordSpan;

use super::bijections;
use super::permutation::{Permutation, orthogonal, table_of, units, values_of};
use super::sums::picked;

pub(super) const BITS: usize = 2 * HALF;
const HALF: usize = 4;
const SIZE: usize = 1 << BITS;
/// The spaces of differences that are paired up, and the pairs that are tried at each end.
const MAX_SPACES: usize = 256;
const MAX_SPLITS: usize = 12;
const MAX_LAYERS: usize = 4;
/// Weak mixing lets some products of wires pass too, so there is a choice among many boxes.
const MAX_WIRES: usize = 11;
const MAX_BOXES: usize = 1500;

/// The forms of one half, and then those of the other.
type Split = Vec<u64>;

/// Pairs of boxes that may make up the first layer. The second acts on the outputs of the first.
pub(super) fn first_layers(whole: &Permutation, stop: &Stop) -> Vec<[Permutation; 2]> {
    let (fronts, backs) = (splits(whole), splits(&whole.inverse()));
    let layer = |(front, back): (&Split, &Split)| {
        let (inputs, outputs) = (table_of(front, BITS), table_of(back, BITS));
        let pairs = inputs.iter().zip(whole.entries());
        let pairs: Vec<_> = pairs.map(|(&x, &y)| (x, outputs[y as usize])).collect();
        let [low, high] = [0, HALF].map(|shift| wires(&pairs, shift));
        let (low, high) = (low?, high?);
        let on_low = |table: Vec<u64>| {
            inputs
                .iter()
                .map(|&x| table[x as usize % 16] | x & !15)
                .collect()
        };
        let first = simplest(&low, on_low, whole)?;
        let on_high = |table: Vec<u64>| {
            (0..SIZE)
                .map(|x| table[x / 16] << HALF | x as u64 & 15)
                .collect()
        };
        let second = simplest(&high, on_high, &first.inverse().then(whole))?;
        Some([first, second])
    };
    let ends = (fronts.iter()).flat_map(|front| backs.iter().map(move |back| (front, back)));
    let ends = ends.take_while(|_| !stop.is_due());
    ends.filter_map(layer).take(MAX_LAYERS).collect()
}

/// Of the boxes whose outputs are sums of `wires`, the one that leaves `whole` simplest.
fn simplest(
    wires: &[u64],
    widened: impl Fn(Vec<u64>) -> Vec<u64>,
    whole: &Permutation,
) -> Option<Permutation> {
    let table = |outputs: &Vec<u64>| (0..16).map(|x| values_of(outputs, 1 << x)).collect();
    let boxes = bijections::within(wires, HALF, MAX_BOXES);
    let steps = (boxes.iter()).filter_map(|outputs| Permutation::new(widened(table(outputs))));
    steps.max_by_key(|step| step.inverse().then(whole).profile().planes)
}

/// The functions of the half at `shift` that have the sums of a wire, unless too few or too many
/// do. `pairs` are the inputs and outputs of the whole, each split into its halves.
fn wires(pairs: &[(u64, u64)], shift: usize) -> Option<Vec<u64>> {
    let mut sums = [0; 1 << HALF];
    for &(x, y) in pairs {
        sums[(x >> shift) as usize % 16] ^= 1 << (y % 16) | 1 << (16 + y / 16);
    }
    let mut span = WordSpan::new();
    let relation = |value: usize| span.relation(sums[value], 1 << value);
    let wires: Vec<u64> = (1..sums.len()).filter_map(relation).collect();
    (HALF..=MAX_WIRES).contains(&wires.len()).then_some(wires)
}

/// The likeliest halves of the inputs, after the plain ones.
fn splits(whole: &Permutation) -> Vec<Split> {
    let spaces = focused_spaces(whole);
    let pairs = (0..spaces.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let mut pairs: Vec<[usize; 2]> = pairs.collect();
    pairs.sort_by_key(|&[first, second]| Reverse(spaces[first].0 + spaces[second].0));
    let forms = |pair: [usize; 2]| pair.map(|at| orthogonal(&spaces[at].1, BITS)).concat();
    let is_basis = |forms: &Split| WordSpan::of(forms.iter().copied()).rank() == BITS;
    let likeliest = pairs
        .into_iter()
        .map(forms)
        .filter(is_basis)
        .take(MAX_SPLITS);
    std::iter::once(units(BITS)).chain(likeliest).collect()
}

/// The spaces of differences whose rows in the difference distribution table are most alike.
fn focused_spaces(whole: &Permutation) -> Vec<(i32, [u64; HALF])> {
    let entries = whole.entries();
    let row = |difference: usize| {
        let mut counts = [0i16; SIZE];
        (0..SIZE).for_each(|x| counts[(entries[x] ^ entries[x ^ difference]) as usize] += 1);
        counts.map(|count| count / 2)
    };
    let rows: Vec<[i16; SIZE]> = (0..SIZE).map(row).collect();
    let likeness = |a: &[i16; SIZE], b: &[i16; SIZE]| -> i32 {
        let products = a.iter().zip(b);
        products.map(|(&a, &b)| i32::from(a) * i32::from(b)).sum()
    };
    let to_all = |a: &[i16; SIZE]| rows.iter().map(|b| likeness(a, b)).collect();
    let mut search = Spaces {
        likeness: rows.iter().map(to_all).collect(),
        best: Vec::new(),
    };
    search.extend([0; HALF], 0, 0);
    search.best
}

struct Spaces {
    likeness: Vec<Vec<i32>>,
    /// By falling score.
    best: Vec<(i32, [u64; HALF])>,
}

impl Spaces {
    /// Visits each space once, by its reduced basis. `score` sums the likeness of the pairs so far.
    fn extend(&mut self, mut basis: [u64; HALF], rank: usize, score: i32) {
        if rank == HALF {
            let place = self.best.partition_point(|&(other, _)| other >= score);
            if place < MAX_SPACES {
                self.best.truncate(MAX_SPACES - 1);
                self.best.insert(place, (score, basis));
            }
            return;
        }
        let members: Vec<usize> = (0..1 << rank)
            .map(|at| picked(&basis, at) as usize)
            .collect();
        let pivots: u64 = basis[..rank].iter().map(|vector| 1 << vector.ilog2()).sum();
        let (first, end) = ((pivots + 1).next_power_of_two(), SIZE >> (HALF - 1 - rank));
        for next in (first..end as u64).filter(|next| next & pivots == 0) {
            let mut gain = 0;
            for (index, member) in members.iter().enumerate() {
                let row = &self.likeness[member ^ next as usize];
                gain += members[1..].iter().map(|&old| row[old]).sum::<i32>();
                gain += (members[..index].iter().map(|old| row[old ^ next as usize])).sum::<i32>();
            }
            basis[rank] = next;
            self.extend(basis, rank + 1, score + gain);
        }
    }
}
