//! Where clauses go.

use crate::Lit;

/// What a variable is to the formula. A solver may choose its decisions by that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// It selects a term. Models in which few are true are the better ones, so try false first.
    Selection,
    /// It is a gate's value, which unit propagation gives once the gate's inputs have theirs. So there
    /// is no need to decide on it.
    Gate,
}

/// Anything that takes clauses: a formula, a solver, a counter, a file.
pub trait ClauseSink {
    /// The positive literal of a variable that was not handed out before.
    fn new_variable(&mut self) -> Lit;

    /// As [`new_variable`](Self::new_variable), with a hint that changes no answer, provided
    /// that the clauses bear it out. The default ignores it.
    fn new_variable_as(&mut self, _role: Role) -> Lit {
        self.new_variable()
    }

    /// Requires that at least one literal of `clause` is true. The clause may be empty, repeat a
    /// literal, or hold both signs of a variable.
    fn add_clause(&mut self, clause: &[Lit]);
}

impl<S: ClauseSink + ?Sized> ClauseSink for Box<S> {
    fn new_variable(&mut self) -> Lit {
        (**self).new_variable()
    }

    fn new_variable_as(&mut self, role: Role) -> Lit {
        (**self).new_variable_as(role)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        (**self).add_clause(clause);
    }
}
