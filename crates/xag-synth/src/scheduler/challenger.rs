//! Fresh starts for a wide function, each improved until it stalls, to challenge the best circuit.

use fastrand::Rng;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{Function, Stop, Xag};
use xag_search::{AndSearch, Lookup, Passes, Plan};

use crate::incumbent::Incumbent;
use crate::wide::{self, Budget, Rewiring};

/// The work for the first start. Each later one may take that much more.
const WORK_PER_START: Work = Work(400_000_000);
/// Diagrams are made by beams of these widths, while they have taken less than the given work.
const BEAM_WIDTHS: [usize; 6] = [1, 4, 8, 16, 16, 32];
const WORK_FOR_BEAMS: Work = Work(10_000_000);
/// Rewiring holds two tables for each gate, and looks at all gates for each.
const MAX_ANDS_TO_REWIRE: usize = 4000;
/// A stage ends after at least so many steps and so much work without a gain. Both grow from
/// attempt to attempt.
const IDLE_STEPS: u64 = 4;
const IDLE_WORK: Work = Work(50_000_000);
/// Before the walk, a gain counts once it is one in so many ANDs.
const ANDS_PER_GAIN: usize = 40;
/// A step of the walk, for each gate squared.
const WORK_PER_SQUARE: Work = Work(40_000);
const MAX_WORK_PER_STEP: Work = Work(200_000_000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    Diagram,
    Cover,
}

/// Each stage blurs what the one before it would gain by, so they come in this order.
enum Stage {
    Rewiring(Box<Rewiring>),
    Windows(Box<Passes>, Proved),
    Walk(Box<AndSearch>),
}

struct Attempt {
    stage: Stage,
    /// The work of this stage up to its last gain, and the ANDs after that.
    gain: (Work, usize),
    /// The work and the steps since then.
    idle: (Work, u64),
}

/// One attempt after another, from one kind of start.
pub(super) struct Challenger {
    start: Start,
    lookup: Lookup,
    /// Caps the work for a start, where the whole search is short.
    patience: Work,
    rng: Rng,
    attempt: Option<Attempt>,
    /// The attempts that have ended.
    pub(super) attempts: u64,
    /// The fewest ANDs of any attempt.
    pub(super) fewest: usize,
}

impl Challenger {
    pub(super) fn new(start: Start, lookup: Lookup, patience: Work, seed: u64) -> Self {
        Self {
            start,
            lookup,
            patience,
            rng: Rng::with_seed(seed),
            attempt: None,
            attempts: 0,
            fewest: usize::MAX,
        }
    }

    /// One step, and its work. The incumbent gets what is better than it has.
    pub(super) fn step(&mut self, function: &Function, incumbent: &Incumbent, stop: &Stop) -> Work {
        let (attempt, work) = match self.attempt.take() {
            Some(mut attempt) => {
                let work = attempt.step(stop);
                (Some(attempt), work)
            }
            None => self.begin(function, stop),
        };
        self.attempt = attempt.and_then(|attempt| {
            let ands = attempt.stage.ands();
            self.fewest = self.fewest.min(ands);
            if ands < incumbent.best_ands() {
                incumbent.offer(attempt.stage.circuit().with_inverters_at_outputs());
            }
            let (work, steps) = attempt.idle;
            let patience = (IDLE_WORK * (2 + self.attempts)).max(attempt.gain.0) / 2;
            match work > patience && steps > IDLE_STEPS * (2 + self.attempts) / 2 {
                true => self.next_stage(&attempt.stage, function, incumbent),
                false => Some(attempt),
            }
        });
        self.attempts += u64::from(self.attempt.is_none());
        work
    }

    fn begin(&mut self, function: &Function, stop: &Stop) -> (Option<Attempt>, Work) {
        let limit = (WORK_PER_START * (1 + self.attempts)).min(self.patience);
        let (mut budget, rng) = (Budget::new(limit, stop), &mut self.rng);
        let circuit = match self.start {
            Start::Diagram => {
                let enough = WORK_FOR_BEAMS * (1 + self.attempts).pow(2);
                let diagram = |width| {
                    (budget.spent() < enough)
                        .then(|| wide::diagram(function, width, rng, &mut budget))?
                };
                BEAM_WIDTHS
                    .into_iter()
                    .map_while(diagram)
                    .min_by_key(Xag::ands)
            }
            Start::Cover => wide::factored_cover(function, rng, &mut budget),
        };
        tracing::debug!(start = ?self.start, ands = circuit.as_ref().map(Xag::ands), "challenging");
        let stage = circuit.map(|circuit| match self.start {
            Start::Cover if circuit.ands() <= MAX_ANDS_TO_REWIRE => {
                let rewiring = Rewiring::new(circuit, function.care(), self.rng.u64(..));
                Stage::Rewiring(Box::new(rewiring))
            }
            _ => self.windows(circuit),
        });
        (stage.map(Attempt::new), budget.spent() + Work(1))
    }

    /// The walk is only for a circuit that may yet become the best.
    fn next_stage(
        &mut self,
        stage: &Stage,
        function: &Function,
        incumbent: &Incumbent,
    ) -> Option<Attempt> {
        let ands = stage.ands();
        tracing::debug!(start = ?self.start, ands, "a stage stalled");
        let next = match stage {
            Stage::Rewiring(_) => self.windows(stage.circuit()),
            Stage::Windows(..) if 2 * ands <= 3 * incumbent.best_ands() => {
                let (start, seed) = (stage.circuit(), self.rng.u64(..));
                let walk = AndSearch::new(&start, function.care(), None, seed, self.lookup)?;
                Stage::Walk(Box::new(walk))
            }
            _ => return None,
        };
        Some(Attempt::new(next))
    }

    fn windows(&mut self, circuit: Xag) -> Stage {
        let passes = Passes::new(self.rng.u64(..), None, self.lookup);
        Stage::Windows(Box::new(passes), Proved::new(circuit, None))
    }
}

impl Attempt {
    fn new(stage: Stage) -> Self {
        Self {
            gain: (Work::ZERO, stage.ands()),
            idle: (Work::ZERO, 0),
            stage,
        }
    }

    fn step(&mut self, stop: &Stop) -> Work {
        let mut least_gain = 1 + self.gain.1 / ANDS_PER_GAIN;
        let work = match &mut self.stage {
            Stage::Rewiring(rewiring) => rewiring.round(stop),
            Stage::Windows(passes, circuit) => {
                let before = passes.work();
                *circuit = passes.run(circuit, Plan::Adaptive, stop, &|_| ());
                passes.work() - before
            }
            Stage::Walk(walk) => {
                let work = (WORK_PER_SQUARE * (walk.ands() as u64).pow(2)).min(MAX_WORK_PER_STEP);
                walk.run(work, 0, stop);
                least_gain = 1;
                work
            }
        };
        self.idle = (self.idle.0 + work + Work(1), self.idle.1 + 1);
        if self.stage.ands() + least_gain <= self.gain.1 {
            self.gain = (self.gain.0 + self.idle.0, self.stage.ands());
            self.idle = (Work::ZERO, 0);
        }
        work + Work(1)
    }
}

impl Stage {
    fn ands(&self) -> usize {
        match self {
            Self::Rewiring(rewiring) => rewiring.best().ands(),
            Self::Windows(_, circuit) => circuit.ands(),
            Self::Walk(walk) => walk.ands(),
        }
    }

    fn circuit(&self) -> Xag {
        match self {
            Self::Rewiring(rewiring) => rewiring.best().clone(),
            Self::Windows(_, circuit) => Xag::clone(circuit),
            Self::Walk(walk) => walk.best(),
        }
    }
}
