//! Sorting by a network of comparators.

use xag_core::Signal;

use crate::builder::Builder;

/// Batcher's merge exchange for any count: the pairs of places to put in order, one after another.
pub(crate) fn comparators(count: usize) -> Vec<(usize, usize)> {
    let levels = count.next_power_of_two().ilog2();
    let mut pairs = Vec::new();
    // Each round leaves the places that are `stride` apart in order, by merging the odd and the even.
    for level in (0..levels).rev() {
        let stride = 1 << level;
        let merges = (level + 1..levels)
            .rev()
            .map(|far| ((1 << far) - stride, stride));
        for (distance, half) in [(stride, 0)].into_iter().chain(merges) {
            let lows = (0..count - distance).filter(|low| low & stride == half);
            pairs.extend(lows.map(|low| (low, low + distance)));
        }
    }
    pairs
}

impl Builder {
    /// The words of `width` bits that stand one after another in `bits`, in rising order.
    pub(crate) fn sort(&mut self, bits: &[Signal], width: usize, signed: bool) -> Vec<Signal> {
        // With their signs inverted, signed words are in the order of unsigned ones.
        let turned =
            |word: &[Signal]| [&word[..width - 1], &[word[width - 1].invert_if(signed)]].concat();
        let mut words = Vec::from_iter(bits.chunks(width).map(turned));
        for (low, high) in comparators(words.len()) {
            let (a, b) = (&words[low], &words[high]);
            // Equal words may be exchanged, so one of the lowest bits can break a tie of the others.
            let is_reversed = self.is_below(&b[1..], &a[1..], a[0]);
            (words[low], words[high]) = self.swap_all_if(is_reversed, a, b);
        }
        words.iter().flat_map(|word| turned(word)).collect()
    }
}
