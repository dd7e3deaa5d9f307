//! The `xag` command as a library. That exists only for the Python module, which is pinned to this
//! exact version, and is no stable API.

#![doc(hidden)]

mod batch;
mod commands;
mod destination;
pub mod front;
mod functions;
mod naming;
mod optimizing;
mod options;
mod rescue;
mod signals;
mod terminal;
mod trade_off;

use std::ffi::OsString;
use std::io::IsTerminal;

use clap::{ArgAction, Parser};
use tracing_subscriber::EnvFilter;

use crate::commands::Command;
use crate::front::exit::Failure;

/// Circuits with the fewest AND gates
#[derive(Parser)]
#[command(
    name = "xag",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  xag synth 0xe8                                  majority of three, proved optimal
  xag synth --sbox C56B90AD3EF84712 -o present.c  an S-box as bitsliced C
  xag gates --sbox C56B90AD3EF84712 --set avx2    the fewest instructions of all kinds
  xag optimize in.txt -o out.txt                  a Bristol circuit with fewer ANDs

Exit status: 0 done; 1 a definite no, or a failure; 2 bad input; 3 a limit came first."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Log to standard error; repeat for more. RUST_LOG overrides it
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 1000)]
    verbose: u8,
}

/// Runs the command, once in a process, and returns its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    let level = ["warn", "info", "debug", "trace"][usize::from(cli.verbose.min(3))];
    tracing_subscriber::fmt()
        .with_env_filter(
            EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new(level)),
        )
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .log_internal_errors(false)
        .init();
    cli.command.run().unwrap_or_else(Failure::report).status()
}
