//! `xag verify`.

use std::path::{Path, PathBuf};

use clap::Args;
use xag_core::Stop;
use xag_io::FunctionParser;

use super::check::{PairingOptions, require_own_file};
use crate::destination::print;
use crate::front::comparison::{Comparison, Finding};
use crate::front::exit::{Exit, Failure, Result};
use crate::front::given::Given;
use crate::front::wording::place;
use crate::functions::open;
use crate::options::{LimitOptions, ReportFormat, SolverOptions, in_range};
use crate::terminal::{note, with_status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag verify in.txt out.txt
  xag verify in.txt out.txt --proof out.proof
  xag verify present.v --sbox C56B90AD3EF84712

Inputs, and likewise outputs, are matched by name if both sides have the same, else by position.
It exits 0 if the sides are equivalent, 1 if they differ, and 3 if that is undecided.
In that case it names the outputs that it did prove.")]
pub(crate) struct Options {
    /// A circuit, a file with one function, or a table or an expression
    #[arg(value_name = "A")]
    first: PathBuf,

    /// Another. At least one of the two is a file
    #[arg(value_name = "B")]
    second: PathBuf,

    /// A side that is no circuit is a lookup table, such as 12,5,6,11,... or C56B90AD3EF84712
    #[arg(long)]
    sbox: bool,

    /// The number of inputs of a function, where its text does not fix it
    #[arg(long, value_name = "N", value_parser = in_range(0..=16))]
    inputs: Option<usize>,

    /// The number of outputs of a lookup table, where its entries do not show it
    #[arg(long, value_name = "M", value_parser = in_range(1..=64))]
    outputs: Option<usize>,

    /// As it was given to `optimize`: this input of the first circuit is a constant
    #[arg(long, value_name = "PORT=VALUE")]
    fix: Vec<String>,

    #[command(flatten)]
    pairing: PairingOptions,

    /// If the circuits are equivalent, write the proof to this file, for `xag check`
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,

    /// The format of the result
    #[arg(long, value_name = "F", default_value = "text")]
    format: ReportFormat,

    #[command(flatten)]
    limits: LimitOptions,

    #[command(flatten)]
    solver: SolverOptions,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let proof = options.proof.as_deref();
    if let Some(proof) = proof {
        require_own_file(proof, [Some(&options.first), Some(&options.second)])?;
    }
    let deadline = options.limits.deadline(Stop::never());
    let parser = FunctionParser::new()
        .with_sbox(options.sbox)
        .with_inputs(options.inputs)
        .with_outputs(options.outputs);
    let is_file = |path: &Path| path == "-" || path.exists();
    // Two names of missing files must not pass for two functions.
    let side = |path, other| {
        let side = match is_file(path) || !is_file(other) {
            true => Given::read(path, open(path)?, &parser),
            false => spelled(path, &parser),
        };
        side.inspect(|side| side.notes.iter().for_each(note))
    };
    let first = side(&options.first, &options.second)?.with_fixed(&options.fix)?;
    let second = side(&options.second, &options.first)?;
    let backend = (!options.solver.is_batsat()).then(|| options.solver.backend());
    let backend = backend.transpose()?;
    let comparison = Comparison::new(
        [&first, &second],
        options.pairing.by_position,
        options.pairing.reverse,
        backend.as_deref(),
        options.limits.seed,
    )?;
    comparison.notes.iter().for_each(note);
    let stop = options.limits.begin(deadline)?;
    let status = || "comparing".into();
    let finding = with_status(status, || comparison.check(proof, &stop))?;
    let exit = match finding {
        Finding::Equivalent => Exit::Done,
        Finding::Different(..) => Exit::No,
        Finding::Undecided(_) => Exit::Undecided,
    };
    match options.format {
        ReportFormat::Text => print(comparison.verdict(&finding))?,
        ReportFormat::Json => print(comparison.json(&finding))?,
    };
    let remarks = with_status(status, || comparison.explain(&finding, &stop));
    remarks.iter().for_each(note);
    Ok(exit)
}

/// The function that `argument` spells out. A name is a file that is missing, not a variable.
fn spelled(argument: &Path, parser: &FunctionParser) -> Result<Given> {
    let text = argument.to_string_lossy();
    let is_name = |text: &str| !text.contains(|next| "&|^*+~!=, ".contains(next));
    match parser.parse(&text) {
        Ok(named) if named.circuit().is_none() || !is_name(&text) => {
            Ok(Given::of_function(&place(argument), &named))
        }
        Err(error) if !text.contains(['.', '/']) => {
            let cause = format!("there is no such file, and as a function: {error}");
            Err(Failure::bad_input(format_args!("`{text}`"), cause))
        }
        _ => Given::read(argument, open(argument)?, parser),
    }
}
