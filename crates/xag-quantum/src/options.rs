//! What kind of oracle to make.

/// What kind of [`Oracle`](crate::Oracle) to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) max_qubits: Option<usize>,
    pub(crate) is_phase: bool,
}

impl Options {
    /// An oracle that adds the function to its outputs, and computes each AND once.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stays within so many qubits in all, by computing ANDs again where it must.
    #[must_use]
    pub fn with_max_qubits(mut self, limit: Option<usize>) -> Self {
        self.max_qubits = limit;
        self
    }

    /// Maps |x⟩ to (−1)^f(x) |x⟩, with no qubit for the one output.
    #[must_use]
    pub fn with_phase(mut self, is_phase: bool) -> Self {
        self.is_phase = is_phase;
        self
    }
}
