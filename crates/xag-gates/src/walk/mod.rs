//! Simulated annealing on a circuit whose function is a table.

mod moves;
mod network;
mod nodes;
mod pairs;
mod selections;
mod triples;

use fastrand::Rng;
use xag_core::internal::{Bits, Work};
use xag_core::{Stop, with_width};

use crate::graph::Graph;
use crate::library::{Library, Price, UNIT_WEIGHT};
use crate::rows::{Rows, Sample};
use moves::Moves;
use network::Network;

/// The chance that a step may add a cell. The more ways a set has to add one, the lower it must be.
const HEAT: f32 = 0.18;
const HEAT_WITH_SELECTIONS: f32 = 0.12;
const HEAT_WITH_LUT3: f32 = 0.012;
/// The last share of a run, in which the heat falls.
const COOLING: f32 = 0.3;
/// The heat also falls while the circuit is by more than this share above its best.
const MAX_EXCESS: f32 = 0.2;
/// The share of the work that failed checks may undo before the sample is widened.
const MAX_LOSS: f32 = 0.5;
/// The steps between two looks at the clock and the heat.
const STRETCH: u64 = 64;
/// On a sample, the most changes between two checks on all rows.
const MAX_UNCHECKED: u64 = 1 << 14;

/// What all walks of one search share.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) library: &'a Library,
    pub(crate) rows: &'a Rows,
    /// No circuit is cheaper.
    pub(crate) floor: Price,
    pub(crate) stop: &'a Stop,
}

/// A circuit on its walk. Both of its graphs are right on all rows.
#[derive(Clone)]
pub(crate) struct Walker {
    pub(crate) best: Graph,
    pub(crate) price: Price,
    current: Graph,
    sample: Sample,
    /// The chance that a step may add a cell, before the cooling at the end of a run.
    heat: f32,
    max_heat: f32,
    /// The mean of the last run, in which its later steps count more.
    mean_weight: f32,
    /// The share of the latest work that failed checks have undone.
    loss: f32,
}

impl Walker {
    /// Some row matters, and there is an input.
    pub(crate) fn new(start: Graph, problem: Problem, rng: &mut Rng) -> Self {
        let library = problem.library;
        let usual = match (library.has_lut3(), library.ternary.is_empty()) {
            (true, _) => HEAT_WITH_LUT3,
            (_, false) => HEAT_WITH_SELECTIONS,
            (_, true) => HEAT,
        };
        let max_heat = usual * (rng.f32() - 0.5).exp2();
        Self {
            price: start.price(library),
            best: start.clone(),
            current: start,
            sample: Sample::new(problem.rows, rng),
            heat: max_heat / 2.0,
            max_heat,
            mean_weight: 0.0,
            loss: 0.0,
        }
    }

    /// Less is better. A circuit that stays small while it is hot has more to give than one that
    /// was small once.
    pub(crate) fn promise(&self) -> i64 {
        16 * self.price.weight + (16.0 * self.mean_weight) as i64
    }

    /// Where the walk has come to, unless that is worse than its best.
    pub(crate) fn into_latest_best(self, library: &Library) -> Graph {
        if self.current.price(library) <= self.price {
            self.current
        } else {
            self.best
        }
    }

    /// Walks for about `work`, and cools down towards its end.
    pub(crate) fn run(&mut self, problem: Problem, work: Work, seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let mut spent = Work::ZERO;
        while let Some(Some(so_far)) = with_width!(64 * self.sample.width(), W => match problem.library.ternary.is_empty() {
            true => Run::<W, false>::new(self, problem, spent, rng.fork()).walk(work),
            false => Run::<W, true>::new(self, problem, spent, rng.fork()).walk(work),
        }; 1 4 16 64)
        {
            self.sample.widen(problem.rows, &mut rng);
            spent = so_far;
        }
    }
}

struct Run<'a, const W: usize, const TERNARY: bool> {
    walker: &'a mut Walker,
    problem: Problem<'a>,
    columns: Vec<Bits<W>>,
    network: Network<'a, W, TERNARY>,
    moves: Moves<W>,
    spent: Work,
    /// The changes since the last check on all rows, and after how many the next one comes.
    unchecked: u64,
    interval: u64,
    /// The work since the last check, and that which failed checks have undone.
    checked_at: Work,
    lost: Work,
}

