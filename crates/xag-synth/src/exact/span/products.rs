//! Products of two members of a space. With one factor fixed, they are linear in the other.

use xag_core::internal::{Bits, eliminate, eliminate_tagged};

use super::space::{Product, Space};

/// A symmetric bilinear map on a basis, with one argument that moves through the space.
#[derive(Default)]
pub(crate) struct Bilinear<const W: usize> {
    size: usize,
    entries: Vec<Bits<W>>,
    /// The images of the moving argument with each basis vector.
    pub(crate) images: Vec<Bits<W>>,
}

impl<const W: usize> Bilinear<W> {
    /// Tabulates `map` off the diagonal and resets the moving argument to zero. A square is a
    /// member of the space, and every use is modulo the space, so the diagonal is zero.
    pub(crate) fn fill(&mut self, size: usize, mut map: impl FnMut(usize, usize) -> Bits<W>) {
        self.size = size;
        self.entries.clear();
        self.entries.resize(size * size, Bits::ZERO);
        self.images.clear();
        self.images.resize(size, Bits::ZERO);
        for high in 0..size {
            for low in 0..high {
                let entry = map(low, high);
                (
                    self.entries[high * size + low],
                    self.entries[low * size + high],
                ) = (entry, entry);
            }
        }
    }

    pub(crate) fn fill_products(&mut self, factors: &[Bits<W>], modulus: &Space<W>) {
        self.fill(factors.len(), |low, high| {
            modulus.residue(factors[low] & factors[high])
        });
    }

    pub(crate) fn entry(&self, a: usize, b: usize) -> Bits<W> {
        self.entries[a * self.size + b]
    }

    /// Adds basis vector `index` to the moving argument.
    #[inline]
    pub(crate) fn add(&mut self, index: usize) {
        let row = &self.entries[index * self.size..][..self.size];
        self.images
            .iter_mut()
            .zip(row)
            .for_each(|(image, &entry)| *image ^= entry);
    }
}

/// The basis vector to add at each step of a walk through all nonzero sums of `size` vectors.
pub(crate) fn gray_steps(size: usize) -> impl Iterator<Item = usize> {
    (1..1u64 << size).map(|step| step.trailing_zeros() as usize)
}

/// Decides whether one more gate reaches a target. It keeps its buffers between calls.
#[derive(Default)]
pub(crate) struct LastGate<const W: usize> {
    products: Bilinear<W>,
    work: Vec<Bits<W>>,
}

impl<const W: usize> LastGate<W> {
    /// Two members whose product is `target` modulo the space. Adds its cost to `cost`.
    pub(crate) fn find(
        &mut self,
        space: &Space<W>,
        target: Bits<W>,
        cost: &mut u64,
    ) -> Option<Product<W>> {
        let (factors, target) = (space.factors(), space.residue(target));
        let size = factors.len();
        self.products.fill_products(factors, space);
        // Most targets are not even a sum of products.
        self.work.clear();
        self.work.extend(
            (0..size)
                .flat_map(|high| (0..high).map(move |low| (low, high)))
                .map(|(low, high)| self.products.entry(low, high)),
        );
        *cost += (self.work.len().pow(2) * W / 2) as u64 + 50;
        if size < 2 || !self.work_spans(target) {
            return None;
        }
        let mut first = Bits::ZERO;
        // Every plane has a member without the last basis vector.
        for index in gray_steps(size - 1) {
            first ^= factors[index];
            self.products.add(index);
            self.work.clone_from(&self.products.images);
            *cost += (size * size * W / 2) as u64;
            if self.work_spans(target) {
                let mut images = [&self.products.images[..], &[target]].concat();
                let mut seconds = [factors, &[Bits::ZERO]].concat();
                eliminate_tagged(&mut images, &mut seconds);
                return Some([first, seconds[size]]);
            }
        }
        None
    }

    #[inline]
    fn work_spans(&mut self, target: Bits<W>) -> bool {
        self.work.push(target);
        eliminate(&mut self.work);
        self.work[self.work.len() - 1].is_zero()
    }
}
