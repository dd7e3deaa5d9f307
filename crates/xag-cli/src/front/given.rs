//! What a user gave to compare or to solve: a circuit, or a function by its table.

use std::ffi::OsStr;
use std::io::Read;
use std::path::Path;

use xag_core::{Function, Signal, TruthTable, Xag};
use xag_io::{Entry, FunctionParser, NamedFunction, Netlist, looks_like_circuit};

use super::exit::{Failure, Result};
use super::inputs::with_fixed;
use super::values;
use super::wording::{place, short};

/// A longer file is taken for a circuit: no table of one function is as long.
const MAX_TABLE_BYTES: u64 = 1 << 24;

pub struct Given {
    pub place: String,
    /// Without `has_gates`, only its ports count.
    pub netlist: Netlist,
    has_gates: bool,
    pub table: Option<Function>,
    /// How it was read.
    pub notes: Vec<String>,
}

impl Given {
    /// The content of `path`: a circuit, or one function.
    pub fn read(path: &Path, mut source: impl Read, parser: &FunctionParser) -> Result<Self> {
        let mut start = Vec::new();
        let read = source
            .by_ref()
            .take(MAX_TABLE_BYTES)
            .read_to_end(&mut start);
        let length = read.map_err(|error| Failure::bad_input(place(path), error))?;
        let netlist = Netlist::read(start.as_slice().chain(source));
        // Digits alone are read as `synth` reads them, not as a `.truth` file at any price.
        let has_gates = netlist.as_ref().is_ok_and(|read| read.format().is_some());
        if !has_gates && (length as u64) < MAX_TABLE_BYTES && !looks_like_circuit(&start) {
            match only_function(path, &start, parser) {
                Ok(given) => return Ok(given),
                Err(failure) if netlist.is_err() => return Err(failure),
                Err(_) => {}
            }
        }
        let netlist = netlist.map_err(|error| Failure::bad_input(place(path), error))?;
        let mut given = Self::of_circuit(&place(path), netlist)?;
        let notes = given.netlist.notes().iter();
        given.notes = notes
            .map(|note| format!("{}: {note}", given.place))
            .collect();
        Ok(given)
    }

    pub fn of_circuit(place: &str, netlist: Netlist) -> Result<Self> {
        let table = netlist.care().map(|_| function_of(&netlist)).transpose();
        Ok(Self {
            table: table.map_err(|error| Failure::bad_input(place, error))?,
            place: short(place),
            netlist,
            has_gates: true,
            notes: Vec::new(),
        })
    }

    /// With a constant for each `PORT=VALUE` of `settings`.
    pub fn with_fixed(self, settings: &[String]) -> Result<Self> {
        match settings {
            [] => Ok(self),
            _ if !self.has_gates => Err(Failure::bad_input(self.place, "--fix needs a circuit")),
            _ => Self::of_circuit(&self.place, with_fixed(self.netlist, settings)?),
        }
    }

    pub fn of_function(place: &str, named: &NamedFunction) -> Self {
        let bare = Self::of_table(place, named.function().clone());
        let circuit = named.circuit().unwrap_or(bare.netlist.xag());
        Self {
            netlist: named.netlist(circuit.clone()),
            has_gates: named.circuit().is_some(),
            notes: named.notes(),
            ..bare
        }
    }

    pub fn of_table(place: &str, function: Function) -> Self {
        let mut ports = Xag::new(function.inputs());
        (function.outputs().iter()).for_each(|_| ports.add_output(Signal::FALSE));
        Self {
            place: short(place),
            netlist: Netlist::new(ports),
            has_gates: false,
            table: Some(function),
            notes: Vec::new(),
        }
    }

    /// The circuit that it was written as.
    pub fn start(&self) -> Option<&Xag> {
        self.has_gates.then(|| self.netlist.xag())
    }

    /// The numbers of inputs and outputs.
    pub fn shape(&self) -> (usize, usize) {
        let circuit = self.netlist.xag();
        (circuit.inputs(), circuit.outputs().len())
    }

    pub fn function(&self) -> Result<Function> {
        let of_circuit = || function_of(&self.netlist);
        let function = self.table.clone().map_or_else(of_circuit, Ok);
        function.map_err(|error| Failure::bad_input(&self.place, error))
    }

    pub(super) fn evaluate(&self, inputs: &[bool]) -> Vec<bool> {
        let Some(function) = &self.table else {
            return values::evaluate(&self.netlist, inputs);
        };
        let row = (inputs.iter().rev()).fold(0, |row, &bit| 2 * row + usize::from(bit));
        function
            .outputs()
            .iter()
            .map(|table| table.get(row))
            .collect()
    }
}

/// The tables of a small circuit, on the rows that matter to it.
pub(crate) fn function_of(netlist: &Netlist) -> std::result::Result<Function, xag_core::Error> {
    let function = Function::new(netlist.xag().truth_tables()?)?;
    (netlist.care().cloned().into_iter()).try_fold(function, Function::with_care)
}

/// `function` on those rows of `care` that matter to it: a PLA has don't-cares of its own.
pub fn restricted(function: Function, care: TruthTable) -> Result<Function> {
    let care = match function.care().filter(|own| own.inputs() == care.inputs()) {
        Some(own) => TruthTable::from_fn(own.inputs(), |row| own.get(row) && care.get(row)),
        None => care,
    };
    (function.with_care(care)).map_err(|error| Failure::bad_input("--care", error))
}

/// The ending `.truth` settles that lines of 0 and 1 are binary.
pub(crate) fn parser_for(path: &Path, parser: &FunctionParser) -> FunctionParser {
    let is_truth = |ending: &OsStr| ending.eq_ignore_ascii_case("truth");
    parser.with_binary_outputs(path.extension().is_some_and(is_truth))
}

fn only_function(path: &Path, text: &[u8], parser: &FunctionParser) -> Result<Given> {
    let (mut found, mut notes, place) = (None, Vec::new(), place(path));
    for entry in parser_for(path, parser).batch(text) {
        match entry {
            Entry::Note(text) => notes.push(format!("{place}: {text}")),
            Entry::Error(error) => return Err(Failure::bad_input(place, error)),
            Entry::Function(_) if found.is_some() => {
                let cause = "the file has several functions; give one, or a circuit";
                return Err(Failure::bad_input(place, cause));
            }
            Entry::Function(named) => found = Some(Given::of_function(&place, &named)),
        }
    }
    let cause = "the file has no circuit and no function";
    let found = found.ok_or_else(|| Failure::bad_input(place, cause))?;
    Ok(Given { notes, ..found })
}
