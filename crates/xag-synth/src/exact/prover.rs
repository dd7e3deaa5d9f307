//! Answers a goal exactly, with the first-gate filter in front of an engine.

use std::sync::atomic::{AtomicUsize, Ordering};

use xag_core::Xag;
use xag_encode::Encoding;

use super::executor::{Executor, Sequential};
use super::first_gate::{self, FirstGates};
use super::goal::{Goal, Halt};
use super::restrictions::Restrictions;
use super::shard::Shard;
use super::{sat, span};
use crate::bounds::Proof;

/// The exact method that settles the number of ANDs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Class tables, local search, and whichever exact method is faster.
    #[default]
    Auto,
    /// SAT, with no table and no local search.
    Sat,
    /// Span search, for up to 8 essential inputs, with no table and no local search.
    Span,
}

pub(crate) enum Answer {
    Circuit(Xag),
    /// This shard's part holds no circuit.
    Exhausted(Proof),
}

pub(crate) struct Prover<'a> {
    pub(crate) engine: Engine,
    pub(crate) sat: &'a sat::Options,
    pub(crate) restrictions: Restrictions,
}

impl Prover<'_> {
    pub(crate) fn decide(
        &self,
        goal: Goal,
        shard: Shard,
        executor: &mut impl Executor,
    ) -> Result<Answer, Halt> {
        let first_gates = self.first_gates(goal, executor)?;
        let first_gates = first_gates.as_ref();
        if first_gates.is_some_and(FirstGates::is_empty) {
            return Ok(Answer::Exhausted(Proof::FirstGate));
        }
        let answer =
            |found: Option<Xag>, proof| found.map_or(Answer::Exhausted(proof), Answer::Circuit);
        if self.prefers_span(goal, shard) {
            match executor.run(shard, |monitor, branches| {
                span::search(goal, first_gates, monitor, branches)
            }) {
                // Shards must all use one engine, since the engines split a question differently.
                Err(Halt::TooLarge) if self.engine == Engine::Auto && shard == Shard::WHOLE => {}
                outcome => return Ok(answer(outcome?, Proof::Span)),
            }
        }
        let found = executor.run(shard, |monitor, branches| {
            sat::search(goal, first_gates, self.sat, monitor, branches)
        })?;
        Ok(answer(found, Proof::Sat))
    }

    /// `None` where the filter does not apply.
    fn first_gates<E: Executor>(
        &self,
        goal: Goal,
        executor: &mut E,
    ) -> Result<Option<FirstGates>, Halt> {
        let table = first_gate::filtered_table(goal);
        let Some(table) = table.filter(|_| self.sat.encoding == Encoding::Tuned) else {
            return Ok(None);
        };
        let refutes = |goal: Goal, monitor: &mut E::Monitor| {
            let answer = self.decide(goal, Shard::WHOLE, &mut Sequential(monitor))?;
            Ok(matches!(answer, Answer::Exhausted(_)))
        };
        let weights: Vec<AtomicUsize> = (0..table.rows())
            .map(|_| AtomicUsize::new(first_gate::IMPOSSIBLE))
            .collect();
        executor.run(Shard::WHOLE, |monitor, branches| {
            for form in (1..table.rows()).filter(|_| branches.take_next()) {
                let weight =
                    (self.restrictions).weight(table, form, goal.ands - 1, monitor, refutes)?;
                weights[form].store(weight.unwrap_or(first_gate::IMPOSSIBLE), Ordering::Relaxed);
            }
            Ok(None)
        })?;
        let weights: Vec<usize> = weights.into_iter().map(AtomicUsize::into_inner).collect();
        Ok(Some(FirstGates::by_weights(table, &weights)))
    }

    fn prefers_span(&self, goal: Goal, shard: Shard) -> bool {
        let (inputs, extras) = (
            goal.function.inputs(),
            goal.ands.saturating_sub(goal.function.outputs().len()),
        );
        // Under a depth limit span search loses some of its pruning, and SAT overtakes it sooner.
        let is_depth_free = goal.max_depth.is_none_or(|depth| depth >= goal.ands);
        // Shards keep to the choice of the releases, so that their parts still merge with ours.
        let most_extras = 1 + usize::from(inputs <= 5) + usize::from(shard == Shard::WHOLE);
        match self.engine {
            Engine::Auto => inputs <= span::MAX_INPUTS && (is_depth_free || extras <= most_extras),
            engine => engine == Engine::Span,
        }
    }
}
