//! The Rust side of `benches/overhead.py`: the mean microseconds of a call, for the truth tables on
//! standard input.

use std::hint::black_box;
use std::time::Instant;

use xag_core::{Function, TruthTable};
use xag_synth::Synthesizer;
use xag_synth::xors::Effort;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut functions = Vec::new();
    for line in std::io::stdin().lines() {
        functions.push(Function::from(TruthTable::from_hex(&line?)?));
    }
    let synthesizer = Synthesizer::new().with_xor_effort(Effort::None);
    let start = Instant::now();
    for function in &functions {
        black_box(synthesizer.run(function)?);
    }
    let seconds = start.elapsed().as_secs_f64();
    println!("{}", 1e6 * seconds / functions.len().max(1) as f64);
    Ok(())
}
