//! Proof files: how they are written, and what to say of one that is checked.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use xag_check::{Proof, Spool};
use xag_core::{Stop, Xag};
use xag_io::{Format, Netlist, OutputFile};
use xag_opt::Checker;

use super::exit::{Exit, Failure, Result};
use super::pairing::Pairing;
use super::wording::place;

/// Matching a result with its own file takes a moment. This is for a format that should ever scramble it.
const TIME_TO_READ_BACK: Duration = Duration::from_secs(600);

/// A proof file that is yet to be written. It keeps its old content unless a whole proof comes.
pub struct ProofFile {
    out: OutputFile,
    path: PathBuf,
    pub spool: Spool,
}

impl ProofFile {
    /// It fails now, before any work is spent, if `path` is not writable.
    pub fn create(path: &Path) -> Result<Self> {
        let failure = |error| Failure::writing(path.display(), &error);
        let out = OutputFile::create(path).map_err(failure)?;
        // The folder for temporary files is often memory.
        let folder = std::path::absolute(path).map_err(failure)?;
        let scratch = tempfile::tempfile_in(folder.parent().unwrap_or(&folder));
        Ok(Self {
            out,
            path: path.into(),
            spool: Spool::in_file(scratch.or_else(|_| tempfile::tempfile()).map_err(failure)?),
        })
    }

    pub fn write(mut self, proof: &Proof) -> Result<()> {
        let written = proof.write(&mut self.out).and_then(|()| self.out.commit());
        written.map_err(|error| Failure::writing(self.path.display(), &error))
    }

    /// Writes the proof that `first` equals the file that `result` gives in `format`. That file may
    /// have other gates, so `proof` goes on to the circuit that is read back from it.
    pub fn write_for_file(
        self,
        proof: &Proof,
        [first, result]: [&Netlist; 2],
        format: Format,
    ) -> Result<()> {
        let failure = |cause: &dyn std::fmt::Display| {
            let path = self.path.display();
            let message = format!(
                "cannot write {path}: the result does not read back from its {format} file: {cause}"
            );
            Failure::new(Exit::Failed, message)
        };
        let mut bytes = Vec::new();
        result
            .write(format, &mut bytes)
            .map_err(|it| failure(&it))?;
        let second = Netlist::read(&bytes[..]).map_err(|it| failure(&it))?;
        let shape = |it: &Netlist| (it.xag().inputs(), it.xag().outputs().len());
        if shape(first) != shape(&second) {
            return Err(failure(&"it has other ports"));
        }
        let second = Pairing::by_name(first, &second, &mut Vec::new()).aligned(second.xag());
        let checker = Checker::new().with_stop(Stop::never().or_after(TIME_TO_READ_BACK));
        match checker
            .prove_from(proof, &second)
            .map_err(|it| failure(&it))?
        {
            (_, Some(proof)) => self.write(&proof),
            _ => Err(failure(&"it is not shown to be the same function")),
        }
    }
}

/// A proof is about the circuit that is read from a file, so that file must be one that xag reads.
pub fn require_readable(format: Format) -> Result<()> {
    if matches!(format, Format::Dot | Format::Qasm | Format::Qasm3) {
        let cause = format!(
            "xag does not read {format}, so no proof can be about such a file; write another format, and convert it"
        );
        return Err(Failure::bad_input("--proof", cause));
    }
    Ok(())
}

/// `None` if the file at `path` proves the circuits equivalent, and else why it does not.
pub(super) fn objection(circuits: [&Xag; 2], path: &Path, stop: &Stop) -> Result<Option<String>> {
    use xag_check::Error;
    let file = File::open(path).map_err(|error| Failure::bad_input(place(path), error))?;
    match xag_check::check(circuits[0], circuits[1], file, stop) {
        Ok(()) => Ok(None),
        Err(error @ (Error::Io(_) | Error::NoProof | Error::Version(_))) => {
            Err(Failure::bad_input(place(path), error))
        }
        Err(error @ (Error::OtherFirst | Error::OtherSecond)) => Ok(Some(format!(
            "{error}; give the same two files as when it was written, in that order and with the same options for their ports"
        ))),
        Err(error @ Error::Stopped) => Err(Failure::new(Exit::Undecided, error)),
        Err(error) => Ok(Some(error.to_string())),
    }
}
