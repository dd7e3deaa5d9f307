//! Shares the search for the fewest ANDs among the passes, by what each has gained lately.
//!
//! The windows set a *price*: the work that they take for one AND. Every other pass works in slices,
//! and is given more as long as it stays below that price.

use std::cmp::min_by_key;
use std::time::Duration;

use xag_check::internal::Proved;
use xag_core::internal::Work;

use crate::arithmetic::{Aim, Arithmetic};
use crate::parts::{PartSolver, Slice};
use crate::race::Race;
use crate::run::{Run, cost};
use crate::shrink::price;
use crate::{Error, bilinear, exclusive};

/// About the price of the first pass of windows.
const FIRST_PRICE: Work = Work(100_000);
/// The first slice of the parts, for each node. Each later one is half of all before it.
const FIRST_SLICE_PER_NODE: Work = Work(1500);
/// The least and the most work of the windows between two slices of the parts, for each unit of those.
const WAITS: [f64; 2] = [0.15, 12.0];
/// Arithmetic has no result until its end. So it gets at most this share of the time, and is not
/// begun unless that is so much for each gate.
const ARITHMETIC_SHARE: f64 = 0.7;
const ARITHMETIC_PER_GATE: Duration = Duration::from_micros(3);
/// Its searches take shares of what is left. The clock has cut none if it ends within this share.
const UNHURRIED_SHARE: f64 = 0.1;
/// In a circuit with more gates, arithmetic takes too long to come before the first gain.
const MAX_GATES_TO_WAIT: usize = 100_000;

/// The best circuit, and whether the search ended by itself. `given` keeps to `limit`.
pub(crate) fn fewest_ands(
    given: Proved,
    limit: Option<usize>,
    run: &Run,
) -> Result<(Proved, bool), Error> {
    let report = run.reporter();
    report(1, given.ands());
    let ((start, mut parts), has_had_time) = opening(given, limit, run, &|ands| report(1, ands));
    let (mut race, mut passes) = (Race::new(start, limit, run), 0);
    let has_converged = loop {
        if run.stop.is_due() {
            break false;
        }
        let work = race.work();
        match race.next(run) {
            Some(search) if passes == 0 || !parts.is_due(work, search.price()) => {
                passes += 1;
                search.pass(run, &|ands| report(passes, ands))?;
            }
            None if parts.is_exhausted => break true,
            _ => {
                parts.windows_work = work;
                race.interrupt(|xag, is_leader| {
                    let next = match is_leader {
                        true => parts.take_turn(xag),
                        false => parts.solver.slice(xag, Work::ZERO).circuit,
                    };
                    report(passes.max(1), next.ands());
                    next
                });
            }
        }
    };
    let was_cut_short = !has_had_time || parts.solver.was_cut_short();
    Ok((race.best(), has_converged && !was_cut_short))
}

