//! The operations on integers with intervals, but for division.

use num_bigint::BigInt;
use xag_core::Signal;

use super::integer::Integer;
use super::interval::{Interval, power_of_two};
use super::terms::Terms;
use crate::builder::Builder;
use crate::word::Word;

/// The most places by which a variable amount may widen an integer.
pub const MAX_SHIFT: usize = 1 << 16;

/// `amount`, or `limit` if that is less.
fn capped(amount: &BigInt, limit: usize) -> usize {
    usize::try_from(amount).map_or(limit, |amount| amount.min(limit))
}

impl Integer {
    /// `self + other`. A longer sum is cheaper as [`Terms`].
    pub fn add(&self, builder: &mut Builder, other: &Self) -> Self {
        Terms::from(self).add(&other.into()).total(builder)
    }

    /// `self - other`.
    pub fn subtract(&self, builder: &mut Builder, other: &Self) -> Self {
        Terms::from(self).subtract(&other.into()).total(builder)
    }

    /// `self * other`.
    pub fn multiply(&self, builder: &mut Builder, other: &Self) -> Self {
        Terms::product(self, other).total(builder)
    }

    /// `-self`.
    pub fn negate(&self, builder: &mut Builder) -> Self {
        Self::default().subtract(builder, self)
    }

    /// The magnitude.
    pub fn abs(&self, builder: &mut Builder) -> Self {
        let (word, interval) = (self.word(), self.interval().abs());
        let magnitude = builder.negate_if(word.sign(), word, interval.width());
        Self::wrapped(magnitude.bits(), &interval)
    }

    /// `-self` where `condition` is 1, else `self`.
    pub(crate) fn negate_if(&self, builder: &mut Builder, condition: Signal) -> Self {
        let interval = match condition {
            Signal::FALSE => return self.clone(),
            Signal::TRUE => -self.interval(),
            _ => self.interval().hull(&-self.interval()),
        };
        let word = builder.negate_if(condition, self.word(), interval.width());
        Self::wrapped(word.bits(), &interval)
    }

    /// `self & other`.
    pub fn and(&self, builder: &mut Builder, other: &Self) -> Self {
        let word = self.bitwise(builder, other, Builder::and);
        let mut interval = Interval::of(&word);
        for operand in [self.interval(), other.interval()] {
            if !operand.is_signed() {
                interval.greatest = interval.greatest.min(operand.greatest.clone());
            }
        }
        Self::new(&word, &interval)
    }

    /// `self | other`.
    pub fn or(&self, builder: &mut Builder, other: &Self) -> Self {
        Self::of(&self.bitwise(builder, other, Builder::or))
    }

    /// `self ^ other`.
    pub fn xor(&self, builder: &mut Builder, other: &Self) -> Self {
        Self::of(&self.bitwise(builder, other, Builder::xor))
    }

    fn bitwise(
        &self,
        builder: &mut Builder,
        other: &Self,
        gate: fn(&mut Builder, Signal, Signal) -> Signal,
    ) -> Word {
        let (a, b) = (self.word(), other.word());
        let places = 0..=a.width().max(b.width());
        Word::signed(Vec::from_iter(
            places.map(|i| gate(builder, a.bit(i), b.bit(i))),
        ))
        .trimmed()
    }

    /// 1 where `self < other`.
    pub fn less_than(&self, builder: &mut Builder, other: &Self) -> Signal {
        let difference = self.interval() - other.interval();
        match difference.is_signed() && difference.greatest >= BigInt::ZERO {
            true => self.subtract(builder, other).word().sign(),
            false => Signal::FALSE.invert_if(difference.is_signed()),
        }
    }

    /// 1 where `self = other`.
    pub fn equal(&self, builder: &mut Builder, other: &Self) -> Signal {
        if self.interval().meet(other.interval()).is_none() {
            return Signal::FALSE;
        }
        // The difference is too small to be any other multiple of 2^width.
        let width = (self.interval() - other.interval()).abs().width();
        let [a, b] = [self, other].map(|it| Word::unsigned(it.word().resized(width).bits()));
        builder.equal(&a, &b)
    }

    /// 1 where the value is not 0.
    pub fn is_nonzero(&self, builder: &mut Builder) -> Signal {
        !self.equal(builder, &Self::default())
    }

    /// `then` where `condition` is 1, else `otherwise`.
    pub fn select(builder: &mut Builder, condition: Signal, then: &Self, otherwise: &Self) -> Self {
        match condition {
            Signal::TRUE => then.clone(),
            Signal::FALSE => otherwise.clone(),
            _ => Self::new(
                &builder.select(condition, then.word(), otherwise.word()),
                &then.interval().hull(otherwise.interval()),
            ),
        }
    }

