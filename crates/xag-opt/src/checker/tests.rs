use fastrand::Rng;
use xag_blocks::{Block, Operation};
use xag_check::internal::{Proved, beside};
use xag_core::internal::Work;
use xag_core::{Function, Gate, Signal, Stop, Xag};
use xag_search::samples::{cipher, from_anf, random_circuit};
use xag_search::{AndSearch, Draw, Passes, xors};

use super::attempt::{Attempt, Means, is_zero};
use super::{Checker, Verdict, by_parts, patterns};
use crate::arithmetic::{Aim, rebuilt};
use crate::conclusion::miter_of;
use crate::netlists::{Netlist, array_multiplier, tree_multiplier};
use crate::simulate::spot_check;

fn verdict(first: &Xag, second: &Xag) -> Verdict {
    Checker::new().check(first, second).unwrap()
}

/// `xag` with its last output inverted where all these inputs are 1.
fn with_fault(xag: &Xag, trigger: impl IntoIterator<Item = usize>) -> Xag {
    let mut netlist = Netlist::new(xag.inputs(), 0);
    let [inputs] = netlist.words();
    let mut outputs = netlist.xag.append(xag, &inputs);
    let fault = trigger.into_iter().fold(Signal::TRUE, |all, index| {
        netlist.xag.and(all, inputs[index])
    });
    let last = outputs.len() - 1;
    outputs[last] = netlist.xag.xor(outputs[last], fault);
    netlist.finish(&outputs)
}

#[test]
fn products_are_matched_by_their_weights() {
    let block = Block::new(Operation::Multiply, 32).build().unwrap();
    let (array, tree) = (array_multiplier(32), tree_multiplier(32, false));
    for (first, second) in [(&array, &tree), (&block, &array), (&tree, &block)] {
        assert_eq!(verdict(first, second), Verdict::Equivalent);
    }
}

#[test]
fn so_are_sums_in_another_order() {
    let [forwards, backwards] = [false, true].map(|backwards| {
        let mut netlist = Netlist::new(12 * 32, backwards.into());
        let mut words = netlist.words::<12>();
        if backwards {
            words.reverse();
        }
        let sum = words
            .into_iter()
            .reduce(|sum, word| netlist.ripple(&sum, &word));
        netlist.finish(&sum.unwrap())
    });
    assert_eq!(verdict(&forwards, &backwards), Verdict::Equivalent);
}

#[test]
fn a_changed_gate_in_a_rebuilt_product_is_found() {
    let (array, mut random) = (array_multiplier(16), Rng::with_seed(0));
    let good = rebuilt(&array, Aim::FewerAnds, &Stop::never()).unwrap();
    let mut found = 0;
    for _ in 0..40 {
        let (mut bad, changed) = (Xag::new(good.inputs()), random.usize(..good.gates().len()));
        for (index, &gate) in good.gates().iter().enumerate() {
            bad.add_gate(match gate {
                Gate::And(a, b) if index == changed => Gate::And(a, !b),
                Gate::Xor(a, b) if index == changed => Gate::And(a, b),
                _ => gate,
            });
        }
        good.outputs()
            .iter()
            .for_each(|&output| bad.add_output(output));
        // In the lowest columns, a few gates matter on no input.
        let is_different = matches!(verdict(&array, &bad), Verdict::Different { .. });
        assert!(
            is_different || spot_check(&good, &bad, 0).is_none(),
            "{changed}"
        );
        found += usize::from(is_different);
    }
    assert!(found >= 38, "{found}");
}

#[test]
fn quadratic_circuits_are_decided_on_few_patterns() {
    let mut netlist = Netlist::new(64, 0);
    let ([a, b], mut product) = (netlist.words(), [Signal::FALSE; 63]);
    for (i, j) in (0..32).flat_map(|i| (0..32).map(move |j| (i, j))) {
        let term = netlist.xag.and(a[i], b[j]);
        product[i + j] = netlist.xag.xor(product[i + j], term);
    }
    let schoolbook = netlist.finish(&product);
    let block = Block::new(Operation::CarrylessMultiply, 32)
        .build()
        .unwrap();
    let decide = |other: &Xag| {
        let circuits = [&schoolbook, other];
        patterns::are_enough(circuits, 1000)
            .then(|| patterns::exhaustively(circuits, &Stop::never()))
    };
    assert_eq!(decide(&block), Some(Verdict::Equivalent));
    for trigger in [
        &[][..],
        &[0],
        &[63],
        &[0, 1],
        &[17, 63],
        &[62, 63],
        &[61, 62, 63],
        &[0, 31, 40],
    ] {
        let verdict = decide(&with_fault(&block, trigger.iter().copied()));
        assert!(
            matches!(verdict, Some(Verdict::Different { output: 62, .. })),
            "{trigger:?}"
        );
    }
    assert_eq!(decide(&with_fault(&block, 0..4)), None);
}

