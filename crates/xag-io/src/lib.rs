//! Reads and writes Boolean functions, S-boxes, matrices and circuits.
//!
//! ```
//! use xag_io::{Format, FunctionParser, Netlist};
//!
//! // An expression gives a truth table, and a first circuit for it.
//! let parsed = FunctionParser::new().parse("carry = a*b + c*(a + b)")?;
//! assert_eq!(parsed.function().outputs()[0].to_string(), "0xe8");
//! let circuit = parsed.circuit().expect("expressions have one").clone();
//!
//! let mut verilog = Vec::new();
//! parsed.netlist(circuit).write(Format::Verilog, &mut verilog)?;
//!
//! // The content tells the format.
//! let netlist = Netlist::parse(&verilog)?;
//! assert_eq!(netlist.input_names(), ["a", "b", "c"]);
//! assert_eq!(netlist.xag().ands(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | read a truth table, an expression or an S-box, or a file of them | [`FunctionParser`] |
//! | read a 0/1 matrix | [`Matrix`] |
//! | read or write a circuit | [`Netlist`], [`Format`] |
//! | write a circuit of `xag-gates` | [`CellNetlist`] |
//! | replace a file only when the new one is complete | [`OutputFile`] |
//!
//! Every reader takes UTF-8, UTF-16, UTF-32 and Windows-1252 with any line ends, and answers bad
//! input with an [`Error`] that names the place, the cause and the mend.

mod comments;
mod decode;
mod error;
mod foreign;
mod format;
mod function;
mod inputs;
#[doc(hidden)]
pub mod internal;
mod limits;
mod matrix;
mod netlist;
mod note;
mod output_file;
mod read;
mod regroup;
mod word_type;
mod write;

pub use error::Error;
pub use format::Format;
pub use function::{Batch, Entry, FunctionParser, NamedFunction, parse_care};
pub use matrix::Matrix;
pub use netlist::Netlist;
pub use output_file::OutputFile;
pub use read::looks_like_circuit;
pub use word_type::WordType;
pub use write::{CellNetlist, Intrinsics};
