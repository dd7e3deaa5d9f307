//! Writes the results of `xag synth` in the chosen format.

use std::collections::HashSet;
use std::path::Path;

use xag_io::{Format, Netlist};

use super::journal::Journal;
use super::work::Outcome;
use crate::batch::Sink;
use crate::destination::{Destination, OutputOptions};
use crate::front::exit::{Exit, Failure, Result};
use crate::front::record::Record;
use crate::front::wording::{counted, short};
use crate::front::writing::is_code;
use crate::terminal::note;

/// What the readers call a lookup table that has no name.
const UNNAMED_SBOX: &str = "sbox";

pub(super) struct Writer<'a> {
    options: &'a OutputOptions,
    pub(super) journal: Option<&'a Journal>,
    out: Destination,
    format: Format,
    /// What to call a function that has no name.
    file_stem: Option<String>,
    written: usize,
    /// Names of functions and modules so far, without what a language might drop from them.
    names: HashSet<String>,
}

pub(super) fn require_room_for_several(format: Format) -> Result<()> {
    match format {
        Format::Aiger
        | Format::AigerBinary
        | Format::Bristol
        | Format::BristolOld
        | Format::Eqn
        | Format::Bench
        | Format::Qasm3
        | Format::Aby => Err(Failure::bad_input(
            format,
            "a file of this format holds one circuit; give one function, or use json, c, rust, verilog or blif",
        )),
        _ => Ok(()),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(options: &'a OutputOptions, format: Format) -> Result<Self> {
        Ok(Self {
            options,
            journal: None,
            file_stem: (options.path())
                .and_then(Path::file_stem)
                .map(|stem| stem.to_string_lossy().into()),
            out: options.open()?,
            format,
            written: 0,
            names: HashSet::new(),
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
        self.out.commit()
    }

    /// `name`, with a number if a source file would otherwise define it twice.
    fn unique(&mut self, name: &str) -> String {
        if matches!(self.format, Format::Text | Format::Json) {
            return name.into();
        }
        let key: String = name
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .take(24)
            .collect();
        if self.names.insert(key.to_lowercase()) {
            name.into()
        } else {
            format!("n{}_{name}", self.written)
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
            let name = (self.options.name.clone())
                .or(self.file_stem.clone().filter(|_| job.is_unnamed))
                .unwrap_or_else(|| job.name.clone());
            let mut name = self.unique(&name);
            // Programs call a file's unnamed table by the default name, so that stays as an alias.
            let has_alias = is_code(self.format) && self.options.name.is_none();
            let alias = match self.file_stem.clone() {
                Some(stem)
                    if has_alias && name == UNNAMED_SBOX && !stem.eq_ignore_ascii_case(&name) =>
                {
                    Some(std::mem::replace(&mut name, self.unique(&stem)))
                }
                _ => None,
            };
            self.out.write_record(record, self.format, || {
                let netlist = job
                    .netlist(record.circuit.clone())
                    .with_comment(&record.summary());
                let netlist = alias.into_iter().fold(netlist, Netlist::with_alias);
                let netlist = self.options.styled(netlist);
                if name == job.name && self.options.name.is_none() {
                    netlist
                } else {
                    netlist.with_name(name)
                }
            })?;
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
