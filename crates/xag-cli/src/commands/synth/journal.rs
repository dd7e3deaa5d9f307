//! Keeps each result of a batch on disk from the moment that it is ready, for `--resume`.
//!
//! Results are appended as JSON lines in the order in which they finish, to `OUT.partial`. With
//! `--resume` and JSON output they go to `OUT` itself. Either way `OUT` is in input order at the end.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use xag_io::Format;

use super::Options;
use crate::front::exit::{Failure, Result};
use crate::front::record::{Record, Unreadable};
use crate::terminal::note;

pub(super) struct Journal {
    target: PathBuf,
    partial: PathBuf,
    path: PathBuf,
    /// Opened at the first result, so that a run without results leaves no file.
    file: Mutex<Option<File>>,
    /// Earlier results by name, each with its position.
    earlier: Mutex<HashMap<String, Vec<(usize, Record)>>>,
}

impl Journal {
    /// `None` unless a batch goes to a regular file.
    pub(super) fn open(options: &Options, format: Format) -> Result<Option<Self>> {
        let is_regular = |path: &&Path| {
            (path.is_file() || !path.exists())
                && !path.starts_with("/dev")
                && !path.starts_with("/proc")
        };
        let Some(target) = options.output.path().filter(is_regular) else {
            return if options.resume {
                Err(Failure::bad_input(
                    "--resume",
                    "it needs -o with a regular file",
                ))
            } else {
                Ok(None)
            };
        };
        if !options.resume && !options.sources.is_batch() {
            return Ok(None);
        }
        let partial = target.with_added_extension("partial");
        let is_own_journal = options.resume && format == Format::Json;
        let mut earlier: HashMap<String, Vec<_>> = HashMap::new();
        let from_partial = read(&partial)?;
        if options.resume {
            let from_target = if is_own_journal {
                read(target)?
            } else {
                Vec::new()
            };
            for (position, record) in from_target.into_iter().chain(from_partial).enumerate() {
                earlier
                    .entry(record.name.clone())
                    .or_default()
                    .push((position, record));
            }
        } else if !from_partial.is_empty() {
            note(format_args!(
                "{} holds results of a stopped run; `--resume` would use them",
                partial.display()
            ));
        }
        let path = if is_own_journal {
            target.into()
        } else {
            partial.clone()
        };
        Ok(Some(Self {
            target: target.into(),
            partial,
            path,
            file: Mutex::new(None),
            earlier: Mutex::new(earlier),
        }))
    }

    pub(super) fn target_exists(&self) -> bool {
        self.target.exists()
    }

    /// Takes out the earlier results for one problem, the oldest first.
    pub(super) fn take(
        &self,
        name: &str,
        is_same_problem: impl Fn(&Record) -> bool,
    ) -> Vec<Record> {
        let mut earlier = self.earlier.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(records) = earlier.get_mut(name) else {
            return Vec::new();
        };
        let matching = records.extract_if(.., |(_, record)| is_same_problem(record));
        matching.map(|(_, record)| record).collect()
    }

    pub(super) fn unclaimed(&self) -> Vec<Record> {
        let mut earlier = self.earlier.lock().unwrap_or_else(PoisonError::into_inner);
        let mut records: Vec<_> = earlier.drain().flat_map(|(_, records)| records).collect();
        records.sort_by_key(|&(position, _)| position);
        records.into_iter().map(|(_, record)| record).collect()
    }

    pub(super) fn append(&self, records: &[Record]) -> Result<()> {
        let lines: Vec<u8> = records.iter().flat_map(Record::to_json).collect();
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut append = || match &mut *file {
            Some(file) => file.write_all(&lines),
            None => file
                .insert(open_after_last_whole_line(&self.path)?)
                .write_all(&lines),
        };
        append().map_err(|error| Failure::writing(self.path.display(), &error))
    }

    /// `is_superseded` says that the target now holds every result.
    pub(super) fn close(self, is_superseded: bool) {
        if is_superseded {
            let _ = fs::remove_file(&self.partial);
        } else if self.path.exists() {
            note(format_args!(
                "the results so far are in {}; `--resume` does the rest",
                self.path.display()
            ));
        }
    }
}

fn read(path: &Path) -> Result<Vec<Record>> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        other => other.map_err(|error| Failure::bad_input(path.display(), error))?,
    };
    let record = |(number, line): (usize, &[u8])| match Record::from_json(line) {
        Ok(record) => Some(Ok(record)),
        Err(Unreadable::CutOff) => None,
        Err(Unreadable::Foreign(cause)) => Some(Err(Failure::bad_input(
            format_args!("{}, line {number}", path.display()),
            format!("{cause}; move the file away, or choose another -o"),
        ))),
    };
    (1..)
        .zip(bytes.split(|&byte| byte == b'\n'))
        .filter_map(record)
        .collect()
}

/// Drops a last line that was cut off, and ends one that only lacks its line break.
fn open_after_last_whole_line(path: &Path) -> io::Result<File> {
    let mut file = OpenOptions::new().create(true).append(true).open(path)?;
    let bytes = fs::read(path)?;
    let last_line = bytes
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    match Record::from_json(&bytes[last_line..]) {
        Ok(_) => file.write_all(b"\n")?,
        Err(_) => file.set_len(last_line as u64)?,
    }
    Ok(file)
}
