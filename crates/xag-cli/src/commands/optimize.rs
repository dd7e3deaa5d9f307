//! `xag optimize`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;

use clap::Args;
use xag_core::{Stop, Xag};
use xag_io::Format;
use xag_opt::{Optimizer, StopReason};

use super::check::{is_among, require_own_file};
use super::circuits;
use crate::destination::Destination;
use crate::front::choices::Goal;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::proofs::{ProofFile, require_readable};
use crate::front::wording::{counts, place};
use crate::optimizing;
use crate::options::{KnownOptions, LimitOptions};
use crate::trade_off::Folder;
use crate::{signals, terminal};

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag optimize in.txt -o out.txt
  xag optimize in.txt -o out.txt --proof out.proof
  xag optimize sha256.txt -o smaller.txt --timeout 600 --keep-and-depth
  xag optimize adder.v -o shallow.v --max-and-depth 6
  xag optimize in.eqn -o out.eqn --goal fhe --trade-off depths

It exits 0 when it stops gaining, and 3 when the timeout or Ctrl-C comes first or the depth limit is
not reached. It writes the circuit in each case. With --report, the timeout alone gives 0.")]
pub(crate) struct Options {
    /// What to make small
    #[arg(long, default_value = "ands")]
    goal: Goal,

    /// Stay within this AND depth, and lower the depth to it if need be
    #[arg(long, value_name = "D")]
    max_and_depth: Option<usize>,

    /// Also write the best circuit for each AND depth into this folder, with a table and a plot
    #[arg(long, value_name = "FOLDER")]
    trade_off: Option<PathBuf>,

    /// Never increase the AND depth
    #[arg(long)]
    keep_and_depth: bool,

    /// Also write the steps from the input to the result, for `xag check`. Each is checked in any case
    #[arg(long, value_name = "FILE", conflicts_with = "party")]
    proof: Option<PathBuf>,

    /// Also write the counts as JSON, and whether the depth limit is met. The timeout then exits 0
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    #[command(flatten)]
    known: KnownOptions,

    #[command(flatten)]
    files: circuits::Files,

    #[command(flatten)]
    limits: LimitOptions,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let (start, deadline) = (Instant::now(), options.limits.deadline(Stop::never()));
    let (netlist, format) = options.files.read_to_optimize()?;
    if let Some(proof) = &options.proof {
        let files = &options.files;
        require_readable(format)?;
        require_own_file(proof, [Some(&files.input), files.output.path()])?;
        files.refuse_to_lose(Some("the circuit that the proof starts from"))?;
    }
    let [proof, report, folder] =
        [&options.proof, &options.report, &options.trade_off].map(Option::as_deref);
    let known = options
        .known
        .read(&[options.files.output.path(), proof, report, folder])?;
    options.limits.threads.start()?;
    let interrupted = signals::catch_interrupts()?;
    let stop = deadline.or_when(interrupted.clone());
    let out = options.files.output.open()?;
    let report = report.map(|path| open_report(path, options)).transpose()?;
    let proof_file = options
        .proof
        .as_deref()
        .map(ProofFile::create)
        .transpose()?;
    let folder = options
        .trade_off
        .as_deref()
        .map(Folder::create)
        .transpose()?;
    let opening = format!("pass 1: {} ANDs", netlist.xag().ands());
    let result = optimizing::with_status(&opening, |optimizer| {
        let spool = proof_file.iter().map(|file| file.spool.clone());
        let optimizer = spool.fold(optimizer, Optimizer::with_proof);
        (options.max_and_depth.into_iter())
            .fold(optimizer, Optimizer::with_max_and_depth)
            .with_stop(stop)
            .with_known(known.circuits())
            .with_seed(options.limits.seed)
            .with_keep_and_depth(options.keep_and_depth)
            .with_trade_off(folder.is_some())
            .with_goal(options.goal.into())
            .run(netlist.xag())
    });
    let mut result = result.map_err(|error| Failure::new(Exit::Failed, error))?;
    known.unused().iter().for_each(terminal::note);
    let (before, after) = (counts(netlist.xag()), counts(&result.circuit));
    let first = proof_file.is_some().then(|| netlist.clone());
    let optimized = (netlist.with_xag(std::mem::replace(&mut result.circuit, Xag::new(0))))
        .map_err(|error| Failure::new(Exit::Failed, error))?;
    let file_exit = circuits::write_found(&optimized, format, out)?;
    let folder_exit = match folder {
        Some(folder) => folder.write(&result, optimized.clone(), format)?,
        None => Exit::Done,
    };
    if let (Some(file), Some(proof), Some(first)) = (proof_file, &result.proof, first) {
        file.write_for_file(proof, [&first, &optimized], format)?;
    }
    let (depth, has_report) = (optimized.xag().and_depth(), report.is_some());
    if let Some(report) = report {
        let written = as_written(optimized.xag(), format);
        let facts = serde_json::json!({
            "schema": 1, "ands": written.ands(), "xors": written.xors(), "and_depth": written.and_depth(),
            "limit_met": options.max_and_depth.is_none_or(|limit| depth <= limit),
            "converged": result.stop_reason == StopReason::Converged,
        });
        report.write_whole(|out| writeln!(out, "{facts}"))?;
    }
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
    let exit = match has_report && !interrupted.load(Ordering::Relaxed) {
        true => Exit::Done,
        false => exit,
    };
    Ok(exit
        .max(file_exit)
        .max(folder_exit)
        .max(optimizing::judge_depth(
            depth,
            result.least_and_depth,
            options.max_and_depth,
        )))
}

fn open_report(path: &Path, options: &Options) -> Result<Destination> {
    let (input, output) = (&*options.files.input, options.files.output.path());
    let is_taken = match path == "-" {
        true => output.is_none(),
        false => is_among(path, &[Some(input), output, options.proof.as_deref()]),
    };
    if is_taken {
        let cause = "--report needs a file of its own";
        return Err(Failure::bad_input(place(path), cause));
    }
    Destination::open(Some(path))
}

/// JSON has no inverters inside a circuit. That costs XORs, and can make two ANDs one.
fn as_written(circuit: &Xag, format: Format) -> Cow<'_, Xag> {
    match format {
        Format::Json => xag_io::internal::without_inner_inverters(circuit),
        _ => Cow::Borrowed(circuit),
    }
}
