//! The gates that netlists call by name: AND, OR, XOR, a copy, and their inverses.

use xag_core::Signal;

use super::wiring::Wiring;
use crate::error::{Error, Result};

pub(super) type Operation = fn(&mut Wiring, Signal, Signal) -> Result<Signal>;

#[derive(Clone, Copy)]
pub(super) struct Primitive {
    /// A copy has none.
    operation: Option<Operation>,
    is_inverted: bool,
}

const PRIMITIVES: [(&str, Option<Operation>, bool); 11] = [
    ("XOR", Some(Wiring::xor), false),
    ("AND", Some(Wiring::and), false),
    ("XNOR", Some(Wiring::xor), true),
    ("NAND", Some(Wiring::and), true),
    ("OR", Some(Wiring::or), false),
    ("NOR", Some(Wiring::or), true),
    ("NOT", None, true),
    ("INV", None, true),
    ("BUF", None, false),
    ("BUFF", None, false),
    ("EQUAL", None, false),
];

impl Primitive {
    /// The gate of this name, in any case.
    pub(super) fn named(name: &str) -> Option<Self> {
        let mut all = PRIMITIVES.iter();
        let &(_, operation, is_inverted) = all.find(|gate| gate.0.eq_ignore_ascii_case(name))?;
        Some(Self {
            operation,
            is_inverted,
        })
    }

    pub(super) fn is_unary(self) -> bool {
        self.operation.is_none()
    }

    /// The gate on any number of fan-ins, as a chain.
    pub(super) fn apply(self, fanins: &[Signal], wiring: &mut Wiring) -> Result<Signal> {
        let value = match (self.operation, fanins) {
            (None, &[only]) => only,
            (Some(operation), [first, rest @ ..]) => {
                (rest.iter()).try_fold(*first, |sum, &next| operation(wiring, sum, next))?
            }
            _ => {
                let mend = "give an inverter or a buffer one input, and other gates some";
                return Err(Error::new("the gate has the wrong number of wires", mend));
            }
        };
        Ok(value.invert_if(self.is_inverted))
    }
}
