//! The limits of a design, and why work on one is refused.

/// Modules inside one another. It bounds the stack of every walk.
pub(super) const MAX_NESTING: usize = 256;
/// The [`size`](super::Module::size) of any design.
pub(super) const MAX_SIZE: u64 = 1 << 62;
/// The size of a design that is run gate by gate.
pub(super) const MAX_RUN: u64 = 1 << 40;
/// The size of a design that is unfolded in memory.
pub(super) const MAX_UNFOLDED: u64 = 1 << 25;

/// Why a design was not made, or not run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DesignError {
    /// The body has too few ports for its calls.
    #[error("a module lacks the wires of its calls")]
    Ports,
    /// An argument depends on the result of its own call, or of a later one.
    #[error("a call reads a result that is not there yet")]
    Cycle,
    /// Too many modules inside one another.
    #[error("calls are nested more than {MAX_NESTING} deep; call the parts from one loop")]
    TooDeep,
    /// The design is past the limit of this work.
    #[error(
        "the circuit unfolds into {size} gates and wires of calls, but at most 2^{} can be {work}",
        limit.ilog2()
    )]
    TooLarge {
        /// The size of the design.
        size: u128,
        /// The limit, a power of two.
        limit: u64,
        /// Such as "evaluated".
        work: &'static str,
    },
    /// The [`Stop`](crate::Stop) was due.
    #[error("stopped before the end")]
    Stopped,
}

pub(super) fn require_size(size: u128, limit: u64, work: &'static str) -> Result<(), DesignError> {
    match size > u128::from(limit) {
        true => Err(DesignError::TooLarge { size, limit, work }),
        false => Ok(()),
    }
}
