//! The `xag` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    xag_cli::run(std::env::args_os()).into()
}
