//! Turns a BLIF table into gates.

use rustc_hash::FxHashSet;
use xag_core::{Signal, Xag};

use super::davio::{Expansion, WORD_INPUTS, zero_rows};
use super::wiring::Wiring;
use crate::error::{Error, Result, quoted};

/// Rows of `0`, `1` and `-` on which the output has one value.
pub(super) struct Cover<'a> {
    fanins: Vec<Signal>,
    cubes: Vec<&'a [u8]>,
    lists_zeros: bool,
}

impl<'a> Cover<'a> {
    pub(super) fn new(fanins: Vec<Signal>) -> Self {
        Self::of_cubes(fanins, Vec::new())
    }

    /// The table that is 1 on these rows, each with a mark for every fan-in.
    pub(super) fn of_cubes(fanins: Vec<Signal>, cubes: Vec<&'a [u8]>) -> Self {
        Self {
            fanins,
            cubes,
            lists_zeros: false,
        }
    }

    pub(super) fn add_row(&mut self, words: &[&'a str]) -> Result<()> {
        let fault = |cause, mend| Error::new(format!("{} {cause}", quoted(&words.join(" "))), mend);
        let is_cube = |cube: &str| {
            cube.len() == self.fanins.len() && cube.bytes().all(|byte| b"01-".contains(&byte))
        };
        let (cube, value) = match *words {
            [value @ ("0" | "1")] if self.fanins.is_empty() => ("", value),
            [cube, value @ ("0" | "1")] if is_cube(cube) => (cube, value),
            _ => {
                let mend = format!(
                    "write {} of `0 1 -`, a space, and 0 or 1",
                    self.fanins.len()
                );
                return Err(fault("is not a row of this table", mend));
            }
        };
        if !self.cubes.is_empty() && self.lists_zeros != (value == "0") {
            let mend = "list only the ones or only the zeros".to_owned();
            return Err(fault("has another output than the rows above", mend));
        }
        self.lists_zeros = value == "0";
        self.cubes.push(cube.as_bytes());
        Ok(())
    }

    /// The output. A table of two inputs takes one gate at most, and a parity only XORs.
    pub(super) fn build(&self, wiring: &mut Wiring) -> Result<Signal> {
        let listed = if let Some((xag, root)) = self.decomposed() {
            let mut images = [&[Signal::FALSE], &self.fanins[..]].concat();
            for gate in xag.gates() {
                images.push(wiring.add_gate(gate.mapped(&images))?);
            }
            root.mapped(&images)
        } else if let Some(odd) = self.parity() {
            let start = Signal::new(0, !odd);
            self.fanins
                .iter()
                .try_fold(start, |sum, &fanin| wiring.xor(sum, fanin))?
        } else {
            self.sum_of_products(wiring)?
        };
        Ok(listed.invert_if(self.lists_zeros))
    }

    fn sum_of_products(&self, wiring: &mut Wiring) -> Result<Signal> {
        self.cubes.iter().try_fold(Signal::FALSE, |sum, cube| {
            let product = literals(cube).try_fold(Signal::TRUE, |product, (input, inverted)| {
                wiring.and(product, self.fanins[input].invert_if(inverted))
            })?;
            wiring.or(sum, product)
        })
    }

    /// A circuit for a small table, unless the sum of its products has fewer ANDs. Lookup tables
    /// are often written one row a minterm, which would cost up to 383.
    fn decomposed(&self) -> Option<(Xag, Signal)> {
        if self.fanins.len() > WORD_INPUTS {
            return None;
        }
        let rows = |cube| {
            literals(cube).fold(u64::MAX, |rows, (input, inverted)| match inverted {
                true => rows & zero_rows(input),
                false => rows & !zero_rows(input),
            })
        };
        let table = self.cubes.iter().fold(0, |table, cube| table | rows(cube));
        let mut expansion = Expansion::new(self.fanins.len());
        let (root, xag) = (expansion.signal(&[table]), expansion.xag);
        let literal_count: usize = self.cubes.iter().map(|cube| literals(cube).count()).sum();
        (xag.ands() <= literal_count.saturating_sub(1)).then_some((xag, root))
    }

    /// Whether the rows are exactly those with an odd number of ones, or those with an even one.
    fn parity(&self) -> Option<bool> {
        let is_odd = |cube: &[u8]| cube.iter().filter(|&&mark| mark == b'1').count() % 2 == 1;
        let odd = is_odd(self.cubes.first()?);
        let half = 1usize.checked_shl(u32::try_from(self.fanins.len().checked_sub(1)?).ok()?)?;
        let fits = |cube: &&[u8]| !cube.contains(&b'-') && is_odd(cube) == odd;
        let complete = || self.cubes.iter().collect::<FxHashSet<_>>().len() == half;
        (self.cubes.len() >= half && self.cubes.iter().all(fits) && complete()).then_some(odd)
    }
}

/// The inputs that a row fixes, and whether it fixes them to 0.
pub(super) fn literals(cube: &[u8]) -> impl Iterator<Item = (usize, bool)> {
    let marks = cube.iter().enumerate().filter(|&(_, &mark)| mark != b'-');
    marks.map(|(input, &mark)| (input, mark == b'0'))
}
