//! `cargo xtask experiments`: the paper's Table I again, with our default and any outside program.
//!
//! Each function's result goes into a journal below target/experiments, so a stopped run resumes.

use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use xag_core::Function;
use xag_synth::xors::Effort;
use xag_synth::{PaperRun, Synthesizer};
use xtask::published::TABLE_ONE;

use crate::circuits::each_on_one_thread;
use crate::{peer, repository};

const PAPER_RUNS: [PaperRun; 4] = [
    PaperRun::FIRST,
    PaperRun::MANY,
    PaperRun::SORTER,
    PaperRun::LINEAR_PROGRAM,
];
const RUNS: [&str; 7] = ["1", "2", "3", "4", "none", "quick", "best"];
const SETS: [&str; 3] = ["affine4", "affine5", "practical6"];

#[derive(Args)]
pub(crate) struct Options {
    /// The sets to run
    #[arg(long, value_delimiter = ',', default_values = SETS, value_parser = SETS)]
    sets: Vec<String>,

    /// The paper's runs 1 to 4, and ours at each XOR effort
    #[arg(long, value_delimiter = ',', default_values = RUNS, value_parser = RUNS)]
    runs: Vec<String>,

    /// The SAT solver; cadical needs `--features cadical`
    #[arg(long, default_value = "batsat")]
    solver: String,

    /// Seconds for each function
    #[arg(long, default_value_t = 1800)]
    timeout: u64,

    /// Forget the results of earlier runs of these sets and runs
    #[arg(long)]
    fresh: bool,

    /// Also time this program, once for each function. The table in hex replaces {} or becomes the
    /// last argument, and the number of inputs replaces {n}
    #[arg(long, value_name = "CMD")]
    peer: Option<String>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let backend = xtask::backends()
        .into_iter()
        .find(|(name, _)| *name == options.solver);
    let backend = backend
        .with_context(|| format!("this build has no solver {}", options.solver))?
        .1;
    let limit = Duration::from_secs(options.timeout);
    let base = Synthesizer::new()
        .with_table(false)
        .with_backend(backend)
        .with_time_limit(Some(limit));
    let mut table = String::from(
        "| set | run | ANDs | XORs | paper's XORs | seconds | paper's seconds | ANDs unproved | stopped |\n\
         |---|---|--:|--:|--:|--:|--:|--:|--:|\n",
    );
    print!("{table}");
    let mut rows = 0;
    for ((set, functions), published) in xtask::paper_sets().iter().zip(TABLE_ONE) {
        if !options.sets.iter().any(|wanted| wanted == set) {
            continue;
        }
        for (index, run) in RUNS
            .iter()
            .enumerate()
            .filter(|(_, run)| options.runs.iter().any(|it| it == *run))
        {
            let (label, synthesizer) = match PAPER_RUNS.get(index) {
                Some(&paper_run) => (run.to_string(), base.clone().with_paper_run(paper_run)),
                None => (
                    format!("`--xor {run}`"),
                    base.clone().with_xor_effort(effort(run)),
                ),
            };
            let journal = format!("target/experiments/{}-{set}-{run}.tsv", options.solver);
            let [ands, xors, micros, unproved, stopped] =
                ours(&synthesizer, functions, &journal, options)?;
            let [paper_xors, paper_seconds] = published
                .get(index)
                .map_or_else(Default::default, |(xors, seconds)| {
                    [xors.to_string(), format!("{seconds:.2}")]
                });
            let seconds = micros as f64 / 1e6;
            let row = format!(
                "| {set} | {label} | {ands} | {xors} | {paper_xors} | {seconds:.2} | {paper_seconds} | {unproved} | {stopped} |"
            );
            println!("{row}");
            writeln!(table, "{row}")?;
            rows += 1;
        }
        if let Some(command) = &options.peer {
            let (seconds, stopped) = peer::time(command, functions, limit)?;
            println!("| {set} | peer | | | | {seconds:.2} | | | {stopped} |");
        }
    }
    if rows == SETS.len() * RUNS.len() {
        let text = format!("With `--solver {}`:\n\n{table}", options.solver);
        repository::write_section("docs/paper.md", "table", &text)?;
    }
    Ok(())
}

fn effort(name: &str) -> Effort {
    match name {
        "none" => Effort::None,
        "best" => Effort::Best,
        _ => Effort::Quick,
    }
}

/// The ANDs, the XORs and the microseconds, and whether the ANDs are unproved and the time ran out.
type Figures = [u64; 5];

/// The sum of the figures of all functions. One that ran out of time is tried again by the next run.
fn ours(
    synthesizer: &Synthesizer,
    functions: &[Function],
    journal: &str,
    options: &Options,
) -> Result<Figures> {
    let path = repository::path(journal);
    path.parent().into_iter().try_for_each(fs::create_dir_all)?;
    if options.fresh {
        fs::write(&path, "")?;
    }
    let file = fs::OpenOptions::new()
        .create(true)
        .append(true)
        .open(&path)?;
    let mut known: Vec<Option<Figures>> = vec![None; functions.len()];
    for line in fs::read_to_string(&path)?.lines() {
        let numbers: Vec<u64> = line.split('\t').map_while(|it| it.parse().ok()).collect();
        if let [index, ands, xors, micros, 0, 0] = numbers[..]
            && let Some(place) = known.get_mut(index as usize)
        {
            *place = Some([ands, xors, micros, 0, 0]);
        }
    }
    let bar = repository::quiet_progress_bar(functions.len());
    let figures = each_on_one_thread(&Vec::from_iter(0..functions.len()), |&index| {
        bar.inc(1);
        if let Some(figures) = known[index] {
            return Ok(figures);
        }
        let start = Instant::now();
        let result = synthesizer.run(&functions[index])?;
        let (circuit, time) = (&result.circuit, start.elapsed());
        let figures = [
            circuit.ands() as u64,
            circuit.xors() as u64,
            time.as_micros() as u64,
            u64::from(!result.is_optimal()),
            u64::from(time.as_secs_f64() >= 0.95 * options.timeout as f64),
        ];
        // A line break comes first, in case an earlier run was killed within a line.
        let line = format!("\n{index}\t{}", figures.map(|it| it.to_string()).join("\t"));
        (&file).write_all(line.as_bytes())?;
        Ok(figures)
    })?;
    bar.finish_and_clear();
    Ok(std::array::from_fn(|place| {
        figures.iter().map(|it| it[place]).sum()
    }))
}
