//! Whether a linear form can be a factor of the first gate: both restrictions by it must do with
//! one AND fewer.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use xag_core::{Function, TruthTable, affine};

use super::goal::{Goal, Halt, Monitor};
use crate::bounds;
use crate::reduce::{Reduction, restricted};
use crate::{construct, table};

/// Searching the restrictions for more ANDs than this would hardly ever end in a refutation.
const MAX_ANDS: usize = 4;
const MAX_CACHED: usize = 1 << 16;

/// By class and AND count, whether a restriction was refuted.
type Refutations = FxHashMap<(TruthTable, usize), bool>;

/// Clones share their entries.
#[derive(Clone, Default)]
pub(crate) struct RefutationCache(Arc<Mutex<Refutations>>);

impl RefutationCache {
    fn entries(&self) -> MutexGuard<'_, Refutations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Bounds the restrictions of one function.
pub(crate) struct Restrictions {
    use_table: bool,
    cache: RefutationCache,
    used_published_counts: AtomicBool,
}

impl Restrictions {
    pub(crate) fn new(use_table: bool, cache: RefutationCache) -> Self {
        Self {
            use_table,
            cache,
            used_published_counts: AtomicBool::new(false),
        }
    }

    /// Whether some form was ruled out only by the published counts.
    pub(crate) fn used_published_counts(&self) -> bool {
        self.used_published_counts.load(Ordering::Relaxed)
    }

    /// How hard the two restrictions look, or `None` if one needs more than `ands` ANDs. `refutes`
    /// is the exact search.
    pub(super) fn weight<M: Monitor>(
        &self,
        table: &TruthTable,
        form: usize,
        ands: usize,
        monitor: &mut M,
        refutes: impl Fn(Goal, &mut M) -> Result<bool, Halt>,
    ) -> Result<Option<usize>, Halt> {
        monitor.spend(30 * table.rows() as u64)?;
        let mut halves = Vec::new();
        for value in [false, true] {
            let half = restricted(table, form, value);
            let exact = self.use_table.then(|| table::bound(&half)).flatten();
            let bound = exact.unwrap_or_else(|| bounds::of_table(&half));
            if bound.ands > ands {
                self.used_published_counts
                    .fetch_or(bound.without_published_counts() <= ands, Ordering::Relaxed);
                return Ok(None);
            }
            halves.push((half, bound.ands, exact.is_some()));
        }
        for (half, at_least, is_exact) in &halves {
            if !is_exact && self.is_refuted(half, *at_least, ands, monitor, &refutes)? {
                return Ok(None);
            }
        }
        Ok(Some(halves.iter().map(|(_, at_least, _)| at_least).sum()))
    }

    /// Whether search shows that `ands` ANDs are too few. `false` claims nothing.
    fn is_refuted<M: Monitor>(
        &self,
        table: &TruthTable,
        at_least: usize,
        ands: usize,
        monitor: &mut M,
        refutes: impl Fn(Goal, &mut M) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        // No function of up to five inputs needs as many ANDs as it has inputs.
        let is_worth_asking = |inputs: usize| ands <= MAX_ANDS && ands + 1 < inputs;
        if !is_worth_asking(table.inputs()) {
            return Ok(false);
        }
        let core = Reduction::of(&Function::from(table.clone())).core;
        let Some(core) = core.filter(|core| is_worth_asking(core.inputs())) else {
            return Ok(false);
        };
        let table = &core.outputs()[0];
        let class =
            affine::classify(table).map_or_else(|_| table.clone(), |class| class.representative);
        let key = (class, ands);
        if let Some(&verdict) = self.cache.entries().get(&key) {
            return Ok(verdict);
        }
        let goal = Goal {
            function: &core,
            ands,
            at_least,
            max_depth: None,
        };
        let known = construct::circuit(&core, core.outputs(), None, self.use_table, monitor.stop());
        let verdict = known.ands() > ands && refutes(goal, monitor)?;
        let mut entries = self.cache.entries();
        if entries.len() < MAX_CACHED {
            entries.insert(key, verdict);
        }
        Ok(verdict)
    }
}
