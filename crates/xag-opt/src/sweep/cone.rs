//! The clauses of the gates nearest to some nodes. What lies below them is left free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::{Bits, NodeSum};
use xag_core::{Signal, Stop, Xag};
use xag_encode::{Lit, Model};
use xag_solvers::{Answer, Backend, Limits, Solver};

use super::refutation::{FIRST_OWN_GATE, RefutedSum};
use super::refuter::{Refuter, Source};
use crate::Error;
use crate::simulate::{Block, random_inputs};

/// Looking below a shared node counts as this many gates of distance.
const SHARED_DISTANCE: usize = 24;

/// Whether a gate is an AND, and the literals of its output and its fan-ins.
type Encoded = (bool, [Lit; 3]);

pub(super) struct Cone<'a> {
    backend: &'a dyn Backend,
    /// There is none until it is needed, as simulation settles many questions.
    solver: Option<Box<dyn Solver>>,
    /// How many variables and gates the solver has, and how many gates the refuter.
    variables_in_solver: usize,
    gates_in_solver: usize,
    gates_in_refuter: usize,
    /// Whether the solver tells what it learns.
    pub(super) has_log: bool,
    literals: FxHashMap<usize, Lit>,
    /// The node of each variable.
    nodes: Vec<usize>,
    /// The distance of each node, when it came, and its number.
    frontier: BinaryHeap<Reverse<(usize, usize, usize)>>,
    /// Of the last node that was taken in.
    distance: usize,
    is_shared: &'a [bool],
    own_gates: usize,
    encoded: Vec<Encoded>,
    refuter: Refuter,
    /// The cone's own gates that no refutation has held yet.
    untold: Vec<[Signal; 2]>,
}

/// The literal of a sum of nodes, and the cone's own gates that add it up.
pub(super) struct Total(Lit, Range<usize>);

fn clauses((is_and, [out, a, b]): Encoded, mut add: impl FnMut(&[Lit])) {
    let clauses: &[&[Lit]] = match is_and {
        true => &[&[!out, a], &[!out, b], &[out, !a, !b]],
        false => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
    };
    clauses.iter().for_each(|clause| add(clause));
}

impl<'a> Cone<'a> {
    pub(super) fn new(backend: &'a dyn Backend, is_shared: &'a [bool]) -> Self {
        let mut cone = Self {
            backend,
            solver: None,
            variables_in_solver: 0,
            gates_in_solver: 0,
            gates_in_refuter: 0,
            has_log: false,
            literals: FxHashMap::default(),
            nodes: Vec::new(),
            frontier: BinaryHeap::new(),
            distance: 0,
            is_shared,
            own_gates: 0,
            encoded: Vec::new(),
            refuter: Refuter::default(),
            untold: Vec::new(),
        };
        cone.set_free(0);
        cone
    }

    fn literal(&mut self, signal: Signal) -> Lit {
        let node = signal.node();
        let literal = self.literals.get(&node).copied().unwrap_or_else(|| {
            let step = match self.is_shared.get(node) {
                Some(true) => SHARED_DISTANCE,
                _ => 1,
            };
            let entry = (self.distance + step, self.literals.len(), node);
            self.frontier.push(Reverse(entry));
            self.set_free(node)
        });
        literal.equals(!signal.is_inverted())
    }

