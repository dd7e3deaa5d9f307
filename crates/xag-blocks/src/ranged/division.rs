//! Division that rounds down, and its remainder.

use num_bigint::BigInt;
use num_integer::Integer as _;
use xag_core::Signal;

use super::integer::Integer;
use super::interval::{Interval, power_of_two};
use super::rows::{MAX_WINDOW, digit_count};
use super::terms::{Terms, split_twos};
use crate::builder::Builder;
use crate::word::Word;

/// A quotient that is so many times as wide as its divisor is cheapest by long division.
const LONG_QUOTIENT: usize = 32;

/// `1 / odd` modulo `2^width`.
fn inverse(odd: &BigInt, width: usize) -> BigInt {
    odd.extended_gcd(&power_of_two(width)).x
}

/// About the ANDs of a product with that inverse: half a row for each digit or window. They can be
/// many times those of long division, and then too many to build on trial.
fn ands_of_inverse(odd: &BigInt, width: usize) -> usize {
    digit_count(&inverse(odd, width)).min(width / MAX_WINDOW) * width / 2
}

impl Integer {
    /// `self / divisor`, rounded down. It is arbitrary where the divisor is 0, and `None` if it
    /// always is.
    pub fn floor_divide(&self, builder: &mut Builder, divisor: &Self) -> Option<Self> {
        let Interval { least, greatest } = divisor.interval();
        let sides = [
            Interval::new(least.clone(), -1),
            Interval::new(1, greatest.clone()),
        ];
        let sides = sides
            .iter()
            .filter_map(|side| side.meet(divisor.interval()));
        let quotients = sides.map(|side| self.interval().corners(&side, BigInt::div_floor));
        let interval = quotients.reduce(|a, b| a.hull(&b))?;
        let quotient = match (interval.value(), divisor.value()) {
            (Some(quotient), _) => Self::constant(quotient.clone()),
            (_, Some(constant)) => {
                let dividend = self.negate_if(builder, divisor.word().sign());
                let (twos, odd) = split_twos(&constant.magnitude().clone().into());
                dividend
                    .shifted_right(twos)
                    .over_odd(builder, &odd, &interval)
            }
            _ => self.over_variable(builder, divisor).0,
        };
        Some(Self::new(quotient.word(), &interval))
    }

    /// The remainder of [`floor_divide`](Self::floor_divide), which has the sign of the divisor.
    pub fn modulo(&self, builder: &mut Builder, divisor: &Self) -> Option<Self> {
        if let Some(modulus) = divisor.value() {
            return Terms::from(self).modulo(builder, modulus);
        }
        let Interval { least, greatest } = divisor.interval();
        let least = BigInt::ZERO.min(least + 1);
        let mut interval = Interval::new(least, BigInt::ZERO.max(greatest - 1));
        if !self.interval().is_signed() {
            interval.greatest = interval.greatest.min(self.interval().greatest.clone());
        }
        let remainder = self.over_variable(builder, divisor).1;
        Some(Self::new(remainder.word(), &interval))
    }

    /// The quotient and the remainder. For `x < 0 < d`, they are `~(~x / d)` and `~(~x % d) + d`.
    fn over_variable(&self, builder: &mut Builder, divisor: &Self) -> (Self, Self) {
        let turns = divisor.word().sign();
        let (dividend, divisor) = (self.negate_if(builder, turns), divisor.abs(builder));
        let sign = Self::of(&Word::signed([dividend.word().sign()]));
        let magnitude = dividend.xor(builder, &sign);
        let (quotient, rest) = builder.divide(magnitude.word(), divisor.word());
        let rest = Self::of(&rest.resized(divisor.word().width())).xor(builder, &sign);
        let correction = divisor.and(builder, &sign);
        let rest = Terms::from(&rest)
            .add(&(&correction).into())
            .low_bits(builder, divisor.word().width());
        let quotient = Self::of(&quotient).xor(builder, &sign);
        (quotient, rest.negate_if(builder, turns))
    }

    /// The quotient by a positive odd constant, which lies in `interval`, in the cheaper of two ways.
    fn over_odd(&self, builder: &mut Builder, divisor: &BigInt, interval: &Interval) -> Self {
        if divisor.bits() == 1 {
            return self.clone();
        }
        let (bits, width) = (self.word().width(), divisor.bits() as usize);
        let long_ands = self.steps(divisor) * (width - 1);
        if interval.width() <= LONG_QUOTIENT * width
            && ands_of_inverse(divisor, interval.width()) < long_ands
        {
            let mut trial = Builder::new(bits);
            let dividend = Self::wrapped(&trial.inputs(0..bits), self.interval());
            let quotient = dividend.by_inverse(&mut trial, divisor, interval);
            if trial.finish(quotient.word().bits()).ands() < long_ands {
                return self.by_inverse(builder, divisor, interval);
            }
        }
        self.by_long_division(builder, divisor)
    }

    /// Less its remainder, the dividend is a multiple of the divisor. So the quotient is its product
    /// with the inverse of the divisor modulo a power of two.
    fn by_inverse(&self, builder: &mut Builder, divisor: &BigInt, interval: &Interval) -> Self {
        let (mut terms, width) = (Terms::from(self), interval.width());
        let remainder = terms.residue(builder, divisor);
        let multiple = terms
            .subtract(&(&remainder).into())
            .low_bits(builder, width);
        let inverse = inverse(divisor, width);
        let quotient = Terms::from(&multiple).scale(&inverse).word(builder, width);
        Self::wrapped(quotient.bits(), interval)
    }

    /// The low bits without which the value is at least `-divisor`, and below `divisor`.
    fn steps(&self, divisor: &BigInt) -> usize {
        let (rests, width) = (Interval::new(-divisor, divisor - 1), self.word().width());
        let first = width.saturating_sub(divisor.bits() as usize + 1);
        let fits = |&steps: &usize| rests.contains(&(self.interval() >> steps));
        (first..width).find(fits).unwrap_or(width)
    }

    /// A rest below zero is not restored: the next step adds the divisor and does not subtract it.
    fn by_long_division(&self, builder: &mut Builder, divisor: &BigInt) -> Self {
        let (steps, width) = (self.steps(divisor), divisor.bits() as usize + 1);
        let [plus, minus] = [divisor, &-divisor].map(Word::long_constant);
        let mut rest = self.shifted_right(steps).word().clone();
        let mut quotient = vec![rest.sign()];
        for &next in self.word().bits()[..steps].iter().rev() {
            let addend = builder.select(rest.sign(), &plus, &minus);
            let doubled = Word::unsigned([&[next], rest.resized(width).bits()].concat());
            rest = builder.ripple([&doubled, &addend], Signal::FALSE, width);
            quotient.push(!rest.sign());
        }
        quotient.reverse();
        Self::of(&Word::signed(quotient))
    }
}
