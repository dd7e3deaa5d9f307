//! Why a value could not be built.

use crate::{MAX_INPUTS, MAX_OUTPUTS};

/// Data that does not describe a function or transformation within the limits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// More than [`MAX_INPUTS`] inputs.
    #[error("{0} inputs, but a function has at most {MAX_INPUTS}")]
    TooManyInputs(usize),
    /// No output, or more than [`MAX_OUTPUTS`].
    #[error("{0} outputs, but a function has 1 to {MAX_OUTPUTS}")]
    OutputCount(usize),
    /// Tables that belong together have different numbers of inputs.
    #[error("a table of {0} inputs does not go with one of {1}")]
    InputMismatch(usize, usize),
    /// The number of rows does not fit the number of inputs, or is no power of two.
    #[error("{0} rows, but a table of n inputs has exactly 2^n")]
    RowCount(usize),
    /// An entry of a lookup table has more bits than there are outputs.
    #[error("the entry {0} does not fit in {1} output bits")]
    EntryTooWide(u64, usize),
    /// A character that is no hexadecimal digit.
    #[error("{0:?} is not a hexadecimal digit")]
    NotHex(char),
    /// Affine classification covers at most six essential dimensions.
    #[error("the function has {0} essential dimensions, but classification covers at most 6")]
    TooWideToClassify(usize),
    /// A matrix that has no inverse, or bits beyond its size.
    #[error("the matrix is not an invertible map on the inputs")]
    NotInvertible,
    /// S-boxes that are compared have different numbers of outputs.
    #[error("a table of {0} outputs does not go with one of {1}")]
    OutputMismatch(usize, usize),
    /// A function has rows that do not matter, where the whole table is needed.
    #[error("some rows do not matter, but the whole table is needed")]
    PartialTable,
}
