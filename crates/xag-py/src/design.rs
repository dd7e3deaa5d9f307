//! A circuit of modules and calls. Its ports are a `Netlist` without gates, which Python keeps beside it.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use xag_cli::front::exit::{Exit, Failure, Result};
use xag_cli::front::{inputs, numbers, vectors};
use xag_core::internal::{DesignError, Module};
use xag_core::{Signal, Stop, Xag};
use xag_io::internal::{Value, is_streamed, require_streamable, with_values, write_design};
use xag_io::{Format, OutputFile};

use crate::errors::{bad_value, exception, of_file};
use crate::netlist::{Gates, Layout, Netlist, format_of, notation, pickled, unpickled};
use crate::task::{Limits, Task};

/// So many gates are run within milliseconds.
const MAX_BRIEF_SIZE: u64 = 1 << 20;

/// The inputs and gates of a module's body, and the places of the modules that it calls.
type Pickled = (usize, Gates, Vec<usize>);

fn refusal(error: DesignError) -> Failure {
    Failure::new(Exit::BadInput, error)
}

#[pyclass(frozen, module = "xag._native")]
pub(crate) struct Design(pub(crate) Arc<Module>);

impl Design {
    pub(crate) fn new(module: std::result::Result<Module, DesignError>) -> PyResult<Self> {
        Ok(Self(Arc::new(module.map_err(bad_value)?)))
    }

    /// The last of these modules, each of which is made from those that it calls.
    fn linked<T>(
        modules: impl IntoIterator<Item = (T, Vec<usize>)>,
        make: impl Fn(T, &[Arc<Module>]) -> std::result::Result<Module, DesignError>,
    ) -> PyResult<Self> {
        let damaged = || bad_value("the pickled circuit is damaged");
        let mut made: Vec<Arc<Module>> = Vec::new();
        for (module, callees) in modules {
            let callees = callees.into_iter().map(|place| made.get(place).cloned());
            let callees: Vec<_> = callees.collect::<Option<_>>().ok_or_else(damaged)?;
            made.push(Self::new(make(module, &callees))?.0);
        }
        made.pop().map(Self).ok_or_else(damaged)
    }

    /// The design on other inputs. `change` gets a circuit that only hands on the inputs that are
    /// read, and what it makes of that is put in front.
    fn rewired(
        &self,
        ports: &Netlist,
        change: impl FnOnce(xag_io::Netlist) -> Result<xag_io::Netlist>,
    ) -> PyResult<Self> {
        let (old, inputs) = (self.0.body(), self.0.inputs());
        let mut is_read = vec![false; old.nodes()];
        let fanins = old.gates().iter().flat_map(|gate| gate.fanins());
        (fanins.chain(old.outputs().iter().copied())).for_each(|it| is_read[it.node()] = true);
        let mut wiring = Xag::new(inputs);
        for (node, &is_read) in (1..=inputs).zip(&is_read[1..]) {
            wiring.add_output(Signal::new(if is_read { node } else { 0 }, false));
        }
        let wiring = xag_io::Netlist::new(wiring).with_input_names(ports.netlist.input_names());
        let wiring = change(wiring).map_err(exception)?;

        let kept = wiring.xag().inputs();
        let mut body = Xag::new(kept + old.inputs() - inputs);
        let all = Vec::from_iter((0..body.inputs()).map(|index| body.input(index)));
        let fed = [&body.append(wiring.xag(), &all[..kept]), &all[kept..]].concat();
        for output in body.append(old, &fed) {
            body.add_output(output);
        }
        let callees = Vec::from_iter(self.0.callees().cloned());
        Self::new(Module::new(&body.simplified(), &callees))
    }

    /// Whether such a file is written as the design unfolds. It fails if there can be no such file.
    fn streams(&self, format: Format, is_layered: bool) -> PyResult<bool> {
        if is_streamed(format) && !is_layered {
            require_streamable(&self.0, format).map_err(bad_value)?;
            return Ok(true);
        }
        self.0.require_unfoldable().map_err(|error| {
            let streamed = Format::ALL.iter().filter(|&&format| is_streamed(format));
            let names = Vec::from_iter(streamed.map(|format| format.name())).join(", ");
            bad_value(format!("{error}; without layers, {names} need no memory"))
        })?;
        Ok(false)
    }

    /// Runs `work` where Ctrl-C can end it.
    fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Module, &Stop) -> Result<T> + Send + 'static,
    ) -> PyResult<Task> {
        let module = Arc::clone(&self.0);
        let is_brief = module.size() <= MAX_BRIEF_SIZE;
        Task::start(py, Limits::default(), is_brief, move |watch| {
            work(&module, &watch.stop(None))
        })
    }
}

#[pymethods]
impl Design {
    #[staticmethod]
    fn of(circuit: &Netlist) -> PyResult<Self> {
        Self::new(Module::new(circuit.netlist.xag(), &[]))
    }

    #[staticmethod]
    fn restore(modules: Vec<Pickled>) -> PyResult<Self> {
        let module = |(inputs, gates, callees)| Ok((unpickled(inputs, gates)?, callees));
        let modules: PyResult<Vec<_>> = modules.into_iter().map(module).collect();
        Self::linked(modules?, |body, callees| Module::new(&body, callees))
    }

    fn pickled(&self) -> Vec<Pickled> {
        let modules = self.0.modules().into_iter();
        let state = |(it, callees): (&Module, _)| (it.body().inputs(), pickled(it.body()), callees);
        modules.map(state).collect()
    }

    #[getter]
    fn has_calls(&self) -> bool {
        self.0.callees().len() > 0
    }

    #[getter]
    fn ands(&self) -> u64 {
        self.0.ands()
    }

