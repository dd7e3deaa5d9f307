//! Closes in on the fewest ANDs from both sides: exact engines below, local search above.

mod challenger;
mod contest;
mod horner;
mod local_search;
mod regrow;
mod workers;

use xag_core::{Function, Stop};

use self::workers::Workers;
use crate::bounds::{Bound, Proof};
use crate::exact::{Answer, Engine, Goal, Halt, Prover, RefutationCache, Restrictions, Shard};
use crate::incumbent::Incumbent;
use crate::outcome::Error;
use crate::settings::Settings;

/// Works on one function, and leaves what it finds with the incumbent.
pub(crate) struct Scheduler<'a> {
    function: &'a Function,
    max_depth: Option<usize>,
    incumbent: &'a Incumbent,
    prover: Prover<'a>,
    workers: Workers<'a>,
}

impl<'a> Scheduler<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        function: &'a Function,
        incumbent: &'a Incumbent,
        stop: &'a Stop,
    ) -> Self {
        // Local search is paced by the work done, so there earlier functions must not save any.
        let cache = match settings.engine() {
            Engine::Auto => RefutationCache::default(),
            _ => settings.refutations.clone(),
        };
        Self {
            function,
            max_depth: settings.max_depth,
            incumbent,
            prover: Prover {
                engine: settings.engine(),
                sat: &settings.sat,
                restrictions: Restrictions::new(settings.uses_table(), cache),
            },
            workers: Workers::new(settings, function, incumbent, stop),
        }
    }

    /// Raises the bound until it meets the best circuit, or time is up.
    pub(crate) fn minimise(&self) -> Result<(), Error> {
        let incumbent = self.incumbent;
        if !self.workers.narrow_a_wide_gap() {
            return Ok(());
        }
        while incumbent.bound().ands < incumbent.best_ands()
            && self.refute(incumbent.bound().ands, Shard::WHOLE)?.is_some()
        {}
        Ok(())
    }

    /// The proof that the shard's part has no circuit with `ands` ANDs. `None` if the incumbent now
    /// has such a circuit, or the search gave up. A proof for the whole raises the bound.
    pub(crate) fn refute(&self, ands: usize, shard: Shard) -> Result<Option<Proof>, Error> {
        let known = self.incumbent.bound();
        let goal = Goal {
            function: self.function,
            ands,
            at_least: known.ands,
            max_depth: self.max_depth,
        };
        tracing::debug!(ands, "asking");
        if self.prover.engine == Engine::Auto
            && ands >= horner::ANDS
            && self.max_depth.is_none()
            && let Some(circuit) = horner::circuit(self.function)
        {
            self.incumbent.offer(circuit);
            return Ok(None);
        }
        let mut executor = self.workers.until(ands);
        match self.prover.decide(goal, shard, &mut executor) {
            Ok(Answer::Circuit(circuit)) => self.incumbent.offer(circuit),
            Ok(Answer::Exhausted(mut proof)) => {
                // An engine takes the known bound for granted, and so rests on what that rests on.
                if known.proof == Proof::PublishedCounts
                    || self.prover.restrictions.used_published_counts()
                {
                    proof = Proof::PublishedCounts;
                }
                if shard == Shard::WHOLE {
                    let ands = ands + 1;
                    self.incumbent.raise(Bound { ands, proof });
                }
                return Ok(Some(proof));
            }
            Err(Halt::Failed(error)) => return Err(error.into()),
            Err(Halt::GaveUp) => tracing::warn!(ands, "the SAT solver gave up"),
            Err(Halt::TooLarge) => self.workers.search_locally(ands),
            Err(Halt::Stopped) => {}
        }
        Ok(None)
    }
}
