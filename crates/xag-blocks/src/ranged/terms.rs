//! Sums of integers and products, which are added at once and reduced once.

use num_bigint::BigInt;
use num_integer::Integer as _;
use rustc_hash::FxHashMap;
use xag_core::Signal;

use super::integer::Integer;
use super::interval::Interval;
use super::recoding::simplest;
use super::reduction::reduce;
use super::rows::{Rows, shortened, windows_pay};
use crate::builder::Builder;
use crate::sum::Sum;
use crate::word::Word;

/// A sum of integers and products of two, each with a constant factor. Gathering them makes no
/// gate. The default is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Terms {
    terms: Vec<Term>,
    constant: BigInt,
    interval: Interval,
}

/// Neither operand is constant, and the factor is not 0.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Term {
    value: Integer,
    times: Option<Integer>,
    factor: BigInt,
}

/// The exponent of 2 in a number, and the odd rest.
pub(super) fn split_twos(value: &BigInt) -> (usize, BigInt) {
    let twos = value.trailing_zeros().unwrap_or(0) as usize;
    (twos, value >> twos)
}

impl From<&Integer> for Terms {
    fn from(integer: &Integer) -> Self {
        match integer.value() {
            Some(value) => Self::constant(value.clone()),
            None => Self::single(integer, None, 1.into()),
        }
    }
}

impl Terms {
    /// `x * y`. The same integer twice makes a square, at about half the cost.
    pub fn product(x: &Integer, y: &Integer) -> Self {
        let (mut terms, factor) = match (x.value(), y.value()) {
            (Some(factor), _) => (Self::from(y), factor),
            (_, Some(factor)) => (Self::from(x), factor),
            _ => return Self::single(x, Some(y), 1.into()),
        };
        terms.scale(factor);
        terms
    }

    fn constant(value: BigInt) -> Self {
        Self {
            terms: Vec::new(),
            interval: Interval::point(value.clone()),
            constant: value,
        }
    }

    fn single(value: &Integer, times: Option<&Integer>, factor: BigInt) -> Self {
        let interval = match times {
            None => value.interval().clone(),
            Some(times) if times == value => &value.interval().abs() * &value.interval().abs(),
            Some(times) => value.interval() * times.interval(),
        };
        Self {
            interval: &interval * &Interval::point(factor.clone()),
            constant: BigInt::ZERO,
            terms: vec![Term {
                value: value.clone(),
                times: times.cloned(),
                factor,
            }],
        }
    }

    /// Adds all the terms of `other`.
    pub fn add(&mut self, other: &Self) -> &mut Self {
        self.terms.extend_from_slice(&other.terms);
        self.constant += &other.constant;
        self.interval = &self.interval + &other.interval;
        self
    }

    /// Subtracts all the terms of `other`.
    pub fn subtract(&mut self, other: &Self) -> &mut Self {
        self.add(other.clone().scale(&BigInt::from(-1)))
    }

    /// Multiplies the sum by a constant.
    pub fn scale(&mut self, factor: &BigInt) -> &mut Self {
        if *factor == BigInt::ZERO {
            self.terms.clear();
        }
        (self.terms.iter_mut()).for_each(|term| term.factor *= factor);
        self.constant *= factor;
        self.interval = &self.interval * &Interval::point(factor.clone());
        self
    }

    /// The number of terms that are not constant.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// The values that the sum can have.
    pub fn interval(&self) -> &Interval {
        &self.interval
    }

    /// The sum.
    pub fn total(&self, builder: &mut Builder) -> Integer {
        let bits = self.word(builder, self.interval.width());
        Integer::wrapped(bits.bits(), &self.interval)
    }

    /// The sum modulo `2^width`, for which no higher bit is built.
    pub fn low_bits(&self, builder: &mut Builder, width: usize) -> Integer {
        match self.interval.width() <= width {
            true => self.total(builder).low_bits(width),
            false => Integer::of(&self.word(builder, width)),
        }
    }

    /// The remainder of the sum, which has the sign of `modulus`. `None` if that is 0.
    pub fn modulo(&self, builder: &mut Builder, modulus: &BigInt) -> Option<Integer> {
        if *modulus >= BigInt::ZERO {
            return (*modulus != BigInt::ZERO).then(|| self.residue(builder, modulus));
        }
        let opposite = Self::default().subtract(self).residue(builder, &-modulus);
        Some(Self::default().subtract(&(&opposite).into()).total(builder))
    }

