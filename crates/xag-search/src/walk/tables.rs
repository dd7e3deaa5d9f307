//! The values of a circuit's terms on some rows, and linear systems over them.

use xag_core::internal::{Bits, Work};

use crate::patterns::Patterns;
use crate::products::{Product, Products};

/// The rows that a folded system has beyond one for each divisor.
const SPARE_ROWS: usize = 20;

/// A table that is to be matched on some rows, by a sum of `divisors`.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a, const W: usize> {
    pub(super) divisors: &'a [usize],
    pub(super) target: Bits<W>,
    pub(super) care: Bits<W>,
}

/// Each term on `64 * W` rows: all that matter if they fit, and else a sample.
pub(super) struct Tables<const W: usize> {
    values: Vec<Bits<W>>,
    factors: Vec<[Bits<W>; 2]>,
    changes: Vec<Bits<W>>,
    /// The bits that stand for a row.
    pub(super) rows: Bits<W>,
    /// The words that hold those bits, as a power of two.
    words: usize,
    /// Where the next counterexample goes.
    next_row: usize,
    columns: Vec<u64>,
    /// The column and the row of each pivot.
    pivots: Vec<(usize, usize)>,
    solution: Vec<usize>,
    pub(super) work: Work,
}

impl<const W: usize> Tables<W> {
    /// Takes the first rows of `patterns`. The gates are not yet simulated.
    pub(super) fn new(patterns: &Patterns, terms: usize) -> Self {
        let mut values = Vec::with_capacity(terms);
        values.push(Bits::ONES);
        values.extend(patterns.block::<W>(0));
        values.resize(terms, Bits::ZERO);
        Self {
            values,
            factors: vec![[Bits::ZERO; 2]; terms],
            changes: vec![Bits::ZERO; terms],
            rows: Bits::below(patterns.rows()),
            words: patterns.rows().div_ceil(64).next_power_of_two().min(W),
            next_row: 0,
            columns: vec![0; terms],
            pivots: Vec::with_capacity(terms),
            solution: Vec::with_capacity(terms),
            work: Work::ZERO,
        }
    }

    /// Puts row `row` of `patterns` in the place of the oldest row. The gates are then out of date.
    pub(super) fn learn(&mut self, patterns: &Patterns, row: usize) {
        let place = Bits::unit(self.next_row);
        for (value, bit) in self.values[1..].iter_mut().zip(patterns.row(row)) {
            *value = (*value & !place) | place.only_if(bit);
        }
        self.next_row = (self.next_row + 1) % Bits::<W>::CAPACITY;
    }

    #[inline]
    pub(super) fn sum<const M: usize>(&self, sum: Bits<M>) -> Bits<W> {
        sum.sum_of(&self.values)
    }

