//! The modular blocks against big integers.

use fastrand::Rng;
use num_bigint::BigUint;
use xag_blocks::{Block, Error, Operation, Operation::*};
use xag_core::BitVector;

use crate::{evaluate, operand};

const BINARY: [Operation; 4] = [
    ModularAdd,
    ModularSubtract,
    ModularMultiply,
    MontgomeryMultiply,
];
const BN254: &str = "30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47";

fn hex(digits: &str) -> BigUint {
    BigUint::parse_bytes(digits.as_bytes(), 16).unwrap()
}

fn block(operation: Operation, bits: usize, modulus: &BigUint) -> Block {
    Block::new(operation, bits).with_modulus(BitVector::from_words(&modulus.to_u64_digits()))
}

/// Checks the block on all `values`, or all pairs of them. Returns its ANDs.
fn check(operation: Operation, bits: usize, p: &BigUint, values: &[BigUint]) -> usize {
    let circuit = block(operation, bits, p).build().unwrap();
    assert_eq!(circuit.outputs().len(), bits);
    let seconds = if operation == ModularInvert {
        &values[..1]
    } else {
        values
    };
    let pairs = Vec::from_iter(
        values
            .iter()
            .flat_map(|a| seconds.iter().map(move |b| (a, b))),
    );
    let rows = Vec::from_iter(pairs.iter().map(|&(a, b)| a | b << bits));
    for ((a, b), found) in pairs.into_iter().zip(evaluate(&circuit, &rows)) {
        let is_right = match operation {
            ModularAdd => found == (a + b) % p,
            ModularSubtract => found == (a + p - b) % p,
            ModularMultiply => found == a * b % p,
            MontgomeryMultiply => found < *p && (found << bits) % p == a * b % p,
            _ => found == a.modinv(p).unwrap_or_default(),
        };
        assert!(
            is_right,
            "{operation:?} of {a} and {b} modulo {p}, in {bits} bits"
        );
    }
    circuit.ands()
}

/// The residues at both ends and in the middle, and seeded ones.
fn residues(p: &BigUint, count: usize) -> Vec<BigUint> {
    let mut random = Rng::with_seed(p.bits());
    let ends = (0..3u8).flat_map(|it| [it.into(), p - 1u8 - it, (p >> 1u8) + it]);
    let seeded = std::iter::repeat_with(|| operand(p.bits() as usize, &mut random));
    ends.chain(seeded).take(count).map(|it| it % p).collect()
}

#[test]
fn every_small_modulus_is_right_on_all_inputs() {
    for (bits, p) in (1..=6).flat_map(|bits| (2..=1u32 << bits).map(move |p| (bits, p))) {
        let (values, modulus) = (Vec::from_iter((0..p).map(BigUint::from)), p.into());
        let is_prime = (2..p).all(|factor| p % factor != 0);
        for operation in BINARY.into_iter().chain([ModularInvert]) {
            let built = block(operation, bits, &modulus).build();
            match operation {
                MontgomeryMultiply if p % 2 == 0 => assert_eq!(built, Err(Error::EvenModulus)),
                ModularInvert if !is_prime => assert_eq!(built, Err(Error::CompositeModulus)),
                _ => _ = check(operation, bits, &modulus, &values),
            }
        }
    }
}

#[test]
fn moduli_of_every_shape_are_right() {
    let mut random = Rng::with_seed(4);
    for bits in (7..40).chain([63, 64, 65, 100]).flat_map(|bits| [bits; 3]) {
        let p = operand(bits, &mut random).max(3u8.into());
        for operation in BINARY {
            let p = &p | BigUint::from(operation == MontgomeryMultiply);
            check(operation, bits, &p, &residues(&p, 16));
        }
    }
}

#[test]
fn inverses_are_right_on_both_sides_of_the_widest_table() {
    for p in [3329u32, 4093, 4099, 8191].map(BigUint::from) {
        let values = Vec::from_iter((0..8191u32).map(BigUint::from).take_while(|it| *it < p));
        check(ModularInvert, 13, &p, &values);
    }
    for p in ["10001", "7fffffff", "ffffffff00000001"].map(hex) {
        check(ModularInvert, p.bits() as usize, &p, &residues(&p, 512));
    }
}

#[test]
fn primes_in_use_are_right_and_cheap() {
    let p25519 = (BigUint::from(1u8) << 255u8) - 19u8;
    let p256 = hex("ffffffff00000001000000000000000000000000ffffffffffffffffffffffff");
    for (operation, p, most) in [
        (ModularAdd, hex(BN254), 761),
        (ModularSubtract, hex(BN254), 510),
        (ModularMultiply, hex(BN254), 47_000),
        (MontgomeryMultiply, hex(BN254), 46_300),
        (ModularInvert, hex(BN254), 900_000),
        (ModularMultiply, p25519, 34_500),
        (ModularMultiply, p256, 38_000),
        (ModularMultiply, hex("ffffffff00000001"), 3_900),
        (ModularMultiply, hex("7fffffff"), 1_069),
        (ModularMultiply, 3329u32.into(), 290),
    ] {
        let count = if operation == ModularInvert { 128 } else { 24 };
        let ands = check(operation, p.bits() as usize, &p, &residues(&p, count));
        assert!(ands <= most, "{operation:?} modulo {p:#x} takes {ands}");
    }
}

#[test]
fn a_modulus_that_does_not_fit_is_refused() {
    for p in [0u32, 1, 257, 3329] {
        assert_eq!(
            block(ModularAdd, 8, &p.into()).build(),
            Err(Error::ModulusRange(8))
        );
    }
    assert_eq!(
        Block::new(ModularAdd, 8).build(),
        Err(Error::MissingModulus("mod-add"))
    );
    let signed = block(ModularAdd, 8, &7u8.into()).with_signed(true);
    assert_eq!(signed.build(), Err(Error::NotSigned("mod-add")));
    // A Carmichael number, and a composite that is a strong probable prime to the first nine primes.
    for p in [561u64, 149_491 * 747_451 * 34_233_211] {
        assert_eq!(
            block(ModularInvert, 64, &p.into()).build(),
            Err(Error::CompositeModulus)
        );
    }
}