impl<'a, const W: usize, const TERNARY: bool> Run<'a, W, TERNARY> {
    fn new(walker: &'a mut Walker, problem: Problem<'a>, spent: Work, rng: Rng) -> Self {
        let columns = walker.sample.columns::<W>(problem.rows.inputs());
        Self {
            network: Network::new(&walker.current, &columns, problem.library),
            moves: Moves::new(problem.library, rng),
            walker,
            problem,
            columns,
            spent,
            unchecked: 0,
            interval: 16,
            checked_at: spent,
            lost: Work::ZERO,
        }
    }

    /// Breaks off, with the work so far, if a wider sample would be cheaper than its failures.
    fn walk(mut self, work: Work) -> Option<Work> {
        let (mut total, mut count) = (0.0, 0.0);
        while self.spent < work
            && self.walker.price > self.problem.floor
            && !self.problem.stop.is_due()
        {
            let Walker {
                heat,
                max_heat,
                price,
                ..
            } = self.walker;
            // Left alone, a circuit that is too hot grows without end and forgets its structure.
            let is_melting = self.network.price.weight as f32
                > price.weight as f32 * (1.0 + MAX_EXCESS) + 3.0 * UNIT_WEIGHT as f32;
            *heat = (*heat * if is_melting { 0.99 } else { 1.01 }).clamp(0.001, *max_heat);
            let progress = self.spent.0 as f32 / work.0 as f32;
            let heat = *heat * ((1.0 - progress) / COOLING).clamp(0.1, 1.0);
            let before = self.spent;
            self.stretch(heat);
            let lost = std::mem::take(&mut self.lost).0 as f32 / (self.spent - before).0 as f32;
            self.walker.loss += (lost - self.walker.loss) / 32.0;
            if self.walker.loss > MAX_LOSS && self.walker.sample.could_use_more() {
                self.walker.loss = 0.0;
                return Some(self.spent);
            }
            total += f64::from(self.network.price.weight as f32 * (progress + 1e-6));
            count += f64::from(progress + 1e-6);
        }
        self.check();
        self.walker.mean_weight = if count > 0.0 {
            (total / count) as f32
        } else {
            self.walker.price.weight as f32
        };
        None
    }

    fn stretch(&mut self, heat: f32) {
        let nodes = self.network.values().len() as u64;
        let step_work = Work(300 + nodes * (11 + 3 * W as u64 / 2) + u64::from(TERNARY) * 2000);
        let (weight_per_log, least_rise) = (UNIT_WEIGHT as f32 / heat.ln(), heat.powf(0.25));
        for _ in 0..STRETCH {
            self.spent += step_work;
            if self.network.gate_count() == 0 {
                return;
            }
            let draw = self.moves.rng.f32().max(f32::EPSILON);
            let max_rise = if draw < least_rise {
                (draw.ln() * weight_per_log) as i64
            } else {
                0
            };
            if self.moves.step(&mut self.network, max_rise) {
                self.unchecked += u64::from(!self.walker.sample.is_whole);
                if self.network.price < self.walker.price || self.unchecked >= self.interval {
                    self.check();
                }
            }
        }
    }

    /// Keeps the network if it is right on all rows. Else goes back, with a row that shows the fault.
    fn check(&mut self) {
        let (graph, walker) = (self.network.graph(), &mut *self.walker);
        if std::mem::take(&mut self.unchecked) > 0 {
            let (row, blocks) = self
                .problem
                .rows
                .counterexample(&graph, &mut self.moves.rng);
            self.spent += Work(25) * (blocks * graph.nodes()) as u64;
            if let Some(row) = row {
                walker.sample.add(row, &mut self.columns);
                self.network = Network::new(&walker.current, &self.columns, self.problem.library);
                self.spent += Work(60) * graph.nodes() as u64;
                self.interval = (self.interval * 2 / 3).max(1);
                self.lost += self.spent - std::mem::replace(&mut self.checked_at, self.spent);
                return;
            }
            self.interval = (self.interval + self.interval / 4 + 1).min(MAX_UNCHECKED);
        }
        self.checked_at = self.spent;
        if self.network.price < walker.price {
            (walker.best, walker.price) = (graph.clone(), self.network.price);
        }
        walker.current = graph;
    }
}
