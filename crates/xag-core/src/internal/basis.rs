//! Gaussian elimination on vectors of a fixed width.

use super::Bits;

/// The independent ones among the vectors that it was shown, of which there are at most `64 * M`.
#[derive(Default)]
pub struct Basis<const N: usize, const M: usize> {
    /// In the order in which they came.
    pub members: Vec<Bits<N>>,
    /// A pivot, a vector that is 0 at all earlier pivots, and the members that sum to it.
    rows: Vec<(usize, Bits<N>, Bits<M>)>,
}

impl<const N: usize, const M: usize> Basis<N, M> {
    /// The members that sum to `vector`, which becomes one if need be.
    pub fn coordinates(&mut self, vector: Bits<N>) -> Bits<M> {
        let (mut rest, mut sum) = (vector, Bits::ZERO);
        for &(pivot, row, members) in &self.rows {
            if rest.get(pivot) {
                rest ^= row;
                sum ^= members;
            }
        }
        let Some(pivot) = rest.lowest() else {
            return sum;
        };
        let unit = Bits::unit(self.members.len());
        self.members.push(vector);
        self.rows.push((pivot, rest, sum ^ unit));
        unit
    }
}
