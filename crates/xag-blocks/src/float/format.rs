//! The fields of a float, and the rounding of a result into them.

use xag_core::Signal;

use crate::builder::Builder;
use crate::error::Error;
use crate::sum::Sum;
use crate::word::Word;

/// The fraction bits of the format that two operands share.
pub(super) fn fraction_bits(a: &[Signal], b: &[Signal]) -> Result<usize, Error> {
    match a.len() {
        width if width != b.len() => Err(Error::WidthMismatch(width, b.len())),
        16 => Ok(10),
        32 => Ok(23),
        64 => Ok(52),
        width => Err(Error::FloatWidth(width)),
    }
}

/// The magnitude and the sign.
pub(super) fn split_sign(float: &[Signal]) -> (&[Signal], Signal) {
    (&float[..float.len() - 1], float[float.len() - 1])
}

/// A result before it is rounded.
pub(super) struct Unrounded<'a> {
    pub(super) fraction: &'a [Signal],
    pub(super) guard: Signal,
    pub(super) sticky: Signal,
    /// One less than the field, if the result is normal.
    pub(super) exponent: &'a [Signal],
    /// These three never hold together. If none does, the result is subnormal.
    pub(super) is_normal: Signal,
    pub(super) is_zero: Signal,
    pub(super) is_infinite_or_nan: Signal,
    pub(super) is_nan: Signal,
    pub(super) sign: Signal,
}

/// A product or a quotient, which may lie outside the range of the exponent.
pub(super) struct Unscaled<'a> {
    /// Three bits more than the fraction. The leading 1 is one of the last two.
    pub(super) significand: &'a [Signal],
    /// One of them is 1 if more follows.
    pub(super) sticky: &'a [Signal],
    /// Two bits wider than the field, and two less than it if the leading 1 is not the last bit.
    /// Inverted, it is the shift that a subnormal result needs.
    pub(super) scale: Word,
    /// 1 where the operands are finite and not 0, and 0 where `is_zero`.
    pub(super) is_set: Signal,
    pub(super) is_zero: Signal,
    /// One of them is 1 where the operands make the result infinite or a NaN.
    pub(super) specials: &'a [Signal],
    pub(super) is_nan: Signal,
    pub(super) sign: Signal,
}

impl Builder {
    pub(super) fn scale_and_round(&mut self, result: &Unscaled) -> Vec<Signal> {
        let (scale, significand) = (&result.scale, result.significand);
        let (e, f) = (scale.width() - 2, significand.len() - 3);
        let is_long = significand[f + 2];
        let mut exponent = Sum::new();
        exponent.add(scale).add_bit(is_long, 0);
        let exponent = self.sum(exponent.add_bit(Signal::TRUE, 0), e + 2);
        let is_tiny = exponent.bit(e + 1);
        let long_shift = Word::unsigned([is_long]);
        let tiny_shift = Word::unsigned(self.invert_all_if(Signal::TRUE, &scale.bits()[..=e]));
        let shift = self.select(is_tiny, &tiny_shift, &long_shift);
        let (bits, sticky) = self.shift_down(significand, shift.bits(), true);

        let is_near_top = self.all(&exponent.bits()[1..e]);
        let is_beyond = self.or(is_near_top, exponent.bit(e));
        let overflows = self.all(&[is_beyond, !is_tiny, result.is_set]);
        let is_infinite_or_nan = self.any(&[&[overflows], result.specials].concat());
        let unrounded = Unrounded {
            fraction: &bits[1..=f],
            guard: bits[0],
            sticky: self.any(&[result.sticky, &[sticky]].concat()),
            exponent: &exponent.bits()[..e],
            is_normal: self.all(&[!is_tiny, result.is_set, !is_infinite_or_nan]),
            is_zero: result.is_zero,
            is_infinite_or_nan,
            is_nan: result.is_nan,
            sign: result.sign,
        };
        self.round(&unrounded)
    }

    /// Subnormals have the exponent of the field 1.
    pub(super) fn hidden_bit_and_exponent(&mut self, field: &[Signal]) -> (Signal, Word) {
        let (hidden, mut exponent) = (self.any(field), field.to_vec());
        exponent[0] = self.xor(field[0], !hidden);
        (hidden, Word::unsigned(exponent))
    }

    /// A carry out of the fraction raises the exponent, as far as infinity.
    pub(super) fn round(&mut self, result: &Unrounded) -> Vec<Signal> {
        let f = result.fraction.len();
        let is_blank = self.xor(result.is_zero, result.is_infinite_or_nan);
        let breaks_tie = self.or(result.sticky, result.fraction[0]);
        let rounds_up = self.all(&[result.guard, breaks_tie, !is_blank]);
        let fraction = result.fraction.iter();
        let mut bits: Vec<Signal> = fraction.map(|&bit| self.and(bit, !is_blank)).collect();
        for &bit in result.exponent {
            let kept = self.and(bit, result.is_normal);
            bits.push(self.xor(kept, result.is_infinite_or_nan));
        }
        let (width, mut sum) = (bits.len(), Sum::new());
        sum.add(&Word::unsigned(bits)).add_bit(rounds_up, 0);
        let rounded = self.sum(sum.add_bit(result.is_normal, f), width);
        let mut bits = rounded.bits().to_vec();
        bits[f - 1] = self.xor(bits[f - 1], result.is_nan);
        bits.push(self.and(result.sign, !result.is_nan));
        bits
    }
}
