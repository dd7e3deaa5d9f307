//! Brings the arms of selections together, so that a rule can make one word of two.

use xag_core::Signal;

use super::graph::{Bits, Graph, Operation};
use crate::read::words::cell::{Cell, Kind};
use crate::read::words::design::{Design, resized};
use crate::read::words::selection::Selection;

/// A cheaper way to `condition ? yes : no`, if it knows one.
pub(super) type Merge = fn(&mut Graph, Signal, &[Signal], &[Signal]) -> Option<Bits>;

/// A `case` with more arms is left whole.
const MAX_ARMS: usize = 32;
/// The selections that are looked through for an arm to merge with.
const MAX_NESTED: usize = 8;

/// Tries `merge` on the two arms of each selection.
pub(super) fn rewrite_each(graph: &Graph, merge: Merge) -> Option<Graph> {
    rewrite(graph, merge, 0)
}

/// Also tries it on each arm with the arms of the selections in the other.
pub(super) fn rewrite_nested(graph: &Graph, merge: Merge) -> Option<Graph> {
    rewrite(graph, merge, MAX_NESTED)
}

fn rewrite(graph: &Graph, merge: Merge, nested: usize) -> Option<Graph> {
    graph.has_selections().then_some(())?;
    graph.rebuilt(|graph, _, operation, _| {
        let Operation::Select(selection) = operation else {
            return None;
        };
        let merged = |graph: &mut Graph, condition: Signal, yes: &Bits, no: &Bits| {
            (condition.node() != 0).then_some(())?;
            (merge(graph, condition, yes, no))
                .or_else(|| merge_inside(graph, merge, (condition, yes), no, &mut { nested }))
                .or_else(|| merge_inside(graph, merge, (!condition, no), yes, &mut { nested }))
        };
        if let [(condition, yes)] = &selection.arms[..] {
            return merged(graph, *condition, yes, &selection.otherwise);
        } else if !is_worth_a_chain(graph, selection) {
            return None;
        }
        let (mut value, mut is_merged) = (selection.otherwise.clone(), false);
        for (condition, word) in &selection.arms {
            let both = merged(graph, *condition, word, &value);
            is_merged |= both.is_some();
            value = both.unwrap_or_else(|| graph.select(*condition, word, &value));
        }
        let conditions: Bits = selection.conditions().collect();
        (is_merged && graph.are_exclusive(&conditions)).then_some(value)
    })
}

fn is_worth_a_chain(graph: &Graph, selection: &Selection) -> bool {
    let mut bits = selection.words().flatten();
    selection.arms.len() <= MAX_ARMS && bits.any(|&bit| graph.cell_of(bit).is_some())
}

/// `condition ? arm : rest`, where `rest` is a selection with an arm that `arm` merges with:
/// `c ? a : d ? x : y` is `!c & d ? x : c ? a : y`.
fn merge_inside(
    graph: &mut Graph,
    merge: Merge,
    (condition, arm): (Signal, &Bits),
    rest: &Bits,
    budget: &mut usize,
) -> Option<Bits> {
    let (index, selection) = graph.selection_in(rest)?;
    let [(inner, _)] = selection.arms[..] else {
        return None;
    };
    *budget = budget
        .checked_sub(1)
        .filter(|_| !graph.steps[index].is_shared)?;
    [inner, !inner].into_iter().find_map(|inner| {
        let [aside, partner] = [inner, !inner].map(|it| graph.cofactor(rest, it));
        let merged = merge(graph, condition, arm, &partner)
            .or_else(|| merge_inside(graph, merge, (condition, arm), &partner, budget))?;
        let is_aside = graph.and(!condition, inner);
        Some(graph.select(is_aside, &aside, &merged))
    })
}

/// Where the conditions leave no value out, an arm becomes the default: if it can, one whose
/// condition nothing else needs.
pub(super) fn without_defaults(graph: &Graph) -> Option<Graph> {
    graph.has_selections().then_some(())?;
    graph.rebuilt(|graph, _, operation, _| {
        let Operation::Select(selection) = operation else {
            return None;
        };
        let conditions: Bits = selection.conditions().collect();
        (conditions.len() > 1 && graph.are_one_hot(&conditions)).then_some(())?;
        let is_spare = |bit| {
            graph
                .source(bit)
                .is_some_and(|it| !graph.steps[it.0].is_shared)
        };
        let (mut arms, rank) = (selection.arms.clone(), |bit| (is_spare(bit), bit));
        let (_, otherwise) = arms.remove((0..arms.len()).max_by_key(|&arm| rank(conditions[arm]))?);
        Some(graph.add(Operation::Select(Selection { arms, otherwise })))
    })
}

/// The ANDs of a selection between two words.
pub(super) fn cost_of_selection(yes: &[Signal], no: &[Signal]) -> usize {
    let mut pairs: Vec<_> = yes.iter().zip(no).collect();
    pairs.dedup();
    pairs.retain(|(yes, no)| yes.node() != no.node());
    pairs.len()
}

