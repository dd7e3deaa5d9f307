//! Reduction modulo an odd constant.
//!
//! Each round adds up a smaller sum with the same residue. The last one lands within one modulus of
//! 0, and the modulus is added where it is negative. The rounds are chosen by counting the ANDs of
//! each way, which needs only intervals and makes no gate.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer as _;
use rustc_hash::FxHashSet;
use xag_core::Signal;

use super::integer::Integer;
use super::interval::Interval;
use super::recoding::{Recoding, Source, recodings};
use super::rows::Rows;
use crate::builder::Builder;
use crate::word::Word;

/// A sum over the bits of the round before, which it knows as nodes from 1 on.
struct Round {
    before: Option<Rc<Round>>,
    rows: Rows,
    interval: Interval,
    /// What is left out of the sum for now, since a constant costs a row.
    offset: BigInt,
    /// With those of all rounds before.
    ands: usize,
}

/// The sum of `offset` and the integers times their factors, modulo an odd number from 3 on.
pub(super) fn reduce(
    builder: &mut Builder,
    terms: &[(Integer, BigInt)],
    offset: &BigInt,
    modulus: &BigInt,
) -> Integer {
    let (mut images, mut offset) = (vec![Signal::FALSE], offset.clone());
    let source = |(integer, factor): &(Integer, BigInt)| {
        let (mut bits, bias) = integer.biased();
        for bit in bits.iter_mut().filter(|bit| bit.node() != 0) {
            images.push(std::mem::replace(bit, Signal::new(images.len(), false)));
        }
        offset += &bias * factor;
        Source {
            bits,
            interval: integer.interval() - &Interval::point(bias),
            factor: factor.clone(),
        }
    };
    let sources = Vec::from_iter(terms.iter().map(source));
    let last = cheapest_rounds(&sources, &offset, modulus);
    let sum = Integer::wrapped(last.build(builder, &images).bits(), &last.interval);
    if !sum.interval().is_signed() {
        return sum;
    }
    let correction = builder.masked(sum.word().sign(), &Word::long_constant(modulus));
    let width = correction.width();
    let residue = builder.ripple([sum.word(), &correction], Signal::FALSE, width);
    Integer::wrapped(residue.bits(), &Interval::new(0, modulus - 1))
}

/// Dijkstra's search, in which sums of about one size count as the same.
fn cheapest_rounds(sources: &[Source], offset: &BigInt, modulus: &BigInt) -> Round {
    let (mut open, mut seen) = (Vec::<Rc<Round>>::new(), FxHashSet::default());
    let (mut before, mut best) = (None::<Rc<Round>>, None::<Round>);
    let mut next = recodings(sources, offset, modulus);
    loop {
        for recoding in next {
            if let Some(last) = Round::last(&before, &recoding, modulus)
                && best.as_ref().is_none_or(|best| last.ands < best.ands)
            {
                best = Some(last);
            }
            let round = Round::inner(&before, recoding);
            let is_smaller = |it: &Rc<Round>| round.interval.greatest < it.interval.greatest;
            if before.as_ref().is_none_or(is_smaller) {
                open.push(Rc::new(round));
            }
        }
        // An inner round is followed by a correction at least.
        let limit = best.as_ref().map_or(usize::MAX, |best| best.ands);
        open.retain(|it| {
            it.ands + (modulus.bits() as usize) <= limit && !seen.contains(&it.size())
        });
        let Some(round) = open.iter().min_by_key(|round| round.ands).cloned() else {
            return best.expect("each sum gives a narrower one, or a last round");
        };
        seen.insert(round.size());
        let places = 1..=round.interval.width();
        let sum = Source {
            bits: places.map(|node| Signal::new(node, false)).collect(),
            interval: round.interval.clone(),
            factor: 1.into(),
        };
        next = recodings(&[sum], &round.offset, modulus);
        before = Some(round);
    }
}

impl Round {
    fn new(before: &Option<Rc<Self>>, rows: Rows, interval: Interval, offset: BigInt) -> Self {
        Self {
            ands: before.as_ref().map_or(0, |it| it.ands) + rows.ands(interval.width()),
            before: before.clone(),
            rows,
            interval,
            offset,
        }
    }

    fn inner(before: &Option<Rc<Self>>, Recoding { mut rows, interval }: Recoding) -> Self {
        let offset = std::mem::take(&mut rows.constant);
        let interval = &interval - &Interval::point(offset.clone());
        Self::new(before, rows, interval, offset)
    }

    /// The round with its correction, if a multiple of the modulus brings it near enough to 0.
    fn last(before: &Option<Rc<Self>>, recoding: &Recoding, modulus: &BigInt) -> Option<Self> {
        let multiple = recoding.interval.greatest.div_floor(modulus) * modulus;
        let interval = &recoding.interval - &Interval::point(multiple.clone());
        (interval.least >= -modulus).then_some(())?;
        let mut rows = recoding.rows.clone();
        rows.constant -= multiple;
        rows.absorb_constant(interval.width());
        let correction = usize::from(interval.is_signed()) * (modulus.bits() as usize - 1);
        let mut round = Self::new(before, rows, interval, BigInt::ZERO);
        round.ands += correction;
        Some(round)
    }

    /// The width of the greatest sum, and its first three bits.
    fn size(&self) -> (usize, BigInt) {
        let width = self.interval.width();
        (width, &self.interval.greatest >> width.saturating_sub(3))
    }

    /// `images` has the signals for the nodes of the first round.
    fn build(&self, builder: &mut Builder, images: &[Signal]) -> Word {
        let images = match &self.before {
            Some(round) => [&[Signal::FALSE], round.build(builder, images).bits()].concat(),
            None => images.to_vec(),
        };
        self.rows.sum(builder, &images, self.interval.width())
    }
}
