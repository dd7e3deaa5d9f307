//! Guesses which outputs are the bits of a polynomial of degree two in the inputs, such as a product.
//!
//! On the corners of a cube, with alternating signs, the values of such a word add up to 0.

use fastrand::Rng;
use num_bigint::BigInt;
use xag_core::internal::Bits;
use xag_core::{Signal, Stop, Xag};

use super::rewriting::{Factors, product};
use crate::simulate::{Block, simulate, value};

/// Narrower words are left to the windows.
const MIN_WIDTH: usize = 7;
const CUBES: usize = 128;

/// A byte for each cube, with a bit for each corner.
type Values = Bits<{ CUBES / 8 }>;
const ALL_CORNERS: u8 = 0xff;
const ONE_FACE: u8 = 0x0f;

/// The values of all nodes on some cubes. An input is constant on a cube, or is one of its three axes.
struct Cubes(Vec<Values>);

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
}

impl Cubes {
    fn new(xag: &Xag) -> Self {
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
}

/// Runs of outputs, each with its lowest bit first.
pub(super) fn of_outputs(xag: &Xag) -> Vec<Vec<Signal>> {
    let cubes = Cubes::new(xag);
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
