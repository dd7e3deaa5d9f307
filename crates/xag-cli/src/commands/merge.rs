//! `xag merge`.

use std::path::{Path, PathBuf};

use clap::Args;
use xag_io::{Format, Netlist};

use crate::destination::OutputOptions;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::record::{Question, Record, Unreadable, Verdict};
use crate::front::wording::place;
use crate::front::wording::{ALTERED, ranges};
use crate::functions::{open, refuse_to_replace};
use crate::terminal::note;

#[derive(Args)]
#[command(after_help = "\
Example:
  xag synth 0x16704c80 --ands 3 --shard 1/2 -o part1.json
  xag synth 0x16704c80 --ands 3 --shard 2/2 -o part2.json
  xag merge part1.json part2.json

The result is JSON unless another format is asked for. It exits 0 with a circuit, 1 if all parts
refute, 3 if parts are missing or undecided, and 2 if the parts answer different questions.")]
pub(crate) struct Options {
    /// Files with the JSON lines of the shards, or - for standard input
    #[arg(value_name = "RESULT", required = true)]
    results: Vec<PathBuf>,

    #[command(flatten)]
    output: OutputOptions,
}

struct Part {
    place: String,
    record: Record,
    question: Question,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    (options.results.iter()).try_for_each(|path| refuse_to_replace(path, options.output.path()))?;
    let parts: Vec<Part> = options
        .results
        .iter()
        .map(|path| read(path))
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    let first = parts.first().ok_or_else(|| {
        Failure::new(
            Exit::Undecided,
            "no part has a whole result; run them all again",
        )
    })?;
    parts
        .iter()
        .try_for_each(|part| require_same_question(first, part))?;
    let record = merged(first, &parts)?;
    record.answer().into_iter().for_each(note);
    if let Some(question) = record
        .claims
        .question
        .as_ref()
        .filter(|question| !question.missing.is_empty())
    {
        note(format_args!(
            "run these parts of {} again: {}",
            first.question.shards,
            ranges(&question.missing)
        ));
    }
    let mut out = options.output.open()?;
    let netlist = || {
        Netlist::new(record.circuit.clone())
            .with_name(&record.name)
            .with_comment(&record.summary())
    };
    out.write_record(
        &record,
        options.output.format().unwrap_or(Format::Json),
        || options.output.styled(netlist()),
    )?;
    out.commit().map(|()| record.exit())
}

/// A killed job leaves no file, an empty one or half a line. Its part then counts as missing.
fn read(path: &Path) -> Result<Vec<Part>> {
    if path != "-" && !path.exists() {
        note(format_args!("{}: there is no such file", path.display()));
        return Ok(Vec::new());
    }
    let mut parts = Vec::new();
    for (number, record) in Record::read_lines(open(path)?) {
        let place = format!("{}, line {number}", place(path));
        match record {
            Ok(record) if is_altered(&record) && record.claims.question.is_some() => {
                return Err(Failure::bad_input(
                    place,
                    format!("this result {ALTERED}; give it as the shard wrote it"),
                ));
            }
            Ok(record) => match record.claims.question.clone() {
                Some(question) => parts.push(Part {
                    place,
                    record,
                    question,
                }),
                None => {
                    return Err(Failure::bad_input(
                        place,
                        "this result was made without `--ands R`",
                    ));
                }
            },
            Err(Unreadable::CutOff) => note(format_args!(
                "{place}: the result is cut off, and does not count"
            )),
            Err(Unreadable::Foreign(cause)) => {
                return Err(Failure::bad_input(
                    place,
                    format!("{cause}; run the shards with `--format json`"),
                ));
            }
        }
    }
    Ok(parts)
}

fn is_altered(record: &Record) -> bool {
    (record.function()).is_some_and(|function| record.claims.are_altered(&function))
}

fn require_same_question(first: &Part, other: &Part) -> Result<()> {
    let (a, b) = (&first.record, &other.record);
    let is_same_function = a.claims.care == b.claims.care
        && a.function()
            .is_some_and(|function| b.circuit.computes(&function));
    let differences = [
        ("function", !is_same_function),
        ("--ands", first.question.ands != other.question.ands),
        (
            "--max-and-depth",
            a.claims.max_and_depth != b.claims.max_and_depth,
        ),
        (
            "number of shards",
            first.question.shards != other.question.shards,
        ),
        (
            "engine, encoding, table or version",
            first.question.split != other.question.split,
        ),
    ];
    match differences.into_iter().find(|&(_, differs)| differs) {
        Some((what, _)) => Err(Failure::bad_input(
            &other.place,
            format!(
                "it answers a different question than {}: another {what}",
                first.place
            ),
        )),
        None => Ok(()),
    }
}

fn merged(first: &Part, parts: &[Part]) -> Result<Record> {
    let records = || parts.iter().map(|part| &part.record);
    let best = records()
        .min_by_key(|record| (record.circuit.ands(), record.circuit.xors()))
        .unwrap_or(&first.record);
    let mut record = best.clone();
    let mut question = Question {
        shard: 1,
        shards: 1,
        refuted_by: None,
        missing: Vec::new(),
        ..first.question.clone()
    };
    record.claims.interrupted = false;
    record.claims.seconds = records().map(|record| record.claims.seconds).sum();
    records().for_each(|other| {
        record
            .claims
            .raise(other.claims.lower_bound, &other.claims.lower_bound_by)
    });

    let mut proofs = vec![None; first.question.shards];
    for part in parts
        .iter()
        .filter(|part| part.question.verdict == Verdict::Refuted)
    {
        proofs[part.question.shard - 1] = part.question.refuted_by.as_deref();
    }
    let missing: Vec<usize> = (1..=proofs.len())
        .filter(|shard| proofs[shard - 1].is_none())
        .collect();
    // A proof that is not ours alone must stay visible in the whole.
    let proof = proofs
        .iter()
        .flatten()
        .max_by_key(|&&proof| proof == "published-counts")
        .filter(|_| missing.is_empty());
    if let Some(proof) = proof {
        record.claims.raise(question.ands + 1, proof);
        (question.verdict, question.refuted_by) = (Verdict::Refuted, Some(proof.to_string()));
    } else if record.circuit.ands() <= question.ands {
        question.verdict = Verdict::Suffice;
    } else {
        (question.verdict, question.missing) = (Verdict::Undecided, missing);
    }
    if record.claims.lower_bound > record.circuit.ands() {
        return Err(Failure::new(
            Exit::BadInput,
            "the parts contradict each other: one has a circuit that others refute",
        ));
    }
    record.claims.optimal = record.claims.lower_bound == record.circuit.ands();
    record.claims.question = Some(question);
    if let Some(function) = record.function() {
        record.claims.seal(&record.name, &function);
    }
    Ok(record)
}
