//! Every size that the readers refuse to go beyond.

use std::cell::Cell;
use std::rc::Rc;

use crate::error::{Error, Result};

/// Bytes in a circuit file.
pub(crate) const MAX_CIRCUIT_BYTES: usize = 1 << 30;
/// Inputs of a circuit, and likewise its outputs.
pub(crate) const MAX_PORTS: usize = 1 << 20;
/// Wires and gates of a circuit, together.
pub(crate) const MAX_WIRES: usize = 1 << 27;
/// Bits in a Verilog vector or expression. The standard asks every tool for this many.
pub(crate) const MAX_VECTOR_BITS: usize = 1 << 16;
/// Brackets and operators inside one another. It bounds the stack of the expression parsers.
pub(crate) const MAX_NESTING: usize = 200;
/// Models inside one another. It bounds the stack of their readers.
pub(crate) const MAX_HIERARCHY: usize = 64;
/// Bytes in a line of a batch, in the text of one function, and in a matrix file.
pub(crate) const MAX_TEXT_BYTES: usize = 4 << 20;
/// Bytes in the equations of one function in a batch. Our text for the largest function fits.
pub(crate) const MAX_SYSTEM_BYTES: usize = 64 << 20;
/// Rows of a matrix, and likewise its columns.
pub(crate) const MAX_MATRIX_SIDE: usize = 128;
/// Functions or equations on one line of a batch, which are all held at once.
pub(crate) const MAX_ON_A_LINE: usize = 1024;

pub(crate) fn check_port_count(count: usize, ports: &str) -> Result<()> {
    if count > MAX_PORTS {
        let cause = format!("{count} {ports}, but a circuit has at most {MAX_PORTS}");
        return Err(Error::new(cause, "check the count"));
    }
    Ok(())
}

pub(crate) fn check_vector_width(width: usize) -> Result<()> {
    if width > MAX_VECTOR_BITS {
        let cause = format!("{width} bits, but a vector has at most {MAX_VECTOR_BITS}");
        return Err(Error::new(cause, "split it"));
    }
    Ok(())
}

/// Vectors, ranges and instances let a short text ask for a huge circuit. Each bit and gate that
/// they make is counted against this, which keeps time and memory linear in the file.
/// Clones draw on the same count.
#[derive(Clone)]
pub(crate) struct Allowance(Rc<Cell<usize>>);

impl Allowance {
    const FREE: usize = 1 << 24;
    const PER_BYTE: usize = 64;

    pub(crate) fn for_text(text: &str) -> Self {
        let earned = text.len().saturating_mul(Self::PER_BYTE);
        Self(Rc::new(Cell::new(earned.saturating_add(Self::FREE))))
    }

    /// As much as is left, on a count of its own.
    pub(crate) fn apart(&self) -> Self {
        Self(Rc::new(Cell::new(self.0.get())))
    }

    pub(crate) fn spend(&self, count: usize) -> Result<()> {
        let left = self.0.get().checked_sub(count).ok_or_else(|| {
            let cause = "the circuit unfolds into too many bits and gates for so short a file";
            Error::new(
                cause,
                "check the widths, or give it as a flat list of gates",
            )
        })?;
        self.0.set(left);
        Ok(())
    }
}
