//! A known circuit that stands for the whole. Those for its parts go in with the parts.

use xag_core::{Function, MAX_INPUTS, Xag};
use xag_synth::KnownCircuit;
use xag_synth::internal::{best_known, circuit_of, note_fit};

use crate::checker::{Checker, Verdict};
use crate::run::Run;

/// The share of the time for each check of a wide circuit.
const CHECK_SHARE: f64 = 0.3;

/// A known circuit with the function of `circuit`, if one has fewer ANDs and keeps to `max_depth`. A
/// wide one is proved by steps that cannot be the start of others, so it is no use `with_proof`.
pub(crate) fn for_whole(
    circuit: &Xag,
    max_depth: Option<usize>,
    with_proof: bool,
    run: &Run,
) -> Option<Xag> {
    let is_better = |other: &Xag| {
        other.ands() < circuit.ands() && max_depth.is_none_or(|limit| other.and_depth() <= limit)
    };
    let is_narrow = circuit.inputs() <= MAX_INPUTS && !run.known.is_empty();
    // A circuit may have more outputs than a function.
    if let Some(Ok(function)) = is_narrow.then(|| circuit.truth_tables().and_then(Function::new)) {
        let known = best_known(run.known, &function, max_depth, &run.stop)?;
        return Some(known).filter(|it| is_better(it) && it.computes(&function));
    }
    let is_equal = |known: &&KnownCircuit| {
        let checker = Checker::new().with_stop(run.for_share(CHECK_SHARE).stop);
        let verdict = checker.check(circuit, circuit_of(known));
        matches!(verdict, Ok(Verdict::Equivalent))
    };
    let usable = run.known.iter().filter(|_| !with_proof);
    let mut better = Vec::from_iter(usable.filter(|it| is_better(circuit_of(it))));
    better.sort_by_key(|it| circuit_of(it).ands());
    let best = better.into_iter().find(is_equal)?;
    note_fit(best);
    Some(circuit_of(best).clone())
}
