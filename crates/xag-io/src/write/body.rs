//! The gates that a listing, a function or a module is written from.

use std::ops::Range;

use xag_core::{Signal, Xag};
use xag_gates::Circuit;

use super::formulas::Intrinsics;

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    AndsAndXors(&'a Xag),
    Cells(&'a Circuit, Option<Intrinsics>),
}

impl<'a> Body<'a> {
    pub(super) fn inputs(self) -> usize {
        match self {
            Self::AndsAndXors(xag) => xag.inputs(),
            Self::Cells(circuit, _) => circuit.inputs(),
        }
    }

    pub(super) fn outputs(self) -> &'a [Signal] {
        match self {
            Self::AndsAndXors(xag) => xag.outputs(),
            Self::Cells(circuit, _) => circuit.outputs(),
        }
    }

    pub(super) fn nodes(self) -> usize {
        match self {
            Self::AndsAndXors(xag) => xag.nodes(),
            Self::Cells(circuit, _) => 1 + circuit.inputs() + circuit.cells().len(),
        }
    }

    /// The nodes that are gates.
    pub(super) fn gates(self) -> Range<usize> {
        1 + self.inputs()..self.nodes()
    }

    /// The nodes that the formula of a gate names, and 0 in the places that are left.
    pub(super) fn fanins(self, node: usize) -> [usize; 3] {
        let index = node - 1 - self.inputs();
        match self {
            Self::AndsAndXors(xag) => {
                let [a, b] = xag.gates()[index].fanins();
                [a.node(), b.node(), 0]
            }
            Self::Cells(circuit, _) => super::formulas::named_operands(&circuit.cells()[index]),
        }
    }

    pub(super) fn intrinsics(self) -> Option<Intrinsics> {
        match self {
            Self::AndsAndXors(_) => None,
            Self::Cells(_, intrinsics) => intrinsics,
        }
    }

    /// The nodes that an output depends on. Compilers warn about the others.
    pub(super) fn used_nodes(self) -> Vec<bool> {
        let mut used = vec![false; self.nodes()];
        (self.outputs().iter()).for_each(|output| used[output.node()] = true);
        for node in self.gates().rev() {
            for fanin in self.fanins(node) {
                used[fanin] |= used[node];
            }
        }
        used
    }
}
