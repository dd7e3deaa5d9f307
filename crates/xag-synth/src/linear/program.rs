//! A program for a linear map, with its lower bound.

use std::fmt;

use xag_core::Xag;

/// A circuit of XORs that was checked against its matrix, and how short any such circuit can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub(super) circuit: Xag,
    pub(super) lower_bound: usize,
    pub(super) lower_bound_by: Proof,
}

impl Program {
    /// An input for each column, an output for each row, and no AND or inverter.
    pub fn circuit(&self) -> &Xag {
        &self.circuit
    }

    /// The most XORs on a path from an input to an output.
    pub fn xor_depth(&self) -> usize {
        let mut depths = vec![0; 1 + self.circuit.inputs()];
        for gate in self.circuit.gates() {
            let [a, b] = gate.fanins().map(|fanin| depths[fanin.node()]);
            depths.push(1 + a.max(b));
        }
        let outputs = self.circuit.outputs().iter();
        outputs
            .map(|output| depths[output.node()])
            .max()
            .unwrap_or(0)
    }

    /// No program for the matrix has fewer XORs.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// What proved the lower bound.
    pub fn lower_bound_by(&self) -> Proof {
        self.lower_bound_by
    }

    /// Whether the circuit meets the lower bound.
    pub fn is_optimal(&self) -> bool {
        self.circuit.xors() == self.lower_bound
    }
}

/// The ground for a lower bound. It prints as one lower-case word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The numbers and weights of the distinct rows, or of the distinct columns.
    Counting,
    /// A SAT solver refuted every shorter length that counting allows.
    Sat,
}

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Counting => "counting",
            Self::Sat => "sat",
        })
    }
}
