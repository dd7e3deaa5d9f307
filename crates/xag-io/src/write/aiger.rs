//! Writes AIGER, ASCII and binary.

use std::io::{self, Write};

use flussab::DeferredWriter;
use flussab_aiger::aig::{OrderedAig, OrderedAndGate, Symbol, SymbolTarget};
use flussab_aiger::{ascii, binary};
use xag_core::{Gate, Signal};

use super::layout::Out;
use super::names::{Names, comment, is_visible, restricted};
use crate::Netlist;

pub(super) fn write_ascii(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let mut writer = DeferredWriter::from_write(out);
    ascii::Writer::new(&mut writer).write_ordered_aig(&and_inverter_graph(netlist));
    writer.flush()
}

pub(super) fn write_binary(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let mut writer = binary::Writer::new(DeferredWriter::from_write(out));
    writer.write_ordered_aig(&and_inverter_graph(netlist));
    writer.flush()
}

fn and_inverter_graph(netlist: &Netlist) -> OrderedAig<usize> {
    let xag = &netlist.xag;
    let mut literals: Vec<usize> = (0..=xag.inputs()).map(|node| 2 * node).collect();
    let literal = |literals: &[usize], signal: Signal| {
        literals[signal.node()] ^ usize::from(signal.is_inverted())
    };
    let mut and_gates = Vec::new();
    let mut and = |a: usize, b: usize| {
        let inputs = [a.max(b), a.min(b)];
        and_gates.push(OrderedAndGate { inputs });
        2 * (xag.inputs() + and_gates.len())
    };
    for gate in xag.gates() {
        let [a, b] = gate.fanins().map(|fanin| literal(&literals, fanin));
        literals.push(match gate {
            Gate::And(..) => and(a, b),
            Gate::Xor(..) => {
                let (both, neither) = (and(a, b), and(a ^ 1, b ^ 1));
                and(both ^ 1, neither ^ 1)
            }
        });
    }
    let comments: Vec<String> = netlist.comments.iter().map(|line| comment(line)).collect();
    OrderedAig {
        max_var_index: xag.inputs() + and_gates.len(),
        input_count: xag.inputs(),
        outputs: xag
            .outputs()
            .iter()
            .map(|&output| literal(&literals, output))
            .collect(),
        and_gates,
        symbols: symbols(netlist),
        comment: (!comments.is_empty()).then(|| comments.join("\n")),
        ..OrderedAig::default()
    }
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
