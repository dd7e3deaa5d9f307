//! `xag convert` and `xag stats`, and how commands read and write whole circuits.

use std::path::{Path, PathBuf};

use clap::Args;
use xag_io::{CellNetlist, Format, Netlist};

use crate::destination::{Destination, OutputOptions, print};
use crate::front::exit::{Exit, Failure, Result};
use crate::front::wording::{counted, counts, place, ports, short};
use crate::front::{inputs, writing};
use crate::functions::{ReadOptions, is_same_file};
use crate::options::ReportFormat;
use crate::rescue::keep_if_missed;
use crate::terminal::{note, say};

/// The circuit that a command reads, and the file that it writes it to.
#[derive(Args)]
pub(super) struct Files {
    /// A circuit in any format that is read, or - for standard input. The result has
    /// the same format, unless -o or --format names another
    #[arg(value_name = "IN")]
    pub(super) input: PathBuf,

    #[command(flatten)]
    reading: ReadOptions,

    #[command(flatten)]
    pub(super) output: OutputOptions,

    /// Make this input a constant, so that it is no port of the result. It may be repeated
    #[arg(long, value_name = "PORT=VALUE")]
    fix: Vec<String>,

    /// Put all ANDs of one AND depth together, in rising order
    #[arg(long)]
    layered: bool,

    /// Write each value as a vector, such as `input [3:0] x1`, and not as a port for each bit
    #[arg(long, conflicts_with = "party")]
    vectors: bool,

    /// The inputs of a party in Bristol or ABY, such as key,nonce or bids[15:0]. Give it once for
    /// each party, or only for the first of two. bids/8 makes eight parties with equal shares
    #[arg(long, value_name = "PORTS")]
    party: Vec<String>,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag convert adder.v -o adder.bristol
  xag convert adder.bristol -o adder.v --vectors
  xag convert compare.v --format bristol-old --party alice --party bob
  xag convert cipher.v -o encrypt.bristol --fix decrypt=0 --layered
  xag convert cipher.v -o cipher.qasm --format qasm3 --max-qubits 300")]
pub(crate) struct ConvertOptions {
    #[command(flatten)]
    files: Files,
}

#[derive(Args)]
#[command(after_help = "Example:\n  xag stats aes_128.txt sha256.txt")]
pub(crate) struct StatsOptions {
    /// Circuits in any format that is read, or - for standard input. Each gets a line
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,

    #[command(flatten)]
    reading: ReadOptions,

    /// The format of the result
    #[arg(long, value_name = "F", default_value = "text")]
    format: ReportFormat,
}

impl Files {
    /// The circuit with the ports that it is to be written with, and the format for that.
    fn read(&self) -> Result<(Netlist, Format)> {
        let mut netlist = self.reading.circuit(&self.input)?;
        let format = self.format(&netlist);
        let outputs = netlist.xag().outputs().len();
        self.output.require_fit(&place(&self.input), outputs)?;
        if !self.fix.is_empty() {
            self.refuse_to_lose(Some("the inputs that are fixed"))?;
            netlist = inputs::with_fixed(netlist, &self.fix)?;
        }
        if self.layered && writing::is_aiger(format) {
            note("AIGER writes each XOR as ANDs, so its ANDs will not be in layers");
        } else if self.layered {
            netlist = netlist.with_layers();
        }
        if self.vectors {
            netlist = netlist.with_vectors();
        }
        self.refuse_to_lose(writing::loss(&netlist, format))?;
        let (netlist, left_out) = inputs::with_parties(netlist, &self.party, format)?;
        left_out.into_iter().for_each(note);
        Ok((self.output.styled(netlist), format))
    }

    pub(super) fn read_to_optimize(&self) -> Result<(Netlist, Format)> {
        let (netlist, format) = self.read()?;
        // Trading ANDs for XORs makes an AIGER file larger.
        self.refuse_to_lose(writing::is_aiger(format).then_some("the smaller AIGER circuit"))?;
        Ok((netlist, format))
    }

    fn is_in_place(&self) -> bool {
        is_same_file(&self.input, self.output.path())
    }

