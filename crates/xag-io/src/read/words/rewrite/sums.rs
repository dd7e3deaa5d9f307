//! Moves selections into the sums of their arms.

use std::mem::take;

use xag_core::Signal;

use super::graph::{Bits, Graph};
use super::selections::cost_of_selection;
use super::terms::{Opened, Term, cost_of_sum, zeros};
use crate::read::words::cell::Kind;
use crate::read::words::design::{Design, resized};

/// The selections that are looked through for the word that an update starts from.
const MAX_READ_DEPTH: usize = 32;

fn inverted(word: &[Signal]) -> Bits {
    word.iter().map(|&bit| !bit).collect()
}

/// The word as a number from 0 to 1.
fn bit_word(bit: Signal, width: usize) -> Bits {
    resized(vec![bit], width, false)
}

impl Graph {
    /// Whether the comparison behind `condition` has this difference already, which is then free.
    fn is_compared(&self, condition: Signal, terms: &[Term]) -> bool {
        let comparison = self.cell_of(condition).filter(|it| it.1.kind == Kind::Less);
        comparison
            .zip(terms.first())
            .is_some_and(|((_, cell), first)| {
                let [a, b] =
                    (cell.operands.clone()).map(|it| resized(it, first.word.len(), cell.is_signed));
                let difference = [Term::of(a), Term::signed(b, true)];
                terms.len() == 2 && difference.iter().all(|term| terms.contains(term))
            })
    }
}

/// A selection between two sums on its way to being one sum.
struct Merger<'a> {
    graph: &'a mut Graph,
    condition: Signal,
    width: usize,
    /// The terms that still count only where the condition is 1, and those for where it is 0.
    arms: [Vec<Term>; 2],
    merged: Vec<Term>,
    /// About the ANDs that were spent on the way to the `merged` terms.
    cost: usize,
}

impl Merger<'_> {
    fn select(&mut self, yes: &[Signal], no: &[Signal]) -> Bits {
        self.cost += cost_of_selection(yes, no);
        self.graph.select(self.condition, yes, no)
    }

    /// Offers each term of the first arm with each of the second, until `merge` takes the two.
    fn pair_off(&mut self, mut merge: impl FnMut(&mut Self, &Term, &Term) -> bool) {
        let [mut yes, mut no] = take(&mut self.arms);
        yes.retain(|term| {
            let partner = no.iter().position(|other| merge(self, term, other));
            partner.map(|place| no.remove(place)).is_none()
        });
        self.arms = [yes, no];
    }

    fn merge_equal(&mut self, yes: &Term, no: &Term) -> bool {
        self.merged.extend((yes == no).then(|| yes.clone()));
        yes == no
    }

    /// Of `a - b` and `b - a`, the one that the condition has computed already serves for both.
    fn merge_absolute_difference(&mut self) {
        let is_compared = |&side: &usize| self.graph.is_compared(self.condition, &self.arms[side]);
        let Some(side) = (0..2).find(is_compared) else {
            return;
        };
        let (terms, others) = (&self.arms[side], &self.arms[1 - side]);
        let [a, b] = &terms[..] else {
            return;
        };
        if *others == [a.negated(), b.negated()] || *others == [b.negated(), a.negated()] {
            let difference = self.graph.short_sum(terms.clone(), self.width);
            let mut arms = [
                vec![Term::of(difference.clone())],
                vec![Term::of(difference).negated()],
            ];
            arms.rotate_left(side);
            self.arms = Default::default();
            self.merge_sums(arms);
        }
    }

    fn merge_opposite(&mut self, yes: &Term, no: &Term) -> bool {
        let is_opposite = *yes == no.negated();
        if is_opposite {
            self.merge_sums([vec![yes.clone()], vec![no.clone()]]);
        }
        is_opposite
    }

    fn merge_products(&mut self, yes: &Term, no: &Term) -> bool {
        let (Some(b), Some(y)) = (&yes.times, &no.times) else {
            return false;
        };
        let (a, x) = (&yes.word, &no.word);
        let cost = |[x, y]: &[&Bits; 2]| cost_of_selection(a, x) + cost_of_selection(b, y);
        let others @ [x, y] = std::cmp::min_by_key([x, y], [y, x], cost);
        let factors = [(a, x), (b, y)].map(|(yes, no)| self.graph.select(self.condition, yes, no));
        let product = Term::product(factors, yes.is_negative);
        let pays = product.cost() + cost(&others) < yes.cost() + no.cost();
        if pays && yes.is_negative == no.is_negative {
            self.cost += cost(&others);
            self.merged.push(product);
            return true;
        }
        false
    }

    /// A product that is all that is left is switched off by its shorter factor.
    fn merge_lone_product(&mut self) {
        let (term, condition) = match self.arms.each_ref().map(|arm| &arm[..]) {
            [[term], []] => (term, self.condition),
            [[], [term]] => (term, !self.condition),
            _ => return,
        };
        let (Some(times), zero) = (&term.times, zeros(self.width)) else {
            return;
        };
        let mut factors = [term.word.clone(), times.clone()];
        // A constant stays one, as it is far cheaper to multiply by.
        factors.sort_by_key(|it| (Design::constant(it).is_some(), cost_of_selection(it, &zero)));
        self.cost += cost_of_selection(&factors[0], &zero);
        factors[0] = self.graph.select(condition, &factors[0], &zero);
        self.merged.push(Term::product(factors, term.is_negative));
        self.arms = Default::default();
    }

    /// Adds up each of the two lists, and selects one of the sums.
    fn merge_sums(&mut self, arms: [Vec<Term>; 2]) {
        let is_negative = |arm: &Vec<Term>| arm.iter().all(|term| term.is_negative);
        let negative = arms.each_ref().map(is_negative);
        let [yes, no] = [0, 1].map(|side| {
            let terms = arms[side].iter();
            let terms: Vec<Term> = match negative[side] {
                true => terms.map(Term::negated).collect(),
                false => terms.cloned().collect(),
            };
            self.cost += cost_of_sum(&terms);
            self.graph.short_sum(terms, self.width)
        });
        // Beside a sum that is added, -x is ~x + 1.
        let is_inverted =
            [0, 1].map(|side| negative[side] && !negative[1 - side] && !arms[side].is_empty());
        let (yes, no, carry) = match is_inverted {
            [true, _] => (inverted(&yes), no, Some(self.condition)),
            [_, true] => (yes, inverted(&no), Some(!self.condition)),
            _ => (yes, no, None),
        };
        let selected = self.select(&yes, &no);
        if Design::constant(&selected) != Some(0) {
            (self.merged).push(Term::signed(selected, negative == [true; 2]));
        }
        (self.merged).extend(carry.map(|carry| Term::of(bit_word(carry, self.width))));
    }
}

