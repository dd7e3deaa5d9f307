//! The inputs and the ancillas, with a record of what was done to them, which can be run backwards.

use rustc_hash::FxHashMap;

use crate::coordinates::{Coordinates, Rules};
use crate::gate::Gate;

/// Each AND gets an ancilla with a new number. They are folded onto fewer qubits later.
pub(crate) struct Tape {
    pub(crate) values: Coordinates,
    /// All gates so far.
    pub(crate) gates: Vec<Gate>,
    /// Those that are yet to be undone.
    record: Vec<Gate>,
    next_ancilla: u32,
    held: usize,
    /// The most ancillas that were held at once.
    pub(crate) peak: usize,
}

impl Tape {
    pub(crate) fn new(values: Coordinates, first_ancilla: usize) -> Self {
        Self {
            values,
            gates: Vec::new(),
            record: Vec::new(),
            next_ancilla: first_ancilla as u32,
            held: 0,
            peak: 0,
        }
    }

    pub(crate) fn position(&self) -> usize {
        self.record.len()
    }

    fn note(&mut self, gate: Gate) {
        self.held += usize::from(matches!(gate, Gate::And(..)));
        self.held -= usize::from(matches!(gate, Gate::Unand(..)));
        self.peak = self.peak.max(self.held);
        self.gates.push(gate);
        self.record.push(gate);
    }

    pub(crate) fn apply(&mut self, gate: Gate) {
        self.values.apply(gate);
        self.note(gate);
    }

    pub(crate) fn new_ancilla(&mut self) -> u32 {
        self.next_ancilla += 1;
        self.next_ancilla - 1
    }

    /// Makes an AND whose `ancilla` the rows have already. If some qubit in use can take it, the
    /// ancilla is never touched, and this is true.
    pub(crate) fn make_in_place(&mut self, [a, b, ancilla]: [u32; 3]) -> bool {
        let qubits = self.values.stand_ins(ancilla, [a, b]);
        let Some((&target, others)) = qubits.split_first() else {
            self.apply(Gate::And(a, b, ancilla));
            return false;
        };
        (others.iter()).for_each(|&other| self.apply(Gate::Cnot(target, other)));
        // Now the same rows have the target and the ancilla, so they need only the sum of the two.
        self.values.apply(Gate::Cnot(ancilla, target));
        self.note(Gate::Toffoli(a, b, target));
        true
    }

    /// Shortens `row` for as long as each CNOT gains `least_gain`.
    pub(crate) fn shorten(&mut self, row: usize, rules: Rules, least_gain: i64) {
        while let Some((source, target)) = self.values.shorten(row, rules, least_gain) {
            self.note(Gate::Cnot(source, target));
        }
    }

    /// Undoes the record from `position` on. An ancilla that a row needs is not uncomputed, but
    /// takes that row's value and keeps it. The record then holds both the way there and back.
    pub(crate) fn rewind(&mut self, position: usize) {
        let (mut revived, mut keeps_any) = (FxHashMap::default(), false);
        for index in (position..self.record.len()).rev() {
            if let Gate::Unand(.., ancilla) = self.record[index] {
                revived.insert(ancilla, self.new_ancilla());
            }
            match self.record[index].mapped(|it| *revived.get(&it).unwrap_or(&it)) {
                Gate::Unand(a, b, ancilla) => self.note(Gate::And(a, b, ancilla)),
                Gate::And(a, b, ancilla) => match self.shortest_row_with(ancilla) {
                    None => self.note(Gate::Unand(a, b, ancilla)),
                    Some(qubits) => {
                        keeps_any = true;
                        let others = qubits.into_iter().filter(|&qubit| qubit != ancilla);
                        others.for_each(|qubit| self.apply(Gate::Cnot(qubit, ancilla)));
                    }
                },
                gate => self.apply(gate),
            }
        }
        if !keeps_any {
            self.record.truncate(position);
        }
    }

    fn shortest_row_with(&self, qubit: u32) -> Option<Vec<u32>> {
        let rows = self.values.rows_with(qubit).map(|row| &row.qubits);
        rows.min_by_key(|qubits| qubits.len()).cloned()
    }
}
