//! A refutation that an outside checker can verify.
//!
//! The formula is that of `xag cnf`: the function as given, with no reduction, filter or table.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use xag_core::{Function, Stop};
use xag_encode::{ClauseSink, Cnf};
use xag_io::OutputFile;
use xag_solvers::{Answer, Batsat, Limits, Solver};

use crate::destination::Destination;
use crate::front::digest::digest;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::record::{Record, Verdict};
use crate::front::wording::{counted, short};
use crate::options::ProblemOptions;

const LONGEST_STEM: usize = 60;

/// Lets the solver write to a file that is committed after the solver is gone.
struct Shared(Rc<RefCell<OutputFile>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

/// The name, and a hash of the question, so that no file is ever taken for another's proof.
fn stem(name: &str, question: &str) -> String {
    let safe = name.chars().map(|letter| {
        if letter.is_ascii_alphanumeric() {
            letter
        } else {
            '_'
        }
    });
    let safe: String = safe.take(LONGEST_STEM).collect();
    format!("{safe}-{}", digest(question.bytes()))
}

/// Writes `STEM.json` and, once the proof is whole, `STEM.cnf` and `STEM.drat`.
pub(super) fn write(
    folder: &Path,
    record: &Record,
    function: &Function,
    problem: &ProblemOptions,
    stop: &Stop,
) -> Result<()> {
    let refuted = match &record.claims.question {
        Some(question) if question.verdict == Verdict::Refuted => Some(question.ands),
        None if record.claims.optimal => record.circuit.ands().checked_sub(1),
        _ => None,
    };
    let comment = problem.dimacs_comment(function, refuted.unwrap_or(record.circuit.ands()));
    let stem = stem(&record.name, &comment);
    let path = |ending: &str| folder.join(format!("{stem}.{ending}"));
    let remark =
        |exit, text: String| Failure::new(exit, format!("{}: {text}", short(&record.name)));

    Destination::open(Some(&path("json")))?.write_whole(|out| out.write_all(&record.to_json()))?;
    let Some(ands) = refuted else {
        return Err(remark(
            Exit::Done,
            "no AND count was refuted, so the certificate is the circuit alone".into(),
        ));
    };

    let mut cnf = Cnf::new();
    problem
        .question(&record.name, function, ands)?
        .encode(&mut cnf);
    let failed = |error: io::Error| Failure::writing(path("drat").display(), &error);
    let proof = Rc::new(RefCell::new(
        OutputFile::create(path("drat")).map_err(failed)?,
    ));
    match refute(&cnf, Shared(Rc::clone(&proof)), stop)
        .map_err(|error| remark(Exit::Failed, error.to_string()))?
    {
        Answer::Unsatisfiable => {}
        Answer::Satisfiable(_) => {
            return Err(remark(
                Exit::Failed,
                format!(
                    "internal check failed: the formula for {} is satisfiable",
                    counted(ands, "AND")
                ),
            ));
        }
        Answer::Unknown => {
            let mend =
                format!("raise --timeout, or give `xag cnf --ands {ands}` to a stronger solver");
            return Err(remark(
                Exit::Undecided,
                format!("the proof was not finished in time, so none was written; {mend}"),
            ));
        }
    }
    Destination::open(Some(&path("cnf")))?.write_formula(&comment, &cnf)?;
    Rc::into_inner(proof)
        .expect("the solver is gone")
        .into_inner()
        .commit()
        .map_err(failed)
}

fn refute(
    cnf: &Cnf,
    proof: Shared,
    stop: &Stop,
) -> std::result::Result<Answer, xag_solvers::Error> {
    let mut solver = Batsat::with_proof(proof);
    for (index, clause) in cnf.clauses().enumerate() {
        if index % 4096 == 0 && stop.is_due() {
            return Ok(Answer::Unknown);
        }
        solver.add_clause(clause);
    }
    solver.solve(&[], &Limits::new(stop))
}
