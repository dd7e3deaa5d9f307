//! The shortest program for the sums of a circuit whose ANDs stay as they are, by SAT.

use xag_core::{AbstractXag, Stop, Xag};
use xag_encode::xors::LinearQuestion;
use xag_search::xors::with_linear_parts;
use xag_solvers::{Answer, Backend, Error, Limits};

/// The encoding has about columns x steps^2 variables, which must fit in memory.
const MAX_SAT_VARIABLES: usize = 1 << 19;

/// The paper's Section IV-B: asks the solver for one XOR fewer, from the plain translation down,
/// until it refutes that, needs more than `conflict_limit` conflicts, or `stop` is due. A circuit
/// whose question would not fit in memory keeps its plain translation.
pub(crate) fn shortest_linear_parts(
    circuit: &AbstractXag,
    cancellation_free: bool,
    conflict_limit: u64,
    backend: &dyn Backend,
    stop: &Stop,
) -> Result<Xag, Error> {
    let mut best = circuit.to_xag();
    let columns = circuit.inputs() + circuit.steps().len();
    if columns.saturating_mul(best.xors().saturating_pow(2)) > MAX_SAT_VARIABLES {
        return Ok(best);
    }
    let question = LinearQuestion::for_circuit(circuit)
        .with_cancellation_free(cancellation_free)
        .with_irredundant(true);
    let limits = Limits::new(stop).with_conflicts(conflict_limit);
    while best.xors() > 0 && !stop.is_due() {
        let mut solver = backend.solver();
        let encoding = question.encode(best.xors() - 1, &mut solver);
        let Answer::Satisfiable(model) = solver.solve(&[], &limits)? else {
            break;
        };
        let Some(shorter) = with_linear_parts(circuit, &encoding.decode(&model)) else {
            break;
        };
        best = shorter;
    }
    Ok(best)
}
