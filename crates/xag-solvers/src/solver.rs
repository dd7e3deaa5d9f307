//! What every solver can do.

use xag_core::Stop;
use xag_encode::{ClauseSink, Lit, Model};

/// An incremental SAT solver.
pub trait Solver: ClauseSink {
    /// Decides the clauses so far, with `assumptions` true for this call only. The solver stays
    /// usable after any answer.
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error>;

    /// Whether the last answer was [`Answer::Unknown`] because of a limit of the solver's own, so
    /// that wider [`Limits`] would not help.
    fn has_given_up(&self) -> bool {
        false
    }
}

/// Makes empty solvers, one for each question and thread.
///
/// Any function that returns a solver is one, such as `Batsat::new`.
pub trait Backend: Send + Sync {
    /// A solver with no clauses.
    fn solver(&self) -> Box<dyn Solver>;
}

impl<S: Solver + 'static, F: Fn() -> S + Send + Sync> Backend for F {
    fn solver(&self) -> Box<dyn Solver> {
        Box::new(self())
    }
}

/// What a solver found out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// This model makes the clauses and assumptions true.
    Satisfiable(Model),
    /// No model does.
    Unsatisfiable,
    /// A limit came first.
    Unknown,
}

/// When one call gives up. The default never does.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    stop: Stop,
    conflicts: Option<u64>,
}

impl Limits {
    /// Gives up when `stop` is due.
    pub fn new(stop: &Stop) -> Self {
        Self {
            stop: stop.clone(),
            conflicts: None,
        }
    }

    /// Also gives up after about this many conflicts in the call.
    #[must_use]
    pub fn with_conflicts(mut self, conflicts: u64) -> Self {
        self.conflicts = Some(conflicts);
        self
    }

    /// The deadline and cancellation flags.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The conflict limit, if any.
    pub fn conflicts(&self) -> Option<u64> {
        self.conflicts
    }
}

/// A solver could not be run, or gave no usable answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("solver {solver}: {cause}")]
pub struct Error {
    solver: String,
    cause: String,
}

impl Error {
    /// The failure of the solver with this name.
    pub fn new(solver: impl Into<String>, cause: impl Into<String>) -> Self {
        Self {
            solver: solver.into(),
            cause: cause.into(),
        }
    }
}
