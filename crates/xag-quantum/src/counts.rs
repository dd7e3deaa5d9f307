//! What an oracle costs.

use std::fmt;

use crate::gate::Gate;

/// By Gidney, *Halving the cost of quantum addition* (2018).
const T_GATES_PER_AND: usize = 4;

/// How a [`Gate::Unand`] is carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uncompute {
    /// By a Toffoli, so that the oracle is unitary.
    Toffoli,
    /// By a Hadamard and a measurement of the ancilla. An outcome of 1 calls for a CZ on the two
    /// factors, and a NOT on the ancilla.
    Measurement,
}

/// What an oracle costs. It prints as one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Inputs, outputs and ancillas.
    pub qubits: usize,
    /// Toffolis of every kind.
    pub toffolis: usize,
    /// Four for each Toffoli that does not uncompute. That takes the others to be measurements,
    /// and one spare qubit for the Toffolis on outputs.
    pub t_count: usize,
    /// The most Toffolis on any path, where each gate waits for all of its qubits.
    pub toffoli_depth: usize,
    /// CNOTs, without the CZs.
    pub cnots: usize,
    /// Measurements, each with a conditional CZ.
    pub measurements: usize,
}

impl Counts {
    pub(crate) fn of(gates: &[Gate], qubits: usize, uncompute: Uncompute) -> Self {
        let mut counts = Self {
            qubits,
            ..Self::default()
        };
        let mut depths = vec![0; qubits];
        for &gate in gates {
            let computes = matches!(gate, Gate::And(..) | Gate::Toffoli(..));
            let uncomputes = matches!(gate, Gate::Unand(..));
            let is_toffoli = computes || uncomputes && uncompute == Uncompute::Toffoli;
            counts.toffolis += usize::from(is_toffoli);
            counts.t_count += T_GATES_PER_AND * usize::from(computes);
            counts.cnots += usize::from(gate.is_cnot());
            counts.measurements += usize::from(uncomputes && !is_toffoli);
            let start = gate.qubits().map(|it| depths[it as usize]).max();
            let end = start.unwrap_or(0) + usize::from(is_toffoli);
            gate.qubits().for_each(|it| depths[it as usize] = end);
            counts.toffoli_depth = counts.toffoli_depth.max(end);
        }
        counts
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ending = |count| if count == 1 { "" } else { "s" };
        write!(
            out,
            "{} qubit{}, {} Toffoli{}, T count {}, Toffoli depth {}, {} CNOT{}",
            self.qubits,
            ending(self.qubits),
            self.toffolis,
            ending(self.toffolis),
            self.t_count,
            self.toffoli_depth,
            self.cnots,
            ending(self.cnots),
        )
    }
}
