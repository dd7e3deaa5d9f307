//! The search on a whole table.
//!
//! Where a walk ends depends more on its start than on its length. So many walks start, and after
//! each round the better half goes on with twice the work. Each such tournament has eight times the
//! work of the one before, and the last is fitted to the time that is left.

use fastrand::Rng;
use rayon::prelude::*;
use xag_core::internal::Work;

use crate::expansion::expansion;
use crate::graph::Graph;
use crate::library::Price;
use crate::search::{Pace, Search};
use crate::walk::{Problem, Walker};

const FIRST_WORK: Work = Work(20_000_000);
const GROWTH: u64 = 8;
/// A tournament is the last if the time allows less than so many times its work.
const STRETCH: u64 = 20;
/// The least work of a walk in the first round, for each gate squared.
const FIRST_ROUND_WORK: Work = Work(8_000);
/// The work of a tournament that may end the search, for each gate to the fifth power.
const ENOUGH_WORK: Work = Work(1_000);
const MAX_ENOUGH_WORK: Work = Work(600_000_000_000);
const MAX_ROUNDS: u64 = 12;
/// An expansion with so many times the gates of the best circuit is no start.
const MAX_EXCESS: usize = 4;

pub(crate) struct Tournaments<'a> {
    search: &'a Search<'a>,
    problem: Problem<'a>,
    /// Cheapest first.
    starts: Vec<Graph>,
    expands: bool,
    /// The walks that ended the last tournament.
    finalists: Vec<Walker>,
    best: Graph,
    rng: Rng,
    pace: Pace<'a>,
}

impl<'a> Tournaments<'a> {
    /// There is a start. With `expands`, random expansions of the table are further ones.
    pub(crate) fn new(
        search: &'a Search,
        problem: Problem<'a>,
        mut starts: Vec<Graph>,
        expands: bool,
        rng: Rng,
    ) -> Self {
        starts.sort_by_cached_key(|it| it.price(problem.library));
        Self {
            search,
            problem,
            best: starts[0].clone(),
            starts,
            expands,
            finalists: Vec::new(),
            rng,
            pace: Pace::new(problem.stop),
        }
    }

    /// The best circuit of a first, short tournament.
    pub(crate) fn open(&mut self) -> &Graph {
        if !self.is_over() {
            self.tournament(FIRST_WORK, false);
        }
        &self.best
    }

    /// Takes a higher floor, and perhaps another start.
    pub(crate) fn learn(&mut self, floor: Price, start: Option<Graph>) {
        self.problem.floor = floor;
        self.pace.skip();
        if let Some(start) = start.filter(|it| it.price(self.problem.library) < self.price()) {
            self.best.clone_from(&start);
            self.search.report(self.price());
            self.starts.insert(0, start);
        }
    }

    /// The best circuit, and whether the search ended by itself.
    pub(crate) fn run(mut self) -> (Graph, bool) {
        let (mut work, mut idle) = (FIRST_WORK * GROWTH, 0);
        while !self.is_over() {
            let before = self.price();
            let affordable = self.pace.affordable().filter(|&it| it < work * STRETCH);
            self.tournament(affordable.unwrap_or(work), affordable.is_some());
            idle = if self.price() < before { 0 } else { idle + 1 };
            if affordable.is_none() && idle >= 2 && work >= self.enough() && !self.is_over() {
                return (self.best, true);
            }
            work = work * GROWTH;
        }
        let is_settled = self.is_settled();
        (self.best, is_settled)
    }

    fn price(&self) -> Price {
        self.best.price(self.problem.library)
    }

    /// A constant has nothing to walk on.
    fn is_settled(&self) -> bool {
        self.price() <= self.problem.floor || self.best.inputs == 0
    }

    fn is_over(&self) -> bool {
        self.is_settled() || self.problem.stop.is_due()
    }

    /// The work from which on two tournaments without a gain end the search.
    fn enough(&self) -> Work {
        (ENOUGH_WORK * self.size().saturating_pow(5)).min(MAX_ENOUGH_WORK)
    }

    /// About the gates of two operands in the best circuit.
    fn size(&self) -> u64 {
        let weight = if self.problem.library.ternary.is_empty() {
            1
        } else {
            2
        };
        weight * self.best.gates.len() as u64 + 2
    }

    fn tournament(&mut self, work: Work, is_last: bool) {
        let threads = rayon::current_num_threads();
        let runs = work / (FIRST_ROUND_WORK * self.size().pow(2));
        let rounds = (2..=MAX_ROUNDS)
            .rfind(|rounds| rounds << (rounds - 1) <= runs)
            .unwrap_or(2);
        let mut field = self.entrants(1 << (rounds - 1));
        for rounds_left in (1..=rounds).rev() {
            // Copies of the best keep all threads at work.
            let walks = field.len().next_multiple_of(threads);
            field = field.iter().cycle().take(walks).cloned().collect();
            let share = match self.pace.affordable().filter(|_| is_last) {
                Some(left) => (left / rounds_left).max(Work(1_000_000)),
                None => work / rounds,
            };
            let (problem, seeds) = (
                self.problem,
                Vec::from_iter((0..walks).map(|_| self.rng.u64(..))),
            );
            let walk = |(walker, seed): (&mut Walker, u64)| {
                walker.run(problem, share / walks as u64, seed)
            };
            field
                .par_iter_mut()
                .zip(seeds)
                .with_max_len(1)
                .for_each(walk);
            self.pace.spend(share);
            let leader = field
                .iter()
                .min_by_key(|it| it.price)
                .expect("a field is never empty");
            if leader.price < self.price() {
                self.best = leader.best.clone();
                self.search.report(leader.price);
            }
            field.sort_by_key(Walker::promise);
            tracing::debug!(
                walks,
                work = share.0,
                cost = self.price().cost,
                "round done"
            );
            field.truncate(walks.div_ceil(2));
            if self.is_over() {
                return;
            }
        }
        self.finalists = field;
    }

    fn entrants(&mut self, count: usize) -> Vec<Walker> {
        let mut field = std::mem::take(&mut self.finalists);
        field.truncate(count / 2);
        let (mut given, mut misses) = (0, 0);
        let shannon_percent = if self.problem.library.ternary.is_empty() {
            15
        } else {
            40
        };
        while field.len() < count && (field.is_empty() || !self.problem.stop.is_due()) {
            let takes_given = !self.expands || misses > 4 || 4 * given <= field.len();
            let start = match takes_given {
                true => Some(self.starts[given % self.starts.len()].clone()),
                false => expansion(
                    self.problem.rows,
                    MAX_EXCESS * (self.size() as usize + 32),
                    shannon_percent,
                    &mut self.rng,
                )
                .and_then(|it| self.search.mapped(&it, self.problem.library)),
            };
            given += usize::from(takes_given);
            misses = if start.is_none() {
                misses + 1
            } else if takes_given {
                misses
            } else {
                0
            };
            field.extend(start.map(|it| Walker::new(it, self.problem, &mut self.rng)));
        }
        field
    }
}
