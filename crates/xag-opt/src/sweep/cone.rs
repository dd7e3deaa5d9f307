//! The clauses of the gates nearest to some nodes. What lies below them is left free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use xag_core::{Signal, Xag};
use xag_encode::{ClauseSink, Lit, Model};
use xag_solvers::Solver;

use crate::simulate::gate_of;

/// Looking below a shared node counts as this many gates of distance.
const SHARED_DISTANCE: usize = 24;

pub(super) struct Cone<'a> {
    pub(super) solver: Box<dyn Solver>,
    literals: FxHashMap<usize, Lit>,
    /// The distance of each node, when it came, and its number.
    frontier: BinaryHeap<Reverse<(usize, usize, usize)>>,
    /// Of the last node that was taken in.
    distance: usize,
    is_shared: &'a [bool],
}

impl<'a> Cone<'a> {
    pub(super) fn new(mut solver: Box<dyn Solver>, is_shared: &'a [bool]) -> Self {
        let zero = solver.new_variable();
        solver.add_clause(&[!zero]);
        Self {
            solver,
            literals: [(0, zero)].into_iter().collect(),
            frontier: BinaryHeap::new(),
            distance: 0,
            is_shared,
        }
    }

    fn literal(&mut self, signal: Signal) -> Lit {
        let (node, turn) = (signal.node(), self.literals.len());
        let literal = self.literals.entry(node).or_insert_with(|| {
            let step = if self.is_shared.get(node) == Some(&true) {
                SHARED_DISTANCE
            } else {
                1
            };
            self.frontier
                .push(Reverse((self.distance + step, turn, node)));
            self.solver.new_variable()
        });
        literal.equals(!signal.is_inverted())
    }

    pub(super) fn set_free(&mut self, node: usize) {
        self.literals
            .entry(node)
            .or_insert_with(|| self.solver.new_variable());
    }

    fn xor(&mut self, sum: Lit, a: Lit, b: Lit) {
        for clause in [[!sum, a, b], [!sum, !a, !b], [sum, !a, b], [sum, a, !b]] {
            self.solver.add_clause(&clause);
        }
    }

    /// A literal for the XOR of `nodes` and `constant`.
    pub(super) fn sum(&mut self, nodes: impl Iterator<Item = usize>, constant: bool) -> Lit {
        let mut so_far = self.literal(Signal::new(0, constant));
        for node in nodes {
            let (next, term) = (
                self.solver.new_variable(),
                self.literal(Signal::new(node, false)),
            );
            self.xor(next, so_far, term);
            so_far = next;
        }
        so_far
    }

    /// Whether only inputs are left to take in.
    pub(super) fn is_whole(&self, xag: &Xag) -> bool {
        (self.frontier.iter()).all(|&Reverse((_, _, node))| node <= xag.inputs())
    }

    /// The index and the value of each input in the cone.
    pub(super) fn inputs_in(&self, model: &Model, xag: &Xag) -> Vec<(usize, bool)> {
        let inputs = (self.literals.iter()).filter(|(node, _)| (1..=xag.inputs()).contains(node));
        Vec::from_iter(inputs.map(|(node, &literal)| (node - 1, model.value(literal))))
    }

    /// Takes in the nearest node, if one is left.
    pub(super) fn grow(&mut self, xag: &Xag) -> bool {
        let Some(Reverse((distance, _, node))) = self.frontier.pop() else {
            return false;
        };
        self.distance = distance;
        if let Some(gate) = gate_of(xag, node) {
            let output = self.literals[&node];
            let [a, b] = gate.fanins().map(|fanin| self.literal(fanin));
            if gate.is_and() {
                self.solver.add_clause(&[!output, a]);
                self.solver.add_clause(&[!output, b]);
                self.solver.add_clause(&[output, !a, !b]);
            } else {
                self.xor(output, a, b);
            }
        }
        true
    }
}
