//! `cargo xtask depth FOLDER`: both goals of depth on the benchmarks of the papers on it.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use xag_opt::Goal;
use xtask::published::DEPTH;

use crate::circuits::{each_on_one_thread, geometric_mean, optimise};
use crate::repository;

const GOALS: [(&str, Goal); 2] = [("depth", Goal::Depth), ("fhe", Goal::Fhe)];

#[derive(Args)]
pub(crate) struct Options {
    /// The .eqn files of ropas/PLDI2020_242_artifact_publication, such as bar.eqn
    folder: PathBuf,

    /// Seconds for each circuit and goal. The results go to target/depth
    #[arg(long, default_value_t = 20)]
    timeout: u64,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let jobs: Vec<_> = DEPTH
        .iter()
        .flat_map(|(name, _)| GOALS.map(|goal| (*name, goal)))
        .collect();
    let results = each_on_one_thread(&jobs, |&(name, (label, goal))| {
        let input = options.folder.join(format!("{name}.eqn"));
        let output = repository::path(&format!("target/depth/{label}/{name}.eqn"));
        let (before, after) = optimise(&input, &output, goal, options.timeout)?;
        eprintln!(
            "{name}, {label}: {} ANDs at depth {}",
            after.ands(),
            after.and_depth()
        );
        Ok([before, after].map(|xag| (xag.ands(), xag.and_depth())))
    })?;
    let mut table = format!(
        "With `--timeout {} --jobs 1`, as ANDs @ AND depth:\n\n\
         | circuit | start | least depth, published | `--goal depth` | least product, published | `--goal fhe` | ratio of products |\n\
         |---|--:|--:|--:|--:|--:|--:|\n",
        options.timeout
    );
    let product = |(ands, depth): (usize, usize)| (ands * depth * depth) as f64;
    let mut ratios = Vec::new();
    for ((name, [shallowest, cheapest]), ours) in DEPTH.into_iter().zip(results.chunks(GOALS.len()))
    {
        let cells = [ours[0][0], shallowest, ours[0][1], cheapest, ours[1][1]];
        let cells = cells
            .map(|(ands, depth)| format!("{ands} @ {depth}"))
            .join(" | ");
        let ratio = product(ours[1][1]) / product(cheapest);
        writeln!(table, "| {name} | {cells} | {ratio:.2} |")?;
        ratios.push(ratio);
    }
    writeln!(
        table,
        "| geometric mean | | | | | | **{:.2}** |",
        geometric_mean(&ratios)
    )?;
    repository::write_section("docs/depth.md", "published", &table)
}
