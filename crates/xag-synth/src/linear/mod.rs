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

mod exact;
mod program;

use std::fmt;
use std::sync::Arc;

use xag_core::{BitVector, Stop};
use xag_search::linear::{Matrix, Task, greedy, search};
use xag_solvers::{Backend, Batsat};

pub use program::{Program, Proof};

use crate::effort::Effort;

/// The most rows, and the most columns, that a matrix has.
pub const MAX_SIZE: usize = Matrix::MAX_SIZE;

/// Finds short programs: exactly for small matrices, and by local search for large ones.
///
/// The result depends on the seed but not on the machine. The search uses rayon's current pool.
#[derive(Clone)]
pub struct Minimizer {
    effort: Effort,
    max_depth: Option<usize>,
    seed: u64,
    stop: Stop,
    backend: Arc<dyn Backend>,
}

impl Default for Minimizer {
    fn default() -> Self {
        Self {
            effort: Effort::default(),
            max_depth: None,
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
            .field("max_depth", &self.max_depth)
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

    /// Allows only programs with at most this many XORs on any path.
    #[must_use]
    pub fn with_max_xor_depth(self, max_depth: Option<usize>) -> Self {
        Self { max_depth, ..self }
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
        if columns.max(rows.len()) > MAX_SIZE {
            return Err(Error::TooLarge(rows.len(), columns));
        }
        if let Some(index) = rows.iter().position(|row| row.highest() >= Some(columns)) {
            return Err(Error::RowTooLong(index));
        }
        let matrix = Matrix::new(columns, rows);
        let heaviest = rows.iter().map(BitVector::count_ones).max().unwrap_or(0);
        let least_depth = heaviest.next_power_of_two().ilog2() as usize;
        if self.max_depth.is_some_and(|limit| limit < least_depth) {
            return Err(Error::DepthImpossible(heaviest, least_depth));
        }
        let task = Task {
            max_depth: self.max_depth,
            seed: self.seed,
            stop: &self.stop,
        };
        let circuit = match self.effort {
            Effort::None => greedy(&matrix, task),
            effort => search(&matrix, effort == Effort::Best, task),
        };
        let mut program = Program {
            circuit,
            lower_bound: matrix.lower_bound(),
            lower_bound_by: Proof::Counting,
        };
        let fits = |program: &Program| {
            self.max_depth
                .is_none_or(|limit| program.xor_depth() <= limit)
        };
        if self.effort != Effort::None {
            let searched = program.circuit.clone();
            exact::close_gap(
                &matrix,
                &mut program,
                self.effort,
                &*self.backend,
                &self.stop,
            )?;
            // The bound holds at any depth, but the solver's program may be too deep.
            if !fits(&program) {
                program.circuit = searched;
            }
        }
        tracing::debug!(
            xors = program.circuit.xors(),
            program.lower_bound,
            "minimised a linear map"
        );
        if program.circuit.ands() > 0 || Matrix::of(&program.circuit) != matrix || !fits(&program) {
            return Err(Error::WrongProgram);
        }
        Ok(program)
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
    /// A row has too many ones for the limit on XOR depth. It holds those, then the least depth.
    #[error("a row of {0} ones needs XOR depth {1}")]
    DepthImpossible(usize, usize),
    /// The SAT solver failed.
    #[error(transparent)]
    Solver(#[from] xag_solvers::Error),
    /// The program failed its check, which is a fault of the solver or of this crate.
    #[error("the program that was found does not compute the matrix")]
    WrongProgram,
}
