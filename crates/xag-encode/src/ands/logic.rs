//! Gates and comparisons as clauses.

use std::ops::Not;

use crate::{ClauseSink, Lit, Role};

/// A literal or a constant, so that constants cost no clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bit {
    Constant(bool),
    Free(Lit),
}

impl Bit {
    pub(super) const ZERO: Self = Self::Constant(false);
    pub(super) const ONE: Self = Self::Constant(true);

    pub(super) fn free(self) -> Option<Lit> {
        match self {
            Self::Free(lit) => Some(lit),
            Self::Constant(_) => None,
        }
    }

    pub(super) fn equals(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl Not for Bit {
    type Output = Self;
    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Free(lit) => Self::Free(!lit),
        }
    }
}

pub(super) trait Logic: ClauseSink {
    fn new_bit(&mut self) -> Bit {
        Bit::Free(self.new_variable())
    }

    fn require_any(&mut self, bits: impl IntoIterator<Item = Bit>) {
        let mut clause = Vec::new();
        for bit in bits {
            match bit {
                Bit::ONE => return,
                Bit::ZERO => {}
                Bit::Free(lit) => clause.push(lit),
            }
        }
        self.add_clause(&clause);
    }

    fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (Bit::ZERO, _) | (_, Bit::ZERO) => Bit::ZERO,
            (Bit::ONE, other) | (other, Bit::ONE) => other,
            _ => {
                let result = Bit::Free(self.new_variable_as(Role::Gate));
                self.require_any([!result, a]);
                self.require_any([!result, b]);
                self.require_any([result, !a, !b]);
                result
            }
        }
    }

    fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        self.xor_if(a, Bit::ONE, b)
    }

    /// `base + selected * term`.
    fn xor_if(&mut self, base: Bit, selected: Bit, term: Bit) -> Bit {
        match (base, selected, term) {
            (_, Bit::ZERO, _) | (_, _, Bit::ZERO) => base,
            (_, Bit::ONE, Bit::ONE) => !base,
            (Bit::Constant(flip), _, _) => self.and(selected, term).equals(!flip),
            _ => {
                let result = Bit::Free(self.new_variable_as(Role::Gate));
                self.require_xor_if(result, base, selected, term);
                result
            }
        }
    }

    /// `result = base + selected * term`, in six clauses.
    fn require_xor_if(&mut self, result: Bit, base: Bit, selected: Bit, term: Bit) {
        for value in [false, true] {
            let other_base = base.equals(!value);
            self.require_any([other_base, selected, result.equals(value)]);
            self.require_any([other_base, term, result.equals(value)]);
            self.require_any([other_base, !selected, !term, result.equals(!value)]);
        }
    }

    /// Requires `a < b`, or `a <= b`, for pairs `(a, b)` of digits from the highest down.
    fn require_less(&mut self, digits: impl IntoIterator<Item = (Bit, Bit)>, allow_equal: bool) {
        let mut is_tied = Bit::ONE;
        for (a, b) in digits {
            let stays_tied = self.new_bit();
            self.require_any([!is_tied, !a, b]);
            self.require_any([!is_tied, !a, stays_tied]);
            self.require_any([!is_tied, b, stays_tied]);
            is_tied = stays_tied;
        }
        self.require_any([!is_tied, Bit::Constant(allow_equal)]);
    }
}

impl<S: ClauseSink + ?Sized> Logic for S {}
