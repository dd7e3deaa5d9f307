//! An arithmetic operation on two words, and its gates.

use xag_blocks::internal::Interval;
use xag_blocks::{Builder, Word};
use xag_core::Signal;

use super::shift::shift;
use crate::error::Result;
use crate::limits::Allowance;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::read) enum Kind {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Less,
    ShiftLeft,
    ShiftRight,
}

impl Kind {
    /// Whether it is a sum of words or products, whose low bits need only the operands' low bits.
    pub(super) fn is_sum(self) -> bool {
        matches!(self, Self::Add | Self::Subtract | Self::Multiply)
    }

    /// The interval of the exact result, where this is a sum.
    pub(super) fn interval(self, a: &Interval, b: &Interval) -> Interval {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            _ => a * b,
        }
    }
}

/// Both operands have one width, but for the amount of a shift, which is unsigned.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Cell {
    pub(super) kind: Kind,
    pub(super) operands: [Vec<Signal>; 2],
    pub(super) is_signed: bool,
}

impl Cell {
    /// The bits of the result.
    pub(super) fn width(&self) -> usize {
        match self.kind {
            Kind::Less => 1,
            _ => self.operands[0].len(),
        }
    }

    pub(super) fn words(&self) -> [Word; 2] {
        (self.operands.each_ref()).map(|bits| Word::new(&bits[..], self.is_signed))
    }

    /// The same operation on the images of its operands.
    pub(super) fn mapped(&self, images: &[Signal]) -> Self {
        let mut cell = self.clone();
        (cell.operands.iter_mut().flatten()).for_each(|bit| *bit = bit.mapped(images));
        cell
    }

    /// The result, if both operands are constant.
    pub(super) fn value(&self, allowance: &Allowance) -> Option<Result<Vec<Signal>>> {
        let is_constant = self.operands.iter().flatten().all(|bit| bit.node() == 0);
        is_constant.then(|| self.build(&vec![true; self.width()], &mut Builder::new(0), allowance))
    }

    /// The result, where the operands are signals of `builder`. Only the bits that `is_read` names
    /// need be right.
    pub(super) fn build(
        &self,
        is_read: &[bool],
        builder: &mut Builder,
        allowance: &Allowance,
    ) -> Result<Vec<Signal>> {
        let [a, b] = self.words();
        let width = self.width();
        allowance.spend(match self.kind {
            Kind::Add | Kind::Subtract | Kind::Less => cost_of_term(&a, None),
            Kind::Multiply => cost_of_term(&a, Some(&b)),
            Kind::Quotient | Kind::Remainder => cost_of_term(&a, Some(&a)).saturating_add(width),
            Kind::ShiftLeft | Kind::ShiftRight => width,
        })?;
        let result = match self.kind {
            Kind::Add => builder.add(&a, &b, width),
            Kind::Subtract => builder.subtract(&a, &b, width),
            Kind::Multiply => builder.multiply(&a, &b, width),
            Kind::Quotient => builder.divide(&a, &b).0,
            Kind::Remainder => builder.divide(&a, &b).1,
            Kind::Less => Word::unsigned([builder.less_than(&a, &b)]),
            Kind::ShiftLeft | Kind::ShiftRight => {
                let is_left = self.kind == Kind::ShiftLeft;
                return shift([&a, &b], is_left, is_read, builder, allowance);
            }
        };
        Ok(result.resized(width).bits().to_vec())
    }
}

/// About the gates that it takes to add a word, or a product of two.
pub(super) fn cost_of_term(word: &Word, times: Option<&Word>) -> usize {
    const GATES_A_BIT: usize = 3;
    let length = |word: &Word| match shortest(word.bits()) {
        short if short.is_signed() && !word.is_signed() => word.width() + 1,
        short => short.width() + 1,
    };
    (GATES_A_BIT * length(word)).saturating_mul(times.map_or(1, length))
}

/// The same number modulo `2^bits.len()`, without the zeros or the copies of a sign at its top.
pub(super) fn shortest(bits: &[Signal]) -> Word {
    let top = bits.last().copied().unwrap_or(Signal::FALSE);
    let below = bits
        .iter()
        .rposition(|&bit| bit != top)
        .map_or(0, |last| last + 1);
    match top {
        Signal::FALSE => Word::unsigned(&bits[..below]),
        _ => Word::new(&bits[..=below], below + 1 < bits.len()),
    }
}

/// A cell beside the logic of its design, of which its results are inputs and its operands outputs.
#[derive(Clone)]
pub(super) struct Placed {
    pub(super) cell: Cell,
    /// The node of the result's lowest bit. The others follow it.
    pub(super) first_node: usize,
    pub(super) line: usize,
}

/// The cell that computes `node`, among cells in the order of their nodes.
pub(super) fn cell_of(cells: &[Placed], node: usize) -> Option<usize> {
    let index = cells
        .partition_point(|cell| cell.first_node <= node)
        .checked_sub(1)?;
    (node < cells[index].first_node + cells[index].cell.width()).then_some(index)
}
