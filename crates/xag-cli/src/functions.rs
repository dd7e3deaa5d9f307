//! The functions of a command line, from arguments, files and standard input, as they come.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use xag_core::{Function, Xag};
use xag_io::{Entry, FunctionParser, NamedFunction, Netlist, looks_like_circuit};

use crate::front::exit::{Failure, Result};
use crate::front::gates::fits_a_table;
use crate::front::given::{function_of, parser_for};
use crate::front::wording::{place, short};
use crate::terminal::note;

/// Enough to reach past the opening comment of a circuit file.
const BYTES_TO_TELL_A_CIRCUIT: usize = 1 << 16;

#[derive(Args, Clone)]
pub(crate) struct Sources {
    /// A truth table (0xe8), an expression ("a&b ^ c"), a file, or - for standard input
    #[arg(value_name = "FUNCTION", required_unless_present = "file")]
    functions: Vec<String>,

    /// A file with one function a line, or a small circuit; may be repeated
    #[arg(long, value_name = "PATH")]
    file: Vec<PathBuf>,

    /// The number of inputs, where the text does not fix it
    #[arg(long, value_name = "N", value_parser = crate::options::in_range(0..=16))]
    inputs: Option<usize>,

    #[command(flatten)]
    reading: ReadOptions,
}

/// How a file of gates is read.
#[derive(Args, Clone, Copy, Default)]
pub(crate) struct ReadOptions {
    /// The file is a DIMACS formula, to be taken as a circuit that gives 1 where it holds
    #[arg(long)]
    dimacs: bool,
}

impl ReadOptions {
    /// The circuit in a file, whose notes are shown.
    pub(crate) fn circuit(self, path: &Path) -> Result<Netlist> {
        let netlist = self.read(open(path)?);
        let netlist = netlist.map_err(|error| Failure::bad_input(place(path), error))?;
        show_notes(&place(path), &netlist);
        Ok(netlist)
    }

    fn read(self, source: impl Read) -> std::result::Result<Netlist, xag_io::Error> {
        match self.dimacs {
            true => Netlist::read_dimacs(source),
            false => Netlist::read(source),
        }
    }
}

fn show_notes(place: &str, netlist: &Netlist) {
    (netlist.notes().iter()).for_each(|text| note(format_args!("{}: {text}", short(place))));
}

/// A function to work on.
pub(crate) struct Job {
    pub(crate) name: String,
    /// Whether the name is only the text of the function.
    pub(crate) is_unnamed: bool,
    pub(crate) function: Function,
    origin: Origin,
}

enum Origin {
    Text(NamedFunction),
    Circuit(Box<Netlist>),
}

pub(crate) enum Item {
    Job(Box<Job>),
    Note(String),
    Bad(Failure),
}

/// The sources of a command that also takes one circuit of any size.
pub(crate) enum AnySize {
    /// With its place.
    Large(String, Box<Netlist>),
    Functions(Items),
}

type Items = Box<dyn Iterator<Item = Item>>;

impl Job {
    /// The circuit that the function was written as.
    pub(crate) fn start(&self) -> Option<&Xag> {
        match &self.origin {
            Origin::Text(named) => named.circuit(),
            Origin::Circuit(netlist) => Some(netlist.xag()),
        }
    }

    /// The file of gates that it was read from.
    pub(crate) fn read_netlist(&self) -> Option<&Netlist> {
        match &self.origin {
            Origin::Text(_) => None,
            Origin::Circuit(netlist) => Some(netlist),
        }
    }

    /// A circuit for the function, under the user's names.
    pub(crate) fn netlist(&self, circuit: Xag) -> Netlist {
        match &self.origin {
            Origin::Text(named) => named.netlist(circuit),
            Origin::Circuit(netlist) => netlist
                .clone()
                .with_xag(circuit)
                .expect("it computes the same function"),
        }
    }
}

impl Sources {
    /// Whether there may be more than one function.
    pub(crate) fn is_batch(&self) -> bool {
        !matches!((&self.functions[..], &self.file[..]), ([only], []) if only != "-" && !Path::new(only).is_file())
    }

    pub(crate) fn has_several_arguments(&self) -> bool {
        self.functions.len() + self.file.len() > 1
    }

    /// Refuses, before any work, a file that is missing or that the results would replace.
    pub(crate) fn check(&self, output: Option<&Path>) -> Result<()> {
        let named = self
            .functions
            .iter()
            .filter(|text| *text == "-" || is_path_like(text) || Path::new(text).is_file())
            .map(Path::new);
        for path in named.chain(self.file.iter().map(PathBuf::as_path)) {
            // Opening a pipe twice would lose what is in it.
            if path.is_dir() || !path.exists() {
                open(path)?;
            }
            refuse_to_replace(path, output)?;
        }
        Ok(())
    }

    /// As [`items`](Self::items), but the only file may be a circuit that no table holds.
    pub(crate) fn of_any_size(self, parser: FunctionParser) -> Result<AnySize> {
        let path = match (&self.functions[..], &self.file[..]) {
            ([text], []) if names_a_file(&parser, self.reading, text) => PathBuf::from(text),
            ([], [path]) => path.clone(),
            _ => return Ok(AnySize::Functions(Box::new(self.items(parser)))),
        };
        let (place, bad) = (place(&path), |error| {
            Failure::bad_input(place(&path), error)
        });
        let content = xag_io::internal::read_bytes(open(&path)?).map_err(bad)?;
        match self.reading.read(&content[..]) {
            Ok(netlist) if netlist.format().is_some() && !fits_a_table(netlist.xag()) => {
                show_notes(&place, &netlist);
                Ok(AnySize::Large(place, Box::new(netlist)))
            }
            _ => {
                let parser = parser.with_inputs(self.inputs);
                Ok(AnySize::Functions(contents(
                    &parser,
                    self.reading,
                    &path,
                    Box::new(io::Cursor::new(content)),
                )))
            }
        }
    }

