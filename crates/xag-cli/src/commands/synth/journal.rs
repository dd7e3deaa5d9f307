//! Keeps each result of a batch on disk from the moment that it is ready, for `--resume`.
//!
//! Results are appended as JSON lines in the order in which they finish, to `OUT.partial`. With
//! `--resume` and JSON output they go to `OUT` itself. Either way `OUT` is in input order at the end.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use xag_io::Format;

use super::Options;
use crate::front::exit::{Failure, Result};
use crate::front::record::{Record, Unreadable, without_padding};
use crate::terminal::note;

pub(super) struct Journal {
    target: PathBuf,
    partial: PathBuf,
    path: PathBuf,
    /// Opened at the first result, so that a run without results leaves no file. After an error
    /// nothing more is written, so that only the last line can be damaged.
    file: Mutex<Option<io::Result<File>>>,
    /// Set at an error, so that the batch stops.
    interrupted: Arc<AtomicBool>,
    /// Earlier results by name, each with its position.
    earlier: Mutex<HashMap<String, Vec<(usize, Record)>>>,
}

impl Journal {
    /// `None` unless a batch goes to a regular file.
    pub(super) fn open(
        options: &Options,
        format: Format,
        interrupted: &Arc<AtomicBool>,
    ) -> Result<Option<Self>> {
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
            interrupted: Arc::clone(interrupted),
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

    pub(super) fn append(&self, records: &[Record]) {
        let lines: Vec<u8> = records.iter().flat_map(Record::to_json).collect();
        let mut state = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = (state.take()).unwrap_or_else(|| open_after_last_whole_line(&self.path));
        let written = file.and_then(|mut file| file.write_all(&lines).map(|()| file));
        if state.insert(written).is_err() {
            self.interrupted.store(true, Ordering::Relaxed);
        }
    }

    /// Fails if a result could not be appended.
    pub(super) fn check(&self) -> Result<()> {
        match &*self.file.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(Err(error)) => Err(Failure::writing(
                format_args!("the journal {}", self.path.display()),
                error,
            )),
            _ => Ok(()),
        }
    }

    /// `is_superseded` says that the target now holds every result.
    pub(super) fn close(&self, is_superseded: bool) {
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

/// The bytes that the file has now. A device has none, though it may never end.
fn content(path: &Path) -> io::Result<impl Read> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    Ok(file.take(length))
}

fn read(path: &Path) -> Result<Vec<Record>> {
    let content = match content(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        other => other.map_err(|error| Failure::bad_input(path.display(), error))?,
    };
    let record = |(number, record)| match record {
        Ok(record) => Some(Ok(record)),
        Err(Unreadable::CutOff) => None,
        Err(Unreadable::Foreign(cause)) => Some(Err(Failure::bad_input(
            format_args!("{}, line {number}", path.display()),
            format!("{cause}; move the file away, or choose another -o"),
        ))),
    };
    Record::read_lines(content).filter_map(record).collect()
}

/// Drops a last line that was cut off, and ends one that only lacks its line break.
fn open_after_last_whole_line(path: &Path) -> io::Result<File> {
    let mut file = OpenOptions::new().create(true).append(true).open(path)?;
    let mut bytes = Vec::new();
    content(path)?.read_to_end(&mut bytes)?;
    let start = bytes
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    let last_line = without_padding(&bytes[start..]);
    if Record::from_json(last_line).is_ok() {
        file.set_len((start + last_line.len()) as u64)?;
        file.write_all(b"\n")?;
    } else if start < bytes.len() {
        file.set_len(start as u64)?;
    }
    Ok(file)
}