    /// Computes these gates anew, in this order.
    #[inline]
    pub(super) fn simulate<'a, const M: usize>(
        &mut self,
        gates: impl IntoIterator<Item = &'a Product<M>>,
    ) {
        for gate in gates {
            let [a, b] = gate.factors.map(|sum| self.sum(sum));
            (self.factors[gate.term()], self.values[gate.term()]) = ([a, b], a & b);
            self.work += Work((16 + M * (W + 2)) as u64);
        }
    }

    /// The rows on which an output changes with the gate at `position`, whose fan-out cone is `cone`.
    pub(super) fn care<const M: usize>(
        &mut self,
        circuit: &Products<M>,
        position: usize,
        cone: Bits<M>,
    ) -> Bits<W> {
        let term = circuit.gates[position].term();
        let shows_alone = |&sum: &Bits<M>| sum & cone == Bits::unit(term);
        if circuit.outputs.iter().any(shows_alone) {
            return self.rows;
        }
        self.changes[term] = Bits::ONES;
        for gate in &circuit.gates[position + 1..] {
            if cone.get(gate.term()) {
                let [a, b] = gate.factors.map(|sum| (sum & cone).sum_of(&self.changes));
                let [old_a, old_b] = self.factors[gate.term()];
                self.changes[gate.term()] = ((a ^ old_a) & (b ^ old_b)) ^ (old_a & old_b);
                self.work += Work((12 + M * (W + 2)) as u64);
            }
        }
        let changes = circuit.outputs.iter();
        let changes = changes.map(|&sum| (sum & cone).sum_of(&self.changes));
        changes.fold(Bits::ZERO, |care, change| care | change) & self.rows
    }

    /// A sum that meets the goal, from as early divisors as can be.
    ///
    /// The system is first solved on the sum of the tables' words. That is a random projection, since
    /// the rows are shuffled: it is much narrower, and loses no solution.
    #[inline]
    pub(super) fn solve<const M: usize>(&mut self, goal: Goal<W>) -> Option<Bits<M>> {
        let words = (goal.divisors.len() + SPARE_ROWS).div_ceil(64);
        let mut words = words.min(self.words);
        loop {
            if !self.eliminate(goal, words) {
                return None;
            }
            let terms = self.solution.iter();
            let sum = terms.fold(Bits::ZERO, |sum, &term| sum | Bits::unit(term));
            if words >= W || !(self.sum(sum) ^ goal.target).meets(goal.care) {
                return Some(sum);
            }
            words = W;
        }
    }

    #[inline]
    fn eliminate(&mut self, goal: Goal<W>, words: usize) -> bool {
        match words {
            1 => self.eliminate_folded::<1>(goal),
            2 if W > 2 => self.eliminate_folded::<2>(goal),
            ..=4 if W > 4 => self.eliminate_folded::<4>(goal),
            ..=8 if W > 8 => self.eliminate_folded::<8>(goal),
            _ => self.eliminate_folded::<W>(goal),
        }
    }

    /// Gaussian elimination on the tables folded to `P` words. Says whether it found a `solution`.
    ///
    /// It does not use `Basis`: working on all later columns at once vectorises, and a pivot's bit
    /// that is left standing records the steps for free, as in an LU decomposition.
    #[inline(never)]
    fn eliminate_folded<const P: usize>(&mut self, goal: Goal<W>) -> bool {
        let fold = |table: Bits<W>| {
            let mut folded = [0; P];
            for (index, word) in (table & goal.care).0.into_iter().enumerate() {
                folded[index % P] ^= word;
            }
            folded
        };
        let (count, mut target) = (goal.divisors.len(), Bits(fold(goal.target)));
        if self.columns.len() < count * P {
            self.columns.resize(count * P, 0);
        }
        let columns = &mut self.columns.as_chunks_mut::<P>().0[..count];
        for (column, &term) in columns.iter_mut().zip(goal.divisors) {
            *column = fold(self.values[term]);
        }
        let (mut open, mut updates) = (Bits::<P>::ONES, 0);
        self.pivots.clear();
        for index in 0..count {
            if !target.meets(open) {
                break;
            }
            let Some(row) = (Bits(columns[index]) & open).lowest() else {
                continue;
            };
            open ^= Bits::unit(row);
            self.pivots.push((index, row));
            let rest = Bits(columns[index]) & open;
            for column in &mut columns[index + 1..] {
                *column =
                    (Bits(*column) ^ rest.only_if(column[row / 64 % P] >> (row % 64) & 1 == 1)).0;
            }
            target ^= rest.only_if(target.get(row));
            updates += 16 + count - index;
        }
        self.work += Work((20 + count * (W + 2) / 6 + updates * (P + 1) / 6) as u64);
        if target.meets(open) {
            return false;
        }
        self.solution.resize(self.pivots.len(), 0);
        let mut used = 0;
        for &(index, row) in self.pivots.iter().rev() {
            let is_used = target.get(row);
            self.solution[used] = goal.divisors[index];
            used += usize::from(is_used);
            target ^= Bits(columns[index]).only_if(is_used);
        }
        self.solution.truncate(used);
        true
    }
}
