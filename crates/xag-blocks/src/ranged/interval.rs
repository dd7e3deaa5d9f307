//! The least and the greatest value of an integer.

use std::ops::{Add, Mul, Neg, Shl, Shr, Sub};

use num_bigint::BigInt;
use xag_core::Signal;

use crate::word::Word;

/// The integers from one to another, with both. The default holds only 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    /// No value is less.
    pub least: BigInt,
    /// No value is greater.
    pub greatest: BigInt,
}

pub(super) fn power_of_two(exponent: usize) -> BigInt {
    BigInt::from(1) << exponent
}

impl Interval {
    /// `least` must not be above `greatest`.
    pub fn new(least: impl Into<BigInt>, greatest: impl Into<BigInt>) -> Self {
        let (least, greatest) = (least.into(), greatest.into());
        Self { least, greatest }
    }

    /// One value.
    pub fn point(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        Self::new(value.clone(), value)
    }

    /// All values of an unsigned word.
    pub fn unsigned(width: usize) -> Self {
        Self::new(0, power_of_two(width) - 1)
    }

    /// What the constant bits of a word allow.
    pub fn of(word: &Word) -> Self {
        let (mut least, mut greatest) = (BigInt::ZERO, BigInt::ZERO);
        let digits = word.width() - usize::from(word.is_signed());
        for (place, &bit) in (0..).zip(&word.bits()[..digits]) {
            least.set_bit(place, bit == Signal::TRUE);
            greatest.set_bit(place, bit != Signal::FALSE);
        }
        least -= BigInt::from(word.sign() != Signal::FALSE) << digits;
        greatest -= BigInt::from(word.sign() == Signal::TRUE) << digits;
        Self { least, greatest }
    }

    /// The narrowest interval with all of `values`, if there are any.
    pub(super) fn around(values: impl IntoIterator<Item = BigInt>) -> Option<Self> {
        let mut values = values.into_iter();
        let mut interval = Self::point(values.next()?);
        for value in values {
            if value < interval.least {
                interval.least = value;
            } else if value > interval.greatest {
                interval.greatest = value;
            }
        }
        Some(interval)
    }

    /// The bits of the narrowest word that holds every value.
    pub fn width(&self) -> usize {
        let digits = |end: &BigInt| match *end < BigInt::ZERO {
            true => (!end).bits(),
            false => end.bits(),
        };
        digits(&self.least).max(digits(&self.greatest)) as usize + usize::from(self.is_signed())
    }

    /// Whether some value is negative.
    pub fn is_signed(&self) -> bool {
        self.least < BigInt::ZERO
    }

    /// The only value, if there is no other.
    pub fn value(&self) -> Option<&BigInt> {
        (self.least == self.greatest).then_some(&self.least)
    }

    /// Whether every value of `other` is one of these.
    pub fn contains(&self, other: &Self) -> bool {
        self.least <= other.least && other.greatest <= self.greatest
    }

    /// Whether a word of this form holds every value.
    pub fn fits(&self, width: usize, is_signed: bool) -> bool {
        match self.is_signed() {
            true => is_signed && self.width() <= width,
            false => self.width() + usize::from(is_signed) <= width,
        }
    }

    /// The narrowest interval that contains both.
    #[must_use]
    pub fn hull(&self, other: &Self) -> Self {
        let least = (&self.least).min(&other.least);
        Self::new(least.clone(), (&self.greatest).max(&other.greatest).clone())
    }

    /// The values of both, if they have any in common.
    pub(super) fn meet(&self, other: &Self) -> Option<Self> {
        let least = (&self.least).max(&other.least);
        let greatest = (&self.greatest).min(&other.greatest);
        (least <= greatest).then(|| Self::new(least.clone(), greatest.clone()))
    }

    /// The values of the magnitude.
    pub(super) fn abs(&self) -> Self {
        let least = (self.least.clone().max(-&self.greatest)).max(BigInt::ZERO);
        Self::new(least, self.greatest.clone().max(-&self.least))
    }

    pub(super) fn span(&self) -> BigInt {
        &self.greatest - &self.least
    }

    /// The values of a function that is monotone in each operand while the other is fixed.
    pub(super) fn corners(&self, other: &Self, of: impl Fn(&BigInt, &BigInt) -> BigInt) -> Self {
        let row = |x| [&other.least, &other.greatest].map(|y| of(x, y));
        let corners = [&self.least, &self.greatest].into_iter().flat_map(row);
        Self::around(corners).unwrap_or_default()
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        Interval::new(&self.least + &other.least, &self.greatest + &other.greatest)
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        Interval::new(&self.least - &other.greatest, &self.greatest - &other.least)
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        self.corners(other, |x, y| x * y)
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval::new(-&self.greatest, -&self.least)
    }
}

impl Shl<usize> for &Interval {
    type Output = Interval;
    fn shl(self, places: usize) -> Interval {
        Interval::new(&self.least << places, &self.greatest << places)
    }
}

impl Shr<usize> for &Interval {
    type Output = Interval;
    fn shr(self, places: usize) -> Interval {
        Interval::new(&self.least >> places, &self.greatest >> places)
    }
}
