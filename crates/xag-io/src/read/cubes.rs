//! The circuit and the care set that the rows of a PLA stand for.

use xag_core::{MAX_INPUTS, Signal, TruthTable, Xag};

use super::cover::{Cover, literals};
use super::davio::{WORD_INPUTS, zero_rows};
use super::wiring::Wiring;
use crate::error::{Error, Result};

/// Which sets the marks in the output plane list: `1` the ones, `0` the zeros, `-` the don't-cares.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    ones: bool,
    zeros: bool,
    dont_cares: bool,
    /// The products are summed by XOR.
    is_exclusive: bool,
}

impl Meaning {
    pub(super) fn of_type(name: &str) -> Option<Self> {
        let is_exclusive = name == "esop";
        (is_exclusive || ["f", "r", "fd", "fr", "dr", "fdr"].contains(&name)).then(|| Self {
            ones: is_exclusive || name.contains('f'),
            zeros: name.contains('r'),
            dont_cares: name.contains('d'),
            is_exclusive,
        })
    }
}

impl Default for Meaning {
    fn default() -> Self {
        Self {
            ones: true,
            zeros: false,
            dont_cares: true,
            is_exclusive: false,
        }
    }
}

pub(super) struct Cubes<'a> {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    /// The rows, one after another.
    pub(super) marks: &'a [u8],
    pub(super) meaning: Meaning,
}

impl Cubes<'_> {
    /// The input part and the output part of each row.
    fn rows(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let rows = self.marks.chunks(self.inputs + self.outputs);
        rows.map(|row| row.split_at(self.inputs))
    }

    fn cubes(&self, output: usize, mark: u8) -> impl Iterator<Item = &[u8]> {
        let rows = self.rows().filter(move |(_, marks)| marks[output] == mark);
        rows.map(|(cube, _)| cube)
    }

    /// The sums of the products that are listed. Wide ones are shared among the outputs.
    pub(super) fn circuit(&self) -> Result<Xag> {
        let no_name = |_| String::new();
        let mut wiring = Wiring::new();
        let first = wiring.add_wires(self.inputs)?;
        let fanins: Vec<Signal> = (first..first + self.inputs)
            .map(|wire| Signal::new(wire, false))
            .collect();
        fanins
            .iter()
            .try_for_each(|fanin| wiring.add_input(fanin.node(), no_name))?;
        let listed = if self.meaning.ones { b'1' } else { b'0' };
        let mut sums = vec![Signal::FALSE; self.outputs];
        if !self.meaning.is_exclusive && (self.inputs <= WORD_INPUTS || self.outputs == 1) {
            for (output, sum) in sums.iter_mut().enumerate() {
                let cover = Cover::of_cubes(fanins.clone(), self.cubes(output, listed).collect());
                *sum = cover.build(&mut wiring)?;
            }
        } else {
            for (cube, marks) in self.rows().filter(|(_, marks)| marks.contains(&listed)) {
                let product =
                    literals(cube).try_fold(Signal::TRUE, |product, (input, inverted)| {
                        wiring.and(product, fanins[input].invert_if(inverted))
                    })?;
                for (sum, _) in sums
                    .iter_mut()
                    .zip(marks)
                    .filter(|&(_, &mark)| mark == listed)
                {
                    *sum = match self.meaning.is_exclusive {
                        true => wiring.xor(*sum, product)?,
                        false => wiring.or(*sum, product)?,
                    };
                }
            }
        }
        for sum in sums {
            wiring.add_output(sum.invert_if(!self.meaning.ones))?;
        }
        wiring.finish(no_name)
    }

    /// The rows that the cubes with `mark` under `output` cover. A short table repeats in its word.
    fn table(&self, output: usize, mark: u8) -> Vec<u64> {
        let mut table = vec![0; 1 << self.inputs.saturating_sub(WORD_INPUTS)];
        for cube in self.cubes(output, mark) {
            let (mut rows, mut base, mut free) = (u64::MAX, 0, table.len() - 1);
            for (input, inverted) in literals(cube) {
                match input.checked_sub(WORD_INPUTS) {
                    None if inverted => rows &= zero_rows(input),
                    None => rows &= !zero_rows(input),
                    Some(bit) => {
                        (base, free) = (base | usize::from(!inverted) << bit, free ^ 1 << bit)
                    }
                }
            }
            let subsets =
                std::iter::successors(Some(free), |subset| Some(subset.checked_sub(1)? & free));
            subsets.for_each(|subset| table[base | subset] |= rows);
        }
        table
    }

    /// The rows that matter to `output`.
    fn care_of(&self, output: usize) -> Result<Vec<u64>> {
        let mut care = self.table(output, b'-');
        care.iter_mut().for_each(|word| {
            *word = if self.meaning.dont_cares {
                !*word
            } else {
                u64::MAX
            }
        });
        if self.meaning.ones && self.meaning.zeros {
            let (ones, zeros) = (self.table(output, b'1'), self.table(output, b'0'));
            for ((care, ones), zeros) in care.iter_mut().zip(ones).zip(zeros) {
                if *care & ones & zeros != 0 {
                    let cause = format!(
                        "output {} is listed as both 0 and 1 for one input",
                        output + 1
                    );
                    return Err(Error::new(cause, "correct the rows, or `.type`"));
                }
                *care &= ones | zeros;
            }
        }
        Ok(care)
    }

    /// The rows that matter to any output, unless all do. A note tells what becomes of the others.
    pub(super) fn care(&self, notes: &mut Vec<String>) -> Result<Option<TruthTable>> {
        let has_dashes =
            self.meaning.dont_cares && self.rows().any(|(_, marks)| marks.contains(&b'-'));
        if !(has_dashes || self.meaning.ones && self.meaning.zeros) {
            return Ok(None);
        }
        let fixed = match self.meaning.ones {
            true => "0 unless a row lists 1",
            false => "1 unless a row lists 0",
        };
        if self.inputs > MAX_INPUTS {
            notes.push(format!("any don't-care is read as {fixed}"));
            return Ok(None);
        }
        let (mut shared, mut is_uniform) = (self.care_of(0)?, true);
        for output in 1..self.outputs {
            let care = self.care_of(output)?;
            is_uniform &= care == shared;
            shared
                .iter_mut()
                .zip(care)
                .for_each(|(shared, care)| *shared |= care);
        }
        let care = TruthTable::from_fn(self.inputs, |row| shared[row / 64] >> (row % 64) & 1 == 1);
        let free = care.rows() - care.count_ones();
        if free > 0 {
            notes.push(format!(
                "no output cares about {free} of the {} input values: `synth` is free there, and as a circuit the table gives {fixed}",
                care.rows()
            ));
        }
        if !is_uniform {
            notes.push(format!(
                "a don't-care that not all outputs share is read as {fixed}, so a lower bound holds only for that choice"
            ));
        }
        Ok((free > 0).then_some(care))
    }
}