#[test]
fn the_threads_do_not_change_the_verdict() {
    let (array, tree) = (array_multiplier(20), tree_multiplier(20, false));
    let faulty = with_fault(&tree, (0..40).filter(|index| index % 7 != 0));
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        assert_eq!(pool.install(|| verdict(&array, &tree)), Verdict::Equivalent);
        let found = pool.install(|| verdict(&array, &faulty));
        assert!(matches!(found, Verdict::Different { output: 39, .. }));
    }
}

/// The greatest of eight words, by a loop and by a tree.
fn maxima() -> [Xag; 2] {
    [false, true].map(|is_tree| {
        let mut netlist = Netlist::new(8 * 10, 0);
        let mut words = Vec::from(netlist.words::<8>());
        while words.len() > 1 {
            let greater = netlist.maximum(&words.remove(0), &words.remove(0));
            words.insert(if is_tree { words.len() } else { 0 }, greater);
        }
        netlist.finish(&words[0])
    })
}

#[test]
fn two_designs_of_one_job_have_a_proof() {
    let [chain, tree] = maxima();
    let spool = xag_check::Spool::in_memory();
    let report = Checker::new().report(&chain, &tree, Some(&spool)).unwrap();
    assert_eq!(report.proved_outputs, Vec::from_iter(0..10));
    let mut file = Vec::new();
    report.proof.unwrap().write(&mut file).unwrap();
    xag_check::check(&chain, &tree, std::io::Cursor::new(file), &Stop::never()).unwrap();
    let found = verdict(&chain, &with_fault(&tree, 0..50));
    assert!(matches!(found, Verdict::Different { output: 9, .. }));
}

#[test]
fn outputs_count_as_proved_one_by_one() {
    // Only the lowest bits of (ab)c and a(bc) are within reach.
    let sides = [0, 1].map(|turns| {
        let mut netlist = Netlist::new(3 * 12, 0);
        let mut words = netlist.words::<3>();
        words.rotate_left(turns);
        let inner = netlist.array(&words[0], &words[1], 12);
        let product = netlist.array(&inner, &words[2], 12);
        Proved::new(netlist.finish(&product), None)
    });
    let mut means = Means {
        stop: &Stop::never(),
        backend: None,
        passes: Passes::new(0, None, |_| None),
        random: Rng::with_seed(0),
    };
    let mut attempt = Attempt::new(sides);
    assert!(!attempt.has_proved(1));
    assert_eq!(attempt.round(1, &mut means).unwrap(), None);
    assert!(attempt.has_proved(0) && attempt.has_proved(1) && !attempt.has_proved(11));
}

#[test]
fn merging_keeps_the_function_whatever_the_leaves() {
    let (mut rng, mut saved) = (Rng::with_seed(0), 0);
    for _ in 0..500 {
        let xag = random_circuit(
            1 + rng.below(8),
            rng.below(150),
            1 + rng.below(20),
            &mut rng,
        );
        let leaves = |_| {
            let (count, nodes) = (1 + rng.below(8), 1 + rng.below(xag.nodes()));
            Vec::from_iter((0..count).map(|_| Signal::new(rng.below(nodes), rng.bool())))
        };
        let parts = Vec::from_iter((0..6).map(leaves));
        let parts = Vec::from_iter(parts.iter().map(Vec::as_slice));
        let xag = Proved::new(xag, None);
        let merged = by_parts::merged_above(&xag, &parts, &Stop::never()).unwrap();
        assert_eq!(merged.truth_tables(), xag.truth_tables());
        saved += xag.simplified().ands().saturating_sub(merged.ands());
    }
    assert!(saved > 500, "{saved}");
}

#[test]
fn ciphers_with_other_circuits_for_their_sbox_are_merged() {
    let (mut rng, stop) = (Rng::with_seed(0), Stop::never());
    let mut entries = Vec::from_iter(0..64);
    rng.mix(&mut entries);
    let sbox = from_anf(&Function::from_sbox(&entries, 6).unwrap());
    let mut search = AndSearch::new(&sbox, None, None, 0, |_| None).unwrap();
    search.run(Work(20_000_000), 0, &stop);
    let [first, second] = [&sbox, &search.best()].map(|sbox| cipher(sbox, &mut Rng::with_seed(1)));
    let second = xors::tidy(second, &mut rng, true, &stop);
    assert!(second.ands() < first.ands());
    let is_merged = |other: &Xag| {
        let joint = by_parts::merged(
            Proved::new(beside(&first, other), None).simplified(),
            0,
            &stop,
        );
        is_zero(&miter_of(&joint))
    };
    assert!(is_merged(&second) && !is_merged(&with_fault(&second, 0..32)));
}
