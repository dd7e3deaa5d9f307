//! The best nestings of checkpoints, by dynamic programming over the stretches between cuts.

use super::Plan;
use super::cuts::{Cut, cuts};
use super::stack::{Rewind, Stack};
use crate::schedule::Schedule;

/// On average, an AND is computed at most so often.
const MAX_REPEATS: usize = 64;
/// A way with more ancillas is kept only if it saves one part in so many of the cost.
const LEAST_SAVING: usize = 256;

/// A way to get through a stretch.
#[derive(Clone, Copy)]
struct Way {
    ancillas: usize,
    /// The ANDs that it computes or uncomputes. With its mirror image, that many are computed.
    cost: usize,
    /// `None` for a plain stack.
    split: Option<Split>,
}

#[derive(Clone, Copy)]
struct Split {
    cut: usize,
    /// The number of the way up to the cut, or `None` for a plain stack.
    first: Option<usize>,
    is_checkpoint: bool,
    /// The number of the way from the cut on.
    rest: usize,
}

#[derive(Clone, Default)]
struct Stretch {
    /// What a plain stack takes at most, holds at the end, and costs.
    peak: usize,
    height: usize,
    pushes: usize,
    /// By rising ancillas and falling cost.
    ways: Vec<Way>,
}

pub(super) struct Ways<'a> {
    schedule: &'a Schedule<'a>,
    cuts: Vec<Cut>,
    /// By the first and the last cut.
    stretches: Vec<Vec<Stretch>>,
}

impl<'a> Ways<'a> {
    pub(super) fn new(schedule: &'a Schedule) -> Self {
        let cuts = cuts(schedule);
        let count = cuts.len();
        let mut all = Self {
            schedule,
            cuts,
            stretches: vec![vec![Stretch::default(); count]; count],
        };
        for from in (0..count).rev() {
            let mut stack = Stack::default();
            for to in from + 1..count {
                let times = all.cuts[to - 1].time..all.cuts[to].time;
                stack.run(schedule, times, &mut Vec::new());
                let mut ways = vec![Way {
                    ancillas: stack.peak,
                    cost: stack.pushes,
                    split: None,
                }];
                for cut in from + 1..to {
                    all.add_splits([from, cut, to], &mut ways);
                    keep_best(&mut ways, MAX_REPEATS * stack.pushes);
                }
                all.stretches[from][to] = Stretch {
                    peak: stack.peak,
                    height: stack.held.len(),
                    pushes: stack.pushes,
                    ways,
                };
            }
        }
        all
    }

    fn add_splits(&self, [from, cut, to]: [usize; 3], ways: &mut Vec<Way>) {
        let (head, rests) = (&self.stretches[from][cut], &self.stretches[cut][to].ways);
        let kept = self.cuts[cut].kept(self.cuts[from].time);
        // What keeps nothing is never needed again.
        let with_rewind = |cost: usize| if kept == 0 { cost } else { 2 * cost - kept };
        let mut add = |first, is_checkpoint, rest: usize, [peak, left, cost]: [usize; 3]| {
            ways.push(Way {
                ancillas: peak.max(left + rests[rest].ancillas),
                cost: cost + rests[rest].cost,
                split: Some(Split {
                    cut,
                    first,
                    is_checkpoint,
                    rest,
                }),
            })
        };
        for rest in 0..rests.len() {
            add(None, false, rest, [head.peak, head.height, head.pushes]);
        }
        for rest in 0..rests.len() {
            add(
                None,
                true,
                rest,
                [head.peak, kept, with_rewind(head.pushes)],
            );
        }
        // While inner checkpoints are computed again, the kept sums may be there already.
        let (mut first, mut rest) = (0, 0);
        loop {
            let Way { ancillas, cost, .. } = head.ways[first];
            let needs = [ancillas + kept, kept, with_rewind(cost)];
            add(Some(first), true, rest, needs);
            match (head.ways.get(first + 1), rests.get(rest + 1)) {
                (Some(a), Some(b)) if a.ancillas > b.ancillas => rest += 1,
                (Some(_), _) => first += 1,
                (None, Some(_)) => rest += 1,
                (None, None) => break,
            }
        }
    }

    pub(super) fn plan(&self, max_ancillas: usize) -> Plan {
        let last = self.cuts.len() - 1;
        let ways = &self.stretches[0][last].ways;
        let fitting = ways.iter().rfind(|way| way.ancillas <= max_ancillas);
        let (way, mut rewinds) = (fitting.unwrap_or(&ways[0]), Vec::new());
        self.add_rewinds([0, last], way.split, &mut rewinds);
        Plan {
            rewinds,
            ancillas: way.ancillas,
            in_place: 0,
            cost: way.cost,
        }
    }

    fn add_rewinds(&self, [from, to]: [usize; 2], split: Option<Split>, rewinds: &mut Vec<Rewind>) {
        let start = self.cuts[from].time;
        let Some(split) = split else {
            return Stack::default().run(self.schedule, start..self.cuts[to].time, rewinds);
        };
        let head = &self.stretches[from][split.cut];
        let first = split.first.and_then(|first| head.ways[first].split);
        self.add_rewinds([from, split.cut], first, rewinds);
        rewinds.extend(split.is_checkpoint.then_some(Rewind {
            time: self.cuts[split.cut].time,
            start,
            is_checkpoint: true,
        }));
        let rest = self.stretches[split.cut][to].ways[split.rest].split;
        self.add_rewinds([split.cut, to], rest, rewinds);
    }
}

fn keep_best(ways: &mut Vec<Way>, max_cost: usize) {
    ways.sort_by_key(|way| (way.ancillas, way.cost));
    let mut bound = max_cost + 1;
    ways.retain(|way| {
        let is_better = way.cost < bound;
        if is_better {
            bound = way.cost - way.cost / LEAST_SAVING;
        }
        is_better
    });
}
