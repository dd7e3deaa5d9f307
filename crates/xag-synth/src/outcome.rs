//! What a synthesis gives back.

use xag_core::{Function, Xag};

use crate::bounds::Proof;

/// A circuit that was simulated against its function, and how few ANDs any circuit can have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Synthesis {
    /// The best circuit found, with inverters only at its outputs.
    pub circuit: Xag,
    /// No circuit, within the depth limit if there is one, has fewer ANDs.
    pub lower_bound: usize,
    /// Why not.
    pub lower_bound_by: Proof,
    /// Whether it is proved that no circuit with as many ANDs has fewer XORs, among those that
    /// keep the depth limit and have inverters only at the outputs.
    pub xors_are_minimal: bool,
    /// The [structure](crate::Structure) that gave the search its first circuit, if one did.
    pub structure: Option<String>,
}

impl Synthesis {
    /// Whether the circuit meets the lower bound.
    pub fn is_optimal(&self) -> bool {
        self.circuit.ands() == self.lower_bound
    }

    /// Every result passes through here on its way out.
    pub(crate) fn checked(
        self,
        function: &Function,
        max_depth: Option<usize>,
    ) -> Result<Self, Error> {
        if !self.circuit.computes(function) {
            Err(Error::Internal("the circuit computes another function"))
        } else if self.circuit.ands() < self.lower_bound {
            Err(Error::Internal("the circuit contradicts the lower bound"))
        } else if max_depth.is_some_and(|depth| self.circuit.and_depth() > depth) {
            Err(Error::Internal("the circuit is too deep"))
        } else {
            Ok(self)
        }
    }
}

/// The answer to "do so many ANDs suffice?".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The answer.
    pub verdict: Verdict,
    /// The best circuit and bound that are known, whatever the answer.
    pub synthesis: Synthesis,
}

/// Yes, no, or neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The circuit shows that they suffice.
    Suffice,
    /// The part that was asked has no such circuit. For a shard, the other parts still may.
    Refuted(Proof),
    /// A limit came first.
    Undecided,
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No circuit has this AND depth, however many gates it has.
    #[error(
        "no circuit has AND depth {0}: each level at most doubles the degree, and the function's is higher"
    )]
    DepthImpossible(usize),
    /// Time ran out before any circuit within the depth limit was known.
    #[error("stopped before it was known whether the rows that matter allow this AND depth")]
    DepthUndecided,
    /// Span search was chosen for a function with this many essential inputs.
    #[error("span search takes at most 8 inputs, and this function needs {0}; use another engine")]
    TooWideForSpan(usize),
    /// The starting circuit does not compute the function.
    #[error("the starting circuit computes another function")]
    WrongStart,
    /// The SAT solver failed.
    #[error(transparent)]
    Solver(#[from] xag_solvers::Error),
    /// A result failed its final check: a fault in this crate or in the solver.
    #[error("internal check failed, so no result is given: {0}")]
    Internal(&'static str),
}
