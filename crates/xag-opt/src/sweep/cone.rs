//! The clauses of the gates nearest to some nodes. What lies below them is left free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::{NodeSum, Work};
use xag_core::{Signal, Stop, Xag};
use xag_encode::Lit;
use xag_solvers::{Answer, Backend, Limits};

use super::cells::Cell;
use super::refutation::{FIRST_OWN_GATE, RefutedSum};
use super::refuter::{Allowance, Literal, Outcome, Refuter, Source, variable};
use crate::Error;
use crate::simulate::{Block, random_inputs};

/// Looking below a shared node counts as this many gates of distance.
const SHARED_DISTANCE: usize = 24;

/// Whether a gate is an AND, and the literals of its output and its fan-ins.
type Encoded = (bool, [Literal; 3]);

#[derive(Default)]
pub(super) struct Cone<'a> {
    literals: FxHashMap<usize, Literal>,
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
    /// It gets the gates only when it is asked, as simulation settles many questions.
    gates_in_refuter: usize,
    /// The cone's own gates that no refutation has held yet.
    untold: Vec<[Signal; 2]>,
}

/// The literal of a sum of nodes, and the cone's own gates that add it up.
#[derive(Clone)]
pub(super) struct Total(Literal, Range<usize>);

fn clauses((is_and, [out, a, b]): Encoded, mut add: impl FnMut(&[Literal])) {
    let [not_out, not_a, not_b] = [out ^ 1, a ^ 1, b ^ 1];
    let clauses: &[&[Literal]] = match is_and {
        true => &[&[not_out, a], &[not_out, b], &[out, not_a, not_b]],
        false => &[
            &[not_out, a, b],
            &[not_out, not_a, not_b],
            &[out, not_a, b],
            &[out, a, not_b],
        ],
    };
    clauses.iter().for_each(|clause| add(clause));
}

fn signal(nodes: &[usize], literal: Literal) -> Signal {
    Signal::new(nodes[variable(literal)], literal & 1 == 1)
}

impl<'a> Cone<'a> {
    pub(super) fn new(is_shared: &'a [bool]) -> Self {
        let mut cone = Self {
            is_shared,
            ..Self::default()
        };
        let zero = cone.set_free(0);
        cone.refuter.make_room(1);
        cone.refuter.add(&[zero ^ 1], Source::CONSTANT);
        cone
    }

