//! A polynomial in the nodes of a circuit, from which the gates are taken out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use xag_blocks::Word;
use xag_blocks::internal::term;
use xag_check::internal::{Cell, Equation, Term};
use xag_core::internal::Work;
use xag_core::{Signal, Stop, Xag};

use super::relations::{MAX_DEGREE, Relation, Relations};
use crate::arithmetic::adders::Cover;
use crate::arithmetic::monomials::{Monomial, Polynomial};

const WORK_PER_GATE: Work = Work(40_000);
const WORK_PER_PRODUCT: Work = Work(300);
/// The products of two gates or more that may be taken out in one go. In a sum they only come in passing.
const MAX_TANGLES: usize = 2000;

/// Distinct nodes in falling order, and then 0s.
pub(super) type Product = [u32; MAX_DEGREE];
pub(super) type Factors = FxHashMap<Product, BigInt>;

/// `None` if it has too many nodes.
pub(super) fn product(nodes: impl IntoIterator<Item = usize>) -> Option<Product> {
    let mut product = [0; MAX_DEGREE];
    for node in nodes.into_iter().map(|node| node as u32) {
        if !product.contains(&node) {
            *product.iter_mut().find(|place| **place == 0)? = node;
        }
    }
    product.sort_unstable_by(|a, b| b.cmp(a));
    Some(product)
}

fn members(product: &[u32]) -> impl Iterator<Item = usize> + Clone {
    product
        .iter()
        .take_while(|&&node| node != 0)
        .map(|&node| node as usize)
}

fn lowest_column(value: &BigInt, width: usize) -> Option<usize> {
    value
        .trailing_zeros()
        .map(|it| it as usize)
        .filter(|&it| it < width)
}

/// The columns below `width` of the non-adjacent form of `value`, and whether each digit is negative.
fn digits(value: &BigInt, width: usize) -> Vec<(usize, bool)> {
    let (mut rest, mut digits) = (value.clone(), Vec::new());
    while let Some(column) = lowest_column(&rest, width) {
        let is_negative = rest.bit(column as u64 + 1);
        rest += BigInt::from(if is_negative { 1 } else { -1 }) << column;
        digits.push((column, is_negative));
    }
    digits
}

/// Terms that add up to `factor` times the product of `nodes`.
fn terms(nodes: impl Iterator<Item = usize>, factor: &BigInt, width: usize) -> Vec<Term> {
    let words = Vec::from_iter(nodes.map(|node| Word::unsigned([Signal::new(node, false)])));
    let words = Vec::from_iter(&words);
    let of_digit = |(column, is_negative)| term(&words, column, if is_negative { -1 } else { 1 });
    digits(factor, width).into_iter().map(of_digit).collect()
}

/// One for each digit of each factor.
pub(super) fn monomials(factors: &Factors, width: usize) -> Vec<Monomial> {
    let mut sorted = Vec::from_iter(factors);
    sorted.sort_unstable_by_key(|it| it.0);
    let mut monomials = Vec::new();
    for (product, factor) in sorted {
        let bits = Vec::from_iter(members(product).map(|node| Signal::new(node, false)));
        let digits = digits(factor, width).into_iter();
        monomials
            .extend(digits.map(|(column, is_negative)| Monomial::new(&bits, column, is_negative)));
    }
    monomials
}

/// The polynomial after some columns, and how many uses of equations led to it.
pub(super) struct Stage {
    pub(super) columns: usize,
    pub(super) factors: Factors,
    uses: usize,
}

/// The number of an equation, and its products with their factors. The first is the gate that it takes out.
type Stated = (usize, Vec<(Vec<usize>, i64)>);

pub(super) struct Rewriting<'a> {
    xag: &'a Xag,
    cover: &'a Cover,
    width: usize,
    columns: usize,
    by_columns: bool,
    /// The bits so far, each with its weight, plus the `uses`, modulo `2^width`.
    factors: Factors,
    uses: Vec<(usize, Term)>,
    equations: Vec<Equation>,
    /// The products that have a gate, by their turn: 0, or the lowest column of their factors. Some are outdated.
    pending: BinaryHeap<(Reverse<usize>, Product)>,
    relations: Relations<'a>,
    known: FxHashMap<usize, Stated>,
    halved: FxHashSet<Product>,
}

impl<'a> Rewriting<'a> {
    pub(super) fn new(xag: &'a Xag, cover: &'a Cover, width: usize) -> Self {
        Self {
            xag,
            cover,
            width,
            columns: 0,
            by_columns: true,
            factors: Factors::default(),
            uses: Vec::new(),
            equations: Vec::new(),
            pending: BinaryHeap::new(),
            relations: Relations::new(xag),
            known: FxHashMap::default(),
            halved: FxHashSet::default(),
        }
    }

    pub(super) fn stage(&self) -> Stage {
        Stage {
            columns: self.columns,
            factors: self.factors.clone(),
            uses: self.uses.len(),
        }
    }

    /// The reasons for `stage`, with no monomials yet.
    pub(super) fn reasons(&self, stage: &Stage) -> Polynomial {
        Polynomial {
            uses: self.uses[..stage.uses].to_vec(),
            equations: self.equations.clone(),
            ..Polynomial::default()
        }
    }

