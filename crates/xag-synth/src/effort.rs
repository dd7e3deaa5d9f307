//! How hard the XOR minimisers try.

/// How hard to try for fewer XORs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// No search.
    None,
    /// A short local search: milliseconds for a function of six inputs.
    #[default]
    Quick,
    /// A search about a hundred times as long, and a proof of minimality where one is in reach.
    Best,
}
