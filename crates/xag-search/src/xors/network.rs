//! A simulated circuit of two-input gates, with inverters only at the outputs.

use xag_core::{Gate, Signal, Xag};

use crate::patterns::Patterns;
use xag_core::internal::Bits;

/// A gate over earlier nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Node {
    fanins: [u16; 2],
    pub(super) is_and: bool,
}

impl Node {
    #[inline]
    pub(super) fn new(is_and: bool, a: usize, b: usize) -> Self {
        Self {
            fanins: [a.min(b) as u16, a.max(b) as u16],
            is_and,
        }
    }

    #[inline]
    pub(super) fn fanins(self) -> [usize; 2] {
        self.fanins.map(usize::from)
    }

    #[inline]
    pub(super) fn apply<const W: usize>(self, [a, b]: [Bits<W>; 2]) -> Bits<W> {
        (a & b).only_if(self.is_and) | (a ^ b).only_if(!self.is_and)
    }
}

/// Nodes are numbered as in an [`Xag`].
#[derive(Clone)]
pub(super) struct Network<const W: usize> {
    pub(super) first_gate: usize,
    /// The entries before the first gate mean nothing.
    pub(super) nodes: Vec<Node>,
    pub(super) values: Vec<Bits<W>>,
    pub(super) outputs: Vec<Signal>,
    pub(super) ands: usize,
}

impl<const W: usize> Network<W> {
    /// `circuit` has inverters only at the outputs, and fewer than 2^16 nodes.
    pub(super) fn new(circuit: &Xag, patterns: &Patterns) -> Self {
        let first_gate = 1 + circuit.inputs();
        let mut network = Self {
            first_gate,
            nodes: vec![Node::default(); first_gate],
            values: [Bits::ZERO].into_iter().chain(patterns.block(0)).collect(),
            outputs: circuit.outputs().to_vec(),
            ands: 0,
        };
        for gate in circuit.gates() {
            let [a, b] = gate.fanins().map(Signal::node);
            network.push(Node::new(gate.is_and(), a, b));
        }
        network
    }

    /// Becomes `other`, which has the same inputs, in the memory at hand.
    pub(super) fn copy(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.values.clone_from(&other.values);
        self.outputs.clone_from(&other.outputs);
        self.ands = other.ands;
    }

    #[inline]
    pub(super) fn gates(&self) -> usize {
        self.nodes.len() - self.first_gate
    }

    /// ANDs, then XORs: less is better.
    #[inline]
    pub(super) fn cost(&self) -> (usize, usize) {
        (self.ands, self.gates() - self.ands)
    }

    /// Appends a gate and returns its number.
    #[inline]
    pub(super) fn push(&mut self, node: Node) -> usize {
        let value = node.apply(node.fanins().map(|fanin| self.values[fanin]));
        self.push_with_value(node, value)
    }

    #[inline]
    pub(super) fn push_with_value(&mut self, node: Node, value: Bits<W>) -> usize {
        self.values.push(value);
        self.nodes.push(node);
        self.ands += usize::from(node.is_and);
        self.nodes.len() - 1
    }

    /// Keeps the first `nodes` nodes.
    #[inline]
    pub(super) fn truncate(&mut self, nodes: usize) {
        self.ands -= self.nodes[nodes..]
            .iter()
            .filter(|node| node.is_and)
            .count();
        self.nodes.truncate(nodes);
        self.values.truncate(nodes);
    }

    pub(super) fn to_xag(&self) -> Xag {
        let mut xag = Xag::new(self.first_gate - 1);
        for node in &self.nodes[self.first_gate..] {
            let [a, b] = node.fanins().map(|fanin| Signal::new(fanin, false));
            xag.add_gate(if node.is_and {
                Gate::And(a, b)
            } else {
                Gate::Xor(a, b)
            });
        }
        self.outputs
            .iter()
            .for_each(|&output| xag.add_output(output));
        xag.simplified()
    }
}
