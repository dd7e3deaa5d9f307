//! Gaussian elimination without branches, for inner loops. A vector's pivot is its first 1.

use super::Bits;

/// Eliminates in place, so that each vector that is a sum of earlier ones becomes zero.
#[inline]
pub fn eliminate<const W: usize>(mut vectors: &mut [Bits<W>]) {
    while let [first, rest @ ..] = vectors {
        let pivot = first.only_lowest();
        rest.iter_mut()
            .for_each(|vector| *vector ^= first.only_if(vector.meets(pivot)));
        vectors = rest;
    }
}

/// As [`eliminate`], and does the same additions to `tags`.
#[inline]
pub fn eliminate_tagged<const W: usize>(vectors: &mut [Bits<W>], tags: &mut [Bits<W>]) {
    for first in 0..vectors.len() {
        let (vector, tag, pivot) = (vectors[first], tags[first], vectors[first].only_lowest());
        for (later, later_tag) in vectors[first + 1..].iter_mut().zip(&mut tags[first + 1..]) {
            let is_hit = later.meets(pivot);
            *later ^= vector.only_if(is_hit);
            *later_tag ^= tag.only_if(is_hit);
        }
    }
}

/// The inverse of a square matrix, by rows if it is given by rows.
pub fn inverse<const W: usize>(matrix: &[Bits<W>]) -> Option<Vec<Bits<W>>> {
    let size = matrix.len();
    let units = || (0..size).map(Bits::unit);
    let mut vectors: Vec<_> = matrix.iter().copied().chain(units()).collect();
    let mut tags: Vec<_> = units().chain(units().map(|_| Bits::ZERO)).collect();
    eliminate_tagged(&mut vectors, &mut tags);
    let spans_all = vectors[size..].iter().all(Bits::is_zero);
    spans_all.then(|| tags.split_off(size))
}

/// A linear space. Each basis vector is 0 at the pivots of those before it.
#[derive(Clone, Debug, Default)]
pub struct Echelon<const W: usize> {
    basis: Vec<Bits<W>>,
    pivots: Vec<Bits<W>>,
}

impl<const W: usize> Echelon<W> {
    /// The residues of the vectors that made the space grow, in their order.
    #[inline]
    pub fn basis(&self) -> &[Bits<W>] {
        &self.basis
    }

    /// The dimension.
    #[inline]
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// The one member of `vector + self` that is 0 at every pivot. The map is linear.
    #[inline]
    pub fn residue(&self, mut vector: Bits<W>) -> Bits<W> {
        for (member, &pivot) in self.basis.iter().zip(&self.pivots) {
            vector ^= member.only_if(vector.meets(pivot));
        }
        vector
    }

    /// Says whether the space grew.
    #[inline]
    pub fn insert(&mut self, vector: Bits<W>) -> bool {
        let residue = self.residue(vector);
        if !residue.is_zero() {
            self.basis.push(residue);
            self.pivots.push(residue.only_lowest());
        }
        !residue.is_zero()
    }

    /// Goes back to when the space had this rank.
    #[inline]
    pub fn truncate(&mut self, rank: usize) {
        self.basis.truncate(rank);
        self.pivots.truncate(rank);
    }

    /// The one basis in which no vector has the pivot of another, by rising pivots.
    pub fn into_reduced_basis(mut self) -> Vec<Bits<W>> {
        self.basis.reverse();
        eliminate(&mut self.basis);
        self.basis.sort_unstable_by_key(Bits::lowest);
        self.basis
    }
}
