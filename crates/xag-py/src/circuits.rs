//! The calls on circuits of any size: `optimize`, `verify`, `check`, `build` and `linear`.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use xag_blocks::Operation;
use xag_cli::front::block::Order;
use xag_cli::front::choices::{Goal, Reversal, XorEffort, choose};
use xag_cli::front::comparison::{Comparison, Finding};
use xag_cli::front::exit::{Exit, Failure};
use xag_cli::front::proofs::{ProofFile, require_readable};
use xag_cli::front::summary;
use xag_cli::front::wording::missed_depth;
use xag_core::BitVector;
use xag_io::{Format, Matrix, OutputFile};
use xag_opt::{Optimizer, StopReason};
use xag_synth::linear::Minimizer;

use crate::errors::{bad_value, exception, in_python_terms, of_file};
use crate::given::Given;
use crate::known;
use crate::netlist::Netlist;
use crate::task::{Limits, Task, Watch};

fn optimizer(watch: &Watch, seed: u64) -> Optimizer<'_> {
    let optimizer = Optimizer::new().with_seed(seed);
    optimizer.with_progress(|progress| watch.report((progress.ands, None, progress.and_depth)))
}

/// `depth` has the limit and whether to keep the depth. `files` has where the proof goes, the file
/// that the caller will write the result to, whether it will do so in layers, and the known circuits.
#[pyfunction]
pub(crate) fn optimize(
    py: Python,
    circuit: &Netlist,
    goal: &str,
    depth: (Option<usize>, bool),
    trade_off: bool,
    files: (Option<PathBuf>, Option<PathBuf>, bool, known::Sources),
    limits: Limits,
) -> PyResult<Task> {
    let goal: Goal = choose("goal", goal).map_err(exception)?;
    let netlist = Arc::clone(&circuit.netlist);
    let ((max_and_depth, keep_and_depth), (proof, output, layered, known)) = (depth, files);
    let known = known::read(&known, &[proof.as_deref(), output.as_deref()])?;
    let format = |path: PathBuf| {
        // A file that cannot be written must not cost a whole search.
        OutputFile::create(&path).map_err(|error| of_file(error, &path))?;
        let cause = || bad_value(format!("{}: the ending names no format", path.display()));
        Format::from_path(&path).ok_or_else(cause)
    };
    let format = output.map(format).transpose()?;
    let readable = format.filter(|_| proof.is_some()).map(require_readable);
    readable.transpose().map_err(exception)?;
    let file = proof
        .as_deref()
        .map(ProofFile::create)
        .transpose()
        .map_err(exception)?;
    Task::start(py, limits, false, move |watch| {
        let spool = file.iter().map(|file| file.spool.clone());
        let optimizer = spool.fold(optimizer(&watch, limits.seed), Optimizer::with_proof);
        let result = (max_and_depth.into_iter())
            .fold(optimizer, Optimizer::with_max_and_depth)
            .with_stop(watch.stop(limits.timeout))
            .with_goal(goal.into())
            .with_keep_and_depth(keep_and_depth)
            .with_trade_off(trade_off)
            .with_known(known.circuits())
            .run(netlist.xag());
        let result = result.map_err(|error| Failure::new(Exit::Failed, error))?;
        let missed = missed_depth(
            result.circuit.and_depth(),
            result.least_and_depth,
            max_and_depth,
        );
        let named = |circuit| Netlist::behind(&netlist, circuit, "");
        let best = named(result.circuit);
        match (file.zip(result.proof), format) {
            (Some((file, proof)), Some(format)) if layered => {
                let written = (*best.netlist).clone().with_layers();
                file.write_for_file(&proof, [&netlist, &written], format)?
            }
            (Some((file, proof)), Some(format)) => {
                file.write_for_file(&proof, [&netlist, &best.netlist], format)?
            }
            (Some((file, proof)), None) => file.write(&proof)?,
            (None, _) => {}
        }
        Ok((
            best,
            result.stop_reason == StopReason::Converged,
            result.least_and_depth,
            Vec::from_iter(result.trade_off.into_iter().map(named)),
            [known.unused(), known.notes, Vec::from_iter(missed)].concat(),
        ))
    })
}

