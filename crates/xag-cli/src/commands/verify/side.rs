//! One side of a comparison: a circuit, or a function given by its table.

use std::io::Read;
use std::path::Path;

use xag_core::{Function, Signal, Xag};
use xag_io::{Entry, FunctionParser, NamedFunction, Netlist, looks_like_circuit};

use crate::commands::circuits;
use crate::exit::{Failure, Result};
use crate::functions::{open, parser_for, place};
use crate::terminal::note;
use crate::values;
use crate::wording::short;

/// A longer file is taken for a circuit: no table of one function is as long.
const MAX_TABLE_BYTES: u64 = 1 << 24;

pub(super) struct Side {
    pub(super) place: String,
    /// For a table, only the ports count.
    pub(super) netlist: Netlist,
    pub(super) table: Option<Function>,
}

impl Side {
    /// A circuit, or a file with one function.
    pub(super) fn read(path: &Path, parser: &FunctionParser) -> Result<Self> {
        let (mut source, mut start) = (open(path)?, Vec::new());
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
                Ok(named) => return Ok(Self::of_function(path, &named)),
                Err(failure) if netlist.is_err() => return Err(failure),
                Err(_) => {}
            }
        }
        let mut side = Self {
            place: short(&place(path)),
            netlist: circuits::reported(path, netlist)?,
            table: None,
        };
        if let Some(care) = side.netlist.care() {
            let function = side.function()?.with_care(care.clone());
            side.table = Some(function.map_err(|error| Failure::bad_input(&side.place, error))?);
        }
        Ok(side)
    }

    /// The function that `argument` spells out. A name is a file that is missing, not a variable.
    pub(super) fn spelled(argument: &Path, parser: &FunctionParser) -> Result<Self> {
        let text = argument.to_string_lossy();
        let is_name = |text: &str| !text.contains(|next| "&|^*+~!=,".contains(next));
        match parser.parse(&text) {
            Ok(named) if named.circuit().is_none() || !is_name(&text) => {
                named.notes().into_iter().for_each(note);
                Ok(Self::of_function(argument, &named))
            }
            Err(error) if !text.contains(['.', '/']) => {
                let cause = format!("there is no such file, and as a function: {error}");
                Err(Failure::bad_input(format_args!("`{text}`"), cause))
            }
            _ => Self::read(argument, parser),
        }
    }

    fn of_function(argument: &Path, named: &NamedFunction) -> Self {
        let function = named.function();
        let mut ports = Xag::new(function.inputs());
        (function.outputs().iter()).for_each(|_| ports.add_output(Signal::FALSE));
        Self {
            place: short(&place(argument)),
            netlist: named.netlist(ports),
            table: Some(function.clone()),
        }
    }

    /// The numbers of inputs and outputs.
    pub(super) fn shape(&self) -> (usize, usize) {
        let circuit = self.netlist.xag();
        (circuit.inputs(), circuit.outputs().len())
    }

    pub(super) fn function(&self) -> Result<Function> {
        let of_circuit = || self.netlist.xag().truth_tables().and_then(Function::new);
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

fn only_function(path: &Path, text: &[u8], parser: &FunctionParser) -> Result<NamedFunction> {
    let mut found = None;
    for entry in parser_for(path, parser).batch(text) {
        match entry {
            Entry::Note(text) => note(format_args!("{}: {text}", place(path))),
            Entry::Error(error) => return Err(Failure::bad_input(place(path), error)),
            Entry::Function(_) if found.is_some() => {
                let cause = "the file has several functions; give one, or a circuit";
                return Err(Failure::bad_input(place(path), cause));
            }
            Entry::Function(named) => found = Some(named),
        }
    }
    found.ok_or_else(|| Failure::bad_input(place(path), "the file has no circuit and no function"))
}
