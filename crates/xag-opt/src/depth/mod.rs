//! The search for a goal that involves the AND depth.
//!
//! It keeps the best circuit for each depth. Lowering one takes ANDs, and windows under the new limit
//! win many of them back. So it goes down level by level, and then back and forth around the best.

mod front;
mod starts;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use fastrand::Rng;
use rayon::prelude::*;
use xag_blocks::internal::Lowering;
use xag_check::internal::Proved;
use xag_core::MAX_INPUTS;
use xag_core::internal::Work;
use xag_search::proposals::by_rows;
use xag_search::{Draw, Plan};
use xag_synth::internal::{Improved, improve};

use crate::Error;
use crate::lowering::taken;
use crate::run::{Progress, Run, patience};
use crate::shrink::Shrinker;
use front::Front;
pub use front::Goal;

/// The work of a turn for each AND, and the least part of the run so far that it takes.
const WORK_PER_AND: Work = Work(300_000);
const TURNS_PER_DOUBLING: u64 = 20;
/// The turns share their work, so the search waits longer for a gain than one for ANDs alone.
const PATIENCE_FACTOR: u64 = 3;
/// The work for each node that one step may take on the first way down, and the work after which no
/// further start is taken down like that.
const PLUNGE_WORK_PER_NODE: Work = Work(20_000);
const WORK_TO_PLUNGE: Work = Work(4_000_000_000);
/// A larger circuit takes too long to be searched at every depth on the way down.
const MAX_ANDS_TO_DESCEND: usize = 4000;
/// The random tries of a step, times the gates of the circuit, and at most.
const GATES_TRIED: usize = 40_000;
const MAX_TRIES: usize = 8;
/// Without a limit, no circuit gets more than so many times the ANDs that were given, and a few.
const MAX_GROWTH: usize = 16;
const FREE_ANDS: usize = 512;
/// For ANDs × depth², a descent ends so many percent above its best, and a member gets turns within so
/// many of the best.
const FHE_OVERSHOOT: u128 = 130;
const FHE_RIVALS: u128 = 125;

/// One way to spend a turn on a depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    /// Windows within that depth.
    Shrink,
    /// On to the next lower depth.
    Lower,
    /// Windows with more depth, and down again.
    Relax,
    /// All of `synth`, for a circuit with few inputs.
    Synthesize,
}

/// Each with its share of the work.
const TURNS: [(Turn, u64); 4] = [
    (Turn::Shrink, 4),
    (Turn::Lower, 2),
    (Turn::Relax, 3),
    (Turn::Synthesize, 4),
];

pub(crate) struct Request {
    pub(crate) goal: Goal,
    pub(crate) limit: Option<usize>,
    /// Whether every depth gets a share of the work, and not only those near the goal.
    pub(crate) spreads: bool,
    pub(crate) least_depth: usize,
}

pub(crate) struct Found {
    /// Shallowest first.
    pub(crate) circuits: Vec<Proved>,
    /// The place of the best.
    pub(crate) best: usize,
    pub(crate) has_converged: bool,
}

/// `known` are circuits for one function, and the first is the one that was given.
pub(crate) fn search(known: &[Proved], request: Request, run: &Run) -> Result<Found, Error> {
    let given = &known[0];
    let mut search = Search {
        front: Front::new(request.goal, request.limit, given),
        floor: match (request.goal, request.limit) {
            (Goal::Ands, Some(limit)) if !request.spreads => limit.max(request.least_depth),
            _ => request.least_depth,
        },
        most_ands: MAX_GROWTH * given.ands() + FREE_ANDS,
        spreads: request.spreads,
        shrinkers: BTreeMap::new(),
        optimal: Vec::new(),
        rng: Rng::with_seed(run.seed),
        run,
        passes: 0,
        work: Work::ZERO,
        last_gain: Work::ZERO,
    };
    search.report();
    let (mut starts, was_cut_short) = starts::starts(given, search.floor, run)?;
    starts.extend_from_slice(&known[1..]);
    search.open(&starts)?;
    search.take_turns()?;
    let best_depth = search.front.best_depth();
    let best = search.front.depths().filter(|&it| it < best_depth).count();
    Ok(Found {
        circuits: search.front.into_circuits(),
        best,
        has_converged: !was_cut_short && !run.stop.is_due(),
    })
}

struct Search<'a> {
    front: Front,
    /// No lower depth is sought.
    floor: usize,
    most_ands: usize,
    spreads: bool,
    /// The windows' search for each depth that has had a turn.
    shrinkers: BTreeMap<usize, Shrinker>,
    /// The depths whose member is proved to have the fewest ANDs.
    optimal: Vec<usize>,
    rng: Rng,
    run: &'a Run<'a>,
    passes: usize,
    work: Work,
    last_gain: Work,
}

