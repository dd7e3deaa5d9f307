//! Lower bounds, what they rest on, and those of one table. `docs/proofs.md` proves each.

use std::fmt;

use xag_core::TruthTable;
use xag_core::affine::essential_forms;

/// What a lower bound rests on. It prints as the name that JSON results use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// No circuit has fewer than 0 ANDs.
    Trivial,
    /// `r` ANDs reach degree `r + 1` at most.
    Degree,
    /// `r` ANDs depend on `2r` linear forms at most.
    Dimension,
    /// Each independent output needs an AND of its own, after those that the simplest one needs.
    Rank,
    /// Whatever the first gate is, fixing one of its factors leaves too hard a function.
    FirstGate,
    /// A SAT solver refuted one AND fewer.
    Sat,
    /// Span search exhausted one AND fewer.
    Span,
    /// The class table, whose generator refuted one AND fewer.
    Table,
    /// The class table, together with the numbers of classes for each AND count that Çalık, Turan
    /// and Peralta published (ePrint 2018/002). No refutation of ours stands behind this alone.
    PublishedCounts,
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Trivial => "trivial",
            Self::Degree => "degree",
            Self::Dimension => "dimension",
            Self::Rank => "rank",
            Self::FirstGate => "first-gate",
            Self::Sat => "sat",
            Self::Span => "span",
            Self::Table => "table",
            Self::PublishedCounts => "published-counts",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub(crate) ands: usize,
    pub(crate) proof: Proof,
}

impl Bound {
    pub(crate) const TRIVIAL: Self = Self {
        ands: 0,
        proof: Proof::Trivial,
    };

    pub(crate) fn of_degree(degree: usize) -> Self {
        Self::TRIVIAL.or(degree.saturating_sub(1), Proof::Degree)
    }

    /// The ANDs that refutations of ours show to be needed.
    pub(crate) fn without_published_counts(self) -> usize {
        self.ands - usize::from(self.proof == Proof::PublishedCounts)
    }

    /// The higher of the two bounds, and this one on a tie.
    pub(crate) fn or(self, ands: usize, proof: Proof) -> Self {
        if ands > self.ands {
            Self { ands, proof }
        } else {
            self
        }
    }
}

/// The bound for one table by its degree and dimension.
pub(crate) fn of_table(table: &TruthTable) -> Bound {
    let dimension = essential_forms(std::slice::from_ref(table)).len();
    Bound::of_degree(table.degree()).or(dimension.div_ceil(2), Proof::Dimension)
}
