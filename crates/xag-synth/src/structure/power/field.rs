//! GF(2^n) by its table of logarithms, and its subfields.

use xag_blocks::Builder;
use xag_core::internal::{WordSpan, add_all};
use xag_core::{BitVector, Signal, Xag};

/// Products in the field of so many bits are three products in GF(4), each of three ANDs in a row.
pub(super) const TOWER_BITS: usize = 4;

/// Elements are polynomials in a generator of the multiplicative group.
pub(super) struct Field {
    pub(super) bits: usize,
    powers: Vec<u64>,
    logarithms: Vec<usize>,
}

impl Field {
    pub(super) fn new(bits: usize) -> Self {
        let powers_of_x = |modulus: u64| {
            let times_x = |&power: &u64| {
                Some((power << 1) ^ (modulus * (power >> (bits - 1)))).filter(|&next| next != 1)
            };
            std::iter::successors(Some(1), times_x).collect::<Vec<u64>>()
        };
        let mut candidates = ((1 << bits) + 1..).step_by(2).map(powers_of_x);
        let powers = candidates.find(|powers| powers.len() == (1 << bits) - 1);
        let powers = powers.expect("each degree has a primitive polynomial");
        let mut logarithms = vec![0; 1 << bits];
        for (logarithm, &power) in powers.iter().enumerate() {
            logarithms[power as usize] = logarithm;
        }
        Self {
            bits,
            powers,
            logarithms,
        }
    }

    /// The number of elements but 0.
    pub(super) fn order(&self) -> usize {
        self.powers.len()
    }

    /// `element` times the generator to the power of `logarithm`.
    pub(super) fn scaled(&self, element: u64, logarithm: usize) -> u64 {
        match element {
            0 => 0,
            _ => self.powers[(self.logarithms[element as usize] + logarithm) % self.order()],
        }
    }

    pub(super) fn product(&self, a: u64, b: u64) -> u64 {
        match b {
            0 => 0,
            _ => self.scaled(a, self.logarithms[b as usize]),
        }
    }

    /// The exponent is positive.
    pub(super) fn power(&self, element: u64, exponent: usize) -> u64 {
        match element {
            0 => 0,
            _ => self.powers[self.logarithms[element as usize] * exponent % self.order()],
        }
    }

    /// The exponent from 1 to the order that gives the same map as the positive `exponent`.
    pub(super) fn reduced(&self, exponent: usize) -> usize {
        (exponent - 1) % self.order() + 1
    }

    /// The least exponent whose map differs from this one's only by squarings, which are linear.
    pub(super) fn class(&self, exponent: usize) -> usize {
        let doublings = (0..self.bits).map(|shift| self.reduced(exponent << shift));
        doublings.min().unwrap_or(exponent)
    }

    /// The bits of the least subfield that holds all values of the power map.
    pub(super) fn range_bits(&self, exponent: usize) -> usize {
        let fixes = |bits: &usize| self.reduced(exponent << bits) == self.reduced(exponent);
        (1..self.bits).find(fixes).unwrap_or(self.bits)
    }

    /// The logarithm of the generator of the subfield of so many bits.
    pub(super) fn generator_of(&self, bits: usize) -> usize {
        self.order() / ((1 << bits) - 1)
    }

    /// The trace of an element of the subfield of `from` bits, down to that of `to` bits.
    pub(super) fn trace(&self, element: u64, from: usize, to: usize) -> u64 {
        let conjugates = (0..from / to).map(|step| self.power(element, 1 << (step * to)));
        conjugates.fold(0, |sum, conjugate| sum ^ conjugate)
    }
}

/// A subfield, with its elements as polynomials in its own generator.
pub(super) struct Subfield {
    /// Takes an element of the whole field to that polynomial.
    pub(super) coordinates: WordSpan,
    /// Its ANDs span the product of two such polynomials.
    pub(super) multiplier: Xag,
}

impl Subfield {
    pub(super) fn new(field: &Field, bits: usize) -> Option<Self> {
        let power = |exponent: usize| field.scaled(1, exponent * field.generator_of(bits));
        let coordinates = WordSpan::of((0..bits).map(power));
        let modulus = BitVector::from_words(&[coordinates.image(power(bits))? | 1 << bits]);
        let multiplier = if bits == TOWER_BITS {
            let mut xag = Xag::new(2 * bits);
            // The fifth power of the generator generates GF(4).
            for shift in (0..3).flat_map(|line| [line, line + 5, line + 10]) {
                let is_picked = |bit: &usize| field.trace(power(bit + shift), bits, 1) == 1;
                let [a, b] = [0, bits].map(|first| {
                    let inputs = (0..bits).filter(is_picked).map(|bit| 1 + first + bit);
                    add_all(&mut xag, inputs.map(|node| Signal::new(node, false)))
                });
                xag.and(a, b);
            }
            xag
        } else {
            let mut builder = Builder::new(2 * bits);
            let [a, b] = [0, bits].map(|first| builder.inputs(first..first + bits));
            let product = builder.field_multiply(&a, &b, &modulus).ok()?;
            builder.finish(&product)
        };
        Some(Self {
            coordinates,
            multiplier,
        })
    }
}
