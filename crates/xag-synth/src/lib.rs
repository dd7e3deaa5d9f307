//! Circuits with the fewest AND gates, and the reason why no fewer will do.
//!
//! SAT and exhaustive search are good at refuting small AND counts and slow at finding circuits, so
//! a [`Synthesizer`] closes in from both sides. Algebra, class tables and local search give
//! circuits. Bounds and an exact [`Engine`] raise the floor. When the two meet the circuit is
//! optimal; when time runs out first there is still a circuit and an honest bound.
//!
//! ```
//! use xag_core::Function;
//! use xag_synth::Synthesizer;
//!
//! let present = Function::from_sbox(&[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], 4)?;
//! let result = Synthesizer::new().run(&present)?;
//! assert!(result.is_optimal());
//! assert_eq!(result.circuit.ands(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`table`] looks up any function of six inputs, and [`linear`] minimises XORs in linear maps.

mod assemble;
mod bounds;
mod completion;
mod construct;
mod effort;
mod equivalence;
mod exact;
mod incumbent;
#[doc(hidden)]
pub mod internal;
mod known;
pub mod linear;
mod outcome;
mod paper;
mod pipeline;
mod rank;
mod reduce;
mod scheduler;
mod settings;
mod shallow_start;
mod solutions;
mod structure;
mod structured_start;
mod synthesizer;
pub mod table;
mod variety;
mod wide;
mod witness;
pub mod xors;

pub use bounds::Proof;
pub use exact::sat::Strategy;
pub use exact::{Engine, Shard};
pub use known::KnownCircuit;
pub use outcome::{Decision, Error, Synthesis, Verdict};
pub use paper::PaperRun;
pub use solutions::Solutions;
pub use structure::Structure;
pub use synthesizer::Synthesizer;
pub use witness::Witness;
pub use xag_encode::{Constraint, Encoding};
