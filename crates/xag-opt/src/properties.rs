//! Runs the passes in random orders on random circuits, and compares every row.

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use xag_blocks::internal::Lowering;
use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{Gate, Signal, Stop, Xag};

use crate::exclusive::ors_to_xors;
use crate::lowering::taken;
use crate::run::Run;
use crate::sweep::Sweeper;
use crate::{Checker, Verdict};
use xag_search::proposals::regrouped;
use xag_search::{Parts, Passes, Plan, xors};

/// Has constant, repeated and dead gates, and outputs that are inputs or constants.
fn random_circuit(inputs: usize, gates: usize, random: &mut Rng) -> Xag {
    let mut xag = Xag::new(inputs);
    let (reach, xor_share) = (random.usize(4..60), random.f64() * 0.8);
    let pick = |xag: &Xag, random: &mut Rng| {
        let reach = if random.u32(..4) == 0 {
            usize::MAX
        } else {
            reach
        };
        let node = random.usize(xag.nodes().saturating_sub(reach)..xag.nodes());
        Signal::new(node, random.bool())
    };
    for _ in 0..gates {
        let (a, b) = (pick(&xag, random), pick(&xag, random));
        let is_xor = random.f64() < xor_share;
        xag.add_gate(if is_xor {
            Gate::Xor(a, b)
        } else {
            Gate::And(a, b)
        });
    }
    for _ in 0..random.usize(1..12) {
        xag.add_output(pick(&xag, random));
    }
    xag
}

fn apply(pass: usize, xag: &Proved, keep_depth: bool, random: &mut Rng) -> Proved {
    let stop = Stop::never();
    let mut passes = Passes::on_threads(
        1 + random.usize(..3),
        random.u64(..),
        keep_depth.then(|| xag.and_depth() as u32),
        xag_synth::table::lookup,
    );
    let plans = [Plan::Quick, Plan::Adaptive, Plan::Earlier, Plan::FewerXors];
    match pass {
        0..4 => passes.run(xag, plans[pass], &stop, &|_| ()),
        4 => {
            let tidied = xors::tidy(Xag::clone(xag), random, keep_depth, &stop);
            regrouped("tidying", xag, &tidied, &stop).unwrap()
        }
        5 => {
            let threads = random.usize(1..4);
            ors_to_xors(xag, &Run::alone(random.u64(..)).on_threads(threads))
        }
        6 => {
            let parts = Parts::find(
                xag,
                keep_depth.then(|| xag.and_depth() as u32),
                random.u64(..),
                random.usize(1..4),
                &stop,
            );
            let shrink = |part: &Xag| {
                let (part, mut passes) = (
                    Proved::new(part.clone(), None),
                    Passes::new(0, None, |_| None),
                );
                Xag::clone(&passes.run(&part, Plan::Quick, &stop, &|_| ()))
            };
            let circuits: Vec<Xag> = parts.circuits().map(shrink).collect();
            parts.replaced(circuits)
        }
        _ => {
            let sweeper = Sweeper::new(&stop, random.u64(..), Work::MAX);
            let sweeper = sweeper.on_threads(random.usize(1..4));
            sweeper.keep_depth(keep_depth).run(xag).unwrap()
        }
    }
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap()),
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_order_of_passes_keeps_the_function(
        inputs in 0..=14usize,
        gates in 0..300usize,
        order in prop::collection::vec(0..8usize, 1..8),
        keep_depth: bool,
        seed: u64,
    ) {
        let random = &mut Rng::with_seed(seed);
        let mut xag = Proved::new(random_circuit(inputs, gates, random), None);
        let tables = xag.truth_tables().unwrap();
        for pass in order {
            let next = apply(pass, &xag, keep_depth, random);
            prop_assert_eq!(&next.truth_tables().unwrap(), &tables);
            prop_assert!(next.ands() <= xag.ands());
            prop_assert!(!keep_depth || next.and_depth() <= xag.and_depth());
            prop_assert!(pass != 4 || next.xors() <= xag.xors());
            xag = next;
        }
    }

    #[test]
    fn each_step_towards_a_depth_keeps_the_function(
        inputs in 0..=12usize,
        gates in 0..200usize,
        limit in 0..6usize,
        seed: u64,
    ) {
        let mut xag = Proved::new(random_circuit(inputs, gates, &mut Rng::with_seed(seed)), None);
        let tables = xag.truth_tables().unwrap();
        let mut lowering = Lowering::new(seed, 2).with_allowance(Work(3_000_000));
        while let Some(step) = lowering.propose(&xag, limit, &Stop::never()) {
            let next = taken(&xag, step, &Stop::never()).unwrap();
            prop_assert_eq!(&next.truth_tables().unwrap(), &tables);
            prop_assert!(next.and_depth() < xag.and_depth());
            xag = next;
        }
    }

    #[test]
    fn the_checker_agrees_with_the_truth_tables(
        inputs in 1..=12usize,
        gates in 1..150usize,
        seed: u64,
    ) {
        let random = &mut Rng::with_seed(seed);
        let first = random_circuit(inputs, gates, random);
        let faulty = Proved::new(with_a_fault(&first, random), None);
        let second = Xag::clone(&apply(1, &faulty, false, random));
        let is_equal = first.truth_tables().unwrap() == second.truth_tables().unwrap();
        // Behind a wide AND, neither random nor exhaustive simulation sees a difference.
        let [first, second] = [first, second].map(|xag| behind_a_key(&xag, seed));
        match Checker::new().check(&first, &second).unwrap() {
            Verdict::Different { inputs, output } => {
                let pattern: Vec<u64> = inputs.into_iter().map(u64::from).collect();
                let [a, b] = [first, second].map(|xag| xag.simulate(&pattern)[output] & 1);
                prop_assert_ne!(a, b);
            }
            verdict => prop_assert!(is_equal && verdict == Verdict::Equivalent),
        }
    }
}

/// One fan-in is inverted, which may or may not reach an output.
fn with_a_fault(xag: &Xag, random: &mut Rng) -> Xag {
    let mut faulty = Xag::new(xag.inputs());
    let place = random.usize(..xag.gates().len());
    for (index, &gate) in xag.gates().iter().enumerate() {
        faulty.add_gate(match gate {
            Gate::And(a, b) => Gate::And(a.invert_if(index == place), b),
            Gate::Xor(a, b) => Gate::Xor(a.invert_if(index == place), b),
        });
    }
    xag.outputs()
        .iter()
        .for_each(|&output| faulty.add_output(output));
    faulty
}

/// The outputs are 0 unless 64 more inputs spell `key`.
fn behind_a_key(xag: &Xag, key: u64) -> Xag {
    let mut locked = Xag::new(64 + xag.inputs());
    let inputs: Vec<Signal> = (0..locked.inputs())
        .map(|index| locked.input(index))
        .collect();
    let open = (0..64).fold(Signal::TRUE, |open, bit| {
        locked.and(open, inputs[bit].invert_if(key >> bit & 1 == 0))
    });
    for output in locked.append(xag, &inputs[64..]) {
        let output = locked.and(open, output);
        locked.add_output(output);
    }
    locked
}