    pub(crate) fn items(self, parser: FunctionParser) -> impl Iterator<Item = Item> {
        let (parser, reading) = (parser.with_inputs(self.inputs), self.reading);
        let arguments = self
            .functions
            .into_iter()
            .flat_map(move |text| argument(&parser, reading, &text));
        arguments.chain(
            self.file
                .into_iter()
                .flat_map(move |path| file(&parser, reading, &path)),
        )
    }
}

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>> {
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    match File::open(path) {
        Ok(_) if path.is_dir() => Err(Failure::bad_input(
            path.display(),
            "this is a folder; name a file",
        )),
        Ok(file) => Ok(Box::new(file)),
        Err(error) => Err(Failure::bad_input(
            path.display(),
            format!("cannot read it: {error}"),
        )),
    }
}

/// Whether `output` is the file `input`, or the one that standard input comes from.
pub(crate) fn is_same_file(input: &Path, output: Option<&Path>) -> bool {
    let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let input = real(if input == "-" {
        Path::new("/dev/stdin")
    } else {
        input
    });
    input.is_some() && input == output.and_then(real)
}

pub(crate) fn refuse_to_replace(input: &Path, output: Option<&Path>) -> Result<()> {
    match is_same_file(input, output) {
        true => Err(Failure::bad_input(
            place(input),
            "the result would replace this input; choose another -o",
        )),
        false => Ok(()),
    }
}

fn is_path_like(text: &str) -> bool {
    text.contains(['.', '/'])
        && text
            .chars()
            .all(|letter| letter.is_alphanumeric() || "./_-".contains(letter))
}

fn one(item: Item) -> Items {
    Box::new(std::iter::once(item))
}

fn of_text(named: NamedFunction, argument: Option<&str>) -> Box<Job> {
    Box::new(Job {
        is_unnamed: argument
            .is_some_and(|text| text.trim() == named.name() || !text.contains(named.name())),
        name: named.name().into(),
        function: named.function().clone(),
        origin: Origin::Text(named),
    })
}

fn names_a_file(parser: &FunctionParser, reading: ReadOptions, text: &str) -> bool {
    text == "-"
        || reading.dimacs
        || is_path_like(text)
        || (Path::new(text).is_file() && parser.parse(text).is_err())
}

fn argument(parser: &FunctionParser, reading: ReadOptions, text: &str) -> Items {
    if names_a_file(parser, reading, text) {
        return file(parser, reading, Path::new(text));
    }
    match parser.parse(text) {
        Ok(named) => {
            let mut notes = named.notes();
            if Path::new(text).is_file() {
                notes.push(format!(
                    "`{text}` was read as a function; for the file of that name, write ./{text}"
                ));
            }
            Box::new(
                notes
                    .into_iter()
                    .map(Item::Note)
                    .chain([Item::Job(of_text(named, Some(text)))]),
            )
        }
        Err(error) => one(Item::Bad(Failure::bad_input(
            format_args!("`{text}`"),
            error,
        ))),
    }
}

fn file(parser: &FunctionParser, reading: ReadOptions, path: &Path) -> Items {
    match open(path) {
        Ok(source) => contents(parser, reading, path, source),
        Err(failure) => one(Item::Bad(failure)),
    }
}

fn contents(
    parser: &FunctionParser,
    reading: ReadOptions,
    path: &Path,
    source: Box<dyn Read>,
) -> Items {
    let place = place(path);
    let mut source = BufReader::with_capacity(BYTES_TO_TELL_A_CIRCUIT, source);
    if reading.dimacs || source.fill_buf().is_ok_and(looks_like_circuit) {
        return circuit(reading, source, &place)
            .unwrap_or_else(|cause| one(Item::Bad(Failure::bad_input(&place, cause))));
    }
    let entries = parser_for(path, parser).batch(source);
    Box::new(entries.map(move |entry| match entry {
        Entry::Function(named) => {
            let mut job = of_text(named, None);
            if job.name.is_empty() {
                job.name.clone_from(&place);
            }
            Item::Job(job)
        }
        Entry::Note(note) => Item::Note(format!("{place}: {note}")),
        Entry::Error(error) => Item::Bad(Failure::bad_input(&place, error)),
    }))
}

fn circuit(
    reading: ReadOptions,
    source: impl Read,
    place: &str,
) -> std::result::Result<Items, String> {
    let netlist = reading.read(source).map_err(|error| error.to_string())?;
    let function = function_of(&netlist)
        .map_err(|error| format!("{error}; `xag optimize` takes circuits of any size"))?;
    let notes = netlist
        .notes()
        .iter()
        .map(|note| Item::Note(format!("{place}: {note}")));
    let mut items: Vec<Item> = notes.collect();
    items.push(Item::Job(Box::new(Job {
        name: netlist.name().unwrap_or(place).into(),
        is_unnamed: false,
        function,
        origin: Origin::Circuit(Box::new(netlist)),
    })));
    Ok(Box::new(items.into_iter()))
}
