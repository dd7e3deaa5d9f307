//! What only the other xag crates need. They pin this crate's exact version, and nothing here is promised to
//! anyone else.

use xag_core::internal::Work;
use xag_core::{AbstractXag, Function, Stop, Xag};
use xag_search::AndSearch;
use xag_solvers::{Backend, Error};

use crate::effort::Effort;
pub use crate::equivalence::{Fit, Wiring, fingerprint, fit};
use crate::known::KnownCircuit;
pub use crate::known::best_known;
use crate::settings::Settings;
pub use crate::structure::bilinear::{Bilinear, Quadratic};
pub use crate::variety::varied_circuits;
use crate::xors::shortest_linear_parts;
use crate::{construct, paper, pipeline, table};

/// The result of [`improve`].
pub struct Improved {
    /// The same function, with no more ANDs unless it is shallower.
    pub circuit: Xag,
    /// Whether it is proved that no circuit within the depth limit has fewer.
    pub is_optimal: bool,
}

/// Searches on one thread from `start`, which has at most 16 inputs, until about `patience`
/// has brought no gain. The result keeps to `max_depth` if `start` does, or if
/// some way to that depth is found.
pub fn improve(
    start: &Xag,
    max_depth: Option<usize>,
    seed: u64,
    patience: Work,
    stop: &Stop,
) -> Improved {
    let settings = Settings {
        max_depth,
        seed,
        ..Settings::default()
    };
    improve_under(settings, start, patience, stop)
}

/// As [`improve`], but for about `work` in all, and with no search for fewer XORs. A look for
/// structure, which may use these known circuits, comes on top of that.
pub fn improve_within(
    start: &Xag,
    max_depth: Option<usize>,
    seed: u64,
    work: Work,
    for_structure: Option<&[KnownCircuit]>,
    stop: &Stop,
) -> Improved {
    let settings = Settings {
        max_depth,
        seed,
        budget: Some(work),
        xor_effort: Effort::None,
        is_part: for_structure.is_none(),
        known: for_structure.unwrap_or_default().to_vec(),
        ..Settings::default()
    };
    improve_under(settings, start, work, stop)
}

fn improve_under(settings: Settings, start: &Xag, patience: Work, stop: &Stop) -> Improved {
    let tables = start.truth_tables().unwrap_or_default();
    let (max_depth, seed) = (settings.max_depth, settings.seed);
    let settings = Settings {
        threads: Some(1),
        patience: Some(patience),
        start: Some(start.clone()),
        ..settings
    };
    if let Ok(function) = Function::new(tables.clone())
        && let Ok(synthesis) = pipeline::minimise(&settings, &function, stop)
    {
        return Improved {
            is_optimal: synthesis.is_optimal(),
            circuit: synthesis.circuit,
        };
    }
    // A table in a large circuit can have more outputs than a function may.
    let expansion = (!tables.is_empty()).then(|| construct::paired_expansion(&tables, max_depth));
    let fits = |circuit: &Xag| max_depth.is_none_or(|limit| circuit.and_depth() <= limit);
    let is_better = |circuit: &Xag| !fits(start) || circuit.ands() < start.ands();
    let better = expansion.filter(|circuit| fits(circuit) && is_better(circuit));
    let mut circuit = better.unwrap_or_else(|| start.clone());
    let least_work = least_search(&circuit);
    if settings.budget.is_none_or(|budget| budget >= least_work)
        && let Some(mut search) = AndSearch::new(&circuit, None, max_depth, seed, table::lookup)
    {
        loop {
            search.run(patience, 0, stop);
            if search.ands() >= circuit.ands() {
                break;
            }
            circuit = search.best();
            if settings.budget.is_some() {
                break;
            }
        }
    }
    Improved {
        circuit,
        is_optimal: false,
    }
}

/// About what one stretch of the search from `start` takes, whatever its budget.
pub fn least_search(start: &Xag) -> Work {
    Work(2000) * (start.ands() as u64).pow(2)
}

/// The gates of `known`.
pub fn circuit_of(known: &KnownCircuit) -> &Xag {
    known.circuit()
}

/// Notes that `known` has fitted.
pub fn note_fit(known: &KnownCircuit) {
    known.note_fit();
}

/// What the paper's run 4 adds to run 3, so that the experiments need not repeat that.
pub fn shortest_linear_network(
    circuit: &AbstractXag,
    backend: &dyn Backend,
    stop: &Stop,
) -> Result<Xag, Error> {
    shortest_linear_parts(circuit, false, paper::LINEAR_CONFLICTS, backend, stop)
}
