//! What only the other xag crates need. They pin this crate's exact version, and nothing here is
//! promised to anyone else.

use xag_check::internal::Equation;
use xag_core::Xag;

pub use crate::binary_field::is_irreducible;
pub use crate::modular::is_prime;
pub use crate::ranged::{Integer, Interval, MAX_SHIFT, Terms};
pub use crate::reasons::term;
pub use crate::shallow::{Lowered, Lowering, Rewrite};
use crate::{Block, Builder, Operation, Sum, Word};

/// About how many gates a wide block will have. `None` for one that is quickly built or refused.
pub fn estimated_gates(block: &Block) -> Option<usize> {
    block.estimated_gates()
}

/// The inverse in a field of at most `most` bits that `block` is built around, if there is one.
pub fn small_inverse(block: &Block, most: usize) -> Option<Block> {
    block.small_inverse(most)
}

/// The block with a better circuit for its [`small_inverse`], for which the caller vouches.
pub fn with_small_inverse(mut block: Block, circuit: Xag) -> Block {
    block.given_inverse = Some(circuit);
    block
}

/// Whether the modulus of `operation` is an integer, and no polynomial.
pub fn is_modular(operation: Operation) -> bool {
    operation.is_modular()
}

/// A builder that spends ANDs to save depth, with inputs that are ready at these levels.
pub fn shallow_builder(arrivals: &[u32]) -> Builder {
    Builder::shallow(arrivals)
}

/// A sum with the reasons for it.
pub struct ExplainedSum {
    /// All gates of the builder, also those that only the equations need. It has no outputs.
    pub gates: Xag,
    /// Twice the sum. Products come doubled, so the lowest bit is 0 only by the equations.
    pub twice: Word,
    /// The last one says that `twice` less twice the sum is 0, modulo 2 to its width.
    pub equations: Vec<Equation>,
}

/// As [`Builder::sum`], and the end of the builder.
pub fn explained_sum(mut builder: Builder, sum: &Sum, width: usize) -> ExplainedSum {
    builder.equations = Some(Vec::new());
    ExplainedSum {
        twice: builder.twice(sum, width),
        equations: builder.equations.take().unwrap_or_default(),
        gates: builder.so_far().0.clone(),
    }
}
