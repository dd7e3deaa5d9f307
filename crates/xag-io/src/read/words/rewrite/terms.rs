//! Words as sums of terms.
//!
//! All words of one sum have one width, and stand for their values modulo 2 to that width.

use xag_blocks::internal::Interval;
use xag_core::Signal;

use super::graph::{Bits, Graph};
use crate::read::words::cell::{Kind, shortest};
use crate::read::words::design::{Design, resized};

/// A word is taken apart into no more terms or factors.
pub(super) const MAX_TERMS: usize = 64;

/// A word, or a product of two.
#[derive(Clone, PartialEq)]
pub(super) struct Term {
    pub(super) word: Bits,
    pub(super) times: Option<Bits>,
    pub(super) is_negative: bool,
}

/// The last operation of a word, on operands of the word's own width.
pub(super) struct Opened {
    pub(super) kind: Kind,
    pub(super) operands: [Bits; 2],
    pub(super) is_shared: bool,
}

pub(super) fn zeros(width: usize) -> Bits {
    vec![Signal::FALSE; width]
}

impl Term {
    pub(super) fn of(word: Bits) -> Self {
        Self {
            word,
            times: None,
            is_negative: false,
        }
    }

    pub(super) fn product(mut factors: [Bits; 2], is_negative: bool) -> Self {
        factors.sort();
        let [word, times] = factors;
        Self {
            word,
            times: Some(times),
            is_negative,
        }
    }

    /// A constant is never subtracted, so that two constants can be selected for nothing.
    pub(super) fn signed(mut word: Bits, is_negative: bool) -> Self {
        if is_negative && Design::constant(&word).is_some() {
            let above_lowest_one = word
                .iter_mut()
                .skip_while(|bit| **bit == Signal::FALSE)
                .skip(1);
            above_lowest_one.for_each(|bit| *bit = !*bit);
            return Self::of(word);
        }
        Self {
            is_negative,
            ..Self::of(word)
        }
    }

    pub(super) fn negated(&self) -> Self {
        Self {
            is_negative: !self.is_negative,
            ..self.clone()
        }
    }

    /// About the ANDs that it adds to a long sum.
    pub(super) fn cost(&self) -> usize {
        let size = |word| {
            (shortest(word)
                .bits()
                .iter()
                .filter(|&&bit| bit != Signal::FALSE))
            .count()
        };
        let is_constant = |word| Design::constant(word).is_some();
        match &self.times {
            None => size(&self.word),
            Some(times) if is_constant(times) || is_constant(&self.word) => {
                size(&self.word) * size(times)
            }
            Some(times) => size(&self.word) * size(times) * 3 / 2,
        }
    }

    fn interval(&self) -> Interval {
        let of = |word| Interval::of(&shortest(word));
        let product = |value, times| &value * &of(times);
        self.times
            .iter()
            .map(|it| &it[..])
            .fold(of(&self.word), product)
    }
}

/// About the ANDs of a sum: one for each bit that goes away, and at least a chain of carries.
pub(super) fn cost_of_sum(terms: &[Term]) -> usize {
    let words = terms.iter().filter(|term| term.times.is_none());
    let widest = words.map(Term::cost).max().unwrap_or(0);
    match terms {
        [only] if only.times.is_none() && !only.is_negative => 0,
        _ => widest.max(terms.iter().map(Term::cost).sum::<usize>() - widest),
    }
}

impl Graph {
    /// `word` as one sum, difference or product. It may be that result cut short or shifted up, and
    /// also extended, if the operation cannot overflow.
    pub(super) fn opened(&self, word: &[Signal]) -> Option<Opened> {
        let shift = word.iter().position(|&bit| bit != Signal::FALSE)?;
        let (step, cell) = self.cell_of(word[shift]).filter(|it| it.1.kind.is_sum())?;
        let (low, extension) = word[shift..].split_at(cell.width().min(word.len() - shift));
        let operands = cell.operands.each_ref().map(|bits| shortest(bits));
        let is_exact = |is_signed: bool| {
            let filling = if is_signed {
                low[low.len() - 1]
            } else {
                Signal::FALSE
            };
            let [a, b] = operands.each_ref().map(Interval::of);
            extension.iter().all(|&bit| bit == filling)
                && cell.kind.interval(&a, &b).fits(cell.width(), is_signed)
        };
        if !step.result.starts_with(low)
            || !(extension.is_empty() || is_exact(false) || is_exact(true))
        {
            return None;
        }
        let shifts = [
            shift,
            if cell.kind == Kind::Multiply {
                0
            } else {
                shift
            },
        ];
        let shifted = |side: usize| {
            let upper = operands[side].resized(word.len() - shifts[side]);
            [&zeros(shifts[side])[..], upper.bits()].concat()
        };
        Some(Opened {
            kind: cell.kind,
            operands: [0, 1].map(shifted),
            is_shared: step.is_shared,
        })
    }

    /// The terms of `word`, as far as nothing else reads the sums that it is made of.
    pub(super) fn terms_of(&self, word: &[Signal]) -> Vec<Term> {
        let (mut terms, mut pending) = (Vec::new(), vec![(word.to_vec(), false)]);
        while let Some((word, is_negative)) = pending.pop() {
            let has_room = terms.len() + pending.len() < MAX_TERMS;
            match self.opened(&word).filter(|it| has_room && !it.is_shared) {
                Some(opened) if opened.kind == Kind::Multiply => {
                    terms.push(Term::product(opened.operands, is_negative));
                }
                Some(Opened {
                    kind,
                    operands: [a, b],
                    ..
                }) => {
                    pending.extend([
                        (b, is_negative != (kind == Kind::Subtract)),
                        (a, is_negative),
                    ]);
                }
                None if Design::constant(&word) == Some(0) => {}
                None => terms.push(Term::signed(word, is_negative)),
            }
        }
        terms
    }

    pub(super) fn sum(&mut self, mut terms: Vec<Term>, width: usize) -> Bits {
        terms.sort_by_key(|term| term.is_negative);
        let mut sum = None;
        for term in terms {
            let value = match term.times {
                Some(times) => self.arithmetic(Kind::Multiply, [term.word, times]),
                None => term.word,
            };
            sum = Some(match (sum, term.is_negative) {
                (None, false) => value,
                (Some(sum), false) => self.arithmetic(Kind::Add, [sum, value]),
                (sum, true) => {
                    self.arithmetic(Kind::Subtract, [sum.unwrap_or(zeros(width)), value])
                }
            });
        }
        sum.unwrap_or(zeros(width))
    }

    /// The same sum on the bits that it needs, so that the others are seen to extend it.
    pub(super) fn short_sum(&mut self, mut terms: Vec<Term>, width: usize) -> Bits {
        let interval =
            (terms.iter()).fold(Interval::default(), |sum, term| match term.is_negative {
                true => &sum - &term.interval(),
                false => &sum + &term.interval(),
            });
        let (needed, is_signed) = (interval.width().max(1).min(width), interval.is_signed());
        for term in &mut terms {
            term.word.truncate(needed);
            term.times
                .iter_mut()
                .for_each(|times| times.truncate(needed));
        }
        resized(self.sum(terms, needed), width, is_signed)
    }
}
