//! Prints the S-box of PRESENT in the instructions of a set: `cargo run --example present avx512`.

use std::time::Duration;

use xag_core::Function;
use xag_gates::Minimizer;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let set = std::env::args().nth(1).unwrap_or("c".into()).parse()?;
    let present = Function::from_sbox(&[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], 4)?;
    let minimizer = Minimizer::new(set).with_time_limit(Some(Duration::from_secs(1)));
    let circuit = minimizer.run(&present)?.circuit;
    for (node, cell) in (1 + circuit.inputs()..).zip(circuit.cells()) {
        println!("{node} = {:?} of {:?}", cell.kind(), cell.operands());
    }
    println!("outputs: {:?}", circuit.outputs());
    Ok(())
}
