//! What the command and the Python module both put on top of the libraries: results in words, and
//! ports as numbers. Nothing here prints.

pub mod block;
pub mod choices;
pub mod classes;
pub mod comparison;
pub(crate) mod digest;
pub mod exit;
pub mod gates;
pub mod given;
pub mod inputs;
pub mod known;
pub mod numbers;
mod pairing;
pub mod proofs;
pub mod record;
pub mod summary;
pub mod values;
pub mod vectors;
pub mod witness;
pub mod wording;
pub mod writing;
