//! The front door.

use std::time::Duration;

use fastrand::Rng;
use xag_check::internal::Proved;
use xag_core::{Function, Signal, Stop, Xag};

use crate::circuit::Circuit;
use crate::error::Error;
use crate::graph::Graph;
use crate::library::Library;
use crate::mapping::{Formulas, map};
use crate::proof::Step;
use crate::reach::Class;
use crate::rows::Rows;
use crate::search::{Listener, MAX_GATES_OF_WHOLE, Search, Starts};
use crate::set::CellSet;
use crate::tournament::Tournaments;
use crate::walk::Problem;
use crate::{bound, order, windows};

/// A larger circuit for a table spends half of the time in windows, where a step is cheaper.
const MAX_GATES_TO_START_WHOLE: usize = 1000;

/// Finds circuits whose cells cost least. It runs on all threads of rayon's current pool.
pub struct Minimizer<'a> {
    set: CellSet,
    seed: u64,
    stop: Stop,
    time_limit: Option<Duration>,
    given: Vec<Circuit>,
    starts: Option<Box<Starts<'a>>>,
    listener: Option<Box<Listener<'a>>>,
}

/// The result of a [`Minimizer`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Minimized {
    /// Checked, and ordered for few live values.
    pub circuit: Circuit,
    /// The sum of the costs of its cells.
    pub cost: u64,
    /// It is proved that no circuit of these cells costs less. This is 0 for a large circuit.
    pub lower_bound: u64,
    /// Whether the search ended by itself, and not at its limit.
    pub has_converged: bool,
}

impl Minimized {
    /// Whether the cost is proved to be the least.
    pub fn is_optimal(&self) -> bool {
        self.cost == self.lower_bound
    }
}

impl<'a> Minimizer<'a> {
    /// A search with these cells, for at most 60 seconds.
    pub fn new(set: CellSet) -> Self {
        Self {
            set,
            seed: 0,
            stop: Stop::never(),
            time_limit: Some(Duration::from_secs(60)),
            given: Vec::new(),
            starts: None,
            listener: None,
        }
    }

    /// Seeds all randomness. With as many threads and no time limit, a run is repeatable.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Returns the best circuit so far once `stop` is due.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// The time after which the best circuit so far is returned.
    #[must_use]
    pub fn with_time_limit(self, time_limit: Option<Duration>) -> Self {
        Self { time_limit, ..self }
    }

    /// Adds a circuit to go on from, such as an earlier result. It is left out if it computes another
    /// function or has other cells. For a large circuit, that must be its [`Circuit::to_xag`].
    #[must_use]
    pub fn with_start(mut self, circuit: Circuit) -> Self {
        self.given.push(circuit);
        self
    }

    /// Asks `starts` for circuits to start from: once for a table, or for each larger window of a
    /// circuit. Those that compute another function are left out.
    #[must_use]
    pub fn with_starts(self, starts: impl Fn(&Function) -> Vec<Xag> + Send + Sync + 'a) -> Self {
        Self {
            starts: Some(Box::new(starts)),
            ..self
        }
    }

    /// Calls `report` with the best cost as it falls.
    #[must_use]
    pub fn with_progress(self, report: impl Fn(u64) + Send + Sync + 'a) -> Self {
        Self {
            listener: Some(Box::new(report)),
            ..self
        }
    }

    /// Searches a table as a whole. The result is checked on all rows that matter.
    pub fn run(&self, function: &Function) -> Result<Minimized, Error> {
        let (library, mut rng) = (Library::new(&self.set), Rng::with_seed(self.seed));
        let formulas = Formulas::new(&library);
        let (search, class) = (self.search(&library, &formulas), Class::of(&formulas));
        let whole = Rows::of(function);
        let rows = class.fitted(whole.clone())?;
        let mut starts = self.starts_for(function, &rows, &search, &mut rng)?;
        let (gates, mut has_converged) = (starts[0].gates.len(), false);
        if gates > MAX_GATES_TO_START_WHOLE {
            let left = search
                .stop
                .time_left()
                .filter(|_| gates <= MAX_GATES_OF_WHOLE);
            let in_windows = Search {
                starts: None,
                ..search.ending_before(left.unwrap_or_default() / 2)
            };
            (starts[0], has_converged) =
                windows::search(std::mem::take(&mut starts[0]), &in_windows, &mut rng)?;
        }
        let mut least_cells = bound::by_counting(&whole, &library);
        let mut best = starts[0].clone();
        if best.gates.len() <= MAX_GATES_OF_WHOLE {
            starts.retain(|it| it.gates.len() <= MAX_GATES_OF_WHOLE);
            let problem = Problem {
                library: &library,
                rows: &rows,
                floor: library.least_price(least_cells),
                stop: &search.stop,
            };
            let mut tournaments =
                Tournaments::new(&search, problem, starts, class.takes_any_gate(), rng.fork());
            let ceiling = tournaments.open().gates.len();
            if !search.stop.is_due() {
                let least;
                (least_cells, least) =
                    bound::by_exhaustion(&whole, &library, [least_cells, ceiling]);
                tournaments.learn(library.least_price(least_cells), least);
            }
            (best, has_converged) = tournaments.run();
        }
        let ordered = Step::reordering(&best, &order::for_few_live_values(&best, &mut rng));
        let circuit =
            Circuit::of(&ordered.graph, &library).filter(|it| it.to_xag().computes(function));
        self.result(
            circuit,
            library.least_price(least_cells).cost as u64,
            has_converged,
        )
    }

