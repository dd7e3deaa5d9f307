//! The clauses that make the circuit right on one row: the gate and output clauses of the paper's
//! Section III-A.

use super::logic::{Bit, Logic};
use super::{Encoding, Variables};
use crate::ClauseSink;

impl Variables<'_> {
    /// Requires the function's value on `row`, if that row matters. Says whether it added anything:
    /// a row that is already there is not added again.
    ///
    /// # Panics
    /// If the function has no such row.
    pub fn add_row(&mut self, sink: &mut (impl ClauseSink + ?Sized), row: usize) -> bool {
        let matters = self.function.care().is_none_or(|care| care.get(row));
        if !matters || std::mem::replace(&mut self.has_row[row], true) {
            return false;
        }
        let steps = self.steps().len();
        let mut step_values = Vec::with_capacity(steps);
        for step in 0..steps {
            let [a, b] =
                [0, 1].map(|side| self.sum_value(sink, 2 * step + side, row, &step_values));
            step_values.push(sink.and(a, b));
        }
        for (index, output) in self.function.outputs().iter().enumerate() {
            let wanted = self.inverters[index].equals(!output.get(row));
            self.require_sum_value(sink, 2 * steps + index, row, &step_values, wanted);
        }
        true
    }

    fn require_sum_value(
        &mut self,
        sink: &mut (impl ClauseSink + ?Sized),
        sum: usize,
        row: usize,
        step_values: &[Bit],
        wanted: Bit,
    ) {
        match (self.encoding, step_values.split_last()) {
            (Encoding::Tuned, Some((&last, others))) => {
                let base = self.sum_value(sink, sum, row, others);
                sink.require_xor_if(
                    wanted,
                    base,
                    self.sums[sum][self.function.inputs() + others.len()],
                    last,
                );
            }
            _ => {
                let value = self.sum_value(sink, sum, row, step_values);
                sink.require_any([!value, wanted]);
                sink.require_any([value, !wanted]);
            }
        }
    }

    /// The value of a sum over the inputs and as many steps as there are `step_values`.
    fn sum_value(
        &mut self,
        sink: &mut (impl ClauseSink + ?Sized),
        sum: usize,
        row: usize,
        step_values: &[Bit],
    ) -> Bit {
        let mut value = self.linear_value(sink, sum, row);
        for (&selected, &term) in self.sums[sum][self.function.inputs()..]
            .iter()
            .zip(step_values)
        {
            value = match self.encoding {
                Encoding::Tuned => sink.xor_if(value, selected, term),
                Encoding::Paper => {
                    let share = sink.and(selected, term);
                    sink.xor(value, share)
                }
            };
        }
        value
    }

    /// The inputs' share of a sum is one XOR away from its value on a smaller row. The tuned
    /// encoding shares that value; the paper's builds a chain for each row.
    fn linear_value(
        &mut self,
        sink: &mut (impl ClauseSink + ?Sized),
        sum: usize,
        row: usize,
    ) -> Bit {
        let Some(highest) = row.checked_ilog2() else {
            return Bit::ZERO;
        };
        if let Some(&value) = self.linear_values.get(&(sum, row)) {
            return value;
        }
        let rest = self.linear_value(sink, sum, row ^ 1 << highest);
        let value = sink.xor(rest, self.sums[sum][highest as usize]);
        if self.encoding == Encoding::Tuned {
            self.linear_values.insert((sum, row), value);
        }
        value
    }
}
