//! `xag gates`.

use std::sync::atomic::{AtomicU64, Ordering};

use clap::Args;
use xag_core::{Stop, Xag};
use xag_gates::{CellSet, Minimized};
use xag_io::{Format, Netlist};

use crate::destination::{Destination, OutputOptions};
use crate::front::choices::Intrinsics;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::gates::{self, Source};
use crate::front::known::Known;
use crate::front::wording::short;
use crate::functions::{AnySize, Item, Job, Sources};
use crate::naming::{Naming, require_room_for_several};
use crate::options::{KnownOptions, LimitOptions, TableOptions};
use crate::rescue::keep_if_missed;
use crate::terminal::{note, say, with_status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  xag gates --sbox C56B90AD3EF84712 -o present.c
  xag gates --sbox des_s1.txt --intrinsics avx512 -o s1.h
  xag gates 'a&b | c&d' --set and=4,xor,not
  xag gates sha256.txt --set neon -o sha256.c

It exits 0 when it stops gaining, and 3 when the timeout or Ctrl-C comes first. It writes the
circuit in each case.")]
pub(crate) struct Options {
    #[command(flatten)]
    sources: Sources,

    /// The cells: c, avx2, neon, avx512 or xaig, or a list such as and=4,xor,not. There are and, or,
    /// xor, nand, nor, xnor, not, andn, orn, sel and lut3. Each costs 1, or what follows its =
    #[arg(long, default_value = "c", default_value_ifs = [
        ("intrinsics", "avx2", "avx2"), ("intrinsics", "avx512", "avx512"), ("intrinsics", "neon", "neon"),
    ])]
    set: CellSet,

    /// Write C with these vector instructions, and not with operators on a word. Their set is then
    /// the default
    #[arg(long, value_name = "NAME", conflicts_with = "word")]
    intrinsics: Option<Intrinsics>,

    #[command(flatten)]
    table: TableOptions,

    #[command(flatten)]
    known: KnownOptions,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

struct Run<'a> {
    options: &'a Options,
    known: Known,
    interrupt: Stop,
    format: Format,
    out: Destination,
    naming: Naming<'a>,
    written: usize,
}

pub(crate) fn run(options: &Options) -> Result<Exit> {
    let first_deadline = options.limits.deadline(Stop::never());
    let format = options.output.format().unwrap_or(Format::Text);
    options.sources.check(options.output.path())?;
    if options.intrinsics.is_some() {
        gates::require_c("--intrinsics", format)?;
    }
    if options.sources.has_several_arguments() {
        require_room_for_several(format)?;
    }
    let known = options.known.read(&[options.output.path()])?;
    let sources = options
        .sources
        .clone()
        .of_any_size(options.table.parser())?;
    let mut run = Run {
        options,
        known,
        interrupt: options.limits.begin(Stop::never())?,
        format,
        out: options.output.open()?,
        naming: Naming::new(&options.output, format),
        written: 0,
    };
    gates::note_on(format).iter().for_each(note);
    let (exit, is_complete) = match sources {
        AnySize::Large(place, netlist) => {
            (run.on_circuit(&place, *netlist, &first_deadline)?, true)
        }
        AnySize::Functions(items) => run.on_functions(items)?,
    };
    run.known.unused().iter().for_each(note);
    // Part of a batch must not replace a file that may hold all of it.
    if run.written > 0 && (is_complete || !options.output.path().is_some_and(|it| it.exists())) {
        run.out.commit()?;
    }
    Ok(exit)
}

impl Run<'_> {
    /// Also says whether all were taken.
    fn on_functions(&mut self, items: impl Iterator<Item = Item>) -> Result<(Exit, bool)> {
        let mut exit = Exit::Done;
        for item in items {
            match item {
                Item::Job(_) if self.interrupt.is_due() => {
                    note(
                        "interrupted; the other functions were not started, and an old file stays",
                    );
                    return Ok((exit.max(Exit::Undecided), false));
                }
                Item::Job(job) => exit = exit.max(self.on_function(&job)?),
                Item::Note(text) => note(text),
                Item::Bad(failure) => exit = exit.max(failure.report()),
            }
            if self.out.is_closed() {
                break;
            }
        }
        match (self.written, exit) {
            (0, Exit::Done) => Err(Failure::new(Exit::BadInput, "the input has no function")),
            _ => Ok((exit, true)),
        }
    }

    /// A bad function does not keep the others from their circuits.
    fn on_function(&mut self, job: &Job) -> Result<Exit> {
        if self.written > 0 {
            require_room_for_several(self.format)?;
        }
        let searched = self
            .options
            .table
            .function(&job.function)
            .and_then(|(function, notes)| {
                (self.options.output).require_fit(&job.name, function.outputs().len())?;
                notes.iter().for_each(note);
                let source = Source {
                    name: &job.name,
                    function: Some(&function),
                    circuit: job.start(),
                    netlist: job.read_netlist(),
                };
                self.search(
                    &source,
                    &self.options.limits.deadline(self.interrupt.clone()),
                )
            });
        match searched {
            Ok(result) => {
                let ports = self.naming.named(job, job.netlist(result.circuit.to_xag()));
                self.write(&job.name, ports, &result)
            }
            Err(failure) => Ok(failure.report()),
        }
    }

    /// Reading it counts against the `deadline`.
    fn on_circuit(&mut self, place: &str, netlist: Netlist, deadline: &Stop) -> Result<Exit> {
        if self.options.table.has_care() {
            return Err(Failure::bad_input(
                "--care",
                "this circuit is too large for a table",
            ));
        }
        (self.options.output).require_fit(place, netlist.xag().outputs().len())?;
        let stop = deadline
            .time_left()
            .into_iter()
            .fold(self.interrupt.clone(), Stop::or_after);
        let (name, circuit): (String, &Xag) =
            (netlist.name().unwrap_or(place).into(), netlist.xag());
        let result = self.search(
            &Source {
                name: &name,
                function: None,
                circuit: Some(circuit),
                netlist: Some(&netlist),
            },
            &stop,
        )?;
        self.write(&name, self.options.output.styled(netlist), &result)
    }

    fn search(&self, source: &Source, stop: &Stop) -> Result<Minimized> {
        let (best, Options { set, limits, .. }) = (AtomicU64::new(u64::MAX), self.options);
        let status = || match best.load(Ordering::Relaxed) {
            u64::MAX => format!("{}: looking for starts", short(source.name)),
            cost => format!("{}: cost {cost}", short(source.name)),
        };
        let report = |cost| _ = best.fetch_min(cost, Ordering::Relaxed);
        with_status(status, || {
            gates::minimize(source, set, &self.known, limits.seed, stop, report)
        })
    }

    fn write(&mut self, name: &str, ports: Netlist, result: &Minimized) -> Result<Exit> {
        let (set, format) = (&self.options.set, self.format);
        let netlist = gates::netlist(name, ports, set, result)?
            .with_intrinsics(self.options.intrinsics.map(Into::into));
        if self.written > 0 && format != Format::Json {
            self.out.write(|out| writeln!(out))?;
        }
        let written = self.out.write(|out| netlist.write(format, out));
        if written.is_err() {
            return keep_if_missed(written, Some(name), |format, file| {
                netlist.write(format, file)
            });
        }
        self.out.flush()?;
        self.written += 1;
        if matches!(self.out, Destination::File(..)) {
            say(gates::summary(name, set, result));
        }
        if !result.has_converged {
            note(format_args!(
                "{}: stopped early; a longer --timeout may gain more",
                short(name)
            ));
        }
        Ok(if result.has_converged {
            Exit::Done
        } else {
            Exit::Undecided
        })
    }
}
