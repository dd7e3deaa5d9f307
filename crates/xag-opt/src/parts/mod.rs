//! Solves each distinct part of a circuit once, with all that `xag-synth` has.

mod groups;
mod slices;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{MAX_INPUTS, Stop, Xag};
use xag_search::proposals::by_rows;
use xag_search::{Parts, Sightings};
use xag_synth::internal::{Improved, circuit_of, improve};

use crate::lowering::{at_no_cost, least_depth};
use crate::run::{Run, cost};
use groups::{Group, Groups, Member};
use slices::Effort;

/// The work without a gain after which a part's first search ends. It shows the part's size.
const FIRST_PATIENCE: Work = Work(20_000_000);
/// The same for the second search, for each AND in all copies of the part, and at most.
const PATIENCE_PER_AND: Work = Work(50_000_000);
const MAX_PATIENCE: Work = Work(20_000_000_000);
/// Windows do for a group with fewer ANDs in all, unless it is a tenth of the circuit.
const MIN_GROUP_ANDS: usize = 96;
const MIN_GROUP_DIVISOR: usize = 10;
/// The share of the time that the parts get if they hold all ANDs.
const TIME_SHARE: f64 = 0.85;
/// The share of the time that is left then, for less depth in the parts.
const DEPTH_SHARE: f64 = 0.15;
const MAX_ROUNDS: u64 = 4;
/// Copies that are a smaller share of the circuit are not worth another look for more.
const MAX_ANDS_PER_SETTLED: usize = 32;

/// The AND depth that the parts may have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PartDepth {
    Any,
    /// The whole keeps to this limit, as it does now.
    Within(usize),
    /// This many times their own, or the least that their degree allows.
    Scaled(f64),
}

