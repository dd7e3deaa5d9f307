//! Shows that some signals are never all 1, by a search with clause learning on the gates themselves.
//!
//! Most such questions are settled within a few dozen gates, and a general solver spends far longer on
//! setting each of them up. This one opens a gate only when it gets a value, decides only what justifies
//! a value that is there, and learns each clause together with the hints that the rules need.

use std::cmp::Reverse;
use std::ops::Range;

use xag_check::internal::{Clause, Hint};
use xag_core::internal::Work;
use xag_core::{Gate, Signal, Xag};

/// The work of a look at a gate or a clause.
const STEP: Work = Work(16);
const END: u32 = u32::MAX;

/// Which gate is justified first.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// The last in the circuit, which takes a chain of ORs term by term.
    Latest,
    /// One that was in the last conflict, or else the nearest. That suits tangled logic.
    Nearest,
}

pub(super) enum Answer {
    /// The last clause says so. Hints number the clauses from 0.
    Never(Vec<Clause>),
    Sometimes,
    Unknown,
}

/// Why a node has its value. For a gate, `nodes` are those whose values it rests on, or the constant.
#[derive(Clone, Copy)]
struct Cause {
    hint: Hint,
    nodes: [u32; 2],
}

/// A node that `Cause` would give the value that it has not.
type Conflict = (usize, Cause);

#[derive(Clone, Copy)]
struct Variable {
    value: Option<bool>,
    /// Whether its gate watches it and its fan-ins.
    is_open: bool,
    is_marked: bool,
    decisions: u32,
    first_watch: u32,
    /// The gates on the way from the two signals, and the last conflict that it took part in.
    distance: u32,
    conflict: u32,
    cause: Option<Cause>,
}

const UNTOUCHED: Variable = Variable {
    value: None,
    is_open: false,
    is_marked: false,
    decisions: 0,
    first_watch: END,
    distance: 0,
    conflict: 0,
    cause: None,
};

pub(super) struct Justifier<'a> {
    xag: &'a Xag,
    variables: Vec<Variable>,
    touched: Vec<usize>,
    /// Linked lists of what is to be looked at when a node gets a value.
    watches: Vec<(Hint, u32)>,
    /// The signals that are 1, how many of them are propagated, and where each decision stands.
    trail: Vec<Signal>,
    head: usize,
    decisions: Vec<usize>,
    /// The literals and the hints of each learnt clause.
    learnt: Vec<[Range<usize>; 2]>,
    literals: Vec<Signal>,
    hints: Vec<Hint>,
    pub(super) work: Work,
}

impl<'a> Justifier<'a> {
    pub(super) fn new(xag: &'a Xag) -> Self {
        Self {
            xag,
            variables: vec![UNTOUCHED; xag.nodes()],
            touched: Vec::new(),
            watches: Vec::new(),
            trail: Vec::new(),
            head: 0,
            decisions: Vec::new(),
            learnt: Vec::new(),
            literals: Vec::new(),
            hints: Vec::new(),
            work: Work::ZERO,
        }
    }

    /// Whether `signals`, which are of two different gates or inputs, can both be 1.
    pub(super) fn both(&mut self, signals: [Signal; 2], order: Order, limit: Work) -> Answer {
        self.clear();
        signals.into_iter().for_each(|it| self.assign(it, None));
        let end = self.work + limit;
        let mut outcome = self.propagate();
        while self.work < end {
            outcome = match outcome {
                Ok(()) => {
                    let Some(decision) = self.justification(order) else {
                        return Answer::Sometimes;
                    };
                    self.decisions.push(self.trail.len());
                    self.assign(decision, None);
                    self.propagate()
                }
                Err(conflict) if self.decisions.is_empty() => {
                    self.learn(conflict);
                    return Answer::Never(self.needed_clauses());
                }
                Err(conflict) => {
                    let kept = self.learn(conflict);
                    self.go_back(kept);
                    let clause = Hint::Clause(self.learnt.len() - 1);
                    self.look_at(clause).and_then(|()| self.propagate())
                }
            };
        }
        Answer::Unknown
    }

    fn clear(&mut self) {
        for node in self.touched.drain(..) {
            self.variables[node] = UNTOUCHED;
        }
        self.variables[0].value = Some(false);
        self.watches.clear();
        self.trail.clear();
        self.head = 0;
        self.decisions.clear();
        self.learnt.clear();
        self.literals.clear();
        self.hints.clear();
    }

    #[inline]
    fn value(&self, signal: Signal) -> Option<bool> {
        let value = self.variables[signal.node()].value;
        value.map(|value| value != signal.is_inverted())
    }

    #[inline]
    fn assign(&mut self, signal: Signal, cause: Option<Cause>) {
        let variable = &mut self.variables[signal.node()];
        if variable.first_watch == END {
            self.touched.push(signal.node());
        }
        variable.value = Some(!signal.is_inverted());
        (variable.decisions, variable.cause) = (self.decisions.len() as u32, cause);
        self.trail.push(signal);
    }

