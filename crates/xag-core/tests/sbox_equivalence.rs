//! Affine equivalence of S-boxes, against disguises and against brute force.

use std::collections::HashSet;
use std::time::Duration;

use fastrand::Rng;
use xag_core::affine::{SboxEquivalence, sbox_equivalence};
use xag_core::{Error, Function, Stop, TruthTable};

/// The table of an affine map, if it is invertible.
fn affine_table(columns: &[u64], constant: u64) -> Option<Vec<u64>> {
    let mut table = vec![constant];
    for column in columns {
        table.extend(table.clone().into_iter().map(|entry| entry ^ column));
    }
    (table.iter().collect::<HashSet<_>>().len() == table.len()).then_some(table)
}

fn random_affine(bits: usize, rng: &mut Rng) -> Vec<u64> {
    loop {
        let columns: Vec<u64> = (0..bits).map(|_| rng.u64(..1 << bits)).collect();
        if let Some(table) = affine_table(&columns, rng.u64(..1 << bits)) {
            return table;
        }
    }
}

fn composed(input: &[u64], entries: &[u64], output: &[u64]) -> Vec<u64> {
    let entry = |&x: &u64| output[entries[x as usize] as usize];
    input.iter().map(entry).collect()
}

/// The verdict, once its maps are checked on every row.
fn are_equivalent(from: &[u64], to: &[u64], outputs: usize) -> bool {
    let [a, b] = [from, to].map(|entries| Function::from_sbox(entries, outputs).unwrap());
    match sbox_equivalence(&a, &b, &Stop::never()).unwrap() {
        SboxEquivalence::Equivalent { input, output } => {
            let input: Vec<u64> = (0..from.len() as u64).map(|x| input.apply(x)).collect();
            let output: Vec<u64> = (0..1 << outputs).map(|y| output.apply(y)).collect();
            for map in [&input, &output] {
                assert_eq!(map.iter().collect::<HashSet<_>>().len(), map.len());
            }
            assert_eq!(composed(&input, from, &output), to);
            true
        }
        SboxEquivalence::Different => false,
        SboxEquivalence::Undecided => panic!("nothing stops this search"),
    }
}

fn power_map(bits: usize, modulus: u64, exponent: usize) -> Vec<u64> {
    let product = |a: u64, b: u64| {
        (0..bits).rev().fold(0, |sum: u64, bit| {
            (sum << 1) ^ (modulus * (sum >> (bits - 1))) ^ (a * (b >> bit & 1))
        })
    };
    let power = |x| (0..exponent).fold(1, |power, _| product(power, x));
    (0..1 << bits).map(power).collect()
}

#[test]
fn disguises_are_undone() {
    let mut rng = Rng::with_seed(1);
    let mut permutation: Vec<u64> = (0..256).collect();
    rng.shuffle(&mut permutation);
    let mut cases = vec![
        (permutation, 8),
        (power_map(8, 0x11b, 254), 8),
        (power_map(8, 0x11b, 3), 8),
        (power_map(6, 0x43, 5), 6),
        ((0..64).collect(), 9),
        (vec![1], 2),
    ];
    for (inputs, outputs) in [(6, 4), (8, 8), (4, 12), (6, 1), (9, 5)] {
        let entries = (0..1 << inputs).map(|_| rng.u64(..1 << outputs));
        cases.push((entries.collect(), outputs));
    }
    for (entries, outputs) in cases {
        let input = random_affine(entries.len().ilog2() as usize, &mut rng);
        let disguised = composed(&input, &entries, &random_affine(outputs, &mut rng));
        assert!(are_equivalent(&entries, &disguised, outputs));
    }
}

#[test]
fn verdicts_agree_with_brute_force_on_three_bits() {
    let matrices = (0..1 << 12).map(|bits: u64| [0, 3, 6, 9].map(|at| bits >> at & 7));
    let maps: Vec<Vec<u64>> = matrices
        .filter_map(|words| affine_table(&words[..3], words[3]))
        .collect();
    let mut rng = Rng::with_seed(2);
    let mut table = || (0..8).map(|_| rng.u64(..8)).collect::<Vec<u64>>();
    let from_zero = |table: &[u64]| table.iter().map(|y| y ^ table[0]).collect::<Vec<u64>>();
    let linear = || maps.iter().filter(|map| map[0] == 0);
    let mut verdicts = HashSet::new();
    for _ in 0..3 {
        let from = table();
        let orbit: HashSet<Vec<u64>> = (maps.iter())
            .flat_map(|input| linear().map(|output| from_zero(&composed(input, &from, output))))
            .collect();
        for to in (0..300).map(|_| table()) {
            let is_in_orbit = orbit.contains(&from_zero(&to));
            assert_eq!(are_equivalent(&from, &to, 3), is_in_orbit);
            verdicts.insert(is_in_orbit);
        }
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn power_maps_with_the_same_differences_and_degree_are_told_apart() {
    let [cube, fifth] = [3, 5].map(|exponent| power_map(5, 0x25, exponent));
    assert!(!are_equivalent(&cube, &fifth, 5));
    assert!(are_equivalent(&cube, &power_map(5, 0x29, 6), 5));
}

#[test]
fn a_stop_and_a_mismatch_are_no_verdict() {
    let sbox = Function::from_sbox(&power_map(5, 0x25, 3), 5).unwrap();
    let stopped = Stop::never().or_after(Duration::ZERO);
    assert_eq!(
        sbox_equivalence(&sbox, &sbox, &stopped),
        Ok(SboxEquivalence::Undecided)
    );
    let wider = Function::from_sbox(&sbox.entries(), 6).unwrap();
    assert_eq!(
        sbox_equivalence(&sbox, &wider, &stopped),
        Err(Error::OutputMismatch(6, 5))
    );
    let partial = sbox.clone().with_care(TruthTable::variable(5, 0)).unwrap();
    assert_eq!(
        sbox_equivalence(&sbox, &partial, &stopped),
        Err(Error::PartialTable)
    );
}
