//! Passes over a circuit, on any number of threads.
//!
//! Each thread gets the same counted work and regions of its own, so the result depends on the seed
//! and the number of threads, and not on their speed.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use xag_check::internal::{Proved, Regions};
use xag_core::internal::Work;
use xag_core::{Stop, Xag};

use super::deadlines;
use super::shapes::Plan;
use super::worker::{Task, Worker};
use crate::products::Timing;
use crate::proposals::{accepted, regrouped};
use crate::random::Draw;
use crate::walk::Lookup;
use crate::xors;

/// A smaller region would be mostly border. Threads that are left over try the same regions with
/// other seeds, and the best result counts.
const MIN_REGION_ANDS: usize = 300;
/// The best of several tries gains most if it is picked often, so such passes are this much shorter.
const TRIES_PER_PASS: u64 = 4;
/// The work of a pass for each AND, and the least part of the run so far that it takes.
const WORK_PER_AND: Work = Work(60_000);
const PASSES_PER_DOUBLING: u64 = 32;
/// The work for each XOR between two rounds of tidying.
const WORK_PER_TIDYING: Work = Work(20_000);

/// Takes ANDs out of a circuit by windows, and learns from pass to pass which shapes pay.
pub struct Passes {
    workers: Vec<Worker>,
    depth_limit: Option<u32>,
    last_tidying: Work,
}

impl Passes {
    /// For one thread. No pass makes a circuit deeper than `depth_limit`, which it keeps to already.
    pub fn new(seed: u64, depth_limit: Option<u32>, lookup: Lookup) -> Self {
        Self::on_threads(1, seed, depth_limit, lookup)
    }

    /// For `threads` threads of rayon's current pool.
    pub fn on_threads(threads: usize, seed: u64, depth_limit: Option<u32>, lookup: Lookup) -> Self {
        let worker = |index: usize| Worker::new(seed.wrapping_add((index as u64) << 32), lookup);
        Self {
            workers: (0..threads.max(1)).map(worker).collect(),
            depth_limit,
            last_tidying: Work::ZERO,
        }
    }

    /// Sets the limit for the passes from here on.
    pub fn set_depth_limit(&mut self, depth_limit: Option<u32>) {
        self.depth_limit = depth_limit;
    }

    /// The work of the passes so far.
    pub fn work(&self) -> Work {
        self.workers
            .iter()
            .map(|it| it.work)
            .max()
            .unwrap_or(Work::ZERO)
    }

    /// One pass. It tells `report` how many ANDs are left whenever that falls.
    pub fn run(
        &mut self,
        xag: &Proved,
        plan: Plan,
        stop: &Stop,
        report: &(dyn Fn(usize) + Sync),
    ) -> Proved {
        let (ands, threads, start) = (xag.ands(), self.workers.len(), self.work());
        let shares = (ands / MIN_REGION_ANDS).clamp(1, threads);
        let budget = (WORK_PER_AND * (ands / shares) as u64).max(start / PASSES_PER_DOUBLING);
        let budget = budget / if shares < threads { TRIES_PER_PASS } else { 1 };
        let tidies = plan == Plan::FewerXors
            || (start - self.last_tidying) * shares as u64 > WORK_PER_TIDYING * xag.xors() as u64;
        if tidies {
            self.last_tidying = start;
        }
        let (borders, schedule) = self.borders(xag, shares, plan);
        let cut = Regions::cut(xag, &borders).expect("the borders rise");
        let regions = cut.all();
        let left = AtomicUsize::new(ands);
        let count = |gain: usize| report(left.fetch_sub(gain, Ordering::Relaxed) - gain);
        let run = |(index, worker): (usize, &mut Worker)| {
            let task = Task {
                plan,
                work_per_and: start * shares as u64 / ands.max(1) as u64,
                stop,
                report: if index < shares { &count } else { &|_| () },
            };
            let region = &regions[index % shares];
            let timing = schedule.as_ref().map(|it| deadlines::timing(region, it));
            worker.work = start;
            improved(
                worker,
                &region.circuit,
                timing.as_ref(),
                tidies,
                budget,
                task,
            )
        };
        let results: Vec<_> = match threads {
            1 => self.workers.iter_mut().enumerate().map(run).collect(),
            _ => self.workers.par_iter_mut().enumerate().map(run).collect(),
        };
        let mut results = results.into_iter();
        let mut best = Vec::from_iter(results.by_ref().take(shares));
        for (place, result) in (0..shares).cycle().zip(results) {
            if xors::cost(&result) < xors::cost(&best[place]) {
                best[place] = result;
            }
        }
        accepted("regions", cut.join(&best)).unwrap_or_else(|| xag.clone())
    }

    /// The borders of regions for so many threads, and the level of each node under a depth limit. The
    /// borders lie elsewhere in each pass.
    fn borders(&mut self, xag: &Xag, shares: usize, plan: Plan) -> (Vec<usize>, Option<Vec<u32>>) {
        let rng = &mut self.workers[0].rng;
        let mut borders = Vec::new();
        let mut lateness = 1.0;
        if shares > 1 {
            let nodes = (1 + xag.inputs()..).zip(xag.gates());
            let ands: Vec<usize> = nodes.filter(|it| it.1.is_and()).map(|it| it.0).collect();
            // Only an adaptive pass takes as long in a small region as in a large one.
            let size = ands.len() / shares;
            let play = size * if plan.is_adaptive() { 4 } else { 1 } / 10;
            let border = |share: usize| ands[share * size - play + rng.below(2 * play + 1)];
            borders.extend((1..shares).map(border));
            lateness = rng.f32();
        }
        let schedule = self
            .depth_limit
            .map(|limit| deadlines::schedule(xag, limit, lateness));
        (borders, schedule)
    }
}

/// The region after one sweep of windows, or in an adaptive pass as many as `budget` pays for.
fn improved(
    worker: &mut Worker,
    region: &Proved,
    timing: Option<&Timing>,
    tidies: bool,
    budget: Work,
    task: Task,
) -> Proved {
    let mut xag = region.clone();
    if tidies {
        worker.work += Work(1500 * xag.xors() as u64);
        let tidied = xors::tidy(
            Xag::clone(&xag),
            &mut worker.rng,
            timing.is_some(),
            task.stop,
        );
        // Tidying knows the depth within the region, but not when its inputs arrive.
        if timing.is_none_or(|timing| deadlines::is_on_time(&tidied, timing)) {
            xag = regrouped("tidying", &xag, &tidied, task.stop).unwrap_or(xag);
        }
    }
    if !task.plan.is_adaptive() {
        return worker.sweep(&xag, timing, Work::MAX, task);
    }
    let end = worker.work + budget;
    while worker.work < end && xag.ands() > 0 && !task.stop.is_due() {
        xag = worker.sweep(&xag, timing, end, task);
    }
    xag
}
