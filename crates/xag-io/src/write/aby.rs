//! Writes a circuit file of the ABY framework.

use std::fmt::Display;
use std::io::{self, Write};

use xag_core::Signal;

use super::layers::gates_with_needs;
use super::layout::{Out, write_comments};
use super::stream::gates::Gates;
use super::stream::wires::{Line, for_each_line};
use crate::netlist::Netlist;

/// The wires of the constants 0 and 1.
const CONSTANTS: [i64; 2] = [-2, -3];

/// Node `n` is wire `n - 1`, and the inverses follow the nodes.
struct Wires {
    inverses: Vec<Option<i64>>,
    next: i64,
}

impl Wires {
    /// Writes an inverter if the signal needs one.
    fn of(&mut self, signal: Signal, out: &mut Out) -> io::Result<i64> {
        let plain = signal.node() as i64 - 1;
        Ok(match (signal.node(), signal.is_inverted()) {
            (0, value) => CONSTANTS[usize::from(value)],
            (_, false) => plain,
            (node, true) if let Some(inverse) = self.inverses[node] => inverse,
            (node, true) => {
                writeln!(out, "I {plain} {}", self.next)?;
                self.next += 1;
                *self.inverses[node].insert(self.next - 1)
            }
        })
    }
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let xag = &netlist.xag;
    let mut wires = Wires {
        inverses: vec![None; xag.nodes()],
        next: xag.nodes() as i64 - 1,
    };
    write_inputs(netlist, out)?;
    for (node, gate, mut needs) in gates_with_needs(netlist) {
        needs.try_for_each(|signal| wires.of(signal, out).map(drop))?;
        let [a, b] = gate.fanins();
        let (a, b) = (wires.of(a, out)?, wires.of(b, out)?);
        let kind = if gate.is_and() { 'A' } else { 'X' };
        writeln!(out, "{kind} {a} {b} {}", node - 1)?;
    }
    let outputs = xag.outputs().iter().map(|&output| wires.of(output, out));
    let outputs = outputs.collect::<io::Result<Vec<_>>>()?;
    write_outputs(netlist, outputs.into_iter(), out)
}

pub(super) fn stream(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    write_inputs(netlist, out)?;
    let wires = for_each_line(gates, |line, target| match line {
        Line::And(a, b) => writeln!(out, "A {a} {b} {target}"),
        Line::Xor(a, b) => writeln!(out, "X {a} {b} {target}"),
        Line::Not(a) => writeln!(out, "I {a} {target}"),
        Line::Zero => writeln!(out, "I {} {target}", CONSTANTS[1]),
    })?;
    write_outputs(netlist, wires - netlist.xag.outputs().len()..wires, out)
}

/// The first value is the server's and the others are the client's; ABY treats both alike.
fn write_inputs(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    write_comments(netlist, "#", "", out)?;
    let (mut groups, mut inputs) = (netlist.input_groups(), 0..netlist.xag.inputs());
    groups.resize(groups.len().max(2), 0);
    for (index, width) in groups.into_iter().enumerate() {
        write!(out, "{}", if index == 0 { 'S' } else { 'C' })?;
        (inputs.by_ref().take(width)).try_for_each(|wire| write!(out, " {wire}"))?;
        writeln!(out)?;
    }
    writeln!(out, "0 {}\n1 {}", CONSTANTS[0], CONSTANTS[1])
}

fn write_outputs(
    netlist: &Netlist,
    mut outputs: impl Iterator<Item: Display>,
    out: &mut Out,
) -> io::Result<()> {
    for width in netlist.output_groups() {
        write!(out, "O")?;
        (outputs.by_ref().take(width)).try_for_each(|wire| write!(out, " {wire}"))?;
        writeln!(out)?;
    }
    Ok(())
}
