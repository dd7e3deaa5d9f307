//! Boolean functions and the XOR-AND graphs (XAGs) that compute them.
//!
//! A [`Function`] is a list of [`TruthTable`]s. An [`Xag`] is a circuit of two-input gates. An
//! [`AbstractXag`] keeps only the ANDs and writes everything between them as sums, which is the
//! right view when XOR is free.
//!
//! ```
//! use xag_core::{Function, TruthTable, Xag};
//!
//! // Majority needs one AND: (x1 + x2)(x1 + x3) + x1.
//! let mut xag = Xag::new(3);
//! let [x1, x2, x3] = [0, 1, 2].map(|index| xag.input(index));
//! let (left, right) = (xag.xor(x1, x2), xag.xor(x1, x3));
//! let product = xag.and(left, right);
//! let majority = xag.xor(product, x1);
//! xag.add_output(majority);
//!
//! assert!(xag.computes(&Function::from(TruthTable::from_hex("e8")?)));
//! assert_eq!((xag.ands(), xag.xors()), (1, 3));
//! # Ok::<(), xag_core::Error>(())
//! ```
//!
//! Inputs count from 0 here, and input 0 is the lowest bit of a row number. Constructors that take
//! outside data return [`Error`]. An index out of range panics, as it does for a slice.

mod abstract_xag;
pub mod affine;
mod bit_vector;
mod error;
mod function;
#[doc(hidden)]
pub mod internal;
mod simplify;
mod simulate;
mod span;
mod stop;
mod truth_table;
mod walsh;
mod xag;

pub use abstract_xag::AbstractXag;
pub use bit_vector::BitVector;
pub use error::Error;
pub use function::Function;
pub use span::Span;
pub use stop::Stop;
pub use truth_table::TruthTable;
pub use xag::{Gate, Signal, Xag};

/// The most inputs that a [`TruthTable`] has.
pub const MAX_INPUTS: usize = 16;
/// The most outputs that a [`Function`] has.
pub const MAX_OUTPUTS: usize = 64;
