//! Solves all parts at once within a share of their AND depth, as a start of the search for depth.

use rayon::prelude::*;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{Stop, Xag};
use xag_search::Parts;
use xag_synth::internal::improve;

use super::groups::{Group, Groups, least_ands};
use crate::lowering::{at_no_cost, least_depth};
use crate::run::Run;

/// The work without a gain after which a part's first search ends. It shows the part's size.
const FIRST_PATIENCE: Work = Work(20_000_000);
/// The share of the time that the parts get if they hold all ANDs.
const TIME_SHARE: f64 = 0.85;
/// The share of the time that is left then, for less depth in the parts.
const DEPTH_SHARE: f64 = 0.15;
const MAX_ROUNDS: u64 = 4;
/// Copies that are a smaller share of the circuit are not worth another look for more.
const MAX_ANDS_PER_SETTLED: usize = 32;

/// The same function, in which each part has `scale` times its AND depth, or the least that its degree
/// allows. That may take more ANDs. Also says whether the clock ended some search.
pub(crate) fn with_parts_scaled(xag: &Proved, scale: f64, run: &Run) -> (Proved, bool) {
    let (stop, mut groups) = (&run.stop, Groups::default());
    let look = |xag: &Proved, round: u64, groups: &mut Groups| {
        let parts = Parts::find(xag, None, run.seed.wrapping_add(round), run.threads, stop);
        let members = groups.sort(&parts, false, stop);
        tracing::debug!(
            parts = members.len(),
            groups = groups.all.len(),
            "found parts"
        );
        (parts.paying_for_depth(true), members)
    };
    let (parts, members) = look(xag, 0, &mut groups);
    let mut open = Vec::new();
    for group in (groups.all.iter_mut()).filter(|group| group.ands() >= least_ands(xag)) {
        let scaled = (scale * group.best.and_depth() as f64 + 1e-9) as usize;
        let max_depth = scaled.max(least_depth(&group.best, stop));
        group.try_known(run.known, Some(max_depth), stop);
        open.push((group, max_depth));
    }
    if open.is_empty() {
        return (xag.clone(), groups.gave_up_comparing);
    }
    let inside: usize = open.iter().map(|(group, _)| group.ands()).sum();
    let mut was_cut_short = solve(open, xag.ands().saturating_sub(inside), run);
    // What a group gains here, all its copies do.
    let for_depth = run.for_share(DEPTH_SHARE);
    for group in (groups.all.iter_mut()).filter(|it| it.copies > 1 && it.ands() >= least_ands(xag))
    {
        let best = Proved::new(std::mem::take(&mut group.best), None);
        group.best = Xag::clone(&at_no_cost(best, &for_depth));
    }
    was_cut_short |= for_depth.stop.is_due();
    let mut result = groups.put_in(parts, &members);

    // A copy that the first look missed or cut wrongly stands out once the others have shrunk.
    let repeated = groups.all.iter().filter(|group| group.copies > 2);
    let mut settled: usize = repeated.map(Group::ands).sum();
    for round in 1..MAX_ROUNDS {
        let may_pay = settled + settled / 32 + 1..MAX_ANDS_PER_SETTLED * settled;
        if !may_pay.contains(&result.ands()) || stop.is_due() {
            break;
        }
        let (parts, members) = look(&result, round, &mut groups);
        let next = groups.put_in(parts, &members);
        settled *= usize::from(next.ands() < result.ands());
        result = next;
    }
    (result, was_cut_short || groups.gave_up_comparing)
}

/// A quick search for every group within its depth, and then a long one with time by its ANDs. Says
/// whether the clock ended one.
fn solve(mut open: Vec<(&mut Group, usize)>, ands_outside: usize, run: &Run) -> bool {
    let mut was_cut_short = false;
    for is_first in [true, false] {
        open.sort_by_key(|(group, _)| std::cmp::Reverse(group.ands()));
        let total = open
            .iter()
            .map(|(group, _)| group.ands())
            .sum::<usize>()
            .max(1) as f64;
        let time = run.stop.time_left().map(|left| left.mul_f64(TIME_SHARE));
        // Threads that are left over try the same groups with other seeds.
        let tries = (run.threads / open.len().max(1)).max(1);
        let search = |task: usize| {
            let (group, max_depth) = &open[task / tries];
            let patience = if is_first {
                FIRST_PATIENCE
            } else {
                group.patience()
            };
            let of_the_parts = group.ands() as f64 / total * (run.threads / tries) as f64;
            let share = of_the_parts.min(1.0) * total / (total + ands_outside as f64);
            let slice = time.map(|time| time.mul_f64(share));
            let stop = slice.into_iter().fold(run.stop.clone(), Stop::or_after);
            let seed = run
                .seed
                .wrapping_add((2 * task + usize::from(is_first)) as u64);
            let improved = improve(&group.best, Some(*max_depth), seed, patience, &stop);
            (improved, stop.is_due())
        };
        let tasks = 0..open.len() * tries;
        let results: Vec<_> = match run.threads {
            1 => tasks.map(search).collect(),
            _ => tasks.into_par_iter().with_max_len(1).map(search).collect(),
        };
        let mut is_settled = vec![false; open.len()];
        for (task, (improved, is_late)) in results.into_iter().enumerate() {
            let (group, max_depth) = &mut open[task / tries];
            group.offer(improved.circuit, Some(*max_depth));
            is_settled[task / tries] |= improved.is_optimal;
            was_cut_short |= is_late;
        }
        let mut is_settled = is_settled.into_iter();
        open.retain(|_| is_settled.next() == Some(false));
    }
    was_cut_short
}
