//! Values that are wanted later, each as a sum of what the qubits hold now.
//!
//! A CNOT changes the basis, and so changes every row that has its target. Gathering a row of k
//! qubits onto one takes k − 1 CNOTs, which are chosen to leave the other rows short.

use std::collections::VecDeque;

use fastrand::Rng;

use crate::gate::Gate;

/// The worth of one qubit less in a row that is wanted now.
pub(crate) const UNIT: i64 = 64;
/// The least gain that every CNOT reaches.
pub(crate) const FORCED: i64 = i64::MIN;
/// A CNOT is chosen among so many qubits of a row, by so many rows of each.
const MAX_CANDIDATES: usize = 16;
const MAX_ROWS_SEEN: usize = 96;
/// In a long row the choice matters less, and is made far more often.
const LONG_ROW: usize = 48;
const CANDIDATES_OF_LONG_ROW: usize = 6;
/// Stand-ins are sought among about so many qubits.
const MAX_NEAR: usize = 24;

#[derive(Clone, Default)]
pub(crate) struct Row {
    /// Rising.
    pub(crate) qubits: Vec<u32>,
    pub(crate) is_inverted: bool,
    /// When it is wanted next.
    pub(crate) due: usize,
}

impl Row {
    pub(crate) fn new(qubits: Vec<u32>, due: usize) -> Self {
        Self {
            qubits,
            is_inverted: false,
            due,
        }
    }
}

/// How to weigh the rows against each other.
#[derive(Clone, Copy)]
pub(crate) struct Outlook {
    /// The worth of a row that is due in the far future, up to `UNIT`.
    pub(crate) floor: i64,
    /// The time within which the worth falls halfway to that.
    pub(crate) patience: i64,
    /// Up to so much is added to each gain at random.
    pub(crate) noise: i64,
    pub(crate) seed: u64,
}

/// Which qubits a gathering must leave as they are, and where it must end.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(crate) is_fixed: &'a dyn Fn(u32) -> bool,
    pub(crate) goal: Option<u32>,
}

impl Rules<'_> {
    pub(crate) const NONE: Rules<'static> = Rules {
        is_fixed: &|_| false,
        goal: None,
    };
}

pub(crate) struct Coordinates {
    rows: Vec<Row>,
    /// For each qubit, the rows that have it, rising. They tend to leave at the front.
    columns: Vec<VecDeque<u32>>,
    outlook: Outlook,
    rng: Rng,
    pub(crate) now: usize,
    /// The entries that were touched so far.
    pub(crate) work: usize,
    /// For each row, the candidates that it has. All are 0 between choices.
    masks: Vec<u16>,
}

impl Coordinates {
    pub(crate) fn new(rows: usize, outlook: Outlook) -> Self {
        Self {
            rows: vec![Row::default(); rows],
            columns: Vec::new(),
            outlook,
            rng: Rng::with_seed(outlook.seed),
            now: 0,
            work: rows,
            masks: vec![0; rows],
        }
    }

    pub(crate) fn row(&self, row: usize) -> &Row {
        &self.rows[row]
    }

    pub(crate) fn rows_with(&self, qubit: u32) -> impl Iterator<Item = &Row> {
        let numbers = self.columns.get(qubit as usize).into_iter().flatten();
        numbers.map(|&number| &self.rows[number as usize])
    }

    pub(crate) fn set(&mut self, number: usize, row: Row) {
        self.work += self.rows[number].qubits.len() + row.qubits.len();
        for qubit in sum(&self.rows[number].qubits, &row.qubits) {
            let column = self.column(qubit);
            match column.binary_search(&(number as u32)) {
                Ok(place) => _ = column.remove(place),
                Err(place) => column.insert(place, number as u32),
            }
        }
        self.rows[number] = row;
    }

    pub(crate) fn set_due(&mut self, row: usize, due: usize) {
        self.rows[row].due = due;
    }

    fn column(&mut self, qubit: u32) -> &mut VecDeque<u32> {
        if self.columns.len() <= qubit as usize {
            self.columns.resize(qubit as usize + 1, VecDeque::new());
        }
        &mut self.columns[qubit as usize]
    }

    /// Follows a NOT or a CNOT.
    pub(crate) fn apply(&mut self, gate: Gate) {
        let (source, target) = match gate {
            Gate::Cnot(source, target) => (Some(source), target),
            Gate::X(target) => (None, target),
            _ => return,
        };
        let mut rows = std::mem::take(self.column(target));
        self.work += 1 + rows.len();
        for &row in &rows {
            let row = &mut self.rows[row as usize];
            match source {
                Some(source) => toggle(&mut row.qubits, source),
                None => row.is_inverted ^= true,
            }
        }
        if let Some(source) = source.filter(|_| !rows.is_empty()) {
            let column = self.column(source);
            *column = sum(column.make_contiguous(), rows.make_contiguous()).into();
            self.work += self.column(source).len() / 4;
        }
        *self.column(target) = rows;
    }

