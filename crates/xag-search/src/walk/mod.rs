//! The random walk for fewer ANDs, among the circuits with the same outputs.
//!
//! It has two kinds of move. [Flips](flips) are identities and take nanoseconds.
//! [Resubstitution](resubstitute) solves linear systems on truth tables, and so also sees what
//! holds only for these functions. If the rows are many, the tables hold a sample: the walk then
//! checks its circuit on all rows now and then, and on an error it goes back and learns that row.

mod flips;
mod rebuild;
mod reference;
mod resubstitute;
mod split;
mod style;
mod tables;

use std::sync::Arc;

use fastrand::Rng;
use xag_core::Stop;
use xag_core::internal::{Bits, Work};

use crate::patterns::Patterns;
use crate::products::{Product, Products, Timing};
use crate::random::Draw;
use flips::Flips;
pub use rebuild::Lookup;
pub(crate) use rebuild::Rewriter;
use rebuild::Splitter;
use reference::Reference;
use resubstitute::Resubstitution;
pub(crate) use style::{Cost, Style};
use tables::Tables;

/// The cost that a new gate gets for free.
const COST_PER_GATE: usize = 3;
/// The work between two looks at the clock.
const WORK_PER_POLL: Work = Work(500_000);
const MAX_MOVES_PER_CHECK: usize = 256;

/// A walk on circuits of up to `64 * M` terms, with tables of `64 * W` rows.
pub(crate) struct Walk<const M: usize, const W: usize> {
    current: Products<M>,
    /// The latest circuit that was right on all rows, and the latest of those with the fewest ANDs.
    checked: Products<M>,
    best: Products<M>,
    proposal: Products<M>,
    /// The moves since `checked`, and how many there may be.
    unchecked_moves: usize,
    moves_per_check: usize,
    patterns: Arc<Patterns>,
    reference: Reference<W>,
    tables: Tables<W>,
    timing: Option<Timing>,
    flips: Flips,
    resubstitution: Resubstitution<M>,
    levels: Vec<u32>,
    rng: Rng,
    work: Work,
    next_poll: Work,
}

impl<const M: usize, const W: usize> Walk<M, W> {
    /// `start` is on time, and its outputs are kept on the rows of `patterns`.
    pub(crate) fn new(
        start: Products<M>,
        patterns: Arc<Patterns>,
        timing: Option<Timing>,
        seed: u64,
    ) -> Self {
        Self {
            checked: start.clone(),
            best: start.clone(),
            proposal: start.clone(),
            unchecked_moves: 0,
            moves_per_check: 1,
            reference: Reference::new(&start, &patterns),
            tables: Tables::new(&patterns, start.terms),
            resubstitution: Resubstitution::new(start.terms),
            current: start,
            patterns,
            timing,
            flips: Flips::default(),
            levels: Vec::new(),
            rng: Rng::with_seed(seed),
            work: Work(1000),
            next_poll: WORK_PER_POLL,
        }
    }

    pub(crate) fn work(&self) -> Work {
        self.work + self.tables.work + self.reference.work
    }

    /// The latest of the circuits with the fewest ANDs.
    pub(crate) fn best(&self) -> &Products<M> {
        &self.best
    }

    /// Goes on from `circuit`, which has the same outputs and terms, unless it is late.
    pub(crate) fn jump_to(&mut self, circuit: &Products<M>) -> bool {
        let timing = self.timing.as_ref();
        let is_on_time = timing.is_none_or(|timing| circuit.is_on_time(timing, &mut self.levels));
        if is_on_time {
            for own in [&mut self.current, &mut self.checked, &mut self.best] {
                own.copy(circuit);
            }
        }
        is_on_time
    }

    /// Goes on from the best circuit.
    pub(crate) fn return_to_best(&mut self) {
        self.current.copy(&self.best);
        self.checked.copy(&self.best);
    }

    /// The best circuit with some or all outputs built anew, unless that takes many more gates.
    pub(crate) fn rebuilt(&mut self, stop: &Stop) -> Option<Products<M>> {
        self.tables.simulate(&self.best.gates);
        let rebuilt = Splitter::rebuild(&self.best, &mut self.tables, &mut self.rng, stop)?;
        let error = self.reference.counterexample(&rebuilt, &self.patterns);
        error.is_none().then_some(rebuilt)
    }

    fn is_stopped(&mut self, stop: &Stop) -> bool {
        if self.work() < self.next_poll {
            return false;
        }
        stop.is_due() || {
            self.next_poll = self.work() + WORK_PER_POLL;
            false
        }
    }

    /// Takes `steps` flips, with at most `max_excess` ANDs above the best circuit, and ends early
    /// once that has at most `target`.
    pub(crate) fn flip(&mut self, mut steps: usize, max_excess: usize, target: usize, stop: &Stop) {
        while steps > 0 && self.best.ands() > target.max(1) && !self.is_stopped(stop) {
            let work_per_step = 12 + M * self.current.ands();
            let taken = self.flips.run(
                [&mut self.current, &mut self.best],
                steps.min(1 + WORK_PER_POLL.0 as usize / work_per_step),
                max_excess,
                self.timing.as_ref(),
                &mut self.rng,
            );
            steps -= taken;
            self.work += Work(((taken + 16) * work_per_step) as u64);
        }
        self.checked.copy(&self.current);
    }

