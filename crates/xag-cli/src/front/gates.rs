//! The search for the fewest gates of all kinds: its starts, and its result in words.

use xag_core::internal::TimeShare;
use xag_core::{Function, MAX_INPUTS, MAX_OUTPUTS, Stop, Xag};
use xag_gates::{CellSet, Error, Minimized, Minimizer};
use xag_io::{CellNetlist, Format, Netlist};
use xag_synth::internal::{best_known, varied_circuits};

use super::exit::{Exit, Failure, Result};
use super::known::Known;
use super::wording::{counted, ports, short};

/// The share of the time that may go to finding starts.
const SHARE_FOR_STARTS: f64 = 0.3;

/// What is to be computed.
pub struct Source<'a> {
    pub name: &'a str,
    /// None for a circuit that is too large for a table.
    pub function: Option<&'a Function>,
    /// The circuit that it was written as, and the file of that.
    pub circuit: Option<&'a Xag>,
    pub netlist: Option<&'a Netlist>,
}

pub fn fits_a_table(circuit: &Xag) -> bool {
    circuit.inputs() <= MAX_INPUTS && (1..=MAX_OUTPUTS).contains(&circuit.outputs().len())
}

pub fn minimize(
    source: &Source,
    set: &CellSet,
    known: &Known,
    seed: u64,
    stop: &Stop,
    report: impl Fn(u64) + Send + Sync,
) -> Result<Minimized> {
    let circuits = Vec::from_iter(known.circuits());
    let fitting = |function: &Function| best_known(&circuits, function, None, stop);
    let as_cells = source
        .netlist
        .and_then(xag_io::internal::cells_of)
        .into_iter()
        .chain(known.cells());
    let minimizer = as_cells
        .cloned()
        .fold(Minimizer::new(set.clone()), Minimizer::with_start);
    let minimizer = minimizer
        .with_seed(seed)
        .with_stop(stop.clone())
        .with_time_limit(None)
        .with_progress(report);
    let result = match (source.function, source.circuit) {
        (Some(function), given) => minimizer
            .with_starts(|function| {
                let for_starts = stop.for_share(SHARE_FOR_STARTS);
                let brought = given.cloned().into_iter().chain(fitting(function));
                brought
                    .chain(varied_circuits(function, seed, &for_starts))
                    .collect()
            })
            .run(function),
        (None, Some(circuit)) if circuits.is_empty() => minimizer.run_on_circuit(circuit),
        (None, Some(circuit)) => minimizer
            .with_starts(|window| Vec::from_iter(fitting(window)))
            .run_on_circuit(circuit),
        (None, None) => return Err(Failure::bad_input(source.name, "there is no function")),
    };
    result.map_err(|error| match error {
        Error::FailedCheck => {
            Failure::new(Exit::Failed, format!("{}: {error}", short(source.name)))
        }
        _ => Failure::bad_input(source.name, format!("--set {set}: {error}")),
    })
}

/// The counts, and what is known about them.
pub fn summary(name: &str, set: &CellSet, result: &Minimized) -> String {
    let Minimized {
        circuit,
        cost,
        lower_bound,
        ..
    } = result;
    let (cells, is_count) = (circuit.cells().len(), *cost == circuit.cells().len() as u64);
    let at_a_cost = if is_count {
        String::new()
    } else {
        format!(" at a cost of {cost}")
    };
    let counts = format!(
        "{}: {} of the set {set}{at_a_cost}, depth {}, {} ({})",
        short(name),
        counted(cells, "gate"),
        circuit.depth(),
        counted(circuit.live_values(), "live value"),
        ports(circuit.inputs(), circuit.outputs().len())
    );
    let verdict = match lower_bound {
        _ if result.is_optimal() => "Optimal: no circuit of these cells costs less.".into(),
        0 => "No minimum is proved.".into(),
        _ => format!("The least cost is between {lower_bound} and {cost}."),
    };
    format!("{counts}\n{verdict}")
}

/// `result` behind these ports, with its summary as their comment.
pub fn netlist(
    name: &str,
    ports: Netlist,
    set: &CellSet,
    result: &Minimized,
) -> Result<CellNetlist> {
    let netlist = CellNetlist::new(
        ports.with_comment(&summary(name, set, result)),
        result.circuit.clone(),
    );
    let netlist = netlist.map_err(|error| Failure::new(Exit::Failed, error))?;
    Ok(netlist.with_cost(&set.to_string(), result.cost, result.lower_bound))
}

/// What a user should know of writing cells in `format`.
pub fn note_on(format: Format) -> Option<String> {
    let note = || {
        format!(
            "{format} has no such cells, so each is written as ANDs and XORs; C, Rust, Verilog, BLIF and JSON keep them"
        )
    };
    (!CellNetlist::FORMATS.contains(&format)).then(note)
}

/// Refuses intrinsics for any format but C.
pub fn require_c(option: &str, format: Format) -> Result<()> {
    match format {
        Format::C | Format::CHeader => Ok(()),
        _ => Err(Failure::bad_input(
            option,
            format!("only C has intrinsics, and this is {format}"),
        )),
    }
}
