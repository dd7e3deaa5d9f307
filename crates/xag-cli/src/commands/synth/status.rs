//! What the live status line says about the functions under way.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::front::wording::{counted, short};

pub(super) enum Stage {
    Starting,
    /// The lower bound and the best AND count.
    Searching(usize, usize),
    Certifying,
}

#[derive(Default)]
pub(super) struct Status(Mutex<State>);

#[derive(Default)]
struct State {
    /// By function number: its name, when it started, and how far it is.
    open: BTreeMap<usize, (String, Instant, Stage)>,
    finished: usize,
}

impl Status {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn begin(&self, number: usize, name: &str) {
        self.state()
            .open
            .insert(number, (name.into(), Instant::now(), Stage::Starting));
    }

    pub(super) fn set(&self, number: usize, stage: Stage) {
        self.state()
            .open
            .entry(number)
            .and_modify(|(.., old)| *old = stage);
    }

    pub(super) fn end(&self, number: usize) {
        let mut state = self.state();
        state.open.remove(&number);
        state.finished += 1;
    }

    /// Describes the function whose result is awaited first.
    pub(super) fn line(&self, timeout: Option<Duration>) -> Option<String> {
        let state = self.state();
        let (name, start, stage) = state.open.values().next()?;
        let limit = timeout
            .map(|limit| format!(" of {}", limit.as_secs_f64()))
            .unwrap_or_default();
        let stage = match *stage {
            Stage::Starting => "starting".into(),
            Stage::Searching(lower, upper) if lower == upper => {
                format!("{}, optimal; finishing", counted(upper, "AND"))
            }
            Stage::Searching(lower, upper) => format!("between {lower} and {upper} ANDs"),
            Stage::Certifying => "writing the certificate".into(),
        };
        let done = if state.finished > 0 {
            format!("{} done, ", state.finished)
        } else {
            String::new()
        };
        Some(format!(
            "{done}{}{limit} s, {stage}: {}",
            start.elapsed().as_secs(),
            short(name)
        ))
    }
}
