//! The replacements for a gate, and what they cost.

use super::focus::Window;
use super::network::{Network, Node};

/// A way to compute the gate from nodes.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Copy(usize),
    One(Node),
    /// An AND or an XOR of a node and a new gate.
    Two {
        is_and: bool,
        node: usize,
        inner: Node,
    },
}

impl Recipe {
    /// Adds its gates to `network` and returns its node.
    pub(super) fn build<const W: usize>(
        self,
        window: &mut Window<W>,
        network: &mut Network<W>,
    ) -> usize {
        match self {
            Self::Copy(node) => node,
            Self::One(gate) => window.add(network, gate),
            Self::Two {
                is_and,
                node,
                inner,
            } => {
                let inner = window.add(network, inner);
                window.add(network, Node::new(is_and, node, inner))
            }
        }
    }

    /// The ANDs and XORs that it adds or keeps, unless it is too deep or nothing new.
    #[inline]
    pub(super) fn price<const W: usize>(
        self,
        window: &Window<W>,
        old: Node,
    ) -> Option<(usize, usize)> {
        let of_node = |node: usize| (window.marks[node].keeps, window.marks[node].depth, 0, 0);
        let join = |is_and: bool, a: (u64, u16, u32, u32), b: (u64, u16, u32, u32)| {
            let depth = a.1.max(b.1) + u16::from(is_and);
            (
                a.0 | b.0,
                depth,
                a.2 + b.2 + u32::from(is_and),
                a.3 + b.3 + 1,
            )
        };
        let of_gate = |gate: Node| {
            let [a, b] = gate.fanins().map(of_node);
            join(gate.is_and, a, b)
        };
        let (keeps, depth, new_ands, new_gates) = match self {
            Self::Copy(node) => of_node(node),
            Self::One(gate) if gate == old => return None,
            Self::One(gate) => of_gate(gate),
            Self::Two { inner, .. } if window.optional.contains(&inner) => return None,
            Self::Two {
                is_and,
                node,
                inner,
            } => join(is_and, of_node(node), of_gate(inner)),
        };
        let ands = (keeps & window.optional_ands).count_ones() + new_ands;
        let xors = keeps.count_ones() + new_gates - ands;
        (depth <= window.max_depth).then_some((ands as usize, xors as usize))
    }
}
