//! SAT sweeping: merges the nodes that simulation cannot tell apart and SAT proves equal.

mod cells;
mod classes;
mod cone;
mod learner;
mod prove;
mod refutation;
mod refuter;
mod swept;
mod transcript;

use std::collections::VecDeque;

use fastrand::Rng;
use rayon::prelude::*;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{Signal, Stop, Xag};
use xag_solvers::Backend;

use crate::Error;
use classes::Classes;
pub(crate) use learner::Learner;
pub(crate) use prove::{Proof, Prover, Reach, Scope};
pub(crate) use refutation::{Ledger, Refutation};
use swept::{Copied, Swept};
pub(crate) use transcript::Transcript;

/// For nodes that are merged if it is cheap.
const SHORT_REACH: Reach = Reach {
    conflicts: 200,
    gates: 200,
};
/// A proof with more conflicts goes to the learner, if there is one.
const CONFLICTS_ALONE: u64 = 1000;
/// The members of a class that are tried as a node's equal.
const ATTEMPTS: usize = 8;
/// With several threads: the proofs that are gathered for each, and the gates that may be put off
/// because they wait for one.
const PROOFS_PER_THREAD: usize = 8;
const MAX_WAITING: usize = 2048;

pub(crate) struct Sweeper<'a> {
    prover: Prover<'a>,
    random: Rng,
    budget: Work,
    threads: usize,
    keep_depth: bool,
    reach: Reach,
    /// If not empty, only a node outside this set gets the full reach, against one inside.
    first_half: Vec<bool>,
    /// The one solver that takes the hard proofs, and its conflicts for each.
    learner: Option<(Learner, u64)>,
}

impl<'a> Sweeper<'a> {
    /// It proves nothing more after `budget` work.
    pub(crate) fn new(stop: &'a Stop, seed: u64, budget: Work) -> Self {
        Self {
            prover: Prover::new(stop),
            random: Rng::with_seed(seed),
            budget,
            threads: 1,
            keep_depth: false,
            reach: Reach {
                conflicts: 300,
                gates: 1 << 14,
            },
            first_half: Vec::new(),
            learner: None,
        }
    }

    /// With a `backend`, its solvers are asked first.
    pub(crate) fn asking(mut self, backend: Option<&'a dyn Backend>) -> Self {
        self.prover.backend = backend;
        self
    }

    /// With `keep`, no node gets deeper.
    pub(crate) fn keep_depth(mut self, keep: bool) -> Self {
        self.keep_depth = keep;
        self
    }

    /// Runs proofs that do not build on each other side by side, in rayon's current pool.
    pub(crate) fn on_threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    pub(crate) fn with_reach(mut self, reach: Reach) -> Self {
        self.reach = reach;
        self
    }

    /// Leaves the proofs that are hard to one solver, in one run. What it learns from the first bit of a
    /// word makes the others easy.
    pub(crate) fn learning(mut self) -> Self {
        let conflicts = std::mem::replace(&mut self.reach.conflicts, CONFLICTS_ALONE);
        self.learner = Some((Learner::new(), conflicts));
        self
    }

    /// Spends its effort on merging the rest of `xag` into the cones of its first `outputs`.
    pub(crate) fn across(mut self, xag: &Xag, outputs: usize) -> Self {
        let inside = &mut self.first_half;
        inside.resize(xag.nodes(), false);
        xag.outputs()[..outputs]
            .iter()
            .for_each(|output| inside[output.node()] = true);
        for (index, gate) in xag.gates().iter().enumerate().rev() {
            for fanin in gate.fanins() {
                inside[fanin.node()] |= inside[1 + xag.inputs() + index];
            }
        }
        // Many gates are nearly constant, and that is costly to refute.
        inside[0] = false;
        self
    }

