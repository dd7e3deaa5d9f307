//! The best circuit and the best bound so far, which all workers on one function share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use xag_core::Xag;

use crate::bounds::Bound;

/// Is told the lower bound and the best AND count whenever one improves.
pub(crate) type Progress = Arc<dyn Fn(usize, usize) + Send + Sync>;

pub(crate) struct Incumbent {
    state: Mutex<State>,
    progress: Option<Progress>,
}

struct State {
    best: Xag,
    ands: usize,
    bound: Bound,
}

impl Incumbent {
    pub(crate) fn new(best: Xag, bound: Bound, progress: Option<Progress>) -> Self {
        let ands = best.ands();
        let state = Mutex::new(State { best, ands, bound });
        let incumbent = Self { state, progress };
        incumbent.report(&incumbent.state());
        incumbent
    }

    pub(crate) fn best(&self) -> Xag {
        self.state().best.clone()
    }

    pub(crate) fn best_ands(&self) -> usize {
        self.state().ands
    }

    pub(crate) fn bound(&self) -> Bound {
        self.state().bound
    }

    /// Keeps `circuit` if it has fewer ANDs than the best.
    pub(crate) fn offer(&self, circuit: Xag) {
        let (mut state, ands) = (self.state(), circuit.ands());
        if ands < state.ands {
            tracing::info!(ands, "found a circuit");
            (state.best, state.ands) = (circuit, ands);
            self.report(&state);
        }
    }

    pub(crate) fn raise(&self, bound: Bound) {
        let mut state = self.state();
        tracing::info!(ands = bound.ands, by = %bound.proof, "proved a lower bound");
        state.bound = bound;
        self.report(&state);
    }

    /// A panic on another thread reaches the caller anyway, so poisoning adds nothing.
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn report(&self, state: &State) {
        if let Some(progress) = &self.progress {
            progress(state.bound.ands, state.ands);
        }
    }
}
