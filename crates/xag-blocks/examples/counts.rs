//! Prints the size of a block: `cargo run -p xag-blocks --example counts mul 32 64`.

use xag_blocks::Block;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let operation = arguments.next().as_deref().unwrap_or("mul").parse()?;
    for bits in arguments {
        let circuit = Block::new(operation, bits.parse()?).build()?;
        let (ands, xors, depth) = (circuit.ands(), circuit.xors(), circuit.and_depth());
        println!("{bits} bits: {ands} ANDs, {xors} XORs, AND depth {depth}");
    }
    Ok(())
}