    /// As [`modulo`](Self::modulo), for a positive modulus.
    pub(crate) fn residue(&self, builder: &mut Builder, modulus: &BigInt) -> Integer {
        let (twos, odd) = split_twos(modulus);
        let multiple = self.interval.least.div_floor(modulus) * modulus;
        if odd == BigInt::from(1) {
            return self.low_bits(builder, twos);
        } else if &self.interval.greatest - &multiple < *modulus {
            return self.clone().add(&Self::constant(-multiple)).total(builder);
        } else if twos == 0 {
            let terms = self.by_factor(builder, modulus);
            return reduce(builder, &terms, &self.constant, modulus);
        }
        let mut small = Self::constant(self.constant.mod_floor(modulus));
        for Term {
            value,
            times,
            factor,
        } in &self.terms
        {
            let factor = simplest(factor, modulus);
            small.add(Self::single(value, times.as_ref(), 1.into()).scale(&factor));
        }
        let total = small.total(builder);
        let upper = Self::from(&total.shifted_right(twos)).residue(builder, &odd);
        let bits = [total.word().resized(twos).bits(), upper.word().bits()].concat();
        Integer::wrapped(&bits, &Interval::new(0, modulus - 1))
    }

    /// Few integers with factors, whose sum is congruent to that of the terms. A long factor is
    /// left to the tables of the reduction, where it is free.
    fn by_factor(&self, builder: &mut Builder, modulus: &BigInt) -> Vec<(Integer, BigInt)> {
        let width = modulus.bits() as usize;
        let mut groups = vec![(Self::default(), BigInt::from(1))];
        let mut group_of = FxHashMap::default();
        for Term {
            value,
            times,
            factor,
        } in &self.terms
        {
            let factor = simplest(factor, modulus);
            let group = match split_twos(&factor).1.bits() as usize {
                0 => continue,
                bits if bits <= 2 + width / 8 => 0,
                _ => *group_of
                    .entry(factor.magnitude().clone())
                    .or_insert_with(|| {
                        groups.push((Self::default(), factor.clone()));
                        groups.len() - 1
                    }),
            };
            let (terms, common) = &mut groups[group];
            terms.add(&Self::single(value, times.as_ref(), factor / &*common));
        }
        // Short terms join the first sum of the reduction, with its constant.
        let is_short = |term: &Term| term.times.is_none() && term.value.word().width() <= width;
        let mut found = Vec::new();
        for (index, (group, factor)) in groups.into_iter().enumerate() {
            match index == 0 && group.terms.iter().all(is_short) {
                true => found.extend(group.terms.into_iter().map(|it| (it.value, it.factor))),
                false => found.push((group.total(builder), factor)),
            }
        }
        found
    }

    /// The lowest `width` bits of the sum.
    pub(super) fn word(&self, builder: &mut Builder, width: usize) -> Word {
        let (mut sum, mut rows) = (Sum::new(), Rows::default());
        rows.constant.clone_from(&self.constant);
        for Term {
            value,
            times,
            factor,
        } in &self.terms
        {
            let (twos, odd) = split_twos(factor);
            let Some(room) = width.checked_sub(twos).filter(|&room| room > 0) else {
                continue;
            };
            let (odd, mut term) = (shortened(&odd, room), Sum::new());
            if odd.bits() == 1 {
                match times {
                    Some(times) => term.add_product(value.word(), times.word()),
                    None => term.add(value.word()),
                };
                match odd < BigInt::ZERO {
                    true => sum.subtract_shifted(&term, twos),
                    false => sum.add_shifted(&term, twos),
                };
                continue;
            }
            let value = match times.as_ref().map(|times| Self::product(value, times)) {
                Some(product) if product.interval.width() <= room => product.total(builder),
                Some(product) => product.low_bits(builder, room),
                None => value.clone(),
            };
            let (bits, bias) = value.biased();
            let zeros = bits.iter().take_while(|&&bit| bit == Signal::FALSE).count();
            if windows_pay(&bits[zeros..], &odd, room) {
                rows.add_multiple(&bits[zeros..], &(factor << zeros), width);
                rows.constant += bias * factor;
            } else {
                sum.add_shifted(
                    term.add_product(value.word(), &Word::long_constant(&odd)),
                    twos,
                );
            }
        }
        rows.add_to(&mut sum, builder, width);
        builder.sum(&sum, width)
    }
}
