//! Designs of modules and calls. A module is stored once, however often it is called, so a design
//! can stand for far more gates than fit in memory.

mod depth;
mod error;
mod module;
mod schedule;
mod walk;

pub use error::DesignError;
pub use module::Module;
