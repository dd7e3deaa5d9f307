//! What only the other xag crates need. They pin this crate's exact version, and nothing here is
//! promised to anyone else.

mod basis;
mod bits;
mod echelon;
mod sums;
pub(crate) mod word_span;

pub use crate::simplify::SharingBuilder;
pub use basis::Basis;
pub use bits::Bits;
pub use echelon::{Echelon, eliminate, eliminate_tagged, inverse};
pub use sums::add_all;
pub use word_span::WordSpan;

pub use crate::affine::sbox::Matcher as SboxMatcher;
