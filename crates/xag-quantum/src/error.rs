//! Why there is no oracle.

/// Why there is no oracle.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The limit on qubits was not reached. That is no proof that it cannot be.
    #[error("no oracle within {limit} qubits was found; the fewest found is {fewest}")]
    TooFewQubits {
        /// The limit that was asked for.
        limit: usize,
        /// A limit that is reached.
        fewest: usize,
    },
    /// A phase was asked of a circuit with this many outputs.
    #[error("a phase oracle takes a circuit with one output, and this has {0}")]
    NotOneOutput(usize),
    /// The oracle or its check would take too much memory.
    #[error("this circuit is too large for an oracle; convert its parts one by one")]
    TooLarge,
    /// The oracle failed its check, which is a fault of this crate.
    #[error("internal fault, so no oracle is given: {0}")]
    Fault(&'static str),
}
