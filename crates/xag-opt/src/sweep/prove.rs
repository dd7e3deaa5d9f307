//! Proves that two signals of a circuit are equal, looking at as little of it as will do.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Stop, Xag};
use xag_encode::{ClauseSink, Lit};
use xag_solvers::{Answer, Backend, Limits};

use crate::Error;
use crate::simulate::gate_of;

/// The gates of the first cone that is tried. Each further one has four times as many.
const FIRST_CONE: usize = 48;
/// The XORs that are multiplied out in search of terms that cancel.
const EXPANSION_LIMIT: usize = 2000;
/// Looking below a shared node counts as this many gates of distance.
const SHARED_DISTANCE: usize = 24;
/// The gates that are encoded between two looks at the clock.
const GATES_PER_CHECK: usize = 1 << 14;

pub(crate) enum Proof {
    Equal,
    /// The signals differ when these inputs, given by their indices, have these values.
    Differ(Vec<(usize, bool)>),
    Unknown,
}

/// How hard one proof tries.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) conflicts: u64,
    /// The gates of the largest cone.
    pub(crate) gates: usize,
}

/// Where a proof need not look, or not soon.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    /// These nodes are taken for free, so no counterexample is found.
    pub(crate) leaves: &'a [usize],
    /// For each node, or for none: whether both signals are likely to rest on it.
    pub(crate) is_shared: &'a [bool],
}

pub(crate) struct Prover<'a> {
    pub(crate) backend: &'a dyn Backend,
    pub(crate) stop: &'a Stop,
    /// Roughly the nanoseconds spent.
    pub(crate) work: u64,
}

impl Prover<'_> {
    pub(crate) fn prove(
        &mut self,
        xag: &Xag,
        a: Signal,
        b: Signal,
        reach: Reach,
    ) -> Result<Proof, Error> {
        self.prove_within(xag, a, b, reach, Scope::default())
    }

    pub(crate) fn prove_within(
        &mut self,
        xag: &Xag,
        a: Signal,
        b: Signal,
        reach: Reach,
        Scope { leaves, is_shared }: Scope,
    ) -> Result<Proof, Error> {
        let mut difference = Sum::default();
        [a, b].into_iter().for_each(|signal| difference.add(signal));
        if leaves.is_empty() {
            difference = difference.shortest(xag);
        }
        if difference.nodes.is_empty() && !difference.constant {
            return Ok(Proof::Equal);
        }
        let mut size = FIRST_CONE;
        while size <= reach.gates {
            let mut solver = self.backend.solver();
            let mut cone = Cone::new(&mut solver, is_shared);
            leaves.iter().for_each(|&leaf| cone.set_free(leaf));
            cone.require_one(&difference);
            let mut gates = 0;
            while gates < size && cone.grow(xag) {
                gates += 1;
                if gates % GATES_PER_CHECK == 0 && self.stop.is_due() {
                    return Ok(Proof::Unknown);
                }
            }
            let is_whole = cone
                .frontier
                .iter()
                .all(|&Reverse((_, _, node))| node <= xag.inputs());
            let literals = cone.literals;
            self.work += 20_000 + (500 + gates.min(4000) as u64 / 4) * gates as u64;
            match solver.solve(&[], &Limits::new(self.stop).with_conflicts(reach.conflicts))? {
                Answer::Unsatisfiable => return Ok(Proof::Equal),
                Answer::Satisfiable(_) if is_whole && !leaves.is_empty() => break,
                Answer::Satisfiable(model) if is_whole => {
                    let is_input = |(node, _): &(usize, Lit)| (1..=xag.inputs()).contains(node);
                    let inputs = literals.into_iter().filter(is_input);
                    let values = inputs.map(|(node, literal)| (node - 1, model.value(literal)));
                    return Ok(Proof::Differ(values.collect()));
                }
                Answer::Satisfiable(_) => size *= 4,
                Answer::Unknown => {
                    self.work += reach.conflicts * (5_000 + 5 * gates as u64);
                    break;
                }
            }
        }
        Ok(Proof::Unknown)
    }
}

