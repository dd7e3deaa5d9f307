//! Tables to hide a structure in, and the look for it.

use fastrand::Rng;
use xag_core::Function;
use xag_synth::Synthesizer;
use xag_synth::xors::Effort;

pub(crate) fn permutation(bits: usize, rng: &mut Rng) -> Vec<u64> {
    let mut entries: Vec<u64> = (0..1 << bits).collect();
    rng.shuffle(&mut entries);
    entries
}

/// The table of a random invertible affine map.
pub(crate) fn affine(bits: usize, rng: &mut Rng) -> Vec<u64> {
    let mut table = vec![rng.u64(..1 << bits)];
    while table.len() < 1 << bits {
        let column = rng.u64(..1 << bits);
        if !table.contains(&(table[0] ^ column)) {
            table.extend(table.clone().into_iter().map(|entry| entry ^ column));
        }
    }
    table
}

pub(crate) fn disguised(
    (inputs, outputs): (usize, usize),
    entry: impl Fn(u64) -> u64,
    rng: &mut Rng,
) -> Function {
    let (before, after) = (affine(inputs, rng), affine(outputs, rng));
    let entries: Vec<u64> = before.iter().map(|&x| after[entry(x) as usize]).collect();
    Function::from_sbox(&entries, outputs).unwrap()
}

/// The description and the ANDs of a circuit that was simulated.
pub(crate) fn found(function: &Function) -> Option<(String, usize)> {
    let structure = Synthesizer::new()
        .with_time_limit(None)
        .with_xor_effort(Effort::None)
        .structure(function)?;
    let circuit = structure.circuit.unwrap();
    assert!(circuit.computes(function));
    Some((structure.description, circuit.ands()))
}

pub(crate) fn carryless(a: u64, b: u64) -> u64 {
    (0..16).fold(0, |sum, bit| sum ^ ((a << bit) * (b >> bit & 1)))
}

pub(crate) fn product(a: u64, b: u64, modulus: u64) -> u64 {
    let reduce = |rest: u64, shift| rest.min(rest ^ modulus << shift);
    (0..16).rev().fold(carryless(a, b), reduce)
}
