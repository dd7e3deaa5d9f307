//! `xag linear`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use xag_core::Stop;
use xag_io::{Format, Matrix, Netlist};
use xag_synth::linear::Minimizer;

use crate::destination::OutputOptions;
use crate::front::choices::XorEffort;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::record::{Claims, Record};
use crate::front::summary;
use crate::front::wording::place;
use crate::functions::{open, refuse_to_replace};
use crate::options::{LimitOptions, SolverOptions};
use crate::rescue::keep_if_missed;
use crate::terminal;

#[derive(Args)]
#[command(after_help = "\
Example:
  xag linear mixcolumns.txt -o mixcolumns.c

Only small matrices can be proved optimal, so it exits 0 whenever the search ran to its end, and 3
when the timeout or Ctrl-C cut it short.")]
pub(crate) struct Options {
    /// Rows of 0 and 1, up to 128 x 128, or - for standard input. The first column is x1
    #[arg(value_name = "MATRIX_FILE")]
    matrix: PathBuf,

    /// `none` is one greedy pass; `best` takes about ten times as long as `quick`
    #[arg(long, value_name = "EFFORT", default_value = "quick")]
    xor: XorEffort,

    /// Allow at most this many XORs on any path
    #[arg(long, value_name = "D")]
    max_xor_depth: Option<usize>,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    limits: LimitOptions,

    #[command(flatten)]
    solver: SolverOptions,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    refuse_to_replace(&options.matrix, options.output.path())?;
    let (start, name) = (Instant::now(), place(&options.matrix));
    let matrix =
        Matrix::read(open(&options.matrix)?).map_err(|error| Failure::bad_input(&name, error))?;
    options.output.require_fit(&name, matrix.rows().len())?;
    matrix
        .notes()
        .iter()
        .for_each(|note| terminal::note(format_args!("{name}: {note}")));
    let stop = options
        .limits
        .begin(options.limits.deadline(Stop::never()))?;
    let minimizer = Minimizer::new()
        .with_effort(options.xor.into())
        .with_max_xor_depth(options.max_xor_depth)
        .with_seed(options.limits.seed)
        .with_stop(stop.clone())
        .with_backend(options.solver.backend()?);
    let mut out = options.output.open()?;
    let program = terminal::with_status(
        || "searching for a short program".into(),
        || minimizer.minimize(matrix.columns(), matrix.rows()),
    );
    let program = program.map_err(|error| Failure::of_linear(&name, &error))?;
    let exit = if stop.is_due() && !program.is_optimal() {
        Exit::Undecided
    } else {
        Exit::Done
    };

    let claims = Claims {
        lower_bound: program.lower_bound(),
        lower_bound_by: program.lower_bound_by().to_string(),
        optimal: program.is_optimal(),
        seconds: start.elapsed().as_micros() as f64 / 1e6,
        xor_depth: Some(program.xor_depth()),
        ..Claims::default()
    };
    let summary = summary::of_program(&name, &program);
    let stem = options
        .matrix
        .file_stem()
        .filter(|&stem| stem != "-")
        .map_or("linear".into(), |stem| stem.to_string_lossy());
    let netlist = || {
        Netlist::new(program.circuit().clone())
            .with_name(&*stem)
            .with_comment(&summary)
    };
    let record = Record {
        name,
        circuit: program.circuit().clone(),
        claims,
    };
    let written = out.write_record(
        &record,
        options.output.format().unwrap_or(Format::Text),
        || options.output.styled(netlist()),
    );
    let written = written.and_then(|()| out.commit());
    let kept = keep_if_missed(written, None, |format, file| netlist().write(format, file));
    Ok(exit.max(kept?))
}
