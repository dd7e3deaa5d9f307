//! Finds products among the terms of a sum, and makes trees of chains of them.

use xag_core::Signal;

use super::graph::{Bits, Graph, Operation};
use super::terms::{MAX_TERMS, Opened, Term, zeros};
use crate::read::words::cell::{Kind, shortest};
use crate::read::words::design::Design;

/// A term as one word times another, each of whose bits adds a row of the first.
struct Rows {
    /// Only the bits that can reach the sum.
    factor: Bits,
    multiplier: Bits,
}

impl Rows {
    /// The zeros at the bottom of `factor` move to the multiplier.
    fn new(factor: &[Signal], multiplier: &[Signal]) -> Option<Self> {
        let low_zeros = |word: &[Signal]| word.iter().position(|&bit| bit != Signal::FALSE);
        let (width, shift) = (factor.len(), low_zeros(factor)?);
        let multiplier = [&zeros(shift)[..], &multiplier[..width - shift]].concat();
        let factor = factor[shift..][..width - low_zeros(&multiplier)?].to_vec();
        Design::constant(&factor)
            .is_none()
            .then_some(Self { factor, multiplier })
    }

    /// Each way to read a product, or a word that a condition switches off.
    fn of(graph: &Graph, term: &Term) -> Vec<Self> {
        let word = &term.word;
        if let Some(times) = &term.times {
            return Self::new(word, times)
                .into_iter()
                .chain(Self::new(times, word))
                .collect();
        }
        let selection = graph
            .selection_in(word)
            .filter(|it| !graph.steps[it.0].is_shared);
        let conditions = selection.into_iter().flat_map(|it| it.1.conditions());
        let row = |is_on: Signal| {
            let mut multiplier = zeros(word.len());
            (graph.cofactor(word, !is_on) == multiplier).then_some(())?;
            multiplier[0] = is_on;
            Self::new(&graph.cofactor(word, is_on), &multiplier)
        };
        conditions
            .take(1)
            .flat_map(|it| [it, !it])
            .filter_map(row)
            .collect()
    }

    /// The sum of both, if they have one factor and no row in common.
    fn joined(&self, other: &Self) -> Option<Term> {
        let factor = std::cmp::max_by_key(&self.factor, &other.factor, |it| it.len());
        (factor.starts_with(&self.factor) && factor.starts_with(&other.factor)).then_some(())?;
        let either = |(&a, &b): (&Signal, &Signal)| (a.min(b) == Signal::FALSE).then(|| a.max(b));
        let multiplier: Option<Bits> = self
            .multiplier
            .iter()
            .zip(&other.multiplier)
            .map(either)
            .collect();
        let factor = shortest(factor).resized(self.multiplier.len());
        Some(Term::product([factor.bits().to_vec(), multiplier?], false))
    }
}

/// Makes one product of the rows that a loop of shifts and additions gives.
pub(super) fn gather_rows(graph: &Graph) -> Option<Graph> {
    graph.rebuilt(|graph, _, operation, _| {
        let cell = match operation {
            Operation::Cell(cell) if cell.kind == Kind::Add => cell,
            _ => return None,
        };
        let [mut terms, mut added] = cell.operands.each_ref().map(|word| graph.terms_of(word));
        if added.len() > terms.len() {
            std::mem::swap(&mut terms, &mut added);
        }
        let [new] = &added[..] else {
            return None;
        };
        let rows = Some(Rows::of(graph, new)).filter(|it| !it.is_empty() && !new.is_negative)?;
        let joined = |(place, term): (usize, &Term)| {
            let others = Some(Rows::of(graph, term)).filter(|_| !term.is_negative)?;
            let joined = |row: &Rows| others.iter().find_map(|other| row.joined(other));
            Some((place, rows.iter().find_map(joined)?))
        };
        let (place, product) = terms.iter().enumerate().find_map(joined)?;
        terms[place] = product;
        Some(graph.sum(terms, cell.width()))
    })
}

/// Makes a tree of each product of four or more factors.
pub(super) fn balance(graph: &Graph) -> Option<Graph> {
    graph.rebuilt(|graph, _, operation, _| {
        let cell = match operation {
            Operation::Cell(cell) if cell.kind == Kind::Multiply => cell,
            _ => return None,
        };
        let (mut factors, mut pending) = (
            Vec::new(),
            Vec::from_iter(cell.operands.iter().rev().cloned()),
        );
        while let Some(word) = pending.pop() {
            let has_room = factors.len() + pending.len() < MAX_TERMS;
            let is_product = |it: &Opened| it.kind == Kind::Multiply && has_room && !it.is_shared;
            // A square is cheaper than a product of its factors with others.
            match graph
                .opened(&word)
                .filter(|it| is_product(it) && it.operands[0] != it.operands[1])
            {
                Some(product) => pending.extend(product.operands.into_iter().rev()),
                None => factors.push(word),
            }
        }
        (factors.len() >= 4).then(|| product_tree(graph, &factors))
    })
}

fn product_tree(graph: &mut Graph, factors: &[Bits]) -> Bits {
    if let [only] = factors {
        return only.clone();
    }
    let (low, high) = factors.split_at(factors.len() / 2);
    let product = Term {
        times: Some(product_tree(graph, high)),
        ..Term::of(product_tree(graph, low))
    };
    graph.short_sum(vec![product], factors[0].len())
}
