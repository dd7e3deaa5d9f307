//! The gates that are never a mistake: products that lie in the span of what is wanted.

use xag_core::internal::{Bits, eliminate_tagged};

use super::limits::MAX_FACTORS;
use super::products::{Bilinear, gray_steps};
use super::space::{Product, Space};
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

    /// Adds wanted products, one layer of depth at a time, until there are none or `layers` are used.
    pub(super) fn close(&mut self, layers: usize, monitor: &mut impl Monitor) -> Result<(), Halt> {
        for _ in 0..layers {
            self.usable = self.built.factors().len();
            self.add_layer(monitor)?;
            if self.missing() == 0 || self.usable == self.built.factors().len() {
                break;
            }
        }
        Ok(())
    }

    fn add_layer(&mut self, monitor: &mut impl Monitor) -> Result<(), Halt> {
        let factors = self.usable_factors().to_vec();
        let mut products = Bilinear::default();
        products.fill_products(&factors, &self.wanted);
        let (mut first, mut images, mut seconds) = (Bits::ZERO, Vec::new(), Vec::new());
        // Every plane has a member without the last basis vector.
        for index in gray_steps(factors.len().saturating_sub(1).min(MAX_FACTORS)) {
            if self.missing() == 0 {
                return Ok(());
            }
            first ^= factors[index];
            products.add(index);
            images.clone_from(&products.images);
            seconds.clone_from(&factors);
            eliminate_tagged(&mut images, &mut seconds);
            for (image, &second) in images.iter().zip(&seconds) {
                if image.is_zero() && second != first && self.built.insert(first & second) {
                    self.gates.push([first, second]);
                }
            }
            monitor.spend((factors.len().pow(2) * W) as u64)?;
        }
        if factors.len() > MAX_FACTORS && self.missing() > 0 {
            Err(Halt::TooLarge)
        } else {
            Ok(())
        }
    }
}
