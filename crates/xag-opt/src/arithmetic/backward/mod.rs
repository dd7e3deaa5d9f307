//! Builds products anew, whatever other tools have made of their adders.
//!
//! This is backward rewriting. A word starts as the weighted sum of its bits. Its gates give way to earlier
//! nodes, one by one, until only inputs are left. Each step is an equation for the rule of integers.

mod arrays;
mod relations;
mod rewriting;
mod top;
mod words;

use xag_check::internal::{Editor, Ending, Proved};
use xag_core::{Signal, Stop, Xag};
use xag_search::proposals::accepted;

use super::adders::Cover;
use super::cuts::Cuts;
use super::monomials::Polynomial;
use super::rebuild::Rebuilder;
use crate::sweep::Ledger;
use arrays::Arranged;
use rewriting::{Rewriting, monomials};
use words::Cubes;

/// SAT may take over for so many of the highest bits.
const MAX_TOP: usize = 6;
/// Each array takes some passes over the whole circuit, and the cubes take 128 bytes for each gate.
const MAX_ARRAYS: usize = 4;
const MAX_GATES: usize = 1_000_000;

/// `None` if neither the outputs nor an array of partial products give a word to build anew.
pub(super) fn with_products(xag: &Proved, stop: &Stop) -> Option<Proved> {
    (xag.gates().len() <= MAX_GATES).then_some(())?;
    let cubes = Cubes::new(xag);
    let words = words::of_outputs(xag, &cubes);
    if !words.is_empty() {
        return with_words(xag, &cubes, words, stop);
    }
    let with_one = |xag: &Proved| {
        let mut arrays = arrays::operands(xag).into_iter().take(2);
        arrays.find_map(|operands| with_array(xag, &operands, stop))
    };
    std::iter::successors(with_one(xag), with_one)
        .take(MAX_ARRAYS)
        .last()
}

fn with_array(xag: &Proved, operands: &[usize], stop: &Stop) -> Option<Proved> {
    let arranged = Arranged::new(xag, operands)?;
    let cubes = Cubes::new(&*arranged.inside()?);
    let word = cubes.longest_word()?;
    arranged.changed(xag, stop, |region| {
        let result = with_words(region, &cubes, vec![word], stop)?;
        tracing::debug!(
            before = region.ands(),
            after = result.ands(),
            "rebuilt an array"
        );
        (result.ands() < region.ands()).then_some(result)
    })
}

fn with_words(xag: &Proved, cubes: &Cubes, words: Vec<Vec<Signal>>, stop: &Stop) -> Option<Proved> {
    let (cover, rebuilder) = (
        Cover::new(xag, Cuts::new(xag, stop)?),
        Rebuilder::new(xag, None, stop),
    );
    let mut editor = Editor::new(xag).with_stop(stop);
    let replace = |mut word: Vec<Signal>| {
        let twins = cubes.twins(&word);
        tracing::trace!(?word, twins = twins.len(), "guessed a word");
        let polynomial = polynomial(xag, &cover, &mut editor, &mut word, stop)?;
        rebuilder
            .word(&word, polynomial)?
            .enter(&mut editor, |_| true)?;
        // A twin that is still read would keep all the old adders.
        for signals in twins.into_iter().take(2 * word.len()) {
            let refutation = top::refutation(xag, signals, stop);
            refutation.and_then(|it| {
                accepted(
                    "products",
                    it.enter(&mut editor, &mut Ledger::default(), |node| node),
                )
            });
        }
        Some(())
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
        stages.extend((column + MAX_TOP >= word.len()).then(|| by_columns.stage()));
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
