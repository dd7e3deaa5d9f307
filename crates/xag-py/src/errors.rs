//! The command's failures as Python's own exceptions.

use std::fmt::Display;
use std::io;
use std::path::Path;

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyTimeoutError, PyValueError};
use xag_cli::front::exit::{Exit, Failure};

/// The options that messages name, as the keywords that stand for them here.
const KEYWORDS: [(&str, &str); 19] = [
    ("--sbox", "sbox=True"),
    ("--inputs", "inputs="),
    ("--outputs", "outputs="),
    ("--incomplete", "incomplete=True"),
    ("--dimacs", "dimacs=True in xag.read"),
    ("--party of `convert` and `optimize`", "parties="),
    ("--party", "parties"),
    ("--fix", "fixed"),
    ("--proof", "proof"),
    ("--set", "set"),
    ("--care", "care"),
    ("--timeout", "timeout"),
    ("--reverse values", "reverse='values'"),
    ("--reverse inputs", "reverse='inputs'"),
    ("--reverse outputs", "reverse='outputs'"),
    ("--reverse all", "reverse='all'"),
    ("`xag optimize`", "xag.optimize"),
    ("`xag synth`", "xag.synth"),
    ("is written as built", "is returned as built"),
];

pub(crate) fn in_python_terms(message: impl Display) -> String {
    let replace = |text: String, (option, keyword): &(&str, &str)| text.replace(option, keyword);
    KEYWORDS.iter().fold(message.to_string(), replace)
}

pub(crate) fn exception(failure: Failure) -> PyErr {
    let message = in_python_terms(failure.message.unwrap_or_default());
    match failure.exit {
        Exit::BadInput | Exit::No => PyValueError::new_err(message),
        Exit::Undecided => PyTimeoutError::new_err(message),
        Exit::Done | Exit::Failed => PyRuntimeError::new_err(message),
    }
}

pub(crate) fn bad_value(cause: impl Display) -> PyErr {
    PyValueError::new_err(in_python_terms(cause))
}

/// Python picks the subclass, such as `FileNotFoundError`, by the number.
pub(crate) fn of_file(error: io::Error, path: &Path) -> PyErr {
    match error.raw_os_error() {
        Some(number) => {
            PyOSError::new_err((number, error.to_string(), path.as_os_str().to_owned()))
        }
        None => io::Error::new(error.kind(), format!("{}: {error}", path.display())).into(),
    }
}
