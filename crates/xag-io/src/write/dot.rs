//! Writes a picture of the circuit for Graphviz.

use std::io::{self, Write};

use xag_core::Signal;

use super::equations::numbered_gates;
use super::layout::{Out, write_comments};
use super::names::{is_visible, module_name};
use crate::Netlist;

const AND_STYLE: &str = "label=\"AND\", shape=box, style=filled, fillcolor=\"#f4b183\"";
const XOR_STYLE: &str = "label=\"XOR\", shape=ellipse";

fn label(name: &str) -> String {
    let visible: String = name
        .chars()
        .filter(|&character| is_visible(character))
        .collect();
    let escaped = visible
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;");
    format!("\"{escaped}\"")
}

fn write_edge(source: Signal, target: &str, out: &mut Out) -> io::Result<()> {
    let style = if source.is_inverted() {
        " [style=dashed, arrowhead=odot]"
    } else {
        ""
    };
    writeln!(out, "  n{} -> {target}{style};", source.node())
}

fn write_ports(rank: &str, prefix: char, names: &[String], out: &mut Out) -> io::Result<()> {
    writeln!(out, "  {{\n    rank={rank};")?;
    for (number, name) in (1..).zip(names) {
        writeln!(out, "    {prefix}{number} [label={}];", label(name))?;
    }
    writeln!(out, "  }}")
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let xag = &netlist.xag;
    write_comments(netlist, "//", "", out)?;
    writeln!(out, "digraph {} {{", label(&module_name(netlist)))?;
    writeln!(
        out,
        "  node [shape=plaintext, fontname=\"Helvetica\", height=0.3, width=0.5];"
    )?;
    write_ports("source", 'n', &netlist.input_names(), out)?;
    write_ports("sink", 'o', &netlist.output_names(), out)?;
    let fanins = xag.gates().iter().flat_map(|gate| gate.fanins());
    if fanins
        .chain(xag.outputs().iter().copied())
        .any(|signal| signal.node() == 0)
    {
        writeln!(out, "  n0 [label=\"0\"];")?;
    }
    for (node, gate) in numbered_gates(xag) {
        let target = format!("n{node}");
        writeln!(
            out,
            "  {target} [{}];",
            if gate.is_and() { AND_STYLE } else { XOR_STYLE }
        )?;
        gate.fanins()
            .into_iter()
            .try_for_each(|fanin| write_edge(fanin, &target, out))?;
    }
    for (number, &output) in (1..).zip(xag.outputs()) {
        write_edge(output, &format!("o{number}"), out)?;
    }
    writeln!(out, "}}")
}
