//! The comments by which the reader knows the code that xag wrote.

use crate::word_type::WordType;

/// The start of the comment above each function that xag writes.
pub(crate) const BITSLICED: &str = "Bitsliced: bit k of every word belongs to the k-th of";
/// The comment in a C function whose array of inputs only has an element because C wants one.
pub(crate) const NO_INPUTS: &str = "There are no inputs.";

/// The whole comment above a function.
pub(crate) fn bitsliced(bits: u32) -> String {
    format!("{BITSLICED} {bits} evaluations.")
}

/// The word type that `comment` names, if it is such a one.
pub(super) fn word_type_of(comment: &str) -> Option<WordType> {
    let is_named = |&word_type: &WordType| comment == bitsliced(word_type.bits());
    (comment.starts_with(BITSLICED)).then(|| WordType::ALL.into_iter().find(is_named))?
}
