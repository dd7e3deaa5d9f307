//! What a circuit has to compute.

use crate::truth_table::inputs_for_rows;
use crate::{Error, MAX_OUTPUTS, TruthTable};

/// One or more outputs over the same inputs, and the rows on which they matter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    outputs: Vec<TruthTable>,
    care: Option<TruthTable>,
}

impl Function {
    /// A function whose every row matters.
    pub fn new(outputs: Vec<TruthTable>) -> Result<Self, Error> {
        if !(1..=MAX_OUTPUTS).contains(&outputs.len()) {
            return Err(Error::OutputCount(outputs.len()));
        }
        let inputs = outputs[0].inputs();
        match outputs.iter().find(|output| output.inputs() != inputs) {
            Some(other) => Err(Error::InputMismatch(other.inputs(), inputs)),
            None => Ok(Self {
                outputs,
                care: None,
            }),
        }
    }

    /// A lookup table whose entries have `outputs` bits. Output 0 is an entry's lowest bit.
    pub fn from_sbox(entries: &[u64], outputs: usize) -> Result<Self, Error> {
        let inputs = inputs_for_rows(entries.len())?;
        if !(1..=MAX_OUTPUTS).contains(&outputs) {
            return Err(Error::OutputCount(outputs));
        }
        if let Some(&entry) = entries.iter().find(|&&entry| entry >> (outputs - 1) > 1) {
            return Err(Error::EntryTooWide(entry, outputs));
        }
        let column = |bit| TruthTable::from_fn(inputs, |row| entries[row] >> bit & 1 == 1);
        Self::new((0..outputs).map(column).collect())
    }

    /// The same outputs, mattering only on the rows where `care` is 1.
    pub fn with_care(mut self, care: TruthTable) -> Result<Self, Error> {
        if care.inputs() != self.inputs() {
            return Err(Error::InputMismatch(care.inputs(), self.inputs()));
        }
        self.care = (care.count_ones() < care.rows()).then_some(care);
        Ok(self)
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.outputs[0].inputs()
    }

    /// The outputs, in order.
    pub fn outputs(&self) -> &[TruthTable] {
        &self.outputs
    }

    /// The lookup table: for each row, the outputs as one number with output 0 lowest.
    pub fn entries(&self) -> Vec<u64> {
        let mut entries = vec![0; 1 << self.inputs()];
        for (bit, output) in self.outputs.iter().enumerate() {
            output.ones().for_each(|row| entries[row] |= 1 << bit);
        }
        entries
    }

    /// The rows that matter, or `None` when all do.
    pub fn care(&self) -> Option<&TruthTable> {
        self.care.as_ref()
    }
}

impl From<TruthTable> for Function {
    fn from(table: TruthTable) -> Self {
        Self {
            outputs: vec![table],
            care: None,
        }
    }
}
