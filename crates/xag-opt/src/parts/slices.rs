//! Looks, solves and replaces within a given work, and goes on from there the next time.

use std::cmp::Reverse;

use rayon::prelude::*;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{MAX_INPUTS, Xag};
use xag_search::proposals::by_rows;
use xag_search::{Parts, Sightings};
use xag_synth::internal::{Improved, circuit_of};

use super::effort::{Effort, Task};
use super::groups::{Group, Groups, Member, least_ands};
use crate::lowering::least_depth;
use crate::run::{Run, cost};

/// A circuit with no more inputs is one part, unless it falls into pieces that share none.
const MAX_INPUTS_OF_A_BOX: usize = 10;
/// Looks for more parts take one part in so many of the work, and some ten tries at least.
const LOOK_DIVISOR: u64 = 4;
const MIN_LOOK: Work = Work(5_000_000);
/// Copies come before all other passes if they hold one part in so many of the ANDs.
const COPIES_DIVISOR: usize = 8;
/// A gain counts once for each copy. So in any slice a group earns this for each AND in its further
/// copies, and at most.
const CREDIT_PER_COPIED_AND: Work = Work(200_000);
const MAX_CREDIT_FOR_COPIES: Work = Work(50_000_000);

/// What a slice of work has brought.
pub(crate) struct Slice {
    /// The same function, with no more ANDs.
    pub(crate) circuit: Proved,
    /// On each thread.
    pub(crate) spent: Work,
    /// Whether more work is pointless.
    pub(crate) is_exhausted: bool,
}

pub(crate) struct PartSolver<'a> {
    run: &'a Run<'a>,
    /// The AND depth that the whole keeps to, as it does now.
    limit: Option<usize>,
    /// How many threads the next slice has.
    pub(crate) threads: usize,
    was_cut_short: bool,
    sightings: Sightings,
    until_next_look: Work,
    /// Of the circuit that the last slice returned.
    last_ands: usize,
    /// Whether the last look had all the work that it could use.
    has_seen_all: bool,
    groups: Groups,
    /// One for each group.
    efforts: Vec<Effort>,
    /// The group that is the whole circuit, once it is treated as one part.
    whole: Option<usize>,
    slices: u64,
}

impl<'a> PartSolver<'a> {
    pub(crate) fn new(run: &'a Run<'a>, limit: Option<usize>) -> Self {
        let mut sightings = Sightings::new(run.seed);
        let known = run.known.iter().map(circuit_of).filter(|it| it.ands() > 0);
        sightings.sought = known.map(|it| [it.inputs(), it.ands()]).collect();
        Self {
            run,
            limit,
            threads: run.threads,
            was_cut_short: false,
            sightings,
            until_next_look: Work::ZERO,
            last_ands: 0,
            has_seen_all: false,
            groups: Groups::default(),
            efforts: Vec::new(),
            whole: None,
            slices: 0,
        }
    }

    /// Whether the clock ended some search, so that the run may not repeat.
    pub(crate) fn was_cut_short(&self) -> bool {
        self.was_cut_short || self.groups.gave_up_comparing
    }

    /// Takes about `work` on each thread, or more where it finds many copies of a part. `xag` has the
    /// function that it had in earlier slices. With no work, it only puts in what is solved already.
    pub(crate) fn slice(&mut self, xag: &Proved, work: Work) -> Slice {
        self.slices += 1;
        if self.whole.is_none() {
            let slice = self.slice_of_parts(xag, work);
            // With few inputs, the whole comes after its boxes, or at once if it has none.
            let groups = &self.groups.all;
            let has_boxes = groups.iter().map(|it| it.copies).sum::<usize>() > 1
                && 4 * groups.iter().map(Group::ands).sum::<usize>() >= 3 * slice.circuit.ands();
            if xag.inputs() > MAX_INPUTS || has_boxes && !slice.is_exhausted {
                return slice;
            }
            let mut whole = self.slice_of_whole(if has_boxes { &slice.circuit } else { xag }, work);
            whole.spent += slice.spent;
            return whole;
        }
        self.slice_of_whole(xag, work)
    }

    /// A first slice, if much of `xag` is copies of parts. If not, the solver is best dropped: other
    /// parts are cut better once the windows have been over them.
    pub(crate) fn slice_of_copies(&mut self, xag: &Proved, work: Work) -> Option<Slice> {
        self.slices += 1;
        let mut spent = Work::ZERO;
        let (parts, members) = self.look(xag, work, &mut spent);
        let repeated = self.groups.all.iter().filter(|group| group.copies > 1);
        if COPIES_DIVISOR * repeated.map(Group::ands).sum::<usize>() <= xag.ands() {
            return None;
        }
        spent += self.solve_within(least_ands(xag), (work - spent).max(work / 2));
        let circuit = self.groups.put_in(parts, &members);
        self.last_ands = circuit.ands();
        Some(Slice {
            circuit,
            spent,
            is_exhausted: false,
        })
    }

