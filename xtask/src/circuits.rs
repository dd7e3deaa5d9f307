//! `cargo xtask circuits FOLDER`: optimises every circuit below a folder, each on one thread.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use rayon::prelude::*;
use xag_core::{Stop, Xag};
use xag_io::{Format, Netlist, looks_like_circuit};
use xag_opt::{Goal, Optimizer};

use crate::repository;

#[derive(Args)]
pub(crate) struct Options {
    /// Circuits in any format, in any subfolders. A published.tsv with the columns circuit, start,
    /// dac19 and date20 gives counts to compare the Verilog files with
    folder: PathBuf,

    /// Seconds for each circuit
    #[arg(long, default_value_t = 60)]
    timeout: u64,

    /// Where the optimised circuits go [default: target/circuits]
    #[arg(long, value_name = "FOLDER")]
    results: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let published = published_counts(&options.folder.join("published.tsv"))?;
    let results = options
        .results
        .clone()
        .unwrap_or_else(|| repository::path("target/circuits"));
    let mut all = format!(
        "With `--timeout {} --jobs 1`:\n\n| file | ANDs | XORs | AND depth | seconds |\n|---|--:|--:|--:|--:|\n",
        options.timeout,
    );
    let mut compared = String::from(
        "| circuit | start | DAC 2019 | DATE 2020 | xag | xag / DATE 2020 |\n|---|--:|--:|--:|--:|--:|\n",
    );
    let mut ratios = Vec::new();
    let circuits = circuits_below(&options.folder)?;
    ensure!(
        !circuits.is_empty(),
        "{} holds no circuit",
        options.folder.display()
    );
    let run = |path: &PathBuf| {
        let (name, start) = (path.strip_prefix(&options.folder)?, Instant::now());
        let (before, after) = optimise(path, &results.join(name), Goal::Ands, options.timeout)?;
        let [ands, xors, depth] = [Xag::ands, Xag::xors, Xag::and_depth]
            .map(|count| format!("{} → {}", count(&before), count(&after)));
        let row = format!(
            "| {} | {ands} | {xors} | {depth} | {:.1} |",
            name.display(),
            start.elapsed().as_secs_f64()
        );
        eprintln!("{row}");
        Ok((name.to_owned(), before, after, row))
    };
    for (name, before, after, row) in each_on_one_thread(&circuits, run)? {
        writeln!(all, "{row}")?;
        let stem = name
            .file_name()
            .and_then(|name| name.to_str()?.strip_suffix(".v"));
        if let Some((stem, [dac, date])) = stem.and_then(|stem| published.get_key_value(stem)) {
            let ratio = after.ands() as f64 / *date as f64;
            writeln!(
                compared,
                "| {stem} | {} | {dac} | {date} | {} | {ratio:.2} |",
                before.ands(),
                after.ands()
            )?;
            ratios.push(ratio);
        }
    }
    if !ratios.is_empty() {
        let mean = geometric_mean(&ratios);
        writeln!(compared, "| geometric mean | | | | | **{mean:.2}** |")?;
        repository::write_section("docs/circuits.md", "published", &compared)?;
    }
    repository::write_section("docs/circuits.md", "all", &all)
}

/// As many at a time as there are cores.
pub(crate) fn each_on_one_thread<T: Sync, R: Send>(
    jobs: &[T],
    run: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let alone = |job: &T| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        // A thread of rayon's that waited for the pool itself would start further jobs meanwhile.
        let result = std::thread::scope(|scope| scope.spawn(|| pool.install(|| run(job))).join());
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    };
    jobs.par_iter().with_max_len(1).map(alone).collect()
}

/// The circuit before and after.
pub(crate) fn optimise(
    input: &Path,
    output: &Path,
    goal: Goal,
    timeout: u64,
) -> Result<(Xag, Xag)> {
    let stop = Stop::never().or_after(Duration::from_secs(timeout));
    let read = || anyhow::Ok(Netlist::read(File::open(input)?)?);
    let netlist = read().with_context(|| input.display().to_string())?;
    let (before, format) = (
        netlist.xag().clone(),
        netlist.format().unwrap_or(Format::Text),
    );
    let after = Optimizer::new()
        .with_goal(goal)
        .with_stop(stop)
        .run(&before)?
        .circuit;
    output
        .parent()
        .into_iter()
        .try_for_each(fs::create_dir_all)?;
    netlist
        .with_xag(after.clone())?
        .write(format, File::create(output)?)?;
    Ok((before, after))
}

fn circuits_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut circuits = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let path = entry?.path();
        if path.is_dir() {
            circuits.extend(circuits_below(&path)?);
        } else if looks_like_circuit(&fs::read(&path)?) {
            circuits.push(path);
        } else {
            eprintln!("passing over {}, which is no circuit", path.display());
        }
    }
    circuits.sort();
    Ok(circuits)
}

fn published_counts(path: &Path) -> Result<HashMap<String, [usize; 2]>> {
    let text = if path.exists() {
        fs::read_to_string(path)?
    } else {
        String::new()
    };
    let row = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, _, dac, date] => Some((name.into(), [dac.parse().ok()?, date.parse().ok()?])),
        _ => None,
    };
    let rows = text.lines().skip(1).filter(|line| !line.trim().is_empty());
    rows.map(|line| {
        row(line).with_context(|| {
            format!(
                "{}: `{line}` is not a name and three counts",
                path.display()
            )
        })
    })
    .collect()
}

pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
