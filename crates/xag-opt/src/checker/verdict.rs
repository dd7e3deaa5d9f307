//! The answer of the checker.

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

impl Verdict {
    pub(super) fn of(difference: Option<Difference>) -> Self {
        difference.map_or(Self::Equivalent, |(inputs, output)| Self::Different {
            inputs,
            output,
        })
    }
}
