//! Writes the results of `xag synth` in the chosen format.

use xag_io::Format;

use super::journal::Journal;
use super::work::Outcome;
use crate::batch::Sink;
use crate::destination::{Destination, OutputOptions};
use crate::front::exit::{Exit, Failure, Result};
use crate::front::record::Record;
use crate::front::wording::{counted, short};
use crate::naming::{Naming, require_room_for_several};
use crate::rescue::keep_if_missed;
use crate::terminal::note;

pub(super) struct Writer<'a> {
    pub(super) journal: Option<&'a Journal>,
    out: Destination,
    format: Format,
    naming: Naming<'a>,
    written: usize,
    /// Those of them whose oracle missed its limit on qubits.
    missed: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(options: &'a OutputOptions, format: Format) -> Result<Self> {
        Ok(Self {
            journal: None,
            naming: Naming::new(options, format),
            out: options.open()?,
            format,
            written: 0,
            missed: 0,
        })
    }

    /// Carries over earlier results that no function of this run asked for.
    pub(super) fn write_foreign(&mut self, records: Vec<Record>) -> Result<()> {
        if records.is_empty() || self.format != Format::Json {
            return Ok(());
        }
        note(format_args!(
            "kept {} of other functions or options at the end",
            counted(records.len(), "earlier result")
        ));
        records
            .iter()
            .try_for_each(|record| self.out.write(|out| out.write_all(&record.to_json())))
    }

    pub(super) fn commit(self) -> Result<()> {
        if self.written - self.missed > 1 && self.format == Format::Qasm {
            note(
                "each function is a program of its own, and a reader takes only one; split them at the lines OPENQASM",
            );
        }
        match self.missed > 0 && self.missed == self.written {
            true => Ok(()),
            false => self.out.commit(),
        }
    }
}

impl Sink<Outcome> for Writer<'_> {
    fn take(
        &mut self,
        Outcome {
            job,
            records,
            remarks,
        }: Outcome,
    ) -> Result<Exit> {
        let mut exit = Exit::Done;
        for record in &records {
            self.written += 1;
            if self.written > 1 && self.format != Format::Json {
                require_room_for_several(self.format)?;
                self.out.write(|out| writeln!(out))?;
            }
            let netlist = || job.netlist(record.circuit.clone());
            let written = self.out.write_record(record, self.format, || {
                (self.naming).named(&job, netlist().with_comment(&record.summary()))
            });
            self.missed += usize::from(written.is_err());
            exit = exit.max(keep_if_missed(written, Some(&job.name), |format, file| {
                netlist().write(format, file)
            })?);
            let is_on_screen =
                self.format == Format::Text && !matches!(self.out, Destination::File(..));
            // A journal that fails stops the searches, and its error says all that there is to say.
            let is_explained = record.claims.interrupted
                && self.journal.is_some_and(|journal| journal.check().is_err());
            if record.exit() != Exit::Done && !is_on_screen && !is_explained {
                let findings = record.findings().join(" ");
                note(format_args!("{}: {findings}", short(&job.name)));
            }
            exit = exit.max(record.exit());
        }
        if !remarks.is_empty() {
            self.flush()?;
        }
        Ok(remarks
            .into_iter()
            .map(Failure::report)
            .fold(exit, Exit::max))
    }

    fn flush(&mut self) -> Result<()> {
        self.out.flush()
    }

    fn is_closed(&self) -> bool {
        self.out.is_closed()
    }
}
