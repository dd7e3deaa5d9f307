//! The answer of the checker.

use xag_check::Proof;

use crate::simulate::Difference;

/// What a check found out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The circuits are proved to agree on every input.
    Equivalent,
    /// The circuits differ. Both were simulated on `inputs` to confirm it.
    Different {
        /// The value of each input.
        inputs: Vec<bool>,
        /// An output that differs, counted from 0.
        output: usize,
    },
    /// The [`Stop`](xag_core::Stop) came first. This proves nothing.
    Undecided,
}

/// A verdict, and what else a check found out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer for all outputs together.
    pub verdict: Verdict,
    /// The outputs that are proved to agree on every input, counted from 0 and in rising order. If the
    /// verdict is not [`Verdict::Equivalent`], this says nothing about the others.
    pub proved_outputs: Vec<usize>,
    /// The proof, if the circuits are equivalent and there was a spool for its steps.
    pub proof: Option<Proof>,
}

impl Verdict {
    pub(super) fn of(difference: Option<Difference>) -> Self {
        difference.map_or(Self::Equivalent, |(inputs, output)| Self::Different {
            inputs,
            output,
        })
    }
}
