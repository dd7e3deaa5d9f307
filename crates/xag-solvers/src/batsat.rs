//! The batsat adapter.

use std::cell::Cell;
use std::io::{self, Write};

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};
use xag_encode::{ClauseSink, Lit, Role};

use crate::{Answer, Error, Limits, Solver};

/// batsat asks whether to stop at every decision, which is too often to read the clock.
const POLLS_PER_CLOCK_READ: u32 = 64;

/// batsat, a Rust port of MiniSat.
pub struct Batsat {
    solver: batsat::Solver<Observer>,
    clause: Vec<batsat::Lit>,
}

impl Batsat {
    /// A solver with no clauses.
    pub fn new() -> Self {
        Self::observed_by(Observer::default())
    }

    /// A solver that logs what it learns to `proof`, as text DRAT. The proof is whole and flushed
    /// once a call without assumptions has answered [`Answer::Unsatisfiable`].
    pub fn with_proof(proof: impl Write + 'static) -> Self {
        let proof: Box<dyn Write> = Box::new(proof);
        Self::observed_by(Observer {
            proof: Some(io::BufWriter::new(proof)),
            ..Observer::default()
        })
    }

    fn observed_by(observer: Observer) -> Self {
        Self {
            solver: batsat::Solver::new(SolverOpts::default(), observer),
            clause: Vec::new(),
        }
    }

    fn translate(&mut self, lits: &[Lit]) {
        self.clause.clear();
        for lit in lits {
            let variable = self.solver.var_of_int(lit.variable() as u32);
            self.clause
                .push(batsat::Lit::new(variable, !lit.is_negative()));
        }
    }
}

impl Default for Batsat {
    fn default() -> Self {
        Self::new()
    }
}

impl ClauseSink for Batsat {
    fn new_variable(&mut self) -> Lit {
        Lit::positive(self.solver.new_var_default().idx() as usize)
    }

    fn new_variable_as(&mut self, role: Role) -> Lit {
        let variable = match role {
            Role::Selection => self.solver.new_var(lbool::FALSE, true),
            _ => self.solver.new_var(lbool::UNDEF, role != Role::Gate),
        };
        Lit::positive(variable.idx() as usize)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.translate(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }
}

impl Solver for Batsat {
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().is_due() {
            return Ok(Answer::Unknown);
        }
        self.translate(assumptions);
        self.solver.cb_mut().start(limits);
        let verdict = self.solver.solve_limited(&self.clause);
        let answer = if verdict == lbool::TRUE {
            Answer::Satisfiable(
                self.solver
                    .get_model()
                    .iter()
                    .map(|&value| value == lbool::TRUE)
                    .collect(),
            )
        } else if verdict == lbool::FALSE {
            Answer::Unsatisfiable
        } else {
            Answer::Unknown
        };
        let is_refuted = answer == Answer::Unsatisfiable && assumptions.is_empty();
        match self.solver.cb_mut().finish(is_refuted) {
            Ok(()) => Ok(answer),
            Err(cause) => Err(Error::new(
                "batsat",
                format!("cannot write the proof: {cause}"),
            )),
        }
    }
}

/// Enforces the limits and logs the proof, since batsat has no setters for either.
#[derive(Default)]
struct Observer {
    limits: Limits,
    conflicts: u64,
    polls: Cell<u32>,
    /// Stays set, because batsat restarts unless it hears "stop" twice in a row.
    is_due: Cell<bool>,
    proof: Option<io::BufWriter<Box<dyn Write>>>,
    proof_error: Option<String>,
}

impl Observer {
    fn start(&mut self, limits: &Limits) {
        self.limits = limits.clone();
        self.conflicts = 0;
        self.is_due.set(false);
    }

    fn finish(&mut self, is_refuted: bool) -> Result<(), String> {
        if is_refuted {
            self.log("", &[]);
        }
        if let Some(Err(error)) = self.proof.as_mut().map(Write::flush) {
            self.proof_error = Some(error.to_string());
        }
        self.proof_error.clone().map_or(Ok(()), Err)
    }

    fn log(&mut self, prefix: &str, clause: &[batsat::Lit]) {
        let lits = clause.iter();
        let lits = lits.map(|lit| Lit::positive(lit.var().idx() as usize).equals(lit.sign()));
        let Some(proof) = &mut self.proof else { return };
        let mut write_line = || {
            proof.write_all(prefix.as_bytes())?;
            for lit in lits.clone() {
                write!(proof, "{lit:?} ")?;
            }
            proof.write_all(b"0\n")
        };
        if let Err(error) = write_line() {
            self.proof_error = Some(error.to_string());
        }
    }
}

impl Callbacks for Observer {
    fn on_new_clause(&mut self, clause: &[batsat::Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts += 1;
            self.log("", clause);
        }
    }

    fn on_delete_clause(&mut self, clause: &[batsat::Lit]) {
        self.log("d ", clause);
    }

    fn stop(&self) -> bool {
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get().is_multiple_of(POLLS_PER_CLOCK_READ) && self.limits.stop().is_due() {
            self.is_due.set(true);
        }
        self.is_due.get()
            || self.proof_error.is_some()
            || self
                .limits
                .conflicts()
                .is_some_and(|limit| self.conflicts >= limit)
    }
}
