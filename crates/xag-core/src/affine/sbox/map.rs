//! Affine maps on words.

/// An invertible affine map on numbers of at most 64 bits. Bit `i` of the image of `x` is the
/// parity of `rows()[i] & x`, plus bit `i` of `constant()`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Map {
    rows: Vec<u64>,
    constant: u64,
}

impl Map {
    pub(super) fn from_fn(bits: usize, image: impl Fn(u64) -> u64) -> Self {
        let constant = image(0);
        let columns: Vec<u64> = (0..bits).map(|bit| image(1 << bit) ^ constant).collect();
        let row = |row: usize| (0..bits).map(|bit| (columns[bit] >> row & 1) << bit).sum();
        Self {
            rows: (0..bits).map(row).collect(),
            constant,
        }
    }

    /// For each bit of the image, the mask of the bits that it sums.
    pub fn rows(&self) -> &[u64] {
        &self.rows
    }

    /// The image of 0.
    pub fn constant(&self) -> u64 {
        self.constant
    }

    /// The image of `x`.
    pub fn apply(&self, x: u64) -> u64 {
        let bit = |(index, row): (usize, &u64)| u64::from((row & x).count_ones() & 1) << index;
        self.rows.iter().enumerate().map(bit).sum::<u64>() ^ self.constant
    }
}
