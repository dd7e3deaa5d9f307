//! The column sum: bits with weights, added modulo a power of two.
//!
//! One AND turns three bits of a column into one, and a carry for the next column. So a bit costs
//! about one AND, unless it is in the last column, whose carries nobody needs.

use xag_core::Signal;

use crate::builder::Builder;
use crate::reasons::{Operation, Reasons};

/// A sum of uninverted signals, each with a small factor, for each power of two.
pub(crate) struct Columns {
    terms: Vec<Vec<(Signal, i32)>>,
    constants: Vec<i64>,
    is_verbatim: bool,
    pub(crate) reasons: Reasons,
}

impl Columns {
    /// 0 modulo `2^width`.
    pub(crate) fn new(width: usize) -> Self {
        Self {
            terms: vec![Vec::new(); width],
            constants: vec![0; width],
            is_verbatim: false,
            reasons: Reasons::new(width),
        }
    }

    /// For factors of 1 and -1, each of which stays a bit of its own. Merging those of one signal
    /// leaves negative digits, and their constant can cost an AND in every column.
    pub(crate) fn verbatim(width: usize) -> Self {
        Self {
            is_verbatim: true,
            ..Self::new(width)
        }
    }

    /// The number of columns from `column` on.
    pub(crate) fn room(&self, column: usize) -> usize {
        self.terms.len().saturating_sub(column)
    }

    /// Adds `factor * bit * 2^column`.
    pub(crate) fn add(&mut self, bit: Signal, column: usize, mut factor: i32) {
        if self.room(column) == 0 {
            return;
        }
        if bit.is_inverted() {
            self.constants[column] += i64::from(factor);
            factor = -factor;
        }
        if bit.node() != 0 {
            self.terms[column].push((Signal::new(bit.node(), false), factor));
        }
    }

    /// Adds the result of a gate, for the polynomial that it is in its operands. `factor` is 1 or -1.
    pub(crate) fn add_gate(
        &mut self,
        builder: &Builder,
        gate: Operation,
        column: usize,
        factor: i32,
    ) {
        self.add(gate.0, column, factor);
        self.reasons.gate(builder, gate, column, factor);
    }

    /// Adds an unsigned number.
    pub(crate) fn add_all(&mut self, bits: &[Signal], column: usize, factor: i32) {
        for (index, &bit) in bits.iter().enumerate() {
            self.add(bit, column + index, factor);
        }
    }

    /// One bit for each column. Only the reasons are left.
    pub(crate) fn compress(&mut self, builder: &mut Builder) -> Vec<Signal> {
        let columns = 0..self.terms.len();
        columns
            .map(|column| self.compress_column(builder, column))
            .collect()
    }

    fn compress_column(&mut self, builder: &mut Builder, column: usize) -> Signal {
        // Early bits go first, so the adders form a tree with one carry chain on top.
        let mut bits = self.take_bits(column);
        bits.sort_by_key(|&bit| builder.level(bit));
        let constant = self.constants[column];
        let one = Signal::FALSE.invert_if(constant & 1 == 1);
        if self.room(column + 1) == 0 {
            return bits.into_iter().fold(one, |sum, bit| {
                let next = builder.xor(sum, bit);
                let bits = [sum, bit, Signal::FALSE, next, Signal::FALSE];
                (self.reasons).adder(builder, bits, &[(next, [sum, bit])], column);
                next
            });
        }
        self.constants[column + 1] += constant >> 1;
        // With an even count, the half adder takes the constant in at no cost.
        let (mut sum, pairs) = match bits.split_first() {
            Some((&first, rest)) if bits.len() % 2 == 1 => {
                let carry = builder.and(first, one);
                self.add(carry, column + 1, 1);
                (builder.xor(first, one), rest)
            }
            _ => (one, &bits[..]),
        };
        for pair in pairs.chunks_exact(2) {
            let (left, right) = (builder.xor(sum, pair[0]), builder.xor(sum, pair[1]));
            let both_differ = builder.and(left, right);
            let carry = builder.xor(both_differ, sum);
            self.add(carry, column + 1, 1);
            let next = builder.xor(left, pair[1]);
            let operations = [
                (left, [sum, pair[0]]),
                (right, [sum, pair[1]]),
                (both_differ, [left, right]),
                (carry, [both_differ, sum]),
                (next, [left, pair[1]]),
            ];
            let bits = [sum, pair[0], pair[1], next, carry];
            self.reasons.adder(builder, bits, &operations, column);
            sum = next;
        }
        sum
    }

    /// Leaves each signal at most once in the column, and passes the rest of its factor on. The
    /// digits are those of the non-adjacent form, which has the fewest.
    fn take_bits(&mut self, column: usize) -> Vec<Signal> {
        if self.is_verbatim {
            let terms = std::mem::take(&mut self.terms[column]);
            self.constants[column] -= terms.iter().filter(|term| term.1 < 0).count() as i64;
            return Vec::from_iter(terms.iter().map(|term| term.0.invert_if(term.1 < 0)));
        }
        self.terms[column..].iter_mut().take(2).for_each(merge);
        let mut bits = Vec::new();
        let mut passed_on = Vec::new();
        for (signal, factor) in std::mem::take(&mut self.terms[column]) {
            let above = self.terms.get(column + 1).and_then(|next| {
                let place = next.binary_search_by_key(&signal, |term| term.0).ok()?;
                Some(next[place].1)
            });
            let digit = [0, 1, 0, -1][(factor + 2 * above.unwrap_or(0)).rem_euclid(4) as usize];
            if digit != 0 {
                // -x is !x - 1.
                bits.push(signal.invert_if(digit < 0));
                self.constants[column] -= i64::from(digit < 0);
            }
            passed_on.extend((factor != digit).then_some((signal, (factor - digit) / 2)));
        }
        for (signal, factor) in passed_on {
            self.add(signal, column + 1, factor);
        }
        bits
    }
}

fn merge(terms: &mut Vec<(Signal, i32)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.1 += if same { next.1 } else { 0 };
        same
    });
}
