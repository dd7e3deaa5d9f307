//! IEEE 754 binary floats: rounded to nearest even, with subnormals, and one NaN as a result.

mod division;
mod format;

use xag_core::Signal;

use self::format::{Unrounded, Unscaled, fraction_bits, split_sign};
use crate::builder::Builder;
use crate::error::Error;
use crate::sum::Sum;
use crate::word::Word;

impl Builder {
    /// The sum of two floats of 16, 32 or 64 bits. Every NaN is the positive quiet one.
    pub fn float_add(&mut self, a: &[Signal], b: &[Signal]) -> Result<Vec<Signal>, Error> {
        let f = fraction_bits(a, b)?;
        let ((a, a_sign), (b, b_sign)) = (split_sign(a), split_sign(b));
        let subtracts = self.xor(a_sign, b_sign);
        // A tie goes to the positive operand, which makes x - x positive.
        let is_swapped = self.is_below(a, b, a_sign);
        let (large, small) = self.swap_all_if(is_swapped, a, b);
        let sign = self.mux(is_swapped, b_sign, a_sign);
        let (large_hidden, exponent) = self.hidden_bit_and_exponent(&large[f..]);
        let (small_hidden, small_exponent) = self.hidden_bit_and_exponent(&small[f..]);
        let is_near_top = self.all(&large[f + 1..]);
        let is_special = self.and(is_near_top, large[f]);

        // Beside an infinity or a NaN nothing is added, so the sum is 0 just if the fraction is.
        let distance = self.subtract(&exponent, &small_exponent, exponent.width());
        let distance = [distance.bits(), &[is_special]].concat();
        let addend = [&[Signal::FALSE; 2], &small[..f], &[small_hidden]].concat();
        let (aligned, sticky) = self.shift_down(&addend, &distance, true);
        let addend = [&[self.and(sticky, !is_special)], &aligned[..]].concat();
        let addend = [self.invert_all_if(subtracts, &addend), vec![subtracts]].concat();
        let hidden = self.xor(large_hidden, is_special);
        let mut sum = Sum::new();
        sum.add(&Word::unsigned(
            [&[Signal::FALSE; 3], &large[..f], &[hidden]].concat(),
        ));
        sum.add(&Word::unsigned(addend)).add_bit(subtracts, 0);
        let sum = self.sum(&sum, f + 5);

        let (bits, shift) = self.normalize(sum.bits(), Some(exponent.bits()), 0);
        let exponent = self.subtract(&exponent, &Word::unsigned(shift), exponent.width());
        let overflows = self.and(is_near_top, sum.bit(f + 4));
        let is_infinite_or_nan = self.xor(is_special, overflows);
        let are_both_special = self.all(&small[f..]);
        let cancels = self.and(are_both_special, subtracts);
        let is_invalid = self.or(cancels, bits[f + 4]);
        let result = Unrounded {
            fraction: &bits[4..f + 4],
            guard: bits[3],
            sticky: self.any(&bits[..3]),
            exponent: exponent.bits(),
            is_normal: self.and(bits[f + 4], !is_infinite_or_nan),
            is_zero: Signal::FALSE,
            is_infinite_or_nan,
            is_nan: self.and(is_special, is_invalid),
            sign,
        };
        Ok(self.round(&result))
    }

    /// The product of two floats of 16, 32 or 64 bits. Every NaN is the positive quiet one.
    pub fn float_multiply(&mut self, a: &[Signal], b: &[Signal]) -> Result<Vec<Signal>, Error> {
        let f = fraction_bits(a, b)?;
        let ((a, a_sign), (b, b_sign)) = (split_sign(a), split_sign(b));
        let e = a.len() - f;
        let (a_hidden, a_exponent) = self.hidden_bit_and_exponent(&a[f..]);
        let (b_hidden, b_exponent) = self.hidden_bit_and_exponent(&b[f..]);
        let (a_special, b_special) = (self.all(&a[f..]), self.all(&b[f..]));

        // Only x is normalised: two subnormals give 0 whatever the hidden bit of y is taken for.
        let (x, y) = self.swap_all_if(!b_hidden, &a[..f], &b[..f]);
        let (x_special, y_special) = self.swap_if(!b_hidden, a_special, b_special);
        let x_hidden = self.and(a_hidden, b_hidden);
        let x = [x, vec![self.xor(x_hidden, x_special)]].concat();
        let (x, zeros) = self.normalize(&x, None, 0);
        let (is_x_set, is_y_set) = (x[f], self.any(&y));
        let [x, y] = [&x[..f], &y].map(|bits| Word::unsigned([bits, &[Signal::TRUE]].concat()));
        let product = self.multiply(&x, &y, 2 * f + 2);
        let (low, high) = product.bits().split_at(f - 1);

        let mut scale = Sum::new();
        scale.add(&a_exponent).add(&b_exponent);
        scale.subtract(&Word::unsigned(zeros));
        let scale = self.sum(scale.subtract(&Word::constant((1 << (e - 1)) + 1)), e + 2);
        let is_x_zero = self.and(!is_x_set, !x_special);
        let is_invalid = self.or(is_y_set, is_x_zero);
        let nans = [
            self.and(x_special, is_x_set),
            self.and(y_special, is_invalid),
        ];
        let result = Unscaled {
            significand: high,
            sticky: low,
            scale,
            is_set: is_x_set,
            is_zero: self.and(is_x_zero, !y_special),
            specials: &[x_special, y_special],
            is_nan: self.any(&nans),
            sign: self.xor(a_sign, b_sign),
        };
        Ok(self.scale_and_round(&result))
    }

    /// 1 where the float `a` is less than `b`. A NaN is less than nothing, and -0 not less than 0.
    pub fn float_less_than(&mut self, a: &[Signal], b: &[Signal]) -> Result<Signal, Error> {
        let f = fraction_bits(a, b)?;
        let ((a, a_sign), (b, b_sign)) = (split_sign(a), split_sign(b));
        let is_smaller = self.is_below(a, b, a_sign);
        let ((a_nan, a_set), (b_nan, b_set)) = (self.classify(a, f), self.classify(b, f));
        let signs_differ = self.xor(a_sign, b_sign);
        let is_either_set = self.or(a_set, b_set);
        let across_zero = self.and(a_sign, is_either_set);
        let on_one_side = self.xor(is_smaller, a_sign);
        let is_less = self.mux(signs_differ, across_zero, on_one_side);
        Ok(self.all(&[is_less, !a_nan, !b_nan]))
    }

    /// 1 where two floats are equal. A NaN equals nothing, and -0 equals 0.
    pub fn float_equal(&mut self, a: &[Signal], b: &[Signal]) -> Result<Signal, Error> {
        let f = fraction_bits(a, b)?;
        let ((a, a_sign), (b, b_sign)) = (split_sign(a), split_sign(b));
        let is_same = self.equal(&Word::unsigned(a), &Word::unsigned(b));
        let (is_nan, is_set) = self.classify(a, f);
        let signs_differ = self.xor(a_sign, b_sign);
        let is_opposite = self.and(signs_differ, is_set);
        Ok(self.all(&[is_same, !is_nan, !is_opposite]))
    }

    /// Whether a magnitude is a NaN, and whether it is other than 0.
    fn classify(&mut self, magnitude: &[Signal], f: usize) -> (Signal, Signal) {
        let (fraction, field) = magnitude.split_at(f);
        let (has_fraction, has_field) = (self.any(fraction), self.any(field));
        let is_special = self.all(field);
        (
            self.and(has_fraction, is_special),
            self.or(has_fraction, has_field),
        )
    }
}
