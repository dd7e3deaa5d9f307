//! `xag classify`.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use xag_core::{Stop, Xag};
use xag_io::{Format, FunctionParser};
use xag_synth::Synthesizer;
use xag_synth::table::{self, Class};
use xag_synth::xors::Effort;

use crate::batch::{self, Sink, Task};
use crate::destination::Destination;
use crate::exit::{Exit, Failure, Result};
use crate::functions::{Job, Sources};
use crate::options::{LimitOptions, ReportFormat, in_range};
use crate::terminal;
use crate::wording::{counted, reason, short};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  xag classify 0xe8e8e8e8\n  xag classify --file functions.txt --format json\n  xag classify --sbox aes.txt"
)]
pub(crate) struct Options {
    #[command(flatten)]
    sources: Sources,

    /// The functions are lookup tables: look for a power map, smaller boxes or a bilinear map
    #[arg(long)]
    sbox: bool,

    /// The number of outputs, where the entries of a table do not show it
    #[arg(long, value_name = "M", requires = "sbox", value_parser = in_range(1..=64))]
    outputs: Option<usize>,

    /// The format of the result [default: text, or json for -o NAME.json]
    #[arg(long, value_name = "F")]
    format: Option<ReportFormat>,

    /// Write to this file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    #[command(flatten)]
    limits: LimitOptions,
}

struct Classifier<'a> {
    options: &'a Options,
    is_json: bool,
    interrupted: Stop,
}

#[derive(Serialize)]
struct SboxLine<'a> {
    schema: u32,
    name: &'a str,
    inputs: usize,
    outputs: usize,
    structure: Option<&'a str>,
    ands_at_most: Option<usize>,
}

#[derive(Serialize)]
struct Line<'a> {
    schema: u32,
    name: &'a str,
    inputs: usize,
    class: usize,
    representative: String,
    ands: usize,
    lower_bound_by: String,
    transform: Transform,
}

#[derive(Serialize)]
struct Transform {
    matrix: Vec<usize>,
    shift: usize,
    linear: usize,
    inverted: bool,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    options.sources.check(options.output.as_deref())?;
    options.limits.threads.start()?;
    let interrupted = terminal::catch_interrupts()?;
    let mut out = Destination::open(options.output.as_deref())?;
    let has_json_ending = options.output.as_ref().and_then(Format::from_path) == Some(Format::Json);
    let classifier = Classifier {
        options,
        is_json: (options.format).map_or(has_json_ending, |format| format == ReportFormat::Json),
        interrupted: Stop::never().or_when(interrupted.clone()),
    };
    let parser = FunctionParser::new().with_sbox(options.sbox);
    let summary = batch::run(
        &options.sources,
        parser.with_outputs(options.outputs),
        &classifier,
        &mut out,
        &interrupted,
    )?;
    // Part of a batch must not replace a file that may hold all of it.
    let is_kept =
        !summary.is_complete && options.output.as_ref().is_some_and(|path| path.is_file());
    if !summary.is_complete {
        terminal::note(format_args!(
            "interrupted after {}{}",
            counted(summary.results, "function"),
            if is_kept {
                "; the output file is left as it was"
            } else {
                ""
            }
        ));
    }
    if summary.results > 0 && !is_kept {
        out.commit()?;
    }
    Ok(summary.exit)
}

impl Classifier<'_> {
    fn structure(&self, job: &Job) -> Result<String> {
        let limits = &self.options.limits;
        let stop = limits.deadline(self.interrupted.clone());
        let synthesizer = Synthesizer::new()
            .with_time_limit(None)
            .with_xor_effort(Effort::None);
        let synthesizer = synthesizer.with_stop(stop.clone()).with_seed(limits.seed);
        let (found, name) = (synthesizer.structure(&job.function), short(&job.name));
        if found.is_none() && stop.is_due() {
            let message = format!("{name}: stopped before any structure was found");
            return Err(Failure::new(Exit::Undecided, message));
        }
        let line = SboxLine {
            schema: 1,
            name: &job.name,
            inputs: job.function.inputs(),
            outputs: job.function.outputs().len(),
            structure: found.as_ref().map(|found| found.description.as_str()),
            ands_at_most: (found.as_ref()).and_then(|found| found.circuit.as_ref().map(Xag::ands)),
        };
        Ok(match (line.structure, line.ands_at_most) {
            _ if self.is_json => serde_json::to_string(&line).expect("its keys are strings"),
            (Some(what), Some(ands)) => format!("{name}: {what}; at most {}", counted(ands, "AND")),
            (Some(what), None) => format!("{name}: {what}"),
            (None, _) => format!("{name}: no structure was found"),
        })
    }
}

impl Task for Classifier<'_> {
    type Output = String;

    fn work(&self, _: usize, job: Box<Job>) -> Result<String> {
        if self.options.sbox {
            return self.structure(&job);
        }
        let [function] = job.function.outputs() else {
            return Err(Failure::bad_input(
                &job.name,
                "it has several outputs, and classes are of one; give each on its own, or add --sbox",
            ));
        };
        let class = table::classify(function).map_err(|error| {
            Failure::bad_input(&job.name, format!("{error}; `xag synth` can search for it"))
        })?;
        Ok(if self.is_json {
            json(&job.name, &class)
        } else {
            text(&job, &class)
        })
    }
}

impl Sink<String> for Destination {
    fn take(&mut self, text: String) -> Result<Exit> {
        self.write(|out| writeln!(out, "{text}"))
            .map(|()| Exit::Done)
    }

    fn flush(&mut self) -> Result<()> {
        Destination::flush(self)
    }
}

fn json(name: &str, class: &Class) -> String {
    let transform = &class.transform;
    let line = Line {
        schema: 1,
        name,
        inputs: class.representative.inputs(),
        class: class.number,
        representative: class.representative.to_string(),
        ands: class.ands,
        lower_bound_by: class.lower_bound_by.to_string(),
        transform: Transform {
            matrix: transform.rows(),
            shift: transform.shift(),
            linear: transform.linear(),
            inverted: transform.is_inverted(),
        },
    };
    serde_json::to_string(&line).expect("a line has only strings as keys")
}

fn text(job: &Job, class: &Class) -> String {
    let mut ports = Xag::new(job.function.inputs());
    ports.add_output(xag_core::Signal::FALSE);
    let names = job.netlist(ports).input_names();
    let terms = |mask: usize, constant: bool| {
        let picked = names
            .iter()
            .enumerate()
            .filter(|(index, _)| mask >> index & 1 == 1);
        picked
            .map(|(_, name)| short(name))
            .chain(constant.then(|| "1".into()))
            .collect::<Vec<_>>()
    };
    let transform = &class.transform;
    let argument = |(index, &row): (usize, &usize)| {
        terms(row, transform.shift() >> index & 1 == 1).join(" + ")
    };
    let arguments: Vec<String> = transform.rows().iter().enumerate().map(argument).collect();
    let mut summands = vec![format!("r({})", arguments.join(", "))];
    summands.extend(terms(transform.linear(), transform.is_inverted()));
    format!(
        "{}: class {} in the table of {} inputs, {} ({})\n  r = {}\n  f = {}",
        short(&job.name),
        class.number,
        job.function.inputs().clamp(5, 6),
        counted(class.ands, "AND"),
        reason(&class.lower_bound_by.to_string(), class.ands),
        class.representative,
        summands.join(" + "),
    )
}
