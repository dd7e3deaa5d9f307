//! The front door: settings, and the three things to ask for.

use std::sync::Arc;
use std::time::Duration;

use xag_core::{Function, Stop, Xag};
use xag_encode::{Constraint, Encoding};
use xag_solvers::Backend;

use crate::effort::Effort;
use crate::exact::sat::Strategy;
use crate::exact::{Engine, RefutationCache, Shard};
use crate::known::KnownCircuit;
use crate::outcome::{Decision, Error, Synthesis};
use crate::paper::PaperRun;
use crate::pipeline;
use crate::settings::Settings;
use crate::solutions::Solutions;
use crate::structure::Structure;

/// Finds circuits with the fewest ANDs. Set it up once and use it for many functions.
#[derive(Clone)]
pub struct Synthesizer {
    settings: Settings,
    stop: Stop,
    time_limit: Option<Duration>,
}

impl Default for Synthesizer {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            stop: Stop::never(),
            time_limit: Some(Duration::from_secs(60)),
        }
    }
}

impl Synthesizer {
    /// The defaults: [`Engine::Auto`], batsat, quick XOR minimisation, 60 seconds a function.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the exact method.
    #[must_use]
    pub fn with_engine(mut self, engine: Engine) -> Self {
        self.settings.chosen_engine = engine;
        self.settings.refutations = RefutationCache::default();
        self
    }

    /// Whether [`Engine::Auto`] may read the stored class tables.
    #[must_use]
    pub fn with_table(mut self, use_table: bool) -> Self {
        self.settings.without_table = !use_table;
        self
    }

    /// Chooses the SAT solver.
    #[must_use]
    pub fn with_backend(mut self, backend: Arc<dyn Backend>) -> Self {
        self.settings.sat.backend = backend;
        self.settings.refutations = RefutationCache::default();
        self
    }

    /// Chooses the encoding. [`Encoding::Paper`] overrides the engine: it is the paper's algorithm,
    /// on the function as given, from its degree bound up.
    #[must_use]
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.settings.sat.encoding = encoding;
        self
    }

    /// Chooses the constraints of the paper's encoding. A refutation under
    /// [`Constraint::MultiLevelSubsets`] is confirmed with the default constraints before it counts.
    #[must_use]
    pub fn with_constraints(mut self, constraints: &[Constraint]) -> Self {
        self.settings.sat.constraints = constraints.to_vec();
        self
    }

    /// Chooses how rows reach the SAT solver.
    #[must_use]
    pub fn with_strategy(mut self, strategy: Strategy) -> Self {
        self.settings.sat.strategy = strategy;
        self
    }

    /// Does one of the paper's four runs: its encoding, and its way with XORs in place of ours.
    #[must_use]
    pub fn with_paper_run(mut self, run: PaperRun) -> Self {
        self.settings.paper_run = Some(run);
        self.settings.sat.encoding = Encoding::Paper;
        self
    }

    /// How hard to work on XORs once the ANDs are settled.
    #[must_use]
    pub fn with_xor_effort(mut self, xor_effort: Effort) -> Self {
        self.settings.xor_effort = xor_effort;
        self
    }

    /// Allows only circuits with at most this many ANDs on any path.
    #[must_use]
    pub fn with_max_and_depth(mut self, max_depth: Option<usize>) -> Self {
        self.settings.max_depth = max_depth;
        self
    }

    /// Seeds all randomness. On one thread, a run that ends before its limits is repeatable.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// The most threads of rayon's current pool that search for one function's ANDs. The default
    /// is all of them.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads.max(1));
        self
    }

    /// Adds circuits to start from, for each function that one fits and for the boxes within it.
    #[must_use]
    pub fn with_known(mut self, known: impl IntoIterator<Item = KnownCircuit>) -> Self {
        self.settings.known.extend(known);
        self
    }

    /// The time for each function, after which the best circuit so far is returned.
    #[must_use]
    pub fn with_time_limit(self, time_limit: Option<Duration>) -> Self {
        Self { time_limit, ..self }
    }

    /// Returns the best circuit so far once `stop` is due.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Calls `report` with the lower bound and the best AND count whenever one improves.
    #[must_use]
    pub fn with_progress(mut self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.settings.progress = Some(Arc::new(report));
        self
    }

    /// A known circuit for the function. The result has no more ANDs than it, if its depth is allowed.
    #[must_use]
    pub fn with_start(mut self, circuit: Xag) -> Self {
        self.settings.start = Some(circuit);
        self
    }

    /// The circuit with the fewest ANDs that can be found in time, and a proved lower bound.
    pub fn run(&self, function: &Function) -> Result<Synthesis, Error> {
        pipeline::minimise(&self.settings, function, &self.start_clock())
    }

    /// Asks only whether `ands` ANDs suffice, in one part of the question or in [`Shard::WHOLE`].
    pub fn decide(
        &self,
        function: &Function,
        ands: usize,
        shard: Shard,
    ) -> Result<Decision, Error> {
        pipeline::decide(&self.settings, function, ands, shard, &self.start_clock())
    }

    /// The result of [`run`](Self::run) and, if that is optimal, other circuits with as many ANDs.
    /// Those keep the structure that the solver found, so their XORs are not minimised. The time
    /// limit is for all together.
    pub fn solutions<'a>(&'a self, function: &'a Function) -> Result<Solutions<'a>, Error> {
        let stop = self.start_clock();
        Ok(Solutions::new(
            &self.settings,
            function,
            pipeline::minimise(&self.settings, function, &stop)?,
            stop,
        ))
    }

    /// Looks for a power map, smaller boxes or a bilinear map in the table, as [`run`](Self::run)
    /// does first. `None` proves nothing.
    pub fn structure(&self, function: &Function) -> Option<Structure> {
        pipeline::finder(&self.settings, &self.start_clock()).structure(function)
    }

    fn start_clock(&self) -> Stop {
        self.time_limit
            .into_iter()
            .fold(self.stop.clone(), Stop::or_after)
    }
}
