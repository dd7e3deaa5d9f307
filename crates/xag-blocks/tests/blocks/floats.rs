//! Floats against the processor. A double has over twice the precision of the narrower formats, so
//! rounding its result again gives theirs.

use fastrand::Rng;
use xag_blocks::{Block, Operation, Operation::*};
use xag_core::Xag;

const OPERATIONS: [Operation; 6] = [
    FloatAdd,
    FloatMultiply,
    FloatDivide,
    FloatSquareRoot,
    FloatLessThan,
    FloatEqual,
];

fn fraction_bits(bits: usize) -> usize {
    [10, 23, 52][bits / 32]
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

fn decode(bits: usize, word: u64) -> f64 {
    let (field, fraction) = (word >> 10 & 31, (word & 1023) as f64);
    let half = match field {
        0 => fraction * power_of_two(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * power_of_two(field as i64 - 25),
    };
    match bits {
        16 => f64::from_bits(half.to_bits() | word >> 15 << 63),
        32 => f32::from_bits(word as u32).into(),
        _ => f64::from_bits(word),
    }
}

fn encode(bits: usize, value: f64) -> u64 {
    match bits {
        _ if value.is_nan() => (1 << (bits - 1)) - (1 << (fraction_bits(bits) - 1)),
        16 => {
            let size = value.abs().min(65536.0);
            let exponent = ((size.to_bits() >> 52) as i64 - 1023).max(-14);
            // Adding 2^52 rounds to an integer, with ties to even.
            let steps = (size * power_of_two(10 - exponent) + power_of_two(52)).to_bits() & 0xfff;
            value.to_bits() >> 63 << 15 | ((((exponent + 14) as u64) << 10) + steps)
        }
        32 => (value as f32).to_bits().into(),
        _ => value.to_bits(),
    }
}

fn expected(operation: Operation, bits: usize, a: f64, b: f64) -> u64 {
    match operation {
        FloatAdd => encode(bits, a + b),
        FloatMultiply => encode(bits, a * b),
        FloatDivide => encode(bits, a / b),
        FloatSquareRoot => encode(bits, a.sqrt()),
        FloatLessThan => (a < b).into(),
        _ => (a == b).into(),
    }
}

fn transpose(mut words: [u64; 64]) -> [u64; 64] {
    for step in [32, 16, 8, 4, 2, 1] {
        let mask = u64::MAX / ((1 << step) + 1);
        for low in (0..64).filter(|index| index & step == 0) {
            let change = (words[low] >> step ^ words[low + step]) & mask;
            words[low] ^= change << step;
            words[low + step] ^= change;
        }
    }
    words
}

/// The result for each of 64 pairs, from one word for each input.
fn results(circuit: &Xag, inputs: &[u64]) -> [u64; 64] {
    let mut outputs = circuit.simulate(&inputs[..circuit.inputs()]);
    outputs.resize(64, 0);
    transpose(outputs.try_into().unwrap())
}

/// Fractions of long runs and few bits make ties. The exponents sit at the ends of their range, or
/// where the sum cancels or the product or the quotient leaves the range.
fn hard_pair(bits: usize, random: &mut Rng) -> [u64; 2] {
    let f = fraction_bits(bits);
    let (top, reach) = ((1i64 << (bits - 1 - f)) - 1, f as i64 + 4);
    let mut fraction = || match random.u32(..6) {
        0 => random.u64(..3).wrapping_sub(1),
        1 => (1u64 << random.usize(..=f)).wrapping_sub(1 << random.usize(..=f)),
        2 => 1 << random.usize(..f) | 1 << random.usize(..=f),
        3 => random.u64(..) << random.usize(..f),
        4 => random.u64(..1 << f) >> random.usize(..f),
        _ => random.u64(..),
    };
    let (x, mut y) = (fraction(), fraction());
    if random.u32(..8) == 0 {
        y = x.wrapping_add_signed(random.i64(-1..2));
    }
    let first = [0, 1, top - 1, top, random.i64(..=top).rem_euclid(top)][random.usize(..7).min(4)];
    let near = [
        first,
        0,
        top,
        top / 2 - first,
        top + top / 2 - first,
        first + top / 2,
        first - top / 2,
    ];
    let near = near[random.usize(..near.len())];
    let spread = [0, 2, reach, top][random.usize(..4)];
    let second = (near + random.i64(-spread..=spread)).clamp(0, top);
    [(first, x), (second, y)].map(|(field, fraction)| {
        random.u64(..2) << (bits - 1) | (field as u64) << f | fraction & ((1 << f) - 1)
    })
}

#[test]
fn hard_cases_agree_with_the_processor() {
    let mut random = Rng::with_seed(1);
    for (bits, operation) in [16, 32, 64]
        .into_iter()
        .flat_map(|n| OPERATIONS.map(|o| (n, o)))
    {
        let circuit = Block::new(operation, bits).build().unwrap();
        for _ in 0..4000 {
            let pairs = [(); 64].map(|()| hard_pair(bits, &mut random));
            let [a, b] = [0, 1].map(|side| transpose(pairs.map(|pair| pair[side])));
            let found = results(&circuit, &[&a[..bits], &b[..bits]].concat());
            for ([a, b], found) in pairs.into_iter().zip(found) {
                let wanted = expected(operation, bits, decode(bits, a), decode(bits, b));
                assert_eq!(found, wanted, "{operation:?} of {a:#x} and {b:#x}");
            }
        }
    }
}

/// Set `XAG_ALL_HALVES` to run all 2^32 pairs, which takes minutes. Else `b` takes every 1021st value.
#[test]
fn halves_agree_with_the_processor() {
    let step = if std::env::var_os("XAG_ALL_HALVES").is_some() {
        1
    } else {
        1021
    };
    let values: Vec<f64> = (0..1 << 16).map(|word| decode(16, word)).collect();
    let lowest = transpose(std::array::from_fn(|row| row as u64));
    for operation in OPERATIONS {
        let circuit = Block::new(operation, 16).build().unwrap();
        for b in (0..1 << (circuit.inputs() - 16)).step_by(step) {
            for first in (0..1 << 16).step_by(64) {
                let row = (b << 16 | first) as u64;
                let input = |bit: usize| lowest[bit] | (row >> bit & 1).wrapping_neg();
                let found = results(&circuit, &std::array::from_fn::<_, 32, _>(input));
                for (a, found) in (first..).zip(found) {
                    let wanted = expected(operation, 16, values[a], values[b]);
                    assert_eq!(found, wanted, "{operation:?} of {a:#x} and {b:#x}");
                }
            }
        }
    }
}
