//! `xag verify`.

mod pairing;
mod side;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use xag_core::{Function, Stop};
use xag_io::FunctionParser;
use xag_opt::{Checker, Verdict};
use xag_solvers::Backend;

use self::pairing::{Pairing, Reversal};
use self::side::Side;
use crate::destination::print;
use crate::exit::{Exit, Failure, Result};
use crate::options::{LimitOptions, SolverOptions, in_range};
use crate::terminal::{self, note};
use crate::values::Ports;
use crate::wording::{counted, short};

/// The verdict is settled by then, so a hint on the order of bits must not hold it up for long.
const TIME_FOR_A_HINT: Duration = Duration::from_secs(3);

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag verify in.txt out.txt
  xag verify present.v --sbox C56B90AD3EF84712

Inputs, and likewise outputs, are matched by name if both sides have the same, else by position.
It exits 0 if the sides are equivalent, 1 if they differ, and 3 if that is undecided.")]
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

    /// Match ports by position, whatever their names
    #[arg(long)]
    by_position: bool,

    /// One side has these bits in the opposite order
    #[arg(long, value_name = "BITS")]
    reverse: Option<Reversal>,

    #[command(flatten)]
    limits: LimitOptions,

    #[command(flatten)]
    solver: SolverOptions,
}

enum Finding {
    Equivalent,
    /// On these inputs of the first side, at this output of it.
    Different(Vec<bool>, usize),
    Undecided,
}

struct Comparison<'a> {
    sides: [Side; 2],
    backend: &'a dyn Backend,
    seed: u64,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let deadline = options.limits.deadline(Stop::never());
    let parser = FunctionParser::new()
        .with_sbox(options.sbox)
        .with_inputs(options.inputs)
        .with_outputs(options.outputs);
    let is_file = |path: &Path| path == "-" || path.exists();
    // Two names of missing files must not pass for two functions.
    let side = |path, other| match is_file(path) || !is_file(other) {
        true => Side::read(path, &parser),
        false => Side::spelled(path, &parser),
    };
    let first = side(&options.first, &options.second)?;
    let second = side(&options.second, &options.first)?;
    require_one_shape(&first, &second)?;
    let plain = match options.by_position {
        true => Pairing::by_position(&first.netlist),
        false => Pairing::by_name(&first.netlist, &second.netlist),
    };
    let pairing = match options.reverse {
        Some(reversal) => plain.reversed(reversal, [&first.netlist, &second.netlist]),
        None => plain,
    };
    let (stop, backend) = (options.limits.begin(deadline)?, options.solver.backend()?);
    let comparison = Comparison {
        sides: [first, second],
        backend: &*backend,
        seed: options.limits.seed,
    };
    let finding = comparison.check(&pairing, stop.clone())?;
    let (exit, text) = match &finding {
        Finding::Equivalent => (Exit::Done, "equivalent".into()),
        Finding::Different(inputs, output) => {
            let netlist = &comparison.sides[0].netlist;
            let output = short(&netlist.output_names()[*output]);
            let inputs = Ports::inputs(netlist).show(inputs);
            (
                Exit::No,
                format!("different: output {output} differs on\n{inputs}"),
            )
        }
        Finding::Undecided => (
            Exit::Undecided,
            "undecided: no difference and no proof were found in time; try a longer --timeout"
                .into(),
        ),
    };
    // The verdict is also the exit status, which a closed pipe must not turn into "equivalent".
    let exit = print(text).map_or_else(|failure| exit.max(failure.report()), |()| exit);
    if let Finding::Different(inputs, _) = finding {
        comparison.note_outputs(&pairing, &inputs);
        if options.reverse.is_none() {
            comparison.note_reversal(&pairing, &stop.or_after(TIME_FOR_A_HINT));
        }
    }
    Ok(exit)
}

