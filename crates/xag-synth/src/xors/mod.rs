//! Fewer XORs once the ANDs are settled.

mod bound;
mod exact;
mod shortest;
#[cfg(test)]
mod tests;

use xag_core::{Function, Stop, Xag};
use xag_solvers::Backend;

use xag_search::xors::{cost, search};

use crate::assemble::normalized;
pub use crate::effort::Effort;
pub(crate) use shortest::shortest_linear_parts;

/// The result of [`minimize`].
#[derive(Clone, Debug)]
pub(crate) struct Minimized {
    /// Has inverters only at the outputs.
    pub(crate) circuit: Xag,
    /// Whether it is proved that no circuit within the depth limit, with inverters only at the
    /// outputs, has fewer XORs and no more ANDs.
    pub(crate) xors_are_minimal: bool,
}

/// A circuit with few XORs and no more ANDs than any of `starts`. There is at least one start, and
/// each computes `function` within `max_depth`.
pub(crate) fn minimize(
    function: &Function,
    starts: &[Xag],
    effort: Effort,
    max_depth: Option<usize>,
    seed: u64,
    backend: &dyn Backend,
    stop: &Stop,
) -> Minimized {
    let mut starts: Vec<Xag> = starts.iter().map(normalized).collect();
    starts.sort_by_key(cost);
    let min_gates = bound::min_gates(function);
    let meets_bound = |circuit: &Xag| circuit.xors() == 0 || circuit.gates().len() <= min_gates;
    let mut circuit = if effort == Effort::None || meets_bound(&starts[0]) {
        starts.swap_remove(0)
    } else {
        let is_thorough = effort == Effort::Best;
        search(
            function,
            &starts,
            is_thorough,
            max_depth,
            min_gates,
            seed,
            stop,
        )
    };
    let xors_are_minimal = meets_bound(&circuit)
        || effort == Effort::Best
            && exact::settle(function, &mut circuit, min_gates, max_depth, backend, stop);
    tracing::debug!(
        ands = circuit.ands(),
        xors = circuit.xors(),
        xors_are_minimal,
        "minimised XORs"
    );
    Minimized {
        circuit,
        xors_are_minimal,
    }
}
