//! The way of a function: reduce, bound, construct, search, lift, trim the XORs, check.

use std::time::Duration;

use xag_core::internal::{TimeShare, Work};
use xag_core::{Function, Stop, TruthTable, Xag};
use xag_encode::Encoding;

use crate::bounds::Bound;
use crate::completion::{self, Completion};
use crate::effort::Effort;
use crate::exact::{Engine, Shard, span};
use crate::incumbent::Incumbent;
use crate::known::with_known_start;
use crate::outcome::{Decision, Error, Synthesis, Verdict};
use crate::paper::{self, PaperRun};
use crate::reduce::Reduction;
use crate::scheduler::Scheduler;
use crate::settings::Settings;
use crate::structured_start::Finder;
use crate::{construct, rank, shallow_start, table, xors};

/// With more rows that matter, the least degree is sought only when a depth limit needs it.
const MAX_ROWS_TO_COMPLETE: usize = 1024;
/// The exact engines do better with a smaller circuit than lowering a deep one would.
const MAX_ANDS_WITHOUT_LOWERING: usize = 12;
/// The nanoseconds without a gain after which the search for that deep circuit ends.
const PATIENCE_WITHOUT_LIMIT: Work = Work(100_000_000);
/// The search for ANDs leaves a twentieth of the time to the XORs, and at most this.
const MAX_TIME_KEPT_FOR_XORS: Duration = Duration::from_secs(1);

pub(crate) fn minimise(
    settings: &Settings,
    function: &Function,
    stop: &Stop,
) -> Result<Synthesis, Error> {
    let mut paper_circuit = None;
    let (circuit, bound, structure) =
        on_core(settings, function, stop, |core, incumbent, and_stop| {
            if settings.sat.encoding == Encoding::Paper {
                let (max_depth, options) = (settings.max_depth, &settings.sat);
                let run = settings.paper_run.unwrap_or(PaperRun::FIRST);
                paper_circuit =
                    paper::minimise(core, max_depth, options, run, incumbent, and_stop, stop)?;
                return Ok(());
            }
            Scheduler::new(settings, core, incumbent, and_stop).minimise()
        })?;
    finish(
        settings,
        function,
        paper_circuit.unwrap_or(circuit),
        bound,
        structure,
        stop,
    )
}

pub(crate) fn decide(
    settings: &Settings,
    function: &Function,
    ands: usize,
    shard: Shard,
    stop: &Stop,
) -> Result<Decision, Error> {
    let mut refutation = None;
    let (circuit, bound, structure) =
        on_core(settings, function, stop, |core, incumbent, stop| {
            if (incumbent.bound().ands..incumbent.best_ands()).contains(&ands) {
                refutation = Scheduler::new(settings, core, incumbent, stop).refute(ands, shard)?;
            }
            Ok(())
        })?;
    let synthesis = finish(settings, function, circuit, bound, structure, stop)?;
    let verdict = if synthesis.circuit.ands() <= ands {
        Verdict::Suffice
    } else if bound.ands > ands {
        Verdict::Refuted(bound.proof)
    } else {
        refutation.map_or(Verdict::Undecided, Verdict::Refuted)
    };
    Ok(Decision { verdict, synthesis })
}

