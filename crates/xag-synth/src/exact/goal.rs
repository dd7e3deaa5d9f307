//! All that an engine knows of its caller: the goal, and a monitor to report to.

use xag_core::{Function, Stop, Xag};

/// Asks for a circuit with at most `ands` ANDs, where fewer than `at_least` are known not to do.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) function: &'a Function,
    pub(crate) ands: usize,
    pub(crate) at_least: usize,
    pub(crate) max_depth: Option<usize>,
}

/// Why a search ended without an answer. It proves nothing.
#[derive(Debug)]
pub(crate) enum Halt {
    /// Time is up, or another worker has settled the question.
    Stopped,
    /// The engine cannot hold this question.
    TooLarge,
    /// The solver left a part open by a limit of its own.
    GaveUp,
    Failed(xag_solvers::Error),
}

impl From<xag_solvers::Error> for Halt {
    fn from(error: xag_solvers::Error) -> Self {
        Self::Failed(error)
    }
}

/// A circuit for the goal, or `None` if every branch that was asked for is exhausted.
pub(crate) type Outcome = Result<Option<Xag>, Halt>;

/// Watches one thread of a search. Work is counted, not timed, so a thread always takes the same
/// steps.
pub(crate) trait Monitor {
    /// Counts ticks, each about one operation on a word, and may end the search.
    fn spend(&mut self, ticks: u64) -> Result<(), Halt>;

    /// For steps that cannot count their work as they go, such as a solver's.
    fn stop(&self) -> &Stop;

    /// Whether other work runs inside [`spend`](Self::spend), and waits for it to be called.
    fn shares_time(&self) -> bool;
}

#[cfg(test)]
#[derive(Default)]
pub(super) struct Unlimited(Stop);

#[cfg(test)]
impl Monitor for Unlimited {
    fn spend(&mut self, _: u64) -> Result<(), Halt> {
        Ok(())
    }

    fn stop(&self) -> &Stop {
        &self.0
    }

    fn shares_time(&self) -> bool {
        false
    }
}