/// One sum for both arms, if they have a term or a product to share. That sum can then join others.
pub(super) fn select_terms(
    graph: &mut Graph,
    condition: Signal,
    yes: &[Signal],
    no: &[Signal],
) -> Option<Bits> {
    let (arms, width) = ([yes, no].map(|word| graph.terms_of(word)), yes.len());
    let cost = |terms: &Vec<Term>| match graph.is_compared(condition, terms) {
        true => 0,
        false => cost_of_sum(terms),
    };
    let before = arms.iter().map(cost).sum::<usize>() + cost_of_selection(yes, no);
    let mut merger = Merger {
        graph,
        condition,
        width,
        arms,
        merged: Vec::new(),
        cost: 0,
    };
    (yes != no).then_some(())?;
    merger.pair_off(Merger::merge_equal);
    merger.merge_absolute_difference();
    merger.pair_off(Merger::merge_opposite);
    merger.pair_off(Merger::merge_products);
    merger.merge_lone_product();
    (!merger.merged.is_empty()).then_some(())?;
    let rest = take(&mut merger.arms);
    merger.merge_sums(rest);
    let pays = merger.cost + cost_of_sum(&merger.merged) <= before;
    pays.then(|| merger.graph.sum(merger.merged, width))
}

/// An entry of an array that is read by an index, added to, and written back by the same index.
pub(super) fn update_in_place(
    graph: &mut Graph,
    condition: Signal,
    yes: &[Signal],
    no: &[Signal],
) -> Option<Bits> {
    let ways = [(condition, yes, no), (!condition, no, yes)];
    ways.into_iter().find_map(|(is_written, new, old)| {
        let Opened {
            kind, mut operands, ..
        } = graph.opened(new).filter(|it| it.kind != Kind::Multiply)?;
        let is_read = |side: &usize| is_selected(graph, &operands[*side], is_written, old);
        operands[(0..2).find(is_read)?] = old.to_vec();
        let new = graph.arithmetic(kind, operands);
        select_terms(graph, is_written, &new, old)
    })
}

/// Whether `word` is a selection that is sure to give `entry` wherever `condition` is 1.
fn is_selected(graph: &Graph, word: &[Signal], condition: Signal, entry: &[Signal]) -> bool {
    let arms = std::iter::successors(Some(word.to_vec()), |word| graph.arm_taken(word, condition));
    word != entry && arms.take(MAX_READ_DEPTH).any(|arm| arm == entry)
}
