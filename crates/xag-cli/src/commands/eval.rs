//! `xag eval`.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use clap::Args;

use super::circuits;
use crate::destination::Destination;
use crate::exit::{Exit, Failure, Result};
use crate::functions::place;
use crate::values::{self, Ports};
use crate::wording::{counted, short};

/// A message lists no more of a circuit's values than this.
const SHOWN_VALUES: usize = 8;

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag eval adder64.txt 5 0x10
  xag eval aes-sbox.slp 0x53 --msb-first
  xag eval adder.v a=5 b=-3 carry=1

It prints each output value in hex, one a line. A value's first wire is its lowest bit.")]
pub(crate) struct Options {
    /// A circuit in any format that is read, or - for standard input
    #[arg(value_name = "CIRCUIT")]
    circuit: PathBuf,

    /// A number for each input value, in decimal or after 0x or 0b; or NAME=NUMBER for each port
    #[arg(value_name = "VALUE", allow_negative_numbers = true)]
    values: Vec<String>,

    /// The first wire of each value is its highest bit, as in NIST's AES circuits
    #[arg(long)]
    msb_first: bool,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let netlist = circuits::read(&options.circuit)?;
    let ports = Ports::inputs(&netlist);
    let numbers = match options.values.iter().any(|value| value.contains('=')) {
        true => by_name(&ports, &options.values),
        false => by_position(&ports, &options.values),
    };
    let numbers = numbers.map_err(|cause| Failure::bad_input(place(&options.circuit), cause))?;
    let ordered = |mut bits: Vec<bool>| {
        if options.msb_first {
            bits.reverse();
        }
        bits
    };
    let mut inputs = Vec::new();
    for (wires, text) in numbers {
        let bits = values::parse(text, wires.len()).map_err(|cause| {
            Failure::bad_input(format_args!("`{text}` for {}", ports.label(&wires)), cause)
        })?;
        inputs.extend(ordered(bits));
    }
    let outputs = values::evaluate(&netlist, &inputs);
    Destination::open(None)?.write_whole(|out| {
        let mut values = Ports::outputs(&netlist).values.into_iter();
        values.try_for_each(|wires| {
            writeln!(out, "{}", values::hex(&ordered(outputs[wires].to_vec())))
        })
    })?;
    Ok(Exit::Done)
}

/// Each run of wires with its number, in the order of the wires.
type Numbers<'a> = std::result::Result<Vec<(Range<usize>, &'a str)>, String>;

/// The count tells whether the numbers are for the values, their fields or single wires.
fn by_position<'a>(ports: &Ports, texts: &'a [String]) -> Numbers<'a> {
    let wires = (0..ports.names.len()).map(|wire| wire..wire + 1).collect();
    let mut ways = [ports.values.clone(), ports.fields(), wires].into_iter();
    let way = ways.find(|way| way.len() == texts.len()).ok_or_else(|| {
        let wanted = counted(ports.values.len(), "value");
        let list = listed(ports, &ports.values);
        format!("it takes {wanted}, not {}: {list}", texts.len())
    })?;
    Ok(way
        .into_iter()
        .zip(texts.iter().map(String::as_str))
        .collect())
}

fn by_name<'a>(ports: &Ports, texts: &'a [String]) -> Numbers<'a> {
    let fields = ports.fields();
    let fault = |name: &str, cause| {
        let list = listed(ports, &fields);
        format!(
            "`{}` {cause}; write NAME=NUMBER once for each of {list}",
            short(name)
        )
    };
    let mut given = HashMap::new();
    for text in texts {
        let (name, number) = text
            .rsplit_once('=')
            .ok_or_else(|| fault(text, "has no name"))?;
        if given.insert(name, number).is_some() {
            return Err(fault(name, "is given twice"));
        }
    }
    let number = |wires: &Range<usize>| {
        let label = ports.label(wires);
        let number = given.remove(label.as_str());
        Ok((
            wires.clone(),
            number.ok_or_else(|| fault(&label, "is missing"))?,
        ))
    };
    let numbers = fields.iter().map(number).collect::<Numbers>()?;
    (given.keys().min()).map_or(Ok(numbers), |name| Err(fault(name, "is no input")))
}

fn listed(ports: &Ports, values: &[Range<usize>]) -> String {
    let item = |wires: &Range<usize>| {
        format!(
            "{} ({})",
            short(&ports.label(wires)),
            counted(wires.len(), "bit")
        )
    };
    let mut items: Vec<String> = values.iter().take(SHOWN_VALUES).map(item).collect();
    items.extend((values.len() > SHOWN_VALUES).then(|| "...".to_owned()));
    items.join(", ")
}
