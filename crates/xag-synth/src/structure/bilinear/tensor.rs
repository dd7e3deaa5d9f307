//! Bilinear maps over GF(2), and the linear algebra that their bases need.

use fastrand::Rng;
use xag_core::{BitVector, Span};

/// The sum of the `vectors` that `choice` picks.
pub(super) fn combination(choice: &BitVector, vectors: &[BitVector]) -> BitVector {
    let mut sum = BitVector::new();
    choice.ones().for_each(|index| sum ^= &vectors[index]);
    sum
}

pub(super) fn units(count: usize) -> Vec<BitVector> {
    (0..count).map(BitVector::unit).collect()
}

pub(super) fn random_vector(bits: usize, rng: &mut Rng) -> BitVector {
    (0..bits).filter(|_| rng.bool()).collect()
}

pub(super) fn span_of(vectors: impl IntoIterator<Item = BitVector>) -> Span {
    let mut span = Span::new();
    vectors.into_iter().for_each(|vector| _ = span.push(vector));
    span
}

/// The `vectors` that are no sums of earlier ones.
pub(super) fn independent(vectors: impl IntoIterator<Item = BitVector>) -> Vec<BitVector> {
    let mut span = Span::new();
    let vectors = vectors.into_iter();
    vectors.filter(|vector| span.push(vector.clone())).collect()
}

/// Vectors of at most `bits` bits, one after another.
pub(super) fn joined<'a>(
    vectors: impl IntoIterator<Item = &'a BitVector>,
    bits: usize,
) -> BitVector {
    let mut words = Vec::new();
    for (index, vector) in vectors.into_iter().enumerate() {
        words.resize(index * bits.div_ceil(64), 0);
        words.extend(vector.words());
    }
    BitVector::from_words(&words)
}

/// The columns of the matrix with these rows.
pub(super) fn columns(rows: &[BitVector], count: usize) -> Vec<BitVector> {
    let mut columns = vec![BitVector::new(); count];
    for (index, row) in rows.iter().enumerate() {
        row.ones().for_each(|column| columns[column].flip(index));
    }
    columns
}

/// A basis of the choices of `vectors` whose sums lie in the span of `space`.
pub(super) fn sums_within(space: &[BitVector], vectors: &[BitVector]) -> Vec<BitVector> {
    let mut span = span_of(space.iter().cloned());
    let relation = |(index, vector): (usize, &BitVector)| {
        let sum = span.express(vector);
        span.push(vector.clone());
        let earlier = sum?
            .ones()
            .filter_map(|term| term.checked_sub(space.len()))
            .collect();
        Some(&BitVector::unit(index) ^ &earlier)
    };
    vectors.iter().enumerate().filter_map(relation).collect()
}

/// The images of the unit vectors under the inverse of the map that takes them to `images`.
pub(super) fn inverse(images: &[BitVector]) -> Option<Vec<BitVector>> {
    let span = span_of(images.iter().cloned());
    let preimage = |index| span.express(&BitVector::unit(index));
    (0..images.len()).map(preimage).collect()
}

/// The value of a bilinear map on each pair of unit vectors.
#[derive(Clone)]
pub(super) struct Tensor {
    pub(super) entries: Vec<Vec<BitVector>>,
    pub(super) outputs: usize,
}

impl Tensor {
    /// The dimensions of the two operands.
    pub(super) fn sides(&self) -> (usize, usize) {
        (self.entries.len(), self.entries.first().map_or(0, Vec::len))
    }

    /// The products of `left` with each unit vector.
    pub(super) fn times(&self, left: &BitVector) -> Vec<BitVector> {
        let mut products = vec![BitVector::new(); self.sides().1];
        for row in left.ones() {
            let entries = products.iter_mut().zip(&self.entries[row]);
            entries.for_each(|(sum, entry)| *sum ^= entry);
        }
        products
    }

    /// The map on the spans of these vectors.
    pub(super) fn restricted(&self, left: &[BitVector], right: &[BitVector]) -> Self {
        let row = |left: &BitVector| {
            let products = self.times(left);
            right
                .iter()
                .map(|right| combination(right, &products))
                .collect()
        };
        Self {
            entries: left.iter().map(row).collect(),
            outputs: self.outputs,
        }
    }

    /// The map with its operands swapped.
    pub(super) fn swapped(&self) -> Self {
        let column = |index: usize| self.entries.iter().map(|row| row[index].clone()).collect();
        Self {
            entries: (0..self.sides().1).map(column).collect(),
            outputs: self.outputs,
        }
    }

    /// The rows of the matrix of one sum of outputs.
    pub(super) fn component(&self, outputs: &BitVector) -> Vec<BitVector> {
        let is_odd = |entry: &BitVector| {
            let common = entry.words().iter().zip(outputs.words());
            common.fold(0, |sum, (a, b)| sum ^ (a & b)).count_ones() % 2 == 1
        };
        let row = |row: &Vec<BitVector>| (0..row.len()).filter(|&at| is_odd(&row[at])).collect();
        self.entries.iter().map(row).collect()
    }

    /// The dimension of the span of all products.
    pub(super) fn range(&self) -> usize {
        let mut span = Span::new();
        for entry in self.entries.iter().flatten() {
            if span.express(entry).is_none() {
                span.push(entry.clone());
            }
        }
        span.rank()
    }
}
