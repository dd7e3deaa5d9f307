//! The ANDs that a box is likely to need, without solving it.

use xag_core::affine::essential_forms;
use xag_core::{BitVector, Span, TruthTable};

/// Estimates are in quarters of an AND, and each box costs one more, so that few boxes are best.
pub(super) const AND: usize = 4;

/// The dimension of the sums of outputs, up to those of a degree below 2, 3 and 4.
fn ranks(outputs: &[TruthTable]) -> [usize; 3] {
    let anfs: Vec<_> = outputs.iter().map(TruthTable::anf).collect();
    [2, 3, 4].map(|degree| {
        let mut span = Span::new();
        for anf in &anfs {
            let high = anf.ones().filter(|term| term.count_ones() >= degree);
            span.push(high.collect::<BitVector>());
        }
        span.rank()
    })
}

fn least_for([all, higher @ ..]: [usize; 3]) -> usize {
    all + (higher.iter().filter(|&&rank| rank == all && all > 0)).count()
}

/// Each output needs an AND of its own, after those that lead up to the simplest.
pub(super) fn least_ands(outputs: &[TruthTable]) -> usize {
    least_for(ranks(outputs))
}

pub(super) fn estimate(outputs: &[TruthTable]) -> usize {
    let ranks @ [all, cubic, quartic] = ranks(outputs);
    let extra = match essential_forms(outputs).len() {
        0 => return 0,
        1..=3 => 0,
        4 if cubic == 0 => AND * usize::from(all == 1),
        4 => cubic * usize::from(cubic < all),
        5 => AND / 2 + cubic + 2 * quartic,
        _ => 4 * AND + 3 * (cubic + quartic),
    };
    AND * least_for(ranks) + extra + 1
}
