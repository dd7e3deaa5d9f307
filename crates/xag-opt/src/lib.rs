//! Takes AND gates out of large circuits, and checks that two circuits are equivalent.
//!
//! ```
//! use std::io::Cursor;
//!
//! use xag_core::{Stop, Xag};
//! use xag_opt::{Checker, Optimizer, Spool, Verdict};
//!
//! // Majority as ab | c(a | b) has four ANDs.
//! let mut xag = Xag::new(3);
//! let [a, b, c] = [0, 1, 2].map(|index| xag.input(index));
//! let (both, neither) = (xag.and(a, b), xag.and(!a, !b));
//! let carried = xag.and(c, !neither);
//! let minority = xag.and(!both, !carried);
//! xag.add_output(!minority);
//!
//! let optimized = Optimizer::new().with_proof(Spool::in_memory()).run(&xag)?;
//! assert_eq!(optimized.circuit.ands(), 1);
//! assert_eq!(Checker::new().check(&xag, &optimized.circuit)?, Verdict::Equivalent);
//!
//! // The proof needs no search to be checked.
//! let mut file = Vec::new();
//! optimized.proof.unwrap().write(&mut file)?;
//! xag_check::check(&xag, &optimized.circuit, Cursor::new(file), &Stop::never())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! XOR is free, so the [`Optimizer`] sees a circuit as ANDs of sums. It cuts out a few dozen ANDs
//! that depend on few independent sums, walks at random among the circuits for the same truth
//! tables, and puts back the smallest. The [`Checker`] simulates, then merges the nodes that it
//! proves equal until the outputs meet. Both change a circuit only by steps that the rules of
//! `xag-check` accept, and can hand those over as a [`Proof`].

mod arithmetic;
mod bilinear;
mod checker;
mod conclusion;
mod depth;
mod error;
mod exclusive;
mod known;
mod lowering;
#[cfg(test)]
mod netlists;
mod optimizer;
mod parts;
#[cfg(test)]
mod properties;
mod race;
mod run;
mod scheduler;
mod shrink;
mod simulate;
mod sweep;

pub use checker::{Checker, Report, Verdict};
pub use depth::Goal;
pub use error::Error;
pub use optimizer::{Optimized, Optimizer, StopReason};
pub use run::Progress;
pub use xag_check::{Proof, Spool};
pub use xag_synth::KnownCircuit;
