//! Vectors over GF(2) of a fixed width, for loops that must not allocate.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

use crate::BitVector;

/// `64 * W` bits: a set of indices, a sum of terms, or the values of a node on as many rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    /// No bit set.
    pub const ZERO: Self = Self([0; W]);
    /// Every bit set.
    pub const ONES: Self = Self([u64::MAX; W]);
    /// The number of bits.
    pub const CAPACITY: usize = 64 * W;

    /// Missing words are 0.
    pub fn from_words(words: &[u64]) -> Self {
        Self(from_fn(|word| words.get(word).copied().unwrap_or(0)))
    }

    /// The set of one index.
    #[inline]
    pub fn unit(index: usize) -> Self {
        let mut unit = Self::ZERO;
        unit.insert(index);
        unit
    }

    /// The set of the indices below `end`.
    #[inline]
    pub fn below(end: usize) -> Self {
        let word = |bits: usize| ((1u128 << bits.min(64)) - 1) as u64;
        Self(from_fn(|index| word(end.saturating_sub(64 * index))))
    }

    /// The bit at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        debug_assert!(index < Self::CAPACITY);
        self.0[index / 64 % W] >> (index % 64) & 1 == 1
    }

    /// Sets the bit at `index`.
    #[inline]
    pub fn insert(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// This vector if `condition` holds, else 0, without a branch.
    #[inline]
    #[must_use]
    pub fn only_if(self, condition: bool) -> Self {
        self & Self([u64::from(condition).wrapping_neg(); W])
    }

    /// Whether no bit is set.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// Whether some bit is set in both.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_zero()
    }

    /// The number of 1s.
    #[inline]
    pub fn count_ones(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The index of the first 1.
    #[inline]
    pub fn lowest(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    /// Only the first 1, or 0 if there is none, without a branch.
    #[inline]
    #[must_use]
    pub fn only_lowest(self) -> Self {
        let mut is_open = u64::MAX;
        Self(self.0.map(|word| {
            let lowest = word & word.wrapping_neg() & is_open;
            is_open &= u64::from(word == 0).wrapping_neg();
            lowest
        }))
    }

    /// The index of the last 1.
    #[inline]
    pub fn highest(&self) -> Option<usize> {
        let word = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * word + self.0[word].ilog2() as usize)
    }

    /// The indices of the 1s, in rising order.
    #[inline]
    pub fn ones(mut self) -> impl Iterator<Item = usize> {
        let mut word = 0;
        std::iter::from_fn(move || {
            while *self.0.get(word)? == 0 {
                word += 1;
            }
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(64 * word + bit)
        })
    }

    /// The sum of `values` at the indices in this set.
    #[inline]
    pub fn sum_of<const K: usize>(self, values: &[Bits<K>]) -> Bits<K> {
        self.ones()
            .fold(Bits::ZERO, |sum, index| sum ^ values[index])
    }

    /// A hash whose high bits are the good ones.
    #[inline]
    pub fn fingerprint(&self) -> u64 {
        self.0.iter().fold(0u64, |hash, word| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    }
}

macro_rules! wordwise {
    ($trait:ident, $method:ident) => {
        impl<const W: usize> $trait for Bits<W> {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|word| self.0[word].$method(other.0[word])))
            }
        }
    };
}
wordwise!(BitAnd, bitand);
wordwise!(BitOr, bitor);
wordwise!(BitXor, bitxor);

impl<const W: usize> BitXorAssign for Bits<W> {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        *self = *self ^ other;
    }
}

impl<const W: usize> BitOrAssign for Bits<W> {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const W: usize> Not for Bits<W> {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self ^ Self::ONES
    }
}

impl<const W: usize> From<Bits<W>> for BitVector {
    fn from(bits: Bits<W>) -> Self {
        Self::from_words(&bits.0)
    }
}

impl<const W: usize> FromIterator<usize> for Bits<W> {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        let mut bits = Self::ZERO;
        indices.into_iter().for_each(|index| bits.insert(index));
        bits
    }
}

/// Evaluates `$body` with the constant `$w` set to a word count that holds `$bits` bits, or gives
/// `None` when there is none.
#[doc(hidden)]
#[macro_export]
macro_rules! with_width {
    ($bits:expr, $w:ident => $body:expr) => {
        $crate::with_width!($bits, $w => $body; 1 2 4 8 16)
    };
    ($bits:expr, $w:ident => $body:expr; $($words:literal)*) => {
        match $bits {
            $(bits if bits <= 64 * $words => {
                const $w: usize = $words;
                Some($body)
            })*
            _ => None,
        }
    };
}
