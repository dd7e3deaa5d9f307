//! Arithmetic circuits with few AND gates.
//!
//! A [`Builder`] adds gates to a circuit, and computes on [`Word`]s: integers whose bits are
//! signals. Constants are folded in. A [`Sum`] gathers words and products, so that they are all
//! added at once, which is cheaper than adding them in pairs.
//!
//! ```
//! use xag_blocks::{Builder, Sum, Word};
//!
//! // a * b + c - 5, modulo 2^16.
//! let mut builder = Builder::new(24);
//! let [a, b, c] = [0, 8, 16].map(|first| Word::unsigned(builder.inputs(first..first + 8)));
//! let mut sum = Sum::new();
//! sum.add_product(&a, &b).add(&c).subtract(&Word::constant(5));
//! let result = builder.sum(&sum, 16);
//! let circuit = builder.finish(result.bits());
//! assert!(circuit.ands() <= 100);
//! ```
//!
//! A [`Block`] is a whole circuit for one named operation.
//!
//! ```
//! use xag_blocks::{Block, Operation};
//!
//! assert_eq!(Block::new(Operation::Add, 64).build()?.ands(), 63);
//! # Ok::<(), xag_blocks::Error>(())
//! ```

mod binary_field;
mod block;
mod builder;
mod columns;
mod divide;
mod error;
mod float;
mod integer;
#[doc(hidden)]
pub mod internal;
mod modular;
mod operation;
mod product;
mod ranged;
mod reasons;
mod shallow;
mod shift;
mod sort;
mod sum;
mod table;
mod word;

pub use block::{Block, MAX_BITS};
pub use builder::Builder;
pub use error::Error;
pub use operation::Operation;
pub use shallow::lower_and_depth;
pub use sum::Sum;
pub use word::Word;
