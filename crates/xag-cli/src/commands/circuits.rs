//! `xag convert` and `xag stats`, and how commands read and write whole circuits.

use std::path::{Path, PathBuf};

use clap::Args;
use xag_io::{Format, Netlist};

use crate::destination::{Destination, OutputOptions, print};
use crate::front::exit::{Exit, Failure, Result};
use crate::front::wording::{counted, counts, place, short};
use crate::functions::{open, refuse_to_replace};
use crate::options::ReportFormat;
use crate::terminal::note;

#[derive(Args)]
#[command(after_help = "Example:\n  xag convert adder.v -o adder.bristol")]
pub(crate) struct ConvertOptions {
    /// A circuit in any format that is read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Args)]
#[command(after_help = "Example:\n  xag stats aes_128.txt")]
pub(crate) struct StatsOptions {
    /// A circuit in any format that is read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The format of the result
    #[arg(long, value_name = "F", default_value = "text")]
    format: ReportFormat,
}

pub(super) fn read(path: &Path) -> Result<Netlist> {
    let netlist =
        Netlist::read(open(path)?).map_err(|error| Failure::bad_input(place(path), error))?;
    for text in netlist.notes() {
        note(format_args!("{}: {text}", short(&place(path))));
    }
    Ok(netlist)
}

/// The format that was asked for, or else the one that was read from `input`.
pub(super) fn output_format(input: &Path, netlist: &Netlist, options: &OutputOptions) -> Format {
    let format = options
        .format()
        .or(netlist.format())
        .unwrap_or(Format::Text);
    // Both forms of Bristol go by one ending, and a framework reads only its own.
    let is_guess = format == Format::Bristol && !options.names_format();
    if !is_guess || netlist.format() != Some(Format::BristolOld) {
        format
    } else if refuse_to_replace(input, options.path()).is_err() {
        Format::BristolOld
    } else {
        note(
            "the input is in the old Bristol format, and the result is in Bristol Fashion; \
             --format bristol-old keeps the old one",
        );
        format
    }
}

pub(super) fn is_aiger(format: Format) -> bool {
    matches!(format, Format::Aiger | Format::AigerBinary)
}

pub(super) fn write(netlist: &Netlist, format: Format, out: Destination) -> Result<()> {
    if is_aiger(format) && netlist.xag().xors() > 0 {
        let ands = netlist.xag().ands() + 3 * netlist.xag().xors();
        note(format_args!(
            "AIGER has no XOR, so the file has {ands} ANDs and more depth; .bristol, .v and .blif keep the counts"
        ));
    }
    if loses_values(netlist, format) {
        note(format_args!(
            "the {} file has a port for each bit, in order, and does not say where one value ends; Bristol, .slp and .aby keep that",
            format.name()
        ));
    }
    out.write_whole(|out| netlist.write(format, out))
}

/// Whether several values of unnamed bits would run together.
fn loses_values(netlist: &Netlist, format: Format) -> bool {
    let is_unnamed = |format| matches!(format, Format::Bristol | Format::BristolOld | Format::Aby);
    let has_words = |widths: Vec<usize>| {
        widths.iter().filter(|&&width| width > 0).count() > 1
            && widths.iter().any(|&width| width > 1)
    };
    netlist.format().is_some_and(is_unnamed)
        && !(is_unnamed(format) || format == Format::Slp)
        && (has_words(netlist.input_groups()) || has_words(netlist.output_groups()))
}

pub(crate) fn convert(options: &ConvertOptions) -> Result<Exit> {
    let netlist = read(&options.input)?;
    // A table cannot be written back.
    if netlist.format().is_none() {
        refuse_to_replace(&options.input, options.output.path())?;
    }
    let format = output_format(&options.input, &netlist, &options.output);
    write(&netlist, format, options.output.open()?).map(|()| Exit::Done)
}

pub(crate) fn stats(options: &StatsOptions) -> Result<Exit> {
    let netlist = read(&options.input)?;
    let (name, circuit) = (place(&options.input), netlist.xag());
    let (inputs, outputs) = (circuit.inputs(), circuit.outputs().len());
    match options.format {
        ReportFormat::Text => print(format_args!("{}: {}, {}, {}", short(&name), counted(inputs, "input"), counted(outputs, "output"), counts(circuit))),
        ReportFormat::Json => print(serde_json::json!({
            "schema": 1, "name": name, "format": netlist.format().map(Format::name), "inputs": inputs, "outputs": outputs,
            "ands": circuit.ands(), "xors": circuit.xors(), "and_depth": circuit.and_depth(),
        })),
    }
    .map(|()| Exit::Done)
}
