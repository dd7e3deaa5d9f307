//! Functions of many inputs whose normal form is dense.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use xag_core::{Function, Stop, TruthTable};
use xag_synth::Synthesizer;
use xag_synth::xors::Effort;

/// Ends once `ands` suffice. The time limit only ends a run that fails.
fn suffice(function: &Function, ands: usize) -> bool {
    let is_reached = Arc::new(AtomicBool::new(false));
    let stop = Stop::never().or_when(Arc::clone(&is_reached));
    let synthesizer = Synthesizer::new()
        .with_threads(1)
        .with_time_limit(Some(Duration::from_secs(300)))
        .with_xor_effort(Effort::None)
        .with_stop(stop)
        .with_progress(move |_, best| is_reached.store(best <= ands, Ordering::Relaxed));
    let circuit = synthesizer.run(function).unwrap().circuit;
    circuit.computes(function) && circuit.ands() <= ands
}

/// Three bits pick one of eight operations on two words of four bits.
fn arithmetic_unit(row: u64) -> u64 {
    let (a, b) = (row & 15, row >> 4 & 15);
    let results = [
        a + b,
        a + 16 - b,
        a & b,
        a | b,
        a ^ b,
        a + 1,
        a << 1,
        a.min(b),
    ];
    results[(row >> 8) as usize]
}

#[test]
fn a_small_arithmetic_unit() {
    let entries = Vec::from_iter((0..1 << 11).map(arithmetic_unit));
    assert!(suffice(&Function::from_sbox(&entries, 5).unwrap(), 40));
}

#[test]
fn a_decoder_whose_free_rows_hold_noise() {
    let mut rng = fastrand::Rng::with_seed(0);
    let care = TruthTable::from_fn(12, |row| row % 16 < 10 && row / 16 % 16 < 10);
    let entry = |row: u64| match care.get(row as usize) {
        true => u64::from(row % 16 > row >> 8) | u64::from(row / 16 % 16 == row >> 8) << 1,
        false => rng.u64(..4),
    };
    let function = Function::from_sbox(&Vec::from_iter((0..1 << 12).map(entry)), 2).unwrap();
    assert!(suffice(&function.with_care(care).unwrap(), 9));
}
