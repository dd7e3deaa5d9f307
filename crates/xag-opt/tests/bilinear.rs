//! Wide products are rebuilt wherever they stand in a circuit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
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

/// Shift and add, modulo t^16 + t^5 + t^3 + t + 1.
fn field_product(xag: &mut Xag, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
    let (mut shifted, mut product) = (a.to_vec(), vec![Signal::FALSE; 16]);
    for &bit in b {
        for (sum, &factor) in product.iter_mut().zip(&shifted) {
            let term = xag.and(factor, bit);
            *sum = xag.xor(*sum, term);
        }
        shifted.rotate_right(1);
        for tap in [1, 3, 5] {
            shifted[tap] = xag.xor(shifted[tap], shifted[0]);
        }
    }
    product
}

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
    let mut xag = Xag::new(48);
    let inputs: Vec<Signal> = (0..48).map(|at| xag.input(at)).collect();
    let first = field_product(&mut xag, &inputs[..16], &inputs[16..32]);
    let sum: Vec<Signal> = (0..16)
        .map(|at| xag.xor(first[at], inputs[32 + at]))
        .collect();
    let second = field_product(&mut xag, &sum, &inputs[16..32]);
    second.into_iter().for_each(|bit| xag.add_output(bit));
    assert!(optimized_to(&xag, 2 * 72).ands() <= 2 * 72);
}
