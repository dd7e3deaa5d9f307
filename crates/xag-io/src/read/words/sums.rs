//! Joins the sums that only feed another sum, so that all their terms are added by columns at once.
//!
//! Each cell is taken as an exact integer, which its result equals modulo `2^width`. A result may
//! stand for that integer in a sum that is no wider, and in a wider one if it cannot overflow.

use xag_blocks::{Builder, Sum, Word};
use xag_core::Signal;

use super::cell::{Kind, Placed, cell_of, cost_of_term, shortest};
use super::interval::{Interval, combined, fits, interval};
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

    /// Finds the parts of a cell. The cells that it reads must have been gathered.
    pub(super) fn gather(&mut self, index: usize) {
        let cell = &self.cells[index].cell;
        if !cell.kind.is_sum() {
            return;
        }
        let [a, b] = [0, 1].map(|side| {
            let operand = &cell.operands[side];
            match self.part(operand).filter(|_| cell.kind != Kind::Multiply) {
                Some((part, shift)) => {
                    (self.parts[index][side], self.is_part[part]) = (Some((part, shift)), true);
                    Some(self.intervals[part].take()?.map(|end| end << shift))
                }
                None => Some(interval(&shortest(operand))),
            }
        });
        let exact = a.zip(b).map(|(a, b)| combined(cell.kind, a, b));
        let is_short = |ends: &Interval| ends.iter().all(|end| end.bits() <= cell.width() as u64);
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
        let is_exact =
            (self.intervals[index].as_ref()).is_some_and(|it| fits(it, width, is_signed));
        let joins = cell.kind.is_sum()
            && is_result
            && extension.iter().all(|&bit| bit == filling)
            && (extension.is_empty() || is_exact)
            && self.reads[nodes].iter().sum::<usize>() == reads_here;
        joins.then_some((index, shift))
    }

    /// The result of a sum with all its parts. `images` has each node's signal in `builder`.
    pub(super) fn build(
        &self,
        root: usize,
        images: &[Signal],
        builder: &mut Builder,
        allowance: &Allowance,
    ) -> Result<Vec<Signal>> {
        // The sign is chosen as it was for the interval, before the signals are mapped.
        let word = |operand: &[Signal]| {
            let word = shortest(operand);
            let bits: Vec<Signal> = word.bits().iter().map(|bit| bit.mapped(images)).collect();
            Word::new(bits, word.is_signed())
        };
        let mut sum = Sum::new();
        let mut add = |word: Word, times: Option<Word>, shift, is_negative| {
            let mut term = Sum::new();
            match &times {
                Some(times) => term.add_product(&word, times),
                None => term.add(&word),
            };
            match is_negative {
                true => sum.subtract_shifted(&term, shift),
                false => sum.add_shifted(&term, shift),
            };
            allowance.spend(cost_of_term(&word, times.as_ref()))
        };
        let mut pending = vec![(root, 0, false)];
        while let Some((index, shift, is_negative)) = pending.pop() {
            let cell = &self.cells[index].cell;
            if let (Kind::Multiply, [a, b]) = (cell.kind, &cell.operands) {
                add(word(a), Some(word(b)), shift, is_negative)?;
                continue;
            }
            for (side, operand) in cell.operands.iter().enumerate() {
                let is_negative = is_negative != (side == 1 && cell.kind == Kind::Subtract);
                match self.parts[index][side] {
                    Some((part, more)) => pending.push((part, shift + more, is_negative)),
                    None => add(word(operand), None, shift, is_negative)?,
                }
            }
        }
        Ok(builder
            .sum(&sum, self.cells[root].cell.width())
            .bits()
            .to_vec())
    }
}
