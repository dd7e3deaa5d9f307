//! The lower bound of a whole function, from the ranks of its outputs: Lemma 4 of `docs/proofs.md`.

use xag_core::{BitVector, Function, Span, TruthTable};

use crate::bounds::{Bound, Proof, of_table};
use crate::table;

/// The components are all sums of outputs, so their number doubles with each output.
const MAX_OUTPUTS_FOR_COMPONENTS: usize = 8;
const MAX_INPUTS_FOR_COMPONENTS: usize = 10;

/// The bound for the core of a [`Reduction`](crate::reduce::Reduction) whose outputs cannot all
/// have less than this `degree`.
pub(crate) fn bound(core: &Function, degree: usize, use_table: bool) -> Bound {
    let outputs = core.outputs();
    let bound = Bound::of_degree(degree);
    if core.care().is_some() {
        return bound.or(outputs.len(), Proof::Rank);
    }
    let mut bound = bound.or(core.inputs().div_ceil(2), Proof::Dimension);
    if outputs.len() == 1 {
        return bound;
    }
    bound = bound.or(
        staggered(degrees_of_a_basis(outputs).iter().map(|degree| degree - 1)),
        Proof::Rank,
    );
    if outputs.len() <= MAX_OUTPUTS_FOR_COMPONENTS
        && (5..=MAX_INPUTS_FOR_COMPONENTS).contains(&core.inputs())
    {
        let basis = easiest_components(outputs, use_table);
        let own = |bound: &Bound| bound.ands - usize::from(bound.proof == Proof::PublishedCounts);
        bound = bound.or(staggered(basis.iter().map(own)), Proof::Rank);
        bound = bound.or(
            staggered(basis.iter().map(|bound| bound.ands)),
            Proof::PublishedCounts,
        );
    }
    bound
}

/// The bound from a basis of the outputs that is as easy as can be, given by rising need: each
/// member needs its own ANDs, and each member after it one more.
fn staggered(needs: impl DoubleEndedIterator<Item = usize>) -> usize {
    needs
        .rev()
        .enumerate()
        .map(|(later, need)| need + later)
        .max()
        .unwrap_or(0)
}

/// The rising degrees of a basis in which no sum cancels the terms of highest degree.
fn degrees_of_a_basis(outputs: &[TruthTable]) -> Vec<usize> {
    let mut basis: Vec<(usize, TruthTable)> = Vec::new();
    for output in outputs {
        let mut terms = output.anf();
        for (leading, member) in &basis {
            if terms.get(*leading) {
                terms ^= member;
            }
        }
        let leading = terms.ones().max_by_key(|term| term.count_ones());
        basis.push((leading.expect("the outputs are independent"), terms));
    }
    let mut degrees: Vec<usize> = basis
        .iter()
        .map(|(leading, _)| leading.count_ones() as usize)
        .collect();
    degrees.sort_unstable();
    degrees
}

/// The rising bounds of a basis of sums of outputs, picked greedily by their bounds.
fn easiest_components(outputs: &[TruthTable], use_table: bool) -> Vec<Bound> {
    let mut components = vec![TruthTable::zero(outputs[0].inputs())];
    for output in outputs {
        (0..components.len()).for_each(|index| components.push(&components[index] ^ output));
    }
    let bound = |component| {
        use_table
            .then(|| table::bound(component))
            .flatten()
            .unwrap_or_else(|| of_table(component))
    };
    let mut ranked: Vec<(usize, Bound)> =
        components.iter().map(bound).enumerate().skip(1).collect();
    ranked.sort_by_key(|(_, bound)| bound.ands);
    let mut span = Span::new();
    ranked.retain(|&(mask, _)| span.push(BitVector::from_words(&[mask as u64])));
    ranked.into_iter().map(|(_, bound)| bound).collect()
}
