//! Writes Bristol Fashion and the older Bristol format, with only XOR, AND and INV.

use std::io::{self, Write};

use xag_core::Signal;

use super::gate_list::slot;
use super::layers::gates_with_needs;
use super::layout::Out;
use super::stream::gates::Gates;
use super::stream::wires::{self, for_each_line};
use crate::Netlist;

/// The outputs must be the last wires, so their numbers are known only at the end.
#[derive(Clone, Copy, PartialEq)]
enum Wire {
    Inner(u32),
    Output(u32),
}

struct Line {
    kind: &'static str,
    sources: (Wire, Option<Wire>),
    target: Wire,
}

struct Layout {
    lines: Vec<Line>,
    inner_wires: u32,
    /// For each node, the wire of its value and that of the inverse.
    wires: Vec<[Option<Wire>; 2]>,
    /// For each node, the first output that shows its value and the first that shows the inverse.
    outputs: Vec<[Option<u32>; 2]>,
}

impl Layout {
    fn new(netlist: &Netlist) -> Self {
        let xag = &netlist.xag;
        let mut layout = Self {
            lines: Vec::with_capacity(xag.gates().len()),
            inner_wires: xag.inputs() as u32,
            wires: vec![[None; 2]; xag.nodes()],
            outputs: vec![[None; 2]; xag.nodes()],
        };
        for input in 0..xag.inputs() {
            layout.wires[input + 1][0] = Some(Wire::Inner(input as u32));
        }
        for (index, &output) in (0..).zip(xag.outputs()) {
            slot(&mut layout.outputs, output).get_or_insert(index);
        }
        for (node, gate, needs) in gates_with_needs(netlist) {
            needs.for_each(|signal| _ = layout.wire(signal));
            let [a, b] = gate.fanins().map(|fanin| layout.wire(fanin));
            let kind = if gate.is_and() { "AND" } else { "XOR" };
            layout.define(Signal::new(node, false), kind, (a, Some(b)));
        }
        for (index, &output) in (0..).zip(xag.outputs()) {
            let target = Wire::Output(index);
            if layout.wire(output) != target {
                // An input or a repeated output is copied by inverting its inverse.
                let sources = (layout.wire(!output), None);
                layout.lines.push(Line {
                    kind: "INV",
                    sources,
                    target,
                });
            }
        }
        layout
    }

    fn wire(&mut self, signal: Signal) -> Wire {
        if let Some(wire) = *slot(&mut self.wires, signal) {
            return wire;
        }
        let first = Wire::Inner(0);
        match signal {
            // With no input to cancel against itself, only EQ can make a constant.
            Signal::FALSE if self.inner_wires == 0 => self.define(signal, "EQ", (first, None)),
            Signal::FALSE => self.define(signal, "XOR", (first, Some(first))),
            _ => {
                let inverse = self.wire(!signal);
                self.define(signal, "INV", (inverse, None))
            }
        }
    }

    fn define(
        &mut self,
        signal: Signal,
        kind: &'static str,
        sources: (Wire, Option<Wire>),
    ) -> Wire {
        let target = slot(&mut self.outputs, signal)
            .map(Wire::Output)
            .unwrap_or_else(|| {
                self.inner_wires += 1;
                Wire::Inner(self.inner_wires - 1)
            });
        *slot(&mut self.wires, signal) = Some(target);
        self.lines.push(Line {
            kind,
            sources,
            target,
        });
        target
    }
}

pub(super) fn write_fashion(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    write(netlist, &fashion_ports(netlist), out)
}

pub(super) fn write_old(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    write(netlist, &old_ports(netlist), out)
}

pub(super) fn stream_fashion(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    stream(gates, &fashion_ports(netlist), out)
}

pub(super) fn stream_old(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    stream(gates, &old_ports(netlist), out)
}

fn fashion_ports(netlist: &Netlist) -> String {
    let lines = [netlist.input_groups(), netlist.output_groups()].map(|groups| {
        let widths = groups.iter().map(|width| format!(" {width}"));
        groups.len().to_string() + &widths.collect::<String>()
    });
    lines.join("\n")
}

/// The first group of inputs is one party's, and all the others are the second's.
fn old_ports(netlist: &Netlist) -> String {
    let xag = &netlist.xag;
    let first = netlist.input_groups().first().copied().unwrap_or(0);
    format!("{first} {} {}", xag.inputs() - first, xag.outputs().len())
}

/// The header counts the inverters too, which takes a pass of its own.
fn stream(gates: Gates, ports: &str, out: &mut Out) -> io::Result<()> {
    let wires = for_each_line(gates, |_, _| Ok(()))?;
    writeln!(out, "{} {wires}\n{ports}\n", wires - gates.inputs())?;
    let write = |line, target| match line {
        wires::Line::And(a, b) => writeln!(out, "2 1 {a} {b} {target} AND"),
        wires::Line::Xor(a, b) => writeln!(out, "2 1 {a} {b} {target} XOR"),
        wires::Line::Not(a) => writeln!(out, "1 1 {a} {target} INV"),
        wires::Line::Zero if target == 0 => writeln!(out, "1 1 0 0 EQ"),
        wires::Line::Zero => writeln!(out, "2 1 0 0 {target} XOR"),
    };
    for_each_line(gates, write).map(drop)
}

fn write(netlist: &Netlist, ports: &str, out: &mut Out) -> io::Result<()> {
    let (xag, layout) = (&netlist.xag, Layout::new(netlist));
    let number = |wire| match wire {
        Wire::Inner(number) => number,
        Wire::Output(index) => layout.inner_wires + index,
    };
    let wires = layout.inner_wires as usize + xag.outputs().len();
    writeln!(out, "{} {wires}\n{ports}\n", layout.lines.len())?;
    layout.lines.iter().try_for_each(
        |&Line {
             kind,
             sources: (a, b),
             target,
         }| {
            let (a, target) = (number(a), number(target));
            match b.map(number) {
                Some(b) => writeln!(out, "2 1 {a} {b} {target} {kind}"),
                None => writeln!(out, "1 1 {a} {target} {kind}"),
            }
        },
    )
}