    /// The work of its refuter since the last call.
    pub(super) fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.refuter.work)
    }

    fn literal(&mut self, signal: Signal) -> Literal {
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
        literal | Literal::from(signal.is_inverted())
    }

    /// Keeps the gate of a node out of the cone, unless it is waiting already.
    pub(super) fn set_free(&mut self, node: usize) -> Literal {
        *self.literals.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            2 * (self.nodes.len() as Literal - 1)
        })
    }

    /// `sum` has a node.
    pub(super) fn total(&mut self, sum: &NodeSum) -> Total {
        let (mut so_far, first) = (self.literal(Signal::new(0, sum.has_one)), self.own_gates);
        for node in sum.nodes() {
            let next = self.set_free(FIRST_OWN_GATE + self.own_gates);
            let term = self.literal(Signal::new(node, false));
            self.encoded.push((false, [next, so_far, term]));
            self.untold
                .push([so_far, term].map(|it| signal(&self.nodes, it)));
            (so_far, self.own_gates) = (next, self.own_gates + 1);
        }
        Total(so_far, first..self.own_gates)
    }

    /// Whether only inputs are left to take in.
    pub(super) fn is_whole(&self, xag: &Xag) -> bool {
        (self.frontier.iter()).all(|&Reverse((_, _, node))| node <= xag.inputs())
    }

    /// The index and the value of each input in the cone.
    pub(super) fn inputs_in(&self, model: &[bool], xag: &Xag) -> Vec<(usize, bool)> {
        let inputs =
            (self.nodes.iter().zip(model)).filter(|(node, _)| (1..=xag.inputs()).contains(node));
        Vec::from_iter(inputs.map(|(node, &value)| (node - 1, value)))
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

    /// Takes in all that is left, by cells where there are any. From then on only [`Self::solve`] knows all gates.
    pub(super) fn grow_by_cells(&mut self, xag: &Xag) {
        while let Some(&Reverse((_, _, node))) = self.frontier.peek() {
            let Some(cell) = Cell::of(xag, node) else {
                self.grow(xag);
                continue;
            };
            self.frontier.pop();
            let leaves = Vec::from_iter(
                cell.leaves
                    .iter()
                    .map(|&it| self.literal(Signal::new(it, false))),
            );
            self.refuter.make_room(self.nodes.len());
            for (clause, source) in
                cell.clauses(xag, self.literals[&node], &leaves, &mut self.refuter.log)
            {
                self.refuter.add(&clause, source);
            }
            self.refuter.work += Work(4000);
        }
    }

    /// Values with which `total` is 1, if some random ones for the free nodes give that.
    pub(super) fn guess(&self, total: &Total) -> Option<Vec<bool>> {
        let mut gates = self.encoded.clone();
        gates.sort_unstable_by_key(|&(_, [out, ..])| self.nodes[variable(out)]);
        let mut values = vec![None; self.nodes.len()];
        values[0] = Some(Block::ZERO);
        let free = values.len() - gates.len();
        let mut patterns = random_inputs(free, &mut Rng::with_seed(free as u64));
        for (is_and, [out, a, b]) in gates {
            let [a, b] = [a, b].map(|fanin| {
                let free = || patterns.pop().unwrap_or(Block::ZERO);
                *values[variable(fanin)].get_or_insert_with(free)
                    ^ Block::ONES.only_if(fanin & 1 == 1)
            });
            values[variable(out)] = Some(if is_and { a & b } else { a ^ b });
        }
        let row = values[variable(total.0)]?.lowest()?;
        Some(Vec::from_iter(
            values
                .iter()
                .map(|value| value.is_some_and(|it| it.get(row))),
        ))
    }

    /// What a solver of `backend` says to whether `total` can be 1.
    pub(super) fn ask(
        &self,
        backend: &dyn Backend,
        total: &Total,
        limits: &Limits,
    ) -> Result<Outcome, Error> {
        let mut solver = backend.solver();
        let variables = Vec::from_iter(self.nodes.iter().map(|_| solver.new_variable()));
        let lit = |it: &Literal| -> Lit { variables[variable(*it)].equals(it & 1 == 0) };
        solver.add_clause(&[!variables[0]]);
        for &gate in &self.encoded {
            clauses(gate, |clause| {
                solver.add_clause(&Vec::from_iter(clause.iter().map(lit)))
            });
        }
        Ok(match solver.solve(&[lit(&total.0)], limits)? {
            Answer::Satisfiable(model) => {
                Outcome::Model(variables.iter().map(|&it| model.value(it)).collect())
            }
            Answer::Unsatisfiable => Outcome::Refuted,
            Answer::Unknown => Outcome::Unknown,
        })
    }

    /// Whether `total` can be 1. What is learnt is kept.
    pub(super) fn solve(&mut self, total: &Total, allowance: Allowance, stop: &Stop) -> Outcome {
        self.refuter.make_room(self.nodes.len());
        for &gate @ (_, [out, ..]) in &self.encoded[self.gates_in_refuter..] {
            let source = Source::gate(self.nodes[variable(out)]);
            clauses(gate, |clause| self.refuter.add(clause, source));
        }
        self.gates_in_refuter = self.encoded.len();
        self.refuter.solve(total.0, allowance, stop)
    }

    /// Why `total` is 0, after [`Self::solve`] has found so.
    pub(super) fn refuted(&mut self, Total(total, chain): Total) -> RefutedSum {
        RefutedSum {
            clauses: self.refuter.refutation(total, |it| signal(&self.nodes, it)),
            gates: std::mem::take(&mut self.untold),
            chain,
        }
    }
}
