//! A random walk over the circuits that compute a window's outputs.

use fastrand::Rng;
use xag_core::Stop;

use super::rebuild::{Rewriter, Splitter};
use super::resubstitute::{Move, Resubstitution};
use super::tables::{LeafTables, Tables};
use super::{Timing, Window};
use xag_core::internal::Bits;

/// How often a move may add an AND, and how many may be added before some must go again.
const CLIMB_CHANCE: f64 = 0.1;
const MAX_CLIMB: usize = 2;
const SELECTOR_TRIES: usize = 8;
const WORK_PER_LOOKUP: u64 = 20_000;
/// The work between two looks at the clock.
const WORK_PER_CHECK: u64 = 2_000_000;

/// Where a walk begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    AsItIs,
    /// With an output from the class tables.
    Rewritten,
    /// With outputs built anew by splitting their rows.
    Rebuilt,
}

/// How long a walk goes on, and what it must respect.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    pub(crate) start: Start,
    /// The terms that a move may add to the sums, on average.
    pub(crate) temperature: f64,
    pub(crate) moves_per_and: usize,
    pub(crate) timing: Option<&'a Timing>,
    pub(crate) stop: &'a Stop,
}

/// What the searches of one run share.
pub(crate) struct Searcher {
    pub(crate) random: Rng,
    /// Roughly the nanoseconds spent, counted so that a seed always gives the same run.
    pub(crate) work: u64,
    leaf_tables: LeafTables,
    rewriter: Rewriter,
}

impl Searcher {
    pub(crate) fn new(seed: u64, table: crate::Lookup) -> Self {
        Self {
            random: Rng::with_seed(seed),
            work: 0,
            leaf_tables: LeafTables::default(),
            rewriter: Rewriter::new(table),
        }
    }

    /// A window with no more ANDs, whose outputs were compared with the old ones on every row.
    pub(crate) fn improve<const M: usize>(
        &mut self,
        window: &Window<M>,
        effort: Effort,
    ) -> Option<Window<M>> {
        // The projection needs some more bits than there are terms, unless it keeps every row.
        let bits = (window.leaves + window.ands() + 48).min(1 << window.leaves);
        match bits.div_ceil(64) {
            ..=1 if window.leaves <= 6 => self.search::<M, 1>(window, effort),
            ..=2 => self.search::<M, 2>(window, effort),
            _ if M == 1 => self.search::<M, 2>(window, effort),
            3..=4 => self.search::<M, 4>(window, effort),
            _ => self.search::<M, 8>(window, effort),
        }
    }

    fn search<const M: usize, const P: usize>(
        &mut self,
        window: &Window<M>,
        effort: Effort,
    ) -> Option<Window<M>> {
        let mut tables = Tables::<M, P>::new(window, &mut self.leaf_tables);
        let wanted = tables.outputs(window);
        let start = match effort.start {
            Start::AsItIs => Some(window.clone()),
            Start::Rewritten => self.rewriter.rewrite(window),
            Start::Rebuilt => Splitter::rebuild(window, &mut tables, &mut self.random, effort.stop),
        };
        let start =
            start.filter(|start| effort.timing.is_none_or(|timing| start.is_on_time(timing)));
        let mut best = start.map(|start| self.walk(start, window.ands(), &mut tables, effort));
        best.take_if(|best| best.ands() > window.ands());
        if let Some(found) = &best {
            tables.simulate(found, Bits::ONES);
            let is_proved = tables.outputs(found) == wanted;
            debug_assert!(is_proved, "a move changed the function of a window");
            best.take_if(|_| !is_proved);
        }
        self.work += tables.work + WORK_PER_LOOKUP * std::mem::take(&mut self.rewriter.lookups);
        best
    }

    /// The last of the smallest windows met. The walk ends early if it stays far above `goal` ANDs.
    fn walk<const M: usize, const P: usize>(
        &mut self,
        start: Window<M>,
        goal: usize,
        tables: &mut Tables<M, P>,
        effort: Effort,
    ) -> Window<M> {
        if effort.start != Start::AsItIs {
            tables.simulate(&start, Bits::ONES);
        }
        let (mut current, mut best) = (start.clone(), start.clone());
        let mut weight = current.weight();
        let mut turns = Vec::new();
        let mut next_check = WORK_PER_CHECK;
        for turn in 0..start.ands() * effort.moves_per_and {
            let is_lost = turn > 2 * start.ands() && best.ands() > goal + 1 + goal / 8;
            if current.steps.is_empty() || is_lost {
                break;
            }
            if tables.work > next_check {
                if effort.stop.is_due() {
                    break;
                }
                next_check = tables.work + WORK_PER_CHECK;
            }
            if turns.is_empty() {
                turns.extend(current.steps.iter().map(|step| step.term));
                self.random.shuffle(&mut turns);
            }
            let term = turns.pop();
            let Some(&step) = current.steps.iter().find(|step| Some(step.term) == term) else {
                continue;
            };
            tables.work += (400 + 10 * M * current.ands()) as u64;
            let may_climb = turn >= start.ands() && current.ands() < best.ands() + MAX_CLIMB;
            let extra = usize::from(may_climb && self.random.f64() < CLIMB_CHANCE);
            let mut attempt = Resubstitution::new(&current, step, tables, &mut self.random);
            let on_time = |next: &Move<M>| effort.timing.is_none_or(|t| next.window.is_on_time(t));
            let found = attempt.without_and().filter(on_time);
            let Some(next) =
                found.or_else(|| attempt.with_ands(extra, SELECTOR_TRIES).filter(on_time))
            else {
                continue;
            };
            let next_weight = next.window.weight();
            let allowance = -effort.temperature * self.random.f64().ln();
            let is_light = next_weight as f64 <= (weight + 3 * extra) as f64 + allowance;
            if next.window.ands() < current.ands()
                || next.window.ands() <= current.ands() + extra && is_light
            {
                (current, weight) = (next.window, next_weight);
                tables.simulate(&current, next.changed);
                if current.ands() <= best.ands() {
                    best.clone_from(&current);
                }
            }
        }
        best
    }
}
