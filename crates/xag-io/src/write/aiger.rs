//! Writes AIGER, ASCII and binary.

use std::io::{self, Write};

use flussab::DeferredWriter;
use flussab_aiger::aig::{OrderedAndGate, Symbol, SymbolTarget};
use flussab_aiger::binary;
use xag_core::{Gate, Signal};

use super::layout::Out;
use super::names::{Names, comment, is_visible, restricted};
use super::stream::gates::Gates;
use crate::Netlist;

pub(super) fn write_ascii(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    stream_ascii(netlist, Gates::Stored(&netlist.xag), out)
}

pub(super) fn write_binary(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    stream_binary(netlist, Gates::Stored(&netlist.xag), out)
}

pub(super) fn stream_ascii(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    let (ands, outputs) = for_each_and(gates, |_, _| Ok(()))?;
    let (inputs, count) = (gates.inputs(), outputs.len());
    writeln!(out, "aag {} {inputs} 0 {count} {ands}", inputs + ands)?;
    let mut ports = (1..=inputs).map(|input| 2 * input).chain(outputs);
    ports.try_for_each(|literal| writeln!(out, "{literal}"))?;
    for_each_and(gates, |and, [a, b]| writeln!(out, "{and} {a} {b}"))?;
    write_names(
        netlist,
        binary::Writer::new(DeferredWriter::from_write(out)),
    )
}

pub(super) fn stream_binary(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    let (ands, outputs) = for_each_and(gates, |_, _| Ok(()))?;
    let mut writer = binary::Writer::new(DeferredWriter::from_write(out));
    writer.write_header(&binary::Header {
        max_var_index: gates.inputs() + ands,
        input_count: gates.inputs(),
        latch_count: 0,
        output_count: outputs.len(),
        and_gate_count: ands,
        bad_state_property_count: 0,
        invariant_constraint_count: 0,
        justice_property_count: 0,
        fairness_constraint_count: 0,
    });
    outputs.into_iter().for_each(|it| writer.write_lit(it));
    for_each_and(gates, |_, inputs| {
        writer.write_and_gate(OrderedAndGate { inputs });
        writer.check_io_error()
    })?;
    write_names(netlist, writer)
}

/// Calls `write` with the literals of each AND and of its fan-ins, the greater first. Returns the
/// number of ANDs and the literals of the outputs, which a file lists before its gates.
fn for_each_and(
    gates: Gates,
    mut write: impl FnMut(usize, [usize; 2]) -> io::Result<()>,
) -> io::Result<(usize, Vec<usize>)> {
    let literal = |signal: Signal| 2 * signal.node() + usize::from(signal.is_inverted());
    let mut node = gates.inputs();
    let mut and = |a: Signal, b: Signal| {
        node += 1;
        if i32::try_from(node).is_err() {
            return Err(io::Error::other("AIGER would take 2^31 ANDs or more"));
        }
        write(2 * node, [a.max(b), a.min(b)].map(literal))?;
        Ok(Signal::new(node, false))
    };
    let outputs = gates.renumbered(|gate| match gate {
        Gate::And(a, b) => and(a, b),
        Gate::Xor(a, b) => {
            let (both, neither) = (and(a, b)?, and(!a, !b)?);
            and(!both, !neither)
        }
    })?;
    let outputs = outputs.into_iter().map(literal).collect();
    Ok((node - gates.inputs(), outputs))
}

/// The symbols and the comment, which are text in both forms.
fn write_names(netlist: &Netlist, mut writer: binary::Writer<usize>) -> io::Result<()> {
    (symbols(netlist).iter()).for_each(|symbol| writer.write_symbol(symbol));
    let comments: Vec<String> = netlist.comments.iter().map(|line| comment(line)).collect();
    if !comments.is_empty() {
        writer.write_comment(&comments.join("\n"));
    }
    writer.flush()
}

/// A port without a name gets no symbol, so that other tools name it as they did in the source.
fn symbols(netlist: &Netlist) -> Vec<Symbol<'static>> {
    // The format allows spaces, but Yosys ends a name at the first one.
    let names = Names::sharing_inputs(netlist, |name| {
        restricted(name, |c| is_visible(c) && c != ' ')
    });
    let sides = [
        (
            &netlist.inputs,
            names.inputs,
            SymbolTarget::Input as fn(usize) -> SymbolTarget,
        ),
        (&netlist.outputs, names.outputs, SymbolTarget::Output),
    ];
    let symbols = sides.into_iter().flat_map(|(ports, names, target)| {
        let named = names
            .into_iter()
            .enumerate()
            .filter(|(index, _)| ports.given_name(*index).is_some());
        named.map(move |(index, name)| Symbol {
            target: target(index),
            name: name.into(),
        })
    });
    symbols.collect()
}
