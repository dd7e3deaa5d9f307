//! Quantum oracles.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use xag_cli::front::exit::{Exit, Failure};
use xag_cli::front::writing;
use xag_io::OutputFile;
use xag_quantum::Options;

use crate::errors::{bad_value, of_file};
use crate::netlist::Netlist;
use crate::task::{Limits, Task};

/// The text, the summary, and the counts in the order of the fields of `xag.Oracle`.
type Written = (String, String, [usize; 6]);

#[pyfunction]
pub(crate) fn oracle(
    py: Python,
    circuit: &Netlist,
    format: &str,
    max_qubits: Option<usize>,
    phase: bool,
) -> PyResult<Task> {
    let uncompute = format.parse().ok().and_then(writing::uncompute);
    let uncompute = uncompute.ok_or_else(|| bad_value("format: give 'qasm' or 'qasm3'"))?;
    let options = Options::new().with_max_qubits(max_qubits).with_phase(phase);
    let netlist = Arc::clone(&circuit.netlist);
    Task::start(py, Limits::default(), false, move |_| {
        let netlist = Arc::unwrap_or_clone(netlist).with_oracle_options(options);
        let mut text = Vec::new();
        let counts = netlist.write_oracle(uncompute, &mut text);
        // The search has no timeout, so a limit that it misses is a bad value here.
        let counts = counts.map_err(|error| match writing::failure("the oracle", &error) {
            failure if failure.exit == Exit::Undecided => Failure::new(Exit::BadInput, error),
            failure => failure,
        })?;
        let numbers = [
            counts.qubits,
            counts.toffolis,
            counts.t_count,
            counts.toffoli_depth,
            counts.cnots,
            counts.measurements,
        ];
        let text = String::from_utf8_lossy(&text).into_owned();
        Ok::<Written, _>((text, counts.to_string(), numbers))
    })
}

#[pyfunction]
pub(crate) fn write_text(py: Python, path: PathBuf, text: &str) -> PyResult<()> {
    let write = || {
        let mut file = OutputFile::create(&path)?;
        file.write_all(text.as_bytes())?;
        file.commit()
    };
    py.detach(write).map_err(|error| of_file(error, &path))
}
