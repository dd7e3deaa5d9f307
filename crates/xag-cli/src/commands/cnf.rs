//! `xag cnf`.

use std::path::PathBuf;

use clap::Args;
use xag_encode::{Cnf, Constraint};

use crate::destination::Destination;
use crate::front::exit::{Exit, Failure, Result};
use crate::functions::{Item, Job, Sources};
use crate::options::{EncodingOptions, ProblemOptions};
use crate::terminal::note;

#[derive(Args)]
#[command(after_help = "Example:\n  xag cnf 0x16704c80 --ands 3 -o question.cnf")]
pub(crate) struct Options {
    #[command(flatten)]
    sources: Sources,

    /// The formula is satisfiable exactly when this many ANDs suffice
    #[arg(long, value_name = "R")]
    ands: usize,

    /// Write to this file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    #[command(flatten)]
    problem: ProblemOptions,

    #[command(flatten)]
    encoding: EncodingOptions,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    options.sources.check(options.output.as_deref())?;
    let job = only_job(options)?;
    let (function, notes) = options.problem.table.function(&job.function)?;
    notes.into_iter().for_each(note);
    let (encoding, constraints) = (
        options.encoding.encoding(None)?,
        options.encoding.constraints(),
    );
    if constraints.contains(&Constraint::MultiLevelSubsets) {
        note(
            "multi-level-subsets is not proved to keep a circuit; confirm a refutation without it",
        );
    }
    let question = options
        .problem
        .question(&job.name, &function, options.ands)?;
    let out = Destination::open(options.output.as_deref())?;
    let mut cnf = Cnf::new();
    question
        .with_encoding(encoding)
        .with_constraints(&constraints)
        .encode(&mut cnf);
    let comment = options.problem.dimacs_comment(&function, options.ands);
    out.write_formula(&comment, &cnf).map(|()| Exit::Done)
}

fn only_job(options: &Options) -> Result<Box<Job>> {
    let mut found = None;
    for item in options
        .sources
        .clone()
        .items(options.problem.table.parser())
    {
        match item {
            Item::Job(job) if found.is_some() => {
                return Err(Failure::bad_input(
                    job.name,
                    "a formula is about one function, and this is a second",
                ));
            }
            Item::Job(job) => found = Some(job),
            Item::Note(text) => note(text),
            Item::Bad(failure) => return Err(failure),
        }
    }
    found.ok_or_else(|| Failure::new(Exit::BadInput, "the input holds no function"))
}
