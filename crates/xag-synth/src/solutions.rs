//! Many optimum circuits for one function, by blocking clauses as in the paper's Section III-C.

use rustc_hash::FxHashSet;
use xag_core::{AbstractXag, Function, Gate, Signal, Stop, Xag};
use xag_encode::Encoding;
use xag_solvers::Limits;

use crate::assemble::tidy;
use crate::exact::Goal;
use crate::exact::sat::{Cube, Session, Step};
use crate::outcome::{Error, Synthesis};
use crate::settings::Settings;

/// When the solver needs more than this for one circuit, the easy variants go first.
const PATIENCE: u64 = 50_000;

/// Structurally different circuits with the same number of ANDs. See
/// [`Synthesizer::solutions`](crate::Synthesizer::solutions).
pub struct Solutions<'a> {
    settings: &'a Settings,
    function: &'a Function,
    stop: Stop,
    first: Synthesis,
    session: Option<Session<'a>>,
    is_solver_slow: bool,
    variants_tried: u64,
    is_over: bool,
    is_exhausted: bool,
    seen: FxHashSet<AbstractXag>,
}

impl<'a> Solutions<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        function: &'a Function,
        first: Synthesis,
        stop: Stop,
    ) -> Self {
        let seen = FxHashSet::default();
        Self {
            settings,
            function,
            stop,
            first,
            session: None,
            is_solver_slow: false,
            variants_tried: 0,
            is_over: false,
            is_exhausted: false,
            seen,
        }
    }

    /// Whether the iterator ended because the constraints allow no more circuits, not by a limit.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn next_circuit(&mut self) -> Result<Option<Xag>, Error> {
        let ands = self.first.circuit.ands();
        while self.first.is_optimal() && !self.stop.is_due() {
            if self.is_solver_slow && self.variants_tried < 3u64.saturating_pow(ands as u32) {
                self.variants_tried += 1;
                return Ok(Some(with_other_factors(
                    &self.first.circuit,
                    self.variants_tried - 1,
                )));
            }
            let goal = Goal {
                function: self.function,
                ands,
                at_least: ands,
                max_depth: self.settings.max_depth,
            };
            let session = self.session.get_or_insert_with(|| {
                Session::new(&self.settings.sat, Encoding::Paper, goal, Cube::default())
            });
            let limits = Limits::new(&self.stop);
            match session.next(
                &[],
                &if self.is_solver_slow {
                    limits
                } else {
                    limits.with_conflicts(PATIENCE)
                },
            )? {
                Step::Found(circuit, model) => {
                    session
                        .solver
                        .add_clause(&session.variables.blocking_clause(&model));
                    return Ok(Some(circuit.to_xag()));
                }
                Step::Unknown if !self.is_solver_slow => self.is_solver_slow = true,
                last => {
                    self.is_exhausted = matches!(last, Step::Refuted);
                    break;
                }
            }
        }
        Ok(None)
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Synthesis, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.seen.is_empty() {
            self.seen.insert(structure(&self.first.circuit));
            return Some(Ok(self.first.clone()));
        }
        while !self.is_over {
            match self.next_circuit() {
                Ok(Some(circuit)) if !self.seen.insert(structure(&circuit)) => {}
                Ok(Some(circuit)) => {
                    let synthesis = Synthesis {
                        circuit,
                        xors_are_minimal: false,
                        ..self.first.clone()
                    };
                    return Some(synthesis.checked(self.function, self.settings.max_depth));
                }
                last => {
                    self.is_over = true;
                    return last.err().map(Err);
                }
            }
        }
        None
    }
}

/// The circuit without its XOR gates and the order of each step's factors.
fn structure(circuit: &Xag) -> AbstractXag {
    let sums = AbstractXag::from(circuit);
    let mut structure = AbstractXag::new(sums.inputs());
    for [a, b] in sums.steps() {
        let (low, high) = if a.words() < b.words() {
            (a, b)
        } else {
            (b, a)
        };
        structure.add_step(low.clone(), high.clone());
    }
    sums.outputs()
        .iter()
        .for_each(|(sum, inverted)| structure.add_output(sum.clone(), *inverted));
    structure
}

/// Writes each `ab` as itself, `a(a + b) + a` or `b(a + b) + b`, by the ternary digits of `choices`.
fn with_other_factors(circuit: &Xag, mut choices: u64) -> Xag {
    let mut variant = Xag::new(circuit.inputs());
    let mut images: Vec<Signal> = (0..=circuit.inputs())
        .map(|node| Signal::new(node, false))
        .collect();
    for gate in circuit.gates() {
        let gate = gate.mapped(&images);
        images.push(match gate {
            Gate::And(a, b) if !choices.is_multiple_of(3) => {
                let (kept, sum) = (if choices % 3 == 1 { a } else { b }, variant.xor(a, b));
                variant.and(kept, !sum)
            }
            _ => variant.add_gate(gate),
        });
        choices /= if gate.is_and() { 3 } else { 1 };
    }
    circuit
        .outputs()
        .iter()
        .for_each(|output| variant.add_output(output.mapped(&images)));
    tidy(&variant)
}
