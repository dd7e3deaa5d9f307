//! Writes a circuit as one JSON line: the shape of a result of `xag synth`, without its bounds.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;
use xag_core::{Gate, Signal, Xag};
use xag_gates::{Cell, Circuit, Kind};

use super::layout::Out;
use crate::Netlist;

#[derive(Serialize)]
struct Record<'a, Gates> {
    schema: u32,
    name: &'a str,
    inputs: usize,
    #[serde(flatten)]
    gates: Gates,
    outputs: Vec<Output>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output_names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_widths: Option<&'a [usize]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output_widths: Option<&'a [usize]>,
}

#[derive(Serialize)]
struct AndsAndXors {
    ands: usize,
    xors: usize,
    and_depth: usize,
    gates: Vec<(&'static str, usize, usize)>,
}

#[derive(Serialize)]
struct Cells<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    set: Option<&'a str>,
    cost: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<u64>,
    depth: usize,
    live_values: usize,
    cells: Vec<Vec<Value>>,
}

/// What a search says of its cells.
#[derive(Clone, Debug)]
pub(super) struct Claims {
    pub(super) set: String,
    pub(super) cost: u64,
    pub(super) lower_bound: u64,
}

#[derive(Serialize)]
struct Output {
    node: usize,
    inverted: bool,
}

/// The circuit as JSON holds it.
pub fn without_inner_inverters(xag: &Xag) -> Cow<'_, Xag> {
    let mut fanins = xag.gates().iter().flat_map(|gate| gate.fanins());
    match fanins.any(|fanin| fanin.is_inverted()) {
        true => Cow::Owned(xag.with_inverters_at_outputs()),
        false => Cow::Borrowed(xag),
    }
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let xag = without_inner_inverters(&netlist.xag);
    let gates = xag.gates().iter().map(|&gate| match gate {
        Gate::And(a, b) => ("and", a.node(), b.node()),
        Gate::Xor(a, b) => ("xor", a.node(), b.node()),
    });
    let gates = AndsAndXors {
        ands: xag.ands(),
        xors: xag.xors(),
        and_depth: xag.and_depth(),
        gates: gates.collect(),
    };
    write_record(netlist, gates, xag.outputs(), out)
}

pub(super) fn write_cells(
    netlist: &Netlist,
    circuit: &Circuit,
    claims: Option<&Claims>,
    out: &mut Out,
) -> io::Result<()> {
    let entry = |cell: &Cell| {
        let mut entry = vec![cell.kind().name().into()];
        entry.extend(cell.operands().iter().map(|&it| Value::from(it)));
        if let Kind::Lut3(number) = cell.kind() {
            entry.push(number.into());
        }
        entry
    };
    let cells = Cells {
        set: claims.map(|it| &it.set[..]),
        cost: claims.map_or(circuit.cells().len() as u64, |it| it.cost),
        optimal: claims.map(|it| it.cost == it.lower_bound),
        lower_bound: claims.map(|it| it.lower_bound),
        depth: circuit.depth(),
        live_values: circuit.live_values(),
        cells: circuit.cells().iter().map(entry).collect(),
    };
    write_record(netlist, cells, circuit.outputs(), out)
}

fn write_record(
    netlist: &Netlist,
    gates: impl Serialize,
    outputs: &[Signal],
    out: &mut Out,
) -> io::Result<()> {
    let outputs = outputs.iter().map(|output| Output {
        node: output.node(),
        inverted: output.is_inverted(),
    });
    let record = Record {
        schema: 1,
        name: &netlist.name,
        inputs: netlist.xag.inputs(),
        gates,
        outputs: outputs.collect(),
        input_names: (!netlist.inputs.names.is_empty()).then(|| netlist.input_names()),
        output_names: (!netlist.outputs.names.is_empty()).then(|| netlist.output_names()),
        input_widths: netlist.inputs.groups.as_deref(),
        output_widths: netlist.outputs.groups.as_deref(),
    };
    serde_json::to_writer(&mut *out, &record)?;
    writeln!(out)
}
