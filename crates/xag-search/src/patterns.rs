//! The input patterns on which a search must keep the outputs as they are.

use xag_core::{BitVector, Function, MAX_INPUTS, TruthTable};

use std::sync::{Arc, OnceLock};

use fastrand::Rng;
use xag_core::internal::Bits;

use crate::random::Draw;

/// One column of values for each input.
#[derive(Clone, Debug)]
pub struct Patterns {
    rows: usize,
    columns: Vec<BitVector>,
}

impl Patterns {
    /// The most rows that the XOR annealer takes.
    const MAX_ROWS: usize = 1024;

    /// The rows of `function` that matter, unless there are none or too many.
    pub fn of(function: &Function) -> Option<Self> {
        let rows = rows_that_matter(function.inputs(), function.care());
        let fits = (1..=Self::MAX_ROWS).contains(&rows.len());
        fits.then(|| Self::from_rows(function.inputs(), &rows))
    }

    /// The rows of `care`, or all, in a fixed random order, so that any stretch is a fair sample.
    pub(crate) fn shuffled(inputs: usize, care: Option<&TruthTable>) -> Arc<Self> {
        static ALL_ROWS: [OnceLock<Arc<Patterns>>; MAX_INPUTS + 1] =
            [const { OnceLock::new() }; MAX_INPUTS + 1];
        let shuffled = || {
            let mut rows = rows_that_matter(inputs, care);
            Rng::with_seed(0).mix(&mut rows);
            Arc::new(Self::from_rows(inputs, &rows))
        };
        match care {
            Some(_) => shuffled(),
            None => Arc::clone(ALL_ROWS[inputs].get_or_init(shuffled)),
        }
    }

    /// A word of random rows, for inputs that are too many to list all rows.
    pub(crate) fn random(inputs: usize, rng: &mut Rng) -> Self {
        let column = |_| BitVector::from_words(&[rng.u64(..)]);
        Self {
            rows: 64,
            columns: (0..inputs).map(column).collect(),
        }
    }

    fn from_rows(inputs: usize, rows: &[usize]) -> Self {
        let column = |input: usize| {
            let push = |word: u64, row: &usize| word << 1 | (row >> input & 1) as u64;
            let words = rows.chunks(64).map(|rows| rows.iter().rfold(0, push));
            BitVector::from_words(&words.collect::<Vec<_>>())
        };
        Self {
            rows: rows.len(),
            columns: (0..inputs).map(column).collect(),
        }
    }

    /// The number of rows.
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// The values of the inputs on the rows of block `index`. Spare bits repeat the first row, so
    /// that nothing needs a mask.
    #[inline]
    pub(crate) fn block<const W: usize>(&self, index: usize) -> impl Iterator<Item = Bits<W>> {
        let spare = !Bits::below(self.rows - index * Bits::<W>::CAPACITY);
        self.columns.iter().map(move |column| {
            let words = column.words().get(index * W..).unwrap_or(&[]);
            Bits::from_words(words) | spare.only_if(column.get(0))
        })
    }

    /// The values of the inputs on one row.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = bool> {
        self.columns.iter().map(move |column| column.get(row))
    }
}

fn rows_that_matter(inputs: usize, care: Option<&TruthTable>) -> Vec<usize> {
    match care {
        Some(care) => care.ones().collect(),
        None => (0..1 << inputs).collect(),
    }
}
