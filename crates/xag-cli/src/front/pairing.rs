//! Which port of the second side stands for which of the first.

use std::collections::HashMap;

use xag_core::{Signal, Xag};
use xag_io::Netlist;

use super::choices::Reversal;
use super::values::Ports;
use super::wording::short;

/// For each port of the first side, its place on the second.
#[derive(Clone, PartialEq)]
pub(super) struct Pairing {
    pub(super) inputs: Vec<usize>,
    pub(super) outputs: Vec<usize>,
}

impl Pairing {
    pub(super) fn by_position(netlist: &Netlist) -> Self {
        Self {
            inputs: (0..netlist.xag().inputs()).collect(),
            outputs: (0..netlist.xag().outputs().len()).collect(),
        }
    }

    /// Pairs the inputs, and likewise the outputs, by name if both sides have the same names. It
    /// says so where that changes the order, and where the order goes against a name.
    pub(super) fn by_name(first: &Netlist, second: &Netlist, notes: &mut Vec<String>) -> Self {
        let mut ports = Xag::new(first.xag().inputs());
        (first.xag().outputs().iter()).for_each(|_| ports.add_output(Signal::FALSE));
        let unnamed = Netlist::new(ports);
        let mut pair = |kind, names_of: fn(&Netlist) -> Vec<String>| {
            let [names, others, defaults] = [first, second, &unnamed].map(names_of);
            let places = positions(&names, &others);
            if places.is_none() && names != defaults && others != defaults {
                notes.extend(crossed_name(kind, &names, &others));
            }
            places.unwrap_or_else(|| (0..names.len()).collect())
        };
        let pairing = Self {
            inputs: pair("input", Netlist::input_names),
            outputs: pair("output", Netlist::output_names),
        };
        if pairing != Self::by_position(first) {
            let note =
                "the files list the same ports in different orders, so they are matched by name";
            notes.push(note.into());
        }
        pairing
    }

    pub(super) fn reversed(&self, reversal: Reversal, sides: [&Netlist; 2]) -> Self {
        let reverse = |places: &[usize], ports_of: fn(&Netlist) -> Ports, unless| match reversal {
            Reversal::All => places.iter().copied().rev().collect(),
            _ if reversal == unless => places.to_vec(),
            _ => within_values(places, sides.map(ports_of)),
        };
        Self {
            inputs: reverse(&self.inputs, Ports::inputs, Reversal::Outputs),
            outputs: reverse(&self.outputs, Ports::outputs, Reversal::Inputs),
        }
    }

    /// The circuit of the second side, with its ports in the order of the first.
    pub(super) fn aligned(&self, second: &Xag) -> Xag {
        let mut circuit = Xag::new(second.inputs());
        let inputs: Vec<Signal> = (0..second.inputs())
            .map(|index| circuit.input(index))
            .collect();
        let outputs = circuit.append(second, &self.second_inputs(&inputs));
        (self.outputs.iter()).for_each(|&place| circuit.add_output(outputs[place]));
        circuit
    }

    /// What the second side's inputs get when those of the first get `inputs`.
    pub(super) fn second_inputs<T: Copy>(&self, inputs: &[T]) -> Vec<T> {
        let mut moved = inputs.to_vec();
        for (&place, &input) in self.inputs.iter().zip(inputs) {
            moved[place] = input;
        }
        moved
    }
}

/// Reverses each value of the side that has more of them: a table knows only one.
fn within_values(places: &[usize], [first, second]: [Ports; 2]) -> Vec<usize> {
    let mirror = |ports: Ports| -> Vec<usize> {
        let values = ports.values.into_iter();
        values.flat_map(Iterator::rev).collect()
    };
    if first.values.len() >= second.values.len() {
        mirror(first).into_iter().map(|port| places[port]).collect()
    } else {
        let mirror = mirror(second);
        places.iter().map(|&place| mirror[place]).collect()
    }
}

/// Where each of `names` stands in `others`, if they are the same names, each once.
fn positions(names: &[String], others: &[String]) -> Option<Vec<usize>> {
    let mut places: HashMap<&String, usize> = others.iter().zip(0..).collect();
    names.iter().map(|name| places.remove(name)).collect()
}

fn crossed_name(kind: &str, names: &[String], others: &[String]) -> Option<String> {
    let places: HashMap<&String, usize> = others.iter().zip(0..).collect();
    let mut pairs = names.iter().zip(others);
    let (name, other) = pairs.find(|(name, other)| name != other && places.contains_key(name))?;
    let (name, other) = (short(name), short(other));
    Some(format!(
        "the names of the {kind}s differ, so they are paired by position, against the shared \
         names: `{name}` of the first side is paired with `{other}` of the second, which has \
         its own `{name}`"
    ))
}
