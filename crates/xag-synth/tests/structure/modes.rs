//! Tables with a mode bit.

use fastrand::Rng;
use xag_core::Function;

use crate::tables::{affine, disguised, found, permutation, product};

/// The first table where input `bit` is 0, and else the second.
fn with_mode_bit(halves: [&[u64]; 2], bit: usize) -> Function {
    let low = (1 << bit) - 1;
    let entry = |row: usize| halves[row >> bit & 1][row & low | row >> 1 & !low];
    let entries = Vec::from_iter((0..2 * halves[0].len()).map(entry));
    Function::from_sbox(
        &entries,
        halves[0].iter().max().unwrap().ilog2() as usize + 1,
    )
    .unwrap()
}

#[test]
fn an_sbox_and_its_inverse_share_the_inversion() {
    let inverse = |x| (0..256).find(|&y| product(x, y, 0x11b) == 1).unwrap_or(0) as u8;
    let aes = |x| (0..5).fold(0x63, |sum, shift| sum ^ inverse(x).rotate_left(shift));
    let forwards = Vec::from_iter((0..256).map(|x| u64::from(aes(x))));
    let mut backwards = vec![0; 256];
    (0..256).for_each(|x| backwards[forwards[x] as usize] = x as u64);
    for bit in [0, 3, 8] {
        let (description, ands) = found(&with_mode_bit([&forwards, &backwards], bit)).unwrap();
        assert!(
            description.contains("inversion in GF(2^8)"),
            "{description}"
        );
        assert!(description.ends_with(&format!("input {bit} selects")));
        assert!(ands <= 39, "{ands} ANDs");
    }
}

#[test]
fn any_table_shares_its_circuit_with_an_equivalent_one() {
    let rng = &mut Rng::with_seed(1);
    let (entries, before) = (permutation(5, rng), affine(5, rng));
    let other = disguised((5, 5), |x| entries[x as usize], rng).entries();
    let with_terms = Vec::from_iter(other.iter().zip(before).map(|(a, b)| a ^ b));
    for other in [other, with_terms] {
        let (description, ands) = found(&with_mode_bit([&entries, &other], 2)).unwrap();
        assert!(description.starts_with("two modes of one 5-bit table"));
        assert!(ands <= 12 + 5 + 5, "{ands} ANDs");
    }
    let unrelated = permutation(5, rng);
    assert_eq!(found(&with_mode_bit([&entries, &unrelated], 2)), None);
}
