//! The native part of the Python module `xag`. The package in `python/` converts the arguments, waits
//! for each `Task` and names the results; `_native.pyi` there has the signatures.

#![cfg(feature = "python")]

mod builder;
mod circuits;
mod design;
mod errors;
mod functions;
mod gates;
mod given;
mod known;
mod netlist;
mod power;
mod quantum;
mod task;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::builder::{Builder, Integer, is_prime};
    #[pymodule_export]
    use crate::circuits::{build, check, linear, optimize, parse_matrix, verify};
    #[pymodule_export]
    use crate::design::{Design, ports};
    #[pymodule_export]
    use crate::functions::{affine_class, structure, synth};
    #[pymodule_export]
    use crate::gates::{export_cells, gates};
    #[pymodule_export]
    use crate::given::{Given, given_file, given_table, given_text};
    #[pymodule_export]
    use crate::netlist::{Netlist, parse, restore};
    #[pymodule_export]
    use crate::power::Power;
    #[pymodule_export]
    use crate::quantum::{oracle, write_text};
    #[pymodule_export]
    use crate::task::Task;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| xag_cli::run(arguments))
    }
}
