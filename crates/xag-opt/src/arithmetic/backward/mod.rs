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
use xag_core::internal::Work;
use xag_core::{Signal, Stop, Xag};
use xag_search::proposals::accepted;

use super::adders::Cover;
use super::cuts::Cuts;
use super::monomials::Polynomial;
use super::normal::normalized;
use super::rebuild::Rebuilder;
use super::replace::claim_ands;
use crate::sweep::{Ledger, Reach, Sweeper};
use arrays::Arranged;
use rewriting::{Rewriting, monomials};
use words::Cubes;

/// SAT may take over for so many of the highest bits.
const MAX_TOP: usize = 6;
const NEARBY: Reach = Reach {
    conflicts: 50,
    gates: 48,
};
const SWEEPING_PER_GATE: Work = Work(20_000);
/// Each array takes some passes over the whole circuit, and the cubes take 128 bytes for each gate.
const MAX_ARRAYS: usize = 4;
const MAX_GATES: usize = 1_000_000;

/// `None` if neither the outputs nor an array of partial products give a word to build anew.
pub(super) fn with_products(xag: &Proved, stop: &Stop) -> Option<Proved> {
    (xag.gates().len() <= MAX_GATES).then_some(())?;
    if !words::of_outputs(xag, &Cubes::new(xag)).is_empty() {
        return with_guessed(xag, words::of_outputs, stop);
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
    let inside = arranged.inside()?;
    let cubes = Cubes::new(&inside);
    let word = cubes.longest_word()?;
    // The word must stand for most of the gates, or they would stay beside the new ones.
    let mut is_marked = vec![false; inside.nodes()];
    let twins = cubes.twins(&word).into_iter().map(|[twin, _]| twin);
    twins
        .chain(word.iter().copied())
        .for_each(|bit| is_marked[bit.node()] = true);
    claim_ands(&inside, inside.outputs(), &mut is_marked);
    let below = claim_ands(&inside, &word, &mut vec![false; inside.nodes()]);
    word.iter().for_each(|bit| is_marked[bit.node()] = false);
    (2 * claim_ands(&inside, &word, &mut is_marked) > below).then_some(())?;
    arranged.changed(xag, stop, |region| {
        let result = with_guessed(
            region,
            |_, cubes| Vec::from_iter(cubes.longest_word()),
            stop,
        )?;
        tracing::debug!(
            before = region.ands(),
            after = result.ands(),
            "rebuilt an array"
        );
        (result.ands() < region.ands()).then_some(result)
    })
}

/// A tool may have left two spellings of one carry, which do not cancel. So a second try merges those.
fn with_guessed(
    xag: &Proved,
    guess: impl Fn(&Xag, &Cubes) -> Vec<Vec<Signal>>,
    stop: &Stop,
) -> Option<Proved> {
    with_words(xag, &guess, 0, stop).or_else(|| {
        let mut sweeper =
            Sweeper::new(stop, 0, SWEEPING_PER_GATE * xag.gates().len() as u64).with_reach(NEARBY);
        with_words(
            &normalized(&sweeper.run(xag).ok()?, stop)?,
            &guess,
            MAX_TOP,
            stop,
        )
    })
}

/// SAT may take over for the `top` bits of each word.
fn with_words(
    xag: &Proved,
    guess: &impl Fn(&Xag, &Cubes) -> Vec<Vec<Signal>>,
    top: usize,
    stop: &Stop,
) -> Option<Proved> {
    let cubes = Cubes::new(xag);
    let words = guess(xag, &cubes);
    let (cover, rebuilder) = (
        Cover::new(xag, Cuts::new(xag, stop)?),
        Rebuilder::new(xag, None, stop),
    );
    let mut editor = Editor::new(xag).with_stop(stop);
    let replace = |mut word: Vec<Signal>| {
        let twins = cubes.twins(&word);
        tracing::trace!(?word, twins = twins.len(), "guessed a word");
        let polynomial = polynomial(xag, &cover, &mut editor, &mut word, top, stop)?;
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
