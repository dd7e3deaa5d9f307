//! Conflict-driven clause learning that notes the hints of each clause as it learns it.
//!
//! The rule of clauses needs those hints. The solvers of `xag-solvers` do not give them, and working them
//! out afterwards takes longer than the search. Restarts and forgetting go by glue, after Audemard and Simon.

mod learning;
mod log;
mod order;

use std::ops::Range;

use xag_check::internal::Clause;
use xag_core::internal::Work;
use xag_core::{Signal, Stop};

use learning::Mark;
pub(super) use log::{Log, Source};
use order::Order;

/// Twice a variable, plus 1 if it is negated.
pub(super) type Literal = u32;

/// A clause lies in the arena as these words, and then its literals. The first two are watched.
const LENGTH: usize = 0;
const SOURCE: usize = 1;
const GLUE: usize = 2;
const HEADER: usize = 3;
const NO_CLAUSE: u32 = u32::MAX;

/// The conflicts before clauses are first forgotten, and how many more each time.
const FIRST_LIFE: u64 = 2000;
const LONGER_LIFE: u64 = 200;
/// A restart comes when the recent glue is so much above the usual, and no sooner than so many conflicts.
const RESTART_MARGIN: f64 = 1.15;
const SHORTEST_RUN: u64 = 30;
/// The words of the log. Handing them out takes four times their 400 MB.
const MAX_LOG: usize = 100_000_000;

pub(super) fn variable(literal: Literal) -> usize {
    (literal / 2) as usize
}

pub(super) enum Outcome {
    Refuted,
    /// The value of each variable.
    Model(Vec<bool>),
    Unknown,
}

/// Where one search ends.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) conflicts: u64,
    pub(super) work: Work,
}

/// All clauses that it is given hold on every input, so only an assumption leads to a conflict.
#[derive(Default)]
pub(super) struct Refuter {
    arena: Vec<u32>,
    /// The clauses that may be forgotten.
    learnt: Vec<u32>,
    /// For each literal: the clauses that watch it, each with another of its literals; and 1, -1 or 0.
    watches: Vec<Vec<(u32, Literal)>>,
    values: Vec<i8>,
    /// For each variable.
    levels: Vec<u32>,
    reasons: Vec<u32>,
    phases: Vec<Literal>,
    marks: Vec<Mark>,
    /// The unit clause of each variable of level 0.
    units: Vec<Source>,
    order: Order,
    trail: Vec<Literal>,
    /// Where each level starts on the trail.
    decisions: Vec<usize>,
    /// How much of the trail has been propagated, and how much has its unit clauses.
    head: usize,
    settled: usize,
    conflicts: u64,
    /// How often clauses were forgotten, and the conflicts at the last time.
    forgettings: (u64, u64),
    /// The mean glue of all clauses, and of the latest.
    glues: [f64; 2],
    marked: Vec<usize>,
    clause: Vec<Literal>,
    path: Vec<(u32, Range<usize>)>,
    pub(super) log: Log,
    pub(super) work: Work,
}

impl Refuter {
    pub(super) fn make_room(&mut self, variables: usize) {
        self.watches.resize_with(2 * variables, Vec::new);
        self.values.resize(2 * variables, 0);
        self.levels.resize(variables, 0);
        self.reasons.resize(variables, NO_CLAUSE);
        self.phases.resize(variables, 1);
        self.marks.resize(variables, Mark::None);
        self.units.resize(variables, Source::CONSTANT);
        self.order.make_room(variables);
    }

    pub(super) fn add(&mut self, literals: &[Literal], source: Source) {
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.extend_from_slice(literals);
        clause.sort_unstable_by_key(|&it| (-self.values[it as usize], it));
        clause.dedup();
        if self.values[clause[0] as usize] == 0 {
            let place = self.store(&clause, source, 0);
            if clause.get(1).is_none_or(|&it| self.values[it as usize] < 0) {
                self.assign(clause[0], place);
                self.propagate();
                self.settle();
            }
        }
        self.work += Work(80);
        self.clause = clause;
    }

