//! Random choices that come out the same on every word size.

use fastrand::Rng;
use xag_core::internal::Bits;

/// The draws that the searches need. `Rng::usize` and `Rng::shuffle` depend on the machine.
pub trait Draw {
    /// A number below `bound`, which is not 0.
    fn below(&mut self, bound: usize) -> usize;

    /// True in `percent` of 100 cases.
    #[inline]
    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// One of `items`, which is not empty.
    #[inline]
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// One of the indices in `set`.
    #[inline]
    fn member<const W: usize>(&mut self, set: Bits<W>) -> Option<usize> {
        set.ones().nth(self.below(set.count_ones()))
    }

    /// Puts `items` in random order.
    #[inline]
    fn mix<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

impl Draw for Rng {
    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.u32(..)) * bound as u64) >> 32) as usize
    }
}
