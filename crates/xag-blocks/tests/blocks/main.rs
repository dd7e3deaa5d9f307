//! Each block against ordinary arithmetic.

mod depth;
mod floats;
mod integers;
mod modular;
mod polynomials;
mod ranges;
mod sort;
mod words;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use xag_core::Xag;

/// The outputs on each row of inputs, both packed lowest bit first.
fn evaluate(circuit: &Xag, rows: &[BigUint]) -> Vec<BigUint> {
    let mut results = Vec::new();
    for rows in rows.chunks(64) {
        let column = |bit| (0..rows.len()).fold(0, |all, k| all | u64::from(rows[k].bit(bit)) << k);
        let inputs: Vec<u64> = (0..circuit.inputs() as u64).map(column).collect();
        let outputs = circuit.simulate(&inputs);
        for k in 0..rows.len() {
            let mut result = BigUint::ZERO;
            (0..)
                .zip(&outputs)
                .for_each(|(bit, word)| result.set_bit(bit, word >> k & 1 == 1));
            results.push(result);
        }
    }
    results
}

/// `value` modulo `2^bits`.
fn wrapped(value: impl Into<BigInt>, bits: usize) -> BigUint {
    let mask = (BigInt::from(1) << bits) - 1;
    BigUint::try_from(value.into() & mask).unwrap()
}

/// The value of the lowest `bits` bits of `row`.
fn value(row: &BigUint, bits: usize, signed: bool) -> BigInt {
    let is_negative = signed && bits > 0 && row.bit(bits as u64 - 1);
    BigInt::from(wrapped(row.clone(), bits)) - (BigInt::from(u8::from(is_negative)) << bits)
}

/// A corner value, or a random one that may be short or made of long runs.
fn operand(bits: usize, random: &mut Rng) -> BigUint {
    let noise = BigUint::new((0..bits.div_ceil(32)).map(|_| random.u32(..)).collect());
    let power = |random: &mut Rng| BigInt::from(1) << random.usize(..=bits);
    let value = match random.u32(..8) {
        0 => BigInt::from(random.i32(-2..3)),
        1 => (BigInt::from(1) << (bits - 1)) + random.i32(-1..2),
        2 => power(random) - power(random) + random.i32(-1..2),
        3 => BigInt::from(noise) % power(random),
        _ => noise.into(),
    };
    wrapped(value, bits)
}

/// Every row if there are few, else seeded ones.
fn rows(widths: &[usize]) -> Vec<BigUint> {
    let inputs: usize = widths.iter().sum();
    if inputs <= 12 {
        return (0..1u32 << inputs).map(BigUint::from).collect();
    }
    let mut random = Rng::with_seed(inputs as u64);
    let mut append = |row: BigUint, &bits: &usize| row << bits | operand(bits, &mut random);
    let row = |_| widths.iter().rev().fold(BigUint::ZERO, &mut append);
    (0..256).map(row).collect()
}
