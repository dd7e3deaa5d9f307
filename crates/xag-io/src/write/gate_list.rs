//! A circuit as named gates whose fan-ins are never inverted, for NIST's format and `.bench`.

use std::io;

use xag_core::{Gate, Signal};

use super::layers::gates_with_needs;
use super::names::Names;
use crate::netlist::Netlist;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    And,
    Xor,
    Xnor,
    Not,
    Copy,
    Constant(bool),
}

#[derive(Clone, Copy, PartialEq)]
enum Wire {
    Input(u32),
    Inner(u32),
    Output(u32),
}

pub(super) struct GateList {
    gates: Vec<(Kind, Wire, [Option<Wire>; 2])>,
    inner_wires: u32,
    /// For each node, the wire of its value and that of the inverse.
    wires: Vec<[Option<Wire>; 2]>,
    /// For each node, the first output that shows its value and the first that shows the inverse.
    outputs: Vec<[Option<u32>; 2]>,
}

pub(super) fn slot<T>(table: &mut [[T; 2]], signal: Signal) -> &mut T {
    &mut table[signal.node()][usize::from(signal.is_inverted())]
}

impl GateList {
    /// An XOR is written in the polarity that its readers need, so few inverters remain.
    pub(super) fn new(netlist: &Netlist) -> Self {
        let xag = &netlist.xag;
        let mut list = Self {
            gates: Vec::with_capacity(xag.gates().len()),
            inner_wires: 0,
            wires: vec![[None; 2]; xag.nodes()],
            outputs: vec![[None; 2]; xag.nodes()],
        };
        for input in 0..xag.inputs() {
            list.wires[input + 1][0] = Some(Wire::Input(input as u32));
        }
        let mut needed = vec![[false; 2]; xag.nodes()];
        let ands = xag.gates().iter().filter(|gate| gate.is_and());
        for fanin in ands.flat_map(|gate| gate.fanins()) {
            *slot(&mut needed, fanin) = true;
        }
        for (index, &output) in (0..).zip(xag.outputs()) {
            slot(&mut list.outputs, output).get_or_insert(index);
            *slot(&mut needed, output) = true;
        }
        for (node, gate, needs) in gates_with_needs(netlist) {
            needs.for_each(|signal| _ = list.wire(signal));
            let mut target = Signal::new(node, false);
            let (kind, fanins) = match gate {
                Gate::And(a, b) => (Kind::And, [a, b]),
                Gate::Xor(a, b) => {
                    target = target.invert_if(needed[node] == [false, true]);
                    let at_hand =
                        [a, b].map(|fanin| fanin.invert_if(slot(&mut list.wires, fanin).is_none()));
                    let flips = (at_hand[0] != a) ^ (at_hand[1] != b) ^ target.is_inverted();
                    (if flips { Kind::Xnor } else { Kind::Xor }, at_hand)
                }
            };
            let fanins = fanins.map(|fanin| Some(list.wire(fanin)));
            list.define(target, kind, fanins);
        }
        for (index, &output) in (0..).zip(xag.outputs()) {
            let (source, target) = (list.wire(output), Wire::Output(index));
            if source != target {
                list.gates.push((Kind::Copy, target, [Some(source), None]));
            }
        }
        list
    }

    fn wire(&mut self, signal: Signal) -> Wire {
        if let Some(wire) = *slot(&mut self.wires, signal) {
            wire
        } else if signal.node() == 0 {
            self.define(signal, Kind::Constant(signal.is_inverted()), [None; 2])
        } else {
            let inverse = *slot(&mut self.wires, !signal);
            self.define(signal, Kind::Not, [inverse, None])
        }
    }

    fn define(&mut self, signal: Signal, kind: Kind, fanins: [Option<Wire>; 2]) -> Wire {
        let output = slot(&mut self.outputs, signal).map(Wire::Output);
        let target = output.unwrap_or_else(|| {
            self.inner_wires += 1;
            Wire::Inner(self.inner_wires)
        });
        *slot(&mut self.wires, signal) = Some(target);
        self.gates.push((kind, target, fanins));
        target
    }

    /// The names of the first and the last wire that is no port.
    pub(super) fn inner_range(&self, names: &Names) -> Option<[String; 2]> {
        let ends = [1, self.inner_wires].map(|number| name(Wire::Inner(number), names));
        (self.inner_wires > 0).then_some(ends)
    }

    /// Calls `write` with the kind, the output and the fan-ins of each gate.
    pub(super) fn for_each(
        &self,
        names: &Names,
        mut write: impl FnMut(Kind, &str, &[String]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.gates.iter().try_for_each(|&(kind, target, fanins)| {
            let fanins = fanins.into_iter().flatten();
            let fanins: Vec<String> = fanins.map(|wire| name(wire, names)).collect();
            write(kind, &name(target, names), &fanins)
        })
    }
}

fn name(wire: Wire, names: &Names) -> String {
    match wire {
        Wire::Input(index) => names.inputs[index as usize].clone(),
        Wire::Inner(number) => names.node(names.inputs.len() + number as usize),
        Wire::Output(index) => names.outputs[index as usize].clone(),
    }
}
