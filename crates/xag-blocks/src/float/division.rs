//! The quotient and the square root of floats.

use xag_core::Signal;

use super::format::{Unrounded, Unscaled, fraction_bits, split_sign};
use crate::builder::Builder;
use crate::error::Error;
use crate::sum::Sum;
use crate::word::Word;

/// The magnitude of a float, with its hidden bit.
struct Unpacked {
    /// An infinity or a NaN has no hidden bit, so this is 0 just for a zero or an infinity.
    significand: Vec<Signal>,
    exponent: Word,
    is_special: Signal,
}

impl Builder {
    /// The quotient of two floats of 16, 32 or 64 bits. Every NaN is the positive quiet one.
    pub(crate) fn float_divide(
        &mut self,
        a: &[Signal],
        b: &[Signal],
    ) -> Result<Vec<Signal>, Error> {
        let f = fraction_bits(a, b)?;
        let ((a, a_sign), (b, b_sign)) = (split_sign(a), split_sign(b));
        let e = a.len() - f;
        let (a, b) = (self.unpack(a, f), self.unpack(b, f));
        let (x, x_zeros) = self.normalize(&a.significand, None, 0);
        let (y, y_zeros) = self.normalize(&b.significand, None, 0);
        let (quotient, is_exact) = self.divide_significands(&x[..f], &y[..f]);
        let mut scale = Sum::new();
        scale.add(&a.exponent).subtract(&Word::unsigned(x_zeros));
        scale.subtract(&b.exponent).add(&Word::unsigned(y_zeros));
        let scale = self.sum(scale.add(&Word::constant((1 << (e - 1)) - 4)), e + 2);

        let (a_nan, b_nan) = (self.and(a.is_special, x[f]), self.and(b.is_special, y[f]));
        let (a_zero, b_zero) = (
            self.and(!a.is_special, !x[f]),
            self.and(!b.is_special, !y[f]),
        );
        let nans = [
            a_nan,
            b_nan,
            self.and(a.is_special, b.is_special),
            self.and(a_zero, b_zero),
        ];
        let is_special = self.any(&[a.is_special, b_nan, b_zero]);
        let vanishes = self.or(a_zero, b.is_special);
        let result = Unscaled {
            significand: &quotient,
            sticky: &[!is_exact],
            scale,
            is_set: !vanishes,
            is_zero: self.and(vanishes, !is_special),
            specials: &[is_special],
            is_nan: self.any(&nans),
            sign: self.xor(a_sign, b_sign),
        };
        Ok(self.scale_and_round(&result))
    }

    /// `1.x / 1.y` to two places more than these fractions have, and whether that is exact.
    fn divide_significands(&mut self, x: &[Signal], y: &[Signal]) -> (Vec<Signal>, Signal) {
        let width = x.len() + 2;
        let [x, y] = [x, y].map(|bits| Word::unsigned([bits, &[Signal::TRUE]].concat()));
        let mut rests = vec![self.add_or_subtract(Signal::TRUE, [&x, &y], width)];
        for step in 0..width {
            let doubled = Word::unsigned([&[Signal::FALSE], rests[step].bits()].concat());
            rests.push(self.add_or_subtract(!rests[step].sign(), [&doubled, &y], width));
        }
        // An exact quotient ends in two zeros. Its rest stays at -y then, and no other rest repeats.
        let is_exact = self.equal(&rests[width - 1], &rests[width]);
        (
            Vec::from_iter(rests.iter().rev().map(|rest| !rest.sign())),
            is_exact,
        )
    }

    /// The square root of a float of 16, 32 or 64 bits. Every NaN is the positive quiet one.
    pub(crate) fn float_square_root(&mut self, a: &[Signal]) -> Result<Vec<Signal>, Error> {
        let f = fraction_bits(a, a)?;
        let (a, sign) = split_sign(a);
        let (e, a) = (a.len() - f, self.unpack(a, f));
        // The bias is odd. So an even field gives a factor 2 to the radicand, which is from 1 to 4.
        let doubled = Word::unsigned([&[Signal::FALSE], &a.significand[..]].concat());
        let radicand = self.select(a.exponent.bit(0), &Word::unsigned(a.significand), &doubled);
        let (radicand, zeros) = self.normalize(radicand.bits(), None, 1);
        let is_set = self.any(&radicand[f..]);
        let root = self.square_root(&[vec![Signal::FALSE; f + 2], radicand].concat());
        let mut exponent = Sum::new();
        exponent.add(&a.exponent).subtract(&Word::unsigned(zeros));
        let exponent = self.sum(exponent.add(&Word::constant((1 << (e - 1)) - 3)), e + 1);

        let is_negative = self.and(sign, is_set);
        let is_infinite_or_nan = self.or(a.is_special, is_negative);
        let is_positive_infinity = self.and(!sign, !is_set);
        let result = Unrounded {
            fraction: &root.bits()[1..=f],
            guard: root.bit(0),
            // No root lies halfway between two floats.
            sticky: Signal::TRUE,
            exponent: &exponent.bits()[1..],
            is_normal: self.and(is_set, !is_infinite_or_nan),
            is_zero: self.and(!is_set, !a.is_special),
            is_infinite_or_nan,
            is_nan: self.and(is_infinite_or_nan, !is_positive_infinity),
            sign,
        };
        Ok(self.round(&result))
    }

    fn unpack(&mut self, magnitude: &[Signal], f: usize) -> Unpacked {
        let (fraction, field) = magnitude.split_at(f);
        let (hidden, exponent) = self.hidden_bit_and_exponent(field);
        let is_special = self.all(field);
        Unpacked {
            significand: [fraction, &[self.xor(hidden, is_special)]].concat(),
            exponent,
            is_special,
        }
    }
}
