//! Guesses which signals are the bits of a polynomial of degree two in the inputs, such as a product.
//!
//! On the corners of a cube, with alternating signs, the values of such a word add up to 0.

use fastrand::Rng;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use xag_core::internal::Bits;
use xag_core::{Signal, Stop, Xag};

use super::rewriting::{Factors, product};
use crate::simulate::{Block, key, simulate, value};

/// Narrower words are left to the windows.
const MIN_WIDTH: usize = 7;
/// The same for a word among the gates, where any small group of adders makes one.
const MIN_INNER_WIDTH: usize = 12;
const MAX_INNER_WIDTH: usize = 1024;
/// The latest nodes that are tried for a bit, and the words of that width or more that are followed.
const MAX_ALIKE: usize = 4;
const MAX_RIVALS: usize = 64;
const CUBES: usize = 128;

/// A byte for each cube, with a bit for each corner.
type Values = Bits<{ CUBES / 8 }>;
const ALL_CORNERS: u8 = 0xff;
const ONE_FACE: u8 = 0x0f;

/// The values of all nodes on some cubes. An input is constant on a cube, or is one of its three axes.
pub(super) struct Cubes(Vec<Values>);

/// What the signed sums over the cubes carry into the next bit of a word.
struct Carries([i32; CUBES]);

impl Carries {
    /// Adds a bit, and says whether all sums stay 0.
    fn take(&mut self, bit: Values, corners: u8) -> bool {
        let cubes = bit.0.into_iter().flat_map(u64::to_le_bytes);
        cubes.zip(&mut self.0).all(|(cube, carry)| {
            let [odd, even] = [0x96, 0x69].map(|half| (cube & corners & half).count_ones() as i32);
            let sum = *carry + odd - even;
            *carry = sum >> 1;
            sum & 1 == 0
        })
    }

    /// The parities that the next bit must have.
    fn parities(&self) -> Values {
        Bits(std::array::from_fn(|word| {
            u64::from_le_bytes(std::array::from_fn(|byte| {
                self.0[8 * word + byte] as u8 & 1
            }))
        }))
    }
}

/// The parity of each cube, in the lowest bit of its byte.
fn parities(values: Values) -> Values {
    Bits(
        values.0.map(|word| {
            [4, 2, 1].iter().fold(word, |all, half| all ^ all >> half) & (u64::MAX / 0xff)
        }),
    )
}

impl Cubes {
    pub(super) fn new(xag: &Xag) -> Self {
        let mut random = Rng::with_seed(0);
        let mut corners = || {
            u64::from_le_bytes(
                [(); 8].map(|()| [0, 0xff, 0xff, 0xaa, 0xcc, 0xf0][random.usize(..6)]),
            )
        };
        let (mut inputs, mut values) = (vec![Values::ZERO; xag.inputs()], Vec::new());
        inputs
            .iter_mut()
            .for_each(|input| input.0.fill_with(&mut corners));
        simulate(xag, &inputs, &mut values);
        Self(values)
    }

    /// For how many of `bits` the sums over these corners are 0.
    fn vanishing(&self, bits: &[Signal], corners: u8) -> usize {
        let mut carries = Carries([0; CUBES]);
        bits.iter()
            .take_while(|&&bit| carries.take(value(&self.0, bit), corners))
            .count()
    }

