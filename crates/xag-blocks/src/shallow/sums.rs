//! Sums of nodes, with the XORs multiplied out until late terms cancel.

use std::cell::Cell;

use xag_core::{Gate, Signal, Xag};

/// The XORs that are multiplied out for one sum.
const MAX_XORS: usize = 64;

/// A sum of nodes, and perhaps of 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct NodeSum {
    /// Each node behind its level, in rising order. That is a topological order too.
    terms: Vec<(u32, u32)>,
    pub(super) has_one: bool,
}

impl NodeSum {
    pub(super) fn level(&self) -> u32 {
        self.terms.last().map_or(0, |&(level, _)| level)
    }

    pub(super) fn latest(&self) -> Option<usize> {
        self.terms.last().map(|&(_, node)| node as usize)
    }

    /// Earliest first.
    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|&(_, node)| node as usize)
    }

    /// Whether its levels come first, in the order that compares the latest ones first.
    pub(super) fn is_earlier_than(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|sum| sum.terms.iter().rev().map(|term| term.0));
        own.lt(other)
    }

    #[must_use]
    pub(super) fn plus(mut self, other: &Self) -> Self {
        other.terms.iter().for_each(|&term| self.toggle(term));
        self.plus_one_if(other.has_one)
    }

    #[must_use]
    pub(super) fn plus_one_if(mut self, condition: bool) -> Self {
        self.has_one ^= condition;
        self
    }

    fn toggle(&mut self, term: (u32, u32)) {
        match self.terms.binary_search(&term) {
            Ok(place) => _ = self.terms.remove(place),
            Err(place) => self.terms.insert(place, term),
        }
    }
}

/// A circuit, and the level at which each node is ready. No XOR is earlier than its fan-ins.
#[derive(Clone, Copy)]
pub(super) struct Timed<'a> {
    pub(super) xag: &'a Xag,
    pub(super) levels: &'a [u32],
    /// Roughly the nanoseconds spent.
    pub(super) work: &'a Cell<u64>,
}

/// A sum as `a·b + rest`.
pub(super) struct Opened {
    /// The latest AND of the sum, and which of its fan-ins are inverted in the factors.
    pub(super) and: usize,
    pub(super) inversions: [bool; 2],
    pub(super) factors: [NodeSum; 2],
    pub(super) rest: NodeSum,
}

impl Timed<'_> {
    pub(super) fn gate(&self, node: usize) -> Option<Gate> {
        Some(self.xag.gates()[node.checked_sub(1 + self.xag.inputs())?])
    }

    pub(super) fn sum(&self, signals: impl IntoIterator<Item = Signal>) -> NodeSum {
        let mut sum = NodeSum::default();
        signals.into_iter().for_each(|it| self.add(&mut sum, it));
        self.work.set(self.work.get() + 60);
        sum
    }

    fn add(&self, sum: &mut NodeSum, signal: Signal) {
        if signal.node() != 0 {
            sum.toggle((self.levels[signal.node()], signal.node() as u32));
        }
        sum.has_one ^= signal.is_inverted();
    }

    /// Puts the fan-ins of the term at `place` in its stead, if it is an XOR.
    fn multiply_out(&self, sum: &mut NodeSum, place: usize) -> Option<()> {
        let Gate::Xor(a, b) = self.gate(sum.terms.get(place)?.1 as usize)? else {
            return None;
        };
        sum.terms.remove(place);
        [a, b].into_iter().for_each(|fanin| self.add(sum, fanin));
        self.work.set(self.work.get() + 30);
        Some(())
    }

    fn multiply_out_latest(&self, sum: &mut NodeSum) -> Option<()> {
        self.multiply_out(sum, sum.terms.len().checked_sub(1)?)
    }

    /// The same sum at its true level, with as few XORs multiplied out as that takes.
    pub(super) fn reduced(&self, mut best: NodeSum) -> NodeSum {
        let mut sum = best.clone();
        self.work.set(self.work.get() + 100);
        for _ in 0..MAX_XORS {
            if self.multiply_out_latest(&mut sum).is_none() {
                break;
            }
            if sum.level() < best.level() || sum.terms.len() < best.terms.len() {
                best.clone_from(&sum);
            }
        }
        best
    }

    /// As [`Self::reduced`], and without the terms that cancel just below the latest ones.
    pub(super) fn cancelled(&self, mut best: NodeSum) -> NodeSum {
        let mut sum = best.clone();
        let is_xor =
            |&(_, node): &(u32, u32)| matches!(self.gate(node as usize), Some(Gate::Xor(..)));
        for _ in 0..MAX_XORS / 4 {
            let Some(place) = sum.terms.iter().rposition(is_xor) else {
                break;
            };
            self.multiply_out(&mut sum, place);
            if sum.is_earlier_than(&best) {
                best.clone_from(&sum);
            }
        }
        best
    }

    /// The same sum with a latest node that is no XOR, unless that lies too far down.
    pub(super) fn exposed(&self, mut sum: NodeSum) -> NodeSum {
        self.work.set(self.work.get() + 60);
        let steps = std::iter::from_fn(|| self.multiply_out_latest(&mut sum));
        steps.take(MAX_XORS).for_each(drop);
        sum
    }

    /// Takes the latest AND out of `sum`. Since `ab = (a + 1)b + b`, the rest can lose a late factor
    /// too: a carry is `c + (a + c)(b + c)`, but also `a + (a + b)(a + c)`.
    pub(super) fn opened(&self, sum: &NodeSum) -> Option<Opened> {
        let mut rest = self.exposed(sum.clone());
        let and = rest.terms.pop()?.1 as usize;
        let Gate::And(a, b) = self.gate(and)? else {
            return None;
        };
        let option = |inversions: [bool; 2]| {
            let change = self.sum(correction([a, b], inversions));
            (inversions, self.reduced(rest.clone().plus(&change)))
        };
        let mut best = option([false; 2]);
        for inversions in [[true, false], [false, true], [true; 2]] {
            if best.1.latest().is_some() {
                let other = option(inversions);
                if other.1.level() < best.1.level() || other.1.latest().is_none() {
                    best = other;
                }
            }
        }
        let (inversions, rest) = best;
        let factors = [(a, inversions[0]), (b, inversions[1])];
        Some(Opened {
            and,
            inversions,
            factors: factors.map(|(fanin, invert)| self.sum([fanin.invert_if(invert)])),
            rest,
        })
    }
}

/// What must be added to the product of `a` and `b` with these inversions to give `ab` again.
pub(super) fn correction([a, b]: [Signal; 2], [not_a, not_b]: [bool; 2]) -> [Signal; 3] {
    let only_if = |signal, condition| if condition { signal } else { Signal::FALSE };
    [
        only_if(b, not_a),
        only_if(a, not_b),
        only_if(Signal::TRUE, not_a && not_b),
    ]
}
