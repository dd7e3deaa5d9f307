//! One worker's local search for the upper bound.

use xag_core::internal::Work;
use xag_core::{Function, Stop};
use xag_search::{AndSearch, Lookup};

use super::contest::Contest;
use super::regrow::{self, Regrow};
use crate::incumbent::Incumbent;
use crate::settings::Settings;
use crate::table;

/// From this gap between the bounds on, no exact engine will close it, and circuits matter most.
pub(super) const WIDE_GAP: usize = 4;
const SHARE_AT_WIDE_GAP: u64 = 8;
/// A walk that lags behind the best circuit is given up after so many ticks without a gain.
const LAGGING_PATIENCE: u64 = 3_000_000_000;
/// An engine's ticks in one nanosecond of the walk.
const TICKS_PER_NANOSECOND: u64 = 6;

/// The least and the most sixteenths of the work for regrowing. Its share follows who gains.
const REGROW_SHARES: [u64; 2] = [2, 10];

pub(super) struct LocalSearch {
    seed: u64,
    max_depth: Option<usize>,
    lookup: Lookup,
    walk: Option<AndSearch>,
    contest: Option<Contest>,
    /// Whether the run waits for the first attempts of the contest, while they gain.
    awaits_contest: bool,
    ticks_without_gain: u64,
    regrow: Option<Box<dyn Regrow>>,
    /// Negative while an attempt that ran long is being paid off.
    regrow_credit: i64,
    regrow_share: u64,
    /// The fewest ANDs that any worker had, and this one's ticks since it saw that.
    record: (usize, u64),
    pub(super) spent: Work,
}

impl LocalSearch {
    pub(super) fn new(
        settings: &Settings,
        function: &Function,
        incumbent: &Incumbent,
        seed: u64,
    ) -> Self {
        // One output of six inputs has too few gates to regrow, and regrowing ignores depth.
        let regrows =
            settings.max_depth.is_none() && (function.outputs().len() > 1 || function.inputs() > 6);
        let regrow = regrows
            .then(|| regrow::start(settings.uses_table(), function.inputs(), seed))
            .flatten();
        let lookup = if settings.uses_table() {
            table::lookup
        } else {
            |_: &_| None
        };
        let contest = Contest::applies(settings, function)
            .then(|| Contest::new(settings, incumbent.best_ands(), lookup, seed));
        Self {
            seed,
            max_depth: settings.max_depth,
            lookup,
            walk: None,
            contest,
            awaits_contest: settings.start.is_none(),
            ticks_without_gain: 0,
            regrow_share: if regrow.is_some() {
                REGROW_SHARES[0] * 2
            } else {
                0
            },
            regrow,
            regrow_credit: 0,
            record: (usize::MAX, 0),
            spent: Work::ZERO,
        }
    }

    /// The work of this search since the best circuit last improved.
    pub(super) fn stalled_for(&self) -> Work {
        Work(self.record.1 / TICKS_PER_NANOSECOND)
    }

    /// Searches for about as long as `ticks` took, or until a circuit has `target` ANDs.
    pub(super) fn run(
        &mut self,
        function: &Function,
        incumbent: &Incumbent,
        mut ticks: u64,
        target: usize,
        stop: &Stop,
    ) {
        if incumbent.best_ands() >= target + WIDE_GAP {
            ticks *= SHARE_AT_WIDE_GAP;
        }
        self.record.1 += ticks;
        self.spent += Work(ticks / TICKS_PER_NANOSECOND);
        let ticks = self.after_contest(function, incumbent, ticks, stop);
        let for_regrowing = ticks * self.regrow_share / 16;
        let before = incumbent.best_ands();
        self.walk(function, incumbent, ticks - for_regrowing, target, stop);
        if let Some(regrow) = &mut self.regrow {
            if incumbent.best_ands() < before {
                self.regrow_share = self.regrow_share.midpoint(REGROW_SHARES[0]);
            }
            self.regrow_credit += for_regrowing as i64;
            while self.regrow_credit > 0 && incumbent.best_ands() > target && !stop.is_due() {
                let (ticks, smaller) = regrow.step(function, &incumbent.best(), stop);
                self.regrow_credit -= ticks as i64;
                if let Some(circuit) = smaller {
                    incumbent.offer(circuit);
                    self.regrow_share = REGROW_SHARES[1];
                }
            }
        }
        self.record = match incumbent.best_ands() {
            ands if ands < self.record.0 => (ands, 0),
            _ => self.record,
        };
    }

    /// The part of `ticks` that the challengers leave.
    fn after_contest(
        &mut self,
        function: &Function,
        incumbent: &Incumbent,
        ticks: u64,
        stop: &Stop,
    ) -> u64 {
        let Some(contest) = &mut self.contest else {
            return ticks;
        };
        let walk_ands = (self.walk.as_ref()).map_or_else(|| incumbent.best_ands(), AndSearch::ands);
        let work = Work(ticks / TICKS_PER_NANOSECOND);
        let turn = contest.run(function, incumbent, work, walk_ands, stop);
        if turn.has_winner && walk_ands > incumbent.best_ands() {
            self.walk = None;
        }
        if turn.is_promising && self.awaits_contest {
            self.record.1 = 0;
        }
        turn.for_walk.0 * TICKS_PER_NANOSECOND
    }

    fn walk(
        &mut self,
        function: &Function,
        incumbent: &Incumbent,
        ticks: u64,
        target: usize,
        stop: &Stop,
    ) {
        if ticks == 0 {
            return;
        }
        // A walk that lags may be on its way to a structure that regrowing has lost.
        let lags = |walk: &AndSearch| walk.ands() > incumbent.best_ands();
        let is_stuck = self.ticks_without_gain > LAGGING_PATIENCE;
        if self.walk.as_ref().is_none_or(|walk| is_stuck && lags(walk)) {
            self.seed = self.seed.wrapping_add(1);
            let (start, care) = (incumbent.best(), function.care());
            self.walk = AndSearch::new(&start, care, self.max_depth, self.seed, self.lookup);
            self.ticks_without_gain = 0;
        }
        let Some(walk) = &mut self.walk else {
            return;
        };
        let before = walk.ands();
        self.ticks_without_gain += ticks;
        walk.run(Work(ticks / TICKS_PER_NANOSECOND), target, stop);
        if walk.ands() < before {
            self.ticks_without_gain = 0;
            if walk.ands() < incumbent.best_ands() {
                incumbent.offer(walk.best());
            }
        }
    }
}