/// Whether the XOR of `signals` is 0 once their XORs are multiplied out.
pub(super) fn cancels(xag: &Xag, signals: [Signal; 3]) -> bool {
    let mut sum = Sum::default();
    signals.into_iter().for_each(|signal| sum.add(signal));
    let sum = sum.shortest(xag);
    sum.nodes.is_empty() && !sum.constant
}

#[derive(Clone, Default)]
struct Sum {
    nodes: BTreeSet<usize>,
    constant: bool,
}

impl Sum {
    fn add(&mut self, signal: Signal) {
        self.constant ^= signal.is_inverted();
        if signal.node() != 0 && !self.nodes.remove(&signal.node()) {
            self.nodes.insert(signal.node());
        }
    }

    /// The shortest form that the sum takes as its XORs are multiplied out, latest first. SAT is
    /// slow to see that long sums in different orders cancel.
    fn shortest(mut self, xag: &Xag) -> Self {
        let mut best = self.clone();
        let mut next = usize::MAX;
        for _ in 0..EXPANSION_LIMIT {
            let Some(&node) = self.nodes.range(..next).next_back() else {
                break;
            };
            next = node;
            if let Some(Gate::Xor(a, b)) = gate_of(xag, node) {
                self.nodes.remove(&node);
                [a, b].into_iter().for_each(|fanin| self.add(fanin));
                if self.nodes.len() <= best.nodes.len().max(4) {
                    best = self.clone();
                }
            }
            // What is left above `next` are ANDs, which can no longer cancel.
            if self.nodes.range(next..).nth(4).is_some() {
                break;
            }
        }
        best
    }
}

/// The clauses of the gates nearest to some nodes. What lies below them is left free.
struct Cone<'a, S> {
    sink: &'a mut S,
    literals: FxHashMap<usize, Lit>,
    /// The distance of each node, when it came, and its number.
    frontier: BinaryHeap<Reverse<(usize, usize, usize)>>,
    /// Of the last node that was taken in.
    distance: usize,
    is_shared: &'a [bool],
}

impl<'a, S: ClauseSink> Cone<'a, S> {
    fn new(sink: &'a mut S, is_shared: &'a [bool]) -> Self {
        let zero = sink.new_variable();
        sink.add_clause(&[!zero]);
        Self {
            sink,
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
            self.sink.new_variable()
        });
        literal.equals(!signal.is_inverted())
    }

    fn set_free(&mut self, node: usize) {
        self.literals
            .entry(node)
            .or_insert_with(|| self.sink.new_variable());
    }

    fn xor(&mut self, sum: Lit, a: Lit, b: Lit) {
        for clause in [[!sum, a, b], [!sum, !a, !b], [sum, !a, b], [sum, a, !b]] {
            self.sink.add_clause(&clause);
        }
    }

    fn require_one(&mut self, sum: &Sum) {
        let mut so_far = self.literal(Signal::new(0, sum.constant));
        for &node in &sum.nodes {
            let (next, term) = (
                self.sink.new_variable(),
                self.literal(Signal::new(node, false)),
            );
            self.xor(next, so_far, term);
            so_far = next;
        }
        self.sink.add_clause(&[so_far]);
    }

    /// Takes in the nearest node, if one is left.
    fn grow(&mut self, xag: &Xag) -> bool {
        let Some(Reverse((distance, _, node))) = self.frontier.pop() else {
            return false;
        };
        self.distance = distance;
        if let Some(gate) = gate_of(xag, node) {
            let output = self.literals[&node];
            let [a, b] = gate.fanins().map(|fanin| self.literal(fanin));
            if gate.is_and() {
                self.sink.add_clause(&[!output, a]);
                self.sink.add_clause(&[!output, b]);
                self.sink.add_clause(&[output, !a, !b]);
            } else {
                self.xor(output, a, b);
            }
        }
        true
    }
}
