//! A circuit with its ports.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use xag_cli::front::choices::{Word, choose};
use xag_cli::front::exit::Failure;
use xag_cli::front::numbers::{self, Notation};
use xag_cli::front::values::Ports;
use xag_cli::front::{given, inputs, vectors, writing};
use xag_core::{Gate, Signal, Xag};
use xag_io::{Format, OutputFile};

use crate::errors::{bad_value, exception, in_python_terms, of_file};
use crate::given::Given;
use crate::task::{Limits, MAX_BRIEF_BYTES, Task};

/// Each gate as whether it is an AND and its two signals, and the signals of the outputs. A signal is
/// twice its node, plus 1 if it is inverted.
pub(crate) type Gates = (Vec<(bool, usize, usize)>, Vec<usize>);

/// Whether values become vectors, the ports of each party with commas between them, whether the
/// ANDs stand in layers, and the word type.
pub(crate) type Layout = (bool, Vec<String>, bool, Option<String>);

/// `order` is that of the bytes, if values are strings of bytes.
pub(crate) fn notation(msb_first: bool, order: Option<&str>) -> PyResult<Notation> {
    let bytes = order.map(|name| choose("byteorder", name)).transpose();
    let bytes = bytes.map_err(exception)?;
    Ok(Notation { msb_first, bytes })
}

/// The format that is named, or else that of the file's ending.
pub(crate) fn format_of(path: &Path, name: Option<&str>) -> PyResult<Format> {
    match name {
        Some(name) => name.parse().map_err(bad_value),
        None => Format::from_path(path).ok_or_else(|| {
            let path = path.display();
            bad_value(format!(
                "{path}: the ending names no format; give one, such as format='bristol'"
            ))
        }),
    }
}

#[pyclass(frozen, module = "xag._native")]
pub(crate) struct Netlist {
    pub(crate) netlist: Arc<xag_io::Netlist>,
    /// For the head of a file.
    #[pyo3(get)]
    pub(crate) comment: String,
}

impl Netlist {
    pub(crate) fn new(netlist: xag_io::Netlist, comment: impl Into<String>) -> Self {
        Self {
            netlist: Arc::new(netlist),
            comment: comment.into(),
        }
    }

    /// `circuit` behind the ports of `ports`, whose function it computes.
    pub(crate) fn behind(
        ports: &xag_io::Netlist,
        circuit: Xag,
        comment: impl Into<String>,
    ) -> Self {
        let netlist = ports.clone().with_xag(circuit);
        Self::new(netlist.expect("one function has one shape"), comment)
    }

    /// The circuit with the ports that were asked for, and the notes on its parties.
    pub(crate) fn arranged(
        &self,
        format: Format,
        (vectors, parties, layered, word): Layout,
    ) -> PyResult<(Self, Vec<String>)> {
        let (mut netlist, mut notes) = (Arc::clone(&self.netlist), Vec::new());
        if vectors && !parties.is_empty() {
            return Err(bad_value(
                "vectors and parties are for different formats; give one",
            ));
        } else if vectors {
            netlist = Arc::new((*netlist).clone().with_vectors());
        } else if !parties.is_empty() {
            let arranged = inputs::with_parties((*netlist).clone(), &parties, format);
            let (arranged, left_out) = arranged.map_err(exception)?;
            netlist = Arc::new(arranged);
            notes.extend(left_out);
        }
        if let Some(word) = word {
            if !writing::is_code(format) {
                return Err(bad_value("word: only C and Rust have words"));
            }
            let word: Word = choose("word", &word).map_err(exception)?;
            netlist = Arc::new(Arc::unwrap_or_clone(netlist).with_word_type(word.into()));
        }
        if layered {
            netlist = Arc::new(Arc::unwrap_or_clone(netlist).with_layers());
        }
        if matches!(format, Format::Bristol | Format::BristolOld) {
            notes.extend(writing::notes(&netlist, format));
        }
        let comment = self.comment.clone();
        let notes = notes.iter().map(in_python_terms).collect();
        Ok((Self { netlist, comment }, notes))
    }

