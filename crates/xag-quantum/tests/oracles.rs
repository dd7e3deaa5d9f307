//! What oracles cost. Each is checked as it is made, and `xag-io` runs their text in a simulator.

use fastrand::Rng;
use xag_core::{Signal, Xag};
use xag_quantum::{Counts, Error, Options, Oracle, Uncompute};

fn counts(xag: &Xag, limit: Option<usize>) -> Counts {
    let oracle = Oracle::new(xag, Options::new().with_max_qubits(limit));
    oracle.unwrap().counts(Uncompute::Measurement)
}

fn fewest_qubits(xag: &Xag) -> usize {
    match Oracle::new(xag, Options::new().with_max_qubits(Some(0))) {
        Err(Error::TooFewQubits { limit: 0, fewest }) => fewest,
        other => panic!("{other:?}"),
    }
}

fn all(xag: &mut Xag, inputs: impl Iterator<Item = usize>) -> Signal {
    let inputs = Vec::from_iter(inputs.map(|index| xag.input(index)));
    inputs.into_iter().reduce(|a, b| xag.and(a, b)).unwrap()
}

fn conjunction(inputs: usize) -> Xag {
    let mut xag = Xag::new(inputs);
    let output = all(&mut xag, 0..inputs);
    xag.add_output(output);
    xag
}

#[test]
fn the_counts_of_a_conjunction_are_the_known_ones() {
    let oracle = Oracle::new(&conjunction(5), Options::new()).unwrap();
    assert_eq!(
        oracle.counts(Uncompute::Measurement).to_string(),
        "9 qubits, 4 Toffolis, T count 16, Toffoli depth 4, 0 CNOTs"
    );
    assert_eq!(oracle.counts(Uncompute::Toffoli).toffoli_depth, 7);
}

#[test]
fn parts_that_share_no_and_share_their_ancillas() {
    let mut xag = Xag::new(12);
    let mut ends = [0, 1, 2].map(|index| xag.input(index));
    for index in 3..12 {
        ends[index % 3] = xag.and(ends[index % 3], xag.input(index));
    }
    ends.into_iter().for_each(|end| xag.add_output(end));
    let counts = counts(&xag, None);
    assert_eq!((counts.qubits, counts.toffolis), (12 + 3 + 2, 9));
}

#[test]
fn branches_of_one_trunk_share_their_ancillas() {
    let mut xag = Xag::new(11);
    let trunk = all(&mut xag, 0..3);
    let branches = [3, 5, 7, 9].map(|index| (xag.and(trunk, xag.input(index)), index + 1));
    for (branch, index) in branches {
        let output = xag.and(branch, xag.input(index));
        xag.add_output(output);
    }
    assert_eq!(counts(&xag, None).qubits, 11 + 4 + 3);
}

#[test]
fn a_chain_needs_only_logarithmically_many_ancillas() {
    let xag = conjunction(33);
    assert_eq!(fewest_qubits(&xag), 34 + 6);
    let toffolis = Vec::from_iter((40..=65).map(|limit| counts(&xag, Some(limit)).toffolis));
    assert!(toffolis.is_sorted_by(|a, b| a >= b), "{toffolis:?}");
    assert_eq!(toffolis[24..], [33, 32]);
}

#[test]
fn a_carry_chain_trades_each_ancilla_for_one_toffoli() {
    let (mut xag, mut carry) = (Xag::new(64), Signal::FALSE);
    for place in 0..32 {
        let [a, b] = [place, 32 + place].map(|index| xag.xor(xag.input(index), carry));
        let sum = xag.xor(a, xag.input(32 + place));
        xag.add_output(sum);
        let both = xag.and(a, b);
        carry = xag.xor(carry, both);
    }
    xag.add_output(carry);
    assert_eq!(fewest_qubits(&xag), 64 + 33 + 1);
    for saved in [0, 1, 17, 30] {
        let options = Options::new().with_max_qubits(Some(64 + 33 + 31 - saved));
        let oracle = Oracle::new(&xag, options).unwrap();
        assert_eq!(oracle.counts(Uncompute::Measurement).toffolis, 32 + saved);
        assert_eq!(oracle.counts(Uncompute::Toffoli).toffolis, 63);
    }
}