    /// The same function with equal nodes merged, or a plain copy if the stop comes first.
    pub(crate) fn run(&mut self, xag: &Proved) -> Result<Proved, Error> {
        let stop = self.prover.stop;
        let mut classes = Classes::new(xag, self.random.fork(), stop);
        let mut swept = Swept::new(xag, !self.first_half.is_empty());
        (0..=xag.inputs()).for_each(|node| classes.enter(node));
        let batch = if self.threads > 1 {
            self.threads * PROOFS_PER_THREAD
        } else {
            1
        };
        let mut nodes: VecDeque<usize> = (1 + xag.inputs()..xag.nodes()).collect();
        let (mut questions, mut waiting) = (Vec::new(), Vec::new());
        while !nodes.is_empty() || !questions.is_empty() {
            if stop.is_due() {
                return Ok(xag.clone());
            }
            for _ in 0..MAX_WAITING {
                let Some(node) = nodes.pop_front_if(|_| questions.len() < batch) else {
                    break;
                };
                match swept.copy(node, self.first_half.get(node) == Some(&false)) {
                    Copied::Waits => waiting.push(node),
                    Copied::Known => {}
                    Copied::New(signal) => {
                        questions.extend(self.ask(node, signal, 0, &mut classes, &mut swept))
                    }
                }
            }
            waiting
                .drain(..)
                .rev()
                .for_each(|node| nodes.push_front(node));
            questions = self.answer(&questions, &mut classes, &mut swept)?;
        }
        let outputs = xag
            .outputs()
            .iter()
            .filter_map(|&output| swept.image(output));
        let outputs: Vec<Signal> = outputs.collect();
        let conclude =
            || (swept.transcript).conclude("sweeping", xag, &swept.builder.xag, &outputs);
        let result = swept.has_merged.then(conclude).flatten();
        Ok(result.unwrap_or_else(|| xag.simplified()))
    }

    /// What to prove about `node`, which was copied to `signal`. If nothing, it stays as it is.
    fn ask(
        &self,
        node: usize,
        signal: Signal,
        attempt: usize,
        classes: &mut Classes,
        swept: &mut Swept,
    ) -> Option<Question> {
        let may_ask = attempt < ATTEMPTS && self.prover.work <= self.budget;
        let question = classes
            .candidate(node)
            .filter(|_| may_ask)
            .and_then(|member| {
                let half = &self.first_half;
                let matters = half.is_empty() || half[member.node()] && !half[node];
                let reach = if matters { self.reach } else { SHORT_REACH };
                let other = swept.image(member)?;
                let is_allowed =
                    !self.keep_depth || swept.depths[other.node()] <= swept.depths[signal.node()];
                is_allowed.then_some(Question {
                    node,
                    signal,
                    other,
                    reach,
                    attempt,
                })
            });
        if question.is_none() {
            classes.enter(node);
            swept.settle(signal, signal);
        }
        question
    }

    /// Merges what is proved, and returns the questions that counterexamples lead to.
    fn answer(
        &mut self,
        questions: &[Question],
        classes: &mut Classes,
        swept: &mut Swept,
    ) -> Result<Vec<Question>, Error> {
        let scope = Scope {
            is_shared: &swept.is_shared,
            ..Scope::default()
        };
        let prove = |question: &Question| {
            let mut prover = Prover {
                work: Work::ZERO,
                ..self.prover
            };
            let proof = prover.prove_within(
                &swept.builder.xag,
                question.signal,
                question.other,
                question.reach,
                scope,
            )?;
            Ok((proof, prover.work))
        };
        let proofs: Result<Vec<(Proof, Work)>, Error> = match questions.len() {
            0 | 1 => questions.iter().map(prove).collect(),
            _ => questions.par_iter().map(prove).collect(),
        };
        let mut again = Vec::new();
        for (question, (proof, work)) in questions.iter().zip(proofs?) {
            self.prover.work += work;
            let Question {
                node,
                signal,
                other,
                attempt,
                reach,
            } = *question;
            let is_wanted = reach.gates > SHORT_REACH.gates && self.prover.work <= self.budget;
            let is_learnt = matches!(proof, Proof::Unknown);
            let is_wanted = is_wanted && signal.node() != other.node();
            let proof = match (proof, &mut self.learner) {
                (Proof::Unknown, Some((learner, conflicts))) if is_wanted => learner.prove(
                    &mut self.prover,
                    &swept.builder.xag,
                    [signal, other],
                    *conflicts,
                    Work::MAX,
                ),
                (proof, _) => proof,
            };
            let next_attempt = match proof {
                Proof::Equal(refutation) => {
                    swept.transcript.merged(refutation, is_learnt);
                    swept.has_merged = true;
                    swept.settle(signal, other);
                    continue;
                }
                Proof::Unknown => ATTEMPTS,
                Proof::Differ(values) => {
                    classes.split(&values);
                    self.prover.work += Work(5 * swept.xag.nodes() as u64);
                    attempt + 1
                }
            };
            again.extend(self.ask(node, signal, next_attempt, classes, swept));
        }
        Ok(again)
    }
}

/// Whether `signal`, the copy of `node`, equals `other`.
#[derive(Clone, Copy)]
struct Question {
    node: usize,
    signal: Signal,
    other: Signal,
    reach: Reach,
    attempt: usize,
}
