//! The optimizer's options, and the order of its passes.

use std::fmt;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};

use xag_core::{Stop, Xag};
use xag_search::xors::cost;
use xag_search::{Passes, Plan};
use xag_solvers::Batsat;

use crate::arithmetic::{self, Aim};
use crate::bilinear;
use crate::exclusive::ors_to_xors;
use crate::parts::PartSolver;
use crate::sweep::Sweeper;
use crate::{Error, simulate};

/// The shares of the time that are kept for the XORs, and for the last check and the caller.
const TIDYING_SHARE: f64 = 0.06;
const CHECKING_SHARE: f64 = 0.01;
/// A second of work.
const SECOND: u64 = 1_000_000_000;

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The pass that is running, counted from 1.
    pub pass: usize,
    /// The fewest ANDs so far.
    pub ands: usize,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// Nothing was gained for a long while. The same seed and number of threads give the same
    /// circuit again.
    Converged,
    /// The [`Stop`] came first.
    Stopped,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimized {
    /// The same function on the same ports, with no more ANDs.
    pub circuit: Xag,
    /// Why the run ended.
    pub stop_reason: StopReason,
}

/// Takes ANDs out of a circuit. By default it runs until it stops gaining.
#[derive(Default)]
pub struct Optimizer<'a> {
    stop: Stop,
    seed: u64,
    threads: Option<usize>,
    keep_and_depth: bool,
    progress: Option<Box<dyn Fn(Progress) + Send + Sync + 'a>>,
}

impl fmt::Debug for Optimizer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Optimizer")
            .field("stop", &self.stop)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("keep_and_depth", &self.keep_and_depth)
            .finish_non_exhaustive()
    }
}

