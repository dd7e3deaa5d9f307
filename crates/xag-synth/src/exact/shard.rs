//! Deals the branches of a search to shards, and a shard's branches to its workers.
//!
//! Every worker walks the same list of branches, and skips those that are not its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// One of several independent parts of a question.
///
/// The parts cover the question only if all were asked with the same engine, encoding and table,
/// and the same [`SPLIT_VERSION`](Self::SPLIT_VERSION).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// The whole question.
    pub const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };
    /// Rises whenever the branches are dealt to the parts in another way.
    pub const SPLIT_VERSION: u32 = 1;
    /// The most parts that a question can have.
    pub const MAX_COUNT: usize = 100_000;

    /// Part `number`, counted from 1, of `count`. `None` if there is no such part.
    pub fn new(number: usize, count: usize) -> Option<Self> {
        ((1..=count).contains(&number) && count <= Self::MAX_COUNT)
            .then_some(Self { number, count })
    }

    /// Which part this is, counted from 1.
    pub fn number(self) -> usize {
        self.number
    }

    /// How many parts there are.
    pub fn count(self) -> usize {
        self.count
    }
}

/// One worker's end of the queue of a shard's branches.
pub(crate) struct BranchQueue {
    shard: Shard,
    workers: usize,
    tickets: Arc<AtomicUsize>,
    ticket: Option<usize>,
    branches_seen: usize,
}

impl BranchQueue {
    /// The workers of a shard share `tickets`, which starts at 0.
    pub(crate) fn new(shard: Shard, workers: usize, tickets: Arc<AtomicUsize>) -> Self {
        Self {
            shard,
            workers,
            tickets,
            ticket: None,
            branches_seen: 0,
        }
    }

    pub(crate) fn shards(&self) -> usize {
        self.shard.count()
    }

    pub(crate) fn workers(&self) -> usize {
        self.workers
    }

    /// Whether the next branch is this worker's to search.
    pub(crate) fn take_next(&mut self) -> bool {
        let (round, place) = (
            self.branches_seen / self.shards(),
            self.branches_seen % self.shards(),
        );
        self.branches_seen += 1;
        // Branches tend to shrink along the list, so they are dealt back and forth.
        let owner = if round % 2 == 0 {
            place + 1
        } else {
            self.shards() - place
        };
        if owner != self.shard.number() {
            return false;
        }
        // This worker has passed no ticket that is still to be drawn.
        let is_mine = round
            == *self
                .ticket
                .get_or_insert_with(|| self.tickets.fetch_add(1, Ordering::Relaxed));
        if is_mine {
            self.ticket = None;
        }
        is_mine
    }
}
