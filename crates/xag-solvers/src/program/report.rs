//! Reads what a solver program wrote, in the competition's format or in MiniSat's.

use xag_encode::{Cnf, Lit, Model};

use crate::solver::Answer;

const SATISFIABLE_EXIT: i32 = 10;
const UNSATISFIABLE_EXIT: i32 = 20;
/// With this, the program `timeout` says that it ended the solver.
const TIMEOUT_EXIT: i32 = 124;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

fn verdict(line: &str) -> Option<Result<Verdict, &'static str>> {
    Some(Ok(
        match line.trim_end().strip_prefix("s ").map(str::trim) {
            Some("SATISFIABLE") => Verdict::Satisfiable,
            Some("UNSATISFIABLE") => Verdict::Unsatisfiable,
            Some("UNKNOWN" | "INDETERMINATE") => Verdict::Unknown,
            Some(_) => return Some(Err("its verdict is unknown")),
            None => return None,
        },
    ))
}

fn minisat_verdict(line: &str) -> Option<Verdict> {
    match line.trim_end() {
        "SAT" | "SATISFIABLE" => Some(Verdict::Satisfiable),
        "UNSAT" | "UNSATISFIABLE" => Some(Verdict::Unsatisfiable),
        "INDET" | "INDETERMINATE" => Some(Verdict::Unknown),
        _ => None,
    }
}

/// `text` is the result file and then the standard output. `exit` is `None` after a signal.
pub(super) fn read_answer(
    text: &str,
    exit: Option<i32>,
    cnf: &Cnf,
) -> Result<Answer, &'static str> {
    let mut verdicts: Vec<Verdict> = text.lines().filter_map(verdict).collect::<Result<_, _>>()?;
    // A bare word could be anything, so it counts as a refutation only with the solver's own status.
    let is_minisat = verdicts.is_empty();
    if is_minisat {
        verdicts.extend(text.lines().filter_map(minisat_verdict));
    }
    if verdicts.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err("it printed two different verdicts");
    }
    let gave_up = || text.lines().any(|line| line.trim_end() == "c UNKNOWN");
    match (verdicts.first(), exit) {
        (Some(Verdict::Unsatisfiable), Some(UNSATISFIABLE_EXIT)) => Ok(Answer::Unsatisfiable),
        (Some(Verdict::Unsatisfiable), Some(0)) if !is_minisat => Ok(Answer::Unsatisfiable),
        (Some(Verdict::Unknown), _) | (_, Some(TIMEOUT_EXIT)) => Ok(Answer::Unknown),
        (Some(Verdict::Unsatisfiable), _) => Err("its verdict does not fit its exit status"),
        (Some(Verdict::Satisfiable), _) => read_model(text, cnf).map(Answer::Satisfiable),
        (None, Some(SATISFIABLE_EXIT | UNSATISFIABLE_EXIT)) => Err(
            "it printed no `s SATISFIABLE` or `s UNSATISFIABLE` line; if it writes a result file, \
             add `{} {out}` to the command",
        ),
        (None, _) if gave_up() => Ok(Answer::Unknown),
        (None, _) => Err("it printed no `s SATISFIABLE` or `s UNSATISFIABLE` line"),
    }
}

fn read_model(text: &str, cnf: &Cnf) -> Result<Model, &'static str> {
    let mut lines: Vec<&str> = (text.lines())
        .filter_map(|line| line.strip_prefix("v "))
        .collect();
    if lines.is_empty() {
        let is_model = |line: &&str| {
            line.split_whitespace().last() == Some("0")
                && (line.split_whitespace()).all(|word| word.parse::<i32>().is_ok())
        };
        lines.extend(text.lines().find(is_model));
    }
    let mut values = vec![false; cnf.variables()];
    for word in lines.iter().flat_map(|line| line.split_whitespace()) {
        let number = word
            .parse()
            .map_err(|_| "a `v` line holds something other than numbers")?;
        if let Some(lit) = Lit::from_dimacs(number).filter(|lit| lit.variable() < cnf.variables()) {
            values[lit.variable()] = !lit.is_negative();
        }
    }
    let model = values.into_iter().collect();
    if cnf.is_satisfied_by(&model) {
        Ok(model)
    } else if lines.is_empty() {
        Err("it printed no model; if it writes a result file, add `{} {out}` to the command")
    } else {
        Err("its values do not satisfy the clauses")
    }
}
