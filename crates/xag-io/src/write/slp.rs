//! Writes NIST's circuit format, in the part that its versions of 2020 and 2026 share.

use std::io::{self, Write};

use super::gate_list::{GateList, Kind};
use super::layout::{Out, write_comments};
use super::names::{Names, identifier, is_word_character, module_name, restricted};
use crate::netlist::Netlist;

/// `a[3]` is `a3` in this format.
fn safe_name(name: &str) -> String {
    identifier(&name.replace("][", "_").replace('[', ""))
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let (names, gates) = (Names::new(netlist, safe_name), GateList::new(netlist));
    let name = restricted(&module_name(netlist), |character| {
        is_word_character(character) || "-+=.".contains(character)
    });
    // A comment in 2020, and a heading in 2026.
    write_comments(netlist, "##", "", out)?;
    writeln!(out, "begin circuit {name}")?;
    writeln!(
        out,
        "Inputs:{}",
        ports(&names.inputs, netlist.input_groups())
    )?;
    writeln!(
        out,
        "Outputs:{}",
        ports(&names.outputs, netlist.output_groups())
    )?;
    match gates.inner_range(&names) {
        Some([first, last]) => writeln!(out, "Internal: {first}:{last}")?,
        None => writeln!(out, "Internal:")?,
    }
    writeln!(out, "GateSyntax: GateName Output Inputs\nbegin SLP")?;
    gates.for_each(&names, |kind, target, fanins| {
        let gate = match (kind, names.inputs.first()) {
            (Kind::And, _) => "AND",
            (Kind::Xor, _) => "XOR",
            (Kind::Xnor, _) => "XNOR",
            (Kind::Not, _) => "NOT",
            (Kind::Copy, _) => "EQUAL",
            (Kind::Constant(value), Some(input)) => {
                let gate = if value { "XNOR" } else { "XOR" };
                return writeln!(out, "{gate} {target} {input} {input}");
            }
            (Kind::Constant(value), None) => {
                return writeln!(out, "EQUAL {target} {}", u8::from(value));
            }
        };
        writeln!(out, "{gate} {target} {}", fanins.join(" "))
    })?;
    writeln!(out, "end SLP\nend circuit")
}

/// Each value as a range like `x0:x7` if its names count up, and else name by name.
fn ports(mut names: &[String], groups: Vec<usize>) -> String {
    let (is_alone, mut text) = (names.len() == 1, String::new());
    for width in groups {
        let value = names.split_off(..width).unwrap_or_default();
        match value {
            [first, ..] if !is_alone && counts_up(value) => {
                text += &format!(" {first}:{}", value[width - 1]);
            }
            _ => text.extend(value.iter().flat_map(|name| [" ", name])),
        }
    }
    text
}

fn counts_up(names: &[String]) -> bool {
    let stem = names[0].trim_end_matches(|character: char| character.is_ascii_digit());
    names[0][stem.len()..].parse::<u32>().is_ok_and(|first| {
        let mut numbered = (u64::from(first)..).zip(names);
        first < 1 << 24 && numbered.all(|(number, name)| *name == format!("{stem}{number}"))
    })
}
