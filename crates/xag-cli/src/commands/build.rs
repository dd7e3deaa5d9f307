//! `xag build`.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use num_bigint::BigUint;
use xag_blocks::internal::is_modular;
use xag_blocks::{MAX_BITS, Operation};
use xag_core::{BitVector, Stop};
use xag_io::Format;

use super::circuits;
use crate::destination::OutputOptions;
use crate::front::block::Order;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::wording::counts;
use crate::optimizing;
use crate::options::LimitOptions;
use crate::terminal;

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag build mul --bits 64 -o mul64.bristol
  xag build fadd --bits 32 -o fadd.v --timeout 0
  xag build add --bits 64 --max-and-depth 6
  xag build gfmul --bits 8 --modulus 0x11d
  xag build mod-mul --bits 12 --modulus 3329
  xag build sort --bits 32 --count 16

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

    /// The number P of the modular blocks, in decimal or in hex. For `gfmul` and `gfinv` a
    /// polynomial, in hex as 0x11b or by its exponents as 8,4,3,1,0 [default: the least irreducible
    /// one]
    #[arg(long, value_name = "P")]
    modulus: Option<String>,

    /// How many values `sort` takes
    #[arg(long, value_name = "K")]
    count: Option<usize>,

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

fn modulus(text: &str, operation: Operation) -> Result<BitVector> {
    let bits = match is_modular(operation) {
        true => integer(text),
        false => polynomial(text),
    };
    bits.map_err(|cause| {
        Failure::new(
            Exit::BadInput,
            format!("invalid value '{text}' for '--modulus': {cause}"),
        )
    })
}

fn integer(text: &str) -> std::result::Result<BitVector, String> {
    let number = match text.to_ascii_lowercase().strip_prefix("0x") {
        Some(hex) => BigUint::parse_bytes(hex.as_bytes(), 16),
        None => BigUint::parse_bytes(text.as_bytes(), 10),
    };
    let number = number.ok_or("write it as 3329 or as 0xd01")?;
    Ok(BitVector::from_words(&number.to_u64_digits()))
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
    let format = options.output.format().unwrap_or(Format::Text);
    let text = options.modulus.as_deref();
    let order = Order {
        operation: options.operation,
        bits: options.bits,
        signed: options.signed,
        modulus: text
            .map(|text| modulus(text, options.operation))
            .transpose()?,
        count: options.count,
        max_and_depth: options.max_and_depth,
        timeout: options.limits.timeout(),
        format: Some(format),
    };
    let (interrupted, out) = (options.limits.begin(Stop::never())?, options.output.open()?);
    let built = optimizing::with_status("building", |optimizer| {
        let optimizer = optimizer.with_seed(options.limits.seed);
        order.build(optimizer, &interrupted, |built| {
            (options.output).require_fit(options.operation.name(), built.outputs().len())
        })
    })?;
    built.notes.into_iter().for_each(terminal::note);
    let netlist = built.netlist.with_comment(options.operation.summary());
    let netlist = options.output.styled(netlist);
    let file_exit = circuits::write_found(&netlist, format, out)?;
    terminal::say(counts(netlist.xag()));
    Ok(file_exit.max(optimizing::judge_depth(
        netlist.xag().and_depth(),
        built.least_and_depth,
        options.max_and_depth,
    )))
}
