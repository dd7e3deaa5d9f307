//! The circuits of `--known`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use xag_core::{MAX_INPUTS, Xag};
use xag_io::Netlist;
use xag_synth::KnownCircuit;

use super::exit::{Failure, Result};
use super::wording::{counted, place, short};

/// With more circuits that fitted nowhere, only so many are named.
const MAX_NAMED: usize = 5;

/// Circuits to start from, and where each came from.
#[derive(Default)]
pub struct Known {
    entries: Vec<Entry>,
    /// Those that are results of `xag gates`, as their cells.
    cells: Vec<xag_gates::Circuit>,
    /// How they were read.
    pub notes: Vec<String>,
}

struct Entry {
    place: String,
    is_wide: bool,
    circuit: KnownCircuit,
}

impl Known {
    /// The circuits in these files and folders. None may be one of `targets`, or lie in one, since
    /// those will be written to.
    pub fn read<'a>(
        paths: &[PathBuf],
        targets: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Self> {
        let targets = Vec::from_iter(targets.into_iter().filter_map(|it| it.canonicalize().ok()));
        let (mut known, mut seen) = (Self::default(), Vec::new());
        for path in paths {
            let files = files_at(path)?;
            if files.is_empty() {
                known
                    .notes
                    .push(format!("{}: the folder is empty", short(&place(path))));
            }
            for file in files {
                let real = file.canonicalize().unwrap_or_else(|_| file.clone());
                if targets.iter().any(|target| real.starts_with(target)) {
                    let cause = "a result could replace this known circuit; write it elsewhere";
                    return Err(Failure::bad_input(place(&file), cause));
                }
                if !seen.contains(&real) {
                    seen.push(real);
                    known.read_file(&file)?;
                }
            }
        }
        Ok(known)
    }

    fn read_file(&mut self, path: &Path) -> Result<()> {
        let netlist = Netlist::read(File::open(path).map_err(|error| unreadable(path, error))?);
        let netlist = netlist.map_err(|error| unreadable(path, error))?;
        let name = short(&place(path));
        let notes = netlist.notes().iter().map(|text| format!("{name}: {text}"));
        self.notes.extend(notes);
        self.cells
            .extend(xag_io::internal::cells_of(&netlist).cloned());
        self.add(name, netlist.xag());
        Ok(())
    }

    /// `place` names it in a note.
    pub fn add(&mut self, place: String, circuit: &Xag) {
        self.entries.push(Entry {
            place,
            is_wide: circuit.inputs() > MAX_INPUTS,
            circuit: KnownCircuit::new(circuit.clone()),
        });
    }

    pub fn circuits(&self) -> impl Iterator<Item = KnownCircuit> {
        self.entries.iter().map(|entry| entry.circuit.clone())
    }

    pub(super) fn cells(&self) -> &[xag_gates::Circuit] {
        &self.cells
    }

    /// After the search, a note for each that fitted nowhere.
    pub fn unused(&self) -> Vec<String> {
        let unused = Vec::from_iter(self.entries.iter().filter(|it| !it.circuit.has_fitted()));
        let note = |entry: &&Entry| {
            let why = match entry.is_wide {
                true => {
                    "; with over 16 inputs it must be proved equal to the whole circuit, in a run that keeps no proof"
                }
                false => "",
            };
            format!("{}: this known circuit fitted nowhere{why}", entry.place)
        };
        let mut notes = Vec::from_iter(unused.iter().take(MAX_NAMED).map(note));
        if unused.len() > MAX_NAMED {
            let others = counted(unused.len() - MAX_NAMED, "other known circuit");
            notes.push(format!("{others} fitted nowhere"));
        }
        notes
    }
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    let cause = format!("cannot read it as a known circuit: {cause}");
    Failure::bad_input(short(&path.to_string_lossy()), cause)
}

/// The file at `path`, or those below that folder by name. Links to folders are not followed there.
fn files_at(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|error| unreadable(path, error))?;
    entries.retain(|entry| !is_aside(entry));
    entries.sort();
    let below: Result<Vec<_>> = entries.iter().map(|entry| files_at(entry)).collect();
    Ok(below?.concat())
}

/// What a folder of circuits may hold besides them. Reading a pipe or a device might never end.
fn is_aside(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_text =
        name.ends_with(".md") || ["README", "LICENSE"].iter().any(|it| name.starts_with(it));
    let is_special = path.exists() && !path.is_file() && (path.is_symlink() || !path.is_dir());
    name.starts_with('.') || is_text || is_special
}
