//! What is done next for a group, and what that takes.

use fastrand::Rng;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{Function, Xag};
use xag_search::{fewest_xors, xors};
use xag_synth::internal::{Improved, improve_within, least_search};

use super::groups::Group;
use crate::lowering::at_no_cost;
use crate::run::{Run, cost};

/// A group's first search has this for each AND in all its copies, even beyond the slice. Windows
/// would take far more to shrink them one by one.
const FIRST_WORK_PER_AND: Work = Work(3_000);
/// The look for smaller boxes within a part waits for a search of this length.
const WORK_FOR_BOXES: Work = Work(500_000_000 * SEARCH_OVERHEAD);
/// With its exact engines and the steps that run over, a search takes so many times its budget.
const SEARCH_OVERHEAD: u64 = 3;
/// Before any search, plain circuits and bounds take this for each bit of the table, and at most.
const WORK_PER_BIT: Work = Work(60_000);
const MAX_WORK_TO_OPEN: Work = Work(40_000_000);
/// What the search for less depth and fewer XORs takes, at most and for each AND. A larger circuit gets none.
const WORK_TO_POLISH: Work = Work(600_000_000);
const POLISH_PER_AND: Work = Work(20_000_000);
const MAX_ANDS_TO_POLISH: usize = 100;

/// A new circuit's XORs go into every copy, so it first gets these steps for each, and at most.
const REGROUPINGS_PER_XOR: u64 = 30;
const MAX_REGROUPINGS: u64 = 1_000_000;
const REGROUPING_HEAT: f32 = 0.002;

/// What has been done for a group.
#[derive(Default)]
pub(super) struct Effort {
    pub(super) max_depth: Option<usize>,
    pub(super) longest_search: Work,
    /// The ANDs after the last search, and the work since they fell.
    ands: usize,
    without_gain: Work,
    /// Its shares of the slices that were too short for a search.
    pub(super) credit: Work,
    pub(super) is_optimal: bool,
    is_polished: bool,
}

/// The next step for a group.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Search(Work),
    Polish,
}

impl Effort {
    pub(super) fn within(max_depth: Option<usize>) -> Self {
        Self {
            max_depth,
            ..Self::default()
        }
    }

    /// Whether there is a task for it. Only the first asks for `least_ands` in all copies.
    pub(super) fn is_open(&self, group: &Group, least_ands: usize) -> bool {
        let is_worth_it = group.ands() >= least_ands || self.longest_search > Work::ZERO;
        group.ands() > 0
            && is_worth_it
            && (!self.is_searched_out(group) || self.needs_polish(group))
    }

    fn is_searched_out(&self, group: &Group) -> bool {
        self.is_optimal || self.without_gain >= group.patience()
    }

    fn needs_polish(&self, group: &Group) -> bool {
        !self.is_polished && group.best.ands() <= MAX_ANDS_TO_POLISH
    }

    /// `None` if the group must wait for more credit.
    pub(super) fn next_task(&self, group: &Group) -> Option<Task> {
        let has_stalled = self.without_gain > Work::ZERO && self.credit >= WORK_TO_POLISH / 4;
        if self.is_searched_out(group) || has_stalled && self.needs_polish(group) {
            return Some(Task::Polish);
        }
        if self.longest_search == Work::ZERO {
            let least = FIRST_WORK_PER_AND * group.ands() as u64;
            return Some(Task::Search(self.credit.max(least)));
        }
        let least = (work_to_open(group) * 2).max(least_search(&group.best) * SEARCH_OVERHEAD);
        (self.credit >= least).then_some(Task::Search(self.credit))
    }

    pub(super) fn carry_out(&self, task: Task, group: &Group, run: &Run) -> Improved {
        let (start, seed, stop, before) = (&group.best, run.seed, &run.stop, self.longest_search);
        let Task::Search(work) = task else {
            return Improved {
                circuit: polished(start, &run.on_threads(1)),
                is_optimal: false,
            };
        };
        let for_structure =
            before == Work::ZERO || before < WORK_FOR_BOXES && work >= WORK_FOR_BOXES;
        let (known, work) = (for_structure.then_some(run.known), work / SEARCH_OVERHEAD);
        let mut improved = improve_within(start, self.max_depth, seed, work, known, stop);
        if improved.circuit.ands() < start.ands() {
            let mut rng = Rng::with_seed(seed);
            let tidied = xors::tidy(improved.circuit, &mut rng, true, stop);
            let xors = (group.copies - 1) * tidied.xors();
            improved.circuit = match (REGROUPINGS_PER_XOR * xors as u64).min(MAX_REGROUPINGS) {
                0 => tidied,
                steps => xors::regroup(&tidied, steps, REGROUPING_HEAT, &mut rng, stop),
            };
        }
        improved
    }

    /// The group has so many `ands` after this task, or after what other passes have done.
    pub(super) fn note(&mut self, ands: usize, task: Option<Task>) {
        if let Some(Task::Search(work)) = task {
            self.longest_search = self.longest_search.max(work);
            self.without_gain += work;
        }
        if ands != self.ands {
            (self.ands, self.without_gain, self.is_polished) = (ands, Work::ZERO, false);
        }
        self.is_polished |= matches!(task, Some(Task::Polish));
    }
}

fn work_to_open(Group { best, .. }: &Group) -> Work {
    (WORK_PER_BIT * (best.outputs().len() << best.inputs()) as u64).min(MAX_WORK_TO_OPEN)
}

impl Task {
    pub(super) fn work(self, group: &Group) -> Work {
        match self {
            Self::Search(work) => work + work_to_open(group),
            Self::Polish => WORK_TO_POLISH.min(POLISH_PER_AND * group.best.ands() as u64),
        }
    }
}

/// With less depth and then fewer XORs, at no cost. What a group gains here, all its copies do.
fn polished(circuit: &Xag, run: &Run) -> Xag {
    let lowered = Xag::clone(&at_no_cost(Proved::new(circuit.clone(), None), run));
    let Ok(function) = circuit.truth_tables().and_then(Function::new) else {
        return lowered;
    };
    let depth = Some(lowered.and_depth());
    let starts = [lowered.with_inverters_at_outputs()];
    let shorter = fewest_xors(&function, &starts, false, depth, 0, run.seed, &run.stop);
    std::cmp::min_by_key(lowered, shorter, cost)
}