    /// Adds the whole word, and takes out the latest gate until none is left. `None` if that gets out of hand.
    pub(super) fn take_all(&mut self, word: &[Signal], stop: &Stop) -> Option<()> {
        self.by_columns = false;
        word.iter().try_for_each(|&bit| self.add_bit(bit))?;
        self.take_out_up_to(0, stop)
    }

    /// Adds the next bit of the word, and leaves only inputs in its column.
    pub(super) fn take(&mut self, bit: Signal, stop: &Stop) -> Option<()> {
        self.add_bit(bit)?;
        if self.columns == self.width {
            self.known.clear();
        }
        self.take_out_up_to(self.columns - 1, stop)
    }

    fn add_bit(&mut self, bit: Signal) -> Option<()> {
        let weight = BigInt::from(1) << self.columns;
        self.columns += 1;
        self.add([], &weight * i32::from(bit.is_inverted()))?;
        match bit.node() {
            0 => Some(()),
            node => self.add([node], if bit.is_inverted() { -weight } else { weight }),
        }
    }

    fn take_out_up_to(&mut self, last_turn: usize, stop: &Stop) -> Option<()> {
        let (mut tangles, budget) = (0, WORK_PER_GATE * self.xag.gates().len() as u64);
        while let Some(&(Reverse(turn), product)) =
            self.pending.peek().filter(|it| it.0.0 <= last_turn)
        {
            self.pending.pop();
            let column = self
                .factors
                .get(&product)
                .and_then(|it| lowest_column(it, self.width));
            if let Some(column) = column.filter(|&column| !self.by_columns || column == turn) {
                tangles += usize::from(product[1] as usize > self.xag.inputs());
                (self.relations.work <= budget && tangles <= MAX_TANGLES && !stop.is_due())
                    .then_some(())?;
                self.take_out(product, column)?;
            }
        }
        Some(())
    }

    fn add(&mut self, nodes: impl IntoIterator<Item = usize>, factor: BigInt) -> Option<()> {
        self.relations.work += WORK_PER_PRODUCT;
        if lowest_column(&factor, self.width).is_some() {
            let product = product(nodes)?;
            let sum = self.factors.entry(product).or_default();
            *sum += factor;
            match lowest_column(sum, self.width) {
                None => _ = self.factors.remove(&product),
                Some(_) if product[0] as usize <= self.xag.inputs() => {}
                Some(column) => self
                    .pending
                    .push((Reverse(if self.by_columns { column } else { 0 }), product)),
            }
        }
        Some(())
    }

    /// Subtracts the multiple of a relation that cancels `product` by its latest node.
    fn take_out(&mut self, product: Product, column: usize) -> Option<()> {
        let (node, others) = (product[0] as usize, members(&product[1..]));
        let known = self
            .known
            .remove(&node)
            .filter(|it| it.1[0].1.ilog2() as usize <= column);
        let (equation, all) = known.unwrap_or_else(|| {
            // By columns, a carry that is left over may go back to its own, but only once, as it may come again.
            let relation = self.relation(
                node,
                column,
                if self.halved.contains(&product) {
                    0
                } else {
                    column
                },
            );
            self.state(relation)
        });
        tracing::trace!(column, ?product, rest = ?all, "a step of rewriting");
        let times = -self.factors.remove(&product)? >> all[0].1.ilog2();
        for (nodes, factor) in &all[1..] {
            self.add(others.clone().chain(nodes.iter().copied()), &times * factor)?;
        }
        let uses = terms(others, &times, self.width).into_iter();
        self.uses.extend(uses.map(|term| (equation, term)));
        match self.by_columns && all[0].1 > 1 {
            true => _ = self.halved.insert(product),
            false => _ = self.known.insert(node, (equation, all)),
        }
        Some(())
    }

    fn relation(&mut self, node: usize, column: usize, halvings: usize) -> Relation {
        // The highest column has no carries, so an XOR is a sum there.
        if column + 1 == self.width && self.xag.gate(node).is_some_and(|it| !it.is_and()) {
            return self.relations.polynomial(node, |_| true);
        }
        let is_of_full_adder = |node: usize| {
            let adder = self
                .cover
                .producer(Signal::new(node, false))
                .map(|it| &self.cover.adders[it]);
            adder.is_some_and(|it| it.inputs[2].node() != 0 && it.sum.is_some())
        };
        let linear = self.relations.linear(node, self.by_columns);
        let linear = linear.filter(|it| it.nodes[0].1.ilog2() as usize <= halvings);
        linear.unwrap_or_else(|| self.relations.polynomial(node, is_of_full_adder))
    }

    /// Makes an equation of `relation`.
    fn state(&mut self, relation: Relation) -> Stated {
        let singles = relation
            .nodes
            .iter()
            .map(|&(node, factor)| (vec![node], factor.into()));
        let all: Vec<(Vec<usize>, i64)> = singles.chain(relation.products).collect();
        let terms = all.iter().flat_map(|(nodes, factor)| {
            terms(nodes.iter().copied(), &(*factor).into(), self.width)
        });
        let bits = relation
            .nodes
            .iter()
            .map(|&(node, factor)| (Signal::new(node, false), -factor));
        self.equations.push(Equation {
            terms: terms.collect(),
            width: self.width,
            cells: vec![Cell {
                gates: relation.gates,
                bits: bits.collect(),
                shift: 0,
            }],
            uses: Vec::new(),
        });
        (self.equations.len() - 1, all)
    }
}
