//! One question in one solver, by the direct or the CEGAR strategy of the paper's Section III-C.

use xag_core::{AbstractXag, Function};
use xag_encode::{Constraint, Encoding, Lit, Model, Question, Variables};
use xag_solvers::{Answer, Error, Limits, Solver};

use super::options::{Options, Strategy};
use crate::exact::goal::Goal;
use crate::exact::planes::Plane;

/// A larger formula would take gigabytes, so its rows are added as CEGAR finds them wrong.
pub(super) const MAX_DIRECT_CLAUSES: u64 = 1_000_000;

/// A part of a question.
#[derive(Clone, Default)]
pub(crate) struct Cube {
    pub(super) first_gate: Option<Plane>,
    /// Planes that other cubes cover, as any gate that reads only inputs.
    pub(super) excluded: Vec<Plane>,
    /// Values of the first free selection variables.
    pub(super) pattern: Vec<bool>,
}

pub(crate) enum Step {
    Found(AbstractXag, Model),
    Refuted,
    Unknown,
}

pub(crate) struct Session<'a> {
    pub(crate) solver: Box<dyn Solver>,
    pub(crate) variables: Variables<'a>,
    function: &'a Function,
    /// The same question without the unproved constraint, until there is no doubt left to settle.
    confirmation: Option<Box<dyn FnOnce() -> Self + 'a>>,
}

impl<'a> Session<'a> {
    /// Asks for a circuit with the goal's ANDs, which is sure to be found only if no fewer will do.
    pub(crate) fn new(
        options: &'a Options,
        encoding: Encoding,
        goal: Goal<'a>,
        cube: Cube,
    ) -> Self {
        let function = goal.function;
        let question = Question::minimum(function, goal.ands)
            .with_encoding(encoding)
            .with_max_and_depth(goal.max_depth);
        let mut session = Self::of(
            options,
            function,
            question.clone().with_constraints(&options.constraints),
            &cube,
        );
        if encoding == Encoding::Paper
            && options.constraints.contains(&Constraint::MultiLevelSubsets)
        {
            session.confirmation = Some(Box::new(move || {
                Self::of(options, function, question, &cube)
            }));
        }
        session
    }

    fn of(
        options: &Options,
        function: &'a Function,
        mut question: Question<'a>,
        cube: &Cube,
    ) -> Self {
        if let Some(plane) = cube.first_gate {
            question = question.with_first_step(plane);
        }
        let mut solver = options.backend.solver();
        let variables = if options.strategy == Strategy::Direct
            && question.estimated_clauses() <= MAX_DIRECT_CLAUSES
        {
            question.encode(&mut solver)
        } else {
            question.encode_structure(&mut solver)
        };
        cube.excluded
            .iter()
            .for_each(|&plane| variables.forbid_step(&mut solver, plane));
        variables
            .selections()
            .zip(&cube.pattern)
            .for_each(|(lit, &value)| solver.add_clause(&[lit.equals(value)]));
        Self {
            solver,
            variables,
            function,
            confirmation: None,
        }
    }

    /// Looks for a circuit, adding each row that a candidate gets wrong.
    pub(crate) fn next(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Step, Error> {
        loop {
            match self.solver.solve(assumptions, limits)? {
                Answer::Unknown => return Ok(Step::Unknown),
                Answer::Unsatisfiable => match self.confirmation.take() {
                    Some(confirmation) => *self = confirmation(),
                    None => return Ok(Step::Refuted),
                },
                Answer::Satisfiable(model) => {
                    let circuit = self.variables.decode(&model);
                    let Some(row) = first_wrong_row(self.function, &circuit) else {
                        self.confirmation = None;
                        return Ok(Step::Found(circuit, model));
                    };
                    if !self.variables.add_row(&mut self.solver, row) {
                        return Err(Error::new(
                            "back end",
                            "its model does not satisfy the clauses",
                        ));
                    }
                }
            }
        }
    }
}

fn first_wrong_row(function: &Function, circuit: &AbstractXag) -> Option<usize> {
    let tables = circuit
        .to_xag()
        .truth_tables()
        .expect("it has the function's inputs");
    let first_difference = |(found, wanted)| {
        let wrong: xag_core::TruthTable = found ^ wanted;
        wrong
            .ones()
            .find(|&row| function.care().is_none_or(|care| care.get(row)))
    };
    tables
        .iter()
        .zip(function.outputs())
        .filter_map(first_difference)
        .min()
}