    fn write_to(&self, format: Format, out: impl Write) -> io::Result<()> {
        let netlist = match self.comment.as_str() {
            "" => Cow::Borrowed(&*self.netlist),
            comment => Cow::Owned((*self.netlist).clone().with_comment(comment)),
        };
        netlist.write(format, out)
    }
}

#[pymethods]
impl Netlist {
    #[getter]
    fn name(&self) -> Option<&str> {
        self.netlist.name()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.netlist.notes().iter().map(in_python_terms).collect()
    }

    #[getter]
    fn ands(&self) -> usize {
        self.netlist.xag().ands()
    }

    #[getter]
    fn xors(&self) -> usize {
        self.netlist.xag().xors()
    }

    #[getter]
    fn and_depth(&self) -> usize {
        self.netlist.xag().and_depth()
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        (
            self.netlist.xag().inputs(),
            self.netlist.xag().outputs().len(),
        )
    }

    #[getter]
    fn names(&self) -> (Vec<String>, Vec<String>) {
        (self.netlist.input_names(), self.netlist.output_names())
    }

    #[getter]
    fn widths(&self) -> (Vec<usize>, Vec<usize>) {
        (self.netlist.input_groups(), self.netlist.output_groups())
    }

    fn gates(&self) -> Gates {
        pickled(self.netlist.xag())
    }

    /// A file without gates that has these ports, for [`restore`].
    fn ports(&self) -> PyResult<Vec<u8>> {
        let (inputs, outputs) = self.shape();
        let mut empty = Xag::new(inputs);
        (0..outputs).for_each(|_| empty.add_output(Signal::FALSE));
        // These say more of their ports than the names, which JSON keeps.
        let says_more = |format: &Format| {
            use Format::*;
            matches!(format, Verilog | Bristol | BristolOld | Aby | Slp)
        };
        let format = self.netlist.format().filter(says_more);
        let mut text = Vec::new();
        Self::behind(&self.netlist, empty, "")
            .write_to(format.unwrap_or(Format::Json), &mut text)?;
        Ok(text)
    }

    fn given(&self, place: &str) -> PyResult<Given> {
        let given = given::Given::of_circuit(place, (*self.netlist).clone());
        given.map(Given::new).map_err(exception)
    }

    fn renamed(&self, name: &str) -> Self {
        Self::new((*self.netlist).clone().with_name(name), &self.comment)
    }

    fn fixed(&self, settings: Vec<String>) -> PyResult<Self> {
        let netlist = inputs::with_fixed((*self.netlist).clone(), &settings);
        Ok(Self::new(netlist.map_err(exception)?, ""))
    }

    /// For each run of wires that one of `texts` is for: its label, its width, and the value.
    fn places(&self, texts: Vec<String>) -> PyResult<Vec<(String, usize, String)>> {
        let place = self.netlist.name().unwrap_or("circuit");
        let ports = Ports::inputs(&self.netlist);
        let runs = numbers::matched(place, &ports, &texts).map_err(exception)?;
        let runs = runs.into_iter();
        Ok(Vec::from_iter(runs.map(|(wires, text)| {
            (ports.label(&wires), wires.len(), text.to_owned())
        })))
    }

    fn evaluate(
        &self,
        values: Vec<String>,
        msb_first: bool,
        order: Option<&str>,
    ) -> PyResult<Vec<String>> {
        let place = self.netlist.name().unwrap_or("circuit");
        numbers::evaluate(place, &self.netlist, &values, notation(msb_first, order)?)
            .map_err(exception)
    }

