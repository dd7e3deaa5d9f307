//! Truth tables of a fixed number of words, and spaces of them, for the inner loops.

use std::ops::{BitAnd, BitXor, BitXorAssign};

use xag_core::{BitVector, Function, TruthTable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rows<const W: usize>([u64; W]);

impl<const W: usize> Rows<W> {
    pub(crate) const ZERO: Self = Self([0; W]);

    pub(crate) fn of(table: &TruthTable) -> Self {
        Self(std::array::from_fn(|word| table.words()[word]))
    }

    pub(crate) fn table(self, inputs: usize) -> TruthTable {
        TruthTable::from_words(inputs, &self.0).expect("the width was chosen for these inputs")
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub(crate) fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Only the first row that is 1, or zero if there is none.
    #[inline]
    pub(crate) fn pivot(self) -> Self {
        let mut is_open = u64::MAX;
        Self(self.0.map(|word| {
            let lowest = word & word.wrapping_neg() & is_open;
            is_open &= u64::from(word == 0).wrapping_neg();
            lowest
        }))
    }

    /// This value if `condition` holds, else zero, without a branch to mispredict.
    #[inline]
    pub(crate) fn only_if(self, condition: bool) -> Self {
        let mask = u64::from(condition).wrapping_neg();
        Self(self.0.map(|word| word & mask))
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        !(self & other).is_zero()
    }
}

impl<const W: usize> BitAnd for Rows<W> {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const W: usize> BitXor for Rows<W> {
    type Output = Self;
    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] ^ other.0[word]))
    }
}

impl<const W: usize> BitXorAssign for Rows<W> {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        *self = *self ^ other;
    }
}

impl<const W: usize> From<Rows<W>> for BitVector {
    fn from(rows: Rows<W>) -> Self {
        Self::from_words(&rows.0)
    }
}

/// The two factors of a gate.
pub(crate) type Product<const W: usize> = [Rows<W>; 2];

/// The sum of the vectors that `mask` picks.
#[inline]
pub(crate) fn sum<const W: usize>(vectors: &[Rows<W>], mask: usize) -> Rows<W> {
    let picked = vectors
        .iter()
        .enumerate()
        .map(|(index, vector)| vector.only_if(mask >> index & 1 == 1));
    picked.fold(Rows::ZERO, Rows::bitxor)
}

/// A linear space. Each basis vector is 0 at the pivots of those before it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Space<const W: usize> {
    basis: Vec<Rows<W>>,
    pivots: Vec<Rows<W>>,
}

impl<const W: usize> Space<W> {
    /// The affine functions on the rows that matter, with the constant 1 first.
    pub(crate) fn affine(function: &Function) -> Self {
        let inputs = function.inputs();
        let one = Rows::of(
            &function
                .care()
                .cloned()
                .unwrap_or_else(|| !&TruthTable::zero(inputs)),
        );
        let mut space = Self::default();
        space.insert(one);
        (0..inputs).for_each(|index| {
            _ = space.insert(one & Rows::of(&TruthTable::variable(inputs, index)))
        });
        space
    }

    /// This space with the outputs of `function`, on the rows that matter.
    pub(crate) fn with_outputs(&self, function: &Function) -> Self {
        let mut space = self.clone();
        function
            .outputs()
            .iter()
            .for_each(|output| _ = space.insert(Rows::of(output) & self.one()));
        space
    }

    /// The constant 1 of a space that began with it.
    pub(crate) fn one(&self) -> Rows<W> {
        self.basis[0]
    }

    /// A basis modulo the constant, which changes a product only by a member.
    pub(crate) fn factors(&self) -> &[Rows<W>] {
        &self.basis[1..]
    }

    pub(crate) fn basis(&self) -> &[Rows<W>] {
        &self.basis
    }

    pub(crate) fn rank(&self) -> usize {
        self.basis.len()
    }

    /// The one member of `vector + self` that is 0 at every pivot. The map is linear.
    #[inline]
    pub(crate) fn residue(&self, mut vector: Rows<W>) -> Rows<W> {
        for (member, &pivot) in self.basis.iter().zip(&self.pivots) {
            vector ^= member.only_if(vector.meets(pivot));
        }
        vector
    }

    /// Says whether the space grew.
    #[inline]
    pub(crate) fn insert(&mut self, vector: Rows<W>) -> bool {
        let residue = self.residue(vector);
        if !residue.is_zero() {
            self.basis.push(residue);
            self.pivots.push(residue.pivot());
        }
        !residue.is_zero()
    }

    pub(crate) fn truncate(&mut self, rank: usize) {
        self.basis.truncate(rank);
        self.pivots.truncate(rank);
    }

    /// Becomes `other` as seen on the rows of `part`, which is not empty.
    pub(crate) fn restrict_from(&mut self, other: &Self, part: Rows<W>) {
        self.truncate(0);
        other
            .basis
            .iter()
            .for_each(|&member| _ = self.insert(member & part));
    }
}
