//! Products of two members of a space. With one factor fixed, they are linear in the other.

use super::rows::{Product, Rows, Space};

/// Eliminates in place, so that each vector that is a sum of earlier ones becomes zero.
#[inline]
pub(crate) fn eliminate<const W: usize>(mut vectors: &mut [Rows<W>]) {
    while let [first, rest @ ..] = vectors {
        let pivot = first.pivot();
        rest.iter_mut()
            .for_each(|vector| *vector ^= first.only_if(vector.meets(pivot)));
        vectors = rest;
    }
}

/// As [`eliminate`], and does the same additions to `tags`.
#[inline]
pub(crate) fn eliminate_tagged<const W: usize>(vectors: &mut [Rows<W>], tags: &mut [Rows<W>]) {
    for first in 0..vectors.len() {
        let (vector, tag, pivot) = (vectors[first], tags[first], vectors[first].pivot());
        for (later, later_tag) in vectors[first + 1..].iter_mut().zip(&mut tags[first + 1..]) {
            let is_hit = later.meets(pivot);
            *later ^= vector.only_if(is_hit);
            *later_tag ^= tag.only_if(is_hit);
        }
    }
}

/// A symmetric bilinear map on a basis, with one argument that moves through the space.
#[derive(Default)]
pub(crate) struct Bilinear<const W: usize> {
    size: usize,
    entries: Vec<Rows<W>>,
    /// The images of the moving argument with each basis vector.
    pub(crate) images: Vec<Rows<W>>,
}

impl<const W: usize> Bilinear<W> {
    /// Tabulates `map` off the diagonal and resets the moving argument to zero. A square is a
    /// member of the space, and every use is modulo the space, so the diagonal is zero.
    pub(crate) fn fill(&mut self, size: usize, mut map: impl FnMut(usize, usize) -> Rows<W>) {
        self.size = size;
        self.entries.clear();
        self.entries.resize(size * size, Rows::ZERO);
        self.images.clear();
        self.images.resize(size, Rows::ZERO);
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

    pub(crate) fn fill_products(&mut self, factors: &[Rows<W>], modulus: &Space<W>) {
        self.fill(factors.len(), |low, high| {
            modulus.residue(factors[low] & factors[high])
        });
    }

    pub(crate) fn entry(&self, a: usize, b: usize) -> Rows<W> {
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
    work: Vec<Rows<W>>,
}

impl<const W: usize> LastGate<W> {
    /// Two members whose product is `target` modulo the space. Adds its cost to `cost`.
    pub(crate) fn find(
        &mut self,
        space: &Space<W>,
        target: Rows<W>,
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
        let mut first = Rows::ZERO;
        // Every plane has a member without the last basis vector.
        for index in gray_steps(size - 1) {
            first ^= factors[index];
            self.products.add(index);
            self.work.clone_from(&self.products.images);
            *cost += (size * size * W / 2) as u64;
            if self.work_spans(target) {
                let mut images = [&self.products.images[..], &[target]].concat();
                let mut seconds = [factors, &[Rows::ZERO]].concat();
                eliminate_tagged(&mut images, &mut seconds);
                return Some([first, seconds[size]]);
            }
        }
        None
    }

    #[inline]
    fn work_spans(&mut self, target: Rows<W>) -> bool {
        self.work.push(target);
        eliminate(&mut self.work);
        self.work[self.work.len() - 1].is_zero()
    }
}
