//! Maxima and minima: a comparison, and the selections that it makes.

use std::cmp::max_by_key;

use rustc_hash::{FxHashMap, FxHashSet};
use xag_blocks::Word;
use xag_blocks::internal::Interval;
use xag_core::Signal;

use super::graph::{Bits, Graph, Operation, Readers, images_of};
use crate::read::words::cell::{Cell, Kind};

/// The words that a comparison has on its left and on its right, if `bit` is the result of one.
fn compared_by(graph: &Graph, bit: Signal) -> Option<[Word; 2]> {
    let (_, cell) = graph.cell_of(bit).filter(|it| it.1.kind == Kind::Less)?;
    Some((cell.operands.each_ref()).map(|bits| Word::new(&bits[..], cell.is_signed)))
}

/// The bits of both words in a form that holds both, and whether that is signed.
fn in_common_form(words: [&Word; 2]) -> ([Bits; 2], bool) {
    let is_signed = words.iter().any(|word| word.is_signed());
    let [a, b] = words.map(|word| word.width() + usize::from(is_signed && !word.is_signed()));
    (
        words.map(|word| word.resized(a.max(b)).bits().to_vec()),
        is_signed,
    )
}

fn less(words: [&Word; 2]) -> Operation {
    let (operands, is_signed) = in_common_form(words);
    Operation::Cell(Cell {
        kind: Kind::Less,
        operands,
        is_signed,
    })
}

/// A selection between the two compared words has the same value whichever way a tie goes. So it
/// may use the opposite comparison, where that came earlier or is never true.
pub(super) fn without_ties(
    graph: &mut Graph,
    condition: Signal,
    yes: &[Signal],
    no: &[Signal],
) -> Option<Bits> {
    let [a, b] = compared_by(graph, condition)?;
    let [left, right] = [&a, &b].map(|word| word.resized(yes.len()));
    let (left, right) = (left.bits(), right.bits());
    ((yes, no) == (left, right) || (yes, no) == (right, left)).then_some(())?;
    let is_greater = match graph.find(&less([&b, &a])) {
        _ if Interval::of(&a).greatest <= Interval::of(&b).least => Signal::FALSE,
        Some(opposite) if opposite[0].node() < condition.node() => opposite[0],
        _ => return None,
    };
    Some(graph.select(is_greater.invert_if(!condition.is_inverted()), yes, no))
}

/// Nested comparisons that find the first greatest, or the first least, of their candidates.
struct Contest {
    is_maximum: bool,
    /// Each comparison before its two sides, of which the one that wins a tie comes first. It is
    /// given by the signal that is 1 where the second side wins. A candidate is `None`.
    shape: Vec<Option<Signal>>,
    /// In the same order.
    candidates: Vec<Word>,
    height: u32,
}

impl Contest {
    /// The contest that ends in the comparison `root`. `is_only_for(inner, outer)` says whether
    /// nothing but the outer comparison and its selections needs the inner one.
    fn of(
        graph: &Graph,
        root: Signal,
        is_maximum: bool,
        is_only_for: &impl Fn(Signal, Signal) -> bool,
    ) -> Option<Self> {
        // `a < b` is 1 where b wins as the greater, or a as the less. A tie goes to the other.
        let sides = |comparison| {
            let [a, b] = compared_by(graph, comparison)?;
            Some(if is_maximum { [a, b] } else { [b, a] })
        };
        let inner = |word: &Word, outer| {
            let [(comparison, _)] = graph.selection_in(word.bits())?.1.arms[..] else {
                return None;
            };
            let sides = sides(comparison).filter(|_| is_only_for(comparison, outer))?;
            let is_winner = |(side, condition): (&Word, Signal)| {
                let selected = Word::new(graph.cofactor(word.bits(), condition), word.is_signed());
                let ([selected, side], _) = in_common_form([&selected, side]);
                selected == side
            };
            let is_extremum = sides.iter().zip([!comparison, comparison]).all(is_winner);
            is_extremum.then_some((comparison, sides))
        };
        let mut contest = Self {
            is_maximum,
            shape: vec![Some(root)],
            candidates: Vec::new(),
            height: 1,
        };
        let mut pending =
            Vec::from_iter(sides(root)?.into_iter().rev().map(|word| (word, root, 1)));
        // Both sides may come of one comparison. Opening it twice would double the tree at each level.
        let mut opened = FxHashSet::default();
        while let Some((word, outer, level)) = pending.pop() {
            let inner = inner(&word, outer).filter(|it| opened.insert(it.0.node()));
            contest.shape.push(inner.as_ref().map(|it| it.0));
            contest.height = contest.height.max(level);
            match inner {
                Some((comparison, sides)) => {
                    pending.extend(
                        sides
                            .into_iter()
                            .rev()
                            .map(|word| (word, comparison, level + 1)),
                    );
                }
                None => contest.candidates.push(word),
            }
        }
        Some(contest)
    }

