//! Affine transformations of functions and circuits.

use crate::internal::{Bits, inverse};
use crate::{AbstractXag, BitVector, Error, MAX_INPUTS, TruthTable};

type Matrix = [u16; MAX_INPUTS];

/// The map from `f` to `x -> f(Ax + shift) + linear·x + inverted`. Vectors are masks of inputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transform {
    inputs: usize,
    columns: Matrix,
    shift: usize,
    linear: usize,
    inverted: bool,
}

fn parity(bits: usize) -> bool {
    bits.count_ones() % 2 == 1
}

fn matrix(size: usize, entry: impl Fn(usize) -> usize) -> Matrix {
    std::array::from_fn(|index| if index < size { entry(index) as u16 } else { 0 })
}

fn mask(size: usize, bit: impl Fn(usize) -> bool) -> usize {
    (0..size)
        .map(|index| usize::from(bit(index)) << index)
        .sum()
}

fn transposed(vectors: &Matrix, size: usize) -> Matrix {
    matrix(size, |row| {
        mask(size, |column| vectors[column] >> row & 1 == 1)
    })
}

fn inverted_matrix(columns: Matrix, size: usize) -> Option<Matrix> {
    let inverse = inverse(&columns.map(|column| Bits([column.into()]))[..size])?;
    Some(matrix(size, |index| inverse[index].0[0] as usize))
}

impl Transform {
    /// The transformation in which input `i` of `f` is fed `rows[i]·x` plus bit `i` of `shift`.
    pub fn new(rows: &[usize], shift: usize, linear: usize, inverted: bool) -> Result<Self, Error> {
        let inputs = rows.len();
        if inputs > MAX_INPUTS {
            return Err(Error::TooManyInputs(inputs));
        }
        let columns = transposed(&matrix(inputs, |index| rows[index]), inputs);
        let fits = rows
            .iter()
            .chain([&shift, &linear])
            .all(|vector| vector >> inputs == 0);
        if !fits || inverted_matrix(columns, inputs).is_none() {
            return Err(Error::NotInvertible);
        }
        Ok(Self {
            inputs,
            columns,
            shift,
            linear,
            inverted,
        })
    }

    /// The change of inputs that takes 0 to `origin` and each unit vector to `image(index)`.
    pub(super) fn from_frame(inputs: usize, origin: usize, image: impl Fn(usize) -> usize) -> Self {
        let columns = matrix(inputs, |index| image(index) ^ origin);
        Self {
            inputs,
            columns,
            shift: origin,
            linear: 0,
            inverted: false,
        }
    }

    pub(super) fn swap(inputs: usize, a: usize, b: usize) -> Self {
        let mut swap = Self::from_frame(inputs, 0, |index| 1 << index);
        swap.columns.swap(a, b);
        swap
    }

    /// Picks the affine term that makes the image of `function` 0 at 0 and at the unit vectors.
    pub(super) fn normalising(self, function: impl Fn(usize) -> bool) -> Self {
        self.matching(function, |_| false)
    }

    /// Picks the affine term that makes the image of `from` equal `to` at 0 and the unit vectors.
    pub(super) fn matching(
        mut self,
        from: impl Fn(usize) -> bool,
        to: impl Fn(usize) -> bool,
    ) -> Self {
        let gap = |row| from(self.source_row(row)) != to(row);
        (self.linear, self.inverted) =
            (mask(self.inputs, |index| gap(1 << index) != gap(0)), gap(0));
        self
    }

    /// The same on more inputs, which it leaves alone.
    pub(super) fn widened(mut self, inputs: usize) -> Self {
        (self.inputs..inputs).for_each(|index| self.columns[index] = 1 << index);
        self.inputs = inputs;
        self
    }

    /// The rows of the matrix, one for each input.
    pub fn rows(&self) -> Vec<usize> {
        transposed(&self.columns, self.inputs)[..self.inputs]
            .iter()
            .map(|&row| row.into())
            .collect()
    }

    /// The vector added to the inputs after the matrix.
    pub fn shift(&self) -> usize {
        self.shift
    }

    /// The inputs added to the output.
    pub fn linear(&self) -> usize {
        self.linear
    }

    /// Whether 1 is added to the output.
    pub fn is_inverted(&self) -> bool {
        self.inverted
    }

    fn source_row(&self, row: usize) -> usize {
        let picked = self.columns[..self.inputs].iter().enumerate();
        picked.fold(self.shift, |sum, (index, &column)| {
            sum ^ (usize::from(column) * (row >> index & 1))
        })
    }

    fn added_term(&self, row: usize) -> bool {
        parity(self.linear & row) != self.inverted
    }

    /// The transformed function.
    ///
    /// # Panics
    /// If the numbers of inputs differ.
    pub fn apply(&self, function: &TruthTable) -> TruthTable {
        assert_eq!(
            function.inputs(),
            self.inputs,
            "the numbers of inputs differ"
        );
        TruthTable::from_fn(self.inputs, |row| {
            function.get(self.source_row(row)) != self.added_term(row)
        })
    }

    /// A circuit with the same number of steps whose every output is transformed. Inputs that the
    /// circuit lacks count as unused.
    ///
    /// # Panics
    /// If the circuit has more inputs than the transformation.
    pub fn apply_to_circuit(&self, circuit: &AbstractXag) -> AbstractXag {
        assert!(
            circuit.inputs() <= self.inputs,
            "the circuit has too many inputs"
        );
        let vector = |mask: usize| BitVector::from_words(&[mask as u64]);
        let rows = transposed(&self.columns, self.inputs);
        let mut terms = Vec::with_capacity(circuit.inputs() + circuit.steps().len());
        terms.extend(
            (0..circuit.inputs())
                .map(|index| (vector(rows[index].into()), self.shift >> index & 1 == 1)),
        );
        let image = |terms: &[(BitVector, bool)], sum: &BitVector| {
            sum.ones()
                .fold((BitVector::new(), false), |(mut total, inverted), term| {
                    total ^= &terms[term].0;
                    (total, inverted != terms[term].1)
                })
        };
        let mut result = AbstractXag::new(self.inputs);
        for factors in circuit.steps() {
            let [(a, not_a), (b, not_b)] = factors.each_ref().map(|factor| image(&terms, factor));
            terms.push(result.add_affine_step((&a, not_a), (&b, not_b)));
        }
        for (sum, was_inverted) in circuit.outputs() {
            let (sum, inverted) = image(&terms, sum);
            result.add_output(
                &sum ^ &vector(self.linear),
                inverted ^ was_inverted ^ self.inverted,
            );
        }
        result
    }

    /// The transformation that undoes this one.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let columns = inverted_matrix(self.columns, self.inputs).expect("checked on construction");
        let mut inverse = Self {
            columns,
            shift: 0,
            ..*self
        };
        inverse.shift = inverse.source_row(self.shift);
        inverse.normalising(|row| self.added_term(row))
    }

    /// This transformation followed by `next`.
    ///
    /// # Panics
    /// If the numbers of inputs differ.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        assert_eq!(self.inputs, next.inputs, "the numbers of inputs differ");
        let term = next
            .clone()
            .matching(|row| self.added_term(row), |row| next.added_term(row));
        let source = |row| self.source_row(next.source_row(row));
        let frame = Self::from_frame(self.inputs, source(0), |index| source(1 << index));
        Self {
            linear: term.linear,
            inverted: term.inverted,
            ..frame
        }
    }
}
