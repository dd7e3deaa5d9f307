//! Random boxes made of smaller ones cost no more than their parts.

use fastrand::Rng;
use xag_core::Function;
use xag_synth::Synthesizer;

use crate::tables::{affine, disguised, found, permutation, product};

fn at(table: &[u64], x: u64) -> u64 {
    table[x as usize]
}

/// `whole` is given the parts, an affine map to put between them, and an input.
fn check(
    bits: usize,
    parts: impl Fn(&mut Rng) -> Vec<Vec<u64>>,
    whole: impl Fn(&[Vec<u64>], &[u64], u64) -> u64,
) {
    let mut rng = Rng::with_seed(1);
    let (parts, mixing) = (parts(&mut rng), affine(bits, &mut rng));
    let fewest = |part: &Vec<u64>| {
        let part = Function::from_sbox(part, part.len().ilog2() as usize).unwrap();
        let synthesizer = Synthesizer::new().with_time_limit(None);
        synthesizer.run(&part).unwrap().circuit.ands()
    };
    let sum: usize = parts.iter().map(fewest).sum();
    let function = disguised((bits, bits), |x| whole(&parts, &mixing, x), &mut rng);
    let (description, ands) = found(&function).expect("it has a structure");
    assert!(ands <= sum, "{description}: {ands} > {sum}");
}

fn permutations(count: usize, bits: usize) -> impl Fn(&mut Rng) -> Vec<Vec<u64>> {
    move |rng| (0..count).map(|_| permutation(bits, rng)).collect()
}

fn rounds(parts: &[Vec<u64>], x: u64, round: fn(&[u64], u64, u64) -> (u64, u64)) -> u64 {
    let step = |(low, high), part: &Vec<u64>| round(part, low, high);
    let (low, high) = parts.iter().fold((x & 15, x >> 4), step);
    low | high << 4
}

fn feistel(parts: &[Vec<u64>], _: &[u64], x: u64) -> u64 {
    rounds(parts, x, |part, low, high| (high ^ at(part, low), low))
}

fn side_by_side(parts: &[Vec<u64>], x: u64) -> u64 {
    let bits = parts[0].len().ilog2() as usize;
    let part = |(index, part): (usize, &Vec<u64>)| {
        at(part, x >> (bits * index) & ((1 << bits) - 1)) << (bits * index)
    };
    parts.iter().enumerate().map(part).sum()
}

fn two_layers(parts: &[Vec<u64>], mixing: &[u64], x: u64) -> u64 {
    let (first, second) = parts.split_at(parts.len() / 2);
    side_by_side(second, at(mixing, side_by_side(first, x)))
}

#[test]
fn feistel_networks() {
    check(8, permutations(3, 4), feistel);
    let function = |rng: &mut Rng| (0..16).map(|_| rng.u64(..16)).collect();
    check(8, |rng| (0..3).map(|_| function(rng)).collect(), feistel);
}

#[test]
fn misty_networks() {
    check(8, permutations(3, 4), |parts, _, x| {
        rounds(parts, x, |part, low, high| (high, at(part, low) ^ high))
    });
}

#[test]
fn two_layers_of_boxes() {
    check(8, permutations(4, 4), two_layers);
    check(6, permutations(4, 3), two_layers);
}

#[test]
fn a_lai_massey_round_between_two_layers() {
    check(8, permutations(5, 4), |parts, _, x| {
        let x = side_by_side(&parts[..2], x);
        side_by_side(&parts[3..], x ^ (0x11 * at(&parts[2], (x ^ x >> 4) & 15)))
    });
}

#[test]
fn three_layers_with_permutations_of_bits_between() {
    check(8, permutations(6, 4), |parts, _, x| {
        let swap_middle = |x: u64| x & 0xc3 | (x & 0x30) >> 2 | (x & 0x0c) << 2;
        (parts.chunks(2)).fold(x, |x, layer| swap_middle(side_by_side(layer, x)))
    });
}

#[test]
fn boxes_behind_products_with_the_other_half() {
    let mut rng = Rng::with_seed(1);
    let [first, second, of_zero, factors] = [(); 4].map(|()| permutation(4, &mut rng));
    let entry = |x: u64| {
        let (low, high) = (x & 15, x >> 4);
        let low = match high {
            0 => at(&of_zero, low),
            _ => at(&first, product(low, high, 0x13)),
        };
        low | at(&second, product(high, at(&factors, low).max(1), 0x13)) << 4
    };
    let (description, ands) = found(&disguised((8, 8), entry, &mut rng)).unwrap();
    assert!(description.contains("behind a product"), "{description}");
    // Two products, three boxes, two boxes of keys, and a choice of four bits.
    assert!(ands <= 2 * 9 + 3 * 5 + (3 + 6) + 4, "{ands} ANDs");
}

#[test]
fn a_random_permutation_has_none() {
    let entries = permutation(8, &mut Rng::with_seed(1));
    assert_eq!(found(&Function::from_sbox(&entries, 8).unwrap()), None);
}
