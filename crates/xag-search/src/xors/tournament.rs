//! Successive halving: many short runs, of which the better half goes on with twice the steps.

use fastrand::Rng;
use rayon::prelude::*;
use xag_core::Xag;

const MAX_ROUNDS: usize = 9;

/// ANDs, then XORs: less is better.
pub fn cost(circuit: &Xag) -> (usize, usize) {
    (circuit.ands(), circuit.xors())
}

/// How a number of steps is shared out.
#[derive(Clone, Copy)]
pub(crate) struct Tournament {
    steps: u64,
    rounds: u64,
    in_parallel: bool,
}

impl Tournament {
    /// As many rounds as `steps` pays for, if a run in the first takes `first_steps` or more.
    pub(crate) fn new(steps: u64, first_steps: u64) -> Self {
        let runs = steps / first_steps.max(1);
        let fits = |rounds: &u64| rounds << (rounds - 1) <= runs;
        let rounds = (1..=MAX_ROUNDS as u64).rfind(fits).unwrap_or(1);
        Self {
            steps,
            rounds,
            in_parallel: false,
        }
    }

    /// Whether to use rayon's current pool. The result is the same.
    pub(crate) fn in_parallel(self, in_parallel: bool) -> Self {
        Self {
            in_parallel,
            ..self
        }
    }

    /// The number of runs in the first round.
    pub(crate) fn entrants(&self) -> usize {
        1 << (self.rounds - 1)
    }

    /// The winner among `first` and `others`, which fill the places in turn. `improve` takes a
    /// circuit, steps and a seed.
    pub(crate) fn run(
        &self,
        first: Xag,
        others: Vec<Xag>,
        rng: &mut Rng,
        improve: impl Fn(&Xag, u64, u64) -> Xag + Sync,
        is_done: impl Fn(&Xag) -> bool,
    ) -> Xag {
        let circuits = [first].into_iter().chain(others);
        let mut field: Vec<Xag> = circuits.cycle().take(self.entrants()).collect();
        loop {
            let steps = self.steps / self.rounds / field.len() as u64;
            let runs: Vec<_> = field.iter().map(|circuit| (circuit, rng.u64(..))).collect();
            let run = |&(circuit, seed): &(&Xag, u64)| improve(circuit, steps, seed);
            field = if self.in_parallel {
                runs.par_iter().map(run).collect()
            } else {
                runs.iter().map(run).collect()
            };
            field.sort_by_key(cost);
            if field.len() == 1 || is_done(&field[0]) {
                return field.swap_remove(0);
            }
            field.truncate(field.len() / 2);
        }
    }
}
