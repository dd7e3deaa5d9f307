//! Linear spaces of vectors that fit one word.

/// A span of words and a linear map on it, for loops too hot for a [`Span`](crate::Span).
///
/// With a unit vector as each generator's image, the map writes members as sums of generators.
#[derive(Clone, Debug, Default)]
pub struct WordSpan {
    /// Vectors and their images. Each vector is 0 at the highest bits of the earlier ones.
    rows: Vec<(u64, u64)>,
}

impl WordSpan {
    /// The space that holds only 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// The span of at most 64 vectors, in which vector `i` has the image `1 << i`.
    pub fn of(vectors: impl IntoIterator<Item = u64>) -> Self {
        let mut span = Self::new();
        for (index, vector) in vectors.into_iter().enumerate() {
            span.push(vector, 1 << index);
        }
        span
    }

    /// The dimension.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Independent vectors with distinct highest bits.
    pub fn basis(&self) -> impl Iterator<Item = u64> + '_ {
        self.rows.iter().map(|&(vector, _)| vector)
    }

    /// The least vector of the coset of `vector`, and the image of the member that was taken off.
    #[inline]
    pub fn reduce(&self, mut vector: u64) -> (u64, u64) {
        let mut image = 0;
        for &(row, row_image) in &self.rows {
            let is_picked = u64::from(vector ^ row < vector).wrapping_neg();
            vector ^= row & is_picked;
            image ^= row_image & is_picked;
        }
        (vector, image)
    }

    /// The image of `vector`, if it is a member.
    #[inline]
    pub fn image(&self, vector: u64) -> Option<u64> {
        let (rest, image) = self.reduce(vector);
        (rest == 0).then_some(image)
    }

    /// Adds `vector` with this image. If it is a member already, nothing changes and the result is
    /// the sum of its two images.
    #[inline]
    pub fn relation(&mut self, vector: u64, image: u64) -> Option<u64> {
        let (rest, known) = self.reduce(vector);
        if rest == 0 {
            return Some(known ^ image);
        }
        self.rows.push((rest, known ^ image));
        None
    }

    /// Adds `vector` with this image, and says whether the space grew.
    #[inline]
    pub fn push(&mut self, vector: u64, image: u64) -> bool {
        self.relation(vector, image).is_none()
    }

    /// Goes back to the space as it was at this rank.
    pub fn truncate(&mut self, rank: usize) {
        self.rows.truncate(rank);
    }
}