/// Lets `search` improve the first circuit and bound of the function's core, and lifts the result.
fn on_core(
    settings: &Settings,
    function: &Function,
    stop: &Stop,
    search: impl FnOnce(&Function, &Incumbent, &Stop) -> Result<(), Error>,
) -> Result<(Xag, Bound, Option<String>), Error> {
    if settings
        .start
        .as_ref()
        .is_some_and(|start| !start.computes(function))
    {
        return Err(Error::WrongStart);
    }
    let settings = &*with_known_start(settings, function, stop);
    let reduction = Reduction::of(function);
    let Some(core) = &reduction.core else {
        return Ok((reduction.affine_circuit(), Bound::TRIVIAL, None));
    };
    if settings.engine() == Engine::Span && core.inputs() > span::MAX_INPUTS {
        return Err(Error::TooWideForSpan(core.inputs()));
    }
    let (mut circuit, bound) = opening(settings, core, stop)?;
    let generic = circuit.ands();
    let start = settings
        .start
        .iter()
        .map(|start| reduction.lower(start))
        .find(|start| fits(settings, start));
    if let Some(start) =
        start.filter(|start| (start.ands(), start.xors()) < (circuit.ands(), circuit.xors()))
    {
        circuit = start;
    }
    let mut structure = None;
    let summed = construct::column_sum(function).map(|summed| reduction.lower(&summed));
    if let Some(summed) = summed.filter(|it| it.ands() < circuit.ands() && fits(settings, it)) {
        (circuit, structure) = (
            summed,
            Some("an integer sum of bits and their products".into()),
        );
    }
    if circuit.ands() > bound.ands {
        let shallow = shallow_start(settings, core, &reduction, circuit.ands(), stop);
        circuit = shallow.unwrap_or(circuit);
    }
    // A circuit that was given yields only to fewer ANDs.
    let most = (circuit.ands()).saturating_sub(usize::from(settings.start.is_some()));
    if circuit.ands() > bound.ands
        && let Some((description, start)) =
            finder(settings, stop).start(function, &reduction, [most, generic])
    {
        (circuit, structure) = (start, Some(description));
    }
    let stop = leaving_time_for_xors(settings, stop);
    if settings.sat.encoding == Encoding::Paper {
        let incumbent = Incumbent::new(reduction.lift(&circuit), bound, settings.progress.clone());
        search(function, &incumbent, &stop)?;
        return Ok((incumbent.best(), incumbent.bound(), None));
    }
    let incumbent = Incumbent::new(circuit, bound, settings.progress.clone());
    search(core, &incumbent, &stop)?;
    Ok((
        reduction.lift(&incumbent.best()),
        incumbent.bound(),
        structure,
    ))
}

/// Under a depth limit, a circuit with fewer than `too_many` ANDs that comes from one without.
fn shallow_start(
    settings: &Settings,
    core: &Function,
    reduction: &Reduction,
    too_many: usize,
    stop: &Stop,
) -> Option<Xag> {
    let is_searched = settings.engine() == Engine::Auto && too_many > MAX_ANDS_WITHOUT_LOWERING;
    let limit = settings.max_depth.filter(|_| is_searched)?;
    let stop = stop.for_share(0.25);
    let deep = match settings.start.as_ref().map(|start| reduction.lower(start)) {
        Some(start) if fits(settings, &start) && start.ands() <= too_many => return None,
        Some(start) => start,
        None => {
            let unlimited = Settings {
                without_table: settings.without_table,
                seed: settings.seed,
                threads: Some(1),
                xor_effort: Effort::None,
                patience: Some(PATIENCE_WITHOUT_LIMIT),
                ..Settings::default()
            };
            minimise(&unlimited, core, &stop).ok()?.circuit
        }
    };
    shallow_start::lowered(&deep, core, [limit, too_many], settings.seed, &stop)
}

pub(crate) fn finder<'a>(settings: &'a Settings, stop: &'a Stop) -> Finder<'a> {
    Finder {
        settings,
        minimise,
        stop,
    }
}

fn fits(settings: &Settings, circuit: &Xag) -> bool {
    settings
        .max_depth
        .is_none_or(|depth| circuit.and_depth() <= depth)
}

