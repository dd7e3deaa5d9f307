//! Shares one worker's time between the walk and the challengers, by how near each is to the best.

use xag_core::internal::Work;
use xag_core::{Function, Stop};
use xag_search::Lookup;

use super::challenger::{Challenger, Start};
use crate::incumbent::Incumbent;
use crate::settings::Settings;

/// Up to eight inputs, the walk sees all rows, and regrowing helps it.
const MIN_INPUTS: usize = 9;
/// The least shares, in sixteenths of the leader's. A cover begins far behind, and may still win.
const LEAST_SHARE: u64 = 1;
const LEAST_SHARE_AT_FIRST: u64 = 8;
/// One stretch of the walk cannot be cut short. It takes about so much for each gate squared.
const STRETCH_PER_SQUARE: Work = Work(3000);
const MAX_STRETCH: Work = Work(1_000_000_000);
/// A circuit that was given has the first of the work to itself.
const HEAD_START: Work = Work(50_000_000);

/// Whoever has had the least work, counted against its share, goes next.
pub(super) struct Contest {
    challengers: [(Work, Challenger); 2],
    walk_clock: Work,
    /// Negative while a step that ran long is being paid off.
    credit: i64,
}

/// What came of some work.
#[derive(Default)]
pub(super) struct Turn {
    /// The part that is left to the walk.
    pub(super) for_walk: Work,
    /// Whether an attempt has ended with the best circuit.
    pub(super) has_winner: bool,
    /// Whether a first attempt has gained.
    pub(super) is_promising: bool,
}

impl Contest {
    /// The wide starts are deep, so a depth limit rules them out.
    pub(super) fn applies(settings: &Settings, function: &Function) -> bool {
        function.inputs() >= MIN_INPUTS && settings.max_depth.is_none()
    }

    /// The walk begins with so many `ands`.
    pub(super) fn new(settings: &Settings, ands: usize, lookup: Lookup, seed: u64) -> Self {
        let clock = HEAD_START * u64::from(settings.start.is_some());
        let patience = settings.patience.unwrap_or(Work::MAX);
        let challenger = |start| (clock, Challenger::new(start, lookup, patience, seed));
        Self {
            challengers: [Start::Diagram, Start::Cover].map(challenger),
            walk_clock: (STRETCH_PER_SQUARE * (ands as u64).pow(2)).min(MAX_STRETCH),
            credit: 0,
        }
    }

    /// Lets the challengers have their part of `work`. The walk has come to `walk_ands`.
    pub(super) fn run(
        &mut self,
        function: &Function,
        incumbent: &Incumbent,
        work: Work,
        walk_ands: usize,
        stop: &Stop,
    ) -> Turn {
        let mut turn = Turn::default();
        self.credit = self.credit.saturating_add_unsigned(work.0);
        while self.credit > 0 && !stop.is_due() {
            let best = incumbent.best_ands();
            let [first, second] = &mut self.challengers;
            let (clock, challenger) = if first.0 <= second.0 { first } else { second };
            if self.walk_clock < *clock {
                turn.for_walk = Work(std::mem::take(&mut self.credit) as u64);
                // The challengers walk too.
                let share = (share(best, walk_ands) / 2).max(LEAST_SHARE);
                self.walk_clock += turn.for_walk * 16 / share;
                break;
            }
            let (attempts, fewest) = (challenger.attempts, challenger.fewest);
            let spent = challenger.step(function, incumbent, stop);
            let least = match attempts {
                0 => LEAST_SHARE_AT_FIRST,
                _ => LEAST_SHARE,
            };
            *clock += spent * 16 / share(best, challenger.fewest).max(least);
            self.credit -= spent.0 as i64;
            turn.has_winner |= challenger.attempts > attempts && challenger.fewest <= best;
            turn.is_promising |= attempts == 0 && challenger.fewest < fewest;
        }
        turn
    }
}

/// In sixteenths. A fifth more ANDs than the best get about a third.
fn share(best: usize, ands: usize) -> u64 {
    (16.0 * (best as f64 / ands.max(best).max(1) as f64).powi(6)) as u64
}