    pub(super) fn refuse_to_lose(&self, part: Option<&str>) -> Result<()> {
        part.filter(|_| self.is_in_place()).map_or(Ok(()), |part| {
            let cause =
                format!("the result would replace this input, and lose {part}; choose another -o");
            Err(Failure::bad_input(place(&self.input), cause))
        })
    }

    /// The format that was asked for, or else the one that was read.
    fn format(&self, netlist: &Netlist) -> Format {
        let format = self.output.format().or(netlist.format());
        let format = format.unwrap_or(Format::Text);
        // Both forms of Bristol go by one ending, and a framework reads only its own.
        let is_guess = format == Format::Bristol && !self.output.names_format();
        if !is_guess || netlist.format() != Some(Format::BristolOld) {
            format
        } else if self.is_in_place() {
            Format::BristolOld
        } else {
            note(
                "the input is in the old Bristol format, and the result is in Bristol Fashion; \
                 --format bristol-old keeps the old one",
            );
            format
        }
    }
}

/// As [`write`], for the result of a search.
pub(super) fn write_found(netlist: &Netlist, format: Format, out: Destination) -> Result<Exit> {
    let written = write(netlist, format, out);
    keep_if_missed(written, None, |format, file| netlist.write(format, file))
}

fn write(netlist: &Netlist, format: Format, out: Destination) -> Result<()> {
    writing::notes(netlist, format).iter().for_each(note);
    let is_file = matches!(out, Destination::File(..));
    let Some(uncompute) = writing::uncompute(format).filter(|_| is_file) else {
        return out.write_whole(|out| netlist.write(format, out));
    };
    let mut counts = None;
    out.write_whole(|out| {
        counts = Some(netlist.write_oracle(uncompute, out)?);
        Ok(())
    })?;
    counts.into_iter().for_each(say);
    Ok(())
}

pub(crate) fn convert(options: &ConvertOptions) -> Result<Exit> {
    let (netlist, format) = options.files.read()?;
    let out = options.files.output.open()?;
    // A result of `gates` keeps its cells. From JSON to JSON is the way to get rid of them.
    let keeps_cells =
        CellNetlist::FORMATS.contains(&format) && format != Format::Json && !options.files.layered;
    match xag_io::internal::cells_of(&netlist).filter(|_| keeps_cells) {
        Some(cells) => {
            let cells = CellNetlist::new(netlist.clone(), cells.clone());
            let cells = cells.map_err(|error| Failure::new(Exit::Failed, error))?;
            out.write_whole(|out| cells.write(format, out))
        }
        None => write(&netlist, format, out),
    }
    .map(|()| Exit::Done)
}

/// A bad file does not keep the others from their lines.
pub(crate) fn stats(options: &StatsOptions) -> Result<Exit> {
    let exit = |path: &PathBuf| print_stats(path, options).unwrap_or_else(Failure::report);
    Ok(options.inputs.iter().map(exit).fold(Exit::Done, Exit::max))
}

fn print_stats(path: &Path, options: &StatsOptions) -> Result<Exit> {
    let netlist = options.reading.circuit(path)?;
    let (name, circuit) = (place(path), netlist.xag());
    let (inputs, outputs) = (circuit.inputs(), circuit.outputs().len());
    let mut text = counts(circuit);
    let mut json = serde_json::json!({
        "schema": 1, "name": name, "format": netlist.format().map(Format::name), "inputs": inputs, "outputs": outputs,
        "ands": circuit.ands(), "xors": circuit.xors(), "and_depth": circuit.and_depth(),
    });
    if let Some(cells) = xag_io::internal::cells_of(&netlist) {
        let (count, depth, live) = (cells.cells().len(), cells.depth(), cells.live_values());
        text = format!(
            "{}, depth {depth}, {}; as ANDs and XORs, {text}",
            counted(count, "gate"),
            counted(live, "live value")
        );
        (json["cells"], json["depth"], json["live_values"]) =
            (count.into(), depth.into(), live.into());
    }
    match options.format {
        ReportFormat::Text => print(format_args!(
            "{}: {}, {text}",
            short(&name),
            ports(inputs, outputs)
        )),
        ReportFormat::Json => print(json),
    }
    .map(|()| Exit::Done)
}
