//! Regenerates the class tables and the measured pages of the manual.

mod affine5;
mod affine6;
mod circuits;
mod classes;
mod depth;
mod experiments;
mod journal;
mod peer;
mod plot;
mod repository;
mod sboxes;
mod sboxgates;
mod versus;

use clap::Parser;

/// Maintenance tasks of the xag workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Synthesise the 48 classes of five inputs: the library's table and docs/affine5.md
    Affine5 {
        /// Compare with the committed files, and write nothing
        #[arg(long)]
        check: bool,
    },
    /// Generate the table of the 150,357 classes of six inputs; a stopped run resumes
    Affine6 {
        /// Verify the committed table, and write nothing
        #[arg(long)]
        check: bool,
    },
    /// Rerun the paper's Table I and our default, beside the published figures; a stopped run resumes
    Experiments(experiments::Options),
    /// Synthesise the cipher S-boxes: the table in docs/sboxes.md
    Sboxes {
        /// Seconds for each S-box
        #[arg(long, default_value_t = 60)]
        timeout: u64,
    },
    /// Optimise every circuit in a folder: the tables in docs/circuits.md
    Circuits(circuits::Options),
    /// Optimise the benchmarks of the papers on AND depth: the table in docs/depth.md
    Depth(depth::Options),
    /// Run `optimize` with two binaries, and compare their AND counts at several timeouts
    Versus(versus::Options),
    /// Run `xag gates` and sboxgates on the same S-boxes for the same time
    Sboxgates(sboxgates::Options),
    /// Draw docs/benchmarks.svg from the table of times in docs/benchmarks.md
    Plot,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Affine5 { check } => affine5::run(check),
        Task::Affine6 { check: true } => affine6::check(),
        Task::Affine6 { check: false } => affine6::generate(),
        Task::Experiments(options) => experiments::run(&options),
        Task::Sboxes { timeout } => sboxes::run(timeout),
        Task::Circuits(options) => circuits::run(&options),
        Task::Depth(options) => depth::run(&options),
        Task::Versus(options) => versus::run(&options),
        Task::Sboxgates(options) => sboxgates::run(&options),
        Task::Plot => plot::run(),
    }
}
