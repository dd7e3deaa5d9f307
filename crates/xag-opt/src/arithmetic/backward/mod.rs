//! Builds outputs anew that are products of inputs, whatever other tools have made of their adders.
//!
//! This is backward rewriting. A word starts as the weighted sum of its bits. Its gates give way to earlier
//! nodes, one by one, until only inputs are left. Each step is an equation for the rule of integers.

mod relations;
mod rewriting;
mod top;
mod words;

use xag_check::internal::{Editor, Ending, Proved};
use xag_core::internal::Work;
use xag_core::{Signal, Stop, Xag};
use xag_search::proposals::accepted;

use super::adders::Cover;
use super::cuts::Cuts;
use super::monomials::Polynomial;
use super::normal::normalized;
use super::rebuild::Rebuilder;
use crate::sweep::{Reach, Sweeper};
use rewriting::{Rewriting, monomials};

/// SAT may take over for so many of the highest bits.
const MAX_TOP: usize = 6;
const NEARBY: Reach = Reach {
    conflicts: 50,
    gates: 48,
};
const SWEEPING_PER_GATE: Work = Work(20_000);
/// The guess at the words takes 128 bytes for each.
const MAX_GATES: usize = 1_000_000;

/// `None` if no word of outputs is built anew.
pub(super) fn with_products(xag: &Proved, stop: &Stop) -> Option<Proved> {
    (xag.gates().len() <= MAX_GATES).then_some(())?;
    let words = Some(words::of_outputs(xag)).filter(|words| !words.is_empty())?;
    with_words(xag, words, 0, stop).or_else(|| {
        // A tool may have left two spellings of one carry, which do not cancel. So a second try merges those.
        let budget = SWEEPING_PER_GATE * xag.gates().len() as u64;
        let swept = Sweeper::new(stop, 0, budget)
            .with_reach(NEARBY)
            .run(xag)
            .ok()?;
        let swept = normalized(&swept, stop)?;
        with_words(&swept, words::of_outputs(&swept), MAX_TOP, stop)
    })
}

/// SAT may take over for the `top` bits of each word.
fn with_words(xag: &Proved, words: Vec<Vec<Signal>>, top: usize, stop: &Stop) -> Option<Proved> {
    let (cover, rebuilder) = (
        Cover::new(xag, Cuts::new(xag, stop)?),
        Rebuilder::new(xag, None, stop),
    );
    let mut editor = Editor::new(xag).with_stop(stop);
    let replace = |mut word: Vec<Signal>| {
        let polynomial = polynomial(xag, &cover, &mut editor, &mut word, top, stop)?;
        rebuilder
            .word(&word, polynomial)?
            .enter(&mut editor, |_| true)
    };
    (words.into_iter().filter_map(replace).count() > 0).then_some(())?;
    accepted("products", editor.finish(&Ending::DepthFirst))
}

/// The polynomial that `word` is. Its highest bits may give way to equal ones that `editor` gains.
fn polynomial(
    xag: &Xag,
    cover: &Cover,
    editor: &mut Editor,
    word: &mut [Signal],
    top: usize,
    stop: &Stop,
) -> Option<Polynomial> {
    let whole = |rewriting: Rewriting| {
        let last = rewriting.stage();
        Some(Polynomial {
            monomials: monomials(&last.factors, word.len()),
            ..rewriting.reasons(&last)
        })
    };
    // In the order of the gates, the outputs of merged adders are seen together.
    let mut by_gates = Rewriting::new(xag, cover, word.len());
    if by_gates.take_all(word, stop).is_some() {
        return whole(by_gates);
    }
    // By columns, the highest ones cannot spoil the others.
    let (mut by_columns, mut stages) = (Rewriting::new(xag, cover, word.len()), Vec::new());
    let columns = word.iter().enumerate().take_while(|&(column, &bit)| {
        stages.extend((column + top >= word.len()).then(|| by_columns.stage()));
        by_columns.take(bit, stop).is_some()
    });
    let columns = columns.count();
    tracing::debug!(width = word.len(), columns, "rewrote a word by columns");
    if columns == word.len() {
        return whole(by_columns);
    }
    let stage = stages.pop()?;
    top::completed(xag, editor, word, &stage, by_columns.reasons(&stage), stop)
}