    #[inline]
    fn imply(&mut self, signal: Signal, hint: Hint, by: [Signal; 2]) -> Result<(), Conflict> {
        let nodes = by.map(|it| it.node() as u32);
        match self.value(signal) {
            None => self.assign(signal, Some(Cause { hint, nodes })),
            Some(false) => return Err((signal.node(), Cause { hint, nodes })),
            Some(true) => {}
        }
        Ok(())
    }

    fn watch(&mut self, node: usize, hint: Hint) {
        let first = &mut self.variables[node].first_watch;
        if *first == END {
            self.touched.push(node);
        }
        self.watches.push((hint, *first));
        *first = self.watches.len() as u32 - 1;
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        while let Some(node) = self.trail.get(self.head).map(|it| it.node()) {
            self.head += 1;
            if !std::mem::replace(&mut self.variables[node].is_open, true)
                && let Some([a, b]) = self.xag.gate(node).map(Gate::fanins)
            {
                let distance = self.variables[node].distance + 1;
                for watched in [node, a.node(), b.node()] {
                    let variable = &mut self.variables[watched];
                    if variable.first_watch == END && variable.value.is_none() {
                        variable.distance = distance;
                    }
                    self.watch(watched, Hint::Gate(node));
                }
            }
            let mut next = self.variables[node].first_watch;
            while let Some(&(hint, later)) = self.watches.get(next as usize) {
                self.look_at(hint)?;
                next = later;
            }
        }
        Ok(())
    }

    /// Draws what follows from one gate or clause.
    #[inline]
    fn look_at(&mut self, hint: Hint) -> Result<(), Conflict> {
        self.work += STEP;
        let none = Signal::FALSE;
        let node = match hint {
            Hint::Gate(node) => node,
            Hint::Clause(number) => {
                let literals = &self.literals[self.learnt[number][0].clone()];
                let mut open = literals.iter().filter(|&&it| self.value(it) != Some(false));
                return match (open.next(), open.next()) {
                    (only, None) => self.imply(*only.unwrap_or(&literals[0]), hint, [none; 2]),
                    _ => Ok(()),
                };
            }
        };
        let Some(gate) = self.xag.gate(node) else {
            return Ok(());
        };
        let (out, [a, b]) = (Signal::new(node, false), gate.fanins());
        let is = |signal: Signal, value: bool| signal.invert_if(!value);
        match (gate.is_and(), self.value(out), self.value(a), self.value(b)) {
            (true, _, Some(false), _) => self.imply(!out, hint, [a, none]),
            (true, _, _, Some(false)) => self.imply(!out, hint, [b, none]),
            (true, _, Some(true), Some(true)) => self.imply(out, hint, [a, b]),
            (true, Some(true), ..) => {
                self.imply(a, hint, [out, none])?;
                self.imply(b, hint, [out, none])
            }
            (true, Some(false), Some(true), _) => self.imply(!b, hint, [out, a]),
            (true, Some(false), _, Some(true)) => self.imply(!a, hint, [out, b]),
            (false, _, Some(x), Some(y)) => self.imply(is(out, x != y), hint, [a, b]),
            (false, Some(sum), Some(x), _) => self.imply(is(b, sum != x), hint, [out, a]),
            (false, Some(sum), _, Some(y)) => self.imply(is(a, sum != y), hint, [out, b]),
            _ => Ok(()),
        }
    }

    /// A value for a fan-in of a gate whose own value is not yet explained.
    fn justification(&mut self, order: Order) -> Option<Signal> {
        self.work += Work(3 * self.trail.len() as u64);
        let unexplained = self.trail.iter().filter_map(|signal| {
            let fanins = self.xag.gate(signal.node())?.fanins();
            let is_open = fanins.iter().all(|&it| self.value(it).is_none());
            is_open.then_some((signal.node(), fanins))
        });
        let conflict = |signal: Signal| self.variables[signal.node()].conflict;
        let fanin = match order {
            Order::Latest => {
                let (_, [a, b]) = unexplained.max_by_key(|it| it.0)?;
                a.min(b)
            }
            Order::Nearest => {
                let (_, [a, b]) = unexplained.max_by_key(|&(node, [a, b])| {
                    let distance = self.variables[node].distance;
                    (conflict(a).max(conflict(b)), Reverse(distance))
                })?;
                std::cmp::min_by_key(a, b, |&it| (Reverse(conflict(it)), it))
            }
        };
        Some(!fanin)
    }

