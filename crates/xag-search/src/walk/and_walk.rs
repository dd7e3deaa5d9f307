//! The search for fewer ANDs: a random walk that adds a gate now and then.

use fastrand::Rng;
use xag_core::{AbstractXag, Function, Stop, Xag};

use super::product_moves::ProductMoves;
use super::products::Products;
use crate::patterns::Patterns;
use crate::random::Draw;
use xag_core::{internal::Bits, with_width};

/// The walk has at most this many more ANDs than the best circuit.
const MAX_EXCESS: usize = 2;
/// The mean number of steps, for each gate, between two that add a gate.
const STEPS_PER_SPLIT: usize = 10;

/// The chance, in percent, that a move may add one more wire between gates. Left alone, every gate
/// comes to read all earlier ones, and then none can change.
const TANGLE_HEAT: usize = 55;
/// The wires that a new gate gets for free.
const WIRES_PER_SPLIT: usize = 3;

/// Gate slots beyond those of the start.
const SPARE_SLOTS: usize = 8;

/// A resumable local search for circuits with few ANDs. It pays no heed to XORs.
pub struct AndAnnealer(Box<dyn Search>);

impl AndAnnealer {
    /// Starts from `start`, which computes `function`. Declines when more than 1024 rows matter
    /// or none does, at about 1000 ANDs, and when `start` is deeper than `max_depth`.
    pub fn new(
        function: &Function,
        start: &Xag,
        max_depth: Option<usize>,
        seed: u64,
    ) -> Option<Self> {
        let patterns = Patterns::of(function)?;
        if max_depth.is_some_and(|limit| start.and_depth() > limit) {
            return None;
        }
        let terms = 1 + start.inputs() + start.ands();
        with_width!(patterns.rows().max(terms + 2), W => {
            Self(Box::new(Walk::<W>::new(start, &patterns, max_depth, seed)))
        })
    }

    /// Takes up to `steps` steps, and returns early once the best circuit has at most
    /// `target_ands` ANDs or `stop` is due.
    pub fn run(&mut self, steps: u64, target_ands: usize, stop: &Stop) {
        self.0.run(steps, target_ands, stop);
    }

    /// The latest of the circuits with the fewest ANDs, with inverters only at the outputs.
    pub fn best(&self) -> Xag {
        self.0.best()
    }
}

/// Hides the word count.
trait Search: Send {
    fn run(&mut self, steps: u64, target_ands: usize, stop: &Stop);
    fn best(&self) -> Xag;
}

struct Walk<const W: usize> {
    current: Products<W>,
    best: Products<W>,
    previous: Products<W>,
    moves: ProductMoves<W>,
    rng: Rng,
}

impl<const W: usize> Walk<W> {
    fn new(start: &Xag, patterns: &Patterns, max_depth: Option<usize>, seed: u64) -> Self {
        let slots = (start.ands() + SPARE_SLOTS).min(Bits::<W>::CAPACITY - 1 - start.inputs());
        let current = Products::new(&AbstractXag::from(start), patterns, slots);
        Self {
            moves: ProductMoves::new(&current, max_depth),
            best: current.clone(),
            previous: current.clone(),
            current,
            rng: Rng::with_seed(seed),
        }
    }

    fn step(&mut self) {
        let excess = self.current.ands() - self.best.ands();
        let grow =
            excess < MAX_EXCESS && self.rng.below(STEPS_PER_SPLIT * self.current.ands()) == 0;
        if grow && excess == 0 {
            self.best.copy(&self.current);
        }
        self.previous.copy(&self.current);
        let changed = self.moves.step(&mut self.current, grow, &mut self.rng);
        if changed && self.current.ands() >= self.previous.ands() {
            let free = self.previous.tangle() + if grow { WIRES_PER_SPLIT } else { 0 };
            if !(free..self.current.tangle()).all(|_| self.rng.chance(TANGLE_HEAT)) {
                std::mem::swap(&mut self.current, &mut self.previous);
            }
        }
        if self.current.ands() < self.best.ands() {
            self.best.copy(&self.current);
        }
    }
}

impl<const W: usize> Search for Walk<W> {
    fn run(&mut self, steps: u64, target_ands: usize, stop: &Stop) {
        // A step on the widest circuits takes milliseconds.
        let steps_per_poll = (256 / (W * W)) as u64;
        for step in 0..steps {
            if self.best.ands() <= target_ands || step % steps_per_poll == 0 && stop.is_due() {
                return;
            }
            self.step();
        }
    }

    fn best(&self) -> Xag {
        self.best.to_xag()
    }
}
