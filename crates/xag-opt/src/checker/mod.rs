//! Decides whether two circuits compute the same function.

mod by_parts;
mod forms;
mod patterns;
#[cfg(test)]
mod tests;
mod verdict;

use std::fmt;

use fastrand::Rng;
use xag_core::{Signal, Stop, Xag};
use xag_solvers::{Backend, Batsat};

use crate::Error;
use crate::simulate::Pair;
use crate::sweep::{Proof, Prover, Reach, Sweeper};
pub use verdict::Verdict;
use xag_search::{Passes, Plan};

/// What the first round may spend. Each further round has four times as much.
const NODE_SIMULATIONS: u64 = 1 << 30;
const WORK: u64 = 300_000_000;
const WORK_PER_NODE: u64 = 30_000;
const CONFLICTS: u64 = 10_000;
const CONE_GATES: u64 = 1 << 12;
/// One solver for all hard proofs holds both circuits whole, which is too slow for more nodes.
const MAX_NODES_TO_LEARN: usize = 20_000;

/// Compares circuits, matching their ports by position. By default it runs until it knows. It uses
/// the threads of rayon's current pool.
#[derive(Clone)]
pub struct Checker<'a> {
    stop: Stop,
    seed: u64,
    backend: &'a dyn Backend,
}

impl Default for Checker<'_> {
    fn default() -> Self {
        Self {
            stop: Stop::never(),
            seed: 0,
            backend: &Batsat::new,
        }
    }
}

impl fmt::Debug for Checker<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Checker")
            .field("stop", &self.stop)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl<'a> Checker<'a> {
    /// No time limit, seed 0, and batsat as the solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Answers [`Verdict::Undecided`] once `stop` is due.
    #[must_use]
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.stop = stop;
        self
    }

    /// Sets the seed of all random choices.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets the SAT solver. It gets very many small questions.
    #[must_use]
    pub fn with_backend(mut self, backend: &'a dyn Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Compares `first` with `second`.
    pub fn check(&self, first: &Xag, second: &Xag) -> Result<Verdict, Error> {
        if first.inputs() != second.inputs() {
            return Err(Error::InputMismatch(first.inputs(), second.inputs()));
        }
        if first.outputs().len() != second.outputs().len() {
            return Err(Error::OutputMismatch(
                first.outputs().len(),
                second.outputs().len(),
            ));
        }
        if self.stop.is_due() {
            return Ok(Verdict::Undecided);
        }
        let (circuits, mut pair) = ([first, second], Pair::new(first, second));
        let mut random = Rng::with_seed(self.seed);
        let mut passes = Passes::new(self.seed, None, xag_synth::table::lookup);
        let mut attempts = vec![Attempt::new(first, second)];
        let mut effort = 1u64;
        while !attempts.iter().any(Attempt::is_proved) && !self.stop.is_due() {
            let blocks = effort.saturating_mul(NODE_SIMULATIONS) / pair.size();
            let random_blocks = (blocks / 128).clamp(1, effort.saturating_mul(256));
            if let Some(found) =
                patterns::at_random(circuits, random_blocks, random.u64(..), &self.stop)
            {
                return Ok(Verdict::of(Some(found)));
            }
            if let Some(verdict) = patterns::exhaustively(circuits, blocks, &self.stop) {
                return Ok(verdict);
            }
            if effort == 1 {
                let pairs = forms::pairs(circuits, &self.stop)?;
                attempts = pairs.iter().map(|[a, b]| Attempt::new(a, b)).collect();
            }
            // Each pair of forms is a round behind the one before it.
            let efforts = std::iter::successors(Some(effort), |&e| (e > 1).then_some(e / 4));
            for (attempt, effort) in attempts.iter_mut().zip(efforts) {
                if let Some(pattern) = self.round(attempt, effort, &mut passes, &mut random)? {
                    let found = pair.compare_on(&pattern);
                    let found = found.ok_or(Error::Internal("a counterexample does not hold"))?;
                    return Ok(Verdict::of(Some(found)));
                }
                if attempt.is_proved() {
                    break;
                }
            }
            effort = effort.saturating_mul(4);
        }
        Ok(match attempts.iter().any(Attempt::is_proved) {
            true => Verdict::Equivalent,
            false => Verdict::Undecided,
        })
    }

    /// Sweeps and shrinks, and returns an input on which the circuits differ if it finds one.
    fn round(
        &self,
        Attempt { joint, miter }: &mut Attempt,
        effort: u64,
        passes: &mut Passes,
        random: &mut Rng,
    ) -> Result<Option<Vec<bool>>, Error> {
        if is_zero(miter) || self.stop.is_due() {
            return Ok(None);
        }
        let budget = effort.saturating_mul(WORK + WORK_PER_NODE * joint.nodes() as u64);
        let reach = Reach {
            conflicts: effort.saturating_mul(CONFLICTS),
            gates: effort
                .saturating_mul(CONE_GATES)
                .try_into()
                .unwrap_or(usize::MAX),
        };
        let seed = random.u64(..);
        let mut sweeper = |budget| {
            let sweeper = Sweeper::new(self.backend, &self.stop, random.u64(..), budget);
            sweeper
                .with_reach(reach)
                .on_threads(rayon::current_num_threads())
        };

        // Shrinking destroys equal nodes, so `joint` is only ever swept.
        let before = joint.ands();
        *joint = by_parts::merged(std::mem::take(joint), seed, &self.stop);
        let mut across = sweeper(budget).across(joint, miter.outputs().len());
        if effort > 1 && joint.nodes() <= MAX_NODES_TO_LEARN {
            across = across.learning();
        }
        *joint = across.run(joint)?;
        tracing::debug!(effort, before, ands = joint.ands(), "swept both circuits");
        if self.stop.is_due() {
            return Ok(None);
        }
        let fresh = miter_of(joint);
        if fresh.ands() <= miter.ands() || joint.ands() < before - before / 10 {
            *miter = fresh;
        }
        *miter = self.shrink(std::mem::take(miter), passes, budget / 3);
        *miter = sweeper(budget / 3).run(miter)?;
        tracing::debug!(effort, ands = miter.ands(), "swept the miter");
        self.counterexample(miter, reach)
    }

    /// Where the two halves of a miter differ only in structure, one is redundant, and windows see
    /// that through sums that SAT cannot.
    fn shrink(&self, mut miter: Xag, passes: &mut Passes, budget: u64) -> Xag {
        let start = passes.work();
        while passes.work() - start < budget && miter.ands() > 0 && !self.stop.is_due() {
            let before = miter.ands();
            miter = passes.run(&miter, Plan::Adaptive, &self.stop, &|_| ());
            tracing::debug!(ands = miter.ands(), xors = miter.xors(), "shrank the miter");
            if miter.ands() == before {
                break;
            }
        }
        miter
    }

    /// An input that makes an output of `miter` 1, if SAT finds one before it first gives up.
    fn counterexample(&self, miter: &Xag, reach: Reach) -> Result<Option<Vec<bool>>, Error> {
        let mut prover = Prover {
            backend: self.backend,
            stop: &self.stop,
            work: 0,
        };
        for &output in miter.outputs() {
            match prover.prove(miter, output, Signal::FALSE, reach)? {
                Proof::Equal => {}
                Proof::Unknown => break,
                Proof::Differ(values) => {
                    let mut pattern = vec![false; miter.inputs()];
                    values
                        .into_iter()
                        .for_each(|(input, value)| pattern[input] = value);
                    return Ok(Some(pattern));
                }
            }
        }
        Ok(None)
    }
}