pub(crate) struct PartSolver<'a> {
    run: &'a Run<'a>,
    depth: PartDepth,
    was_cut_short: AtomicBool,
    /// How many threads the next slice has.
    pub(crate) threads: usize,
    sightings: Sightings,
    until_next_look: Work,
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
    pub(crate) fn new(run: &'a Run<'a>, depth: PartDepth) -> Self {
        let mut sightings = Sightings::new(run.seed);
        let known = run.known.iter().map(circuit_of).filter(|it| it.ands() > 0);
        sightings.sought = known.map(|it| [it.inputs(), it.ands()]).collect();
        Self {
            run,
            depth,
            was_cut_short: AtomicBool::new(false),
            threads: run.threads,
            sightings,
            until_next_look: Work::ZERO,
            has_seen_all: false,
            groups: Groups::default(),
            efforts: Vec::new(),
            whole: None,
            slices: 0,
        }
    }

    /// Whether the clock ended some search, so that the run may not repeat.
    pub(crate) fn was_cut_short(&self) -> bool {
        self.was_cut_short.load(Ordering::Relaxed) || self.groups.gave_up_comparing
    }

    /// The same function. It has no more ANDs, unless the parts are to become shallower.
    pub(crate) fn run(&self, xag: &Proved) -> Proved {
        let (limit, scale) = match self.depth {
            PartDepth::Any => (None, None),
            PartDepth::Within(limit) => (
                Some(limit),
                Some(limit as f64 / xag.and_depth().max(1) as f64),
            ),
            PartDepth::Scaled(scale) => (None, Some(scale)),
        };
        if xag.inputs() <= MAX_INPUTS && xag.ands() > 0 {
            let mut groups = [Group::of(Xag::clone(xag))];
            groups[0].copies = 1;
            self.solve(&mut groups, 0, 0, |_| limit);
            let [whole] = groups;
            let better = Some(whole.best).filter(|best| cost(best) <= cost(xag));
            let better = better.and_then(|best| by_rows("synthesis", xag, &best));
            return better.unwrap_or_else(|| xag.clone());
        }
        let limit = limit.map(|limit| limit.min(xag.ands()) as u32);
        let find = |xag: &Proved, round: u64| {
            let parts = Parts::find(
                xag,
                limit,
                self.run.seed.wrapping_add(round),
                self.run.threads,
                &self.run.stop,
            );
            parts.paying_for_depth(matches!(self.depth, PartDepth::Scaled(_)))
        };
        let (parts, mut groups) = (find(xag, 0), Groups::default());
        let any_depth = self.depth == PartDepth::Any;
        let members = groups.sort(&parts, any_depth, &self.run.stop);
        let least_ands = MIN_GROUP_ANDS.min(xag.ands() / MIN_GROUP_DIVISOR);
        let open = groups.all.iter().filter(|it| it.ands() >= least_ands);
        let inside: usize = open.map(Group::ands).sum();
        tracing::debug!(
            parts = members.len(),
            groups = groups.all.len(),
            ands = inside,
            "found parts"
        );
        if inside == 0 {
            return xag.clone();
        }
        let max_depth = |part: &Xag| {
            let scaled = (scale? * part.and_depth() as f64 + 1e-9) as usize;
            Some(scaled.max(least_depth(part, &self.run.stop)))
        };
        for group in &mut groups.all {
            group.try_known(self.run.known, max_depth(&group.best), &self.run.stop);
        }
        let outside = xag.ands().saturating_sub(inside);
        self.solve(&mut groups.all, least_ands, outside, max_depth);
        // What a group gains here, all its copies do.
        let for_depth = self.run.for_share(DEPTH_SHARE);
        for group in groups
            .all
            .iter_mut()
            .filter(|group| group.copies > 1 && group.ands() >= least_ands)
        {
            let best = Proved::new(std::mem::take(&mut group.best), None);
            group.best = Xag::clone(&at_no_cost(best, &for_depth));
        }
        self.was_cut_short
            .fetch_or(for_depth.stop.is_due(), Ordering::Relaxed);
        let mut result = replaced(parts, &members, &groups);

        // A copy that the first look missed or cut wrongly stands out once the others have shrunk.
        let repeated = groups.all.iter().filter(|group| group.copies > 2);
        let mut settled: usize = repeated.map(Group::ands).sum();
        for round in 1..MAX_ROUNDS {
            let may_pay = (settled + settled / 32 + 1..MAX_ANDS_PER_SETTLED * settled)
                .contains(&result.ands());
            if !may_pay || self.run.stop.is_due() {
                break;
            }
            let parts = find(&result, round);
            let members = groups.sort(&parts, any_depth, &self.run.stop);
            let next = replaced(parts, &members, &groups);
            tracing::debug!(
                parts = members.len(),
                ands = next.ands(),
                "looked for parts again"
            );
            settled *= usize::from(next.ands() < result.ands());
            result = next;
        }
        self.was_cut_short
            .fetch_or(groups.gave_up_comparing, Ordering::Relaxed);
        result
    }

    /// A quick search for every group, and then a long one with time by its weight.
    fn solve(
        &self,
        groups: &mut [Group],
        least_ands: usize,
        ands_outside: usize,
        max_depth: impl Fn(&Xag) -> Option<usize>,
    ) {
        let depths: Vec<Option<usize>> =
            groups.iter().map(|group| max_depth(&group.best)).collect();
        let mut is_settled = Vec::from_iter(groups.iter().map(|it| it.ands() < least_ands));
        for is_first in [true, false] {
            let time = self
                .run
                .stop
                .time_left()
                .map(|left| left.mul_f64(TIME_SHARE));
            let mut open: Vec<usize> = (0..groups.len())
                .filter(|&it| !is_settled[it] && groups[it].ands() > 0)
                .collect();
            let weight = Group::ands;
            let total = open.iter().map(|&it| groups[it].ands()).sum::<usize>() as f64;
            open.sort_by_key(|&index| std::cmp::Reverse(weight(&groups[index])));
            // Threads that are left over try the same groups with other seeds.
            let tries = (self.run.threads / open.len().max(1)).max(1);
            let search = |task: usize| {
                let (index, group) = (open[task / tries], &groups[open[task / tries]]);
                let patience = match is_first {
                    true => FIRST_PATIENCE,
                    false => (PATIENCE_PER_AND * weight(group) as u64).min(MAX_PATIENCE),
                };
                let of_the_parts = weight(group) as f64 / total * (self.run.threads / tries) as f64;
                let share = of_the_parts.min(1.0) * total / (total + ands_outside as f64);
                let slice = time.map(|time| time.mul_f64(share));
                let stop = slice
                    .into_iter()
                    .fold(self.run.stop.clone(), Stop::or_after);
                let seed = self
                    .run
                    .seed
                    .wrapping_add((2 * task + usize::from(is_first)) as u64);
                let improved = improve(&group.best, depths[index], seed, patience, &stop);
                self.was_cut_short
                    .fetch_or(stop.is_due(), Ordering::Relaxed);
                (index, improved)
            };
            let tasks = 0..open.len() * tries;
            let results: Vec<(usize, Improved)> = match self.run.threads {
                1 => tasks.map(search).collect(),
                _ => tasks.into_par_iter().with_max_len(1).map(search).collect(),
            };
            for (index, improved) in results {
                let group = &mut groups[index];
                is_settled[index] |= improved.is_optimal;
                let excess = |xag: &Xag| depths[index].map(|limit| xag.and_depth().max(limit));
                let rank = |xag: &Xag| (excess(xag), cost(xag));
                if rank(&improved.circuit) < rank(&group.best) {
                    group.best = improved.circuit;
                }
            }
            for Group { best, copies, .. } in open.iter().map(|&index| &groups[index]) {
                let (inputs, outputs) = (best.inputs(), best.outputs().len());
                tracing::debug!(
                    inputs,
                    outputs,
                    copies,
                    ands = best.ands(),
                    xors = best.xors(),
                    "solved a part"
                );
            }
        }
    }
}

fn replaced(parts: Parts, members: &[Member], groups: &Groups) -> Proved {
    let circuits = groups.circuits(&parts, members);
    parts.replaced(circuits)
}