    /// The longest word among all nodes.
    pub(super) fn longest_word(&self) -> Option<Vec<Signal>> {
        let (mut by_parities, mut starts) = (FxHashMap::<u64, Vec<usize>>::default(), Vec::new());
        for (node, &values) in self.0.iter().enumerate() {
            match parities(values) {
                Values::ZERO => starts.push(node),
                own => by_parities.entry(own.fingerprint()).or_default().push(node),
            }
        }
        // These differ by some partial products. Of twins, the nearest belongs to the same adder.
        let next = |carries: &Carries, last: Signal| {
            let alike = by_parities.get(&carries.parities().fingerprint());
            let mut nodes =
                Vec::from_iter(alike.into_iter().flatten().rev().take(MAX_ALIKE).copied());
            nodes.sort_by_key(|&it| (key(self.0[it]), it.abs_diff(last.node())));
            nodes.dedup_by_key(|it| key(self.0[*it]));
            nodes
        };
        // The cubes do not show at once whether a bit is inverted, so each word goes on both ways.
        let mut words = Vec::from_iter(
            starts
                .into_iter()
                .map(|node| (Vec::new(), Carries([0; CUBES]), node)),
        );
        let mut best = (0, false, Vec::new());
        for width in 1..=MAX_INNER_WIDTH {
            for (word, carries, node) in std::mem::take(&mut words) {
                for bit in [true, false].map(|is_inverted| Signal::new(node, is_inverted)) {
                    let (word, mut carries) = ([&word[..], &[bit]].concat(), Carries(carries.0));
                    carries.take(value(&self.0, bit), ALL_CORNERS);
                    // A word that carries nothing is whole.
                    let is_whole = carries.0 == [0; CUBES];
                    if (width, is_whole) >= (best.0, best.1) {
                        best = (width, is_whole, word.clone());
                    }
                    let mut nodes = next(&carries, bit);
                    nodes.retain(|&it| word.iter().all(|old| old.node() != it));
                    words.extend(
                        nodes
                            .into_iter()
                            .map(|it| (word.clone(), Carries(carries.0), it)),
                    );
                }
            }
            words.sort_unstable_by_key(|(_, carries, node)| (*node, carries.0));
            words.dedup_by(|a, b| a.1.0 == b.1.0);
            words.truncate(if width < MIN_INNER_WIDTH {
                self.0.len()
            } else {
                MAX_RIVALS
            });
        }
        Some(best.2).filter(|word| word.len() >= MIN_INNER_WIDTH)
    }

    /// Each other node that seems to be a bit of `word`, and that bit.
    pub(super) fn twins(&self, word: &[Signal]) -> Vec<[Signal; 2]> {
        let bits = FxHashMap::from_iter(word.iter().map(|&bit| (key(self.0[bit.node()]), bit)));
        let twin = |(node, &values): (usize, &Values)| {
            let bit = *bits.get(&key(values)).filter(|bit| bit.node() != node)?;
            Some([Signal::new(node, values != value(&self.0, bit)), bit])
        };
        self.0.iter().enumerate().filter_map(twin).collect()
    }
}

/// Runs of outputs, each with its lowest bit first.
pub(super) fn of_outputs(xag: &Xag, cubes: &Cubes) -> Vec<Vec<Signal>> {
    let words_of = |mut rest: &[Signal]| {
        let mut words = Vec::new();
        while !rest.is_empty() {
            let width = cubes.vanishing(rest, ALL_CORNERS);
            // A word of degree one is a sum, which the adders show.
            if width >= MIN_WIDTH && cubes.vanishing(rest, ONE_FACE) + MIN_WIDTH / 2 < width {
                words.push(rest[..width].to_vec());
            }
            rest = &rest[if width >= MIN_WIDTH { width } else { 1 }..];
        }
        words
    };
    let backwards = Vec::from_iter(xag.outputs().iter().rev().copied());
    let ways = [words_of(&backwards), words_of(xag.outputs())];
    let bits = |words: &Vec<Vec<Signal>>| words.iter().map(Vec::len).sum::<usize>();
    ways.into_iter().max_by_key(bits).unwrap_or_default()
}

/// The polynomial of degree two that agrees with `word` wherever at most two inputs are 1.
pub(super) fn factors(xag: &Xag, word: &[Signal], stop: &Stop) -> Option<Factors> {
    let singles = (0..=xag.inputs()).map(|node| [node, 0]);
    let pairs = (1..=xag.inputs()).flat_map(|high| (1..high).map(move |low| [high, low]));
    let (mut rows, mut values) = (singles.chain(pairs).peekable(), Vec::new());
    let (mut on_singles, mut factors) = (Vec::<BigInt>::new(), Factors::default());
    while rows.peek().is_some() {
        (!stop.is_due()).then_some(())?;
        let block = Vec::from_iter(rows.by_ref().take(Block::CAPACITY));
        let mut nodes = vec![Block::ZERO; 1 + xag.inputs()];
        for (row, ones) in block.iter().enumerate() {
            ones.iter().for_each(|&node| nodes[node].insert(row));
        }
        simulate(xag, &nodes[1..], &mut values);
        for (row, [high, low]) in block.into_iter().enumerate() {
            let mut factor = BigInt::ZERO;
            for (column, &bit) in (0..).zip(word) {
                factor.set_bit(column, value(&values, bit).get(row));
            }
            if low == 0 {
                on_singles.push(factor.clone());
            } else {
                factor -= &on_singles[low] - &on_singles[0];
            }
            if high != 0 {
                factor -= &on_singles[if low == 0 { 0 } else { high }];
            }
            if factor != BigInt::ZERO {
                factors.insert(product([high, low])?, factor);
            }
        }
    }
    Some(factors)
}
