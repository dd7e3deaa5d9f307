//! Random starts: a table is split at one input after another, by Shannon's or Davio's rule.

use fastrand::Rng;
use xag_core::internal::SharingBuilder;
use xag_core::{Signal, TruthTable, Xag};

use crate::rows::Rows;

/// The nodes that are searched for one that serves already.
const MAX_KNOWN: usize = 2000;

struct Expander<'a> {
    rows: &'a Rows,
    rng: &'a mut Rng,
    builder: SharingBuilder,
    known: Vec<(Signal, TruthTable)>,
    gates_left: usize,
    is_shannon: bool,
}

/// A circuit for the table, unless it takes over `max_gates`. All outputs take the inputs in one order
/// and by one rule, which gave smaller results than any mix.
pub(crate) fn expansion(
    rows: &Rows,
    max_gates: usize,
    shannon_percent: u32,
    rng: &mut Rng,
) -> Option<Xag> {
    let inputs = rows.variables.iter().cloned().enumerate();
    let mut known = vec![(Signal::FALSE, TruthTable::zero(rows.inputs()))];
    known.extend(inputs.map(|(index, table)| (Signal::new(index + 1, false), table)));
    let (order, outputs) = (
        shuffled(rows.inputs(), rng),
        shuffled(rows.outputs.len(), rng),
    );
    let mut expander = Expander {
        rows,
        builder: SharingBuilder::new(rows.inputs(), 0),
        known,
        gates_left: max_gates,
        is_shannon: rng.u32(..100) < shannon_percent,
        rng,
    };
    let mut signals = vec![Signal::FALSE; outputs.len()];
    for output in outputs {
        signals[output] = expander.build(&rows.outputs[output], &rows.care, &order)?.0;
    }
    Some(expander.builder.finish(&signals))
}

fn shuffled(count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by_cached_key(|_| rng.u32(..));
    order
}

impl Expander<'_> {
    /// A signal that has these values on the rows of `care`, and its whole table.
    fn build(
        &mut self,
        table: &TruthTable,
        care: &TruthTable,
        order: &[usize],
    ) -> Option<(Signal, TruthTable)> {
        for (signal, known) in &self.known {
            for inversion in [0, u64::MAX] {
                let mut words = known.words().iter().zip(table.words()).zip(care.words());
                if words.all(|((known, wanted), care)| (known ^ wanted ^ inversion) & care == 0) {
                    return Some(if inversion == 0 {
                        (*signal, known.clone())
                    } else {
                        (!*signal, !known)
                    });
                }
            }
        }
        let (&input, order) = order.split_last()?;
        let (mut selector, mut side) = (
            Signal::new(input + 1, false),
            self.rows.variables[input].clone(),
        );
        if self.rng.bool() {
            (selector, side) = (!selector, !&side);
        }
        // Each half is spread over both, so that the rest does not depend on this input.
        let spread = |table: &TruthTable, side: &TruthTable| {
            let half = table & side;
            &half ^ &half.shifted(1 << input)
        };
        let [low, low_care] = [table, care].map(|it| spread(it, &!&side));
        let [high, high_care] = [table, care].map(|it| spread(it, &side));
        if (&(&(&low ^ &high) & &low_care) & &high_care).is_zero() {
            return self.build(
                &(&(&low & &low_care) | &(&high & &high_care)),
                &(&low_care | &high_care),
                order,
            );
        }
        self.gates_left = self.gates_left.checked_sub(2)?;
        let (base, base_table) = self.build(&low, &low_care, order)?;
        let (difference, difference_table) = match self.is_shannon {
            true => {
                let (other, other_table) = self.build(&high, &high_care, order)?;
                (self.builder.xor(base, other), &base_table ^ &other_table)
            }
            false => self.build(&(&high ^ &base_table), &high_care, order)?,
        };
        let product = (
            self.builder.and(selector, difference),
            &side & &difference_table,
        );
        let sum = (self.builder.xor(base, product.0), &base_table ^ &product.1);
        if self.known.len() < MAX_KNOWN {
            self.known.extend([product, sum.clone()]);
        }
        Some(sum)
    }
}
