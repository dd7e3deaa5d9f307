//! What only the other xag crates need. They pin this crate's exact version, and nothing here is
//! promised to anyone else.
//!
//! [`Span`](crate::Span) is the elimination for vectors of any length. Loops that must not allocate
//! have three, by how they test a pivot:
//!
//! - [`Echelon`] and [`eliminate`] use a mask and no branch, for a few words. [`inverse`] is built
//!   on them.
//! - [`Basis`] skips the rows that it does not need, which is 1.7 times as fast on 16 words.
//! - [`WordSpan`] compares numbers, which is up to twice as fast on one word.

mod basis;
mod bits;
mod design;
mod echelon;
mod levels;
mod quadratic;
mod readers;
mod sums;
mod time_share;
pub(crate) mod word_span;
mod work;

pub use crate::simplify::SharingBuilder;
pub use basis::Basis;
pub use bits::Bits;
pub use design::{DesignError, Module};
pub use echelon::{Echelon, eliminate, eliminate_tagged, inverse};
pub use levels::{earliest_levels, latest_levels};
pub use quadratic::{QuadraticForm, sum_of_products};
pub use readers::Readers;
pub use sums::{NodeSum, Xors, add_all};
pub use time_share::TimeShare;
pub use word_span::WordSpan;
pub use work::Work;
