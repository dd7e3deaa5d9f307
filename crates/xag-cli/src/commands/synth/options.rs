//! The options of `xag synth`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use xag_core::Stop;
use xag_synth::{Encoding, PaperRun, Shard, Strategy, Synthesizer};

use crate::destination::OutputOptions;
use crate::front::choices::{EngineName, XorEffort};
use crate::front::exit::{Failure, Result};
use crate::functions::Sources;
use crate::options::{
    EncodingOptions, KnownOptions, LimitOptions, ProblemOptions, SolverOptions, in_range,
};

const MAX_SOLUTIONS: u64 = 1_000_000;

#[derive(Clone, Copy, ValueEnum)]
enum StrategyName {
    Direct,
    Cegar,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag synth 0xe8                                  a truth table; the last digit holds row 0
  xag synth 'a&b ^ ~a&c'                          an expression, answered in its own names
  xag synth --sbox C56B90AD3EF84712 -o present.c  an S-box as bitsliced C
  xag synth --file many.txt -o many.json --resume a batch that can be stopped and taken up again
  xag synth 0x16704c80 --certificate proofs       a refutation that others can check

It exits 0 when the circuit is optimal, and 3 when the timeout or Ctrl-C comes first.")]
pub(crate) struct Options {
    #[command(flatten)]
    pub(super) sources: Sources,

    #[command(flatten)]
    pub(super) problem: ProblemOptions,

    /// `auto` uses whatever is fastest. The others use that exact method alone
    #[arg(long, value_name = "NAME", default_value = "auto")]
    engine: EngineName,

    /// Read no stored class table
    #[arg(long)]
    no_table: bool,

    /// Effort on XORs once the ANDs are settled
    #[arg(long, value_name = "EFFORT", default_value = "quick")]
    xor: XorEffort,

    /// Give up to this many structurally different optimum circuits
    #[arg(long, value_name = "N", value_parser = in_range(1..=MAX_SOLUTIONS), conflicts_with_all = ["ands", "resume"])]
    pub(super) solutions: Option<usize>,

    /// Ask only whether this many ANDs suffice: exit 0 for yes, 1 for no
    #[arg(long, value_name = "R")]
    pub(super) ands: Option<usize>,

    /// Do part K of N of that question; `xag merge` combines the parts
    #[arg(long, value_name = "K/N", value_parser = shard, requires = "ands")]
    pub(super) shard: Option<Shard>,

    /// Write the circuit, the CNF for one AND fewer and its DRAT proof to this folder. The proof is
    /// by batsat, or by --solver-cmd if that is cadical or kissat, or takes its file at {proof}
    #[arg(long, value_name = "DIR", conflicts_with = "shard")]
    pub(super) certificate: Option<PathBuf>,

    /// Keep the results that an earlier run finished for -o, and do the rest
    #[arg(long, requires = "output")]
    pub(super) resume: bool,

    #[command(flatten)]
    pub(super) known: KnownOptions,

    #[command(flatten)]
    pub(super) output: OutputOptions,

    #[command(flatten)]
    pub(super) limits: LimitOptions,

    #[command(flatten)]
    pub(super) solver: SolverOptions,

    /// Give the solver all rows at once, or those that its candidates get wrong
    #[arg(long, value_name = "NAME", default_value = "direct")]
    strategy: StrategyName,

    #[command(flatten)]
    encoding: EncodingOptions,

    #[command(flatten)]
    paper: PaperOptions,
}

#[derive(Args)]
#[command(next_help_heading = "The paper's experiments")]
struct PaperOptions {
    /// A run of Table I, in place of --xor: 1 the first circuit, 2 the best of 50, 3 with the sorter
    /// network, 4 also with the shortest linear program. Implies --encoding paper
    #[arg(long, value_name = "RUN", value_parser = in_range(1..=4), conflicts_with_all = ["xor", "ands"])]
    paper_run: Option<usize>,

    /// The conflict limit for each circuit after the first
    #[arg(
        long,
        value_name = "N",
        default_value_t = 50_000,
        requires = "paper_run"
    )]
    solution_conflicts: u64,

    /// The conflict limit for each linear program
    #[arg(
        long,
        value_name = "N",
        default_value_t = 500_000,
        requires = "paper_run"
    )]
    linear_conflicts: u64,

    /// Allow only linear programs in which no term cancels
    #[arg(long, requires = "paper_run")]
    cancellation_free: bool,
}

fn shard(text: &str) -> std::result::Result<Shard, String> {
    let parts = text
        .split_once('/')
        .and_then(|(number, count)| Shard::new(number.parse().ok()?, count.parse().ok()?));
    parts.ok_or_else(|| {
        format!(
            "write K/N with 1 <= K <= N <= {}, such as 3/16",
            Shard::MAX_COUNT
        )
    })
}

impl Options {
    fn encoding(&self) -> Result<Encoding> {
        self.encoding
            .encoding(self.paper.paper_run.map(|_| "--paper-run"))
    }

    pub(super) fn synthesizer(&self, stop: Stop) -> Result<Synthesizer> {
        if self.engine == EngineName::Span && self.encoding()? == Encoding::Paper {
            return Err(Failure::bad_input(
                "--engine span",
                "it uses no SAT encoding; drop it, or the paper's options",
            ));
        }
        let synthesizer = Synthesizer::new()
            .with_engine(self.engine.into())
            .with_table(!self.no_table)
            .with_backend(self.solver.backend()?)
            .with_encoding(self.encoding()?)
            .with_constraints(&self.encoding.constraints())
            .with_strategy(match self.strategy {
                StrategyName::Direct => Strategy::Direct,
                StrategyName::Cegar => Strategy::Cegar,
            })
            .with_xor_effort(self.xor.into())
            .with_max_and_depth(self.problem.max_and_depth)
            .with_seed(self.limits.seed)
            .with_time_limit(self.limits.timeout())
            .with_stop(stop);
        Ok(self
            .paper
            .run()
            .into_iter()
            .fold(synthesizer, Synthesizer::with_paper_run))
    }

    /// Everything besides the question itself that decides which branches a shard gets.
    pub(super) fn split(&self) -> Result<String> {
        let method = match (self.encoding()?, self.engine) {
            (Encoding::Paper, _) => format!("paper {:?}", self.encoding.constraints()),
            (_, EngineName::Auto) if !self.no_table => format!(
                "auto with {} classes",
                xag_synth::table::six_input_representatives().len()
            ),
            (_, engine) => format!("{engine:?}"),
        };
        Ok(format!(
            "xag {} split {} {}",
            env!("CARGO_PKG_VERSION"),
            Shard::SPLIT_VERSION,
            method.to_lowercase()
        ))
    }
}

impl PaperOptions {
    fn run(&self) -> Option<PaperRun> {
        let run = [
            PaperRun::FIRST,
            PaperRun::MANY,
            PaperRun::SORTER,
            PaperRun::LINEAR_PROGRAM,
        ][self.paper_run? - 1];
        Some(
            run.with_solution_conflicts(self.solution_conflicts)
                .with_linear_conflicts(self.linear_conflicts)
                .with_cancellation_free(self.cancellation_free),
        )
    }
}
