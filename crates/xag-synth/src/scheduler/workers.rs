//! Spreads one exact search over threads, and interleaves local search with it.
//!
//! Engines report their work as they go, and local search gets its share in return.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

use xag_core::internal::Work;
use xag_core::{Function, Stop};

use super::contest::Contest;
use super::local_search::{LocalSearch, WIDE_GAP};
use crate::exact::{BranchQueue, Engine, Executor, Halt, Monitor, Outcome, Shard};
use crate::incumbent::Incumbent;
use crate::settings::Settings;

/// The ticks between two pauses.
const QUANTUM: u64 = 400_000;
/// With no proof to wait for, a search ends after so much work without a gain.
const PATIENCE_ALONE: Work = Work(20_000_000_000);
/// A wide function comes to the exact engines after so much.
const PATIENCE_AT_FIRST: Work = Work(1_000_000_000);

/// The calling thread and whichever threads of rayon's pool are idle, for one function.
pub(super) struct Workers<'a> {
    settings: &'a Settings,
    function: &'a Function,
    incumbent: &'a Incumbent,
    stop: &'a Stop,
    local_searches: Mutex<LocalSearches>,
}

#[derive(Default)]
struct LocalSearches {
    /// Kept between questions, so that each goes on where it paused.
    paused: Vec<LocalSearch>,
    started: u64,
}

impl<'a> Workers<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        function: &'a Function,
        incumbent: &'a Incumbent,
        stop: &'a Stop,
    ) -> Self {
        Self {
            settings,
            function,
            incumbent,
            stop,
            local_searches: Mutex::default(),
        }
    }

    /// Runs searches, and ends them once the incumbent has at most `target` ANDs.
    pub(super) fn until(&self, target: usize) -> Parallel<'_> {
        Parallel {
            workers: self,
            target,
        }
    }

    /// Local search alone, for a question that no exact engine can hold.
    pub(super) fn search_locally(&self, target: usize) {
        self.search_until_stalled(target, self.settings.patience.unwrap_or(PATIENCE_ALONE));
    }

    /// Local search alone, while a wide function is far above its bound: the solver would take
    /// seconds to its first pause. Says whether there is patience left for more.
    pub(super) fn narrow_a_wide_gap(&self) -> bool {
        let near = self.incumbent.bound().ands + WIDE_GAP;
        let is_far = || self.incumbent.best_ands() > near;
        let patience = self.settings.patience.unwrap_or(Work::MAX);
        let is_searched = self.settings.engine() == Engine::Auto;
        if !(is_searched && Contest::applies(self.settings, self.function) && is_far()) {
            return true;
        }
        self.search_until_stalled(near, patience.min(PATIENCE_AT_FIRST));
        !is_far() || patience > PATIENCE_AT_FIRST && !self.stop.is_due()
    }

    fn search_until_stalled(&self, target: usize, patience: Work) {
        let _stopped = self.until(target).run(Shard::WHOLE, |worker, _| {
            worker.patience = Some(patience);
            while worker.shares_time() {
                worker.spend(QUANTUM)?;
            }
            Err(Halt::Stopped)
        });
    }

    fn local_searches(&self) -> MutexGuard<'_, LocalSearches> {
        (self.local_searches.lock()).unwrap_or_else(PoisonError::into_inner)
    }

    fn resume_local_search(&self) -> LocalSearch {
        let mut searches = self.local_searches();
        searches.paused.pop().unwrap_or_else(|| {
            searches.started += 1;
            let seed = self.settings.seed.wrapping_add(searches.started << 32);
            LocalSearch::new(self.settings, self.function, self.incumbent, seed)
        })
    }
}

/// One thread's link to the clock, the incumbent and its local search.
pub(super) struct Worker<'a> {
    workers: &'a Workers<'a>,
    stop: Stop,
    target: usize,
    /// The work of local search without a gain after which it gives up.
    patience: Option<Work>,
    ticks: u64,
    local_search: Option<LocalSearch>,
}

impl Worker<'_> {
    #[cold]
    fn pause(&mut self) -> Result<(), Halt> {
        let (workers, ticks) = (self.workers, std::mem::take(&mut self.ticks));
        if self.shares_time() {
            self.local_search
                .get_or_insert_with(|| workers.resume_local_search())
                .run(
                    workers.function,
                    workers.incumbent,
                    ticks,
                    self.target,
                    &self.stop,
                );
        }
        let stalled_for = self.local_search.as_ref().map(LocalSearch::stalled_for);
        let (spent, budget) = (
            self.local_search.as_ref().map(|it| it.spent),
            workers.settings.budget,
        );
        let is_stalled = self.patience.is_some() && stalled_for > self.patience
            || budget.is_some() && spent > budget;
        if is_stalled || self.stop.is_due() || workers.incumbent.best_ands() <= self.target {
            Err(Halt::Stopped)
        } else {
            Ok(())
        }
    }
}

impl Monitor for Worker<'_> {
    #[inline]
    fn spend(&mut self, ticks: u64) -> Result<(), Halt> {
        self.ticks += ticks;
        if self.ticks < QUANTUM {
            Ok(())
        } else {
            self.pause()
        }
    }

    fn stop(&self) -> &Stop {
        &self.stop
    }

    fn shares_time(&self) -> bool {
        self.workers.settings.engine() == Engine::Auto
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if let Some(search) = self.local_search.take() {
            self.workers.local_searches().paused.push(search);
        }
    }
}

/// The [`Workers`] on one question.
pub(super) struct Parallel<'a> {
    workers: &'a Workers<'a>,
    target: usize,
}

impl<'a> Executor for Parallel<'a> {
    type Monitor = Worker<'a>;

    fn run(
        &mut self,
        shard: Shard,
        search: impl Fn(&mut Worker<'a>, &mut BranchQueue) -> Outcome + Sync,
    ) -> Outcome {
        let threads = self.workers.settings.threads;
        let threads = threads.unwrap_or_else(rayon::current_num_threads);
        let (is_settled, tickets) = (Arc::new(AtomicBool::new(false)), Arc::default());
        let stop = self.workers.stop.clone().or_when(Arc::clone(&is_settled));
        let (sender, outcomes) = mpsc::channel();
        let work = || {
            let mut worker = Worker {
                workers: self.workers,
                stop: stop.clone(),
                target: self.target,
                patience: self.workers.settings.patience,
                ticks: 0,
                local_search: None,
            };
            let mut branches = BranchQueue::new(shard, threads, Arc::clone(&tickets));
            let outcome = search(&mut worker, &mut branches);
            is_settled.fetch_or(
                !matches!(outcome, Ok(None) | Err(Halt::GaveUp)),
                Ordering::Relaxed,
            );
            sender
                .send(outcome)
                .expect("the receiver outlives the workers");
        };
        let is_finished = AtomicBool::new(false);
        if threads > 1 {
            rayon::in_place_scope(|scope| {
                for _ in 1..threads {
                    // A worker that starts after another has reached the end would find no ticket.
                    scope.spawn(|_| {
                        if !is_finished.load(Ordering::Relaxed) {
                            work();
                        }
                    });
                }
                work();
                is_finished.store(true, Ordering::Relaxed);
            });
        } else {
            work();
        }
        let precedence = |outcome: &Outcome| match outcome {
            Ok(Some(_)) => 5,
            Err(Halt::Failed(_)) => 4,
            Err(Halt::TooLarge) => 3,
            Err(Halt::GaveUp) => 2,
            Err(Halt::Stopped) => 1,
            Ok(None) => 0,
        };
        outcomes
            .try_iter()
            .max_by_key(precedence)
            .unwrap_or(Err(Halt::Stopped))
    }
}
