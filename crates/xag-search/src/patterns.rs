//! The input patterns on which a search must keep the outputs as they are.

use xag_core::{BitVector, Function, Xag};

use xag_core::internal::Bits;

/// One column of values for each input.
#[derive(Clone, Debug)]
pub struct Patterns {
    rows: usize,
    columns: Vec<BitVector>,
    is_symbolic: bool,
}

impl Patterns {
    /// The most rows that a search takes.
    const MAX_ROWS: usize = 1024;

    /// The rows of `function` that matter, unless there are none or too many.
    pub fn of(function: &Function) -> Option<Self> {
        let rows: Vec<usize> = match function.care() {
            Some(care) => care.ones().collect(),
            None => (0..1 << function.inputs()).collect(),
        };
        let column = |input: usize| {
            let is_one = |&index: &usize| rows[index] >> input & 1 == 1;
            (0..rows.len()).filter(is_one).collect()
        };
        (1..=Self::MAX_ROWS).contains(&rows.len()).then(|| Self {
            rows: rows.len(),
            columns: (0..function.inputs()).map(column).collect(),
            is_symbolic: false,
        })
    }

    /// One row for each input and each AND of `circuit`, unless there are too many. An AND then
    /// counts as a variable of its own and a value is a sum, so a search changes only linear parts.
    pub fn symbolic(circuit: &Xag) -> Option<Self> {
        let rows = circuit.inputs() + circuit.ands();
        (rows <= Self::MAX_ROWS).then(|| Self {
            rows,
            columns: (0..circuit.inputs()).map(BitVector::unit).collect(),
            is_symbolic: true,
        })
    }

    pub(crate) fn is_symbolic(&self) -> bool {
        self.is_symbolic
    }

    /// The number of rows.
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// The values of the inputs. Spare bits repeat the first row, so that nothing needs a mask.
    pub(crate) fn columns<const W: usize>(&self) -> impl Iterator<Item = Bits<W>> {
        let spare = !Bits::below(self.rows);
        self.columns
            .iter()
            .map(move |column| Bits::from_words(column.words()) | spare.only_if(column.get(0)))
    }
}