    /// Learns the clause of the first unique implication point, or without a decision that of the two
    /// signals. Returns how many decisions it leaves in place.
    fn learn(&mut self, (node, cause): Conflict) -> usize {
        let (first_literal, first_hint) = (self.literals.len(), self.hints.len());
        let mut pending = self.mark(node) + self.mark_cause(node, cause);
        let mut place = self.trail.len();
        while pending > 0 {
            place -= 1;
            let signal = self.trail[place];
            let Variable {
                is_marked, cause, ..
            } = self.variables[signal.node()];
            if is_marked {
                pending -= 1;
                match cause.filter(|_| pending > 0 || self.decisions.is_empty()) {
                    Some(cause) => pending += self.mark_cause(signal.node(), cause),
                    None => self.literals.push(!signal),
                }
                self.variables[signal.node()].is_marked = false;
            }
        }
        self.hints[first_hint..].reverse();
        let (clause, mut kept) = (Hint::Clause(self.learnt.len()), 0);
        let literals = first_literal..self.literals.len();
        for index in literals.clone() {
            let node = self.literals[index].node();
            if std::mem::take(&mut self.variables[node].is_marked) {
                kept = kept.max(self.variables[node].decisions);
            }
            self.watch(node, clause);
        }
        self.work += STEP * (8 + literals.len() + 3 * (self.hints.len() - first_hint)) as u64;
        self.learnt.push([literals, first_hint..self.hints.len()]);
        kept as usize
    }

    /// Returns how many nodes of the last decision it marked.
    fn mark_cause(&mut self, implied: usize, cause: Cause) -> usize {
        self.hints.push(cause.hint);
        let mut marked = 0;
        for node in cause.nodes {
            marked += self.mark(node as usize);
        }
        if let Hint::Clause(number) = cause.hint {
            for index in self.learnt[number][0].clone() {
                let node = self.literals[index].node();
                marked += if node == implied { 0 } else { self.mark(node) };
            }
        }
        marked
    }

    /// A node from before the last decision goes into the clause. Returns 1 for a later one that is new.
    fn mark(&mut self, node: usize) -> usize {
        let variable = &mut self.variables[node];
        if node == 0 || std::mem::replace(&mut variable.is_marked, true) {
            return 0;
        }
        variable.conflict = self.learnt.len() as u32 + 1;
        let is_earlier = (variable.decisions as usize) < self.decisions.len();
        let literal = Signal::new(node, variable.value == Some(true));
        self.literals.extend(is_earlier.then_some(literal));
        usize::from(!is_earlier)
    }

    fn go_back(&mut self, kept: usize) {
        self.head = self.decisions[kept];
        self.decisions.truncate(kept);
        for signal in self.trail.drain(self.head..) {
            self.variables[signal.node()].value = None;
        }
    }

    /// The last clause and those that it rests on, numbered anew.
    fn needed_clauses(&self) -> Vec<Clause> {
        let mut numbers = vec![None; self.learnt.len()];
        numbers[self.learnt.len() - 1] = Some(0);
        for (number, [_, hints]) in self.learnt.iter().enumerate().rev() {
            for hint in &self.hints[hints.clone()] {
                if let (Hint::Clause(earlier), Some(_)) = (*hint, numbers[number]) {
                    numbers[earlier] = Some(0);
                }
            }
        }
        let mut clauses = Vec::new();
        for (number, [literals, hints]) in self.learnt.iter().enumerate() {
            if numbers[number].is_some() {
                numbers[number] = Some(clauses.len());
                let renumbered = |&hint: &Hint| match hint {
                    Hint::Clause(earlier) => numbers[earlier].map(Hint::Clause),
                    gate => Some(gate),
                };
                let hints = self.hints[hints.clone()].iter().filter_map(renumbered);
                clauses.push(Clause {
                    literals: self.literals[literals.clone()].to_vec(),
                    hints: hints.collect(),
                });
            }
        }
        clauses
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use xag_check::internal::{Editor, Proved, Reason};
    use xag_search::Draw;
    use xag_search::samples::random_circuit;

    use super::*;

    #[test]
    fn every_answer_agrees_with_the_tables_and_the_rules_accept_the_clauses() {
        let (mut rng, mut never, mut searched) = (Rng::with_seed(0), 0, 0);
        for _ in 0..200 {
            let xag = random_circuit(1 + rng.below(7), 80, 30, &mut rng);
            let (tables, outputs) = (xag.truth_tables().unwrap(), xag.outputs());
            let mut justifier = Justifier::new(&xag);
            for _ in 0..60 {
                let [a, b] = [(); 2].map(|()| rng.below(outputs.len()));
                let signals = [outputs[a], outputs[b]];
                if signals[0].node() == signals[1].node() || signals.iter().any(|it| it.node() == 0)
                {
                    continue;
                }
                let is_never = (&tables[a] & &tables[b]).is_zero();
                match justifier.both(
                    signals,
                    rng.pick(&[Order::Latest, Order::Nearest]),
                    Work::MAX,
                ) {
                    Answer::Never(clauses) => {
                        assert!(is_never);
                        let last = &clauses[clauses.len() - 1].literals;
                        assert!(last.iter().all(|&it| signals.contains(&!it)));
                        (never, searched) = (never + 1, searched + usize::from(clauses.len() > 3));
                        let mut editor = Editor::new(&Proved::new(xag.clone(), None));
                        assert_eq!(editor.replace(&[], &Reason::Clauses(clauses)), Ok(()));
                    }
                    Answer::Sometimes => assert!(!is_never),
                    Answer::Unknown => panic!("no limit was set"),
                }
            }
        }
        assert!(never > 500 && searched > 20, "{never} {searched}");
    }
}
