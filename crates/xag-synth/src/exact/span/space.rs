//! Linear spaces of truth tables of a fixed number of words, for the inner loops.

use std::ops::{Deref, DerefMut};

use xag_core::internal::{Bits, Echelon};
use xag_core::{Function, TruthTable};

/// The two factors of a gate.
pub(crate) type Product<const W: usize> = [Bits<W>; 2];

pub(crate) fn bits_of<const W: usize>(table: &TruthTable) -> Bits<W> {
    Bits::from_words(table.words())
}

pub(crate) fn table_of<const W: usize>(bits: Bits<W>, inputs: usize) -> TruthTable {
    TruthTable::from_words(inputs, &bits.0).expect("the width was chosen for these inputs")
}

/// The sum of the vectors that `mask` picks.
#[inline]
pub(crate) fn sum<const W: usize>(vectors: &[Bits<W>], mask: usize) -> Bits<W> {
    Bits([mask as u64]).sum_of(vectors)
}

/// A space of functions on some rows, whose first basis vector is the constant 1 on those rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Space<const W: usize>(Echelon<W>);

impl<const W: usize> Space<W> {
    /// The affine functions on the rows that matter.
    pub(crate) fn affine(function: &Function) -> Self {
        let inputs = function.inputs();
        let every_row = Bits::below(1 << inputs);
        let one = function.care().map_or(every_row, bits_of);
        let mut space = Self::default();
        space.insert(one);
        for index in 0..inputs {
            space.insert(one & bits_of(&TruthTable::variable(inputs, index)));
        }
        space
    }

    /// This space with the outputs of `function`, on the rows that matter.
    pub(crate) fn with_outputs(&self, function: &Function) -> Self {
        let mut space = self.clone();
        for output in function.outputs() {
            space.insert(bits_of(output) & self.one());
        }
        space
    }

    pub(crate) fn one(&self) -> Bits<W> {
        self.basis()[0]
    }

    /// A basis modulo the constant, which changes a product only by a member.
    pub(crate) fn factors(&self) -> &[Bits<W>] {
        &self.basis()[1..]
    }

    /// Becomes `other` as seen on the rows of `part`, which is not empty.
    pub(crate) fn restrict_from(&mut self, other: &Self, part: Bits<W>) {
        self.truncate(0);
        for &member in other.basis() {
            self.insert(member & part);
        }
    }
}

impl<const W: usize> Deref for Space<W> {
    type Target = Echelon<W>;

    fn deref(&self) -> &Echelon<W> {
        &self.0
    }
}

impl<const W: usize> DerefMut for Space<W> {
    fn deref_mut(&mut self) -> &mut Echelon<W> {
        &mut self.0
    }
}