impl<'a> Optimizer<'a> {
    /// No time limit, seed 0, and any AND depth.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns the best circuit so far once `stop` is due.
    #[must_use]
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.stop = stop;
        self
    }

    /// Sets the seed of all random choices.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The most threads of rayon's current pool to use. The default is all of them.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads.max(1));
        self
    }

    /// With `keep`, the result's AND depth is at most that of the circuit given.
    #[must_use]
    pub fn with_keep_and_depth(mut self, keep: bool) -> Self {
        self.keep_and_depth = keep;
        self
    }

    /// Calls `progress` at the start of each pass and at each gain, which can be very often.
    #[must_use]
    pub fn with_progress(mut self, progress: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        self.progress = Some(Box::new(progress));
        self
    }

    /// Optimises `circuit`, and simulates the result against it.
    pub fn run(&self, circuit: &Xag) -> Result<Optimized, Error> {
        let depth_limit = self.keep_and_depth.then(|| circuit.and_depth() as u32);
        let tidying_stop = self.stop_leaving(CHECKING_SHARE);
        let start = self.rebuild_arithmetic(circuit.simplified());
        let (best, stop_reason) = self.reduce_ands(start, depth_limit)?;
        let best = self.reduce_xors(best, tidying_stop.clone());
        if simulate::spot_check(circuit, &best, self.seed).is_some() {
            return Err(Error::Internal("the result computes another function"));
        }
        if best.ands() > circuit.ands()
            || depth_limit.is_some_and(|d| best.and_depth() > d as usize)
        {
            return Err(Error::Internal("the result is larger or deeper"));
        }
        Ok(Optimized {
            circuit: best,
            stop_reason: if tidying_stop.is_due() {
                StopReason::Stopped
            } else {
                stop_reason
            },
        })
    }

    fn threads(&self) -> usize {
        self.threads.unwrap_or_else(rayon::current_num_threads)
    }

    fn passes(&self, depth_limit: Option<u32>) -> Passes {
        Passes::on_threads(
            self.threads(),
            self.seed,
            depth_limit,
            xag_synth::table::lookup,
        )
    }

    /// Threads report out of order, so the count is the least that any has reported.
    fn report(&self, fewest: &Mutex<usize>, pass: usize, ands: usize) {
        if let Some(progress) = &self.progress {
            let mut fewest = fewest.lock().unwrap_or_else(PoisonError::into_inner);
            *fewest = ands.min(*fewest);
            progress(Progress {
                pass,
                ands: *fewest,
            });
        }
    }

    /// The stop, early enough to leave this share of the time.
    fn stop_leaving(&self, share: f64) -> Stop {
        let limit = self.stop.time_left().map(|left| left.mul_f64(1.0 - share));
        limit.into_iter().fold(self.stop.clone(), Stop::or_after)
    }

    /// This comes first, so that the checker can repeat it.
    fn rebuild_arithmetic(&self, circuit: Xag) -> Xag {
        let aim = match self.keep_and_depth {
            true => Aim::FewerAndsNoDeeper,
            false => Aim::FewerAnds,
        };
        arithmetic::rebuilt(&circuit, aim, &self.stop_leaving(TIDYING_SHARE)).unwrap_or(circuit)
    }

    fn reduce_ands(
        &self,
        mut current: Xag,
        depth_limit: Option<u32>,
    ) -> Result<(Xag, StopReason), Error> {
        let stop = self.stop_leaving(TIDYING_SHARE);
        let mut best = current.clone();
        let (given_ands, given_depth) = (best.ands(), best.and_depth());
        let parts = PartSolver {
            threads: self.threads(),
            seed: self.seed,
            depth_limit,
            stop: &stop,
            was_cut_short: AtomicBool::new(false),
        };
        let fewest = Mutex::new(given_ands);
        self.report(&fewest, 1, given_ands);
        current = bilinear::rebuilt(current, self.seed, &stop);
        self.report(&fewest, 1, current.ands());
        current = parts.run(&ors_to_xors(
            &current,
            self.threads() > 1,
            self.seed,
            &stop,
        )?);
        if current.ands() < given_ands {
            best.clone_from(&current);
        }
        let mut passes = self.passes(depth_limit);
        let (mut pass, mut last_gain, mut next_sweep) = (0, 0, 0);
        while passes.work() - last_gain < patience(best.ands(), last_gain) {
            if stop.is_due() {
                return Ok((best, StopReason::Stopped));
            }
            pass += 1;
            let report = |ands| self.report(&fewest, pass, ands);
            report(current.ands());
            let plan = match pass {
                1 => Plan::Quick,
                _ => Plan::Adaptive,
            };
            current = passes.run(&current, plan, &stop, &report);
            if passes.work() >= next_sweep && !stop.is_due() {
                let budget = passes.work() / 8;
                let sweeper = Sweeper::new(&Batsat::new, &stop, self.seed ^ pass as u64, budget);
                current = sweeper.keep_depth(self.keep_and_depth).run(&current)?;
                if pass > 1 {
                    current =
                        ors_to_xors(&current, self.threads() > 1, self.seed ^ pass as u64, &stop)?;
                }
                next_sweep = 4 * passes.work();
            }
            tracing::debug!(
                pass,
                ands = current.ands(),
                xors = current.xors(),
                "pass done"
            );
            if current.ands() < best.ands() {
                last_gain = passes.work();
            }
            let is_justified = current.ands() < given_ands || current.and_depth() <= given_depth;
            if cost(&current) < cost(&best) && is_justified {
                best.clone_from(&current);
            }
        }
        match parts.was_cut_short.into_inner() {
            true => Ok((best, StopReason::Stopped)),
            false => Ok((best, StopReason::Converged)),
        }
    }

    /// No XOR is worth more AND depth.
    fn reduce_xors(&self, mut best: Xag, stop: Stop) -> Xag {
        let mut passes = self.passes(Some(best.and_depth() as u32));
        let mut idle_rounds = 0;
        while idle_rounds < 3 && !stop.is_due() {
            let before = best.xors();
            let next = passes.run(&best, Plan::FewerXors, &stop, &|_| ());
            best = std::cmp::min_by_key(next, best, cost);
            idle_rounds += usize::from(best.xors() + before / 200 >= before);
        }
        best
    }
}

/// The work without a gain after which a run ends, if the last gain came after `last_gain`.
fn patience(ands: usize, last_gain: u64) -> u64 {
    let ands = ands as u64;
    let small = ands.min(32);
    match ands {
        0 => 0,
        _ => 2 * SECOND * small * small / 1024 + ands * SECOND / 400 + last_gain * small / 32,
    }
}