#[pyfunction]
pub(crate) fn verify(
    py: Python,
    first: &Given,
    second: &Given,
    by_position: bool,
    reverse: Option<&str>,
    proof: Option<PathBuf>,
    limits: Limits,
) -> PyResult<Task> {
    let reverse = reversal(reverse)?;
    let [first, second] = [first, second].map(|side| Arc::clone(&side.0));
    Task::start(py, limits, false, move |watch| {
        let (sides, stop) = ([&*first, &*second], watch.stop(limits.timeout));
        let comparison = Comparison::new(sides, by_position, reverse, None, limits.seed)?;
        let finding = comparison.check(proof.as_deref(), &stop)?;
        let equivalent = match &finding {
            Finding::Equivalent => Some(true),
            Finding::Different(..) => Some(false),
            Finding::Undecided(_) => None,
        };
        let mut lines = vec![comparison.verdict(&finding)];
        lines.extend(comparison.explain(&finding, &stop));
        Ok((
            equivalent,
            comparison.counterexample(&finding),
            comparison.proved_outputs(&finding),
            in_python_terms(lines.join("\n")),
            comparison.notes,
        ))
    })
}

fn reversal(name: Option<&str>) -> PyResult<Option<Reversal>> {
    let reversal = name.map(|name| choose("reverse", name));
    reversal.transpose().map_err(exception)
}

#[pyfunction]
pub(crate) fn check(
    py: Python,
    first: &Given,
    second: &Given,
    by_position: bool,
    reverse: Option<&str>,
    proof: PathBuf,
    limits: Limits,
) -> PyResult<Task> {
    let reverse = reversal(reverse)?;
    let [first, second] = [first, second].map(|side| Arc::clone(&side.0));
    Task::start(py, limits, false, move |watch| {
        let comparison = Comparison::new([&first, &second], by_position, reverse, None, 0)?;
        let objection = comparison.replay(&proof, &watch.stop(limits.timeout))?;
        Ok((objection, comparison.notes))
    })
}

/// `modulus` lists the exponents of the polynomial.
#[pyfunction]
pub(crate) fn build(
    py: Python,
    block: &str,
    bits: usize,
    signed: bool,
    modulus_and_count: (Option<Vec<usize>>, Option<usize>),
    max_and_depth: Option<usize>,
    limits: Limits,
) -> PyResult<Task> {
    let (modulus, count) = modulus_and_count;
    let order = Order {
        operation: block.parse().map_err(|error| {
            let names = Vec::from_iter(Operation::ALL.iter().map(|operation| operation.name()));
            bad_value(format!("{error}; choose from {}", names.join(", ")))
        })?,
        bits,
        signed,
        modulus: modulus.map(BitVector::from_iter),
        count,
        max_and_depth,
        timeout: limits.timeout,
        format: None,
    };
    Task::start(py, limits, false, move |watch| {
        let built = order.build(
            optimizer(&watch, limits.seed),
            &watch.stop(None),
            |_| Ok(()),
        )?;
        let depth = built.netlist.xag().and_depth();
        let missed = missed_depth(depth, built.least_and_depth, max_and_depth);
        let notes = Vec::from_iter(built.notes.iter().map(in_python_terms).chain(missed));
        Ok((
            Netlist::new(built.netlist, order.operation.summary()),
            notes,
        ))
    })
}

/// The number of columns, and for each row the columns of its ones.
type Rows = (usize, Vec<Vec<usize>>);

#[pyfunction]
pub(crate) fn parse_matrix(bytes: &[u8], place: &str) -> PyResult<(Rows, Vec<String>)> {
    let matrix =
        Matrix::parse(bytes).map_err(|error| exception(Failure::bad_input(place, error)))?;
    let rows = matrix.rows().iter().map(|row| row.ones().collect());
    Ok(((matrix.columns(), rows.collect()), matrix.notes().to_vec()))
}

#[pyfunction]
pub(crate) fn linear(
    py: Python,
    matrix: Rows,
    xor: &str,
    max_xor_depth: Option<usize>,
    limits: Limits,
) -> PyResult<Task> {
    const NAME: &str = "linear";
    let xor: XorEffort = choose("xor", xor).map_err(exception)?;
    let rows: Vec<BitVector> = matrix.1.into_iter().map(BitVector::from_iter).collect();
    Task::start(py, limits, false, move |watch| {
        let program = Minimizer::new()
            .with_effort(xor.into())
            .with_max_xor_depth(max_xor_depth)
            .with_seed(limits.seed)
            .with_stop(watch.stop(limits.timeout))
            .minimize(matrix.0, &rows);
        let program = program.map_err(|error| Failure::of_linear(NAME, &error))?;
        let netlist = xag_io::Netlist::new(program.circuit().clone()).with_name(NAME);
        Ok((
            Netlist::new(netlist, summary::of_program(NAME, &program)),
            program.is_optimal(),
            program.lower_bound(),
            program.lower_bound_by().to_string(),
            program.xor_depth(),
        ))
    })
}
