//! `xag optimize`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use clap::Args;
use xag_core::Stop;
use xag_opt::{Optimizer, StopReason};

use super::circuits;
use crate::destination::OutputOptions;
use crate::exit::{Exit, Failure, Result};
use crate::functions::refuse_to_replace;
use crate::options::LimitOptions;
use crate::terminal;
use crate::wording::counts;

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag optimize in.txt -o out.txt
  xag optimize sha256.txt -o smaller.txt --timeout 600 --keep-and-depth

It exits 0 when it stops gaining, and 3 when the timeout or Ctrl-C comes first. Both write the circuit.")]
pub(crate) struct Options {
    /// A circuit in any format that is read, or - for standard input. The result has
    /// the same format, unless -o or --format names another
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// Never increase the AND depth
    #[arg(long)]
    keep_and_depth: bool,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let (start, deadline) = (Instant::now(), options.limits.deadline(Stop::never()));
    let netlist = circuits::read(&options.input)?;
    let format = circuits::output_format(&options.input, &netlist, &options.output);
    // Trading ANDs for XORs makes an AIGER file larger, so the original must not be lost.
    // Nor must a table, which cannot be written back.
    if circuits::is_aiger(format) || netlist.format().is_none() {
        refuse_to_replace(&options.input, options.output.path())?;
    }
    let stop = options.limits.begin(deadline)?;
    let out = options.output.open()?;
    let (before, first_ands) = (counts(netlist.xag()), netlist.xag().ands());
    let (pass, ands) = (AtomicUsize::new(1), AtomicUsize::new(first_ands));
    let optimizer = Optimizer::new()
        .with_stop(stop)
        .with_seed(options.limits.seed)
        .with_keep_and_depth(options.keep_and_depth)
        .with_progress(|progress| {
            pass.store(progress.pass, Ordering::Relaxed);
            ands.store(progress.ands, Ordering::Relaxed);
        });
    let status = || {
        format!(
            "pass {}: {} of {first_ands} ANDs left",
            pass.load(Ordering::Relaxed),
            ands.load(Ordering::Relaxed)
        )
    };
    let result = terminal::with_status(status, || optimizer.run(netlist.xag()))
        .map_err(|error| Failure::new(Exit::Failed, error))?;
    let after = counts(&result.circuit);
    let netlist = netlist
        .with_xag(result.circuit)
        .map_err(|error| Failure::new(Exit::Failed, error))?;
    circuits::write(&netlist, format, out)?;
    let (exit, why) = match result.stop_reason {
        StopReason::Converged => (Exit::Done, "nothing more was gained"),
        _ => (
            Exit::Undecided,
            "stopped early; a longer --timeout may gain more",
        ),
    };
    terminal::say(format_args!(
        "before: {before}\nafter:  {after}\n{:.1} s, {why}",
        start.elapsed().as_secs_f64()
    ));
    Ok(exit)
}
