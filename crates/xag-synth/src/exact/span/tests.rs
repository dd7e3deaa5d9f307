//! The sieve and the test of the last extra gate, against loops over all planes.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use xag_core::internal::Bits;
use xag_core::{Function, TruthTable};

use super::closure::Node;
use super::last_extra;
use super::many_outputs::ManyOutputs;
use super::sieve::Sieve;
use super::space::{Product, Space, sum};
use crate::exact::goal::Unlimited;
use crate::exact::planes::planes;
use crate::exact::shard::{BranchQueue, Shard};

fn gates<const W: usize>(node: &Node<W>) -> impl Iterator<Item = Product<W>> {
    let factors = node.built.factors();
    planes(factors.len()).map(move |plane| plane.map(|mask| sum(factors, mask)))
}

fn closed_plainly<const W: usize>(mut node: Node<W>) -> Node<W> {
    loop {
        let is_next = |&[a, b]: &Product<W>| {
            node.wanted.residue(a & b).is_zero() && !node.built.residue(a & b).is_zero()
        };
        let next = (node.missing() > 0).then(|| gates(&node).find(is_next));
        match next.flatten() {
            Some(gate) => node.add_gate(gate),
            None => return node,
        }
    }
}

/// Wants `outputs` sums of `ands` random gates, perhaps on only some rows.
fn planted<const W: usize>(inputs: usize, [ands, outputs]: [usize; 2], rng: &mut Rng) -> Node<W> {
    let odds = rng.u8(..8);
    let care = TruthTable::from_fn(inputs, |row| row < 4 || odds < 4 || rng.u8(..odds) > 0);
    let function = Function::from(TruthTable::zero(inputs)).with_care(care);
    let affine = Space::<W>::affine(&function.unwrap());
    let (mut all, mut wanted) = (affine.clone(), affine.clone());
    let mut member = |space: &Space<W>| sum(space.basis(), rng.usize(..1 << space.rank()));
    for _ in 0..ands {
        let product = member(&all) & member(&all);
        all.insert(product);
    }
    (0..outputs).for_each(|_| _ = wanted.insert(member(&all)));
    Node::new(affine, wanted)
}

/// The cases with and without a circuit that has one extra gate.
fn compare<const W: usize>(inputs: usize, cases: usize, most_outputs: usize) -> [usize; 2] {
    let (mut rng, mut counts) = (Rng::with_seed(inputs as u64), [0; 2]);
    let (sieve, monitor) = (&mut Sieve::default(), &mut Unlimited::default());
    for _ in 0..cases {
        let outputs = rng.usize(1..=most_outputs);
        let mut node = planted::<W>(inputs, [outputs + rng.usize(1..=2), outputs], &mut rng);
        let plain = closed_plainly(node.clone());
        node.close(usize::MAX, sieve, monitor).unwrap();
        assert_eq!(node.built.rank(), plain.built.rank());
        if node.missing() > 0 {
            let finishes = |gate| {
                let mut child = node.clone();
                child.add_gate(gate);
                closed_plainly(child).missing() == 0
            };
            let found = last_extra::finish(&node, None, FxHashSet::default(), sieve, monitor, None);
            let is_found = found.unwrap().is_some();
            assert_eq!(is_found, gates(&node).any(finishes));
            counts[usize::from(is_found)] += 1;
        }
    }
    counts
}

#[test]
fn the_last_extra_gate_is_found_whenever_some_plane_will_do() {
    let counts = [
        compare::<1>(4, 400, 3),
        compare::<1>(5, 400, 3),
        compare::<1>(6, 80, 2),
        compare::<2>(7, 25, 1),
    ];
    assert!(counts.as_flattened().iter().all(|&it| it > 0), "{counts:?}");
}

/// Whether `extras` gates outside the wanted span will do, by a loop over all planes for each.
fn is_reached_within(node: &Node<1>, affine: &Space<1>, [extras, depth]: [usize; 2]) -> bool {
    let mut laid = Node::new(affine.clone(), node.wanted.clone());
    let monitor = &mut Unlimited::default();
    laid.close(depth, &mut Sieve::default(), monitor).unwrap();
    let with_gate = |plane: [usize; 2]| {
        let [a, b] = plane.map(|mask| sum(laid.usable_factors(), mask));
        let mut child = laid.clone();
        child.wanted.insert(a & b) && is_reached_within(&child, affine, [extras - 1, depth])
    };
    laid.missing() == 0 || extras > 0 && planes(laid.usable).any(with_gate)
}

#[test]
fn a_depth_limit_loses_no_circuit_to_the_test_of_the_last_extra_gate() {
    let (mut rng, mut counts) = (Rng::with_seed(0), [0; 2]);
    for case in 0..120 {
        let (outputs, depth) = (rng.usize(1..=3), rng.usize(1..=3));
        let mut root = planted::<1>(
            4 + usize::from(case % 4 == 0),
            [outputs + 3, outputs],
            &mut rng,
        );
        let affine = root.built.clone();
        let mut search = ManyOutputs {
            affine: affine.clone(),
            max_depth: Some(depth),
            sieve: Sieve::default(),
            monitor: &mut Unlimited::default(),
            branches: &mut BranchQueue::new(Shard::WHOLE, 1, Default::default()),
        };
        root.close(depth, &mut search.sieve, search.monitor)
            .unwrap();
        let is_found = search.run(&root, 2).unwrap().is_some();
        assert_eq!(is_found, is_reached_within(&root, &affine, [2, depth]));
        counts[usize::from(is_found)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn the_sieve_passes_every_first_factor_that_has_a_partner() {
    let mut rng = Rng::with_seed(0);
    let (sieve, monitor) = (&mut Sieve::<4>::default(), &mut Unlimited::default());
    for missing in [1, 2, 5, 16, 17, 40] {
        let mut node = planted::<4>(8, [0, 0], &mut rng);
        let factors = node.built.factors().to_vec();
        for index in 0..missing {
            let [a, b] = [(); 2].map(|()| sum(&factors, rng.usize(..256)));
            let noise = Bits([(); 4].map(|()| rng.u64(..))) & node.built.one();
            node.wanted
                .insert(if index % 4 == 0 { a & b } else { noise });
        }
        let product = |a: usize, b: usize| factors[a] & factors[b];
        assert!((sieve.start(8, product, &[&node.built], node.wanted.basis(), monitor)).unwrap());
        let passed = std::iter::from_fn(|| sieve.next_first(256, monitor).unwrap());
        let passed = Vec::from_iter(passed);
        let is_new = |it| node.wanted.residue(it).is_zero() && !node.built.residue(it).is_zero();
        let has_partner =
            |&a: &usize| (0..256).any(|b| is_new(sum(&factors, a) & sum(&factors, b)));
        assert!((0..256).filter(has_partner).all(|a| passed.contains(&a)));
        assert!(missing > 16 || passed.len() < 32);
    }
}