    /// Tries `moves` resubstitutions from the best circuit, and keeps the earliest with no more ANDs.
    pub(crate) fn hasten(&mut self, moves: usize, style: &Style, stop: &Stop) {
        let style = &Style {
            hastens: true,
            ..*style
        };
        self.return_to_best();
        let rank = |walk: &mut Self| {
            let timing = walk.timing.as_ref();
            (
                walk.best.ands(),
                cost_of(&walk.best, style, timing, &mut walk.levels),
            )
        };
        let mut earliest = (rank(self), self.best.clone());
        let stretch = 1 + self.best.ands() / 2;
        for _ in 0..moves.div_ceil(stretch) {
            self.resubstitute(stretch, style, 0, stop);
            let rank = rank(self);
            if rank <= earliest.0 {
                earliest.0 = rank;
                earliest.1.copy(&self.best);
            }
        }
        self.best.copy(&earliest.1);
        self.return_to_best();
    }

    /// Tries `moves` resubstitutions, and ends early once the best circuit has at most `target` ANDs.
    pub(crate) fn resubstitute(&mut self, moves: usize, style: &Style, target: usize, stop: &Stop) {
        self.tables.simulate(&self.current.gates);
        let mut cost = cost_of(&self.current, style, self.timing.as_ref(), &mut self.levels);
        for _ in 0..moves {
            if self.best.ands() <= target || self.is_stopped(stop) {
                break;
            }
            if self.try_move(style, &mut cost) && self.is_check_due() && !self.check() {
                cost = cost_of(&self.current, style, self.timing.as_ref(), &mut self.levels);
            }
        }
        if self.unchecked_moves > 0 {
            self.check();
        }
    }

    fn try_move(&mut self, style: &Style, cost: &mut usize) -> bool {
        let (ands, rng) = (self.current.ands(), &mut self.rng);
        self.work += Work((60 + 6 * M * ands) as u64);
        let position = rng.below(ands);
        let climb = ands < self.best.ands() + style.max_excess
            && rng.chance(style.climb_percent)
            && (!style.climbs_per_gate || rng.below(ands) == 0);
        let (found, timing) = (&mut self.resubstitution, self.timing.as_ref());
        let tables = &mut self.tables;
        let Some(sum) =
            found.replacement(&self.current, position, tables, style, climb, timing, rng)
        else {
            return false;
        };
        self.work += Work((30 + 5 * M * ands) as u64);
        let term = self.current.gates[position].term();
        let next = &mut self.proposal;
        next.substitute(&self.current, term, found.cone, &found.added, sum);
        if next.ands() > ands + usize::from(climb) {
            return false;
        }
        let next_cost = cost_of(next, style, timing, &mut self.levels);
        if next.ands() >= ands {
            let rise = next_cost.saturating_sub(*cost + COST_PER_GATE * (next.ands() - ands));
            if rise > 0 && rng.f32() >= (-(rise as f32) / style.temperature).exp() {
                return false;
            }
        }
        if timing.is_some_and(|timing| !next.is_on_time(timing, &mut self.levels)) {
            return false;
        }
        tables.simulate(&found.added);
        if (tables.sum(sum ^ Bits::unit(term))).meets(tables.rows) {
            let is_above = |gate: &&Product<M>| found.cone.get(gate.term());
            tables.simulate(next.gates.iter().filter(is_above));
        }
        std::mem::swap(&mut self.current, next);
        *cost = next_cost;
        self.unchecked_moves += 1;
        true
    }

    /// A check is worth most on a circuit that can become the best.
    fn is_check_due(&self) -> bool {
        match self.current.ands().cmp(&self.best.ands()) {
            std::cmp::Ordering::Less => true,
            std::cmp::Ordering::Equal => self.unchecked_moves >= self.moves_per_check,
            std::cmp::Ordering::Greater => self.unchecked_moves >= 2 * self.moves_per_check,
        }
    }

    /// Keeps the current circuit if it is right on all rows, and else goes back.
    fn check(&mut self) -> bool {
        self.unchecked_moves = 0;
        let blocks = Reference::<W>::blocks(&self.patterns);
        if blocks > 1 {
            if let Some(row) = self.reference.counterexample(&self.current, &self.patterns) {
                self.current.copy(&self.checked);
                self.tables.learn(&self.patterns, row);
                self.tables.simulate(&self.current.gates);
                self.moves_per_check = 1 + self.moves_per_check * 3 / 4;
                return false;
            }
            self.moves_per_check =
                (self.moves_per_check * 2).min(MAX_MOVES_PER_CHECK.min(2 * blocks));
        }
        self.checked.copy(&self.current);
        if self.current.ands() <= self.best.ands() {
            self.best.copy(&self.current);
        }
        true
    }
}

fn cost_of<const M: usize>(
    circuit: &Products<M>,
    style: &Style,
    timing: Option<&Timing>,
    levels: &mut Vec<u32>,
) -> usize {
    let timing = timing.filter(|_| style.hastens);
    let lateness = timing.map_or(0, |timing| circuit.lateness(timing, levels));
    lateness
        + match style.cost {
            Cost::Length => circuit.length() + circuit.wires(),
            Cost::Wires => circuit.wires(),
        }
}
