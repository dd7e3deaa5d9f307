//! Joins the sums that only feed another sum, so that all their terms are added by columns at once.
//!
//! Each cell is taken as an exact integer, which its result equals modulo `2^width`. A result may
//! stand for that integer in a sum that is no wider, and in a wider one if it cannot overflow.
//! A sum that cannot overflow also joins its remainder by a constant, and is never built itself.

use num_bigint::BigInt;
use xag_blocks::internal::{Interval, Terms};
use xag_blocks::{Builder, Word};
use xag_core::Signal;

use super::cell::{Cell, Kind, Placed, cell_of, cost_of_term, shortest};
use super::ranges::Ranges;
use crate::error::Result;
use crate::limits::Allowance;

pub(super) struct Sums<'a> {
    cells: &'a [Placed],
    /// How often each node is read.
    reads: Vec<usize>,
    /// For each operand that is another sum, that cell and how far it is shifted.
    parts: Vec<[Option<(usize, usize)>; 2]>,
    is_part: Vec<bool>,
    /// Nothing where the integer is known to overflow its cell.
    intervals: Vec<Option<Interval>>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(cells: &'a [Placed], reads: Vec<usize>) -> Self {
        Self {
            cells,
            reads,
            parts: vec![[None; 2]; cells.len()],
            is_part: vec![false; cells.len()],
            intervals: vec![None; cells.len()],
        }
    }

    pub(super) fn is_part_of_another(&self, index: usize) -> bool {
        self.is_part[index]
    }

    /// Whether the cell is a sum, or the remainder of one that has joined it.
    pub(super) fn is_built_here(&self, index: usize) -> bool {
        self.cells[index].cell.kind.is_sum() || self.parts[index][0].is_some()
    }

    /// Finds the parts of a cell. The cells that it reads must have been gathered.
    pub(super) fn gather(&mut self, index: usize) {
        let cell = &self.cells[index].cell;
        if !cell.kind.is_sum() {
            let is_exact = |&(part, shift): &(usize, usize)| {
                let room = cell.width() - usize::from(cell.is_signed);
                (self.intervals[part].as_ref()).is_some_and(|it| (it << shift).fits(room, false))
            };
            let dividend = modulus_of(cell).and_then(|_| self.part(&cell.operands[0]));
            if let Some((part, shift)) = dividend.filter(is_exact) {
                (self.parts[index][0], self.is_part[part]) = (Some((part, shift)), true);
            }
            return;
        }
        let [a, b] = [0, 1].map(|side| {
            let operand = &cell.operands[side];
            match self.part(operand).filter(|_| cell.kind != Kind::Multiply) {
                Some((part, shift)) => {
                    (self.parts[index][side], self.is_part[part]) = (Some((part, shift)), true);
                    Some(&self.intervals[part].take()? << shift)
                }
                None => Some(Interval::of(&shortest(operand))),
            }
        });
        let exact = a.zip(b).map(|(a, b)| cell.kind.interval(&a, &b));
        let is_short =
            |it: &Interval| it.least.bits().max(it.greatest.bits()) <= cell.width() as u64;
        self.intervals[index] = exact.filter(is_short);
    }

    /// The sum that `operand` is, and its shift, if nothing else reads that sum.
    fn part(&self, operand: &[Signal]) -> Option<(usize, usize)> {
        let shift = operand.iter().position(|&bit| bit != Signal::FALSE)?;
        let index = cell_of(self.cells, operand[shift].node())?;
        let Placed {
            cell, first_node, ..
        } = &self.cells[index];
        let (width, nodes) = (cell.width(), *first_node..first_node + cell.width());
        let (result, extension) = operand[shift..].split_at_checked(width)?;
        let is_result = (nodes.clone().map(|node| Signal::new(node, false))).eq(result.to_vec());
        let is_signed = extension.first().is_some_and(|&bit| bit != Signal::FALSE);
        let filling = if is_signed {
            result[width - 1]
        } else {
            Signal::FALSE
        };
        let reads_here = width + if is_signed { extension.len() } else { 0 };
        let is_exact = (self.intervals[index].as_ref()).is_some_and(|it| it.fits(width, is_signed));
        let joins = cell.kind.is_sum()
            && is_result
            && extension.iter().all(|&bit| bit == filling)
            && (extension.is_empty() || is_exact)
            && self.reads[nodes].iter().sum::<usize>() == reads_here;
        joins.then_some((index, shift))
    }

    /// The result of a cell with all its parts. `images` has each node's signal in `builder`.
    pub(super) fn build(
        &self,
        root: usize,
        images: &[Signal],
        ranges: &mut Ranges,
        builder: &mut Builder,
        allowance: &Allowance,
    ) -> Result<Vec<Signal>> {
        let cell = &self.cells[root].cell;
        let terms = |sum, shift| self.terms(sum, shift, images, ranges, allowance);
        let result =
            if let Some((modulus, (sum, shift))) = modulus_of(cell).zip(self.parts[root][0]) {
                let [dividend, divisor] = cell.words();
                allowance.spend(cost_of_term(&dividend, Some(&divisor)))?;
                terms(sum, shift)?
                    .modulo(builder, &modulus)
                    .unwrap_or_default()
            } else {
                match terms(root, 0)? {
                    terms if terms.interval().width() <= cell.width() => terms.total(builder),
                    terms => terms.low_bits(builder, cell.width()),
                }
            };
        Ok(ranges.result(&result, cell.width()))
    }

    /// The terms of a sum and of its parts, times `2^shift`.
    fn terms(
        &self,
        sum: usize,
        shift: usize,
        images: &[Signal],
        ranges: &Ranges,
        allowance: &Allowance,
    ) -> Result<Terms> {
        // The sign is chosen as it was for the interval, before the signals are mapped.
        let word = |operand: &[Signal]| {
            let word = shortest(operand);
            let bits: Vec<Signal> = word.bits().iter().map(|bit| bit.mapped(images)).collect();
            Word::new(bits, word.is_signed())
        };
        let mut terms = Terms::default();
        let mut add = |word: Word, times: Option<Word>, factor: &BigInt| {
            let mut term = match &times {
                Some(times) => Terms::product(&ranges.integer(&word), &ranges.integer(times)),
                None => Terms::from(&ranges.integer(&word)),
            };
            terms.add(term.scale(factor));
            allowance.spend(cost_of_term(&word, times.as_ref()))
        };
        let mut pending = vec![(sum, BigInt::from(1) << shift)];
        while let Some((index, factor)) = pending.pop() {
            let cell = &self.cells[index].cell;
            if let (Kind::Multiply, [a, b]) = (cell.kind, &cell.operands) {
                add(word(a), Some(word(b)), &factor)?;
                continue;
            }
            for (side, operand) in cell.operands.iter().enumerate() {
                let factor = &factor
                    * if side == 1 && cell.kind == Kind::Subtract {
                        -1
                    } else {
                        1
                    };
                match self.parts[index][side] {
                    Some((part, more)) => pending.push((part, factor << more)),
                    None => add(word(operand), None, &factor)?,
                }
            }
        }
        Ok(terms)
    }
}

/// The divisor of a remainder, if it is a positive constant.
fn modulus_of(cell: &Cell) -> Option<BigInt> {
    let divisor = (cell.kind == Kind::Remainder).then(|| Interval::of(&cell.words()[1]))?;
    divisor.value().filter(|&it| *it > BigInt::ZERO).cloned()
}