    /// Keeps the gate of a node out of the cone, unless it is waiting already.
    pub(super) fn set_free(&mut self, node: usize) -> Lit {
        *self.literals.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Lit::positive(self.nodes.len() - 1)
        })
    }

    /// The gates that the solver has yet to hear of.
    pub(super) fn new_gates(&self) -> usize {
        self.encoded.len() - self.gates_in_solver
    }

    /// Whether `total` can be 1. If not, the solver keeps that.
    pub(super) fn solve(&mut self, total: &Total, limits: &Limits) -> Result<Answer, Error> {
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver = self.backend.solver();
            self.has_log = solver.take_log().is_some();
            let zero = solver.new_variable();
            solver.add_clause(&[!zero]);
            self.variables_in_solver = 1;
            solver
        });
        (self.variables_in_solver..self.nodes.len()).for_each(|_| _ = solver.new_variable());
        for &gate in &self.encoded[self.gates_in_solver..] {
            clauses(gate, |clause| solver.add_clause(clause));
        }
        (self.variables_in_solver, self.gates_in_solver) = (self.nodes.len(), self.encoded.len());
        let answer = solver.solve(&[total.0], limits)?;
        if answer == Answer::Unsatisfiable {
            solver.add_clause(&[!total.0]);
        }
        Ok(answer)
    }

    /// The same answer, if some random values of the free nodes make `total` 1.
    pub(super) fn guess(&self, total: &Total) -> Option<Answer> {
        let mut gates = self.encoded.clone();
        gates.sort_unstable_by_key(|(_, [out, ..])| self.nodes[out.variable()]);
        let mut values = vec![None; self.nodes.len()];
        values[0] = Some(Block::ZERO);
        let free = values.len() - gates.len();
        let mut patterns = random_inputs(free, &mut Rng::with_seed(free as u64));
        for (is_and, [out, a, b]) in gates {
            let [a, b] = [a, b].map(|fanin| {
                let free = || patterns.pop().unwrap_or(Block::ZERO);
                *values[fanin.variable()].get_or_insert_with(free)
                    ^ Bits::ONES.only_if(fanin.is_negative())
            });
            values[out.variable()] = Some(if is_and { a & b } else { a ^ b });
        }
        let row = values[total.0.variable()]?.lowest()?;
        let model = values
            .iter()
            .map(|value| value.is_some_and(|it| it.get(row)));
        Some(Answer::Satisfiable(model.collect()))
    }

    /// `sum` has a node.
    pub(super) fn total(&mut self, sum: &NodeSum) -> Total {
        let (mut so_far, first) = (self.literal(Signal::new(0, sum.has_one)), self.own_gates);
        for node in sum.nodes() {
            let next = self.set_free(FIRST_OWN_GATE + self.own_gates);
            let term = self.literal(Signal::new(node, false));
            self.encoded.push((false, [next, so_far, term]));
            (so_far, self.own_gates) = (next, self.own_gates + 1);
        }
        Total(so_far, first..self.own_gates)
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
        if let Some(gate) = xag.gate(node) {
            let [a, b] = gate.fanins().map(|fanin| self.literal(fanin));
            self.encoded
                .push((gate.is_and(), [self.literals[&node], a, b]));
        }
        true
    }

    /// Why `total` is 0, after the solver has found so. `None` if its log does not show it, or once
    /// `stop` is due.
    pub(super) fn refuted(
        &mut self,
        Total(total, chain): Total,
        stop: &Stop,
    ) -> Option<RefutedSum> {
        let (refuter, nodes) = (&mut self.refuter, &self.nodes);
        let signal = |it: Lit| Signal::new(nodes[it.variable()], it.is_negative());
        refuter.make_room(nodes.len());
        refuter.add(vec![!self.literals[&0]], Source::Constant);
        let first_new = std::mem::replace(&mut self.gates_in_refuter, self.encoded.len());
        for &gate @ (_, [out, a, b]) in &self.encoded[first_new..] {
            let node = signal(out).node();
            clauses(gate, |it| _ = refuter.add(it.to_vec(), Source::Gate(node)));
            (self.untold).extend((node >= FIRST_OWN_GATE).then(|| [a, b].map(signal)));
        }
        for (count, (is_learnt, clause)) in (1..).zip(self.solver.as_mut()?.take_log()?) {
            match is_learnt {
                _ if count % 256 == 0 && stop.is_due() => return None,
                true => refuter.learn(clause),
                false => refuter.forget(clause),
            }
        }
        Some(RefutedSum {
            clauses: refuter.derivation(!total, signal)?,
            gates: std::mem::take(&mut self.untold),
            chain,
        })
    }
}