    fn slice_of_parts(&mut self, xag: &Proved, work: Work) -> Slice {
        let least_ands = least_ands(xag);
        self.until_next_look = self.until_next_look - work;
        // A larger circuit has come another way, and may lack what is solved.
        let looks_first = xag.ands() > self.last_ands
            || self.until_next_look == Work::ZERO
            || self.open_groups(least_ands).is_empty();
        let mut spent = Work::ZERO;
        let mut found = looks_first.then(|| self.look(xag, work, &mut spent));
        let costs =
            |solver: &Self| Vec::from_iter(solver.groups.all.iter().map(|it| cost(&it.best)));
        let before = costs(self);
        spent += self.solve_within(least_ands, (work - spent).max(work / 2));
        if found.is_none() && (costs(self) != before || work == Work::ZERO) {
            found = Some(self.look(xag, Work::ZERO, &mut spent));
        }
        let is_exhausted = self.has_seen_all && self.open_groups(least_ands).is_empty();
        let circuit = match found.filter(|(_, members)| !members.is_empty()) {
            Some((parts, members)) => self.groups.put_in(parts, &members),
            None => xag.clone(),
        };
        if work > Work::ZERO {
            self.last_ands = circuit.ands();
        }
        Slice {
            circuit,
            spent,
            is_exhausted,
        }
    }

    /// Finds the parts that were seen before, and others with a share of `work`.
    fn look(&mut self, xag: &Proved, work: Work, spent: &mut Work) -> (Parts, Vec<Member>) {
        let (stop, threads, known) = (&self.run.stop, self.threads, self.run.known);
        let depth_limit = self.limit.map(|limit| limit.min(xag.ands()) as u32);
        let for_look = match work > Work::ZERO && xag.inputs() > MAX_INPUTS_OF_A_BOX {
            true => (work / LOOK_DIVISOR * threads as u64).max(MIN_LOOK),
            false => Work::ZERO,
        };
        let sightings = &mut self.sightings;
        let parts = Parts::find_more(xag, depth_limit, sightings, threads, for_look, stop);
        let sorted_before = self.groups.work;
        let members = self.groups.sort(&parts, self.limit.is_none(), stop);
        let all = parts.work() + (self.groups.work - sorted_before);
        *spent += all;
        if work > Work::ZERO {
            self.until_next_look = all * LOOK_DIVISOR;
            self.has_seen_all = parts.is_complete() || for_look == Work::ZERO;
        }
        for group in &mut self.groups.all[self.efforts.len()..] {
            let scaled =
                |limit: u32| limit as usize * group.best.and_depth() / xag.and_depth().max(1);
            let max_depth = depth_limit.map(|it| scaled(it).max(least_depth(&group.best, stop)));
            group.try_known(known, max_depth, stop);
            self.efforts.push(Effort::within(max_depth));
        }
        tracing::debug!(
            parts = members.len(),
            groups = self.efforts.len(),
            "found parts"
        );
        (parts, members)
    }

    fn slice_of_whole(&mut self, xag: &Proved, work: Work) -> Slice {
        let index = *self.whole.get_or_insert(self.efforts.len());
        if index == self.efforts.len() {
            self.groups
                .all
                .iter_mut()
                .for_each(|group| group.copies = 0);
            self.groups.all.push(Group::of(Xag::clone(xag)));
            self.efforts.push(Effort::within(self.limit));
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
        let is_open =
            |&index: &usize| self.efforts[index].is_open(&self.groups.all[index], least_ands);
        (0..self.efforts.len()).filter(is_open).collect()
    }

    /// Shares `work` on each thread among the groups by their ANDs, and returns what was spent.
    fn solve_within(&mut self, least_ands: usize, work: Work) -> Work {
        for (group, effort) in self.groups.all.iter().zip(&mut self.efforts) {
            effort.note(group.best.ands(), None);
        }
        let tasks = self.plan(least_ands, work);
        let run_task = |(number, &(index, task)): (usize, &(usize, Task))| {
            let seed = (self.run.seed).wrapping_add((self.slices << 32) + number as u64);
            self.efforts[index].carry_out(task, &self.groups.all[index], &self.run.with_seed(seed))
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
            group.offer(improved.circuit, effort.max_depth);
            // Each output of a part takes an AND, since they are independent.
            let is_at_floor =
                Some(index) != self.whole && group.best.ands() == group.best.outputs().len();
            effort.is_optimal |= improved.is_optimal || is_at_floor;
            effort.note(group.best.ands(), Some(task));
        }
        self.was_cut_short |= self.run.stop.is_due();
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
            let in_copies = CREDIT_PER_COPIED_AND * (ands(index) - group.best.ands() as u64);
            let least = in_copies.min(MAX_CREDIT_FOR_COPIES)
                * u64::from(effort.longest_search > Work::ZERO && work > Work::ZERO);
            effort.credit += work.min(per_and * ands(index)).max(least);
            let Some(task) = effort.next_task(group) else {
                continue;
            };
            if left > Work::ZERO || group.copies > 1 || tasks.is_empty() {
                left = left - task.work(group) * tries as u64;
                effort.credit = Work::ZERO;
                tasks.extend(std::iter::repeat_n((index, task), tries));
            }
        }
        tasks
    }
}
