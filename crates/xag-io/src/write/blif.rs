//! Writes BLIF, with one table a gate.

use std::io::{self, Write};

use xag_core::Signal;
use xag_gates::Circuit;

use super::layout::{Out, wrapped, write_comments};
use super::names::{Names, module_name, restricted};
use super::stream::gates::Gates;
use crate::Netlist;

fn safe_name(name: &str) -> String {
    let name = restricted(name, |c| c.is_ascii_graphic() && !"#\\=".contains(c));
    // A long list of ports may put any name at the start of a line, where it could be a command.
    // Yosys loses the driver of a port that starts with `$`.
    if name.starts_with(['.', '$']) {
        format!("v{name}")
    } else {
        name
    }
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    stream(netlist, Gates::Stored(&netlist.xag), out)
}

pub(super) fn stream(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    write_model(netlist, out, |names, out| {
        if gates.may_read_constant() {
            writeln!(out, ".names {}", names.node(0))?;
        }
        gates.for_each(|node, gate| {
            let [a, b] = gate.fanins();
            let [left, right, target] = [a.node(), b.node(), node].map(|node| names.node(node));
            writeln!(out, ".names {left} {right} {target}")?;
            let [a, b] = [a, b].map(|fanin| u8::from(!fanin.is_inverted()));
            match gate.is_and() {
                true => writeln!(out, "{a}{b} 1"),
                false => writeln!(out, "{a}{} 1\n{}{b} 1", 1 - b, 1 - a),
            }
        })
    })
}

pub(super) fn write_cells(netlist: &Netlist, circuit: &Circuit, out: &mut Out) -> io::Result<()> {
    write_model(netlist, out, |names, out| {
        write_tables(circuit, names, out).map(|()| circuit.outputs().to_vec())
    })
}

/// `write_gates` returns the outputs.
fn write_model(
    netlist: &Netlist,
    out: &mut Out,
    write_gates: impl FnOnce(&Names, &mut Out) -> io::Result<Vec<Signal>>,
) -> io::Result<()> {
    let names = Names::sharing_inputs(netlist, safe_name);
    write_comments(netlist, "#", "", out)?;
    writeln!(out, ".model {}", safe_name(&module_name(netlist)))?;
    if !names.inputs.is_empty() {
        writeln!(out, ".inputs {}", wrapped(&names.inputs, " ", " \\\n "))?;
    }
    writeln!(out, ".outputs {}", wrapped(&names.outputs, " ", " \\\n "))?;
    let outputs = write_gates(&names, out)?;
    for (name, output) in names.outputs.iter().zip(outputs) {
        match (output.node(), output.is_inverted()) {
            (0, false) => writeln!(out, ".names {name}")?,
            (0, true) => writeln!(out, ".names {name}\n1")?,
            (node, _) if names.node(node) == *name => {}
            (node, inverted) => {
                writeln!(
                    out,
                    ".names {} {name}\n{} 1",
                    names.node(node),
                    u8::from(!inverted)
                )?;
            }
        }
    }
    writeln!(out, ".end")
}

/// Each table names a node once and the constant never, and lists its rows that give 1.
fn write_tables(circuit: &Circuit, names: &Names, out: &mut Out) -> io::Result<()> {
    for (node, cell) in (1 + circuit.inputs()..).zip(circuit.cells()) {
        let mut read = Vec::from_iter(cell.operands().iter().copied().filter(|&it| it != 0));
        read.sort_unstable();
        read.dedup();
        let gives_one = |&row: &usize| {
            let bit = |at: usize| {
                read.iter()
                    .position(|it| Some(it) == cell.operands().get(at))
                    .map_or(0, |place| row >> place & 1)
            };
            cell.kind().as_lut3() >> (4 * bit(0) + 2 * bit(1) + bit(2)) & 1 == 1
        };
        let ones = Vec::from_iter((0..1 << read.len()).filter(gives_one));
        if ones.is_empty() {
            read.clear();
        }
        let ports = Vec::from_iter(read.iter().chain([&node]).map(|&it| names.node(it)));
        writeln!(out, ".names {}", ports.join(" "))?;
        for row in ones {
            let bits = String::from_iter((0..read.len()).map(|place| ['0', '1'][row >> place & 1]));
            writeln!(out, "{}", format!("{bits} 1").trim_start())?;
        }
    }
    Ok(())
}
