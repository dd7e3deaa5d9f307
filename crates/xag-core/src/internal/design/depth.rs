//! The exact AND depth of a design, without running each call.
//!
//! A result is ready at the latest, over the arguments that it reads, of their arrival plus a delay.
//! No delay exceeds the module's own depth. So a longer gap between two arrivals can be shortened to
//! just above that depth, and put back afterwards. The calls of a loop then soon look alike.

use rustc_hash::FxHashMap;

use super::error::DesignError;
use super::module::Module;
use super::walk::{Logic, go_on};
use crate::{Gate, Signal, Stop};

/// So many levels are remembered, and then all are forgotten.
const MAX_REMEMBERED: usize = 1 << 22;

struct Levels<'a> {
    stop: &'a Stop,
    depths: FxHashMap<*const Module, u64>,
    /// The levels of a module's results, by the shortened arrivals.
    known: FxHashMap<(*const Module, Vec<u64>), Vec<u64>>,
    remembered: usize,
}

impl Levels<'_> {
    fn depth(&mut self, module: &Module) -> Result<u64, DesignError> {
        if let Some(&depth) = self.depths.get(&std::ptr::from_ref(module)) {
            return Ok(depth);
        }
        let levels = self.results(module, vec![0; module.inputs()])?;
        let depth = levels.into_iter().max().unwrap_or(0);
        self.depths.insert(module, depth);
        Ok(depth)
    }

    fn results(&mut self, module: &Module, arrivals: Vec<u64>) -> Result<Vec<u64>, DesignError> {
        let key = (std::ptr::from_ref(module), arrivals);
        if let Some(levels) = self.known.get(&key) {
            return Ok(levels.clone());
        }
        let levels = module.walk(self, &key.1)?;
        self.remembered += key.1.len() + levels.len();
        if self.remembered > MAX_REMEMBERED {
            self.known.clear();
            self.remembered = 0;
        }
        self.known.insert(key, levels.clone());
        Ok(levels)
    }
}

impl Logic for Levels<'_> {
    type Value = u64;
    type Error = DesignError;
    const FALSE: u64 = 0;

    fn read(levels: &[u64], signal: Signal) -> u64 {
        levels[signal.node()]
    }

    fn gate(&mut self, levels: &[u64], gate: Gate) -> Result<u64, DesignError> {
        let [a, b] = gate.fanins();
        Ok(levels[a.node()].max(levels[b.node()]) + u64::from(gate.is_and()))
    }

    fn call(&mut self, callee: &Module, arrivals: &[u64]) -> Result<Vec<u64>, DesignError> {
        go_on(self.stop)?;
        let longest_gap = self.depth(callee)? + 1;
        // The constant is one more argument, which arrives at 0.
        let mut times = [&[0], arrivals].concat();
        times.sort_unstable();
        times.dedup();
        let mut short = vec![0];
        for (place, pair) in times.windows(2).enumerate() {
            short.push(short[place] + longest_gap.min(pair[1] - pair[0]));
        }
        let moved = |levels: &[u64], from: &[u64], to: &[u64]| {
            Vec::from_iter(levels.iter().map(|&level| {
                let place = from.partition_point(|&time| time <= level) - 1;
                level - from[place] + to[place]
            }))
        };
        let results = self.results(callee, moved(arrivals, &times, &short))?;
        Ok(moved(&results, &short, &times))
    }
}

impl Module {
    /// The AND depth of the unfolded design.
    pub fn and_depth(&self, stop: &Stop) -> Result<u64, DesignError> {
        // Calls need not repeat themselves, and then this takes as long as running them.
        self.require_runnable()?;
        let mut levels = Levels {
            stop,
            depths: FxHashMap::default(),
            known: FxHashMap::default(),
            remembered: 0,
        };
        levels.depth(self)
    }
}