/// All that comes before the windows, which would blur it. Says whether arithmetic had its time.
fn opening<'a>(
    given: Proved,
    limit: Option<usize>,
    run: &'a Run<'a>,
    report: &(dyn Fn(usize) + Sync),
) -> ((Proved, PartTurns<'a>), bool) {
    let open = |xag: &Proved, threads: usize| {
        let (boxed, parts) = PartTurns::after_copies(xag, limit, threads, run);
        report(boxed.ands());
        let summed = exclusive::at_price(&boxed, FIRST_PRICE, &run.on_threads(threads));
        report(summed.ands());
        tracing::debug!(ands = summed.ands(), "took out exclusive ORs");
        (min_by_key(summed, xag.clone(), |it| cost(it)), parts)
    };
    // Arithmetic starts from the circuit as given, so that the checker can repeat it.
    let for_arithmetic = run.for_share(ARITHMETIC_SHARE);
    let unhurried = run.for_share(UNHURRIED_SHARE).stop;
    let rebuild = || {
        let rebuilt = rebuilt(&given, limit, &for_arithmetic);
        let has_had_time = rebuilt.is_some() && !unhurried.is_due();
        (rebuilt, has_had_time)
    };
    let ((rebuilt, has_had_time), plain) = match run.threads {
        1 if given.gates().len() <= MAX_GATES_TO_WAIT => (rebuild(), None),
        1 => {
            let plain = open(&given, 1);
            (rebuild(), Some(plain))
        }
        threads => rayon::join(rebuild, || Some(open(&given, threads - 1))),
    };
    let opened = match (rebuilt.filter(|it| it.ands() < given.ands()), plain) {
        (None, Some(plain)) => plain,
        (None, None) => open(&given, run.threads),
        (Some(rebuilt), plain) => {
            report(rebuilt.ands());
            let opened = open(&rebuilt, run.threads);
            match plain {
                Some(plain) if run.stop.is_due() => min_by_key(opened, plain, |it| cost(&it.0)),
                _ => opened,
            }
        }
    };
    (opened, has_had_time)
}

/// With its sums, products and comparisons built anew. `None` if the time is too short to begin.
fn rebuilt(given: &Proved, limit: Option<usize>, run: &Run) -> Option<Proved> {
    let stop = &run.stop;
    let least = ARITHMETIC_PER_GATE.mul_f64(given.gates().len() as f64);
    if stop.time_left().is_some_and(|left| left < least) {
        return None;
    }
    let arithmetic = Arithmetic::find(given, stop);
    let rebuilt = |aim| arithmetic.as_ref()?.rebuilt(aim, stop);
    let start = match rebuilt(Aim::FewerAnds) {
        Some(start) if limit.is_some_and(|limit| start.and_depth() > limit) => {
            rebuilt(Aim::FewerAndsNoDeeper)
        }
        other => other,
    };
    drop(arithmetic);
    let result = bilinear::rebuilt(start.unwrap_or_else(|| given.clone()), run.seed, stop);
    tracing::debug!(ands = result.ands(), "looked for arithmetic");
    Some(result)
}

/// The parts, and what their slices have brought.
struct PartTurns<'a> {
    solver: PartSolver<'a>,
    granted: Work,
    /// Of the last slice: its work, its gain, and the windows' work before it.
    spent: Work,
    gain: usize,
    windows_work: Work,
    is_exhausted: bool,
}

impl<'a> PartTurns<'a> {
    fn new(limit: Option<usize>, run: &'a Run<'a>) -> Self {
        Self {
            solver: PartSolver::new(run, limit),
            granted: Work::ZERO,
            spent: Work::ZERO,
            gain: 0,
            windows_work: Work::ZERO,
            is_exhausted: false,
        }
    }

    /// `xag` with its repeated parts solved on so many threads, if it has many.
    fn after_copies(
        xag: &Proved,
        limit: Option<usize>,
        threads: usize,
        run: &'a Run<'a>,
    ) -> (Proved, Self) {
        let mut this = Self::new(limit, run);
        let work = this.next_work(xag);
        this.solver.threads = threads;
        let Some(slice) = this.solver.slice_of_copies(xag, work) else {
            return (xag.clone(), Self::new(limit, run));
        };
        this.solver.threads = run.threads;
        (this.record(xag, work, slice), this)
    }

    fn next_work(&self, xag: &Proved) -> Work {
        (self.granted / 2).max(FIRST_SLICE_PER_NODE * xag.nodes() as u64)
    }

    fn take_turn(&mut self, xag: &Proved) -> Proved {
        let work = self.next_work(xag);
        let slice = self.solver.slice(xag, work);
        self.record(xag, work, slice)
    }

    fn record(&mut self, xag: &Proved, work: Work, slice: Slice) -> Proved {
        self.granted += slice.spent.max(work);
        self.spent = slice.spent.max(work / 4);
        self.gain = xag.ands().saturating_sub(slice.circuit.ands());
        self.is_exhausted = slice.is_exhausted;
        tracing::debug!(self.gain, work = self.spent.0, "gave the parts a slice");
        slice.circuit
    }

    /// Whether the windows, which have had `work` in all, have had their share since the last slice.
    fn is_due(&self, work: Work, windows_price: Work) -> bool {
        let ratio = price(self.spent, self.gain).0 as f64 / windows_price.0.max(1) as f64;
        let wait = ratio.powi(2).clamp(WAITS[0], WAITS[1]);
        !self.is_exhausted && (work - self.windows_work).0 as f64 >= wait * self.spent.0 as f64
    }
}
