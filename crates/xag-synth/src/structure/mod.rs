//! Structure that a table hides, and the circuits that follow from it.
//!
//! All of it works from the table alone, and is blind to affine changes of the inputs and outputs.

pub(crate) mod bilinear;
mod layers;
mod modes;
mod netlist;
mod parts;
mod power;

use fastrand::Rng;
use xag_core::internal::Work;
use xag_core::{Function, Stop, Xag};

use crate::known::{KnownCircuit, best_known};
use bilinear::Quadratic;
use modes::Modes;
use parts::Parts;
pub(crate) use power::Power;

/// What a table turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// Such as "affine equivalent to inversion in GF(2^8)" or "three 4-bit boxes".
    pub description: String,
    /// The circuit that follows from it, before any search on the whole. A power map may have none.
    pub circuit: Option<Xag>,
}

/// One look for structure.
pub(crate) struct Look<'a> {
    /// Gives a circuit with few ANDs for a part with a few inputs.
    pub(crate) solve: &'a dyn Fn(&Function) -> Option<Xag>,
    pub(crate) known: &'a [KnownCircuit],
    pub(crate) seed: u64,
    /// Whether to look for smaller boxes, and to try many bases for few XORs. Each takes about a
    /// second, and the rest milliseconds.
    pub(crate) for_boxes: bool,
    pub(crate) for_xors: bool,
    /// The work for smaller layers around the box of a power map.
    pub(crate) for_layers: Work,
    pub(crate) stop: Stop,
    /// Takes over once the table shows some structure.
    pub(crate) stop_once_found: Stop,
    /// For a table with the differences of a power map, which is all but sure to be one.
    pub(crate) stop_for_good: &'a Stop,
}

impl Look<'_> {
    /// The structure that gives the fewest ANDs, of those that are found.
    pub(crate) fn at(&self, function: &Function) -> Option<Structure> {
        if function.care().is_some() {
            return None;
        }
        let (mut parts, mut rng) = (Parts::new(self.solve), Rng::with_seed(self.seed));
        let (stop, later) = (&self.stop, &self.stop_once_found);
        let bits = Some(function.inputs()).filter(|&bits| bits == function.outputs().len());
        let mut found = Vec::new();
        if let Some(power) = Power::recognise(function, self.stop_for_good) {
            let circuit =
                power.circuit(&mut parts, self.for_xors, self.for_layers, &mut rng, later);
            found.push((power.description(), circuit));
        } else if bits.is_some_and(|bits| self.for_boxes && layers::BITS.contains(&bits)) {
            let boxes = layers::decompose(function, &mut parts, &mut rng, [stop, later]);
            found.extend(boxes.map(|(description, circuit)| (description, Some(circuit))));
        }
        let bilinear = as_bilinear(function, &mut rng, stop);
        found.extend(bilinear.map(|(description, circuit)| (description, Some(circuit))));
        if found.is_empty() {
            found.extend(self.as_modes(function, &mut rng));
        }
        let ands = |circuit: &Option<Xag>| circuit.as_ref().map_or(usize::MAX, Xag::ands);
        let (description, circuit) = found.into_iter().min_by_key(|(_, circuit)| ands(circuit))?;
        Some(Structure {
            description,
            circuit,
        })
    }

    fn as_modes(&self, function: &Function, rng: &mut Rng) -> Option<(String, Option<Xag>)> {
        let modes = Modes::find(function, self.for_boxes, rng, &self.stop)?;
        let inner = self.at(&modes.half);
        let description = modes.description(inner.as_ref().map(|it| &it.description[..]));
        let known = best_known(self.known, &modes.half, None, &self.stop);
        let cores = inner.and_then(|it| it.circuit).into_iter().chain(known);
        let core = (cores.min_by_key(Xag::ands)).or_else(|| (self.solve)(&modes.half))?;
        Some((description, Some(modes.circuit(function, &core)?)))
    }
}

fn as_bilinear(function: &Function, rng: &mut Rng, stop: &Stop) -> Option<(String, Xag)> {
    let quadratic = Quadratic::of(function)?;
    let (description, without_constant) = quadratic.as_bilinear(rng, stop)?.cheapest(rng, stop)?;
    let mut circuit = Xag::new(function.inputs());
    let inputs: Vec<_> = (0..function.inputs()).map(|at| circuit.input(at)).collect();
    let outputs = circuit.append(&without_constant, &inputs);
    for (output, table) in outputs.into_iter().zip(function.outputs()) {
        circuit.add_output(output.invert_if(table.get(0)));
    }
    Some((description, circuit))
}
