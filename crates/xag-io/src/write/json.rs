//! Writes a circuit as one JSON line: the shape of a result of `xag synth`, without its bounds.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use xag_core::{Gate, Xag};

use super::layout::Out;
use crate::Netlist;

#[derive(Serialize)]
struct Record<'a> {
    schema: u32,
    name: &'a str,
    inputs: usize,
    ands: usize,
    xors: usize,
    and_depth: usize,
    gates: Vec<(&'static str, usize, usize)>,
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
    let outputs = xag.outputs().iter().map(|output| Output {
        node: output.node(),
        inverted: output.is_inverted(),
    });
    let record = Record {
        schema: 1,
        name: &netlist.name,
        inputs: xag.inputs(),
        ands: xag.ands(),
        xors: xag.xors(),
        and_depth: xag.and_depth(),
        gates: gates.collect(),
        outputs: outputs.collect(),
        input_names: (!netlist.inputs.names.is_empty()).then(|| netlist.input_names()),
        output_names: (!netlist.outputs.names.is_empty()).then(|| netlist.output_names()),
        input_widths: netlist.inputs.groups.as_deref(),
        output_widths: netlist.outputs.groups.as_deref(),
    };
    serde_json::to_writer(&mut *out, &record)?;
    writeln!(out)
}
