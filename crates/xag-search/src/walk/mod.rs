//! The walk for fewer ANDs.

mod and_walk;
mod product_moves;
mod products;
mod system;

pub use and_walk::AndAnnealer;
