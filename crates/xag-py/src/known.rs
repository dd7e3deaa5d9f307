//! The argument `known` of `synth` and `optimize`.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use xag_cli::front::known::Known;

use crate::errors::exception;
use crate::netlist::Netlist;

/// The files and folders, and the circuits.
pub(crate) type Sources = (Vec<PathBuf>, Vec<Py<Netlist>>);

/// `targets` are the files that the call writes.
pub(crate) fn read((paths, circuits): &Sources, targets: &[Option<&Path>]) -> PyResult<Known> {
    let mut known = Known::read(paths, targets.iter().copied().flatten()).map_err(exception)?;
    for (index, circuit) in circuits.iter().enumerate() {
        known.add(
            format!("Circuit {}", index + 1),
            circuit.get().netlist.xag(),
        );
    }
    Ok(known)
}
