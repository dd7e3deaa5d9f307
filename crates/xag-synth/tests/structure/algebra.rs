//! Power maps and bilinear maps.

use fastrand::Rng;
use xag_core::Function;
use xag_synth::xors::Effort;
use xag_synth::{Shard, Synthesizer, Verdict};

use crate::tables::{carryless, disguised, found, product};

fn power_map(modulus: u64, exponent: usize, rng: &mut Rng) -> Function {
    let bits = modulus.ilog2() as usize;
    let power = |x| (0..exponent).fold(1, |power, _| product(power, x, modulus));
    disguised((bits, bits), power, rng)
}

fn check(function: &Function, expected: &str, most: usize) {
    let (description, ands) = found(function).expect(expected);
    assert_eq!(description, expected);
    assert!(ands <= most, "{description}: {ands} ANDs");
}

#[test]
fn power_maps() {
    let mut rng = Rng::with_seed(1);
    for (modulus, exponent, name, ands) in [
        (0x11b, 254, "inversion in GF(2^8)", 29),
        (0x163, 247, "inversion in GF(2^8)", 29),
        (0x43, 62, "inversion in GF(2^6)", 21),
        (0x409, 1022, "inversion in GF(2^10)", 50),
        (0x11b, 3, "x^3 in GF(2^8)", 24),
        (0x11b, 17, "x^17 in GF(2^8)", 9),
        (0x11b, 7, "x^7 in GF(2^8)", 48),
        (0x83, 81, "x^13 in GF(2^7)", 44),
    ] {
        let function = power_map(modulus, exponent, &mut rng);
        check(&function, &format!("affine equivalent to {name}"), ands);
    }
}

#[test]
fn hermitian_forms_save_an_and_in_two_power_maps() {
    let mut rng = Rng::with_seed(6);
    let synthesizer = Synthesizer::new().with_time_limit(None).with_threads(1);
    let synthesizer = synthesizer.with_xor_effort(Effort::None);
    for exponent in [254, 16 + 17 * 11] {
        let function = power_map(0x163, exponent, &mut rng);
        // No exact search begins for a count that the first circuit or the bound settles.
        let decision = synthesizer.decide(&function, 0, Shard::WHOLE).unwrap();
        assert_eq!(decision.synthesis.circuit.ands(), 28, "x^{exponent}");
    }
}

#[test]
fn a_depth_limit_keeps_the_tower() {
    let inversion = power_map(0x11b, 254, &mut Rng::with_seed(2));
    let synthesizer = Synthesizer::new().with_time_limit(None).with_threads(1);
    let synthesizer = synthesizer
        .with_xor_effort(Effort::None)
        .with_max_and_depth(Some(4));
    let decision = synthesizer.decide(&inversion, 31, Shard::WHOLE).unwrap();
    assert_eq!(decision.verdict, Verdict::Suffice);
    let structure = decision.synthesis.structure.unwrap();
    assert_eq!(structure, "affine equivalent to inversion in GF(2^8)");
}

#[test]
fn products_in_fields_and_rings() {
    let mut rng = Rng::with_seed(3);
    for (modulus, expected, ands) in [
        (0x13u64, "a product in GF(2^4)", 9),
        (0x25, "a product in GF(2^5)", 13),
        (0x43, "a product in GF(2^6)", 15),
        (0x7f, "a product of polynomials modulo one of degree 6", 17),
    ] {
        let bits = modulus.ilog2() as usize;
        let entry = |x: u64| product(x % (1 << bits), x >> bits, modulus);
        check(
            &disguised((2 * bits, bits), entry, &mut rng),
            expected,
            ands,
        );
    }
}

#[test]
fn products_of_polynomials_with_linear_terms_and_a_spare_input() {
    let mut rng = Rng::with_seed(4);
    for (terms, ands) in [(5, 13), (6, 17)] {
        let mask = (1 << terms) - 1;
        let entry = |x: u64| carryless(x & mask, x >> terms & mask) ^ x >> 2;
        let function = disguised((2 * terms + 1, 2 * terms - 1), entry, &mut rng);
        let expected = format!("a product of polynomials of {terms} and {terms} terms");
        check(&function, &expected, ands);
    }
}

#[test]
fn a_product_of_matrices_is_bilinear_and_a_cube_is_not() {
    let mut rng = Rng::with_seed(5);
    let row = |a: u64, b: u64| ((a & 1) * (b & 3)) ^ ((a >> 1 & 1) * (b >> 2));
    let entry = |x: u64| row(x & 3, x >> 4) | row(x >> 2 & 3, x >> 4) << 2;
    check(
        &disguised((8, 4), entry, &mut rng),
        "a bilinear map of 4 and 4 bits",
        8,
    );
    let cube = |x| product(x, product(x, x, 0x83), 0x83) & 31;
    assert_eq!(found(&disguised((7, 5), cube, &mut rng)), None);
}