    /// A sentence for each vector that the circuit fails.
    fn differences(
        &self,
        py: Python,
        content: &[u8],
        place: &str,
        msb_first: bool,
        order: Option<&str>,
    ) -> PyResult<Vec<String>> {
        let notation = notation(msb_first, order)?;
        let outcomes = py.detach(|| vectors::run(place, &self.netlist, content, notation));
        let outcomes = outcomes.map_err(exception)?.into_iter();
        Ok(outcomes.filter_map(|outcome| outcome.difference).collect())
    }

    fn table(&self, py: Python) -> PyResult<Vec<u64>> {
        let tables = py.detach(|| self.netlist.xag().truth_tables());
        Ok(tables
            .and_then(xag_core::Function::new)
            .map_err(bad_value)?
            .entries())
    }

    /// The file, whether it is binary, and notes.
    fn export(
        &self,
        py: Python,
        format: &str,
        layout: Layout,
    ) -> PyResult<(Vec<u8>, bool, Vec<String>)> {
        let (format, mut bytes) = (format.parse().map_err(bad_value)?, Vec::new());
        let (netlist, notes) = self.arranged(format, layout)?;
        py.detach(|| netlist.write_to(format, &mut bytes))
            .map_err(bad_value)?;
        Ok((bytes, format == Format::AigerBinary, notes))
    }

    fn write(
        &self,
        py: Python,
        path: PathBuf,
        format: Option<&str>,
        layout: Layout,
    ) -> PyResult<Vec<String>> {
        let format = format_of(&path, format)?;
        let (netlist, notes) = self.arranged(format, layout)?;
        let write = || {
            let mut file = OutputFile::create(&path)?;
            netlist.write_to(format, &mut file)?;
            file.commit()
        };
        py.detach(write).map_err(|error| of_file(error, &path))?;
        Ok(notes)
    }
}

#[pyfunction]
pub(crate) fn parse(
    py: Python,
    bytes: PyBackedBytes,
    place: String,
    dimacs: bool,
) -> PyResult<Task> {
    Task::start(
        py,
        Limits::default(),
        bytes.len() <= MAX_BRIEF_BYTES,
        move |_| {
            let netlist = match dimacs {
                true => xag_io::Netlist::read_dimacs(&*bytes),
                false => xag_io::Netlist::parse(&bytes),
            };
            Ok(Netlist::new(
                netlist.map_err(|error| Failure::bad_input(place, error))?,
                "",
            ))
        },
    )
}

/// The way back from a pickle.
#[pyfunction]
pub(crate) fn restore(
    ports: &[u8],
    gates: Gates,
    name: Option<&str>,
    comment: &str,
) -> PyResult<Netlist> {
    let ports = xag_io::Netlist::parse(ports).map_err(bad_value)?;
    let xag = unpickled(ports.xag().inputs(), gates)?;
    let netlist = ports.with_name(name.unwrap_or("")).with_xag(xag);
    Ok(Netlist::new(netlist.map_err(bad_value)?, comment))
}

pub(crate) fn pickled(xag: &Xag) -> Gates {
    let number = |signal: &Signal| 2 * signal.node() + usize::from(signal.is_inverted());
    let gate = |gate: &Gate| {
        let [a, b] = gate.fanins();
        (gate.is_and(), number(&a), number(&b))
    };
    (
        xag.gates().iter().map(gate).collect(),
        xag.outputs().iter().map(number).collect(),
    )
}

pub(crate) fn unpickled(inputs: usize, gates: Gates) -> PyResult<Xag> {
    let mut xag = Xag::new(inputs);
    let signal = |number: usize, xag: &Xag| match number / 2 < xag.nodes() {
        true => Ok(Signal::new(number / 2, number % 2 == 1)),
        false => Err(bad_value("the pickled circuit is damaged")),
    };
    for (is_and, a, b) in gates.0 {
        let (a, b) = (signal(a, &xag)?, signal(b, &xag)?);
        xag.add_gate(if is_and {
            Gate::And(a, b)
        } else {
            Gate::Xor(a, b)
        });
    }
    for output in gates.1 {
        xag.add_output(signal(output, &xag)?);
    }
    Ok(xag)
}
