//! Circuits with the fewest gates of all kinds, for bitsliced code in which every instruction costs.
//!
//! ```
//! use xag_core::{Function, TruthTable};
//! use xag_gates::Minimizer;
//!
//! let majority = Function::from(TruthTable::from_hex("e8")?);
//! let result = Minimizer::new("and,or,xor,not".parse()?).run(&majority)?;
//! assert_eq!((result.circuit.cells().len(), result.is_optimal()), (4, true));
//!
//! let result = Minimizer::new("neon".parse()?).run(&majority)?;
//! assert_eq!(result.cost, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The search anneals: it makes one gate anew from other nodes, on the rows where that gate matters.
//! It finds no algebraic structure by itself, so hand in the circuits of `xag-synth` through
//! [`Minimizer::with_starts`]. `xag-io` writes a [`Circuit`] as C, Rust, Verilog, BLIF or JSON.

mod bound;
mod cell;
mod circuit;
mod error;
mod expanded;
mod expansion;
mod graph;
mod library;
mod mapping;
mod minimizer;
mod order;
mod proof;
mod reach;
mod rows;
mod search;
mod set;
mod table;
mod tournament;
mod walk;
mod windows;

pub use cell::{Cell, Kind};
pub use circuit::Circuit;
pub use error::Error;
pub use minimizer::{Minimized, Minimizer};
pub use set::CellSet;