impl Search<'_> {
    /// Gets an answer quickly, and then goes down from each start with care.
    fn open(&mut self, starts: &[Proved]) -> Result<(), Error> {
        starts.iter().for_each(|start| self.offer(start));
        for lowering in [Lowering::uniform, || Lowering::new(0, 0)] {
            for start in starts {
                if self.work < WORK_TO_PLUNGE || self.is_over_limit() {
                    self.plunge(start, lowering());
                }
            }
        }
        if starts[0].inputs() <= MAX_INPUTS {
            self.synthesize(self.floor);
        }
        for start in starts.iter().filter(|it| it.ands() <= MAX_ANDS_TO_DESCEND) {
            let start = self.recover(start.clone())?;
            self.descend(start, self.floor)?;
        }
        // Where the windows leave nothing that can be lowered, the next member is from a plunge.
        // Without windows of its own it would never be seen as a rival.
        let best_depth = self.front.best_depth();
        let shallower = self.front.within(best_depth.saturating_sub(1));
        if self.front.goal == Goal::Fhe
            && shallower.and_depth() < best_depth
            && shallower.ands() <= MAX_ANDS_TO_DESCEND
        {
            self.recover(shallower.clone())?;
        }
        Ok(())
    }

    fn take_turns(&mut self) -> Result<(), Error> {
        let mut spent = [Work::ZERO; TURNS.len()];
        while !self.run.stop.is_due()
            && self.work - self.last_gain
                < patience(self.front.best().ands(), self.last_gain) * PATIENCE_FACTOR
        {
            let depth = self.next_depth();
            let applies = |&index: &usize| match TURNS[index].0 {
                Turn::Lower => depth > self.floor,
                _ if self.optimal.contains(&depth) => false,
                Turn::Synthesize => self.front.best().inputs() <= MAX_INPUTS,
                _ => true,
            };
            let turns = (0..TURNS.len()).filter(applies);
            let Some(index) = turns.min_by_key(|&index| spent[index] / TURNS[index].1) else {
                self.work += self.budget(depth);
                continue;
            };
            let start = self.work;
            match TURNS[index].0 {
                Turn::Shrink => _ = self.shrink(depth)?,
                Turn::Lower => self.descend(self.latest(depth), depth - 1)?,
                Turn::Relax => {
                    let levels = 1 + self.rng.below(2 + depth / 8);
                    let relaxed = self.shrink(depth + levels)?;
                    self.descend(relaxed, depth)?;
                }
                Turn::Synthesize => self.synthesize(depth),
            }
            self.work += Work(1000);
            self.report();
            spent[index] += self.work - start;
            let (turn, ands) = (TURNS[index].0, self.front.within(depth).ands());
            tracing::debug!(?turn, depth, ands, work = self.work.0, "turn done");
        }
        Ok(())
    }

    /// The depth for the next turn: that of the best member, or of a close rival.
    fn next_depth(&mut self) -> usize {
        let front = &self.front;
        let best = front.best_depth();
        let is_rival = |&depth: &usize| {
            let [own, best] = [depth, best].map(|depth| front.score_at(depth));
            let is_close = own.0 == best.0 && 100 * own.1 <= FHE_RIVALS * best.1;
            self.spreads || front.goal == Goal::Fhe && is_close
        };
        let rivals: Vec<usize> = front.depths().filter(is_rival).collect();
        match front.limit {
            _ if !rivals.is_empty() && self.rng.below(3) > 0 => self.rng.pick(&rivals),
            Some(limit) if front.goal == Goal::Ands => best.max(limit),
            _ => best,
        }
    }

    fn budget(&self, depth: usize) -> Work {
        let ands = self.front.within(depth).ands() as u64;
        (WORK_PER_AND * (1 + ands)).max(self.work / TURNS_PER_DOUBLING)
    }

    /// The member for `depth`, or where the windows have taken it since.
    fn latest(&self, depth: usize) -> Proved {
        let member = self.front.within(depth);
        let walked = self.shrinkers.get(&depth).map(Shrinker::current);
        walked
            .filter(|it| it.ands() <= member.ands())
            .unwrap_or(member)
            .clone()
    }

    fn offer(&mut self, xag: &Proved) {
        let score = |front: &Front| front.score_at(front.best_depth());
        let before = score(&self.front);
        if self.front.offer(xag) && (self.spreads || score(&self.front) < before) {
            self.last_gain = self.work;
        }
    }

    fn report(&self) {
        if let Some(listener) = self.run.listener {
            let best = self.front.best();
            listener(Progress {
                pass: 1 + self.passes,
                ands: best.ands(),
                and_depth: Some(best.and_depth()),
            });
        }
    }

    /// Whether a descent that has come to `xag` is past its best, which `least` keeps.
    fn has_overshot(&self, xag: &Proved, least: &mut u128) -> bool {
        let (excess, product, _) = self.front.score(xag.ands(), xag.and_depth());
        *least = product.min(*least);
        let is_for_fhe = self.front.goal == Goal::Fhe && !self.spreads && excess == 0;
        is_for_fhe && 100 * product > FHE_OVERSHOOT * *least
    }

    fn step(&mut self, lowering: &mut Lowering, xag: &Proved, limit: usize) -> Option<Proved> {
        let next = lowering.propose(xag, limit, &self.run.stop);
        self.work += std::mem::take(&mut lowering.work);
        let (ands, depth) = next
            .as_ref()
            .map_or((0, 0), |it| (it.circuit.ands(), it.circuit.and_depth()));
        tracing::debug!(
            from = xag.and_depth(),
            depth,
            ands,
            work = self.work.0,
            "took a step"
        );
        let is_needed = self
            .front
            .limit
            .is_some_and(|limit| xag.and_depth() > limit);
        let fits = ands <= self.most_ands * if is_needed { 4 } else { 1 };
        taken(xag, next.filter(|_| fits)?, &self.run.stop)
    }

    fn is_over_limit(&self) -> bool {
        self.front.score_at(self.front.best_depth()).0 > 0
    }

    /// Goes down by steps alone, until that cannot lead to a member any more.
    fn plunge(&mut self, start: &Proved, lowering: Lowering) {
        let allowance = PLUNGE_WORK_PER_NODE * start.nodes() as u64;
        let mut lowering =
            lowering.with_allowance(allowance * if self.is_over_limit() { 16 } else { 1 });
        let (mut current, mut least) = (start.clone(), u128::MAX);
        while !self.has_overshot(&current, &mut least)
            && let Some(next) = self.step(&mut lowering, &current, self.floor)
        {
            let shallowest = self.front.within(self.floor);
            if shallowest.and_depth() <= self.floor && shallowest.ands() <= next.ands() {
                break;
            }
            self.offer(&next);
            current = next;
        }
    }

    /// Goes down to `limit`, and wins ANDs back after each step.
    fn descend(&mut self, mut current: Proved, limit: usize) -> Result<(), Error> {
        let mut least = u128::MAX;
        while !self.has_overshot(&current, &mut least) {
            let tries = (GATES_TRIED / current.nodes()).min(MAX_TRIES);
            let mut lowering = Lowering::new(self.rng.u64(..), tries)
                .with_allowance(self.budget(current.and_depth()));
            // Few levels at a time, so that the windows can choose which ANDs to keep.
            let aim = limit.max(current.and_depth() * 4 / 5);
            let Some(next) = self.step(&mut lowering, &current, aim) else {
                break;
            };
            current = self.recover(next)?;
        }
        Ok(())
    }

    /// A short search at the depth of `xag`, which ends early if it stops gaining.
    fn recover(&mut self, xag: Proved) -> Result<Proved, Error> {
        let (depth, run) = (xag.and_depth(), self.run.with_seed(self.rng.u64(..)));
        self.offer(&xag);
        let budget = self.budget(depth).max(WORK_PER_AND * xag.ands() as u64);
        let plan = self.rng.pick(&[Plan::Adaptive, Plan::Frugal]);
        let mut shrinker = Shrinker::new(xag, Some(depth), plan, &run);
        self.run_while(&mut shrinker, |it| {
            it.work() < budget * 2 && it.work() - it.last_gain() < budget / 3
        })?;
        Ok(shrinker.best)
    }

    /// Goes on with the windows for `depth`, and returns where they are.
    fn shrink(&mut self, depth: usize) -> Result<Proved, Error> {
        let (member, run) = (
            self.front.within(depth),
            self.run.with_seed(self.rng.u64(..)),
        );
        let known = self.shrinkers.remove(&depth);
        let mut shrinker = (known.filter(|it| it.best.ands() <= member.ands()))
            .unwrap_or_else(|| Shrinker::new(member.clone(), Some(depth), Plan::Adaptive, &run));
        let end = shrinker.work() + self.budget(depth);
        self.run_while(&mut shrinker, |it| it.work() < end)?;
        let current = shrinker.current().clone();
        self.shrinkers.insert(depth, shrinker);
        let is_near = |other: usize| other.abs_diff(depth) <= 4;
        self.shrinkers
            .retain(|&other, _| is_near(other) || other == self.front.best_depth());
        Ok(current)
    }

    fn run_while(
        &mut self,
        shrinker: &mut Shrinker,
        goes_on: impl Fn(&Shrinker) -> bool,
    ) -> Result<(), Error> {
        while goes_on(shrinker) && shrinker.best.ands() > 0 && !self.run.stop.is_due() {
            let start = shrinker.work();
            shrinker.pass(self.run, &|_| ())?;
            self.work += shrinker.work() - start;
            self.passes += 1;
            self.offer(shrinker.current());
            self.report();
        }
        Ok(())
    }

    /// Each thread has a seed of its own.
    fn synthesize(&mut self, depth: usize) {
        let (start, patience) = (self.front.within(depth).clone(), self.budget(depth) / 2);
        let seeds: Vec<u64> = (0..self.run.threads).map(|_| self.rng.u64(..)).collect();
        let search = |seed: &u64| improve(&start, Some(depth), *seed, patience, &self.run.stop);
        let results: Vec<Improved> = match self.run.threads {
            1 => seeds.iter().map(search).collect(),
            _ => seeds.par_iter().map(search).collect(),
        };
        self.work += patience * 4;
        self.passes += 1;
        for result in results {
            if let Some(proved) = by_rows("synthesis", &start, &result.circuit) {
                self.offer(&proved);
                self.optimal.extend(result.is_optimal.then_some(depth));
            }
        }
    }
}
