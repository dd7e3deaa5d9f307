//! Writes the `.bench` format of the ISCAS benchmarks.

use std::io::{self, Write};

use super::gate_list::{GateList, Kind};
use super::layout::{Out, write_comments};
use super::names::{Names, is_word_character, restricted};
use crate::netlist::Netlist;

/// ABC knows the two keywords by their start.
fn safe_name(name: &str) -> String {
    let name = restricted(name, |c| is_word_character(c) || "[].$<>".contains(c));
    match name.starts_with("INPUT") || name.starts_with("OUTPUT") {
        true => format!("v{name}"),
        false => name,
    }
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let names = Names::new(netlist, safe_name);
    write_comments(netlist, "#", "", out)?;
    (names.inputs.iter()).try_for_each(|name| writeln!(out, "INPUT({name})"))?;
    (names.outputs.iter()).try_for_each(|name| writeln!(out, "OUTPUT({name})"))?;
    GateList::new(netlist).for_each(&names, |kind, target, fanins| {
        let gate = match kind {
            Kind::And => "AND",
            Kind::Xor => "XOR",
            Kind::Xnor => "XNOR",
            Kind::Not => "NOT",
            Kind::Copy => "BUFF",
            Kind::Constant(false) => return writeln!(out, "{target} = gnd"),
            Kind::Constant(true) => return writeln!(out, "{target} = vdd"),
        };
        writeln!(out, "{target} = {gate}({})", fanins.join(", "))
    })
}
