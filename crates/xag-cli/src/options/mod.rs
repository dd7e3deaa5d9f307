//! Options that several commands share.

mod known;
mod problem;
mod solver;
mod table;

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::builder::{RangedU64ValueParser, TypedValueParser};
use clap::{Args, ValueEnum};
pub(crate) use known::KnownOptions;
pub(crate) use problem::{EncodingOptions, ProblemOptions};
pub(crate) use solver::SolverOptions;
pub(crate) use table::TableOptions;
use xag_core::Stop;

use crate::front::exit::{Exit, Failure, Result};
use crate::signals;

const MAX_JOBS: u64 = 1024;

pub(crate) fn in_range(range: RangeInclusive<u64>) -> impl TypedValueParser<Value = usize> {
    RangedU64ValueParser::<usize>::new().range(range)
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitOptions {
    /// Seconds for each function or circuit, or `none`. Then the best result so far is written
    #[arg(long, value_name = "SECONDS|none", default_value = "60", value_parser = timeout, allow_negative_numbers = true)]
    timeout: Timeout,

    /// The seed of all randomness
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    #[command(flatten)]
    pub(crate) threads: ThreadOptions,
}

#[derive(Clone, Copy)]
pub(crate) struct Timeout(Option<Duration>);

impl Timeout {
    /// `stop`, and the timeout from now.
    pub(crate) fn deadline(self, stop: Stop) -> Stop {
        self.0.into_iter().fold(stop, Stop::or_after)
    }
}

pub(crate) fn timeout(text: &str) -> std::result::Result<Timeout, &'static str> {
    if text == "none" {
        return Ok(Timeout(None));
    }
    let limit = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit
        .map(|limit| Timeout(Some(limit)))
        .ok_or("write a number of seconds, such as 2.5, or `none`")
}

impl LimitOptions {
    pub(crate) fn timeout(&self) -> Option<Duration> {
        self.timeout.0
    }

    /// `stop`, and the timeout from now.
    pub(crate) fn deadline(&self, stop: Stop) -> Stop {
        self.timeout.deadline(stop)
    }

    /// Starts the threads, and from here on turns Ctrl-C into the returned stop.
    pub(crate) fn begin(&self, deadline: Stop) -> Result<Stop> {
        self.threads.start()?;
        Ok(deadline.or_when(signals::catch_interrupts()?))
    }
}

#[derive(Args, Clone)]
pub(crate) struct ThreadOptions {
    /// The most threads to use [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = in_range(1..=MAX_JOBS))]
    jobs: Option<usize>,
}

impl ThreadOptions {
    pub(crate) fn start(&self) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.unwrap_or(0))
            .build_global();
        pool.map_err(|error| {
            Failure::new(Exit::Failed, format!("cannot start the threads: {error}"))
        })
    }
}

/// For commands that give facts, not circuits.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum ReportFormat {
    Text,
    Json,
}
