//! The logic cells of the NanGate library, such as `NAND2_X1`, whose names say what they compute.

use xag_core::Signal;

use crate::error::{Error, Result, quoted};
use crate::read::primitive::Primitive;
use crate::read::wiring::Wiring;

pub(super) const NOTE: &str =
    "cells such as `NAND2_X1` are not defined in the file, and are read as in the NanGate library";

/// The kind of a cell, and the digits after it.
#[derive(Clone, Copy)]
pub(super) struct LibraryCell<'a>(&'a str, &'a str);

pub(super) fn is_output(pin: &str) -> bool {
    matches!(pin, "Z" | "ZN")
}

impl<'a> LibraryCell<'a> {
    pub(super) fn named(name: &'a str) -> Option<Self> {
        let (function, strength) = name.split_once("_X")?;
        strength.parse::<u8>().ok()?;
        let kind = function.trim_end_matches(|last: char| last.is_ascii_digit());
        let digits = &function[kind.len()..];
        let is_known = match kind {
            "INV" | "BUF" => digits.is_empty(),
            "AND" | "NAND" | "OR" | "NOR" | "XOR" | "XNOR" => digits.len() == 1,
            "AOI" | "OAI" => digits.len() > 1,
            _ => function == "MUX2",
        };
        is_known.then_some(Self(kind, digits))
    }

    pub(super) fn build(
        self,
        mut pins: Vec<(&str, Signal)>,
        wiring: &mut Wiring,
    ) -> Result<Signal> {
        let Self(kind, digits) = self;
        let wrong_pins = || {
            let cause = format!(
                "these are not the inputs of {}",
                quoted(&[kind, digits].concat())
            );
            Error::new(cause, "connect each of its pins by name")
        };
        let gate = |name, pins: &[(&str, Signal)], wiring: &mut Wiring| {
            let fanins: Vec<Signal> = pins.iter().map(|pin| pin.1).collect();
            (Primitive::named(name).ok_or_else(wrong_pins)?).apply(&fanins, wiring)
        };
        pins.sort();
        let are_inputs = pins
            .iter()
            .all(|pin| matches!(pin.0.as_bytes(), [b'A'..=b'C'] | [b'A'..=b'C', b'1'..=b'4']));
        match (kind, &pins[..]) {
            ("MUX", &[("A", no), ("B", yes), ("S", condition)]) => {
                wiring.select(condition, yes, no)
            }
            _ if !are_inputs || pins.is_empty() => Err(wrong_pins()),
            // The pins of one letter meet in the inner gate, and each digit counts one letter's.
            ("AOI" | "OAI", _) => {
                let (inner, outer) = if kind == "AOI" {
                    ("AND", "NOR")
                } else {
                    ("OR", "NAND")
                };
                let groups = pins.chunk_by(|a, b| a.0[..1] == b.0[..1]);
                let sizes: String = groups
                    .clone()
                    .rev()
                    .map(|pins| pins.len().to_string())
                    .collect();
                if sizes != digits {
                    return Err(wrong_pins());
                }
                let terms = groups.map(|pins| Ok(("", gate(inner, pins, wiring)?)));
                gate(outer, &terms.collect::<Result<Vec<_>>>()?, wiring)
            }
            _ if digits.parse().unwrap_or(1) == pins.len() => gate(kind, &pins, wiring),
            _ => Err(wrong_pins()),
        }
    }
}
