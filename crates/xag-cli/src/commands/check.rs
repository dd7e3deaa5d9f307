//! `xag check`.

use std::path::{Path, PathBuf};

use clap::Args;
use xag_core::Stop;

use crate::destination::print;
use crate::front::choices::Reversal;
use crate::front::comparison::Comparison;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::given::Given;
use crate::front::wording::place;
use crate::functions::{ReadOptions, is_same_file};
use crate::options::{Timeout, timeout};
use crate::terminal::{note, with_status};

#[derive(Args)]
#[command(after_help = "\
Example:
  xag optimize in.txt -o out.txt --proof out.proof
  xag check in.txt out.txt out.proof

It replays the steps, with no search and no solver. It exits 0 if they prove the circuits equivalent,
1 if they do not, 2 for bad input, and 3 if --timeout comes first.")]
pub(crate) struct Options {
    /// The circuit that `optimize` or `verify` was given first. --dimacs is about this one
    first: PathBuf,

    /// The result of `optimize`, or the second circuit of `verify`
    second: PathBuf,

    /// The file that --proof wrote
    #[arg(value_name = "FILE")]
    proof: PathBuf,

    #[command(flatten)]
    reading: ReadOptions,

    /// As it was given to `optimize`: this input of the first circuit is a constant
    #[arg(long, value_name = "PORT=VALUE")]
    fix: Vec<String>,

    #[command(flatten)]
    pairing: PairingOptions,

    /// Give up after so many seconds, as on a file from a stranger
    #[arg(long, value_name = "SECONDS|none", default_value = "none", value_parser = timeout)]
    timeout: Timeout,
}

#[derive(Args, Clone, Copy)]
pub(super) struct PairingOptions {
    /// Match ports by position, whatever their names
    #[arg(long)]
    pub(super) by_position: bool,

    /// One side has these bits in the opposite order
    #[arg(long, value_name = "BITS")]
    pub(super) reverse: Option<Reversal>,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let stop = options.timeout.deadline(Stop::never());
    let first = options.reading.circuit(&options.first)?;
    let first = Given::of_circuit(&place(&options.first), first)?.with_fixed(&options.fix)?;
    let second = ReadOptions::default().circuit(&options.second)?;
    let second = Given::of_circuit(&place(&options.second), second)?;
    let PairingOptions {
        by_position,
        reverse,
    } = options.pairing;
    let comparison = Comparison::new([&first, &second], by_position, reverse, None, 0)?;
    comparison.notes.iter().for_each(note);
    let replay = || comparison.replay(&options.proof, &stop);
    match with_status(|| "checking".into(), replay)? {
        None => print("equivalent").map(|()| Exit::Done),
        Some(cause) => print(format_args!("not proved: {cause}")).map(|()| Exit::No),
    }
}

/// Refuses a `proof` that would take the place of one of the circuits that it is about.
pub(super) fn require_own_file(proof: &Path, circuits: [Option<&Path>; 2]) -> Result<()> {
    match proof == "-" || is_among(proof, &circuits) {
        true => Err(Failure::bad_input(
            place(proof),
            "--proof needs a file of its own",
        )),
        false => Ok(()),
    }
}

/// Whether `file`, which need not exist yet, is one of the `others`.
pub(super) fn is_among(file: &Path, others: &[Option<&Path>]) -> bool {
    let absolute = |path: &Path| std::path::absolute(path).ok();
    let is_it = |path: &&Path| is_same_file(path, Some(file)) || absolute(path) == absolute(file);
    others.iter().flatten().any(is_it)
}
