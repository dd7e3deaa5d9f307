//! Runs the optimizer for `optimize` and `build`, and says what came of a depth limit.

use std::sync::{Arc, Mutex, PoisonError};

use xag_core::Xag;
use xag_opt::{Optimized, Optimizer, Progress};

use crate::exit::{Exit, Failure, Result};
use crate::terminal;

/// Shows a status line meanwhile.
pub(crate) fn run(
    optimizer: Optimizer,
    max_and_depth: Option<usize>,
    circuit: &Xag,
) -> Result<Optimized> {
    let latest: Arc<Mutex<Option<Progress>>> = Arc::default();
    let (shared, given) = (Arc::clone(&latest), circuit.ands());
    let optimizer = max_and_depth
        .into_iter()
        .fold(optimizer, Optimizer::with_max_and_depth)
        .with_progress(move |it| *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(it));
    let status = || match *latest.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(Progress {
            pass,
            ands,
            and_depth,
            ..
        }) => match and_depth {
            Some(depth) => format!("pass {pass}: {ands} ANDs at AND depth {depth}"),
            None => format!("pass {pass}: {ands} of {given} ANDs left"),
        },
        None => format!("pass 1: {given} ANDs"),
    };
    terminal::with_status(status, || optimizer.run(circuit))
        .map_err(|error| Failure::new(Exit::Failed, error))
}

/// `least` is a bound from the degree, or 0.
pub(crate) fn judge_depth(depth: usize, least: usize, limit: Option<usize>) -> Exit {
    if depth == least && least > 0 {
        terminal::say(format_args!(
            "AND depth {depth} is the least that the degree allows"
        ));
    }
    let Some(limit) = limit.filter(|&limit| depth > limit) else {
        return Exit::Done;
    };
    let verdict = if least > limit {
        "is impossible"
    } else {
        "was not reached"
    };
    terminal::note(format_args!(
        "AND depth {limit} {verdict}; the shallowest circuit found has {depth}, and was written"
    ));
    Exit::Undecided
}
