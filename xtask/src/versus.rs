//! `cargo xtask versus OLD NEW FILE…`: how soon one binary has the AND counts of another.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Args;
use xag_io::Netlist;

use crate::circuits::geometric_mean;
use crate::repository;

#[derive(Args)]
pub(crate) struct Options {
    /// The binary to compare with
    old: PathBuf,

    /// The binary to measure
    new: PathBuf,

    /// Circuits in any format
    #[arg(required = true)]
    circuits: Vec<PathBuf>,

    /// Each count is the geometric mean over so many seeds
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
}

/// Whether it is the new binary that runs, its seconds and its threads.
type Setting = (bool, f64, usize);

/// Each setting, and the one that it is measured against.
const PAIRS: [[Setting; 2]; 3] = [
    [(true, 0.5, 1), (false, 5.0, 1)],
    [(true, 4.0, 1), (false, 20.0, 1)],
    [(true, 6.0, 2), (true, 10.0, 1)],
];

pub(crate) fn run(options: &Options) -> Result<()> {
    let scratch = repository::path("target/versus");
    fs::create_dir_all(&scratch)?;
    let result = scratch.join(format!("{}.json", std::process::id()));
    let names = options.circuits.iter().filter_map(|it| it.file_name());
    let names = Vec::from_iter(names.map(|name| name.to_string_lossy()));
    println!("| run | {} | mean | ratio | longest |", names.join(" | "));
    println!("|---|{}", "--:|".repeat(names.len() + 3));
    for [own, other] in PAIRS {
        let mut base = None;
        for setting @ (is_new, seconds, threads) in [other, own] {
            let (mut counts, mut longest) = (Vec::new(), 0f64);
            for circuit in &options.circuits {
                let mut ands = Vec::new();
                for seed in 0..options.seeds {
                    let (count, taken) = optimise(options, setting, seed, circuit, &result)?;
                    ands.push(count as f64);
                    longest = longest.max(taken);
                }
                counts.push(geometric_mean(&ands));
            }
            let mean = geometric_mean(&counts);
            let ratio = base.map_or(String::new(), |base| format!("{:.3}", mean / base));
            base = Some(mean);
            let counts = Vec::from_iter(counts.iter().map(|count| format!("{count:.0}")));
            println!(
                "| {}, {seconds} s, `--jobs {threads}` | {} | {mean:.0} | {ratio} | {longest:.2} s |",
                if is_new { "new" } else { "old" },
                counts.join(" | "),
            );
        }
    }
    Ok(fs::remove_file(result)?)
}

/// The ANDs of the result, and the seconds of the whole command.
fn optimise(
    options: &Options,
    (is_new, seconds, threads): Setting,
    seed: u64,
    circuit: &Path,
    result: &Path,
) -> Result<(usize, f64)> {
    let binary = if is_new { &options.new } else { &options.old };
    let mut command = Command::new(binary);
    command.arg("optimize").arg(circuit).arg("-o").arg(result);
    command.args([
        format!("--timeout={seconds}"),
        format!("--jobs={threads}"),
        format!("--seed={seed}"),
    ]);
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output();
    let taken = start.elapsed().as_secs_f64();
    let output = output.with_context(|| format!("cannot start {}", binary.display()))?;
    ensure!(
        matches!(output.status.code(), Some(0 | 3)),
        "{} failed on {}: {}",
        binary.display(),
        circuit.display(),
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    Ok((Netlist::read(File::open(result)?)?.xag().ands(), taken))
}
