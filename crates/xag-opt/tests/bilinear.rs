//! Wide products are rebuilt wherever they stand in a circuit.

#[allow(dead_code)]
#[path = "../src/netlists.rs"]
mod netlists;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use netlists::Netlist;
use xag_core::internal::add_all;
use xag_core::{Signal, Stop, Xag};
use xag_opt::Optimizer;

fn schoolbook(xag: &mut Xag, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
    let mut product = vec![Signal::FALSE; a.len() + b.len() - 1];
    for (i, &x) in a.iter().enumerate() {
        for (j, &y) in b.iter().enumerate() {
            let term = xag.and(x, y);
            product[i + j] = xag.xor(product[i + j], term);
        }
    }
    product
}

/// Modulo t^16 + t^5 + t^3 + t + 1.
const TAPS: [usize; 3] = [1, 3, 5];

/// The circuit as it is once some pass reports at most `ands`, or at the end.
fn optimized_to(circuit: &Xag, ands: usize) -> Xag {
    let is_reached = Arc::new(AtomicBool::new(false));
    let optimizer = Optimizer::new().with_stop(Stop::never().or_when(is_reached.clone()));
    let optimizer = optimizer.with_progress(move |progress| {
        is_reached.fetch_or(progress.ands <= ands, Ordering::Relaxed);
    });
    let result = optimizer.run(circuit).unwrap().circuit;
    let mut rng = Rng::with_seed(1);
    for _ in 0..16 {
        let inputs: Vec<u64> = (0..circuit.inputs()).map(|_| rng.u64(..)).collect();
        assert_eq!(result.simulate(&inputs), circuit.simulate(&inputs));
    }
    assert!(result.and_depth() <= circuit.and_depth());
    result
}

#[test]
fn a_carryless_product_with_shuffled_and_inverted_inputs() {
    let mut xag = Xag::new(32);
    let mut inputs: Vec<Signal> = (0..32).map(|at| xag.input(at).invert_if(at < 3)).collect();
    Rng::with_seed(2).shuffle(&mut inputs);
    let product = schoolbook(&mut xag, &inputs[..16], &inputs[16..]);
    product.into_iter().for_each(|bit| xag.add_output(bit));
    assert!(optimized_to(&xag, 72).ands() <= 72);
}

#[test]
fn field_products_that_feed_each_other() {
    let mut netlist = Netlist::new(48, 0);
    let [a, b, c] = netlist.words();
    let first = netlist.field_product(&a, &b, &TAPS);
    let sum = Vec::from_iter((0..16).map(|at| netlist.xag.xor(first[at], c[at])));
    let second = netlist.field_product(&sum, &b, &TAPS);
    assert!(optimized_to(&netlist.finish(&second), 2 * 72).ands() <= 2 * 72);
}

#[test]
fn a_square_is_linear_whatever_the_depths_of_its_bits() {
    let mut netlist = Netlist::new(48, 0);
    let [bits] = netlist.words();
    let operand = Vec::from_iter(bits.chunks(2).enumerate().map(|(at, pair)| match at % 3 {
        0 => !netlist.xag.and(pair[0], pair[1]),
        _ => pair[0],
    }));
    let square = netlist.field_product(&operand, &operand, &[1, 3, 4]);
    assert_eq!(optimized_to(&netlist.finish(&square), 8).ands(), 8);
}

#[test]
fn one_operand_may_be_a_linear_function_of_the_other() {
    let mut netlist = Netlist::new(16, 0);
    let [a] = netlist.words();
    let b = Vec::from_iter((0..16).map(|at| {
        let pair = netlist.xag.xor(a[at], a[(at + 3) % 16]);
        netlist.xag.xor(pair, a[(at + 7) % 16])
    }));
    let product = schoolbook(&mut netlist.xag, &a, &b);
    assert!(optimized_to(&netlist.finish(&product), 72).ands() <= 72);
}

/// Each form is a sum of `products` products of random sums, and is spelled out term by term, or with
/// one AND for each input.
#[test]
fn a_wide_quadratic_form_takes_half_its_rank() {
    for (inputs, outputs, products, is_factored) in
        [(40, 1, 9, false), (40, 1, 20, true), (30, 3, 15, false)]
    {
        let (mut xag, mut rng) = (Xag::new(inputs), Rng::with_seed(3));
        for _ in 0..outputs {
            let sums = Vec::from_iter((0..products).map(|_| [rng.u64(..), rng.u64(..)]));
            let has_pair = |i: usize, j: usize| {
                let terms = sums
                    .iter()
                    .map(|[a, b]| (a >> i & b >> j) ^ (a >> j & b >> i));
                terms.fold(0, |all, it| all ^ it) & 1 == 1
            };
            let mut terms = vec![!xag.input(0)];
            for i in 0..inputs {
                let mut others =
                    Vec::from_iter((0..i).filter(|&j| has_pair(i, j)).map(|j| xag.input(j)));
                if is_factored {
                    others = vec![!add_all(&mut xag, others)];
                }
                terms.extend(others.into_iter().map(|other| xag.and(xag.input(i), other)));
            }
            let output = add_all(&mut xag, terms);
            xag.add_output(output);
        }
        let least = outputs * products;
        assert!(optimized_to(&xag.simplified(), least).ands() <= least);
    }
}
