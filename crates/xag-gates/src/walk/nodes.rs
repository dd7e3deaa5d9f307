//! Sets of nodes, as bits.
//!
//! The inner loops collect nodes in a word and visit them afterwards. That keeps branches and
//! stores to computed places out of them.

use xag_core::internal::Bits;

#[derive(Clone, Default)]
pub(super) struct Nodes(pub(super) Vec<u64>);

impl Nodes {
    /// In rising order.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate() {
            Bits([word]).ones().for_each(|bit| visit(64 * index + bit));
        }
    }
}

/// One bit for each of up to 64 items: whether it passes a test, which has no branch.
#[inline(always)]
pub(super) fn passing<T>(items: &[T], test: impl Fn(&T) -> bool) -> u64 {
    (items.iter()).rfold(0, |all, it| all << 1 | u64::from(test(it)))
}

/// The places of the words that pass such a test.
#[inline(always)]
pub(super) fn matching(
    words: &[u64],
    test: impl Fn(u64) -> bool + Copy,
) -> impl Iterator<Item = usize> {
    words
        .chunks(64)
        .enumerate()
        .flat_map(move |(index, chunk)| {
            let passed = passing(chunk, |&it| test(it));
            Bits([passed]).ones().map(move |bit| 64 * index + bit)
        })
}
