//! Writes BLIF, with one table a gate.

use std::io::{self, Write};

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
    let names = Names::sharing_inputs(netlist, safe_name);
    write_comments(netlist, "#", "", out)?;
    writeln!(out, ".model {}", safe_name(&module_name(netlist)))?;
    if !names.inputs.is_empty() {
        writeln!(out, ".inputs {}", wrapped(&names.inputs, " ", " \\\n "))?;
    }
    writeln!(out, ".outputs {}", wrapped(&names.outputs, " ", " \\\n "))?;
    if gates.may_read_constant() {
        writeln!(out, ".names {}", names.node(0))?;
    }
    let outputs = gates.for_each(|node, gate| {
        let [a, b] = gate.fanins();
        let [left, right, target] = [a.node(), b.node(), node].map(|node| names.node(node));
        writeln!(out, ".names {left} {right} {target}")?;
        let [a, b] = [a, b].map(|fanin| u8::from(!fanin.is_inverted()));
        match gate.is_and() {
            true => writeln!(out, "{a}{b} 1"),
            false => writeln!(out, "{a}{} 1\n{}{b} 1", 1 - b, 1 - a),
        }
    })?;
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
