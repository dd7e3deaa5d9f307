//! Where a search runs: on the caller's threads, or inside one thread of a larger search.

use std::sync::Arc;

use super::goal::{Monitor, Outcome};
use super::shard::{BranchQueue, Shard};

pub(crate) trait Executor {
    type Monitor: Monitor;

    /// Calls `search` once for each worker. `Ok(None)` only if every branch of the shard was
    /// exhausted.
    fn run(
        &mut self,
        shard: Shard,
        search: impl Fn(&mut Self::Monitor, &mut BranchQueue) -> Outcome + Sync,
    ) -> Outcome;
}

/// The calling thread alone, under the monitor that it already has.
pub(super) struct Sequential<'a, M>(pub(super) &'a mut M);

impl<M: Monitor> Executor for Sequential<'_, M> {
    type Monitor = M;

    fn run(
        &mut self,
        shard: Shard,
        search: impl Fn(&mut M, &mut BranchQueue) -> Outcome + Sync,
    ) -> Outcome {
        search(self.0, &mut BranchQueue::new(shard, 1, Arc::default()))
    }
}
