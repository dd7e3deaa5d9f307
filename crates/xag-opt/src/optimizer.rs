//! The optimizer's options, and the order of its passes.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use rayon::prelude::*;
use xag_check::internal::Proved;
use xag_check::{Proof, Spool};
use xag_core::{MAX_INPUTS, Stop, Xag};
use xag_search::Plan;
use xag_search::proposals::regrouped;
use xag_search::xors::regroup;

use crate::depth::{self, Found, Goal, Request};
use crate::run::{Listener, Progress, Run, cost};
use crate::{Error, KnownCircuit, conclusion, known, lowering, scheduler, simulate};

/// The shares of the time after which each stage ends: the search, the last pass for depth, and the
/// XORs. The rest is for the last check and the caller.
const SEARCH_SHARE: f64 = 0.91;
const DEPTH_SHARE: f64 = 0.945;
const TIDYING_SHARE: f64 = 0.99;
/// Of the search for a whole trade-off, the share for its end with the fewest ANDs.
const FEWEST_ANDS_SHARE: f64 = 0.25;
/// The steps of the walk on the XORs alone, between two passes of windows.
const REGROUPINGS_PER_XOR: u64 = 1000;
const MAX_REGROUPINGS: u64 = 12_000_000;
const REGROUPING_SHARE: f64 = 0.7;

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
    /// The same function on the same ports. It has more ANDs only where a goal or a limit called for
    /// less depth. If the limit was not reached, it is the shallowest that was found.
    pub circuit: Xag,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// No circuit for this function has a lower AND depth, by its degree. It is worked out only for a
    /// goal, a limit or a trade-off that involves the depth, and is 0 otherwise.
    pub least_and_depth: usize,
    /// With [`Optimizer::with_trade_off`], the best circuit for each AND depth, shallowest first. Each
    /// has fewer ANDs than the one before, and `circuit` is among them.
    pub trade_off: Vec<Xag>,
    /// With [`Optimizer::with_proof`], the steps from the circuit that was given to `circuit`.
    pub proof: Option<Proof>,
}

/// Takes ANDs out of a circuit. By default it runs until it stops gaining.
#[derive(Default)]
pub struct Optimizer<'a> {
    stop: Stop,
    seed: u64,
    threads: Option<usize>,
    keep_and_depth: bool,
    goal: Goal,
    max_and_depth: Option<usize>,
    trade_off: bool,
    spool: Option<Spool>,
    known: Vec<KnownCircuit>,
    progress: Option<Box<Listener<'a>>>,
}

impl fmt::Debug for Optimizer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Optimizer")
            .field("stop", &self.stop)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("keep_and_depth", &self.keep_and_depth)
            .field("goal", &self.goal)
            .field("max_and_depth", &self.max_and_depth)
            .field("trade_off", &self.trade_off)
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

    /// Sets what is made small. The default is the ANDs.
    #[must_use]
    pub fn with_goal(mut self, goal: Goal) -> Self {
        self.goal = goal;
        self
    }

    /// Pursues the goal within this AND depth, and lowers the depth to it if need be.
    #[must_use]
    pub fn with_max_and_depth(mut self, depth: usize) -> Self {
        self.max_and_depth = Some(depth);
        self
    }

    /// With `wanted`, every AND depth gets a share of the search, for [`Optimized::trade_off`].
    #[must_use]
    pub fn with_trade_off(mut self, wanted: bool) -> Self {
        self.trade_off = wanted;
        self
    }

    /// Keeps the steps in `spool`, for [`Optimized::proof`]. They are checked with or without it.
    #[must_use]
    pub fn with_proof(mut self, spool: Spool) -> Self {
        self.spool = Some(spool);
        self
    }

    /// Adds circuits to start from, for each part that one fits and for the whole.
    #[must_use]
    pub fn with_known(mut self, known: impl IntoIterator<Item = KnownCircuit>) -> Self {
        self.known.extend(known);
        self
    }

    /// Calls `progress` at the start of each pass and at each gain, which can be very often.
    #[must_use]
    pub fn with_progress(mut self, progress: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        self.progress = Some(Box::new(progress));
        self
    }

    /// Optimises `circuit`. Each change on the way to the result is checked by the rules of `xag-check`.
    pub fn run(&self, circuit: &Xag) -> Result<Optimized, Error> {
        let run = Run {
            threads: self.threads.unwrap_or_else(rayon::current_num_threads),
            seed: self.seed,
            stop: self.stop.clone(),
            known: &self.known,
            listener: self.progress.as_deref(),
        };
        let [for_search, for_depth, for_xors] =
            [SEARCH_SHARE, DEPTH_SHARE, TIDYING_SHARE].map(|share| run.for_share(share));
        let kept = self.keep_and_depth.then(|| circuit.and_depth());
        let limit = kept.into_iter().chain(self.max_and_depth).min();
        // With few inputs, all rows are a shorter proof than the steps.
        let spool = self
            .spool
            .as_ref()
            .filter(|_| circuit.inputs() > MAX_INPUTS);
        let is_about_depth = self.goal != Goal::Ands || self.trade_off;
        let deepest = is_about_depth.then(|| circuit.and_depth()).or(limit);
        let start = known::for_whole(circuit, deepest, spool.is_some(), &for_search);
        let given = Proved::new(start.unwrap_or_else(|| circuit.clone()), spool).simplified();
        let least_depth = match is_about_depth || self.max_and_depth.is_some() {
            true => lowering::least_depth(&given, &for_search.stop),
            false => 0,
        };
        let must_lower = limit.is_some_and(|limit| given.and_depth() > limit);
        let mut found = if is_about_depth || must_lower {
            let request = Request {
                goal: self.goal,
                limit,
                spreads: self.trade_off,
                least_depth,
            };
            reduce_depth(given, request, &for_search)?
        } else {
            reduce_ands(given, limit, &for_search, &for_depth)?
        };
        if !self.trade_off {
            found.circuits = vec![found.circuits.swap_remove(std::mem::take(&mut found.best))];
        }
        found.has_converged &= reduce_xors(&mut found.circuits, &for_xors);
        let differs = |result: &Proved| {
            simulate::spot_check_until(circuit, result, self.seed, &run.stop).is_some()
        };
        if found.circuits.iter().any(differs) {
            return Err(Error::Internal("the result computes another function"));
        }
        let best = found.circuits[found.best].clone();
        let is_too_deep = limit.is_some_and(|limit| best.and_depth() > limit);
        if !must_lower && (is_too_deep || self.goal == Goal::Ands && best.ands() > circuit.ands()) {
            return Err(Error::Internal("the result is larger or deeper"));
        }
        if best.and_depth() < least_depth {
            return Err(Error::Internal(
                "the result is shallower than its degree allows",
            ));
        }
        let proof = self.spool.as_ref().map(|spool| match best.is_recorded() {
            true => conclusion::of_steps(&best),
            false => {
                let sides = [circuit, &best].map(|it| Proved::new(it.clone(), Some(spool)));
                conclusion::of_rows(sides, &Stop::never())
            }
        });
        let unproved = |_| Error::Internal("the steps do not add up to a proof");
        Ok(Optimized {
            circuit: Xag::clone(&best),
            proof: proof.transpose().map_err(unproved)?,
            stop_reason: match found.has_converged {
                true => StopReason::Converged,
                false => StopReason::Stopped,
            },
            least_and_depth: least_depth,
            trade_off: if self.trade_off {
                found.circuits.iter().map(|it| Xag::clone(it)).collect()
            } else {
                Vec::new()
            },
        })
    }
}

