//! Short XOR programs for linear maps.

mod blocks;
mod factor;
mod matrix;
mod search;

pub use matrix::{Matrix, transposed_program};
pub use search::{greedy, search};
