//! Two searches for the fewest ANDs take turns: one lets the XORs drift, and one is frugal with them.
//!
//! Drift opens new ways in most circuits, but in trees of ANDs it hides what there was to gain, and for
//! good. Only a try tells which holds, so the one that was ahead after equal work gets most of the rest.

use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_search::Plan;

use crate::run::{Run, cost, patience};
use crate::shrink::Shrinker;

/// The work for each AND before the two part ways. Until then either gains as fast as the other.
const COMMON_WORK_PER_AND: Work = Work(3_000_000);
/// The work of the one that is ahead, for each unit of the other's.
const LEAD: u64 = 6;

pub(crate) struct Race {
    /// The one that suits the start best, and later the other.
    searches: Vec<Shrinker>,
    limit: Option<usize>,
    /// The work before the two parted.
    common: Work,
}

impl Race {
    /// `start` keeps to `limit`.
    pub(crate) fn new(start: Proved, limit: Option<usize>, run: &Run) -> Self {
        let plan = match start.xors() < start.ands() {
            true => Plan::Frugal,
            false => Plan::Adaptive,
        };
        Self {
            searches: vec![Shrinker::new(start, limit, plan, run)],
            limit,
            common: Work::ZERO,
        }
    }

    pub(crate) fn work(&self) -> Work {
        (self.searches.iter()).fold(Work::ZERO, |sum, it| sum + it.work())
    }

    pub(crate) fn best(self) -> Proved {
        let found = self.searches.into_iter().map(|search| search.best);
        found
            .min_by_key(|it| cost(it))
            .expect("a race has a search")
    }

    /// The searches, with the fewest ANDs first.
    pub(crate) fn ranked(&mut self) -> Vec<&mut Shrinker> {
        let mut searches = Vec::from_iter(&mut self.searches);
        searches.sort_by_key(|it| it.best.ands());
        searches
    }

    /// The search whose turn it is, or `None` if neither is likely to gain.
    pub(crate) fn next(&mut self, run: &Run) -> Option<&mut Shrinker> {
        let ands = |shrinker: &Shrinker| shrinker.best.ands() as u64;
        if let [first] = &self.searches[..] {
            if first.work() * run.threads as u64 <= COMMON_WORK_PER_AND * ands(first)
                && ands(first) > 0
            {
                return self.searches.first_mut();
            }
            let plan = match first.plan() {
                Plan::Frugal => Plan::Adaptive,
                _ => Plan::Frugal,
            };
            self.common = first.work();
            let second = Shrinker::new(first.current().clone(), self.limit, plan, run);
            self.searches.push(second);
        }
        let [first, second] = &mut self.searches[..] else {
            return None;
        };
        let is_idle =
            |it: &Shrinker| it.work() - it.last_gain() >= patience(it.best.ands(), it.last_gain());
        let is_over = |it: &Shrinker, rival: &Shrinker| {
            is_idle(it)
                && (is_idle(rival) || it.plan() == Plan::Adaptive && ands(rival) >= ands(it))
        };
        if is_over(first, second) || is_over(second, first) {
            return None;
        }
        let [own, other] = [first.work() - self.common, second.work()];
        let equal = own.min(other);
        let is_second_next = match second.ands_after(equal) < first.ands_after(self.common + equal)
        {
            _ if is_idle(first) || is_idle(second) => is_idle(first),
            true => other < own * LEAD,
            false => other * LEAD < own,
        };
        Some(if is_second_next { second } else { first })
    }
}
