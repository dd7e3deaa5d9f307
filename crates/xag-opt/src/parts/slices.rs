//! Looks, solves and replaces within a given work, and goes on from there the next time.

use std::cmp::Reverse;
use std::sync::atomic::Ordering;

use fastrand::Rng;
use rayon::prelude::*;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{Function, MAX_INPUTS, Xag};
use xag_search::proposals::by_rows;
use xag_search::{Parts, fewest_xors, xors};
use xag_synth::internal::{Improved, improve_within, least_search};

use super::groups::{Group, Member};
use super::{
    MAX_PATIENCE, MIN_GROUP_ANDS, MIN_GROUP_DIVISOR, PATIENCE_PER_AND, PartDepth, PartSolver,
    replaced,
};
use crate::lowering::{at_no_cost, least_depth};
use crate::run::{Run, cost};

/// A circuit with no more inputs is one part, unless it falls into pieces that share none.
const MAX_INPUTS_OF_A_BOX: usize = 10;
/// Looks for more parts take one part in so many of the work, and some ten tries at least.
const LOOK_DIVISOR: u64 = 4;
const MIN_LOOK: Work = Work(5_000_000);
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
/// What the search for less depth and fewer XORs takes, in a circuit of up to so many ANDs.
const WORK_TO_POLISH: Work = Work(600_000_000);
const MAX_ANDS_TO_POLISH: usize = 100;

/// A new circuit's XORs go into every copy, so it first gets these steps for each, and at most.
const REGROUPINGS_PER_XOR: u64 = 30;
const MAX_REGROUPINGS: u64 = 1_000_000;
const REGROUPING_HEAT: f32 = 0.002;

/// What a slice of work has brought.
pub(crate) struct Slice {
    /// The same function, with no more ANDs.
    pub(crate) circuit: Proved,
    /// On each thread.
    pub(crate) spent: Work,
    /// Whether more work is pointless.
    pub(crate) is_exhausted: bool,
}

/// What has been done for a group.
#[derive(Default)]
pub(super) struct Effort {
    max_depth: Option<usize>,
    longest_search: Work,
    /// The ANDs after the last search, and the work since they fell.
    ands: usize,
    without_gain: Work,
    /// Its shares of the slices that were too short for a search.
    credit: Work,
    is_optimal: bool,
    is_polished: bool,
}

/// The next step for a group.
#[derive(Clone, Copy)]
enum Task {
    Search(Work),
    Polish,
}

impl Effort {
    fn is_searched_out(&self, group: &Group) -> bool {
        let patience = (PATIENCE_PER_AND * group.ands() as u64).min(MAX_PATIENCE);
        self.is_optimal || self.without_gain >= patience
    }

    fn needs_polish(&self, group: &Group) -> bool {
        !self.is_polished && group.best.ands() <= MAX_ANDS_TO_POLISH
    }

    /// `None` if the group must wait for more credit.
    fn next_task(&self, group: &Group) -> Option<Task> {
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
}

fn work_to_open(Group { best, .. }: &Group) -> Work {
    (WORK_PER_BIT * (best.outputs().len() << best.inputs()) as u64).min(MAX_WORK_TO_OPEN)
}

impl Task {
    fn work(self, group: &Group) -> Work {
        match self {
            Self::Search(work) => work + work_to_open(group),
            Self::Polish => WORK_TO_POLISH.min(Work(20_000_000) * group.best.ands() as u64),
        }
    }
}

impl PartSolver<'_> {
    /// Takes about `work` on each thread, or more where it finds many copies of a part. `xag` has the
    /// function that it had in earlier slices. With no work, it only puts in what is solved already.
    pub(crate) fn slice(&mut self, xag: &Proved, work: Work) -> Slice {
        self.slices += 1;
        let limit = match self.depth {
            PartDepth::Within(limit) => Some(limit),
            _ => None,
        };
        if self.whole.is_none() {
            let slice = self.slice_of_parts(xag, limit, work);
            // With few inputs, the whole comes after its boxes, or at once if it has none.
            let groups = &self.groups.all;
            let has_boxes = groups.iter().map(|it| it.copies).sum::<usize>() > 1
                && 4 * groups.iter().map(Group::ands).sum::<usize>() >= 3 * slice.circuit.ands();
            if xag.inputs() > MAX_INPUTS || has_boxes && !slice.is_exhausted {
                return slice;
            }
            let mut whole =
                self.slice_of_whole(if has_boxes { &slice.circuit } else { xag }, limit, work);
            whole.spent += slice.spent;
            return whole;
        }
        self.slice_of_whole(xag, limit, work)
    }

