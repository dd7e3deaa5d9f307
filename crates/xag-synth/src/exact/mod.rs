//! Exact engines: they find a circuit with so many ANDs, or prove that there is none.
//!
//! An engine gets a [`Goal`] and reports its work to a [`Monitor`]. The [`Prover`] puts the
//! first-gate filter in front of an engine. Threads, clocks and local search are the caller's.

mod executor;
mod first_gate;
mod goal;
mod planes;
mod prover;
mod restrictions;
pub(crate) mod sat;
mod shard;
pub(crate) mod span;

pub(crate) use executor::Executor;
pub(crate) use goal::{Goal, Halt, Monitor, Outcome};
pub use prover::Engine;
pub(crate) use prover::{Answer, Prover};
pub(crate) use restrictions::{RefutationCache, Restrictions};
pub(crate) use shard::BranchQueue;
pub use shard::Shard;
