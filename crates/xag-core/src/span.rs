//! Linear spaces over GF(2), by Gaussian elimination.

use crate::BitVector;

/// The span of a list of generators, which can write its members as sums of them.
///
/// ```
/// use xag_core::{BitVector, Span};
///
/// let mut span = Span::new();
/// span.push(BitVector::from_words(&[0b011]));
/// span.push(BitVector::from_words(&[0b110]));
/// let sum = span.express(&BitVector::from_words(&[0b101]));
/// assert_eq!(sum, Some([0, 1].into_iter().collect()));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Span {
    rows: Vec<Row>,
    generators: usize,
}

/// A basis vector that is 0 at the pivots of all earlier rows.
#[derive(Clone, Debug)]
struct Row {
    pivot: usize,
    vector: BitVector,
    generators: BitVector,
}

impl Span {
    /// The space that holds only 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// The dimension.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds a generator and says whether the space grew. It takes the next number either way.
    pub fn push(&mut self, generator: BitVector) -> bool {
        let (vector, mut generators) = self.eliminate(generator);
        generators.flip(self.generators);
        self.generators += 1;
        let Some(pivot) = vector.highest() else {
            return false;
        };
        self.rows.push(Row {
            pivot,
            vector,
            generators,
        });
        true
    }

    /// The numbers of generators that sum to `vector`, if it is a member. Only generators that
    /// made the space grow are used.
    pub fn express(&self, vector: &BitVector) -> Option<BitVector> {
        let (rest, generators) = self.eliminate(vector.clone());
        rest.is_zero().then_some(generators)
    }

    /// A basis with distinct highest 1s, and the numbers of the generators that sum to each member.
    /// Member `k` is the least vector in the span of the first `k + 1` that the first `k` lack.
    pub fn basis(&self) -> impl Iterator<Item = (&BitVector, &BitVector)> {
        self.rows.iter().map(|row| (&row.vector, &row.generators))
    }

    fn eliminate(&self, mut vector: BitVector) -> (BitVector, BitVector) {
        let mut generators = BitVector::new();
        for row in &self.rows {
            if vector.get(row.pivot) {
                vector ^= &row.vector;
                generators ^= &row.generators;
            }
        }
        (vector, generators)
    }
}
