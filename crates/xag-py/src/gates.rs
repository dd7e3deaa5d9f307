//! The fewest gates of all kinds.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use xag_cli::front::choices::{Intrinsics, Word, choose};
use xag_cli::front::gates::{Source, fits_a_table, minimize, netlist, note_on, require_c, summary};
use xag_gates::CellSet;
use xag_io::{CellNetlist, Format};

use crate::errors::{bad_value, exception};
use crate::functions::restricted;
use crate::given::Given;
use crate::known;
use crate::netlist::{Netlist, format_of};
use crate::task::{Limits, Task};

#[pyfunction]
pub(crate) fn gates(
    py: Python,
    given: &Given,
    care: Option<&Given>,
    set: &str,
    known: known::Sources,
    limits: Limits,
) -> PyResult<Task> {
    let (given, set) = (
        Arc::clone(&given.0),
        set.parse::<CellSet>().map_err(bad_value)?,
    );
    let is_table = care.is_some() || fits_a_table(given.netlist.xag());
    let function = is_table
        .then(|| restricted(&given, care))
        .transpose()
        .map_err(exception)?;
    let known = known::read(&known, &[])?;
    Task::start(py, limits, false, move |watch| {
        let name = given.netlist.name().unwrap_or(&given.place);
        let source = Source {
            name,
            function: function.as_ref(),
            circuit: given.start(),
            netlist: Some(&given.netlist),
        };
        let report = |cost| watch.report((cost as usize, None, None));
        let result = minimize(
            &source,
            &set,
            &known,
            limits.seed,
            &watch.stop(limits.timeout),
            report,
        )?;
        let mut json = Vec::new();
        let written =
            netlist(name, given.netlist.clone(), &set, &result)?.write(Format::Json, &mut json);
        written.expect("memory takes all");
        Ok((
            Netlist::behind(
                &given.netlist,
                result.circuit.to_xag(),
                summary(name, &set, &result),
            ),
            String::from_utf8_lossy(&json).into_owned(),
            result.has_converged,
            [known.unused(), known.notes].concat(),
        ))
    })
}

/// The set, the cost and the lower bound.
type Claims = (String, u64, u64);
/// The name, the word type and the intrinsics.
type Style = (Option<String>, Option<String>, Option<String>);

/// The cells of `json` behind the ports of `ports`, in `format`, or else in that of the ending of `path`.
#[pyfunction]
pub(crate) fn export_cells(
    ports: &Netlist,
    json: &str,
    claims: Claims,
    style: Style,
    path: PathBuf,
    format: Option<&str>,
) -> PyResult<String> {
    let format = format_of(&path, format)?;
    if let Some(note) = note_on(format) {
        return Err(bad_value(format!(
            "{note}; for that, write the result's `circuit`"
        )));
    }
    let (name, word, intrinsics) = style;
    let word: Option<Word> = word
        .map(|it| choose("word", &it))
        .transpose()
        .map_err(exception)?;
    let intrinsics: Option<Intrinsics> = intrinsics
        .map(|it| choose("intrinsics", &it))
        .transpose()
        .map_err(exception)?;
    if intrinsics.is_some() {
        require_c("intrinsics", format).map_err(exception)?;
    }
    let ports = xag_io::Netlist::clone(&ports.netlist).with_comment(&ports.comment);
    let ports = name.into_iter().fold(ports, xag_io::Netlist::with_name);
    let ports = word
        .into_iter()
        .fold(ports, |ports, word| ports.with_word_type(word.into()));
    let read = xag_io::Netlist::parse(json.as_bytes()).map_err(bad_value)?;
    let cells =
        xag_io::internal::cells_of(&read).ok_or_else(|| bad_value("the result has no cells"))?;
    let netlist = CellNetlist::new(ports, cells.clone()).map_err(bad_value)?;
    let netlist = netlist
        .with_cost(&claims.0, claims.1, claims.2)
        .with_intrinsics(intrinsics.map(Into::into));
    let mut text = Vec::new();
    netlist.write(format, &mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
