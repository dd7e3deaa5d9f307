//! `xag eval`.

use std::path::{Path, PathBuf};

use clap::Args;
use xag_io::Netlist;

use crate::destination::Destination;
use crate::front::choices::ByteOrder;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::numbers::{self, Notation};
use crate::front::vectors;
use crate::front::wording::{counted, place};
use crate::functions::{ReadOptions, open};
use crate::terminal::say;

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag eval adder64.txt 5 0x10
  xag eval aes-sbox.slp 0x53 --msb-first
  xag eval adder.v a=5 b=-3 carry=1
  xag eval swap.v 00:01:02:03 --bytes little
  xag eval adder64.txt --vectors sums.txt

It prints each output value in hex, one a line. A value's first wire is its lowest bit.")]
pub(crate) struct Options {
    /// A circuit in any format that is read, or - for standard input
    #[arg(value_name = "CIRCUIT")]
    circuit: PathBuf,

    /// A number for each input value, in decimal or after 0x or 0b; or NAME=NUMBER for each port
    #[arg(value_name = "VALUE", allow_negative_numbers = true)]
    values: Vec<String>,

    /// Run a vector for each line of this file: the input values, then perhaps `->` and the output
    /// values. It exits 1 if any differs
    #[arg(long, value_name = "FILE", conflicts_with = "values")]
    vectors: Option<PathBuf>,

    /// Values of whole bytes are strings of bytes in hex, such as 00:0a:ff or 000aff, as standards
    /// print them. A number then needs 0x
    #[arg(long, value_name = "ORDER")]
    bytes: Option<ByteOrder>,

    /// The first wire of each value is its highest bit, as in NIST's AES circuits
    #[arg(long)]
    msb_first: bool,

    #[command(flatten)]
    reading: ReadOptions,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    if options.circuit == Path::new("-") && options.vectors.as_ref() == Some(&options.circuit) {
        let cause = "the circuit comes from standard input; name a file";
        return Err(Failure::bad_input("--vectors", cause));
    }
    let netlist = options.reading.circuit(&options.circuit)?;
    let notation = Notation {
        msb_first: options.msb_first,
        bytes: options.bytes,
    };
    if let Some(path) = &options.vectors {
        return run_vectors(&netlist, path, notation);
    }
    let place = place(&options.circuit);
    let outputs = numbers::evaluate(&place, &netlist, &options.values, notation)?;
    Destination::open(None)?
        .write_whole(|out| outputs.iter().try_for_each(|hex| writeln!(out, "{hex}")))?;
    Ok(Exit::Done)
}

fn run_vectors(netlist: &Netlist, path: &Path, notation: Notation) -> Result<Exit> {
    let outcomes = vectors::run(&place(path), netlist, open(path)?, notation)?;
    let mut lines = outcomes.iter().map(|outcome| outcome.outputs.join(" "));
    Destination::open(None)?.write_whole(|out| lines.try_for_each(|it| writeln!(out, "{it}")))?;
    let differences = outcomes.iter().filter_map(|it| it.difference.as_ref());
    match differences.inspect(|difference| say(difference)).count() {
        0 => Ok(Exit::Done),
        count => {
            let all = counted(outcomes.len(), "vector");
            say(format_args!("different: {count} of {all}"));
            Ok(Exit::No)
        }
    }
}
