//! `xag build`.

use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use xag_blocks::{Block, MAX_BITS, Operation};
use xag_core::{BitVector, Stop, Xag};
use xag_io::{Format, Netlist};
use xag_opt::Optimizer;

use super::circuits;
use crate::destination::OutputOptions;
use crate::exit::{Exit, Failure, Result};
use crate::options::LimitOptions;
use crate::terminal;
use crate::wording::counts;

/// The optimizer needs some 200 bytes a gate, and seconds for each million just to start and stop.
const MAX_POLISHED_GATES: usize = 2_000_000;

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag build mul --bits 64 -o mul64.bristol
  xag build fadd --bits 32 -o fadd.v --timeout 0
  xag build gfmul --bits 8 --modulus 0x11d

The inputs are a, then b, lowest bit first. The optimizer polishes the block until it stops gaining
or the timeout comes. Either way the block is whole, and the exit status is 0.")]
pub(crate) struct Options {
    /// The operation
    #[arg(value_name = "BLOCK", value_parser = operation_parser())]
    operation: Operation,

    /// The width of each operand, from 1 to 4096
    #[arg(long, value_name = "N")]
    bits: usize,

    /// Take the operands as two's complement
    #[arg(long)]
    signed: bool,

    /// The polynomial of `gfmul`, in hex as 0x11b or by its exponents as 8,4,3,1,0 [default: the
    /// least irreducible one]
    #[arg(long, value_name = "P", value_parser = polynomial)]
    modulus: Option<BitVector>,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

fn operation_parser() -> impl TypedValueParser<Value = Operation> {
    let value =
        |operation: &Operation| PossibleValue::new(operation.name()).help(operation.summary());
    PossibleValuesParser::new(Operation::ALL.iter().map(value)).try_map(|name| name.parse())
}

fn polynomial(text: &str) -> std::result::Result<BitVector, String> {
    let exponents: Option<Vec<usize>> = match text.to_ascii_lowercase().strip_prefix("0x") {
        Some(hex) => {
            let digits: Option<Vec<u32>> = hex.chars().rev().map(|c| c.to_digit(16)).collect();
            digits.map(|digits| {
                let is_set = |&bit: &usize| digits[bit / 4] >> (bit % 4) & 1 == 1;
                (0..4 * digits.len()).filter(is_set).collect()
            })
        }
        None if text.contains(',') => text.split(',').map(|e| e.trim().parse().ok()).collect(),
        None => None,
    };
    let exponents = exponents.ok_or("write it as 0x11b, or by its exponents as 8,4,3,1,0")?;
    if exponents.iter().any(|&exponent| exponent > MAX_BITS) {
        return Err(format!("the degree is at most {MAX_BITS}"));
    }
    let polynomial: BitVector = exponents.iter().copied().collect();
    match polynomial.count_ones() == exponents.len() {
        true => Ok(polynomial),
        false => Err("an exponent comes twice".into()),
    }
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let deadline = options.limits.deadline(Stop::never());
    let block = Block::new(options.operation, options.bits).with_signed(options.signed);
    let block = options
        .modulus
        .iter()
        .cloned()
        .fold(block, Block::with_modulus);
    let built = terminal::with_status(|| "building".into(), || block.build())
        .map_err(|error| Failure::new(Exit::BadInput, error))?;
    let stop = options.limits.begin(deadline)?;
    let out = options.output.open()?;
    let circuit = polish(built, stop, options.limits.seed)?;
    let summary = counts(&circuit);
    let format = options.output.format().unwrap_or(Format::Text);
    circuits::write(&named(circuit, &block, options)?, format, out)?;
    terminal::say(format_args!("{summary}"));
    Ok(Exit::Done)
}

fn polish(built: Xag, stop: Stop, seed: u64) -> Result<Xag> {
    if stop.is_due() {
        return Ok(built);
    }
    if built.gates().len() > MAX_POLISHED_GATES {
        terminal::note("a block this large is written as built; `xag optimize` may shrink it");
        return Ok(built);
    }
    let (first_ands, ands) = (built.ands(), AtomicUsize::new(built.ands()));
    let optimizer = Optimizer::new()
        .with_stop(stop)
        .with_seed(seed)
        .with_progress(|progress| ands.store(progress.ands, Ordering::Relaxed));
    let status = || {
        let ands = ands.load(Ordering::Relaxed);
        format!("polishing: {ands} of {first_ands} ANDs left")
    };
    terminal::with_status(status, || optimizer.run(&built))
        .map(|result| result.circuit)
        .map_err(|error| Failure::new(Exit::Failed, error))
}

/// The ports come from a Verilog header, so that they are vectors in every format that has any.
fn named(circuit: Xag, block: &Block, options: &Options) -> Result<Netlist> {
    let (bits, operation) = (options.bits, options.operation);
    let outputs = match operation {
        Operation::Divide => vec![("q", bits), ("r", bits)],
        _ => vec![("y", circuit.outputs().len())],
    };
    let port = |direction: &str, (name, width): (&str, usize)| match width {
        1 if name == "s" => format!("{direction} {name}"),
        _ => format!("{direction} [{}:0] {name}", width - 1),
    };
    let inputs = ["a", "b", "s"].into_iter().zip(block.operand_widths());
    let mut ports: Vec<String> = inputs.map(|input| port("input", input)).collect();
    ports.extend(outputs.iter().map(|&output| port("output", output)));
    let body: String = outputs
        .iter()
        .map(|(name, _)| format!("assign {name} = 0; "))
        .collect();
    let (name, sign) = (
        operation.name().replace('-', "_"),
        if options.signed { "_signed" } else { "" },
    );
    let header = format!(
        "module {name}{bits}{sign}({}); {body}endmodule",
        ports.join(", ")
    );
    Netlist::parse(header.as_bytes())
        .and_then(|ports| ports.with_comment(operation.summary()).with_xag(circuit))
        .map_err(|error| Failure::new(Exit::Failed, error))
}