/// Nested selections as a tree.
enum Choice {
    Word(usize),
    /// The condition, and the choices where it is 1 and where it is 0.
    Between(Signal, Box<[Choice; 2]>),
}

impl Choice {
    /// `words` gets each word that is chosen, once, and how often it is.
    fn of(graph: &Graph, word: Bits, words: &mut Vec<(Bits, usize)>, budget: &mut usize) -> Self {
        if let Some((index, selection)) = graph.selection_in(&word)
            && let [(condition, _)] = selection.arms[..]
            && !graph.steps[index].is_shared
            && *budget > 0
            && words.iter().all(|known| known.0 != word)
        {
            *budget -= 1;
            let arm = |it| Self::of(graph, graph.cofactor(&word, it), words, budget);
            return Self::Between(condition, Box::new([condition, !condition].map(arm)));
        }
        let place = words.iter().position(|known| known.0 == word);
        let place = place.unwrap_or_else(|| {
            words.push((word, 0));
            words.len() - 1
        });
        words[place].1 += 1;
        Self::Word(place)
    }

    /// A signal that is 1 where the first of `open` is chosen, and 0 where another of them is.
    /// Nothing if none of them can be.
    fn chooses(&self, graph: &mut Graph, open: &[usize]) -> Option<Signal> {
        match self {
            Self::Word(word) => open
                .contains(word)
                .then(|| Signal::FALSE.invert_if(*word == open[0])),
            Self::Between(condition, arms) => {
                match arms.each_ref().map(|it| it.chooses(graph, open)) {
                    [Some(yes), Some(no)] => Some(graph.select_bit(*condition, yes, no)),
                    [yes, no] => yes.or(no),
                }
            }
        }
    }
}

/// Nested selections among few words take each word once, by a condition of its own.
pub(super) fn with_each_word_once(
    graph: &mut Graph,
    condition: Signal,
    yes: &[Signal],
    no: &[Signal],
) -> Option<Bits> {
    let mut words = Vec::new();
    let arms =
        [yes, no].map(|arm| Choice::of(graph, arm.to_vec(), &mut words, &mut { MAX_NESTED }));
    let choice = Choice::Between(condition, Box::new(arms));
    // The conditions cost ANDs too: at most one for each selection that a word is found through.
    let repeats: usize = words.iter().map(|(_, count)| count - 1).sum();
    let is_variable =
        |(word, count): &(Bits, usize)| *count > 1 && Design::constant(word).is_none();
    let saved = repeats * cost_of_selection(yes, no);
    (words.iter().any(is_variable) && saved > words.len() + repeats - 2).then_some(())?;
    let mut order: Vec<usize> = (0..words.len()).collect();
    order.sort_by_key(|&word| words[word].1);
    let mut value = words[*order.last()?].0.clone();
    for first in (0..order.len() - 1).rev() {
        let is_chosen = choice.chooses(graph, &order[first..])?;
        value = graph.select(is_chosen, &words[order[first]].0, &value);
    }
    Some(value)
}

/// One divider or shifter on selected operands, in the place of one in each arm.
pub(super) fn with_one_operator(
    graph: &mut Graph,
    condition: Signal,
    yes: &[Signal],
    no: &[Signal],
) -> Option<Bits> {
    let operator = |word: &[Signal]| {
        let (step, cell) = word.iter().find_map(|&bit| graph.cell_of(bit))?;
        let is_costly = !cell.kind.is_sum() && cell.kind != Kind::Less;
        (is_costly && !step.is_shared).then(|| (cell.clone(), step.result.clone()))
    };
    let ((first, first_result), (second, second_result)) = (operator(yes)?, operator(no)?);
    let shape = |cell: &Cell| (cell.kind, cell.is_signed, cell.width());
    // Only the amounts of shifts can differ in width.
    let width = first.operands[1].len().max(second.operands[1].len());
    let [b, y] = [&first, &second].map(|cell| resized(cell.operands[1].clone(), width, false));
    let loses_a_constant = b != y && [&b, &y].iter().any(|it| Design::constant(it).is_some());
    if shape(&first) != shape(&second) || first == second || loses_a_constant {
        return None;
    }
    let operands = [
        graph.select(condition, &first.operands[0], &second.operands[0]),
        graph.select(condition, &b, &y),
    ];
    let shared = graph.add(Operation::Cell(Cell { operands, ..first }));
    // Where an arm is taken, the shared result is that of its own operator.
    let [yes, no] = [(yes, first_result), (no, second_result)].map(|(word, own)| {
        let image = |&bit: &Signal| {
            let place = bit.node().checked_sub(own[0].node());
            let image = place.and_then(|place| shared.get(place));
            image.map_or(bit, |image| image.invert_if(bit.is_inverted()))
        };
        word.iter().map(image).collect::<Bits>()
    });
    Some(graph.select(condition, &yes, &no))
}