    /// Looks for values with which `assumption` holds.
    pub(super) fn solve(
        &mut self,
        assumption: Literal,
        allowance: Allowance,
        stop: &Stop,
    ) -> Outcome {
        let (last, end) = (
            self.conflicts.saturating_add(allowance.conflicts),
            self.work + allowance.work,
        );
        let mut restarted = self.conflicts;
        let outcome = loop {
            if let Some(conflict) = self.propagate() {
                let glue = f64::from(self.learn(conflict));
                self.conflicts += 1;
                for (mean, span) in self.glues.iter_mut().zip([u64::MAX, 40]) {
                    *mean += (glue - *mean) / span.min(self.conflicts) as f64;
                }
                continue;
            }
            if self.decisions.is_empty() {
                self.settle();
                if self.values[assumption as usize] < 0 {
                    break Outcome::Refuted;
                }
            }
            let is_stale = self.conflicts
                >= self.forgettings.1 + FIRST_LIFE + LONGER_LIFE * self.forgettings.0;
            let is_stuck = self.conflicts >= restarted + SHORTEST_RUN
                && self.glues[1] > RESTART_MARGIN * self.glues[0];
            if self.conflicts >= last || self.work > end {
                break Outcome::Unknown;
            } else if is_stale || is_stuck {
                self.backtrack(0);
                restarted = self.conflicts;
                if stop.is_due() || self.log.size() > MAX_LOG {
                    break Outcome::Unknown;
                } else if is_stale {
                    self.forget();
                    self.forgettings = (self.forgettings.0 + 1, self.conflicts);
                }
            }
            let assumed = Some(assumption).filter(|&it| self.values[it as usize] == 0);
            let Some(decision) = assumed.or_else(|| self.most_active()) else {
                break Outcome::Model(self.values.iter().step_by(2).map(|&it| it > 0).collect());
            };
            self.decisions.push(self.trail.len());
            self.assign(decision, NO_CLAUSE);
        };
        self.backtrack(0);
        outcome
    }

    /// The clauses that deny a refuted `assumption`, but for those that were handed out before.
    pub(super) fn refutation(
        &mut self,
        assumption: Literal,
        signal: impl Fn(Literal) -> Signal,
    ) -> Vec<Clause> {
        self.log.hint(self.units[variable(assumption)]);
        self.log.derive(&[assumption ^ 1]);
        self.log.hand_out(signal)
    }

    fn most_active(&mut self) -> Option<Literal> {
        let mut variables = std::iter::from_fn(|| self.order.pop());
        let variable = variables.find(|&it| self.values[2 * it] == 0)?;
        Some(2 * variable as Literal + self.phases[variable])
    }

    /// Where the literals of a clause lie.
    fn span(&self, clause: u32) -> Range<usize> {
        let first = clause as usize + HEADER;
        first..first + self.arena[clause as usize + LENGTH] as usize
    }

    fn store(&mut self, literals: &[Literal], source: Source, glue: u32) -> u32 {
        let place = self.arena.len() as u32;
        self.arena.extend([literals.len() as u32, source.0, glue]);
        self.arena.extend_from_slice(literals);
        if let [a, b, ..] = *literals {
            self.watches[a as usize].push((place, b));
            self.watches[b as usize].push((place, a));
        }
        place
    }

    fn assign(&mut self, literal: Literal, reason: u32) {
        (
            self.values[literal as usize],
            self.values[literal as usize ^ 1],
        ) = (1, -1);
        self.levels[variable(literal)] = self.decisions.len() as u32;
        self.reasons[variable(literal)] = reason;
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.decisions.get(level) {
            for literal in self.trail.drain(start..) {
                (
                    self.values[literal as usize],
                    self.values[literal as usize ^ 1],
                ) = (0, 0);
                self.phases[variable(literal)] = literal & 1;
                self.order.insert(variable(literal));
            }
            self.decisions.truncate(level);
            self.head = start;
        }
    }

    /// Derives a unit clause for each new literal of level 0.
    fn settle(&mut self) {
        while let Some(&literal) = self.trail.get(self.settled) {
            let reason = self.reasons[variable(literal)];
            for &other in self.arena[self.span(reason)]
                .iter()
                .filter(|&&it| it != literal)
            {
                self.log.hint(self.units[variable(other)]);
            }
            self.log.hint(Source(self.arena[reason as usize + SOURCE]));
            self.units[variable(literal)] = self.log.derive(&[literal]);
            self.settled += 1;
        }
    }

    /// Returns a clause that has become false, if one does.
    fn propagate(&mut self) -> Option<u32> {
        let mut conflict = None;
        while let Some(&literal) = self.trail.get(self.head).filter(|_| conflict.is_none()) {
            self.head += 1;
            let denied = literal ^ 1;
            let mut watchers = std::mem::take(&mut self.watches[denied as usize]);
            self.work.0 += 70 + 13 * watchers.len() as u64;
            watchers.retain_mut(|(clause, other)| {
                if self.values[*other as usize] > 0 || conflict.is_some() {
                    return true;
                }
                let span = self.span(*clause);
                let [first, second, rest @ ..] = &mut self.arena[span] else {
                    return false;
                };
                *other = *first ^ *second ^ denied;
                let value = self.values[*other as usize];
                if value > 0 {
                    return true;
                } else if let Some(open) =
                    rest.iter_mut().find(|it| self.values[**it as usize] >= 0)
                {
                    (*first, *second) = (*other, std::mem::replace(open, denied));
                    self.watches[*second as usize].push((*clause, *other));
                    return false;
                }
                match value {
                    0 => self.assign(*other, *clause),
                    _ => conflict = Some(*clause),
                }
                true
            });
            self.watches[denied as usize] = watchers;
        }
        conflict
    }
}