#[test]
fn a_quadratic_function_needs_no_ancilla_even_from_a_deep_circuit() {
    // a(b + ac) is a(b + c), and d(ac + 1) + a(cd + b) is d + ab.
    let mut xag = Xag::new(4);
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| xag.input(index));
    let (ac, cd) = (xag.and(a, c), xag.and(c, d));
    let (first, second) = (xag.xor(b, ac), xag.xor(cd, b));
    let products = [(a, first), (d, !ac), (a, second)].map(|(a, b)| xag.and(a, b));
    let sum = xag.xor(products[1], products[2]);
    xag.add_output(!products[0]);
    xag.add_output(sum);
    let counts = counts(&xag, None);
    assert_eq!((counts.qubits, counts.toffolis), (6, 2));
}

#[test]
fn wide_majorities_need_no_ancilla() {
    let mut xag = Xag::new(300);
    for first in (0..300).step_by(3) {
        let [a, b, c] = [0, 1, 2].map(|index| xag.input(first + index));
        let pairs = [(a, !b), (a, c), (!b, c)].map(|(a, b)| xag.and(a, b));
        let neither = xag.and(!pairs[0], !pairs[1]);
        let none = xag.and(neither, !pairs[2]);
        xag.add_output(!none);
    }
    let counts = counts(&xag, None);
    assert_eq!((counts.qubits, counts.toffolis), (400, 100));
}

/// It is quadratic on all rows but one, which no sample would find.
#[test]
fn a_rare_term_of_high_degree_is_kept() {
    for inputs in [16, 40] {
        assert_eq!(counts(&conjunction(inputs), None).toffolis, inputs - 1);
    }
}

#[test]
fn dense_factors_cost_no_more_than_their_terms() {
    let (mut xag, mut rng) = (Xag::new(40), Rng::with_seed(1));
    for _ in 0..30 {
        let [a, b] = [(); 2].map(|()| {
            let terms = Vec::from_iter((0..40).map(|it| xag.input(it)).filter(|_| rng.bool()));
            terms.into_iter().reduce(|a, b| xag.xor(a, b)).unwrap()
        });
        let product = xag.and(a, !b);
        xag.add_output(product);
    }
    assert!(counts(&xag, None).cnots <= 2 * xag.xors());
}

#[test]
fn running_sums_take_linearly_many_cnots() {
    let (mut xag, mut sum) = (Xag::new(100), Signal::FALSE);
    for index in 0..100 {
        sum = xag.xor(sum, xag.input(index));
        xag.add_output(sum);
    }
    assert!(counts(&xag, None).cnots <= 4 * 100);
}

#[test]
fn a_long_chain_needs_no_stack() {
    assert_eq!(counts(&conjunction(50_001), None).toffolis, 50_000);
}

#[test]
fn many_copies_of_a_long_sum_are_refused_before_they_fill_the_memory() {
    let mut xag = Xag::new(1 << 16);
    let terms = Vec::from_iter((0..1 << 16).step_by(64).map(|index| xag.input(index)));
    let sum = terms.into_iter().reduce(|a, b| xag.xor(a, b)).unwrap();
    (0..1 << 17).for_each(|_| xag.add_output(!sum));
    assert_eq!(Oracle::new(&xag, Options::new()), Err(Error::TooLarge));
}

#[test]
fn random_circuits_meet_every_limit_that_is_said_to_be_met() {
    let seeds = std::env::var("XAG_ORACLES").map_or(60, |it| it.parse().unwrap());
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        let (mut xag, reach) = (Xag::new(rng.usize(1..9)), rng.usize(3..30));
        let pick = |xag: &Xag, rng: &mut Rng| {
            let back = match rng.u8(..5) {
                0 => rng.usize(..xag.nodes()),
                _ => rng.usize(..reach.min(xag.nodes())),
            };
            Signal::new(xag.nodes() - 1 - back, rng.bool())
        };
        for _ in 0..rng.usize(..200) {
            let (a, b) = (pick(&xag, &mut rng), pick(&xag, &mut rng));
            match rng.u8(..5) < 2 {
                true => xag.and(a, b),
                false => xag.xor(a, b),
            };
        }
        (0..rng.usize(1..9)).for_each(|_| xag.add_output(pick(&xag, &mut rng)));
        let (fewest, free) = (fewest_qubits(&xag), counts(&xag, None));
        assert!(free.toffolis <= xag.ands() && fewest <= free.qubits);
        for limit in [fewest, rng.usize(fewest..=free.qubits)] {
            assert!(counts(&xag, Some(limit)).qubits <= limit, "seed {seed}");
        }
    }
}