/// How far the proof has come for one pair of forms.
struct Attempt {
    joint: Xag,
    miter: Xag,
}

impl Attempt {
    fn new(first: &Xag, second: &Xag) -> Self {
        let joint = side_by_side(first, second);
        let miter = miter_of(&joint);
        Self { joint, miter }
    }

    fn is_proved(&self) -> bool {
        is_zero(&self.miter)
    }
}

/// Both circuits on the same inputs, with the outputs of `first` and then those of `second`.
fn side_by_side(first: &Xag, second: &Xag) -> Xag {
    let mut joint = Xag::new(first.inputs());
    let inputs: Vec<Signal> = (0..first.inputs())
        .map(|index| joint.input(index))
        .collect();
    for circuit in [first, second] {
        for output in joint.append(circuit, &inputs) {
            joint.add_output(output);
        }
    }
    joint.simplified()
}

/// A circuit whose outputs are 1 where the two halves of the outputs of `joint` differ.
fn miter_of(joint: &Xag) -> Xag {
    let mut miter = Xag::new(joint.inputs());
    joint
        .gates()
        .iter()
        .for_each(|&gate| _ = miter.add_gate(gate));
    let (first, second) = joint.outputs().split_at(joint.outputs().len() / 2);
    for (&a, &b) in first.iter().zip(second) {
        let difference = miter.xor(a, b);
        miter.add_output(difference);
    }
    miter.simplified()
}

fn is_zero(miter: &Xag) -> bool {
    miter
        .outputs()
        .iter()
        .all(|&output| output == Signal::FALSE)
}
