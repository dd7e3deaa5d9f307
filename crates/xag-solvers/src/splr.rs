//! The splr adapter.
//!
//! splr has no assumptions, cannot go on after an answer, and stops only at a timeout that is set
//! beforehand. So the adapter keeps the clauses and starts afresh for each call, on a thread that
//! it can walk away from. That thread gets a slice of time, and a longer one if it runs out. The
//! answer does not depend on the slices, because each attempt takes the same steps, unless
//! the formula is so large that splr cuts its preprocessing short by the clock.
//!
//! Calls that repeat a question add up their conflict limits, as they would in a solver that goes on.
//! The last attempt is kept, and is not made again while it has gone further than those limits.

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use splr::{Certificate, Config, SolveIF, SolverError};
use xag_encode::{ClauseSink, Cnf, Lit, Model};

use crate::{Answer, Error, Limits, Solver};

const FIRST_SLICE: Duration = Duration::from_secs(4);
const SLICE_MARGIN: f64 = 1.25;
const MAX_SLICE_GROWTH: f64 = 4.0;
const TIME_PER_CONFLICT: Duration = Duration::from_micros(40);
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// splr, a CDCL solver in Rust (MPL-2.0).
///
/// Nothing learnt is kept between calls, but a question that is asked again goes on. A call that is stopped returns at once, but its thread
/// runs on to the end of its slice: at most 4 s, or four times the time already spent.
#[derive(Default)]
pub struct Splr {
    cnf: Cnf,
    question: Option<Question>,
}

/// The latest question, and how far it has come.
struct Question {
    clauses: Arc<Vec<Vec<i32>>>,
    allowed_conflicts: u64,
    slice: Duration,
    attempt: Option<Attempt>,
}

struct Attempt {
    result: Result<Certificate, SolverError>,
    conflicts: u64,
}

impl Splr {
    /// A solver with no clauses.
    pub fn new() -> Self {
        Self::default()
    }

    /// The clauses and assumptions, without the repeats and tautologies that splr mishandles.
    fn plain_clauses(&self, assumptions: &[Lit]) -> Vec<Vec<i32>> {
        let plain = |clause: &[Lit]| {
            let mut lits = clause.to_vec();
            lits.sort_unstable();
            lits.dedup();
            let is_tautology = lits.windows(2).any(|pair| pair[0] == !pair[1]);
            (!is_tautology).then(|| lits.iter().map(|lit| lit.to_dimacs()).collect())
        };
        self.cnf
            .clauses()
            .chain(assumptions.chunks(1))
            .filter_map(plain)
            .collect()
    }
}

impl ClauseSink for Splr {
    fn new_variable(&mut self) -> Lit {
        self.cnf.new_variable()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.cnf.add_clause(clause);
    }
}

impl Solver for Splr {
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        let clauses = Arc::new(self.plain_clauses(assumptions));
        if clauses.is_empty() {
            return Ok(Answer::Satisfiable(Model::default()));
        }
        if clauses.iter().any(Vec::is_empty) {
            return Ok(Answer::Unsatisfiable);
        }
        let conflict_limit = limits.conflicts().unwrap_or(u64::MAX);
        let known = self.question.take().filter(|it| it.clauses == clauses);
        let question = self.question.insert(known.unwrap_or(Question {
            clauses,
            allowed_conflicts: 0,
            slice: Duration::ZERO,
            attempt: None,
        }));
        match question.settle(conflict_limit, limits)? {
            None => Ok(Answer::Unknown),
            Some(Ok(Certificate::SAT(values))) => {
                let model: Model = values.iter().map(|&number| number > 0).collect();
                let assumed = assumptions.iter().all(|&lit| model.value(lit));
                match assumed && self.cnf.is_satisfied_by(&model) {
                    true => Ok(Answer::Satisfiable(model)),
                    false => Err(Error::new("splr", "its model does not satisfy the clauses")),
                }
            }
            Some(
                Ok(Certificate::UNSAT)
                | Err(SolverError::EmptyClause | SolverError::RootLevelConflict(_)),
            ) => Ok(Answer::Unsatisfiable),
            Some(Err(error)) => Err(Error::new("splr", format!("{error:?}"))),
        }
    }
}

impl Question {
    /// The time in which `conflicts` are likely to be reached, by the pace of the last attempt.
    fn next_slice(&self, conflicts: u64) -> Duration {
        let Some(last) = &self.attempt else {
            let expected = TIME_PER_CONFLICT * u32::try_from(conflicts).unwrap_or(u32::MAX);
            return (expected + POLL_INTERVAL).min(FIRST_SLICE);
        };
        let growth = SLICE_MARGIN * conflicts as f64 / last.conflicts.max(1) as f64;
        self.slice
            .mul_f64(growth.min(MAX_SLICE_GROWTH))
            .max(POLL_INTERVAL)
    }

    /// What splr says within the conflicts that are allowed, unless the stop comes first.
    fn settle(
        &mut self,
        conflicts: u64,
        limits: &Limits,
    ) -> Result<Option<&Result<Certificate, SolverError>>, Error> {
        let allowed = self.allowed_conflicts.saturating_add(conflicts);
        let is_short = |it: &Attempt| {
            it.conflicts <= allowed && matches!(it.result, Err(SolverError::TimeOut))
        };
        while self.attempt.as_ref().is_none_or(is_short) {
            let slice = self.next_slice(allowed);
            self.attempt = attempt_in_background(&self.clauses, slice, limits)?;
            // A call that is stopped has used up neither its conflicts nor its slice.
            if self.attempt.is_none() || limits.stop().is_due() {
                return Ok(None);
            }
            self.slice = slice;
        }
        self.allowed_conflicts = allowed;
        let attempt = self
            .attempt
            .as_ref()
            .filter(|it| it.conflicts <= allowed && !limits.stop().is_due());
        Ok(attempt.map(|it| &it.result))
    }
}

/// `None` when the stop came first.
fn attempt_in_background(
    clauses: &Arc<Vec<Vec<i32>>>,
    slice: Duration,
    limits: &Limits,
) -> Result<Option<Attempt>, Error> {
    if limits.stop().is_due() {
        return Ok(None);
    }
    let slice = limits
        .stop()
        .time_left()
        .map_or(slice, |left| slice.min(left + POLL_INTERVAL));
    let (sender, receiver) = mpsc::channel();
    let clauses = Arc::clone(clauses);
    thread::Builder::new()
        .spawn(move || drop(sender.send(attempt(&clauses, slice))))
        .map_err(|error| Error::new("splr", format!("cannot start a thread: {error}")))?;
    while !limits.stop().is_due() {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(attempt) => return Ok(Some(attempt)),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(Error::new("splr", "it crashed"));
            }
        }
    }
    Ok(None)
}

fn attempt(clauses: &[Vec<i32>], slice: Duration) -> Attempt {
    let whole_seconds = Duration::from_secs(slice.as_secs() + 1);
    let config = Config {
        c_timeout: whole_seconds.as_secs_f64(),
        quiet_mode: true,
        ..Config::default()
    };
    match splr::Solver::try_from((config, clauses)) {
        Ok(mut solver) => {
            // The timeout counts whole seconds, so the fraction comes off the starting time.
            let now = Instant::now();
            solver.state.start = now.checked_sub(whole_seconds - slice).unwrap_or(now);
            let result = solver.solve();
            Attempt {
                result,
                conflicts: solver.asg.num_conflict as u64,
            }
        }
        Err(result) => Attempt {
            result,
            conflicts: 0,
        },
    }
}
