//! Writes ABC's equations, with each XOR spelled out as the benchmarks of FHE papers have it.

use std::io::{self, Write};

use xag_core::Gate;

use super::equations::Notation;
use super::layout::{Out, wrapped};
use super::names::{Names, comment, is_word_character, restricted};
use super::stream::gates::Gates;
use crate::netlist::Netlist;

/// ABC takes a leading digit for a constant, and knows its two keywords by their start.
fn safe_name(name: &str) -> String {
    let name = restricted(name, |c| is_word_character(c) || "[].$<>".contains(c));
    let is_keyword = name.starts_with("INORDER") || name.starts_with("OUTORDER");
    match is_keyword || name.starts_with(|first: char| first.is_ascii_digit()) {
        true => format!("v{name}"),
        false => name,
    }
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    stream(netlist, Gates::Stored(&netlist.xag), out)
}

pub(super) fn stream(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    let names = Names::sharing_inputs(netlist, safe_name);
    let notation = Notation {
        names: &names,
        not: '!',
        constants: ["0", "1"],
        intrinsics: None,
    };
    // ABC finds no circuit after two lines of comments.
    if !netlist.comments.is_empty() {
        writeln!(out, "# {}", comment(&netlist.comments.join("  ")))?;
    }
    writeln!(out, "INORDER = {};", wrapped(&names.inputs, " ", "\n "))?;
    writeln!(out, "OUTORDER = {};", wrapped(&names.outputs, " ", "\n "))?;
    let outputs = gates.for_each(|node, gate| {
        let product = |a, b| format!("{} * {}", notation.signal(a), notation.signal(b));
        let formula = match gate {
            Gate::And(a, b) => product(a, b),
            Gate::Xor(a, b) => format!("({}) + ({})", product(a, !b), product(!a, b)),
        };
        writeln!(out, "{} = {formula};", names.node(node))
    })?;
    for (name, output) in names.outputs.iter().zip(outputs) {
        let value = notation.signal(output);
        if *name != value {
            writeln!(out, "{name} = {value};")?;
        }
    }
    Ok(())
}
