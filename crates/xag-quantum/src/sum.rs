//! Sums of numbered terms over GF(2).

use std::cmp::Ordering;
use std::rc::Rc;

use xag_core::internal::Bits;

/// Only the words that are not 0 are stored, each behind its number. A short sum then stays small in
/// a huge circuit, where a `BitVector` would not, and a long one still adds 64 terms at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sum(Rc<[(u32, u64)]>);

impl Sum {
    pub(crate) fn of(term: usize) -> Self {
        Self([((term / 64) as u32, 1 << (term % 64))].into())
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let (a, b) = (self.words(), other.words());
        let mut sum = Vec::with_capacity(a.len() + b.len());
        let (mut i, mut j) = (0, 0);
        while i < a.len() && j < b.len() {
            let order = a[i].0.cmp(&b[j].0);
            match order {
                Ordering::Less => sum.push(a[i]),
                Ordering::Greater => sum.push(b[j]),
                Ordering::Equal if a[i].1 != b[j].1 => sum.push((a[i].0, a[i].1 ^ b[j].1)),
                Ordering::Equal => {}
            }
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
        }
        sum.extend_from_slice(&a[i..]);
        sum.extend_from_slice(&b[j..]);
        Self(sum.into())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn words(&self) -> &[(u32, u64)] {
        &self.0
    }

    /// In rising order.
    pub(crate) fn terms(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|&(word, bits)| {
            let ones = Bits([bits]).ones();
            ones.map(move |bit| 64 * word as usize + bit)
        })
    }

    pub(crate) fn highest(&self) -> Option<usize> {
        let &(word, bits) = self.0.last()?;
        Some(64 * word as usize + bits.ilog2() as usize)
    }
}
