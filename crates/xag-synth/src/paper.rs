//! The paper's algorithm of Section III as it stands, with the four runs of its Section V.

use xag_core::{AbstractXag, BitVector, Function, Stop, Xag};
use xag_encode::{Encoding, Model};
use xag_solvers::{Error, Limits};

use crate::bounds::{Bound, Proof};
use crate::exact::Goal;
use crate::exact::sat::{self, Cube, Session, Step};
use crate::incumbent::Incumbent;
use crate::xors::shortest_linear_parts;

pub(crate) const LINEAR_CONFLICTS: u64 = 500_000;

/// How the paper goes on from its first optimum circuit, in the order of its Table I.
///
/// The conflict limits apply only after that first circuit is in hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PaperRun {
    method: Method,
    solutions: usize,
    solution_conflicts: u64,
    linear_conflicts: u64,
    cancellation_free: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
enum Method {
    First,
    Blocking,
    Sorter,
    LinearProgram,
}

impl PaperRun {
    /// Run 1: the first circuit.
    pub const FIRST: Self = Self {
        method: Method::First,
        solutions: 50,
        solution_conflicts: 50_000,
        linear_conflicts: LINEAR_CONFLICTS,
        cancellation_free: false,
    };
    /// Run 2: the one with the fewest XORs of many circuits.
    pub const MANY: Self = Self {
        method: Method::Blocking,
        ..Self::FIRST
    };
    /// Run 3: a sorter network makes each circuit have fewer terms than the one before.
    pub const SORTER: Self = Self {
        method: Method::Sorter,
        ..Self::FIRST
    };
    /// Run 4: run 3, and then the shortest linear program for the sums, by SAT.
    pub const LINEAR_PROGRAM: Self = Self {
        method: Method::LinearProgram,
        ..Self::FIRST
    };

    /// The most circuits to look at. The default is 50.
    #[must_use]
    pub fn with_solutions(mut self, solutions: usize) -> Self {
        self.solutions = solutions;
        self
    }

    /// The conflict limit for each further circuit. The default is 50,000.
    #[must_use]
    pub fn with_solution_conflicts(mut self, conflicts: u64) -> Self {
        self.solution_conflicts = conflicts;
        self
    }

    /// The conflict limit for each linear program. The default is 500,000.
    #[must_use]
    pub fn with_linear_conflicts(mut self, conflicts: u64) -> Self {
        self.linear_conflicts = conflicts;
        self
    }

    /// Allows only linear programs in which no term cancels.
    #[must_use]
    pub fn with_cancellation_free(mut self, cancellation_free: bool) -> Self {
        self.cancellation_free = cancellation_free;
        self
    }
}

/// Asks for one AND more until the solver finds a circuit. `None` when time is up first.
pub(crate) fn minimise(
    function: &Function,
    max_depth: Option<usize>,
    options: &sat::Options,
    run: PaperRun,
    incumbent: &Incumbent,
    stop: &Stop,
    xor_stop: &Stop,
) -> Result<Option<Xag>, Error> {
    while incumbent.bound().ands <= incumbent.best_ands() {
        let ands = incumbent.bound().ands;
        let goal = Goal {
            function,
            ands,
            at_least: ands,
            max_depth,
        };
        let mut session = Session::new(options, Encoding::Paper, goal, Cube::default());
        match session.next(&[], &Limits::new(stop))? {
            Step::Refuted => incumbent.raise(Bound {
                ands: ands + 1,
                proof: Proof::Sat,
            }),
            Step::Unknown => {
                if session.solver.has_given_up() {
                    tracing::warn!(ands, "the SAT solver gave up");
                }
                break;
            }
            Step::Found(circuit, model) => {
                incumbent.offer(circuit.to_xag());
                let best = fewest_xors(session, circuit, model, run, xor_stop)?;
                if run.method < Method::LinearProgram {
                    return Ok(Some(best.to_xag()));
                }
                let shortest = shortest_linear_parts(
                    &best,
                    run.cancellation_free,
                    run.linear_conflicts,
                    &*options.backend,
                    xor_stop,
                )?;
                // A sum that cancels can pass through a deeper gate than the sum itself needs.
                let fits = max_depth.is_none_or(|depth| shortest.and_depth() <= depth);
                return Ok(Some(if fits { shortest } else { best.to_xag() }));
            }
        }
    }
    Ok(None)
}

fn fewest_xors(
    mut session: Session,
    mut circuit: AbstractXag,
    mut model: Model,
    run: PaperRun,
    stop: &Stop,
) -> Result<AbstractXag, Error> {
    let mut best = circuit.clone();
    if run.method == Method::First {
        return Ok(best);
    }
    let limits = Limits::new(stop).with_conflicts(run.solution_conflicts);
    let more_terms_than =
        (run.method >= Method::Sorter).then(|| session.variables.count_terms(&mut session.solver));
    for _ in 1..run.solutions {
        let clause = match &more_terms_than {
            Some(counter) => terms(&circuit)
                .checked_sub(1)
                .map(|fewer| !counter[fewer])
                .into_iter()
                .collect(),
            None => session.variables.blocking_clause(&model),
        };
        session.solver.add_clause(&clause);
        let Step::Found(next, next_model) = session.next(&[], &limits)? else {
            break;
        };
        (circuit, model) = (next, next_model);
        if circuit.to_xag().xors() <= best.to_xag().xors() {
            best = circuit.clone();
        }
    }
    Ok(best)
}

fn terms(circuit: &AbstractXag) -> usize {
    let outputs = circuit.outputs().iter().map(|(sum, _)| sum);
    circuit
        .steps()
        .iter()
        .flatten()
        .chain(outputs)
        .map(BitVector::count_ones)
        .sum()
}
