//! What only the other xag crates need. They pin this crate's exact version, and nothing here is
//! promised to anyone else.

use crate::Builder;
pub use crate::shallow::Lowering;

/// A builder that spends ANDs to save depth, with inputs that are ready at these levels.
pub fn shallow_builder(arrivals: &[u32]) -> Builder {
    Builder::shallow(arrivals)
}
