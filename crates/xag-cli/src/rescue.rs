//! An oracle that misses its limit on qubits is not written. That must not cost the search.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::front::exit::{Exit, Failure, Result};
use crate::terminal::note;

/// The outcome of `written`. After a missed limit, `as_json` writes the circuit to a new file.
pub(crate) fn keep_if_missed(
    written: Result<()>,
    as_json: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Exit> {
    match written {
        Err(missed) if missed.exit == Exit::Undecided => {
            let exit = missed.report();
            let path = new_file(as_json)
                .map_err(|error| Failure::writing("the circuit to a temporary file", &error))?;
            note(format_args!(
                "the circuit is kept in {}; `xag convert` takes it with another limit",
                path.display()
            ));
            Ok(exit)
        }
        other => other.map(|()| Exit::Done),
    }
}

fn new_file(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<PathBuf> {
    let mut file = (tempfile::Builder::new().prefix("xag-").suffix(".json")).tempfile()?;
    write(&mut file)?;
    Ok(file.keep()?.1)
}
