//! Local search on circuits, with no solver.
//!
//! This crate exists for `xag-synth` and `xag-opt`, which pin its exact version. Its items may
//! change in any release, so use it through them.

mod neighbourhood;
mod network;
mod pass;
mod patterns;
mod random;
pub mod samples;
#[cfg(test)]
mod tests;
mod walk;
mod window;
pub mod xors;

pub use pass::{Passes, Plan};
pub use patterns::Patterns;
pub use random::Draw;
pub use walk::AndAnnealer;

/// The circuit with the fewest ANDs for a function, if a table has it.
pub type Lookup = fn(&xag_core::TruthTable) -> Option<xag_core::AbstractXag>;
