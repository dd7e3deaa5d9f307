//! What can go wrong.

use crate::cell::Kind;
use crate::set::{MAX_COST, NAMED_SETS};

/// Bad input, or a result that failed its check.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A word in a set is neither a cell nor the name of a set.
    #[error("{0:?} is no cell and no set; the cells are {cells}, and the sets are {sets}",
        cells = Kind::ALL.map(Kind::name).join(", "), sets = NAMED_SETS.map(|set| set.0).join(", "))]
    UnknownCell(String),
    /// This entry of a set has no usable cost.
    #[error("{0:?} is not a cell with a cost; write a whole number up to {MAX_COST}, as in and=4")]
    BadCost(String),
    /// A set gives this cell two costs.
    #[error("the cell {0} has two costs")]
    TwoCosts(&'static str),
    /// No circuit of the cells has this output, counted from 0, for the reason given.
    #[error("these cells cannot compute output {}: {}", .0 + 1, .1)]
    Unreachable(usize, &'static str),
    /// A large circuit has a gate that the cells cannot make. Another circuit for it might have none.
    #[error("these cells cannot make every gate of the circuit: {0}")]
    Unmappable(&'static str),
    /// A cell or an output reads this node, which does not come before it.
    #[error("node {0} is read before it is defined")]
    UndefinedNode(usize),
    /// The result was not shown to be right, and was dropped. This is a fault of xag.
    #[error("the result failed its check and was dropped; please report it")]
    FailedCheck,
}
