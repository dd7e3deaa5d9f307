//! The highest bits of a product, which tools merge most. They are added up anew from the carries that
//! the lower columns leave, and SAT proves that equal to the old ones.

use xag_blocks::internal::{explained_sum, term};
use xag_blocks::{Builder, Sum};
use xag_check::internal::{Cell, Editor};
use xag_core::{Gate, Signal, Stop, Xag};
use xag_search::proposals::accepted;

use super::rewriting::{Stage, monomials};
use super::words;
use crate::arithmetic::equations::append;
use crate::arithmetic::monomials::{Monomial, Polynomial};
use crate::arithmetic::rebuild::tree_below;
use crate::sweep::{Ledger, Proof, Prover, Reach, Refutation};

const REACH: Reach = Reach {
    conflicts: 20_000,
    gates: 1 << 14,
};

/// Why two bits are equal that differ only in their last adders, if SAT finds that.
fn refutation(xag: &Xag, [old, new]: [Signal; 2], stop: &Stop) -> Option<Refutation> {
    match Prover::new(stop).prove(xag, old, new, REACH) {
        Ok(Proof::Equal(refutation)) => Some(refutation),
        _ => None,
    }
}

/// The polynomial of all of `word`, whose bits from `stage` on are replaced. `reasons` lead to that stage.
pub(super) fn completed(
    xag: &Xag,
    editor: &mut Editor,
    word: &mut [Signal],
    stage: &Stage,
    mut reasons: Polynomial,
    stop: &Stop,
) -> Option<Polynomial> {
    let (width, low) = (word.len(), stage.columns);
    let mut rest = words::factors(xag, word, stop)?;
    reasons.monomials = monomials(&rest, width);
    for (&product, factor) in &stage.factors {
        *rest.entry(product).or_default() -= factor;
    }
    let mut bits = Vec::new();
    let mut sum = Sum::new();
    for (node, Monomial { factors, weight }) in (1..).zip(monomials(&rest, width)) {
        let bit = factors
            .into_iter()
            .reduce(|a, b| editor.add(Gate::And(a, b)));
        let (bit, column) = (bit.unwrap_or(Signal::TRUE), weight.column as usize);
        let mut own = Sum::new();
        own.add_bit(Signal::new(node, false), column.checked_sub(low)?);
        match weight.negative {
            true => sum.subtract_shifted(&own, 0),
            false => sum.add_shifted(&own, 0),
        };
        reasons.cells.push(Cell {
            gates: tree_below(editor.graph(), bit, xag.nodes()),
            bits: vec![(bit, if weight.negative { 1 } else { -1 })],
            shift: column,
        });
        bits.push(bit);
    }
    let top = explained_sum(Builder::new(bits.len()), &sum, width - low);
    let images = editor.append(&top.gates, bits.into_iter());
    let equation = append(&mut reasons.equations, top.equations, &images);
    reasons
        .uses
        .push((equation, term(&[], low.checked_sub(1)?, -1)));
    for (old, new) in word[low..].iter_mut().zip(&top.twice.bits()[1..]) {
        let new = new.mapped(&images);
        let refutation = refutation(editor.graph(), [*old, new], stop)?;
        accepted(
            "products",
            refutation.enter(editor, &mut Ledger::default(), |node| node),
        )?;
        *old = new;
    }
    Some(reasons)
}
