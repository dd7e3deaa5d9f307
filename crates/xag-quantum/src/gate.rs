//! The gates of an oracle.

/// A gate on numbered qubits. The last qubit is the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gate {
    /// NOT.
    X(u32),
    /// Adds the first qubit to the second.
    Cnot(u32, u32),
    /// Adds the product of two qubits to the third.
    Toffoli(u32, u32, u32),
    /// A Toffoli on an ancilla that is 0.
    And(u32, u32, u32),
    /// Clears an ancilla that holds the product of two qubits, in either way of
    /// [`Uncompute`](crate::Uncompute).
    Unand(u32, u32, u32),
    /// Negates the amplitude where the qubit is 1.
    Z(u32),
    /// Negates the amplitude where both qubits are 1.
    Cz(u32, u32),
}

impl Gate {
    pub(crate) fn mapped(self, mut image: impl FnMut(u32) -> u32) -> Self {
        match self {
            Self::X(a) => Self::X(image(a)),
            Self::Z(a) => Self::Z(image(a)),
            Self::Cnot(a, b) => Self::Cnot(image(a), image(b)),
            Self::Cz(a, b) => Self::Cz(image(a), image(b)),
            Self::Toffoli(a, b, c) => Self::Toffoli(image(a), image(b), image(c)),
            Self::And(a, b, c) => Self::And(image(a), image(b), image(c)),
            Self::Unand(a, b, c) => Self::Unand(image(a), image(b), image(c)),
        }
    }

    pub(crate) fn qubits(self) -> impl Iterator<Item = u32> + Clone {
        let (qubits, count) = match self {
            Self::X(a) | Self::Z(a) => ([a; 3], 1),
            Self::Cnot(a, b) | Self::Cz(a, b) => ([a, b, b], 2),
            Self::Toffoli(a, b, c) | Self::And(a, b, c) | Self::Unand(a, b, c) => ([a, b, c], 3),
        };
        qubits.into_iter().take(count)
    }

    pub(crate) fn is_affine(self) -> bool {
        matches!(self, Self::X(_) | Self::Cnot(..))
    }

    pub(crate) fn is_cnot(self) -> bool {
        matches!(self, Self::Cnot(..))
    }
}

/// The sizes of the registers that the user sees. The ancillas follow them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ports {
    pub(crate) inputs: usize,
    /// 0 for a phase oracle.
    pub(crate) outputs: usize,
    pub(crate) is_phase: bool,
}

impl Ports {
    pub(crate) fn qubits(self) -> usize {
        self.inputs + self.outputs
    }
}
