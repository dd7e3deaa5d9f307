//! Reads the JSON line in which xag reports a circuit.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use xag_core::{Gate, Signal, Xag};
use xag_gates::{Cell, Circuit};

use crate::error::{Error, Result, quoted};
use crate::limits::check_port_count;
use crate::{Format, Netlist};

const MEND: &str = "give one line as `xag synth --format json` writes it";
const ORDER: &str = "list each gate after those that it reads";

#[derive(Deserialize)]
struct Record {
    schema: Option<u32>,
    #[serde(default)]
    name: String,
    inputs: usize,
    gates: Option<Vec<(Kind, usize, usize)>>,
    /// In a result of `xag gates`, these stand for the gates.
    cells: Option<Vec<Vec<Value>>>,
    outputs: Vec<Output>,
    #[serde(default)]
    input_names: Vec<String>,
    #[serde(default)]
    output_names: Vec<String>,
    input_widths: Option<Vec<usize>>,
    output_widths: Option<Vec<usize>>,
    /// Only a result of a search has it.
    lower_bound: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    And,
    Xor,
}

#[derive(Deserialize)]
struct Output {
    node: usize,
    #[serde(default)]
    inverted: bool,
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let line_of = |rest: &str| text[..text.len() - rest.len()].matches('\n').count() + 1;
    let mut parser = serde_json::Deserializer::from_str(text);
    let record = Record::deserialize(&mut parser).map_err(|error| syntax_error(&error, MEND))?;
    parser.end().map_err(|error| {
        Error::new("more follows the first circuit", "keep one circuit a file")
            .on_line(error.line())
    })?;
    netlist(record).map_err(|error| error.on_line(line_of(text.trim_start())))
}

pub(super) fn syntax_error(error: &serde_json::Error, mend: &str) -> Error {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    let cause: String = cause
        .chars()
        .filter(|c| !c.is_control())
        .take(160)
        .collect();
    Error::new(cause, mend)
        .on_line(error.line())
        .at_column(error.column().max(1))
}

fn netlist(record: Record) -> Result<Netlist> {
    if let Some(schema @ (0 | 2..)) = record.schema {
        return Err(Error::new(format!("this is schema {schema}, not 1"), MEND));
    }
    check_port_count(record.inputs, "inputs")?;
    check_port_count(record.outputs.len(), "outputs")?;
    let (xag, cells) = match (&record.gates, &record.cells) {
        (Some(gates), None) => (of_gates(&record, gates)?, None),
        (None, Some(cells)) => of_cells(&record, cells).map(|it| (it.to_xag(), Some(it)))?,
        (None, None) => return Err(Error::new("missing field `gates`", MEND)),
        (Some(_), Some(_)) => {
            return Err(Error::new("there are both `gates` and `cells`", "keep one"));
        }
    };
    let mut netlist = Netlist::new(xag)
        .with_name(record.name)
        .with_input_names(record.input_names)
        .with_output_names(record.output_names);
    netlist.inputs.groups = widths(record.input_widths, record.inputs, "input")?;
    netlist.outputs.groups = widths(record.output_widths, netlist.xag.outputs().len(), "output")?;
    netlist.format = Some(Format::Json);
    let left_out = (cells.as_ref().map(|_| "the cells"))
        .or(record.lower_bound.map(|_| "the bounds of the search"));
    netlist.cells = cells;
    Ok(netlist.leaving_out(left_out))
}

fn signal(node: usize, nodes: usize) -> Result<Signal> {
    if node >= nodes {
        let cause = format!("node {node} is used where the last is {}", nodes - 1);
        return Err(Error::new(cause, ORDER));
    }
    Ok(Signal::new(node, false))
}

fn outputs(record: &Record, nodes: usize) -> Result<Vec<Signal>> {
    let output = |it: &Output| Ok(signal(it.node, nodes)?.invert_if(it.inverted));
    record.outputs.iter().map(output).collect()
}

fn of_gates(record: &Record, gates: &[(Kind, usize, usize)]) -> Result<Xag> {
    let mut xag = Xag::new(record.inputs);
    for (kind, a, b) in gates {
        let (a, b) = (signal(*a, xag.nodes())?, signal(*b, xag.nodes())?);
        xag.add_gate(match kind {
            Kind::And => Gate::And(a, b),
            Kind::Xor => Gate::Xor(a, b),
        });
    }
    (outputs(record, xag.nodes())?.into_iter()).for_each(|it| xag.add_output(it));
    Ok(xag)
}

fn of_cells(record: &Record, entries: &[Vec<Value>]) -> Result<Circuit> {
    let cell = |entry: &Vec<Value>| {
        let (name, numbers) = entry.split_first()?;
        let number = |it: &Value| usize::try_from(it.as_u64()?).ok();
        let mut numbers: Vec<usize> = numbers.iter().map(number).collect::<Option<_>>()?;
        let kind = match xag_gates::Kind::from_name(name.as_str()?)? {
            xag_gates::Kind::Lut3(_) => xag_gates::Kind::Lut3(numbers.pop()?.try_into().ok()?),
            kind => kind,
        };
        Cell::new(kind, &numbers)
    };
    let checked = |entry: &Vec<Value>| {
        cell(entry).ok_or_else(|| {
            let cause = format!(
                "{} is no cell",
                quoted(&Value::from(entry.clone()).to_string())
            );
            Error::new(
                cause,
                "write its name and a node for each operand, and for lut3 then a number below 256",
            )
        })
    };
    let cells = entries.iter().map(checked).collect::<Result<_>>()?;
    let outputs = outputs(record, 1 + record.inputs + entries.len())?;
    Circuit::new(record.inputs, cells, outputs)
        .map_err(|error| Error::new(error.to_string(), ORDER))
}

fn widths(widths: Option<Vec<usize>>, count: usize, side: &str) -> Result<Option<Vec<usize>>> {
    let sum = |widths: &Vec<usize>| widths.iter().copied().try_fold(0, usize::checked_add);
    if widths
        .as_ref()
        .is_some_and(|widths| sum(widths) != Some(count))
    {
        let cause = format!("`{side}_widths` does not add up to the {count} {side}s");
        return Err(Error::new(cause, "correct it, or leave it out"));
    }
    Ok(widths)
}
