//! The SAT engine.

mod cubes;
mod halves;
mod options;
mod session;

pub(super) use cubes::search;
pub(crate) use options::Options;
pub use options::Strategy;
pub(crate) use session::{Cube, Session, Step};
