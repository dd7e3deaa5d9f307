//! The solver, and how a question is put to it.

use std::sync::Arc;

use xag_encode::{Constraint, Encoding};
use xag_solvers::{Backend, Batsat};

/// How the rows of a function reach the SAT solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// All at once. Beyond about a million clauses, CEGAR takes over to bound memory.
    #[default]
    Direct,
    /// One at a time, as candidate circuits get them wrong.
    Cegar,
}

#[derive(Clone)]
pub(crate) struct Options {
    pub(crate) backend: Arc<dyn Backend>,
    pub(crate) encoding: Encoding,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) strategy: Strategy,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            backend: Arc::new(Batsat::new),
            encoding: Encoding::default(),
            constraints: Constraint::DEFAULT.to_vec(),
            strategy: Strategy::default(),
        }
    }
}