    /// What `word` is where each candidate wins.
    fn prizes(&self, graph: &Graph, word: &[Signal]) -> Vec<Bits> {
        let (mut prizes, mut pending) = (Vec::new(), vec![word.to_vec()]);
        for &comparison in &self.shape {
            let word = pending.pop().unwrap_or_default();
            match comparison {
                Some(it) => pending.extend([it, !it].map(|side| graph.cofactor(&word, side))),
                None => prizes.push(word),
            }
        }
        prizes
    }

    /// The winner of a balanced tree on `candidates`. Its comparisons are added to `decisions`,
    /// each after those of its sides.
    fn play(&self, graph: &mut Graph, candidates: &[Word], decisions: &mut Bits) -> Word {
        if let [only] = candidates {
            return only.clone();
        }
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let [first, second] = [first, second].map(|side| self.play(graph, side, decisions));
        let compared = if self.is_maximum {
            [&first, &second]
        } else {
            [&second, &first]
        };
        let second_wins = graph.add(less(compared))[0];
        decisions.push(second_wins);
        let ([first, second], is_signed) = in_common_form([&first, &second]);
        Word::new(graph.select(second_wins, &second, &first), is_signed)
    }
}

/// The prize of the winner, by the `decisions` that `play` has left.
fn award(graph: &mut Graph, prizes: &[Bits], decisions: &[Signal]) -> Bits {
    let [earlier @ .., second_wins] = decisions else {
        return prizes[0].clone();
    };
    let (first, second) = prizes.split_at(prizes.len() / 2);
    let (of_first, of_second) = earlier.split_at(first.len() - 1);
    let (first, second) = (
        award(graph, first, of_first),
        award(graph, second, of_second),
    );
    graph.select(*second_wins, &second, &first)
}

/// For each step, the step of the comparison that it selects by, or else itself.
fn groups(graph: &Graph) -> Vec<usize> {
    let comparison = |operation: &Operation| match operation {
        Operation::Select(selection) if let [(condition, _)] = selection.arms[..] => {
            graph
                .cell_of(condition)
                .filter(|it| it.1.kind == Kind::Less)?;
            Some(graph.source(condition)?.0)
        }
        _ => None,
    };
    let steps = graph.steps.iter().enumerate();
    (steps.map(|(index, step)| comparison(&step.operation).unwrap_or(index))).collect()
}

/// The contests that are higher than they need be, by the step of their last comparison.
fn lopsided_contests(graph: &Graph, groups: &[usize]) -> FxHashMap<usize, Contest> {
    let (mut readers, mut selects) = (vec![Readers::None; groups.len()], vec![false; groups.len()]);
    for (index, _) in graph.outputs.iter().filter_map(|&bit| graph.source(bit)) {
        readers[groups[index]] = Readers::Many;
    }
    for (index, own_readers) in graph.readers().into_iter().enumerate() {
        if own_readers != Readers::None {
            selects[groups[index]] |= groups[index] != index;
            let read = graph.steps_read_by(index).map(|read| groups[read]);
            (read.filter(|&read| read != groups[index]))
                .for_each(|read| readers[read].add(groups[index]));
        }
    }
    let step = |comparison| graph.source(comparison).map_or(0, |source| source.0);
    let is_only_for = |inner, outer| readers[step(inner)] == Readers::One(step(outer));
    let mut contests = FxHashMap::default();
    for index in (0..groups.len()).rev() {
        if !selects[index] {
            continue;
        }
        let root = graph.steps[index].result[0];
        let [greatest, least] = [true, false].map(|it| Contest::of(graph, root, it, &is_only_for));
        let size = |contest: &Contest| contest.candidates.len();
        let Some(contest) = greatest.zip(least).map(|(a, b)| max_by_key(a, b, size)) else {
            continue;
        };
        (contest.shape.iter().flatten()).for_each(|&inner| selects[step(inner)] = false);
        if contest.height > size(&contest).next_power_of_two().ilog2() {
            contests.insert(index, contest);
        }
    }
    contests
}

/// Makes a balanced tree of each chain of maxima or of minima. The candidates keep their order, so
/// the same one wins a tie, and an index or any other word that goes with the winner stays right.
pub(super) fn balance(graph: &Graph) -> Option<Graph> {
    let groups = groups(graph);
    let contests = Some(lopsided_contests(graph, &groups)).filter(|it| !it.is_empty())?;
    let mut decisions: FxHashMap<usize, Bits> = FxHashMap::default();
    graph.rebuilt(|copy, index, _, images| {
        let contest = contests.get(&groups[index])?;
        let decisions = decisions.entry(groups[index]).or_insert_with(|| {
            let image = |word: &Word| Word::new(images_of(word.bits(), images), word.is_signed());
            let (candidates, mut decisions) = (
                Vec::from_iter(contest.candidates.iter().map(image)),
                Vec::new(),
            );
            contest.play(copy, &candidates, &mut decisions);
            decisions
        });
        let prizes = contest.prizes(graph, &graph.steps[index].result);
        let prizes: Vec<Bits> = prizes
            .iter()
            .map(|prize| images_of(prize, images))
            .collect();
        Some(award(copy, &prizes, decisions))
    })
}
