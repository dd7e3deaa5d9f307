//! Takes ANDs out by passes of windows, with exclusive ORs and SAT sweeping now and then.

use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_search::{Passes, Plan};

use crate::run::{Run, cost};
use crate::sweep::Sweeper;
use crate::{Error, exclusive};

/// The windows' work for each node before the first sweep, which has to simulate and copy them all.
const WORK_BEFORE_SWEEP: Work = Work(40_000);
/// By so much the windows' work grows between two sweeps. A sweep may take one part in twice as many.
const GROWTH_PER_SWEEP: u64 = 4;

/// A search that can be resumed.
pub(crate) struct Shrinker {
    pub(crate) best: Proved,
    current: Proved,
    passes: Passes,
    plan: Plan,
    keeps_depth: bool,
    seed: u64,
    pass: usize,
    next_sweep: Work,
    /// The work at each gain, and the ANDs after it.
    gains: Vec<(Work, usize)>,
    /// The work after each pass, and the ANDs that the windows alone had taken out by then.
    windows: Vec<(Work, usize)>,
}

impl Shrinker {
    /// `start` keeps to `depth_limit`. An adaptive `plan` begins with a quick pass.
    pub(crate) fn new(start: Proved, depth_limit: Option<usize>, plan: Plan, run: &Run) -> Self {
        Self {
            gains: vec![(Work::ZERO, start.ands())],
            windows: vec![(Work::ZERO, 0)],
            plan,
            next_sweep: WORK_BEFORE_SWEEP * start.nodes() as u64 / run.threads as u64,
            best: start.clone(),
            current: start,
            passes: run.passes(depth_limit),
            keeps_depth: depth_limit.is_some(),
            seed: run.seed,
            pass: 0,
        }
    }

    /// Where the search has come to. It has as few ANDs as the best.
    pub(crate) fn current(&self) -> &Proved {
        &self.current
    }

    pub(crate) fn work(&self) -> Work {
        self.passes.work()
    }

    /// The work at which the best circuit last lost an AND.
    pub(crate) fn last_gain(&self) -> Work {
        self.gains.last().map_or(Work::ZERO, |&(work, _)| work)
    }

    /// The fewest ANDs that it had after so much work.
    pub(crate) fn ands_after(&self, work: Work) -> usize {
        self.gains[self.gains.partition_point(|gain| gain.0 <= work) - 1].1
    }

    /// The work that the windows took for an AND in the last quarter of theirs.
    pub(crate) fn price(&self) -> Work {
        let (work, gained) = self.windows[self.windows.len() - 1];
        let earlier = self.windows.partition_point(|it| it.0 <= work - work / 4);
        let (work_before, gained_before) = self.windows[earlier - 1];
        price(work - work_before, gained - gained_before)
    }

    /// One pass. `report` hears the ANDs at its start and at each gain.
    pub(crate) fn pass(&mut self, run: &Run, report: &(dyn Fn(usize) + Sync)) -> Result<(), Error> {
        self.pass += 1;
        let (pass, stop, seed) = (self.pass, &run.stop, self.seed ^ self.pass as u64);
        report(self.current.ands());
        let plan = match pass {
            1 => Plan::Quick,
            _ => self.plan,
        };
        let mut next = self.passes.run(&self.current, plan, stop, report);
        let gained = self.windows[pass - 1].1 + self.current.ands().saturating_sub(next.ands());
        self.windows.push((self.work(), gained));
        let (ands, xors, work) = (next.ands(), next.xors(), self.work().0);
        tracing::debug!(pass, ands, xors, work, "pass done");
        if self.work() >= self.next_sweep && !stop.is_due() {
            let budget = self.work() / (2 * GROWTH_PER_SWEEP);
            let sweeper = Sweeper::new(stop, seed, budget).on_threads(run.threads);
            next = sweeper.keep_depth(self.keeps_depth).run(&next)?;
            tracing::debug!(ands = next.ands(), "swept");
            let price = self.price() * run.threads as u64;
            next = exclusive::at_price(&next, price, &run.with_seed(seed));
            self.next_sweep = self.work() * GROWTH_PER_SWEEP;
        }
        self.go_on_from(next);
        Ok(())
    }

    /// `next` has no more ANDs than the current circuit, and keeps to the depth limit.
    pub(crate) fn go_on_from(&mut self, next: Proved) {
        if next.ands() < self.best.ands() {
            self.gains.push((self.work(), next.ands()));
        }
        if cost(&next) < cost(&self.best) {
            self.best.clone_from(&next);
        }
        self.current = next;
    }
}

/// The work for each AND that was gained. Without a gain, one is taken to be half done.
pub(crate) fn price(work: Work, gain: usize) -> Work {
    work * 2 / (2 * gain as u64 + 1)
}
