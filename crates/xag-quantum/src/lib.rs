//! Quantum oracles with few qubits and Toffolis, from circuits of AND and XOR gates.
//!
//! ```
//! use xag_core::Xag;
//! use xag_quantum::{Options, Oracle, Uncompute};
//!
//! let mut circuit = Xag::new(3);
//! let pair = circuit.and(circuit.input(0), circuit.input(1));
//! let all = circuit.and(pair, circuit.input(2));
//! circuit.add_output(all);
//!
//! // The second AND goes straight into the output, so only the first needs an ancilla.
//! let oracle = Oracle::new(&circuit, Options::new())?;
//! assert_eq!(oracle.ancillas(), 1);
//! assert_eq!(oracle.counts(Uncompute::Measurement).toffolis, 2);
//! assert_eq!(oracle.counts(Uncompute::Toffoli).toffolis, 3);
//! # Ok::<(), xag_quantum::Error>(())
//! ```
//!
//! Every oracle is checked against its circuit, on all inputs and with its phases, before it is
//! returned.

mod ancillas;
mod check;
mod contest;
mod coordinates;
mod counts;
mod error;
mod expansion;
mod flat_sums;
mod gate;
mod groups;
mod in_place;
mod network;
mod options;
mod oracle;
mod order;
mod pebbling;
mod polynomials;
mod quadratic;
mod router;
mod schedule;
mod shorten;
mod sum;
mod tape;
mod timetable;

pub use counts::{Counts, Uncompute};
pub use error::Error;
pub use gate::Gate;
pub use options::Options;
pub use oracle::Oracle;