    /// Applies the best CNOT that shortens `row`, if it gains the rows at least `least_gain`, and
    /// returns its source and target.
    pub(crate) fn shorten(
        &mut self,
        row: usize,
        rules: Rules,
        least_gain: i64,
    ) -> Option<(u32, u32)> {
        let candidates = self.candidates(row, rules);
        if candidates.len() < 2 {
            return None;
        }
        let shared = self.shared_worth(&candidates);
        let mut best = None;
        for (t, &target) in candidates.iter().enumerate() {
            for (s, &source) in candidates.iter().enumerate() {
                if s != t && !(rules.is_fixed)(target) && rules.goal != Some(source) {
                    // Rows with both qubits lose the source, and the target's other rows gain it.
                    let gain = 2 * shared[s.max(t)][s.min(t)] - shared[t][t];
                    let gain = gain + self.rng.i64(0..=self.outlook.noise);
                    best = best.max(Some((gain, target, source)));
                }
            }
        }
        let (_, target, source) = best.filter(|best| best.0 >= least_gain)?;
        self.apply(Gate::Cnot(source, target));
        Some((source, target))
    }

    /// Other qubits, none of them `fixed`, of which just the rows with `qubit` have an odd number.
    /// It is empty if there are none near it.
    pub(crate) fn stand_ins(&mut self, qubit: u32, fixed: [u32; 2]) -> Vec<u32> {
        // Each member is a sum of columns, and the qubits of those. It lacks the first rows of the
        // members before it.
        let mut basis: Vec<[Vec<u32>; 2]> = Vec::new();
        for next in self.near(qubit, fixed).into_iter().chain([qubit]) {
            let mut rows = Vec::from(self.column(next).clone());
            let mut qubits = Vec::from_iter((next != qubit).then_some(next));
            for member in &basis {
                self.work += 1;
                if rows.binary_search(&member[0][0]).is_ok() {
                    self.work += rows.len() + member[0].len();
                    (rows, qubits) = (sum(&rows, &member[0]), sum(&qubits, &member[1]));
                }
            }
            match rows.is_empty() {
                true if next == qubit => return qubits,
                true => {}
                false => basis.push([rows, qubits]),
            }
        }
        Vec::new()
    }

    /// The qubits that share rows with `qubit` or with one another, the nearest first.
    fn near(&mut self, qubit: u32, fixed: [u32; 2]) -> Vec<u32> {
        let (mut near, mut place) = (vec![qubit], 0);
        while place < near.len() && near.len() <= MAX_NEAR {
            let others = self.rows_with(near[place]).flat_map(|row| &row.qubits);
            for &other in others.take(MAX_NEAR.pow(2)) {
                if near.len() <= MAX_NEAR && !near.contains(&other) && !fixed.contains(&other) {
                    near.push(other);
                }
            }
            place += 1;
        }
        self.work += place * MAX_NEAR;
        near.split_off(1)
    }

    /// The newest qubits of a row, with one among them that may be a target.
    fn candidates(&self, row: usize, rules: Rules) -> Vec<u32> {
        let newest = self.rows[row].qubits.iter().rev().copied();
        let target = newest.clone().find(|&qubit| !(rules.is_fixed)(qubit));
        let others = newest.filter(|&qubit| Some(qubit) != target);
        let count = match self.rows[row].qubits.len() {
            LONG_ROW.. => CANDIDATES_OF_LONG_ROW,
            _ => MAX_CANDIDATES,
        };
        target.into_iter().chain(others).take(count).collect()
    }

    /// For candidates i ≥ j, the worth of the rows that have both.
    fn shared_worth(&mut self, candidates: &[u32]) -> Vec<[i64; MAX_CANDIDATES]> {
        let columns = || candidates.iter().map(|&it| &self.columns[it as usize]);
        let unseen = columns().filter_map(|rows| rows.get(MAX_ROWS_SEEN)).min();
        let mut seen = Vec::new();
        for (place, rows) in columns().enumerate() {
            for &row in (rows.iter()).take_while(|&row| unseen.is_none_or(|end| row < end)) {
                seen.extend((self.masks[row as usize] == 0).then_some(row as usize));
                self.masks[row as usize] |= 1 << place;
            }
        }
        let Outlook {
            floor, patience, ..
        } = self.outlook;
        let mut shared = vec![[0; MAX_CANDIDATES]; candidates.len()];
        self.work += candidates.len().pow(2);
        for row in seen {
            let wait = self.rows[row].due.saturating_sub(self.now) as i64;
            let worth = floor + (UNIT - floor) * patience / (patience + wait);
            let mut mask = std::mem::take(&mut self.masks[row]);
            self.work += mask.count_ones().pow(2).div_ceil(2) as usize;
            while mask != 0 {
                let (highest, mut others) = (mask.ilog2(), mask);
                while others != 0 {
                    shared[highest as usize][others.trailing_zeros() as usize] += worth;
                    others &= others - 1;
                }
                mask ^= 1 << highest;
            }
        }
        shared
    }
}

fn toggle(set: &mut Vec<u32>, member: u32) {
    match set.binary_search(&member) {
        Ok(place) => _ = set.remove(place),
        Err(place) => set.insert(place, member),
    }
}

/// The members of just one of two rising lists.
pub(crate) fn sum(a: &[u32], b: &[u32]) -> Vec<u32> {
    let (mut sum, mut i, mut j) = (Vec::with_capacity(a.len() + b.len()), 0, 0);
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        if x != y {
            sum.push(x.min(y));
        }
        i += usize::from(x <= y);
        j += usize::from(x >= y);
    }
    sum.extend_from_slice(&a[i..]);
    sum.extend_from_slice(&b[j..]);
    sum
}
