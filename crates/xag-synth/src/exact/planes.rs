//! The planes `{a, b, a + b}` of a space, which are its gates up to sums.

/// The two smallest nonzero masks in a plane.
pub(crate) type Plane = [usize; 2];

/// Each plane in a space of `size` dimensions once, as its two smallest nonzero masks.
pub(super) fn planes(size: usize) -> impl Iterator<Item = Plane> {
    (1..(1usize << size) / 2).flat_map(move |low| partners(size, low).map(move |high| [low, high]))
}

/// The masks that make an echelon basis with `low`.
pub(super) fn partners(size: usize, low: usize) -> impl Iterator<Item = usize> {
    let pivot = 1 << low.ilog2();
    (2 * pivot..1 << size).filter(move |high| high & pivot == 0)
}
