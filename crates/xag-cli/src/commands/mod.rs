//! The subcommands.

mod build;
mod check;
mod circuits;
mod classify;
mod cnf;
mod equivalent;
mod eval;
mod gates;
mod linear;
mod merge;
mod optimize;
mod synth;
mod verify;

use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;

use crate::destination::Destination;
use crate::front::exit::{Exit, Result};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find a circuit with the fewest ANDs for each function
    Synth(Box<synth::Options>),
    /// Write "do R ANDs suffice?" as DIMACS
    Cnf(cnf::Options),
    /// Find a circuit with few XORs for a linear map
    Linear(linear::Options),
    /// Give the affine class of a function of up to six dimensions, or the structure of an S-box
    Classify(classify::Options),
    /// Find the affine maps that take one S-box to another, or show that there are none
    Equivalent(equivalent::Options),
    /// Write an arithmetic block, such as a product or a floating-point sum
    Build(build::Options),
    /// Take ANDs out of a circuit of any size
    Optimize(optimize::Options),
    /// Find a circuit with the fewest gates of all kinds, for bitsliced code
    Gates(gates::Options),
    /// Write a circuit in another format
    Convert(circuits::ConvertOptions),
    /// Count the gates and the AND depth of a circuit
    Stats(circuits::StatsOptions),
    /// Run a circuit on numbers, such as a test vector
    Eval(eval::Options),
    /// Prove two circuits equivalent, or show an input on which they differ
    Verify(verify::Options),
    /// Replay a proof that `optimize --proof` or `verify --proof` wrote
    Check(check::Options),
    /// Combine the JSON results of `synth --ands R --shard K/N` into one verdict
    Merge(merge::Options),
    /// Write a shell's completion script
    #[command(
        after_help = "Example:\n  xag completions bash > ~/.local/share/bash-completion/completions/xag"
    )]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub(crate) fn run(self) -> Result<Exit> {
        match self {
            Self::Synth(options) => synth::run(&options),
            Self::Cnf(options) => cnf::run(&options),
            Self::Linear(options) => linear::run(&options),
            Self::Classify(options) => classify::run(&options),
            Self::Equivalent(options) => equivalent::run(&options),
            Self::Build(options) => build::run(&options),
            Self::Optimize(options) => optimize::run(&options),
            Self::Gates(options) => gates::run(&options),
            Self::Convert(options) => circuits::convert(&options),
            Self::Stats(options) => circuits::stats(&options),
            Self::Eval(options) => eval::run(&options),
            Self::Verify(options) => verify::run(&options),
            Self::Check(options) => check::run(&options),
            Self::Merge(options) => merge::run(&options),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn completions(shell: Shell) -> Result<Exit> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut crate::Cli::command(), "xag", &mut script);
    Destination::open(None)?
        .write_whole(|out| out.write_all(&script))
        .map(|()| Exit::Done)
}
