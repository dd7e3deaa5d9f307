//! A graph as ANDs and XORs, and back.

use std::ops::Range;

use xag_core::{Signal, Xag};

use crate::graph::{Gate, Graph, Node};
use crate::table::{self, AND, OPERANDS, Table, XOR};

pub(crate) struct Expanded {
    pub(crate) xag: Xag,
    /// For each node of the graph, its signal, and the number of nodes once its gates were added.
    pub(crate) signals: Vec<Signal>,
    ends: Vec<usize>,
}

impl Expanded {
    pub(crate) fn of(graph: &Graph) -> Self {
        let mut expanded = Self::as_it_is(Xag::new(graph.inputs));
        for gate in &graph.gates {
            let operands = gate.fanins.map(|it| expanded.signals[it as usize]);
            expanded
                .signals
                .push(expand(gate.table, operands, 3, &mut expanded.xag));
            expanded.ends.push(expanded.xag.nodes());
        }
        for output in &graph.outputs {
            expanded.xag.add_output(output.mapped(&expanded.signals));
        }
        expanded
    }

    /// For the graph that [`graph_of`] gives.
    pub(crate) fn as_it_is(xag: Xag) -> Self {
        Self {
            signals: (0..xag.nodes()).map(|it| Signal::new(it, false)).collect(),
            ends: (1..=xag.nodes()).collect(),
            xag,
        }
    }

    /// The ANDs and XORs of a gate of the graph.
    pub(crate) fn gates_of(&self, node: Node) -> Range<usize> {
        self.ends[node as usize - 1]..self.ends[node as usize]
    }
}

/// The table of an AND or an XOR over the nodes that it reads.
pub(crate) fn gate_of(gate: xag_core::Gate) -> Gate {
    let [a, b] = gate.fanins();
    let operand =
        |at: usize, signal: Signal| table::inverted_if(OPERANDS[at], signal.is_inverted());
    let table = table::composed(
        if gate.is_and() { AND } else { XOR },
        [operand(0, a), operand(1, b), 0],
    );
    Gate::binary(table, a.node() as Node, b.node() as Node)
}

pub(crate) fn graph_of(xag: &Xag) -> Graph {
    Graph {
        inputs: xag.inputs(),
        gates: xag.gates().iter().copied().map(gate_of).collect(),
        outputs: xag.outputs().to_vec(),
    }
}

/// The table reads only the first `count` operands.
fn expand(table: Table, operands: [Signal; 3], count: usize, xag: &mut Xag) -> Signal {
    let Some(last) = (0..count).rfind(|&at| table::reads(table, at)) else {
        return Signal::FALSE.invert_if(table != 0);
    };
    let [low, high] = [0, Table::MAX].map(|value| {
        let mut fixed = OPERANDS;
        fixed[last] = value;
        table::composed(table, fixed)
    });
    let is_constant = |it: Table| it == 0 || it == Table::MAX;
    let (base, selector) = match is_constant(high) && !is_constant(low) {
        true => (high, !operands[last]),
        false => (low, operands[last]),
    };
    let product = match expand(low ^ high, operands, last, xag) {
        Signal::TRUE => selector,
        difference => xag.and(selector, difference),
    };
    match expand(base, operands, last, xag) {
        base if base.node() == 0 => product.invert_if(base.is_inverted()),
        base => xag.xor(base, product),
    }
}
