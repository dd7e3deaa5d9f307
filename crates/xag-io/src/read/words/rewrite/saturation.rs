//! Sums that stop at a constant limit.

use xag_blocks::Word;
use xag_core::Signal;

use super::graph::{Bits, Graph, Operation};
use super::terms::{Opened, Term};
use crate::read::words::cell::{Cell, Kind};
use crate::read::words::design::{Design, resized};

/// A total is taken to gain a bit with each term, and its chain starts anew at this width.
const MAX_TOTAL_BITS: usize = 256;

/// The less of an unsigned word and a constant.
struct Limited {
    total: Bits,
    limit: usize,
}

/// An unsigned word and a number, such that `condition` is 1 just where the word is at least that.
fn threshold(graph: &Graph, condition: Signal) -> Option<(Bits, usize)> {
    let (step, cell) = graph.cell_of(condition)?;
    let [a, b] = &cell.operands;
    let is_unsigned = |word: &Bits| !cell.is_signed || has_no_sign(graph, word);
    match cell.kind {
        Kind::Less if !(is_unsigned(a) && is_unsigned(b)) => None,
        Kind::Less if condition.is_inverted() => Some((a.clone(), number(b)?)),
        Kind::Less => Some((b.clone(), number(a)? + 1)),
        _ if step.result.last() == Some(&condition) => Some((
            step.result.clone(),
            1usize.checked_shl(cell.width() as u32 - 1)?,
        )),
        _ => None,
    }
}

/// Whether the top bit is 0, or is that of a sum whose operands are too small to reach it.
fn has_no_sign(graph: &Graph, word: &[Signal]) -> bool {
    let is_small = |operand: &Bits| operand.ends_with(&[Signal::FALSE; 2]);
    let is_small_sum = |sum: Opened| sum.kind == Kind::Add && sum.operands.iter().all(is_small);
    word.last() == Some(&Signal::FALSE) || graph.opened(word).is_some_and(is_small_sum)
}

fn number(word: &[Signal]) -> Option<usize> {
    Design::constant(word).filter(|&value| value < usize::MAX / 2)
}

impl Limited {
    /// What `condition ? yes : no` is, if that is a limited word.
    fn of(graph: &Graph, condition: Signal, yes: &[Signal], no: &[Signal]) -> Option<Self> {
        let ways = [(condition, yes, no), (!condition, no, yes)];
        ways.into_iter().find_map(|(is_over, top, low)| {
            let (limit, (total, threshold)) = (number(top)?, threshold(graph, is_over)?);
            // Below the limit, only its own bits count. The design may add twice, in two widths.
            let bits = Word::constant(limit as i128).width();
            let is_short = low.len() <= bits || low[bits..].iter().all(|&bit| bit == Signal::FALSE);
            let low = &low[..if is_short { bits } else { low.len() }];
            let cut = resized(total.clone(), low.len(), false);
            let [a, b] =
                [low, &cut].map(|word| graph.opened(word).map(|it| (it.kind, it.operands)));
            let is_total = low == cut || a.is_some() && a == b;
            (is_total && (limit..=limit + 1).contains(&threshold)).then_some(Self { total, limit })
        })
    }

    /// The two words that the total is the exact sum of, if neither can be negative.
    fn addends(&self, graph: &Graph) -> Option<[Bits; 2]> {
        let sum = graph.opened(&resized(self.total.clone(), self.total.len() + 2, false))?;
        let is_natural = |word: &Bits| word.last() == Some(&Signal::FALSE);
        (sum.kind == Kind::Add && sum.operands.iter().all(is_natural)).then_some(sum.operands)
    }

    /// The total without the limit on one of its addends.
    fn whole_total(&self, graph: &mut Graph) -> Option<Bits> {
        let [a, b] = self.addends(graph)?;
        let unlimited = |word: &Bits| {
            let condition = graph.selection_in(word)?.1.conditions().next()?;
            let [yes, no] = [condition, !condition].map(|it| graph.cofactor(word, it));
            let inner = Self::of(graph, condition, &yes, &no)?;
            (inner.limit >= self.limit && inner.total.len() < MAX_TOTAL_BITS).then_some(inner.total)
        };
        let addends = [(&a, &b), (&b, &a)]
            .into_iter()
            .find_map(|(it, other)| Some([unlimited(it)?, other.clone()]))?;
        let width = 2 + addends[0].len().max(addends[1].len());
        let terms = addends.map(|word| Term::of(resized(word, width, false)));
        let mut total = graph.short_sum(terms.to_vec(), width);
        while total.last() == Some(&Signal::FALSE) {
            total.pop();
        }
        Some(total)
    }
}

/// A sum that is held to a limit after each step needs that only after the last. Each limited word
/// gets the bits of its limit, which shows that the next step cannot overflow.
pub(super) fn limit_once(
    graph: &mut Graph,
    condition: Signal,
    yes: &[Signal],
    no: &[Signal],
) -> Option<Bits> {
    let limited = Limited::of(graph, condition, yes, no)?;
    let limit = Word::constant(limited.limit as i128);
    let result = match limited.whole_total(graph) {
        Some(total) => {
            let width = total.len().max(limit.width());
            let [top, total] = [limit.bits().to_vec(), total].map(|it| resized(it, width, false));
            let is_over = graph.add(Operation::Cell(Cell {
                kind: Kind::Less,
                operands: [top, total.clone()],
                is_signed: false,
            }));
            graph.select(is_over[0], limit.bits(), &total[..limit.width()])
        }
        None => graph.select(condition, &yes[..limit.width()], &no[..limit.width()]),
    };
    Some(resized(result, yes.len(), false))
}
