//! Short XOR programs for linear maps.

mod blocks;
mod factor;
mod matrix;
mod pairing;
mod search;
mod symmetry;
#[cfg(test)]
mod tests;
mod value_set;
mod walk;

pub use matrix::{Matrix, transposed_program};
pub use search::{Task, greedy, search};
