//! The CaDiCaL adapter.

use cadical_sys::{CaDiCal, Status, Terminator};
use xag_core::Stop;
use xag_encode::{ClauseSink, Lit, Role};

use crate::{Answer, Error, Limits, Solver};

/// CaDiCaL, linked into the program.
pub struct Cadical {
    solver: CaDiCal,
    variables: usize,
}

struct StopSignal(Stop);

impl Terminator for StopSignal {
    fn terminated(&mut self) -> bool {
        self.0.is_due()
    }
}

impl Cadical {
    /// A solver with no clauses.
    pub fn new() -> Self {
        let mut solver = CaDiCal::new();
        // Factoring makes variables of its own, whose numbers would collide with later ones of ours.
        solver.set("factor", 0);
        Self {
            solver,
            variables: 0,
        }
    }

    fn number(&mut self, lit: Lit) -> i32 {
        self.variables = self.variables.max(lit.variable() + 1);
        lit.to_dimacs()
    }
}

impl Default for Cadical {
    fn default() -> Self {
        Self::new()
    }
}

impl ClauseSink for Cadical {
    fn new_variable(&mut self) -> Lit {
        self.variables += 1;
        Lit::positive(self.variables - 1)
    }

    fn new_variable_as(&mut self, role: Role) -> Lit {
        let lit = self.new_variable();
        if role == Role::Selection {
            self.solver.resize(self.variables as i32);
            self.solver.phase((!lit).to_dimacs());
        }
        lit
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        for &lit in clause {
            let number = self.number(lit);
            self.solver.add(number);
        }
        self.solver.add(0);
    }
}

impl Solver for Cadical {
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().is_due() {
            return Ok(Answer::Unknown);
        }
        self.solver.resize(self.variables as i32);
        for &lit in assumptions {
            let number = self.number(lit);
            self.solver.assume(number);
        }
        if let Some(conflicts) = limits
            .conflicts()
            .and_then(|limit| i32::try_from(limit).ok())
        {
            self.solver.limit("conflicts", conflicts);
        }
        self.solver
            .connect_terminator(StopSignal(limits.stop().clone()));
        Ok(match self.solver.solve() {
            Status::SATISFIABLE => Answer::Satisfiable(
                (1..=self.variables as i32)
                    .map(|number| self.solver.val(number) > 0)
                    .collect(),
            ),
            Status::UNSATISFIABLE => Answer::Unsatisfiable,
            Status::UNKNOWN => Answer::Unknown,
        })
    }
}