    /// The smaller of the two.
    pub fn min(&self, builder: &mut Builder, other: &Self) -> Self {
        let is_less = self.less_than(builder, other);
        let interval = (self.interval()).corners(other.interval(), |a, b| a.min(b).clone());
        Self::new(
            Self::select(builder, is_less, self, other).word(),
            &interval,
        )
    }

    /// The larger of the two.
    pub fn max(&self, builder: &mut Builder, other: &Self) -> Self {
        let is_less = self.less_than(builder, other);
        let interval = (self.interval()).corners(other.interval(), |a, b| a.max(b).clone());
        Self::new(
            Self::select(builder, is_less, other, self).word(),
            &interval,
        )
    }

    /// `self >> amount`, which is arbitrary where the amount is negative. `None` if it always is.
    pub fn shift_right(&self, builder: &mut Builder, amount: &Self) -> Option<Self> {
        let (amount, width) = (amount.as_amount()?, self.word().width());
        if let Some(places) = amount.value() {
            return Some(self.shifted_right(capped(places, width)));
        }
        let interval = (self.interval()).corners(amount.interval(), |x, by| x >> capped(by, width));
        let word = builder.shift_right(self.word(), amount.word().bits());
        Some(Self::new(&word, &interval))
    }

    /// `self << amount`, or its lowest `width` bits. It is arbitrary where the amount is negative.
    /// `None` if it always is, or if there is no width and the amount can pass [`MAX_SHIFT`].
    pub fn shift_left(
        &self,
        builder: &mut Builder,
        amount: &Self,
        width: Option<usize>,
    ) -> Option<Self> {
        let (amount, limit) = (amount.as_amount()?, width.unwrap_or(MAX_SHIFT));
        if width.is_none() && amount.interval().greatest > limit.into() {
            return None;
        }
        // From `width` places on, the kept bits are 0 whatever the amount is.
        let interval = (self.interval()).corners(amount.interval(), |x, by| x << capped(by, limit));
        let is_whole = amount.interval().greatest <= limit.into();
        let kept = match width {
            Some(width) if !is_whole || width < interval.width() => width,
            _ => interval.width(),
        };
        let word = match amount.value() {
            Some(places) => self
                .shifted_left(capped(places, limit))
                .word()
                .resized(kept),
            None => builder.shift_left(&self.word().resized(kept), amount.word().bits()),
        };
        let result = match is_whole && kept == interval.width() {
            true => Self::wrapped(word.bits(), &interval),
            false => Self::of(&Word::unsigned(word.bits())),
        };
        Some(width.map_or(result.clone(), |width| result.low_bits(width)))
    }

    /// The same integer wherever it is not negative, unless it always is.
    fn as_amount(&self) -> Option<Self> {
        let greatest = &self.interval().greatest;
        let interval = self.interval().meet(&Interval::new(0, greatest.clone()))?;
        let bits = self.word().resized(interval.width());
        Some(Self::wrapped(bits.bits(), &interval))
    }

    /// `table[index]`, where a negative index counts from the end. It is arbitrary where the index
    /// is outside the table, and `None` if it always is.
    pub fn lookup(builder: &mut Builder, table: &[Self], index: &Self) -> Option<Self> {
        let length = table.len() as i64;
        let reach = index.interval().meet(&Interval::new(-length, length - 1))?;
        let (first, last) = (
            i64::try_from(&reach.least).ok()?,
            i64::try_from(&reach.greatest).ok()?,
        );
        // So many low bits tell the indices apart.
        let index = index.word().resized(reach.span().bits() as usize);
        let slot = |place: i64| place.rem_euclid(1 << index.width()) as usize;
        let entry = |place: i64| &table[place.rem_euclid(length) as usize];
        let mut entries = vec![entry(first); (first..=last).map(slot).max()? + 1];
        (first..=last).for_each(|place| entries[slot(place)] = entry(place));
        let values: Option<Vec<&BigInt>> = entries.iter().map(|entry| entry.value()).collect();
        if let Some(values) = values {
            let interval = Interval::around(values.iter().map(|&value| value.clone()))?;
            let mask = power_of_two(interval.width()) - 1u8;
            let rows = Vec::from_iter(values.into_iter().map(|it| (it & &mask).into_parts().1));
            let bits = builder.table(index.bits(), &rows, interval.width());
            return Some(Self::wrapped(&bits, &interval));
        }
        let mut entries = Vec::from_iter(entries.into_iter().cloned());
        for &bit in index.bits() {
            let choose =
                |pair: &[Self]| Self::select(builder, bit, &pair[pair.len() - 1], &pair[0]);
            entries = entries.chunks(2).map(choose).collect();
        }
        entries.pop()
    }
}
