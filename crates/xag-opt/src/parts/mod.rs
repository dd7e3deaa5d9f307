//! Solves each distinct part of a circuit once, with all that `xag-synth` has.

mod effort;
mod for_depth;
mod groups;
mod slices;
#[cfg(test)]
mod tests;

pub(crate) use for_depth::with_parts_scaled;
pub(crate) use slices::{PartSolver, Slice};
