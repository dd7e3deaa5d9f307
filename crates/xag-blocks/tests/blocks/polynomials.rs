use num_bigint::BigUint;
use xag_blocks::internal::{small_inverse, with_small_inverse};
use xag_blocks::{Block, Builder, Error, Operation::*};
use xag_core::{BitVector, Xag};

use crate::{evaluate, rows, wrapped};

fn product(a: &BigUint, b: &BigUint, modulus: Option<&BigUint>) -> BigUint {
    let terms = (0..b.bits()).filter(|&bit| b.bit(bit));
    let mut product = terms.fold(BigUint::ZERO, |sum, bit| sum ^ a << bit);
    while let Some(modulus) = modulus.filter(|modulus| modulus.bits() <= product.bits()) {
        product ^= modulus << (product.bits() - modulus.bits());
    }
    product
}

fn check(circuit: &Xag, [n, m]: [usize; 2], modulus: Option<&BigUint>) {
    let rows = rows(&[n, m]);
    for (row, found) in rows.iter().zip(evaluate(circuit, &rows)) {
        let product = product(&wrapped(row.clone(), n), &(row >> n), modulus);
        assert_eq!(found, product, "{n} by {m} terms on {row:#x}");
    }
}

fn check_inverse(circuit: &Xag, modulus: &BigUint) {
    let rows = rows(&[circuit.inputs()]);
    for (a, found) in rows.iter().zip(evaluate(circuit, &rows)) {
        match *a == BigUint::ZERO {
            true => assert_eq!(found, BigUint::ZERO),
            false => assert_eq!(
                product(a, &found, Some(modulus)),
                1u8.into(),
                "{modulus:#x}"
            ),
        }
    }
}

#[test]
fn carryless_products_are_right_and_small() {
    for n in (1..=40).chain([64, 261]) {
        let circuit = Block::new(CarrylessMultiply, n).build().unwrap();
        assert_eq!(circuit.outputs().len(), 2 * n - 1);
        check(&circuit, [n, n], None);
    }
    for (n, most) in [
        (2, 3),
        (3, 6),
        (4, 9),
        (5, 13),
        (6, 17),
        (7, 22),
        (8, 26),
        (16, 64),
    ] {
        let ands = Block::new(CarrylessMultiply, n).build().unwrap().ands();
        assert!(ands <= most, "{n} terms take {ands}");
    }
}

#[test]
fn the_operands_may_differ_in_length() {
    for (n, m) in [(1, 9), (9, 2), (5, 7), (6, 23), (20, 11)] {
        let mut builder = Builder::new(n + m);
        let product = builder.carryless_multiply(&builder.inputs(0..n), &builder.inputs(n..n + m));
        check(&builder.finish(&product), [n, m], None);
    }
}

#[test]
fn field_products_are_right_for_every_small_modulus() {
    for modulus in 2..1u64 << 7 {
        let n = modulus.ilog2() as usize;
        let block = Block::new(FieldMultiply, n).with_modulus(BitVector::from_words(&[modulus]));
        check(&block.build().unwrap(), [n, n], Some(&modulus.into()));
    }
    let wrong = Block::new(FieldMultiply, 8).with_modulus(BitVector::from_words(&[0x1b]));
    assert_eq!(wrong.build(), Err(Error::ModulusDegree(8)));
}

#[test]
fn the_usual_fields_are_the_default_and_small() {
    let fields = [
        (4, 0x3u8, 9),
        (5, 0x5, 13),
        (6, 0x3, 15),
        (8, 0x1b, 24),
        (9, 0x3, 30),
        (12, 0x9, 42),
        (16, 0x2b, 63),
        (64, 0x1b, 300),
        (128, 0x87, 680),
    ];
    for (n, tail, most) in fields {
        let circuit = Block::new(FieldMultiply, n).build().unwrap();
        check(&circuit, [n, n], Some(&((BigUint::from(1u8) << n) + tail)));
        assert!(circuit.ands() <= most, "GF(2^{n}) takes {}", circuit.ands());
    }
}

#[test]
fn inverses_are_right_in_every_small_field_and_refused_in_other_rings() {
    let mut fields = [0; 9];
    for modulus in 2..1u64 << 9 {
        let n = modulus.ilog2() as usize;
        let block = Block::new(FieldInvert, n).with_modulus(BitVector::from_words(&[modulus]));
        match block.build() {
            Ok(circuit) => {
                check_inverse(&circuit, &modulus.into());
                fields[n] += 1;
            }
            Err(error) => assert_eq!(error, Error::ReducibleModulus),
        }
    }
    assert_eq!(fields, [0, 2, 1, 2, 3, 6, 9, 18, 30]);
}

#[test]
fn inverses_are_right_in_towers_of_every_shape() {
    let fields = [
        (9, 0x3u8),
        (12, 0x9),
        (13, 0x1b),
        (15, 0x3),
        (16, 0x2d),
        (25, 0x9),
        (64, 0x1b),
    ];
    for (n, tail) in fields {
        let modulus: BigUint = (BigUint::from(1u8) << n) + tail;
        let polynomial = BitVector::from_words(&modulus.to_u64_digits());
        let block = Block::new(FieldInvert, n).with_modulus(polynomial);
        check_inverse(&block.build().unwrap(), &modulus);
        if let Some(small) = small_inverse(&block, 8) {
            let around = with_small_inverse(block, small.build().unwrap());
            check_inverse(&around.build().unwrap(), &modulus);
        }
    }
}
