//! The calls on a function: `synth` and `classify`.

use std::sync::Arc;

use pyo3::prelude::*;
use xag_cli::front::choices::{EngineName, XorEffort, choose};
use xag_cli::front::exit::{Failure, Result};
use xag_cli::front::record::{Claims, Record};
use xag_cli::front::{classes, given, witness};
use xag_core::Function;
use xag_synth::{Synthesizer, table};

use crate::errors::{bad_value, exception};
use crate::given::Given;
use crate::known;
use crate::netlist::Netlist;
use crate::task::{Limits, Task};

/// The class tables settle every function of so many inputs.
const MAX_TABLE_INPUTS: usize = 6;

/// The names of the engine and of the effort on XORs, and whether class tables may be read.
type Method = (String, String, bool);

#[pyfunction]
pub(crate) fn synth(
    py: Python,
    given: &Given,
    care: Option<&Given>,
    max_and_depth: Option<usize>,
    method: Method,
    known: known::Sources,
    limits: Limits,
) -> PyResult<Task> {
    let (given, (engine, xor, use_table)) = (Arc::clone(&given.0), method);
    let engine: EngineName = choose("engine", &engine).map_err(exception)?;
    let xor: XorEffort = choose("xor", &xor).map_err(exception)?;
    let function = restricted(&given, care).map_err(exception)?;
    let known = known::read(&known, &[])?;
    let is_look_up = (use_table && engine == EngineName::Auto && !matches!(xor, XorEffort::Best))
        && (function.inputs() <= MAX_TABLE_INPUTS && function.outputs().len() == 1)
        && (function.care().is_none() && max_and_depth.is_none());
    Task::start(py, limits, is_look_up, move |watch| {
        let mut synthesizer = Synthesizer::new()
            .with_engine(engine.into())
            .with_table(use_table)
            .with_known(known.circuits())
            .with_xor_effort(xor.into())
            .with_max_and_depth(max_and_depth)
            .with_seed(limits.seed)
            .with_time_limit(limits.timeout)
            .with_stop(watch.stop(None))
            .with_progress(move |lower, ands| watch.report((ands, Some(lower), None)));
        if is_look_up {
            synthesizer = synthesizer.with_threads(1);
        }
        if let Some(start) = given.start() {
            synthesizer = synthesizer.with_start(start.clone());
        }
        let name = given.netlist.name().unwrap_or(&given.place);
        let synthesis = synthesizer.run(&function);
        let synthesis = synthesis.map_err(|error| Failure::of_synthesis(name, &error))?;
        let record = Record {
            name: name.into(),
            claims: Claims::of(&synthesis, &function, max_and_depth),
            circuit: synthesis.circuit,
        };
        let (summary, claims) = (record.summary(), record.claims);
        let witness = witness::of(name, &function, &claims.lower_bound_by, claims.lower_bound);
        Ok((
            Netlist::behind(&given.netlist, record.circuit, summary),
            claims.optimal,
            claims.lower_bound,
            claims.lower_bound_by,
            claims.xors_optimal,
            claims.structure,
            witness.map(|json| json.to_string()),
            [known.unused(), known.notes].concat(),
        ))
    })
}

pub(crate) fn restricted(given: &given::Given, care: Option<&Given>) -> Result<Function> {
    let function = given.function()?;
    let Some(care) = care else {
        return Ok(function);
    };
    match care.0.function()?.outputs() {
        [rows] => given::restricted(function, rows.clone()),
        _ => Err(Failure::bad_input("care", "give 0 or 1 for each row")),
    }
}

/// The number, representative, ANDs and proof of a class, the transform, all that in words, and
/// the witness as JSON.
type Class = (
    usize,
    String,
    usize,
    String,
    (Vec<usize>, usize, usize, bool),
    String,
    Option<String>,
);

#[pyfunction]
pub(crate) fn affine_class(py: Python, given: &Given) -> PyResult<Class> {
    let (function, name) = (given.0.function().map_err(exception)?, &given.0.place);
    let class = py.detach(|| table::classify(&function.outputs()[0]));
    let class = class
        .map_err(|error| bad_value(format!("{name}: {error}; `xag synth` can search for it")))?;
    let (transform, proof) = (&class.transform, class.lower_bound_by.to_string());
    let witness = witness::of(name, &function, &proof, class.ands);
    Ok((
        class.number,
        class.representative.to_string(),
        class.ands,
        proof,
        (
            transform.rows(),
            transform.shift(),
            transform.linear(),
            transform.is_inverted(),
        ),
        classes::class_text(name, &given.0.netlist.input_names(), &class),
        witness.map(|json| json.to_string()),
    ))
}

#[pyfunction]
pub(crate) fn structure(py: Python, given: &Given, limits: Limits) -> PyResult<Task> {
    let given = Arc::clone(&given.0);
    Task::start(py, limits, false, move |watch| {
        let (name, stop) = (&given.place, watch.stop(limits.timeout));
        let found = classes::structure(name, &given.function()?, limits.seed, &stop)?;
        let (ands, text) = (
            classes::ands_at_most(found.as_ref()),
            classes::structure_text(name, found.as_ref()),
        );
        Ok((found.map(|found| found.description), ands, text))
    })
}
