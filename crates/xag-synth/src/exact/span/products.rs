//! Products of two members of a space. With one factor fixed, they are linear in the other.

use xag_core::internal::Bits;

use super::space::Space;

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
