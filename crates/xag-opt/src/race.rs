//! Two searches for the fewest ANDs take turns: one lets the XORs drift, and one is frugal with them.
//!
//! Drift opens new ways in most circuits, but in trees of ANDs it hides what there was to gain, and for
//! good. Only a try tells which holds, so the one that was ahead after equal work gets most of the rest.

use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_search::Plan;

use crate::run::{Run, cost, patience};
use crate::shrink::Shrinker;

/// The work for each AND before the two part ways. Until then nothing drifts.
const COMMON_WORK_PER_AND: Work = Work(100_000);
/// The work for each AND, on all threads, before the frugal one has its first turn. A short run is
/// better spent on one search.
const HEAD_START_PER_AND: Work = Work(1_500_000);
/// The work of the one that is ahead, for each unit of the other's.
const LEAD: u64 = 8;
/// The frugal one is ahead only by one part in so many. Else chance would share the work evenly.
const MARGIN: usize = 32;

pub(crate) struct Race {
    drifting: Shrinker,
    frugal: Option<Shrinker>,
    limit: Option<usize>,
    /// The work before the two parted.
    common: Work,
}

impl Race {
    /// `start` keeps to `limit`.
    pub(crate) fn new(start: Proved, limit: Option<usize>, run: &Run) -> Self {
        Self {
            drifting: Shrinker::new(start, limit, Plan::Adaptive, run),
            frugal: None,
            limit,
            common: Work::ZERO,
        }
    }

    pub(crate) fn work(&self) -> Work {
        self.drifting.work() + self.frugal.as_ref().map_or(Work::ZERO, Shrinker::work)
    }

    pub(crate) fn best(self) -> Proved {
        let rival = self.frugal.into_iter().map(|frugal| frugal.best);
        rival.fold(self.drifting.best, |a, b| {
            std::cmp::min_by_key(b, a, |it| cost(it))
        })
    }

    /// Lets another pass improve the circuit with the fewest ANDs. `improve` is told whether it has
    /// that one, or only is to repeat its gain on the rival.
    pub(crate) fn interrupt(&mut self, mut improve: impl FnMut(&Proved, bool) -> Proved) {
        let (mut leader, mut rival) = (&mut self.drifting, self.frugal.as_mut());
        let frugal = rival
            .as_mut()
            .filter(|it| it.best.ands() < leader.best.ands());
        let is_drift_ahead = frugal.map(|it| std::mem::swap(it, &mut leader)).is_none();
        let before = leader.best.ands();
        leader.go_on_from(improve(leader.current(), true));
        let gain = before - leader.best.ands();
        if is_drift_ahead && gain > before / MARGIN {
            // The frugal one would have that gain after less work, and seem ahead for it.
            self.frugal = None;
        } else if let Some(rival) = rival.filter(|_| gain > 0) {
            rival.go_on_from(improve(rival.current(), false));
        }
    }

    /// The search whose turn it is, or `None` if neither is likely to gain.
    pub(crate) fn next(&mut self, run: &Run) -> Option<&mut Shrinker> {
        let ands = |shrinker: &Shrinker| shrinker.best.ands() as u64;
        let drifting = &mut self.drifting;
        let in_all = drifting.work() * run.threads as u64;
        if self.frugal.is_none() && in_all < COMMON_WORK_PER_AND * ands(drifting) {
            return Some(drifting);
        }
        let frugal = self.frugal.get_or_insert_with(|| {
            self.common = drifting.work();
            Shrinker::new(drifting.current().clone(), self.limit, Plan::Frugal, run)
        });
        let is_idle =
            |it: &Shrinker| it.work() - it.last_gain() >= patience(it.best.ands(), it.last_gain());
        if is_idle(drifting) && (ands(frugal) >= ands(drifting) || is_idle(frugal)) {
            return None;
        }
        let [own, other] = [drifting.work() - self.common, frugal.work()];
        let equal = own.min(other);
        let to_beat = drifting.ands_after(self.common + equal);
        let is_frugal_next = match frugal.ands_after(equal) < to_beat - to_beat / MARGIN {
            _ if is_idle(drifting) || is_idle(frugal) => is_idle(drifting),
            _ if in_all < HEAD_START_PER_AND * ands(drifting) => false,
            true => other < own * LEAD,
            false => other * LEAD < own,
        };
        Some(if is_frugal_next { frugal } else { drifting })
    }
}
