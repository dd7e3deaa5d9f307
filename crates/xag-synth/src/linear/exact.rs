//! Raising the lower bound by SAT, one length at a time.

use xag_core::{Signal, Stop, Xag};
use xag_encode::xors::LinearQuestion;
use xag_search::linear::{Matrix, transposed_program};
use xag_solvers::{Answer, Backend, Error, Limits};

use super::program::{Program, Proof};
use crate::effort::Effort;

/// Longer programs are out of reach, so they are not asked for.
const MAX_SAT_STEPS: usize = 20;
/// For each length.
const QUICK_CONFLICTS: usize = 100_000;
const BEST_CONFLICTS: usize = 1_000_000;

/// Refutes lengths from the lower bound up, until one is left open or has a program.
pub(super) fn close_gap(
    matrix: &Matrix,
    program: &mut Program,
    effort: Effort,
    backend: &dyn Backend,
    stop: &Stop,
) -> Result<(), Error> {
    let conflicts = if effort == Effort::Best {
        BEST_CONFLICTS
    } else {
        QUICK_CONFLICTS
    };
    let limits = Limits::new(stop).with_conflicts(conflicts as u64);
    // Of a matrix and its transpose, the one with more rows has the shorter program.
    let transposed = matrix.transposed();
    let extra = transposed.used_rows().saturating_sub(matrix.used_rows());
    let side = if extra > 0 { &transposed } else { matrix };
    if program.circuit.xors() > MAX_SAT_STEPS + extra {
        return Ok(());
    }
    let question = LinearQuestion::new(&side.vectors()).with_irredundant(true);
    while !program.is_optimal() && !stop.is_due() {
        let steps = program.lower_bound.saturating_sub(extra);

        let mut solver = backend.solver();
        let encoding = question.encode(steps, &mut solver);
        match solver.solve(&[], &limits)? {
            Answer::Satisfiable(model) => {
                let found = widened(&encoding.decode(&model), side.columns());
                program.circuit = if extra > 0 {
                    transposed_program(&found)
                } else {
                    found
                };
                break;
            }
            Answer::Unsatisfiable => {
                program.lower_bound += 1;
                program.lower_bound_by = Proof::Sat;
            }
            Answer::Unknown => break,
        }
    }
    Ok(())
}

/// `program` with unused inputs after its own.
fn widened(program: &Xag, inputs: usize) -> Xag {
    let mut result = Xag::new(inputs);
    let used: Vec<Signal> = (0..program.inputs())
        .map(|index| result.input(index))
        .collect();
    for output in result.append(program, &used) {
        result.add_output(output);
    }
    result
}
