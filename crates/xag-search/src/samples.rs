//! Circuits and functions for the tests of this crate and its sisters.

use fastrand::Rng;
use xag_core::internal::add_all;
use xag_core::{Function, Signal, TruthTable, Xag};

use crate::Draw;

/// A circuit with inverters anywhere, and outputs that may be constant, inputs or repeated.
pub fn random_circuit(inputs: usize, gates: usize, outputs: usize, rng: &mut Rng) -> Xag {
    let mut xag = Xag::new(inputs);
    let recent = |xag: &Xag, rng: &mut Rng| {
        let node = rng.below(xag.nodes()).max(rng.below(xag.nodes()));
        Signal::new(node, rng.chance(20))
    };
    for _ in 0..gates {
        let (a, b) = (recent(&xag, rng), recent(&xag, rng));
        if rng.chance(40) {
            xag.and(a, b)
        } else {
            xag.xor(a, b)
        };
    }
    xag.add_output(Signal::new(xag.nodes() - 1, rng.bool()));
    for _ in 1..outputs {
        xag.add_output(recent(&xag, rng));
    }
    xag
}

/// What `circuit` computes, half of the time on only some rows.
pub fn function_of(circuit: &Xag, rng: &mut Rng) -> Function {
    let function = Function::new(circuit.truth_tables().unwrap()).unwrap();
    let density = rng.pick(&[100, 100, 80, 40]);
    let care = TruthTable::from_fn(circuit.inputs(), |_| rng.chance(density));
    function.with_care(care).unwrap()
}

/// Whether some gate has an inverted fan-in.
pub fn has_inner_inverters(circuit: &Xag) -> bool {
    let mut fanins = circuit.gates().iter().flat_map(|gate| gate.fanins());
    fanins.any(Signal::is_inverted)
}

/// One product for each monomial.
pub fn from_anf(function: &Function) -> Xag {
    let mut xag = Xag::new(function.inputs());
    for output in function.outputs() {
        let mut sum = Signal::FALSE;
        for monomial in output.anf().ones() {
            let inputs = (0..function.inputs()).filter(|input| monomial >> input & 1 == 1);
            let product = inputs.fold(Signal::TRUE, |product, input| {
                xag.and(product, xag.input(input))
            });
            sum = xag.xor(sum, product);
        }
        xag.add_output(sum);
    }
    xag.with_inverters_at_outputs()
}

/// Three rounds of three copies of `sbox`, with a key and a sparse invertible layer before each.
pub fn cipher(sbox: &Xag, rng: &mut Rng) -> Xag {
    let width = 3 * sbox.inputs();
    let mut xag = Xag::new(4 * width);
    let mut state: Vec<Signal> = (0..width).map(|bit| xag.input(bit)).collect();
    for round in 1..=3 {
        for bit in 0..width {
            let other = state[(bit + 1 + rng.below(width - 1)) % width];
            let summands = [state[bit], other, xag.input(round * width + bit)];
            state[bit] = add_all(&mut xag, summands);
        }
        let boxes = state.chunks(sbox.inputs());
        state = boxes.flat_map(|bits| xag.append(sbox, bits)).collect();
    }
    state.into_iter().for_each(|bit| xag.add_output(bit));
    xag.simplified()
}
