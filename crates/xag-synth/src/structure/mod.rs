//! Structure that a table hides, and the circuits that follow from it.
//!
//! All of it works from the table alone, and is blind to affine changes of the inputs and outputs.

pub(crate) mod bilinear;
mod layers;
mod parts;
mod power;

use fastrand::Rng;
use xag_core::{Function, Stop, Xag};

use bilinear::Quadratic;
use parts::Parts;
use power::Power;

/// What a table turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// Such as "affine equivalent to inversion in GF(2^8)" or "three 4-bit boxes".
    pub description: String,
    /// The circuit that follows from it, before any search on the whole. A power map may have none.
    pub circuit: Option<Xag>,
}

/// The structure that gives the fewest ANDs, of those that are found before `stop`.
///
/// `solve` gives a circuit with few ANDs for a part with a few essential inputs. The look for
/// smaller boxes takes a second or so, where the others take milliseconds.
pub(crate) fn find(
    function: &Function,
    solve: &dyn Fn(&Function) -> Option<Xag>,
    with_boxes: bool,
    seed: u64,
    stop: &Stop,
) -> Option<Structure> {
    if function.care().is_some() {
        return None;
    }
    let (mut parts, mut rng) = (Parts::new(solve), Rng::with_seed(seed));
    let bits = Some(function.inputs()).filter(|&bits| bits == function.outputs().len());
    let mut found = Vec::new();
    if bits.is_some_and(|bits| power::BITS.contains(&bits))
        && let Some(power) = Power::recognise(function, stop)
    {
        found.push((power.description(), power.circuit(&mut parts, &mut rng)));
    } else if bits.is_some_and(|bits| with_boxes && layers::BITS.contains(&bits))
        && let Some((description, circuit)) = layers::decompose(function, &mut parts, stop)
    {
        found.push((description, Some(circuit)));
    }
    if let Some((description, circuit)) = as_bilinear(function, &mut rng, stop) {
        found.push((description, Some(circuit)));
    }
    let ands = |circuit: &Option<Xag>| circuit.as_ref().map_or(usize::MAX, Xag::ands);
    let (description, circuit) = found.into_iter().min_by_key(|(_, circuit)| ands(circuit))?;
    Some(Structure {
        description,
        circuit,
    })
}

fn as_bilinear(function: &Function, rng: &mut Rng, stop: &Stop) -> Option<(String, Xag)> {
    let quadratic = Quadratic::of(function)?;
    let bilinear = quadratic.as_bilinear(rng, stop)?;
    let candidates = bilinear
        .as_product(rng, stop)
        .into_iter()
        .chain(bilinear.by_slices());
    let (description, without_constant) = candidates.min_by_key(|(_, circuit)| circuit.ands())?;
    let mut circuit = Xag::new(function.inputs());
    let inputs: Vec<_> = (0..function.inputs()).map(|at| circuit.input(at)).collect();
    let outputs = circuit.append(&without_constant, &inputs);
    for (output, table) in outputs.into_iter().zip(function.outputs()) {
        circuit.add_output(output.invert_if(table.get(0)));
    }
    Some((description, circuit))
}