    fn slice_of_parts(&mut self, xag: &Proved, limit: Option<usize>, work: Work) -> Slice {
        let least_ands = MIN_GROUP_ANDS.min(xag.ands() / MIN_GROUP_DIVISOR);
        self.until_next_look = self.until_next_look - work;
        let looks_first =
            self.until_next_look == Work::ZERO || self.open_groups(least_ands).is_empty();
        let mut spent = Work::ZERO;
        let mut found = looks_first.then(|| self.look(xag, limit, work, &mut spent));
        let costs =
            |solver: &Self| Vec::from_iter(solver.groups.all.iter().map(|it| cost(&it.best)));
        let before = costs(self);
        spent += self.solve_within(least_ands, (work - spent).max(work / 2));
        if found.is_none() && (costs(self) != before || work == Work::ZERO) {
            found = Some(self.look(xag, limit, Work::ZERO, &mut spent));
        }
        let is_exhausted = self.has_seen_all && self.open_groups(least_ands).is_empty();
        let circuit = match found.filter(|(_, members)| !members.is_empty()) {
            Some((parts, members)) => replaced(parts, &members, &self.groups),
            None => xag.clone(),
        };
        Slice {
            circuit,
            spent,
            is_exhausted,
        }
    }

    /// Finds the parts that were seen before, and others with a share of `work`.
    fn look(
        &mut self,
        xag: &Proved,
        limit: Option<usize>,
        work: Work,
        spent: &mut Work,
    ) -> (Parts, Vec<Member>) {
        let (stop, threads, known) = (&self.run.stop, self.threads, self.run.known);
        let depth_limit = limit.map(|limit| limit.min(xag.ands()) as u32);
        let for_look = match work > Work::ZERO && xag.inputs() > MAX_INPUTS_OF_A_BOX {
            true => (work / LOOK_DIVISOR * threads as u64).max(MIN_LOOK),
            false => Work::ZERO,
        };
        let sightings = &mut self.sightings;
        let parts = Parts::find_more(xag, depth_limit, sightings, threads, for_look, stop);
        let sorted_before = self.groups.work;
        let members = self.groups.sort(&parts, limit.is_none(), stop);
        let all = parts.work() + (self.groups.work - sorted_before);
        *spent += all;
        if work > Work::ZERO {
            (self.until_next_look, self.has_seen_all) = (all * LOOK_DIVISOR, parts.is_complete());
        }
        for group in &mut self.groups.all[self.efforts.len()..] {
            let scaled =
                |limit: u32| limit as usize * group.best.and_depth() / xag.and_depth().max(1);
            let max_depth = depth_limit.map(|it| scaled(it).max(least_depth(&group.best, stop)));
            group.try_known(known, max_depth, stop);
            self.efforts.push(Effort {
                max_depth,
                ..Effort::default()
            });
        }
        tracing::debug!(
            parts = members.len(),
            groups = self.efforts.len(),
            "found parts"
        );
        (parts, members)
    }

    fn slice_of_whole(&mut self, xag: &Proved, limit: Option<usize>, work: Work) -> Slice {
        let index = *self.whole.get_or_insert(self.efforts.len());
        if index == self.efforts.len() {
            self.groups
                .all
                .iter_mut()
                .for_each(|group| group.copies = 0);
            self.groups.all.push(Group::of(Xag::clone(xag)));
            self.efforts.push(Effort {
                max_depth: limit,
                ..Effort::default()
            });
        }
        let whole = &mut self.groups.all[index];
        whole.copies = 1;
        if cost(xag) < cost(&whole.best) {
            whole.best = Xag::clone(xag);
        }
        let spent = self.solve_within(0, work);
        let better = Some(&self.groups.all[index].best).filter(|best| cost(best) < cost(xag));
        let better = better.and_then(|best| by_rows("synthesis", xag, best));
        Slice {
            circuit: better.unwrap_or_else(|| xag.clone()),
            spent,
            is_exhausted: self.open_groups(0).is_empty(),
        }
    }

    fn open_groups(&self, least_ands: usize) -> Vec<usize> {
        let is_open = |&index: &usize| {
            let (group, effort) = (&self.groups.all[index], &self.efforts[index]);
            let was_searched = effort.longest_search > Work::ZERO;
            group.ands() >= if was_searched { 1 } else { least_ands.max(1) }
                && (!effort.is_searched_out(group) || effort.needs_polish(group))
        };
        (0..self.efforts.len()).filter(is_open).collect()
    }

