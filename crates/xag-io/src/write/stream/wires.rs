//! Turns gates into lines on numbered wires, for the formats in which an inverter is a gate.

use std::io;

use xag_core::{Gate, Signal};

use super::gates::Gates;

/// So many recent inverters are remembered. One that was forgotten is written again.
const REMEMBERED: usize = 1 << 16;

/// A gate, by the wires that it reads. Input `i` is wire `i`, and each line sets the next wire.
#[derive(Clone, Copy)]
pub(in crate::write) enum Line {
    And(usize, usize),
    Xor(usize, usize),
    Not(usize),
    Zero,
}

struct Wires<F> {
    write: F,
    count: usize,
    zero: Option<usize>,
    /// A wire and its inverse, at the place that the wire's lowest bits give.
    inverses: Vec<Option<(usize, usize)>>,
}

impl<F: FnMut(Line, usize) -> io::Result<()>> Wires<F> {
    fn add(&mut self, line: Line) -> io::Result<usize> {
        (self.write)(line, self.count)?;
        self.count += 1;
        Ok(self.count - 1)
    }

    /// The wire of the signal's node, which is the node less 1.
    fn plain(&mut self, signal: Signal) -> io::Result<usize> {
        if let Some(wire) = signal.node().checked_sub(1).or(self.zero) {
            return Ok(wire);
        }
        let zero = self.add(Line::Zero)?;
        Ok(*self.zero.insert(zero))
    }

    fn of(&mut self, signal: Signal) -> io::Result<usize> {
        let plain = self.plain(signal)?;
        match self.inverses[plain % REMEMBERED] {
            _ if !signal.is_inverted() => Ok(plain),
            Some((wire, inverse)) if wire == plain => Ok(inverse),
            _ => {
                let inverse = self.add(Line::Not(plain))?;
                self.inverses[plain % REMEMBERED] = Some((plain, inverse));
                Ok(inverse)
            }
        }
    }

    fn gate(&mut self, gate: Gate) -> io::Result<Signal> {
        let (line, inverted) = match gate {
            Gate::And(a, b) => (Line::And(self.of(a)?, self.of(b)?), false),
            Gate::Xor(a, b) => (
                Line::Xor(self.plain(a)?, self.plain(b)?),
                a.is_inverted() != b.is_inverted(),
            ),
        };
        Ok(Signal::new(self.add(line)? + 1, inverted))
    }
}

/// Calls `write` with each line and the wire that it sets. The outputs are the last wires, in order.
/// Returns the number of wires, which is at most [`most_wires`].
pub(in crate::write) fn for_each_line(
    gates: Gates,
    write: impl FnMut(Line, usize) -> io::Result<()>,
) -> io::Result<usize> {
    let mut wires = Wires {
        write,
        count: gates.inputs(),
        zero: None,
        inverses: vec![None; REMEMBERED],
    };
    let outputs = gates.renumbered(|gate| wires.gate(gate))?;
    let inverses = outputs.into_iter().map(|output| wires.of(!output));
    for inverse in inverses.collect::<io::Result<Vec<_>>>()? {
        wires.add(Line::Not(inverse))?;
    }
    Ok(wires.count)
}

/// An AND may need two inverters, and so may an output.
pub(super) fn most_wires(inputs: u64, ands: u64, xors: u64, outputs: u64) -> u64 {
    inputs + 1 + 3 * ands + xors + 2 * outputs
}
