//! Permutations of a few bits, and how far they are from affine.

use xag_core::TruthTable;
use xag_core::internal::WordSpan;

use crate::structure::parts::columns;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Permutation(Vec<u64>);

/// What the difference distribution table says of a permutation. Affine changes keep it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Profile {
    /// The sum of the squares of the table's entries, which counts the planes that are mapped to
    /// planes. It rises as boxes are peeled off, and is highest for affine maps.
    pub(super) planes: u64,
    /// Tells apart most permutations with as many planes.
    fingerprint: u64,
}

impl Profile {
    /// How often the share of planes that stay planes was halved, beyond most of those that stay
    /// by chance. It grows about in step with the ANDs, until it levels off.
    pub(super) fn halvings(self, bits: usize) -> f64 {
        let (pairs, differences) = ((1u64 << (bits - 1)) as f64, ((1u64 << bits) - 1) as f64);
        let share = (self.planes as f64 / differences - pairs) / (pairs * pairs - pairs);
        -(share - 0.9 / differences).max(0.05 / differences).log2()
    }
}

/// The values of the linear `forms` at `x`, the first lowest.
pub(super) fn values_of(forms: &[u64], x: u64) -> u64 {
    (forms.iter().rev()).fold(0, |word, form| {
        word << 1 | u64::from((form & x).count_ones() & 1)
    })
}

/// The values of the linear `forms` at each input of so many bits.
pub(super) fn table_of(forms: &[u64], bits: usize) -> Vec<u64> {
    let mut table = vec![0; 1 << bits];
    for bit in 0..bits {
        let image = values_of(forms, 1 << bit);
        (0..1 << bit).for_each(|x| table[x | 1 << bit] = table[x] ^ image);
    }
    table
}

pub(super) fn units(bits: usize) -> Vec<u64> {
    (0..bits).map(|bit| 1 << bit).collect()
}

/// A basis of the vectors of so many bits that are orthogonal to all of `vectors`.
pub(super) fn orthogonal(vectors: &[u64], bits: usize) -> Vec<u64> {
    let mut columns = WordSpan::new();
    let relation = |bit: usize| columns.relation(values_of(vectors, 1 << bit), 1 << bit);
    (0..bits).filter_map(relation).collect()
}

impl Permutation {
    /// `None` if an entry repeats or is too large.
    pub(super) fn new(entries: Vec<u64>) -> Option<Self> {
        let mut is_seen = vec![false; entries.len()];
        for &entry in &entries {
            *is_seen.get_mut(entry as usize).filter(|seen| !**seen)? = true;
        }
        Some(Self(entries))
    }

    pub(super) fn bits(&self) -> usize {
        self.0.len().ilog2() as usize
    }

    pub(super) fn entries(&self) -> &[u64] {
        &self.0
    }

    pub(super) fn inverse(&self) -> Self {
        let mut inverse = vec![0; self.0.len()];
        for (x, &y) in (0..).zip(&self.0) {
            inverse[y as usize] = x;
        }
        Self(inverse)
    }

    /// This one first, and then `next`.
    pub(super) fn then(&self, next: &Self) -> Self {
        Self(self.0.iter().map(|&y| next.0[y as usize]).collect())
    }

    /// The same for all permutations that differ by an affine change of the outputs.
    pub(super) fn up_to_affine(&self) -> Vec<u64> {
        let mut labels = WordSpan::new();
        let label = |&y: &u64| {
            let fresh = 1 << labels.rank();
            labels.relation(y ^ self.0[0], fresh).unwrap_or(0) ^ fresh
        };
        self.0.iter().map(label).collect()
    }

    /// The output bits.
    pub(super) fn columns(&self) -> Vec<TruthTable> {
        columns(&self.0, self.bits()).collect()
    }

    /// The number of linear forms that the nonlinear part reads.
    pub(super) fn dimension(&self) -> usize {
        let is_structure = |&difference: &usize| {
            let first = self.0[0] ^ self.0[difference];
            (0..self.0.len()).all(|x| self.0[x] ^ self.0[x ^ difference] == first)
        };
        self.bits() - (0..self.0.len()).filter(is_structure).count().ilog2() as usize
    }

    pub(super) fn profile(&self) -> Profile {
        let size = self.0.len();
        let (mut planes, mut fingerprint) = (0, 0u64);
        let mut counts = vec![0u32; size];
        for difference in 1..size {
            // Each pair once: by its member that lacks the lowest bit of the difference.
            let below = (difference & difference.wrapping_neg()) - 1;
            let mut squares = 0;
            for half in 0..size / 2 {
                let x = half + (half & !below);
                let count = &mut counts[(self.0[x] ^ self.0[x ^ difference]) as usize];
                squares += u64::from(2 * *count + 1);
                *count += 1;
            }
            counts.fill(0);
            planes += squares;
            fingerprint = fingerprint.wrapping_add(squares.wrapping_pow(3));
        }
        Profile {
            planes,
            fingerprint,
        }
    }
}