fn require_one_shape(first: &Side, second: &Side) -> Result<()> {
    let [a, b] = [first, second].map(|side| {
        let (inputs, outputs) = side.shape();
        let (inputs, outputs) = (counted(inputs, "input"), counted(outputs, "output"));
        format!("{} has {inputs} and {outputs}", side.place)
    });
    let mend = match first.table.is_some() || second.table.is_some() {
        true => "; --sbox, --inputs and --outputs say how a table is meant",
        false => "",
    };
    match first.shape() == second.shape() {
        true => Ok(()),
        false => Err(Failure::new(Exit::BadInput, format!("{a}, but {b}{mend}"))),
    }
}

impl Comparison<'_> {
    fn check(&self, pairing: &Pairing, stop: Stop) -> Result<Finding> {
        let [first, second] = &self.sides;
        if first.table.is_some() || second.table.is_some() {
            return Ok(row_by_row(&first.function()?, &second.function()?, pairing));
        }
        let checker = Checker::new()
            .with_stop(stop)
            .with_seed(self.seed)
            .with_backend(self.backend);
        let aligned = pairing.aligned(second.netlist.xag());
        let check = || checker.check(first.netlist.xag(), &aligned);
        match terminal::with_status(|| "comparing".into(), check) {
            Ok(Verdict::Equivalent) => Ok(Finding::Equivalent),
            Ok(Verdict::Different { inputs, output, .. }) => Ok(Finding::Different(inputs, output)),
            Ok(_) => Ok(Finding::Undecided),
            Err(error) => Err(Failure::new(Exit::Failed, error)),
        }
    }

    fn note_outputs(&self, pairing: &Pairing, inputs: &[bool]) {
        let [first, second] = &self.sides;
        let moved = pairing.second_inputs(inputs);
        for (side, inputs) in [(first, inputs), (second, &moved)] {
            let outputs = Ports::outputs(&side.netlist).show(&side.evaluate(inputs));
            note(format_args!("{} gives {outputs}", side.place));
        }
    }

    fn note_reversal(&self, pairing: &Pairing, stop: &Stop) {
        let mut tried = vec![pairing.clone()];
        for &reversal in Reversal::value_variants() {
            let reversed =
                pairing.reversed(reversal, self.sides.each_ref().map(|side| &side.netlist));
            if tried.contains(&reversed) || stop.is_due() {
                continue;
            }
            let finding = match self.check(&reversed, stop.clone()) {
                Ok(Finding::Equivalent) => "they are equivalent",
                Ok(Finding::Undecided) => "a short search found no difference",
                _ => {
                    tried.push(reversed);
                    continue;
                }
            };
            let (bits, option) = match reversal {
                Reversal::Values => ("the bits of each value", "values"),
                Reversal::Inputs => ("the bits of each input value", "inputs"),
                Reversal::Outputs => ("the bits of each output value", "outputs"),
                Reversal::All => ("all input bits and all output bits", "all"),
            };
            return note(format_args!(
                "with {bits} reversed on one side, {finding}; --reverse {option} compares them so"
            ));
        }
    }
}

/// Compares the rows that matter to both functions.
fn row_by_row(first: &Function, second: &Function, pairing: &Pairing) -> Finding {
    let matters = |function: &Function, row| function.care().is_none_or(|care| care.get(row));
    let difference = (0..1usize << first.inputs()).find_map(|row| {
        let places = pairing.inputs.iter().enumerate();
        let other_row = places
            .map(|(input, place)| (row >> input & 1) << place)
            .sum();
        let mut outputs = first.outputs().iter().zip(&pairing.outputs);
        let output = outputs
            .position(|(table, &place)| table.get(row) != second.outputs()[place].get(other_row))?;
        let inputs = (0..first.inputs()).map(|input| row >> input & 1 == 1);
        (matters(first, row) && matters(second, other_row))
            .then(|| Finding::Different(inputs.collect(), output))
    });
    difference.unwrap_or(Finding::Equivalent)
}