    /// Maps a circuit of any size to the cells, and searches it window by window. Each step goes
    /// through the rules of `xag-check`.
    pub fn run_on_circuit(&self, circuit: &Xag) -> Result<Minimized, Error> {
        let (library, mut rng) = (Library::new(&self.set), Rng::with_seed(self.seed));
        let formulas = Formulas::new(&library);
        let search = self.search(&library, &formulas);
        let mapped = || {
            let circuit = Proved::new(circuit.clone(), None).simplified();
            let mapped = map(&circuit, &library, &formulas)
                .ok_or(Error::Unmappable(Class::of(&formulas).limit()))?;
            mapped.prove_mapping(&circuit)?;
            mapped.into_trimmed()
        };
        let given = self
            .given
            .iter()
            .filter(|it| it.to_xag() == *circuit)
            .find_map(|it| taken_over(it, &library));
        let (best, has_converged) =
            windows::search(given.map_or_else(mapped, Ok)?, &search, &mut rng)?;
        let mut ordered = Step::reordering(&best, &order::for_few_live_values(&best, &mut rng));
        let circuit = Circuit::of(&ordered.graph, &library);
        ordered.graph = circuit.as_ref().ok_or(Error::FailedCheck)?.graph();
        ordered.prove(&best, best.numbered().map(|it| [it.0]))?;
        self.result(circuit, 0, has_converged)
    }

    /// At least one, and the cheapest first.
    fn starts_for(
        &self,
        function: &Function,
        rows: &Rows,
        search: &Search,
        rng: &mut Rng,
    ) -> Result<Vec<Graph>, Error> {
        let library = search.library;
        let mut starts = search.handed_in(function, rows, library);
        let has_ports = |it: &&Circuit| {
            (it.inputs(), it.outputs().len()) == (rows.inputs(), rows.outputs.len())
        };
        let given = self
            .given
            .iter()
            .filter(has_ports)
            .filter_map(|it| taken_over(it, library));
        starts.extend(given.filter(|it| rows.are_met_by(it)));
        if starts.is_empty() || rows.care.is_zero() {
            let first = Class::of(search.formulas).first_circuit(rows, rng)?;
            starts.push(search.mapped(&first, library).ok_or(Error::FailedCheck)?);
        }
        starts.sort_by_cached_key(|it| it.price(library));
        search.report(starts[0].price(library));
        Ok(starts)
    }

    fn search<'b>(&'b self, library: &'b Library, formulas: &'b Formulas) -> Search<'b> {
        Search {
            library,
            formulas,
            starts: self.starts.as_deref(),
            listener: self.listener.as_deref(),
            stop: self
                .time_limit
                .into_iter()
                .fold(self.stop.clone(), Stop::or_after),
        }
    }

    fn result(
        &self,
        circuit: Option<Circuit>,
        lower_bound: u64,
        has_converged: bool,
    ) -> Result<Minimized, Error> {
        let may_stay = |output: &Signal| self.set.inverts_outputs() || !output.is_inverted();
        let circuit = circuit
            .filter(|it| it.outputs().iter().all(may_stay))
            .ok_or(Error::FailedCheck)?;
        let costs = circuit
            .cells()
            .iter()
            .map(|it| self.set.cost(it.kind()).map(u64::from));
        let cost = costs
            .sum::<Option<u64>>()
            .filter(|&cost| cost >= lower_bound)
            .ok_or(Error::FailedCheck)?;
        Ok(Minimized {
            circuit,
            cost,
            lower_bound,
            has_converged: has_converged || cost == lower_bound,
        })
    }
}

/// The cells of `circuit` as gates, if the library has them all.
fn taken_over(circuit: &Circuit, library: &Library) -> Option<Graph> {
    let old = circuit.graph();
    let step = Step::reducing(&old);
    step.prove(&old, old.numbered().map(|it| [it.0])).ok()?;
    let graph = step.into_trimmed().ok()?;
    let keeps_outputs = library.inverts_outputs || !graph.outputs.iter().any(|it| it.is_inverted());
    (keeps_outputs && graph.gates.iter().all(|it| library.has(it.table))).then_some(graph)
}
