//! Local search on circuits, with no solver.
//!
//! This crate exists for `xag-synth` and `xag-opt`, which pin its exact version. Its items may
//! change in any release, so use it through them.
//!
//! There is one walk for fewer ANDs, on circuits that are written as products of sums. [`AndSearch`]
//! runs it on the whole of a circuit with few inputs, and [`Passes`] on windows of any circuit.
//! [`xors`] takes XORs out afterwards. A circuit of any size changes only through the rules of
//! `xag-check`: in place by a [`Splicer`], or as a whole by [`proposals`].

mod bandit;
mod fewest_xors;
pub mod linear;
mod network;
mod parts;
mod patterns;
mod planes;
mod products;
pub mod proposals;
mod random;
pub mod samples;
#[cfg(test)]
mod tests;
mod walk;
mod whole;
mod window;
pub mod xors;

pub use fewest_xors::fewest_xors;
pub use network::Splicer;
pub use parts::{Parts, Sightings};
pub use patterns::Patterns;
pub use planes::Planes;
pub use random::Draw;
pub use walk::Lookup;
pub use whole::AndSearch;
pub use window::{Passes, Plan};
