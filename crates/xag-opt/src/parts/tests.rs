use fastrand::Rng;
use xag_check::internal::Proved;
use xag_core::internal::{Work, add_all};
use xag_core::{Function, Signal, Xag};

use super::PartSolver;
use crate::run::Run;
use crate::{KnownCircuit, Optimizer, Spool, simulate};

const SLICE: Work = Work(50_000_000);

/// Inversion in GF(256), which `synth` does in 29 ANDs.
fn inversion() -> Vec<u64> {
    let product = |a: u8, b: u8| {
        let step = |sum: u8, bit| (sum << 1) ^ (0x1b * (sum >> 7)) ^ (a * (b >> bit & 1));
        (0..8u8).rev().fold(0, step)
    };
    let inverse = |x: u8| (0..=255).find(|&y| product(x, y) == 1).unwrap_or(0);
    (0..=255).map(|x| inverse(x).into()).collect()
}

/// As a compiler writes a table: for each output a tree of selections.
fn looked_up(xag: &mut Xag, entries: &[u64], inputs: &[Signal]) -> Vec<Signal> {
    let output = |bit: usize| {
        let constant = |entry: &u64| Signal::new(0, entry >> bit & 1 == 1);
        let mut values = Vec::from_iter(entries.iter().map(constant));
        for &input in inputs {
            let select = |pair: &[Signal]| {
                let difference = xag.xor(pair[0], pair[1]);
                let change = xag.and(input, difference);
                xag.xor(pair[0], change)
            };
            values = values.chunks(2).map(select).collect();
        }
        values[0]
    };
    let bits = entries.iter().max().unwrap().ilog2() as usize + 1;
    (0..bits).map(output).collect()
}

/// The boxes side by side. If `is_round`, they lie between a key and a linear layer.
fn layer(boxes: &[&[u64]], is_round: bool) -> Xag {
    let bits = boxes[0].len().ilog2() as usize;
    let width = bits * boxes.len();
    let mut xag = Xag::new(width << usize::from(is_round));
    let mut state = Vec::from_iter((0..width).map(|bit| xag.input(bit)));
    for (bit, signal) in state.iter_mut().enumerate().filter(|_| is_round) {
        *signal = xag.xor(*signal, xag.input(width + bit));
    }
    let inputs = boxes.iter().zip(state.chunks(bits));
    let state = Vec::from_iter(inputs.flat_map(|(entries, it)| looked_up(&mut xag, entries, it)));
    for bit in 0..state.len() {
        let offsets = if is_round { &[0, 1, 11][..] } else { &[0] };
        let output = add_all(
            &mut xag,
            offsets.iter().map(|it| state[(bit + it) % state.len()]),
        );
        xag.add_output(output);
    }
    xag.simplified()
}

/// The circuit after so many slices, and whether the last one said that it is of no use to go on.
fn sliced(xag: &Xag, slices: usize, seed: u64, known: &[KnownCircuit]) -> (Xag, bool) {
    let run = Run {
        threads: 1 + seed as usize % 2,
        known,
        ..Run::alone(seed)
    };
    let mut solver = PartSolver::new(&run, None);
    let (mut current, mut is_exhausted) = (Proved::new(xag.clone(), None), false);
    for _ in 0..slices {
        let slice = solver.slice(&current, SLICE);
        assert!(slice.circuit.ands() <= current.ands());
        (current, is_exhausted) = (slice.circuit, slice.is_exhausted);
    }
    assert!(simulate::spot_check(xag, &current, seed).is_none());
    (Xag::clone(&current), is_exhausted)
}

#[test]
fn the_first_slice_gives_each_copy_of_a_table_its_structure() {
    let entries = inversion();
    for (seed, (copies, is_round)) in (0..).zip([(2, false), (3, false), (1, true), (16, true)]) {
        let xag = layer(&vec![&entries[..]; copies], is_round);
        let ands = sliced(&xag, 1, seed, &[]).0.ands();
        assert!([28, 29].map(|each| each * copies).contains(&ands), "{ands}");
    }
}

#[test]
fn what_is_solved_also_serves_a_circuit_that_came_another_way() {
    let xag = Proved::new(layer(&[&inversion()[..]; 3], true), None);
    let run = Run::alone(0);
    let mut solver = PartSolver::new(&run, None);
    for work in [SLICE, Work(1), Work::ZERO] {
        assert_eq!(solver.slice(&xag, work).circuit.ands(), 3 * 29);
    }
}