    #[getter]
    fn xors(&self) -> u64 {
        self.0.xors()
    }

    fn and_depth(&self, py: Python) -> PyResult<Task> {
        self.start(py, |module, stop| module.and_depth(stop).map_err(refusal))
    }

    /// The gates of each module, and how often they run.
    fn bodies(&self) -> Vec<(Netlist, u64)> {
        let modules = self.0.modules();
        let mut runs = vec![0_u64; modules.len()];
        runs[modules.len() - 1] = 1;
        for (place, (_, callees)) in modules.iter().enumerate().rev() {
            callees.iter().for_each(|&it| runs[it] += runs[place]);
        }
        let body = |it: &Module| Netlist::new(xag_io::Netlist::new(it.body().clone()), "");
        modules.iter().map(|it| body(it.0)).zip(runs).collect()
    }

    /// The design with an equivalent circuit in the place of each body.
    fn with_bodies(&self, bodies: Vec<Py<Netlist>>) -> PyResult<Self> {
        let modules = self.0.modules().into_iter().zip(&bodies);
        let pairs = modules.map(|((old, callees), new)| ((old, new.get().netlist.xag()), callees));
        // A search takes results for inputs, and so may let one cancel out of an earlier argument.
        Self::linked(pairs, |(old, new), callees| {
            Module::new(new, callees).or_else(|_| Module::new(old.body(), callees))
        })
    }

    /// With `simplify`, without the gates that constants settle and those that calls repeat.
    fn unfolded(&self, py: Python, ports: &Netlist, simplify: bool) -> PyResult<Netlist> {
        let unfold = || match self.has_calls() {
            true if simplify => self.0.unfolded().map(|xag| xag.simplified()),
            true => self.0.unfolded(),
            false => Ok(self.0.body().clone()),
        };
        let xag = py.detach(unfold).map_err(bad_value)?;
        let netlist = (*ports.netlist).clone().with_xag(xag);
        Ok(Netlist::new(netlist.map_err(bad_value)?, ""))
    }

    fn fixed(&self, ports: &Netlist, settings: Vec<String>) -> PyResult<Self> {
        self.rewired(ports, |wiring| inputs::with_fixed(wiring, &settings))
    }

    fn evaluate(
        &self,
        py: Python,
        ports: &Netlist,
        values: Vec<String>,
        msb_first: bool,
        order: Option<&str>,
    ) -> PyResult<Task> {
        let (ports, notation) = (Arc::clone(&ports.netlist), notation(msb_first, order)?);
        self.start(py, move |module, stop| {
            let simulate = |words: &[u64]| module.simulate(words, stop).map_err(refusal);
            let place = ports.name().unwrap_or("circuit");
            numbers::evaluate_by(place, &ports, &values, notation, simulate)
        })
    }

    fn differences(
        &self,
        py: Python,
        ports: &Netlist,
        content: Vec<u8>,
        place: String,
        msb_first: bool,
        order: Option<&str>,
    ) -> PyResult<Task> {
        let (ports, notation) = (Arc::clone(&ports.netlist), notation(msb_first, order)?);
        self.start(py, move |module, stop| {
            let simulate = |words: &[u64]| module.simulate(words, stop).map_err(refusal);
            let outcomes = vectors::run_by(&place, &ports, &*content, notation, simulate)?;
            Ok(Vec::from_iter(
                outcomes.into_iter().filter_map(|it| it.difference),
            ))
        })
    }

    fn require_writable(&self, path: PathBuf, is_layered: bool) -> PyResult<()> {
        self.streams(format_of(&path, None)?, is_layered)?;
        let file = OutputFile::create(&path);
        file.map(drop).map_err(|error| of_file(error, &path))
    }

    /// The task gives the notes, and the `OSError` if there is one.
    fn write(
        &self,
        py: Python,
        ports: &Netlist,
        path: PathBuf,
        format: Option<&str>,
        layout: Layout,
    ) -> PyResult<Task> {
        let format = format_of(&path, format)?;
        let (streams, parties) = (self.streams(format, layout.2)?, layout.1.clone());
        let (arranged, notes) = ports.arranged(format, layout)?;
        let shared_out = |wiring| Ok(inputs::with_parties(wiring, &parties, format)?.0);
        let rewired = (!parties.is_empty()).then(|| self.rewired(ports, shared_out));
        let (rewired, ports) = (rewired.transpose()?, arranged.netlist);
        let design = rewired.as_ref().unwrap_or(self);
        design.start(py, move |module, stop| {
            let write = || {
                let mut file = OutputFile::create(&path)?;
                if streams {
                    write_design(&ports, module, format, stop, &mut file)?;
                } else {
                    let xag = module.unfolded().map_err(io::Error::other)?;
                    let flat = (*ports).clone().with_xag(xag).map_err(io::Error::other)?;
                    flat.write(format, &mut file)?;
                }
                match stop.is_due() {
                    true => Err(io::Error::other(DesignError::Stopped)),
                    false => file.commit(),
                }
            };
            Ok((notes, write().err().map(|error| of_file(error, &path))))
        })
    }
}

/// A circuit without gates whose ports are these values.
#[pyfunction]
pub(crate) fn ports(name: &str, inputs: Vec<Value>, outputs: Vec<Value>) -> PyResult<Netlist> {
    let bits = |values: &[Value]| values.iter().map(|value| value.1).sum();
    let mut empty = Xag::new(bits(&inputs));
    (0..bits(&outputs)).for_each(|_| empty.add_output(Signal::FALSE));
    let netlist = with_values(empty, &inputs, &outputs).map_err(bad_value)?;
    Ok(Netlist::new(netlist.with_name(name), ""))
}
