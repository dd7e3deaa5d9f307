//! Runs the optimizer for `optimize` and `build`, and says what came of a depth limit.

use std::sync::{Mutex, PoisonError};

use xag_opt::{Optimizer, Progress};

use crate::front::exit::Exit;
use crate::front::wording::missed_depth;
use crate::terminal;

/// Gives `work` an optimizer whose progress shows in the status line, after `opening`.
pub(crate) fn with_status<T>(opening: &str, work: impl FnOnce(Optimizer) -> T) -> T {
    let latest: Mutex<Option<Progress>> = Mutex::default();
    let latest = || latest.lock().unwrap_or_else(PoisonError::into_inner);
    let status = || match *latest() {
        Some(Progress {
            pass,
            ands,
            and_depth,
            ..
        }) => match and_depth {
            Some(depth) => format!("pass {pass}: {ands} ANDs at AND depth {depth}"),
            None => format!("pass {pass}: {ands} ANDs left"),
        },
        None => opening.into(),
    };
    let optimizer = Optimizer::new().with_progress(|progress| *latest() = Some(progress));
    terminal::with_status(status, || work(optimizer))
}

/// `least` is a bound from the degree, or 0.
pub(crate) fn judge_depth(depth: usize, least: usize, limit: Option<usize>) -> Exit {
    if depth == least && least > 0 {
        terminal::say(format_args!(
            "AND depth {depth} is the least that the degree allows"
        ));
    }
    missed_depth(depth, least, limit).map_or(Exit::Done, |missed| {
        terminal::note(format_args!("{missed}, and was written"));
        Exit::Undecided
    })
}
