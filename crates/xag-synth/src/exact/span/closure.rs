//! The gates that are never a mistake: products that lie in the span of what is wanted.

use xag_core::internal::Bits;

use super::limits::MAX_FACTORS;
use super::sieve::Sieve;
use super::space::{Product, Space, sum};
use crate::exact::goal::{Halt, Monitor};

/// A circuit under way.
#[derive(Clone)]
pub(super) struct Node<const W: usize> {
    /// The span of the constant, the inputs and the gates.
    pub(super) built: Space<W>,
    /// That span with the outputs.
    pub(super) wanted: Space<W>,
    pub(super) gates: Vec<Product<W>>,
    /// How many of the factors of `built` are shallow enough to feed another gate.
    pub(super) usable: usize,
}

impl<const W: usize> Node<W> {
    pub(super) fn new(built: Space<W>, wanted: Space<W>) -> Self {
        Self {
            usable: built.factors().len(),
            built,
            wanted,
            gates: Vec::new(),
        }
    }

    /// The number of independent outputs that are not built.
    pub(super) fn missing(&self) -> usize {
        self.wanted.rank() - self.built.rank()
    }

    pub(super) fn usable_factors(&self) -> &[Bits<W>] {
        &self.built.factors()[..self.usable]
    }

    pub(super) fn add_gate(&mut self, gate: Product<W>) {
        self.wanted.insert(gate[0] & gate[1]);
        if self.built.insert(gate[0] & gate[1]) {
            self.gates.push(gate);
        }
    }

    /// Becomes `earlier` again, from which it has grown.
    pub(super) fn go_back_to(&mut self, earlier: &Self) {
        self.built.truncate(earlier.built.rank());
        self.wanted.truncate(earlier.wanted.rank());
        self.gates.truncate(earlier.gates.len());
        self.usable = earlier.usable;
    }

    /// Vectors that span what is wanted, modulo what is built.
    pub(super) fn wanted_residues(&self) -> impl Iterator<Item = Bits<W>> {
        (self.wanted.basis().iter()).map(|&member| self.built.residue(member))
    }

    /// Adds wanted products, one layer of depth at a time, until there are none or `layers` are used.
    pub(super) fn close(
        &mut self,
        layers: usize,
        sieve: &mut Sieve<W>,
        monitor: &mut impl Monitor,
    ) -> Result<(), Halt> {
        for _ in 0..layers {
            self.usable = self.built.factors().len();
            self.add_layer(sieve, monitor)?;
            if self.missing() == 0 || self.usable == self.built.factors().len() {
                break;
            }
        }
        Ok(())
    }

    fn add_layer(&mut self, sieve: &mut Sieve<W>, monitor: &mut impl Monitor) -> Result<(), Halt> {
        let (size, factors) = (self.usable, self.usable_factors());
        let (product, wanted) = (
            |a: usize, b: usize| factors[a] & factors[b],
            self.wanted.basis(),
        );
        // Every plane has a member without the last basis vector.
        let end = 1 << size.saturating_sub(1).min(MAX_FACTORS);
        if size <= Bits::<1>::CAPACITY
            && sieve.start(size, product, &[&self.built], wanted, monitor)?
        {
            while self.missing() > 0
                && let Some(first) = sieve.next_first(end, monitor)?
            {
                for second in sieve.seconds(first) {
                    let gate = [first, second].map(|mask| sum(self.usable_factors(), mask));
                    if self.built.insert(gate[0] & gate[1]) {
                        self.gates.push(gate);
                    }
                }
            }
        }
        if size > MAX_FACTORS && self.missing() > 0 {
            Err(Halt::TooLarge)
        } else {
            Ok(())
        }
    }
}
