//! Gates as `a & ~b`, for the formats that use such formulas, and the plain text made of them.

use std::io::{self, Write};

use xag_core::{Gate, Signal, Xag};
use xag_gates::Kind;

use super::body::Body;
use super::formulas::{Formulas, Intrinsics};
use super::layout::{Out, write_comments};
use super::names::{Names, avoiding, restricted};
use crate::Netlist;
use crate::limits::MAX_PORTS;
use crate::read::equations::outputs::is_in_order;
use crate::read::equations::ports::PORT_COMMENTS;
use crate::read::equations::tokens::is_name;
use crate::read::equations::variables::{self, Variable};

/// How a language writes signals.
pub(super) struct Notation<'a> {
    pub(super) names: &'a Names,
    pub(super) not: char,
    /// 0 and 1.
    pub(super) constants: [&'a str; 2],
    pub(super) intrinsics: Option<Intrinsics>,
}

impl Notation<'_> {
    pub(super) fn signal(&self, signal: Signal) -> String {
        match (signal.node(), signal.is_inverted()) {
            (0, value) => self.constants[usize::from(value)].to_owned(),
            (node, false) => self.names.node(node),
            (node, true) => self.inverse(self.names.node(node)),
        }
    }

    pub(super) fn inverse(&self, operand: String) -> String {
        self.formulas().cell(Kind::Not, &[operand])
    }

    pub(super) fn gate(&self, gate: Gate) -> String {
        let [a, b] = gate.fanins().map(|fanin| self.signal(fanin));
        format!("{a} {} {b}", if gate.is_and() { '&' } else { '^' })
    }

    /// The formula of a gate of `body`.
    pub(super) fn formula(&self, body: Body, node: usize) -> String {
        let index = node - 1 - body.inputs();
        match body {
            Body::AndsAndXors(xag) => self.gate(xag.gates()[index]),
            Body::Cells(circuit, _) => {
                let kind = circuit.cells()[index].kind();
                let operands = body
                    .fanins(node)
                    .map(|it| self.signal(Signal::new(it, false)));
                self.formulas().cell(kind, &operands[..kind.arity()])
            }
        }
    }

    fn formulas(&self) -> Formulas<'_> {
        Formulas {
            not: self.not,
            constants: self.constants,
            intrinsics: self.intrinsics,
        }
    }
}

/// Each gate with its node.
pub(super) fn numbered_gates(xag: &Xag) -> impl DoubleEndedIterator<Item = (usize, Gate)> {
    (xag.inputs() + 1..xag.nodes()).zip(xag.gates().iter().copied())
}

pub(super) fn write_text(netlist: &Netlist, body: Body, out: &mut Out) -> io::Result<()> {
    let names = Names::new(netlist, text_name);
    let notation = Notation {
        names: &names,
        not: '~',
        constants: ["0", "1"],
        intrinsics: None,
    };
    // A gate that only one output reads is written in that output's equation.
    let mut readers = vec![0usize; body.nodes()];
    let fanins = body.gates().flat_map(|node| body.fanins(node));
    fanins.for_each(|fanin| readers[fanin] += 2);
    body.outputs()
        .iter()
        .for_each(|output| readers[output.node()] += 1);

    write_comments(netlist, "#", "", out)?;
    if !shows_its_ports(body, &names, &readers) {
        for (comment, ports) in PORT_COMMENTS.iter().zip([&names.inputs, &names.outputs]) {
            writeln!(
                out,
                "{}",
                format!("{comment} {}", ports.join(" ")).trim_end()
            )?;
        }
    }
    for node in body.gates().filter(|&node| readers[node] != 1) {
        writeln!(
            out,
            "{} = {}",
            names.node(node),
            notation.formula(body, node)
        )?;
    }
    for (name, &output) in names.outputs.iter().zip(body.outputs()) {
        let gate = Some(output.node()).filter(|&node| node > body.inputs());
        match gate.filter(|_| readers[output.node()] == 1) {
            Some(gate) if output.is_inverted() => {
                writeln!(out, "{name} = ~({})", notation.formula(body, gate))?
            }
            Some(gate) => writeln!(out, "{name} = {}", notation.formula(body, gate))?,
            None => writeln!(out, "{name} = {}", notation.signal(output))?,
        }
    }
    Ok(())
}

/// Whether the equations alone read back with the same ports in the same order.
fn shows_its_ports(body: Body, names: &Names, readers: &[usize]) -> bool {
    let (input_readers, gate_readers) = readers[1..].split_at(body.inputs());
    let used = names
        .inputs
        .iter()
        .zip(input_readers)
        .filter(|&(_, &readers)| readers > 0);
    let step = names.node(body.nodes());
    let outputs = || names.outputs.iter().map(|name| &**name);
    !gate_readers.is_empty()
        && !gate_readers.contains(&0)
        && names
            .inputs
            .iter()
            .all(|name| Variable::new(name).is_short())
        && variables::inputs(used.map(|(name, _)| &**name), None, MAX_PORTS)
            .is_ok_and(|inputs| inputs == names.inputs)
        && outputs().all(|name| Variable::new(name).stem != Variable::new(&step).stem)
        && is_in_order(outputs())
}

fn text_name(name: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || c == '_';
    let name = match is_name(name) {
        true => name.to_owned(),
        false => restricted(name, plain),
    };
    match is_name(&name) {
        // Those words would make it a file of ABC's, in which `+` is OR.
        true => avoiding("INORDER OUTORDER", name),
        false => format!("v{name}"),
    }
}
