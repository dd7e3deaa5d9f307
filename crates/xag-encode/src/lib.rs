//! SAT encodings of "do so many gates suffice?", for any solver or none.
//!
//! Encodings write into a [`ClauseSink`]. A solver is one, and so is [`Cnf`], which keeps the
//! clauses and prints them as DIMACS. A [`Question`] asks about ANDs, and gives back the
//! [`Variables`] that turn a [`Model`] into a circuit. [`xors`] has the questions about XORs.
//!
//! ```
//! use xag_core::{Function, TruthTable};
//! use xag_encode::{Cnf, Question};
//!
//! let majority = Function::from(TruthTable::from_hex("e8")?);
//! let mut cnf = Cnf::new();
//! Question::at_most(&majority, 1).encode(&mut cnf);
//!
//! let mut dimacs = Vec::new();
//! cnf.write_dimacs(&mut dimacs)?;
//! assert!(dimacs.starts_with(b"p cnf "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ands;
mod cnf;
mod literal;
mod sink;
mod sorter;
pub mod xors;

pub use ands::{Constraint, Encoding, Question, Variables};
pub use cnf::Cnf;
pub use literal::{Lit, Model};
pub use sink::{ClauseSink, Role};