    /// Shares `work` on each thread among the groups by their ANDs, and returns what was spent.
    fn solve_within(&mut self, least_ands: usize, work: Work) -> Work {
        for (group, effort) in self.groups.all.iter().zip(&mut self.efforts) {
            effort.note(group.best.ands(), Work::ZERO);
        }
        let tasks = self.plan(least_ands, work);
        let run_task = |(number, &(index, task)): (usize, &(usize, Task))| {
            let seed = (self.run.seed).wrapping_add((self.slices << 32) + number as u64);
            self.carry_out(index, task, seed)
        };
        let results: Vec<Improved> = match self.threads {
            1 => tasks.iter().enumerate().map(run_task).collect(),
            _ => (tasks.par_iter().enumerate().with_max_len(1))
                .map(run_task)
                .collect(),
        };
        let (mut total, mut longest) = (Work::ZERO, Work::ZERO);
        for ((index, task), improved) in tasks.into_iter().zip(results) {
            let (group, effort) = (&mut self.groups.all[index], &mut self.efforts[index]);
            total += task.work(group);
            longest = longest.max(task.work(group));
            let excess = |xag: &Xag| effort.max_depth.map(|limit| xag.and_depth().max(limit));
            let rank = |xag: &Xag| (excess(xag), cost(xag));
            if rank(&improved.circuit) < rank(&group.best) {
                group.best = improved.circuit;
            }
            // Each independent output takes an AND.
            let is_at_floor =
                Some(index) != self.whole && group.best.ands() == group.best.outputs().len();
            effort.is_optimal |= improved.is_optimal || is_at_floor;
            match task {
                Task::Search(work) => effort.note(group.best.ands(), work),
                Task::Polish => {
                    effort.note(group.best.ands(), Work::ZERO);
                    effort.is_polished = true;
                }
            }
            let Group { best, copies, .. } = group;
            let (inputs, outputs) = (best.inputs(), best.outputs().len());
            let (ands, xors) = (best.ands(), best.xors());
            tracing::debug!(inputs, outputs, copies, ands, xors, "solved a part");
        }
        (self.was_cut_short).fetch_or(self.run.stop.is_due(), Ordering::Relaxed);
        longest.max(total / self.threads as u64)
    }

    /// A task for each of the groups that have had least for their ANDs, while the work lasts.
    fn plan(&mut self, least_ands: usize, work: Work) -> Vec<(usize, Task)> {
        let mut open = self.open_groups(least_ands);
        let (groups, efforts) = (&self.groups.all, &mut self.efforts);
        let ands = |index: usize| groups[index].ands() as u64;
        open.sort_by_key(|&it| (efforts[it].longest_search / ands(it), Reverse(ands(it))));
        let total: u64 = open.iter().map(|&index| ands(index)).sum();
        let mut left = work * self.threads as u64;
        let per_and = left / total.max(1);
        // Threads that are left over try the same groups with other seeds.
        let tries = (self.threads / open.len().max(1)).max(1);
        let mut tasks = Vec::new();
        for index in open {
            let (group, effort) = (&groups[index], &mut efforts[index]);
            effort.credit += work.min(per_and * ands(index));
            let Some(task) = effort.next_task(group) else {
                continue;
            };
            let is_new_box = effort.longest_search == Work::ZERO && group.copies > 1;
            if left > Work::ZERO || is_new_box || tasks.is_empty() {
                left = left - task.work(group) * tries as u64;
                effort.credit = Work::ZERO;
                tasks.extend(std::iter::repeat_n((index, task), tries));
            }
        }
        tasks
    }

    fn carry_out(&self, index: usize, task: Task, seed: u64) -> Improved {
        let (start, effort) = (&self.groups.all[index].best, &self.efforts[index]);
        let (stop, before) = (&self.run.stop, effort.longest_search);
        let Task::Search(work) = task else {
            return Improved {
                circuit: self.polished(start, seed),
                is_optimal: false,
            };
        };
        let for_structure =
            before == Work::ZERO || before < WORK_FOR_BOXES && work >= WORK_FOR_BOXES;
        let (known, work) = (
            for_structure.then_some(self.run.known),
            work / SEARCH_OVERHEAD,
        );
        let mut improved = improve_within(start, effort.max_depth, seed, work, known, stop);
        if improved.circuit.ands() < start.ands() {
            let mut rng = Rng::with_seed(seed);
            let tidied = xors::tidy(improved.circuit, &mut rng, true, stop);
            let xors = (self.groups.all[index].copies - 1) * tidied.xors();
            improved.circuit = match (REGROUPINGS_PER_XOR * xors as u64).min(MAX_REGROUPINGS) {
                0 => tidied,
                steps => xors::regroup(&tidied, steps, REGROUPING_HEAT, &mut rng, stop),
            };
        }
        improved
    }

    /// With less depth and then fewer XORs, at no cost. What a group gains here, all its copies do.
    fn polished(&self, circuit: &Xag, seed: u64) -> Xag {
        let run = Run {
            threads: 1,
            ..self.run.with_seed(seed)
        };
        let lowered = Xag::clone(&at_no_cost(Proved::new(circuit.clone(), None), &run));
        let Ok(function) = circuit.truth_tables().and_then(Function::new) else {
            return lowered;
        };
        let depth = Some(lowered.and_depth());
        let starts = [lowered.with_inverters_at_outputs()];
        let shorter = fewest_xors(&function, &starts, false, depth, 0, seed, &run.stop);
        std::cmp::min_by_key(lowered, shorter, cost)
    }
}

impl Effort {
    /// After a search of this length, or after what other passes have done.
    fn note(&mut self, ands: usize, searched: Work) {
        self.longest_search = self.longest_search.max(searched);
        self.without_gain += searched;
        if ands != self.ands {
            (self.ands, self.without_gain, self.is_polished) = (ands, Work::ZERO, false);
        }
    }
}
