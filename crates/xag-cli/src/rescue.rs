//! An oracle that misses its limit on qubits is not written. That must not cost the search.

use std::io::{self, Write};
use std::path::PathBuf;

use xag_io::Format;

use crate::front::exit::{Exit, Failure, Result};
use crate::front::wording::short;
use crate::terminal::note;

/// The outcome of `written`. After a missed limit, `write` puts the circuit in a new file.
pub(crate) fn keep_if_missed(
    written: Result<()>,
    name: Option<&str>,
    write: impl FnOnce(Format, &mut dyn Write) -> io::Result<()>,
) -> Result<Exit> {
    match written {
        Err(missed) if missed.exit == Exit::Undecided => {
            let exit = missed.report();
            let path = new_file(write)
                .map_err(|error| Failure::writing("the circuit to a temporary file", &error))?;
            let owner = name.map_or(String::new(), |name| format!(" of {}", short(name)));
            note(format_args!(
                "the circuit{owner} is kept in {}; `xag convert` takes it with another limit",
                path.display()
            ));
            Ok(exit)
        }
        other => other.map(|()| Exit::Done),
    }
}

/// Verilog keeps the names and the inverters. In JSON those would become XORs, and so CNOTs.
fn new_file(write: impl FnOnce(Format, &mut dyn Write) -> io::Result<()>) -> io::Result<PathBuf> {
    let mut names = tempfile::Builder::new();
    names.prefix("xag-").suffix(".v");
    let mut file = names.tempfile().or_else(|_| names.tempfile_in("."))?;
    write(Format::Verilog, &mut file)?;
    Ok(file.keep()?.1)
}
