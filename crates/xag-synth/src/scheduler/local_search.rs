//! One worker's local search for the upper bound.

use xag_core::{Function, Stop};

use super::regrow::{self, Regrow};
use crate::incumbent::Incumbent;
use crate::settings::Settings;
use xag_search::AndAnnealer;

const MAX_ROWS: usize = 1024;
/// From this gap between the bounds on, no exact engine will close it, and circuits matter most.
const WIDE_GAP: usize = 4;
/// Some seconds of work.
const PATIENCE: u64 = 8_000_000_000;
const SHARE_AT_WIDE_GAP: u64 = 4;

pub(super) struct LocalSearch {
    seed: u64,
    max_depth: Option<usize>,
    /// The walk, and the ANDs of its best circuit.
    walk: Option<(AndAnnealer, usize)>,
    unspent_work: u64,
    work_without_gain: u64,
    regrow: Option<Box<dyn Regrow>>,
    /// Negative while an attempt that ran long is being paid off.
    regrow_credit: i64,
}

impl LocalSearch {
    pub(super) fn new(settings: &Settings, function: &Function, seed: u64) -> Self {
        // One output of six inputs has too few gates to regrow, and regrowing ignores depth.
        let regrows =
            settings.max_depth.is_none() && (function.outputs().len() > 1 || function.inputs() > 6);
        let regrow = regrows
            .then(|| regrow::start(settings.uses_table(), function.inputs(), seed))
            .flatten();
        Self {
            seed,
            max_depth: settings.max_depth,
            walk: None,
            unspent_work: 0,
            work_without_gain: 0,
            regrow,
            regrow_credit: 0,
        }
    }

    pub(super) fn applies_to(function: &Function) -> bool {
        function
            .care()
            .map_or(1 << function.inputs(), xag_core::TruthTable::count_ones)
            <= MAX_ROWS
    }

    /// Searches for about as long as `work` took, or until a circuit has `target` ANDs.
    pub(super) fn run(
        &mut self,
        function: &Function,
        incumbent: &Incumbent,
        work: u64,
        target: usize,
        stop: &Stop,
    ) {
        let mut work = work
            * if incumbent.best_ands() >= target + WIDE_GAP {
                SHARE_AT_WIDE_GAP
            } else {
                1
            };
        work /= if self.regrow.is_some() { 2 } else { 1 };
        self.walk(function, incumbent, work, target, stop);
        if let Some(regrow) = &mut self.regrow {
            self.regrow_credit += work as i64;
            while self.regrow_credit > 0 && incumbent.best_ands() > target && !stop.is_due() {
                let (work, smaller) = regrow.step(function, &incumbent.best());
                self.regrow_credit -= work as i64;
                smaller
                    .into_iter()
                    .for_each(|circuit| incumbent.offer(circuit));
            }
        }
    }

    fn walk(
        &mut self,
        function: &Function,
        incumbent: &Incumbent,
        work: u64,
        target: usize,
        stop: &Stop,
    ) {
        let best = incumbent.best_ands();
        // A walk that lags may be on its way to a structure that regrowing has lost.
        let is_stuck = self.work_without_gain > PATIENCE
            && self.walk.as_ref().is_some_and(|&(_, own)| own > best);
        if self.walk.is_none() || is_stuck {
            self.seed = self.seed.wrapping_add(1);
            let annealer = AndAnnealer::new(function, &incumbent.best(), self.max_depth, self.seed);
            (self.walk, self.work_without_gain) = (annealer.map(|annealer| (annealer, best)), 0);
        }
        let Some((annealer, own)) = &mut self.walk else {
            return;
        };
        self.unspent_work += work;
        self.work_without_gain += work;
        let words = function.outputs()[0].words().len().min(MAX_ROWS / 64);
        let work_per_step = (20 * words * (*own + function.inputs()).pow(2)) as u64;
        let steps = self.unspent_work / work_per_step;
        if steps > 0 {
            self.unspent_work %= work_per_step;
            annealer.run(steps, target, stop);
            let circuit = annealer.best();
            if circuit.ands() < *own {
                (*own, self.work_without_gain) = (circuit.ands(), 0);
                incumbent.offer(circuit);
            }
        }
    }
}
