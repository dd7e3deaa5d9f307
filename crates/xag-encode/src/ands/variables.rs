//! The selection variables, which say what circuit a model stands for: the `s` of the paper's
//! Section III-A.

use std::collections::HashMap;

use xag_core::{AbstractXag, BitVector, Function};

use super::logic::{Bit, Logic};
use super::{Encoding, Question};
use crate::{ClauseSink, Lit, Model, Role, sorter};

/// The meaning of the variables of one encoded [`Question`](super::Question).
///
/// Pass its methods the sink that the question went into.
#[derive(Clone, Debug)]
pub struct Variables<'a> {
    pub(super) function: &'a Function,
    pub(super) encoding: Encoding,
    /// For each sum, whether it holds each term: two sums for each step, then the outputs.
    pub(super) sums: Vec<Vec<Bit>>,
    pub(super) inverters: Vec<Bit>,
    pub(super) has_row: Vec<bool>,
    /// By sum and row, the value of the inputs' share.
    pub(super) linear_values: HashMap<(usize, usize), Bit>,
}

impl<'a> Variables<'a> {
    pub(super) fn new(sink: &mut (impl ClauseSink + ?Sized), question: &Question<'a>) -> Self {
        let (function, steps, encoding) = (question.function, question.steps(), question.encoding);
        let terms_of = |sum: usize| function.inputs() + steps.min(sum / 2);
        let fixed = question.first_step.filter(|_| steps > 0);
        let sums = (0..2 * steps + function.outputs().len())
            .map(
                |sum| match fixed.and_then(|factors| factors.get(sum).copied()) {
                    Some(mask) => (0..terms_of(sum))
                        .map(|term| Bit::Constant(mask >> term & 1 == 1))
                        .collect(),
                    None => (0..terms_of(sum))
                        .map(|_| Bit::Free(sink.new_variable_as(Role::Selection)))
                        .collect(),
                },
            )
            .collect();
        // Every sum is 0 on row 0, so that row fixes the inverters if it matters.
        let row_zero_matters = function.care().is_none_or(|care| care.get(0));
        let inverters = (function.outputs().iter())
            .map(|output| {
                if row_zero_matters {
                    Bit::Constant(output.get(0))
                } else {
                    sink.new_bit()
                }
            })
            .collect();
        Self {
            function,
            encoding,
            sums,
            inverters,
            has_row: (0..1 << function.inputs()).map(|row| row == 0).collect(),
            linear_values: HashMap::new(),
        }
    }

    pub(super) fn steps(&self) -> &[[Vec<Bit>; 2]] {
        self.sums[..self.sums.len() - self.inverters.len()]
            .as_chunks()
            .0
    }

    pub(super) fn outputs(&self) -> &[Vec<Bit>] {
        &self.sums[self.sums.len() - self.inverters.len()..]
    }

    /// For each sum that could hold `term`, whether it does.
    pub(super) fn uses(&self, term: usize) -> impl Iterator<Item = Bit> {
        self.sums
            .iter()
            .filter_map(move |sum| sum.get(term).copied())
    }

    /// The variables that choose the terms of the sums: step by step, then the outputs. Fixing some
    /// in every possible way splits the question into independent parts.
    pub fn selections(&self) -> impl Iterator<Item = Lit> {
        self.sums.iter().flatten().filter_map(|bit| bit.free())
    }

    /// The variable that says whether a sum holds `term`, unless that is fixed. Step `k` has the
    /// sums `2k` and `2k + 1`, and the outputs follow. In the tuned encoding, the second of a
    /// step's sums is the one with the highest term.
    pub fn selection(&self, sum: usize, term: usize) -> Option<Lit> {
        self.sums.get(sum)?.get(term)?.free()
    }

    /// The circuit of a model. It is right on the rows that were added.
    pub fn decode(&self, model: &Model) -> AbstractXag {
        let value = |bit: Bit| match bit {
            Bit::Constant(value) => value,
            Bit::Free(lit) => model.value(lit),
        };
        let terms = |sum: &[Bit]| {
            (0..sum.len())
                .filter(|&term| value(sum[term]))
                .collect::<BitVector>()
        };
        let mut circuit = AbstractXag::new(self.function.inputs());
        for [left, right] in self.steps() {
            circuit.add_step(terms(left), terms(right));
        }
        for (sum, &inverter) in self.outputs().iter().zip(&self.inverters) {
            circuit.add_output(terms(sum), value(inverter));
        }
        circuit
    }

    /// The clause that rules out the circuit of `model` and no other.
    pub fn blocking_clause(&self, model: &Model) -> Vec<Lit> {
        self.selections()
            .map(|lit| lit.equals(!model.value(lit)))
            .collect()
    }

    /// Adds a sorter network over the selection variables. Assuming that literal `k` of the result
    /// is false allows at most `k` terms in all sums together.
    pub fn count_terms(&self, sink: &mut (impl ClauseSink + ?Sized)) -> Vec<Lit> {
        sorter::sort(sink, &self.selections().collect::<Vec<_>>())
    }

    /// Rules out that any step has exactly these two masks of inputs as its factors, in this order.
    /// In the tuned encoding that rules out their plane, if they are its two smallest nonzero
    /// members, smaller first.
    pub fn forbid_step(&self, sink: &mut (impl ClauseSink + ?Sized), factors: [usize; 2]) {
        for step in self.steps() {
            sink.require_any(has_factors(step, factors).map(|bit| !bit));
        }
    }
}

/// Bits that are all true exactly when `step` has these masks of inputs as its factors.
fn has_factors(step: &[Vec<Bit>; 2], factors: [usize; 2]) -> impl Iterator<Item = Bit> {
    step.iter().zip(factors).flat_map(|(sum, mask)| {
        let holds = move |term: usize| {
            mask.checked_shr(term as u32)
                .is_some_and(|rest| rest & 1 == 1)
        };
        sum.iter()
            .enumerate()
            .map(move |(term, bit)| bit.equals(holds(term)))
    })
}
