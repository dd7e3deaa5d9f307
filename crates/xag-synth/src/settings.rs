//! What the builders of a `Synthesizer` have set.

use xag_core::Xag;
use xag_core::internal::Work;
use xag_encode::Encoding;

use crate::effort::Effort;
use crate::exact::{Engine, RefutationCache, sat};
use crate::incumbent::Progress;
use crate::known::KnownCircuit;
use crate::paper::PaperRun;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) chosen_engine: Engine,
    pub(crate) without_table: bool,
    pub(crate) sat: sat::Options,
    pub(crate) paper_run: Option<PaperRun>,
    pub(crate) xor_effort: Effort,
    pub(crate) max_depth: Option<usize>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    /// The nanoseconds of local search without a gain after which a run ends.
    pub(crate) patience: Option<Work>,
    /// The same in all, with or without a gain.
    pub(crate) budget: Option<Work>,
    pub(crate) start: Option<Xag>,
    pub(crate) known: Vec<KnownCircuit>,
    /// Set for the parts of a structure, which are not taken apart again.
    pub(crate) is_part: bool,
    pub(crate) progress: Option<Progress>,
    /// Lasts from one function to the next.
    pub(crate) refutations: RefutationCache,
}

impl Settings {
    /// The engine that runs: the paper's encoding overrides the choice.
    pub(crate) fn engine(&self) -> Engine {
        if self.sat.encoding == Encoding::Paper {
            Engine::Sat
        } else {
            self.chosen_engine
        }
    }

    pub(crate) fn uses_table(&self) -> bool {
        !self.without_table && self.engine() == Engine::Auto
    }
}
