//! Integers that know their least and greatest value.
//!
//! Widths, dropped carries, comparisons and the choice of a reduction follow from those. Negative
//! values have Python's meaning: division rounds down, and bits extend by the sign without end.

mod division;
mod integer;
mod interval;
mod operations;
mod recoding;
mod reduction;
mod rows;
mod terms;

pub use integer::Integer;
pub use interval::Interval;
pub use operations::MAX_SHIFT;
pub use terms::Terms;