#[test]
fn a_copy_with_one_other_entry_keeps_it() {
    let (entries, mut changed) = (inversion(), inversion());
    changed[0xa7] ^= 0x10;
    let xag = layer(&[&entries, &entries, &changed, &entries], false);
    let result = sliced(&xag, 1, 0, &[]).0;
    let pattern = Vec::from_iter((0..32).map(|bit| 0xa7a7_a7a7 >> bit & 1));
    assert_eq!(result.simulate(&pattern), xag.simulate(&pattern));
    assert!(result.ands() <= 3 * 29 + xag.ands() / 4);
}

#[test]
fn small_boxes_end_at_their_optimum() {
    let present = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];
    let xag = layer(&[&present[..]; 4], false);
    let (result, is_exhausted) = sliced(&xag, 100, 0, &[]);
    assert_eq!((result.ands(), is_exhausted), (4 * 4, true));
}

/// Nine inputs and 14 ANDs, with all but six of them hidden.
fn dense_circuit(rng: &mut Rng) -> Xag {
    let mut xag = Xag::new(9);
    let mut terms = Vec::from_iter((0..9).map(|input| xag.input(input)));
    let mut sum = |xag: &mut Xag, terms: &[Signal]| {
        add_all(
            xag,
            Vec::from_iter(terms.iter().copied().filter(|_| rng.bool())),
        )
    };
    for _ in 0..14 {
        let [a, b] = [(); 2].map(|()| sum(&mut xag, &terms));
        terms.push(xag.and(a, b));
    }
    for _ in 0..6 {
        let output = sum(&mut xag, &terms);
        xag.add_output(output);
    }
    xag
}

#[test]
fn a_known_circuit_serves_every_disguised_copy() {
    let rng = &mut Rng::with_seed(1);
    let circuits = [(); 2].map(|()| dense_circuit(rng));
    let entries = Function::new(circuits[0].truth_tables().unwrap())
        .unwrap()
        .entries();
    let other = Vec::from_iter((0..512).map(|x| entries[x ^ x >> 1 ^ 77] ^ 9));
    let known = circuits.map(KnownCircuit::new);
    let xag = layer(&[&entries, &other, &entries], true);
    assert!(sliced(&xag, 1, 0, &known).0.ands() <= 3 * 14);
    assert_eq!(
        known.each_ref().map(KnownCircuit::has_fitted),
        [true, false]
    );
}

#[test]
fn a_known_circuit_stands_for_a_wide_one_only_if_it_is_proved_equal() {
    let all_of = |repeats: usize, skipped: usize| {
        let mut xag = Xag::new(40);
        let inputs = (0..40 * repeats).filter(|it| it % 40 >= skipped);
        let all = inputs.fold(Signal::TRUE, |all, it| xag.and(all, xag.input(it % 40)));
        xag.add_output(all);
        xag
    };
    let known = [all_of(1, 1), all_of(1, 0)].map(KnownCircuit::new);
    let optimizer = || Optimizer::new().with_threads(1).with_known(known.clone());
    let with_proof = optimizer()
        .with_proof(Spool::in_memory())
        .run(&all_of(2, 0));
    assert!(with_proof.unwrap().proof.is_some() && !known[1].has_fitted());
    assert_eq!(optimizer().run(&all_of(2, 0)).unwrap().circuit.ands(), 39);
    assert_eq!(
        known.each_ref().map(KnownCircuit::has_fitted),
        [false, true]
    );
}

#[test]
fn the_slices_end_after_two_boxes_of_a_narrow_circuit_have_grown_together() {
    let first = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];
    let second = [1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14];
    let apart = Proved::new(layer(&[&first, &second], false), None);
    let run = Run::alone(0);
    let mut solver = PartSolver::new(&run, None);
    let solved = solver.slice(&apart, SLICE).circuit;
    // The same function, in which an AND that cancels reads both boxes.
    let mut joined = Xag::new(8);
    let inputs = Vec::from_iter((0..8).map(|bit| joined.input(bit)));
    let mut outputs = joined.append(&solved, &inputs);
    let (a, b) = (outputs[0], outputs[4]);
    let halves = [joined.and(a, b), joined.and(a, !b)];
    outputs[0] = joined.xor(halves[0], halves[1]);
    outputs.into_iter().for_each(|it| joined.add_output(it));
    let joined = Proved::new(joined, None);
    assert!((0..100).any(|_| solver.slice(&joined, SLICE * 8).is_exhausted));
}
