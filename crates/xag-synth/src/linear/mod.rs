//! Short XOR programs for linear maps, such as the linear layer of a cipher.
//!
//! ```
//! use xag_core::BitVector;
//! use xag_synth::linear::Minimizer;
//!
//! // Each output is the sum of all inputs but one.
//! let rows = [0b1110, 0b1101, 0b1011, 0b0111].map(|row| BitVector::from_words(&[row]));
//! let program = Minimizer::new().minimize(4, &rows)?;
//! assert_eq!(program.circuit().xors(), 6);
//! assert!(program.is_optimal());
//! # Ok::<(), xag_synth::linear::Error>(())
//! ```

mod blocks;
mod exact;
mod factor;
mod greedy;
mod matrix;
mod search;

use std::fmt;
use std::sync::Arc;

use xag_core::{BitVector, Stop, Xag};
use xag_solvers::{Backend, Batsat};

pub(crate) use greedy::greedy_program;
use matrix::Matrix;

use crate::effort::Effort;

/// The most rows, and the most columns, that a matrix has.
pub const MAX_SIZE: usize = 128;

/// Finds short programs: exactly for small matrices, and by local search for large ones.
///
/// The result depends on the seed but not on the machine. The search uses rayon's current pool.
#[derive(Clone)]
pub struct Minimizer {
    effort: Effort,
    seed: u64,
    stop: Stop,
    backend: Arc<dyn Backend>,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self {
            effort: Effort::default(),
            seed: 0,
            stop: Stop::never(),
            backend: Arc::new(Batsat::new),
        }
    }
}

impl fmt::Debug for Minimizer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Minimizer")
            .field("effort", &self.effort)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl Minimizer {
    /// [`Effort::Quick`], seed 0, batsat, and no deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// [`Effort::None`] is one greedy pass. [`Effort::Quick`] takes some seconds on a large
    /// matrix, and [`Effort::Best`] about ten times as long.
    #[must_use]
    pub fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// The seed of all random choices.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// When to return the best program so far.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// The SAT solver for small matrices.
    #[must_use]
    pub fn with_backend(self, backend: Arc<dyn Backend>) -> Self {
        Self { backend, ..self }
    }

    /// A program whose output `i` is the sum of the inputs in `rows[i]`. Rows may be 0, single
    /// inputs, or repeated.
    pub fn minimize(&self, columns: usize, rows: &[BitVector]) -> Result<Program, Error> {
        let matrix = Matrix::new(columns, rows)?;

        let mut program = Program {
            circuit: search::search(&matrix, self.effort, self.seed, &self.stop),
            lower_bound: matrix.lower_bound(),
            lower_bound_by: Proof::Counting,
        };
        if self.effort != Effort::None {
            exact::close_gap(&matrix, &mut program, self)?;
        }
        tracing::debug!(
            xors = program.circuit.xors(),
            program.lower_bound,
            "minimised a linear map"
        );
        if program.circuit.ands() > 0 || Matrix::of(&program.circuit) != matrix {
            return Err(Error::WrongProgram);
        }
        Ok(program)
    }
}

/// A circuit of XORs that was checked against its matrix, and how short any such circuit can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    circuit: Xag,
    lower_bound: usize,
    lower_bound_by: Proof,
}

impl Program {
    /// An input for each column, an output for each row, and no AND or inverter.
    pub fn circuit(&self) -> &Xag {
        &self.circuit
    }

    /// No program for the matrix has fewer XORs.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// What proved the lower bound.
    pub fn lower_bound_by(&self) -> Proof {
        self.lower_bound_by
    }

    /// Whether the circuit meets the lower bound.
    pub fn is_optimal(&self) -> bool {
        self.circuit.xors() == self.lower_bound
    }
}

/// The ground for a lower bound. It prints as one lower-case word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The numbers and weights of the distinct rows, or of the distinct columns.
    Counting,
    /// A SAT solver refuted every shorter length that counting allows.
    Sat,
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Counting => "counting",
            Self::Sat => "sat",
        })
    }
}

/// Why there is no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// More than [`MAX_SIZE`] rows or columns. It holds the rows, then the columns.
    #[error("a matrix of {0} x {1}, but the largest is {MAX_SIZE} x {MAX_SIZE}")]
    TooLarge(usize, usize),
    /// The row with this index, counted from 0, has a 1 beyond the last column.
    #[error("the row at index {0} has a 1 beyond the last column")]
    RowTooLong(usize),
    /// The SAT solver failed.
    #[error(transparent)]
    Solver(#[from] xag_solvers::Error),
    /// The program failed its check, which is a fault of the solver or of this crate.
    #[error("the program that was found does not compute the matrix")]
    WrongProgram,
}
