//! What the stages of one run of the optimizer share.

use std::sync::{Mutex, PoisonError};

use xag_core::internal::{TimeShare, Work};
use xag_core::{Stop, Xag};
use xag_search::Passes;
use xag_synth::KnownCircuit;

/// A second of counted work.
const SECOND: Work = Work(1_000_000_000);

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The pass that is running, counted from 1.
    pub pass: usize,
    /// The fewest ANDs so far. In a search for depth, those of the best circuit so far.
    pub ands: usize,
    /// In a search for depth, the AND depth of that circuit.
    pub and_depth: Option<usize>,
}

pub(crate) type Listener<'a> = dyn Fn(Progress) + Send + Sync + 'a;

#[derive(Clone)]
pub(crate) struct Run<'a> {
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) stop: Stop,
    pub(crate) known: &'a [KnownCircuit],
    pub(crate) listener: Option<&'a Listener<'a>>,
}

impl Run<'_> {
    #[cfg(test)]
    pub(crate) fn alone(seed: u64) -> Self {
        Self {
            threads: 1,
            seed,
            stop: Stop::never(),
            listener: None,
            known: &[],
        }
    }

    pub(crate) fn passes(&self, depth_limit: Option<usize>) -> Passes {
        let limit = depth_limit.map(|limit| limit.min(u32::MAX as usize / 2) as u32);
        Passes::on_threads(self.threads, self.seed, limit, xag_synth::table::lookup)
    }

    /// The same run, with this share of the time that is left.
    pub(crate) fn for_share(&self, share: f64) -> Self {
        Self {
            stop: self.stop.for_share(share),
            ..self.clone()
        }
    }

    pub(crate) fn on_threads(&self, threads: usize) -> Self {
        Self {
            threads,
            ..self.clone()
        }
    }

    pub(crate) fn with_seed(&self, seed: u64) -> Self {
        Self {
            seed,
            ..self.clone()
        }
    }

    /// A way to report a pass and its ANDs. Threads report out of order, so the count that goes out is
    /// the least so far.
    pub(crate) fn reporter(&self) -> impl Fn(usize, usize) + Sync {
        let fewest = Mutex::new(usize::MAX);
        move |pass, ands| {
            if let Some(listener) = self.listener {
                let mut fewest = fewest.lock().unwrap_or_else(PoisonError::into_inner);
                *fewest = ands.min(*fewest);
                listener(Progress {
                    pass,
                    ands: *fewest,
                    and_depth: None,
                });
            }
        }
    }
}

/// Orders circuits by their ANDs, then by their AND depth, then by their XORs.
pub(crate) fn cost(xag: &Xag) -> (usize, usize, usize) {
    (xag.ands(), xag.and_depth(), xag.xors())
}

/// The work without a gain after which a run ends, if the last gain came after `last_gain`.
pub(crate) fn patience(ands: usize, last_gain: Work) -> Work {
    let ands = ands as u64;
    let small = ands.min(32);
    SECOND * 2 * small * small / 1024 + SECOND * ands / 400 + last_gain * small / 32
}