/// The circuit and bound that need no search.
fn opening(settings: &Settings, core: &Function, stop: &Stop) -> Result<(Xag, Bound), Error> {
    let look_up = |tables: &[TruthTable]| match tables {
        [only] if settings.uses_table() => table::entry(only),
        _ => None,
    };
    let exact = core
        .care()
        .is_none()
        .then(|| look_up(core.outputs()))
        .flatten();
    if let Some(entry) = exact
        .as_ref()
        .filter(|(circuit, _)| fits(settings, circuit))
    {
        return Ok(entry.clone());
    }
    let Candidates {
        tables,
        least_degree,
    } = candidates(settings, core, stop)?;
    let constructed = tables.iter().map(|tables| {
        construct::circuit(
            core,
            tables,
            settings.max_depth,
            settings.uses_table(),
            stop,
        )
    });
    let looked_up = tables
        .iter()
        .filter_map(|tables| look_up(tables))
        .map(|(circuit, _)| circuit);
    let circuit = constructed
        .chain(looked_up)
        .filter(|circuit| fits(settings, circuit))
        .min_by_key(Xag::ands);
    let bound = match (settings.sat.encoding, exact) {
        (Encoding::Paper, _) => Bound::of_degree(least_degree),
        (_, Some((_, bound))) => bound,
        (_, None) => rank::bound(core, least_degree, settings.uses_table()),
    };
    Ok((
        circuit.ok_or(Error::Internal("no starting circuit"))?,
        bound,
    ))
}

/// Ways to fill in the rows that do not matter, within the degree that the depth limit allows.
struct Candidates {
    tables: Vec<Vec<TruthTable>>,
    /// However the rows are filled in, some output has at least this degree.
    least_degree: usize,
}

fn candidates(settings: &Settings, core: &Function, stop: &Stop) -> Result<Candidates, Error> {
    let degree = |tables: &[TruthTable]| tables.iter().map(TruthTable::degree).max().unwrap_or(0);
    let depth = settings.max_depth.unwrap_or(usize::MAX);
    let max_degree = 1 << depth.min(core.inputs());
    let given_degree = degree(core.outputs());
    let mut tables: Vec<_> = (given_degree <= max_degree)
        .then(|| core.outputs().to_vec())
        .into_iter()
        .collect();
    // The core's outputs are not affine on the rows that matter.
    let mut least_degree = if core.care().is_some() {
        2
    } else {
        given_degree
    };
    if let Some(care) = core
        .care()
        .filter(|care| tables.is_empty() || care.count_ones() <= MAX_ROWS_TO_COMPLETE)
    {
        match completion::lowest_degree(core, care, max_degree, stop) {
            Completion::Found(lowest) => {
                least_degree = degree(&lowest);
                tables.push(lowest);
            }
            Completion::Stopped if tables.is_empty() => return Err(Error::DepthUndecided),
            Completion::Stopped | Completion::DegreeTooHigh => {}
        }
    }
    if tables.is_empty() {
        Err(Error::DepthImpossible(depth))
    } else {
        Ok(Candidates {
            tables,
            least_degree,
        })
    }
}

fn leaving_time_for_xors(settings: &Settings, stop: &Stop) -> Stop {
    match stop
        .time_left()
        .filter(|_| settings.xor_effort != Effort::None)
    {
        Some(left) => stop
            .clone()
            .or_after(left - (left / 20).min(MAX_TIME_KEPT_FOR_XORS)),
        None => stop.clone(),
    }
}

fn finish(
    settings: &Settings,
    function: &Function,
    circuit: Xag,
    bound: Bound,
    structure: Option<String>,
    stop: &Stop,
) -> Result<Synthesis, Error> {
    let mut synthesis = Synthesis {
        circuit,
        lower_bound: bound.ands,
        lower_bound_by: bound.proof,
        xors_are_minimal: false,
        structure,
    };
    if settings.xor_effort != Effort::None && settings.paper_run.is_none() {
        let start = xors::Start {
            circuit: &synthesis.circuit,
            max_depth: settings.max_depth,
            min_ands: bound.ands,
        };
        let fewer = xors::minimize(
            function,
            start,
            settings.xor_effort,
            settings.seed,
            &*settings.sat.backend,
            stop,
        );
        (synthesis.circuit, synthesis.xors_are_minimal) = (fewer.circuit, fewer.xors_are_minimal);
    }
    synthesis.checked(function, settings.max_depth)
}
