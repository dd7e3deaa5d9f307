//! The rounds of sweeping, shrinking and solving on one pair of forms.

use fastrand::Rng;
use xag_check::Proof;
use xag_check::internal::{Proved, proof};
use xag_core::internal::Work;
use xag_core::{Signal, Stop, Xag};
use xag_search::proposals::accepted;
use xag_search::{Passes, Plan};
use xag_solvers::Backend;

use super::by_parts;
use super::whole::{Finding, Whole};
use crate::Error;
use crate::conclusion::{joint_of, miter_of};
use crate::sweep::{self, Prover, Reach, Sweeper};

/// What the first round may spend. Each further round has four times as much.
const WORK: Work = Work(40_000_000);
const WORK_PER_NODE: Work = Work(30_000);
const CONFLICTS: u64 = 2000;
const CONE_GATES: u64 = 1 << 12;
/// One solver that holds both circuits whole is too slow for more nodes.
const MAX_NODES_TO_LEARN: usize = 20_000;
/// The whole miter gets so many times the work of the sweep, before the windows and after.
const WHOLE_SHARES: [u64; 2] = [6, 12];
/// With more nodes, it gets less in proportion.
const FEW_NODES: usize = 3000;

/// The index and the value of some inputs, with which the circuits differ.
pub(super) type Counterexample = Vec<(usize, bool)>;

/// What all attempts share.
pub(super) struct Means<'a> {
    pub(super) stop: &'a Stop,
    pub(super) backend: Option<&'a dyn Backend>,
    pub(super) passes: Passes,
    pub(super) random: Rng,
}

impl<'a> Means<'a> {
    fn sweeper(&mut self, budget: Work, reach: Reach) -> Sweeper<'a> {
        let sweeper = Sweeper::new(self.stop, self.random.u64(..), budget).asking(self.backend);
        sweeper
            .with_reach(reach)
            .on_threads(rayon::current_num_threads())
    }
}

/// How far the proof has come for one pair of forms.
pub(super) struct Attempt {
    sides: [Proved; 2],
    /// Both on the same inputs, with the outputs of the first and then those of the second.
    joint: Proved,
    /// What `joint` was when `miter` was made from it.
    source: Proved,
    miter: Proved,
    /// The search on a miter that was not shrunk, and what `joint` was then.
    whole: Option<(Whole, Proved)>,
}

impl Attempt {
    pub(super) fn new(sides: [Proved; 2]) -> Self {
        let joint = joint_of(&sides).simplified();
        Self {
            sides,
            miter: miter_of(&joint),
            source: joint.clone(),
            whole: None,
            joint,
        }
    }

    pub(super) fn proof(&self) -> Option<Proof> {
        let ([first, second], joint) = (self.sides.clone(), self.source.clone());
        let runs = is_zero(&self.miter).then(|| [first, second, joint, self.miter.clone()])?;
        accepted("the checker", proof(runs))
    }

    pub(super) fn has_proved(&self, output: usize) -> bool {
        let (first, second) = self.joint.outputs().split_at(self.miter.outputs().len());
        first[output] == second[output] || self.miter.outputs()[output] == Signal::FALSE
    }

    /// Sweeps, solves and shrinks.
    pub(super) fn round(
        &mut self,
        effort: u64,
        means: &mut Means,
    ) -> Result<Option<Counterexample>, Error> {
        let stop = means.stop;
        if is_zero(&self.miter) || stop.is_due() {
            return Ok(None);
        }
        let budget = (WORK + WORK_PER_NODE * self.joint.nodes() as u64) * effort;
        let reach = Reach {
            conflicts: effort.saturating_mul(CONFLICTS),
            gates: effort
                .saturating_mul(CONE_GATES)
                .try_into()
                .unwrap_or(usize::MAX),
        };
        // Shrinking destroys equal nodes, so `joint` is only ever swept.
        let before = self.joint.ands();
        let joint = by_parts::merged(self.joint.clone(), means.random.u64(..), stop);
        let mut across = means
            .sweeper(budget, reach)
            .across(&joint, self.miter.outputs().len());
        if effort > 1 && joint.nodes() <= MAX_NODES_TO_LEARN {
            across = across.learning();
        }
        self.joint = across.run(&joint)?;
        let (ands, nodes) = (self.joint.ands(), self.joint.nodes());
        tracing::debug!(effort, before, ands, "swept both circuits");
        if stop.is_due() {
            return Ok(None);
        }
        let fresh = miter_of(&self.joint);
        if fresh.ands() <= self.miter.ands() || ands < before - before / 10 {
            (self.source, self.miter) = (self.joint.clone(), fresh);
        }
        let for_whole = WHOLE_SHARES
            .map(|share| budget * (share * FEW_NODES as u64) / nodes.max(FEW_NODES) as u64);
        if let found @ Some(_) = self.solve_whole(for_whole[0], stop) {
            return Ok(found);
        }
        self.shrink(means, budget / 3);
        self.miter = means.sweeper(budget / 3, reach).run(&self.miter)?;
        tracing::debug!(effort, ands = self.miter.ands(), "swept the miter");
        match nodes <= MAX_NODES_TO_LEARN && means.backend.is_none() {
            true => Ok(self.solve_whole(for_whole[1], stop)),
            false => self.output_by_output(reach, means),
        }
    }

    /// Gives the whole miter to SAT for so much more `work`, unless it is large.
    pub(super) fn solve_whole(&mut self, work: Work, stop: &Stop) -> Option<Counterexample> {
        (!is_zero(&self.miter) && self.joint.nodes() <= MAX_NODES_TO_LEARN).then_some(())?;
        let ands = self.joint.ands();
        self.whole
            .take_if(|(_, source)| ands < source.ands() - source.ands() / 4);
        let start = || (Whole::new(miter_of(&self.joint), stop), self.joint.clone());
        let (whole, source) = self.whole.get_or_insert_with(start);
        match whole.run(work, stop) {
            Finding::Zero(miter) => (self.source, self.miter) = (source.clone(), miter),
            Finding::Differ(values) => return Some(values),
            Finding::Unknown => tracing::debug!(work = work.0, "the whole miter is still open"),
        }
        None
    }

    /// Where the two halves of a miter differ only in structure, one is redundant, and windows see
    /// that through sums that SAT cannot.
    fn shrink(&mut self, Means { passes, stop, .. }: &mut Means, budget: Work) {
        let (start, miter) = (passes.work(), &mut self.miter);
        while passes.work() - start < budget && miter.ands() > 0 && !stop.is_due() {
            let before = miter.ands();
            *miter = passes.run(miter, Plan::Adaptive, stop, &|_| ());
            tracing::debug!(ands = miter.ands(), xors = miter.xors(), "shrank the miter");
            if miter.ands() == before {
                break;
            }
        }
    }

    /// An input that makes an output of the miter 1, if SAT finds one before it first gives up.
    fn output_by_output(
        &self,
        reach: Reach,
        means: &Means,
    ) -> Result<Option<Counterexample>, Error> {
        let mut prover = Prover::new(means.stop);
        prover.backend = means.backend;
        for &output in self.miter.outputs() {
            match prover.prove(&self.miter, output, Signal::FALSE, reach)? {
                sweep::Proof::Equal(_) => {}
                sweep::Proof::Unknown => break,
                sweep::Proof::Differ(values) => return Ok(Some(values)),
            }
        }
        Ok(None)
    }
}

pub(super) fn is_zero(miter: &Xag) -> bool {
    miter
        .outputs()
        .iter()
        .all(|&output| output == Signal::FALSE)
}
