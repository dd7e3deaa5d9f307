//! `xag build`.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use xag_blocks::{Block, MAX_BITS, Operation};
use xag_core::{BitVector, Stop, Xag};
use xag_io::{Format, Netlist};
use xag_opt::Optimizer;

use super::circuits;
use crate::destination::OutputOptions;
use crate::exit::{Exit, Failure, Result};
use crate::optimizing;
use crate::options::LimitOptions;
use crate::terminal;
use crate::wording::counts;

/// The optimizer needs some 200 bytes a gate, and seconds for each million just to start and stop.
const MAX_POLISHED_GATES: usize = 2_000_000;
const MIN_TIME_TO_LOWER: Duration = Duration::from_secs(10);

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag build mul --bits 64 -o mul64.bristol
  xag build fadd --bits 32 -o fadd.v --timeout 0
  xag build add --bits 64 --max-and-depth 6
  xag build gfmul --bits 8 --modulus 0x11d

The inputs are a, then b, lowest bit first. The optimizer polishes the block until it stops gaining
or the timeout comes. Either way the block is whole, and the exit status is 0, or 3 if the depth limit
is not reached.")]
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

    /// Stay within this AND depth, for more ANDs
    #[arg(long, value_name = "D")]
    max_and_depth: Option<usize>,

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
    // However short the timeout, a block gets some time to reach its depth.
    let to_lower = options
        .limits
        .timeout()
        .map(|limit| limit.max(MIN_TIME_TO_LOWER));
    let to_lower = options
        .limits
        .begin(to_lower.into_iter().fold(Stop::never(), Stop::or_after))?;
    let build = || match options.max_and_depth {
        Some(limit) => block.build_within(limit, &to_lower),
        None => block.build(),
    };
    let built = terminal::with_status(|| "building".into(), build)
        .map_err(|error| Failure::new(Exit::BadInput, error))?;
    let out = options.output.open()?;
    let stop = deadline
        .time_left()
        .into_iter()
        .fold(to_lower, Stop::or_after);
    let (circuit, least_depth) = polish(built, stop, options)?;
    let (summary, depth) = (counts(&circuit), circuit.and_depth());
    let format = options.output.format().unwrap_or(Format::Text);
    circuits::write(&named(circuit, &block, options)?, format, out)?;
    terminal::say(format_args!("{summary}"));
    Ok(optimizing::judge_depth(
        depth,
        least_depth,
        options.max_and_depth,
    ))
}

/// The circuit, and a bound on its depth.
fn polish(built: Xag, stop: Stop, options: &Options) -> Result<(Xag, usize)> {
    if stop.is_due() {
        return Ok((built, 0));
    }
    if built.gates().len() > MAX_POLISHED_GATES {
        terminal::note("a block this large is written as built; `xag optimize` may shrink it");
        return Ok((built, 0));
    }
    let optimizer = Optimizer::new()
        .with_stop(stop)
        .with_seed(options.limits.seed);
    let result = optimizing::run(optimizer, options.max_and_depth, &built)?;
    Ok((result.circuit, result.least_and_depth))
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