fn reduce_depth(given: Proved, request: Request, run: &Run) -> Result<Found, Error> {
    let (mut known, mut has_converged) = (vec![given], true);
    if request.spreads {
        let brief = Run {
            listener: None,
            ..run.for_share(FEWEST_ANDS_SHARE)
        };
        let fewest = reduce_ands(known[0].clone(), None, &brief, &brief)?;
        known.extend(fewest.circuits);
        has_converged = fewest.has_converged;
    }
    let mut found = depth::search(&known, request, run)?;
    found.has_converged &= has_converged;
    Ok(found)
}

/// `given` keeps to `limit`.
fn reduce_ands(
    given: Proved,
    limit: Option<usize>,
    run: &Run,
    for_depth: &Run,
) -> Result<Found, Error> {
    let (best, has_converged) = scheduler::fewest_ands(given, limit, run)?;
    let best = lowering::at_no_cost(best, for_depth);
    Ok(Found {
        circuits: vec![best],
        best: 0,
        has_converged: has_converged && !for_depth.stop.is_due(),
    })
}

/// No XOR is worth more AND depth. The members of a trade-off keep their counts, and so their order.
/// Says whether it ended by itself.
fn reduce_xors(circuits: &mut [Proved], run: &Run) -> bool {
    let (is_alone, was_cut_short) = (circuits.len() == 1, AtomicBool::new(false));
    let reduce = |best: &mut Proved| {
        let threads = if is_alone { run.threads } else { 1 };
        let mut passes = run.on_threads(threads).passes(Some(best.and_depth()));
        let (mut idle_rounds, mut round) = (0, 0);
        while idle_rounds < 3 && !run.stop.is_due() {
            round += 1;
            let before = cost(best);
            let next = if round == 2 {
                let steps = (REGROUPINGS_PER_XOR * best.xors() as u64).min(MAX_REGROUPINGS);
                // The last part of the time is for the check.
                let for_walk = run.for_share(REGROUPING_SHARE).stop;
                let next = regroup(best, steps, 0.0, &mut Rng::with_seed(run.seed), &for_walk);
                was_cut_short.fetch_or(for_walk.is_due(), Ordering::Relaxed);
                regrouped("regrouping", best, &next, &run.stop).unwrap_or_else(|| best.clone())
            } else {
                passes.run(best, Plan::FewerXors, &run.stop, &|_| ())
            };
            let after = cost(&next);
            if after <= before && (is_alone || (after.0, after.1) == (before.0, before.1)) {
                *best = next;
            }
            idle_rounds += usize::from(best.xors() + before.2 / 200 >= before.2);
        }
    };
    match is_alone || run.threads == 1 {
        true => circuits.iter_mut().for_each(reduce),
        false => circuits.par_iter_mut().for_each(reduce),
    }
    !was_cut_short.into_inner() && !run.stop.is_due()
}
