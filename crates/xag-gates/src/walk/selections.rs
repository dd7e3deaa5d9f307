//! Finds a selection that meets a target: two divisors that are never wrong on the same row, and a
//! third that tells which is right.

use fastrand::Rng;
use xag_core::internal::Bits;

use super::nodes::matching;
use super::pairs::Target;
use crate::graph::{Gate, Node};
use crate::table::{self, SELECT};

#[derive(Default)]
pub(super) struct Selections<const W: usize> {
    /// For each divisor, one word of its value and of the rows on which it is wrong.
    words: Vec<u64>,
    errors: Vec<u64>,
}

impl<const W: usize> Selections<W> {
    /// The first that is usable, from a random place on. With `is_inverted` it is the inverse of a selection.
    pub(super) fn find(
        &mut self,
        (nodes, values): (&[Node], &[Bits<W>]),
        target: &Target<W>,
        is_inverted: bool,
        rng: &mut Rng,
        is_usable: impl Fn(Gate) -> bool,
    ) -> Option<Gate> {
        let (care, ones) = (target[0] | target[1], target[usize::from(!is_inverted)]);
        let word = (0..W).max_by_key(|&it| if W == 1 { 0 } else { care.0[it].count_ones() })?;
        self.words.clear();
        self.words
            .extend(nodes.iter().map(|&it| values[it as usize].0[word]));
        self.errors.clear();
        self.errors.extend(
            self.words
                .iter()
                .map(|it| (it ^ ones.0[word]) & care.0[word]),
        );
        let (count, turn) = (nodes.len(), rng.u32(..nodes.len() as u32) as usize);
        let mut tries = 0..256;
        for first in (turn..count).chain(0..turn) {
            let a = self.errors[first];
            for second in matching(&self.errors[..first], |b| a & b == 0) {
                let b = self.errors[second];
                for selector in
                    matching(&self.words, |it| (it & (a | b) == a) | (it & (a | b) == b))
                {
                    tries.next()?;
                    let [low, high] = if self.words[selector] & (a | b) == a {
                        [first, second]
                    } else {
                        [second, first]
                    };
                    let fanins = [low, high, selector].map(|it| nodes[it]);
                    let value =
                        table::evaluate::<W, true>(SELECT, fanins.map(|it| &values[it as usize]));
                    let gate = Gate {
                        fanins,
                        table: table::inverted_if(SELECT, is_inverted),
                    };
                    if value & care == ones
                        && selector != low
                        && selector != high
                        && is_usable(gate)
                    {
                        return Some(gate);
                    }
                }
            }
        }
        None
    }
}
