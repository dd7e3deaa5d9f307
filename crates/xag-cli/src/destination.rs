//! Where results go, and in which format.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use xag_encode::Cnf;
use xag_io::{Format, Netlist, OutputFile};

use crate::front::choices::Word;
use crate::front::exit::{Failure, Result};
use crate::front::record::Record;
use crate::front::wording::short;
use crate::front::writing::{self, is_code};
use crate::terminal::note;

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputOptions {
    /// The format of the result, where the ending of -o does not say it
    #[arg(long, value_name = "F", value_parser = format_parser())]
    format: Option<Format>,

    /// Write to this file, which is replaced only when the result is whole. Its ending picks the
    /// format: .json .c .h .rs .v .blif .aig .aag .bristol .slp .circ.txt .eqn .bench .aby .qasm
    /// .qasm3 .dot
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    /// The name of the module, or of the function in C and Rust, where it follows `xag_`
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub(crate) name: Option<String>,

    /// The type of a word in C and Rust [default: u64]
    #[arg(long, value_name = "TYPE")]
    word: Option<Word>,

    /// Keep an oracle in OpenQASM within so many qubits, for more Toffolis. If that is not reached,
    /// no oracle is written and the exit status is 3
    #[arg(long, value_name = "Q")]
    max_qubits: Option<usize>,

    /// Have an oracle in OpenQASM negate the states for which its one output is 1
    #[arg(long)]
    phase: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<Format>())
}

impl OutputOptions {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }

    /// Whether `--format` was given.
    pub(crate) fn names_format(&self) -> bool {
        self.format.is_some()
    }

    /// The format that was asked for, if any.
    pub(crate) fn format(&self) -> Option<Format> {
        match (self.format, self.path().and_then(Format::from_path)) {
            // The name covers both forms, so the ending picks between them.
            (Some(Format::Aiger), Some(Format::AigerBinary)) => Some(Format::AigerBinary),
            (named, by_ending) => named.or(by_ending),
        }
    }

    /// The circuit with the name, the word type and the kind of oracle that were asked for.
    pub(crate) fn styled(&self, netlist: Netlist) -> Netlist {
        let oracle = xag_quantum::Options::new().with_max_qubits(self.max_qubits);
        let netlist = netlist.with_oracle_options(oracle.with_phase(self.phase));
        let netlist = self.name.iter().fold(netlist, Netlist::with_name);
        (self.word.iter()).fold(netlist, |netlist, &word| {
            netlist.with_word_type(word.into())
        })
    }

    /// Refuses `--phase` for several outputs, before any time goes into a search.
    pub(crate) fn require_fit(&self, place: &str, outputs: usize) -> Result<()> {
        if self.phase && outputs != 1 {
            let cause = xag_quantum::Error::NotOneOutput(outputs);
            return Err(Failure::bad_input(place, cause));
        }
        Ok(())
    }

    pub(crate) fn open(&self) -> Result<Destination> {
        let limit = self.max_qubits.map(|_| "--max-qubits");
        if let Some(option) = limit.or(self.phase.then_some("--phase"))
            && self.format().and_then(writing::uncompute).is_none()
        {
            let cause = "this is for quantum oracles; choose qasm or qasm3 with -o or --format";
            return Err(Failure::bad_input(option, cause));
        }
        if self.word.is_some() && !self.format().is_some_and(is_code) {
            let cause = "only C and Rust have words; choose one with -o or --format";
            return Err(Failure::bad_input("--word", cause));
        }
        let ending = self
            .path()
            .and_then(Path::extension)
            .filter(|_| self.format().is_none());
        // Both equations and Bristol circuits go by `.txt`.
        if let Some(ending) = ending.filter(|ending| !ending.eq_ignore_ascii_case("txt")) {
            let ending = short(&ending.to_string_lossy()).to_string();
            note(format_args!(
                "the ending .{ending} names no format, so the result is written as it would be without -o; --format chooses another"
            ));
        }
        Destination::open(self.path())
    }
}

pub(crate) enum Destination {
    Stdout(BufWriter<Stdout>),
    File(OutputFile, PathBuf),
    /// The reader has closed its pipe, and so has all that it wanted. That is no fault, and must not
    /// keep a command from the exit status that is its verdict.
    Closed,
}

impl Destination {
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Self::Stdout(BufWriter::new(io::stdout())));
        };
        let file =
            OutputFile::create(path).map_err(|error| Failure::writing(path.display(), &error))?;
        Ok(Self::File(file, path.into()))
    }

    pub(crate) fn write(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let (written, target): (_, &dyn Display) = match self {
            Self::Stdout(out) => (write(out), &"to standard output"),
            Self::File(file, path) => (write(file), &path.display()),
            Self::Closed => return Ok(()),
        };
        match written {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => *self = Self::Closed,
            other => other.map_err(|error| writing::failure(target, &error))?,
        }
        Ok(())
    }

    pub(crate) fn is_closed(&self) -> bool {
        matches!(self, Self::Closed)
    }

    /// The record as JSON, or its `netlist` in any other format.
    pub(crate) fn write_record(
        &mut self,
        record: &Record,
        format: Format,
        netlist: impl FnOnce() -> Netlist,
    ) -> Result<()> {
        self.write(|out| match format {
            Format::Json => out.write_all(&record.to_json()),
            _ => netlist().write(format, out),
        })
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.write(|out| out.flush())
    }

    /// Writes all that there is, and commits it.
    pub(crate) fn write_whole(
        mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.write(write)?;
        self.commit()
    }

    /// Writes a formula after its comment, and commits it.
    pub(crate) fn write_formula(self, comment: &str, cnf: &Cnf) -> Result<()> {
        self.write_whole(|out| {
            out.write_all(comment.as_bytes())?;
            cnf.write_dimacs(out)
        })
    }

    /// Without this, a file keeps its old content.
    pub(crate) fn commit(mut self) -> Result<()> {
        self.flush()?;
        match self {
            Self::Stdout(_) | Self::Closed => Ok(()),
            Self::File(file, path) => file
                .commit()
                .map_err(|error| Failure::writing(path.display(), &error)),
        }
    }
}

/// Writes a whole result to standard output.
pub(crate) fn print(text: impl Display) -> Result<()> {
    Destination::open(None)?.write_whole(|out| writeln!(out, "{text}"))
}
