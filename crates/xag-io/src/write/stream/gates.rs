//! The gates of a file one after another, from a circuit or from a design that unfolds on the way.

use std::io;

use xag_core::internal::{DesignError, Module};
use xag_core::{Gate, Signal, Stop, Xag};

#[derive(Clone, Copy)]
pub(in crate::write) enum Gates<'a> {
    Stored(&'a Xag),
    Unfolding(&'a Module, &'a Stop),
}

struct Failure(io::Error);

impl From<DesignError> for Failure {
    fn from(error: DesignError) -> Self {
        Self(io::Error::other(error))
    }
}

impl Gates<'_> {
    pub(in crate::write) fn inputs(self) -> usize {
        match self {
            Self::Stored(xag) => xag.inputs(),
            Self::Unfolding(module, _) => module.inputs(),
        }
    }

    pub(in crate::write) fn count(self) -> usize {
        match self {
            Self::Stored(xag) => xag.gates().len(),
            Self::Unfolding(module, _) => (module.ands() + module.xors()) as usize,
        }
    }

    /// Fails once the writing is to stop.
    pub(in crate::write) fn go_on(self) -> io::Result<()> {
        match self {
            Self::Unfolding(_, stop) if stop.is_due() => {
                Err(io::Error::other(DesignError::Stopped))
            }
            _ => Ok(()),
        }
    }

    /// Whether a gate may have the constant for a fan-in.
    pub(in crate::write) fn may_read_constant(self) -> bool {
        let reads_constant = |gate: &Gate| gate.fanins().iter().any(|fanin| fanin.node() == 0);
        match self {
            Self::Stored(xag) => xag.gates().iter().any(reads_constant),
            Self::Unfolding(..) => true,
        }
    }

    /// Calls `write` with each node and its gate, and returns the outputs.
    pub(in crate::write) fn for_each(
        self,
        mut write: impl FnMut(usize, Gate) -> io::Result<()>,
    ) -> io::Result<Vec<Signal>> {
        let mut node = self.inputs();
        let mut next = |gate| {
            node += 1;
            write(node, gate).map(|()| Signal::new(node, false))
        };
        match self {
            Self::Stored(xag) => {
                (xag.gates().iter()).try_for_each(|&gate| next(gate).map(drop))?;
                Ok(xag.outputs().to_vec())
            }
            Self::Unfolding(..) => self.renumbered(next),
        }
    }

    /// As [`for_each`](Self::for_each), where `write` chooses the signal that stands for each gate.
    pub(in crate::write) fn renumbered(
        self,
        mut write: impl FnMut(Gate) -> io::Result<Signal>,
    ) -> io::Result<Vec<Signal>> {
        match self {
            Self::Stored(xag) => {
                let inputs = (0..=xag.inputs()).map(|node| Signal::new(node, false));
                let mut images = Vec::from_iter(inputs);
                for gate in xag.gates() {
                    images.push(write(gate.mapped(&images))?);
                }
                Ok(xag.outputs().iter().map(|it| it.mapped(&images)).collect())
            }
            Self::Unfolding(module, stop) => {
                let outputs = module.stream(stop, |gate| write(gate).map_err(Failure));
                outputs.map_err(|Failure(error)| error)
            }
        }
    }
}
