//! A circuit with short sums, from its ANDs and the wires that its structure suggests.
//!
//! Written out in ANDs, the sums of a structured circuit are long, and sharing pairs does not find
//! the structure again. So the nearest of all wanted sums is built first, from any nodes so far.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::{WordSpan, add_all};
use xag_core::{BitVector, Function, Signal, TruthTable, Xag};

use super::parts::Product;
use crate::assemble::{affine_span, assemble};

/// A sum of four nodes is found if two are among so many latest.
const LATE_NODES: usize = 32;
/// The bases of nodes that are tried for a sum of more than four.
const BASES: usize = 6;

/// ANDs in an order in which they can be built, and sums that are likely to be of use.
#[derive(Default)]
pub(super) struct Netlist {
    pub(super) products: Vec<Product>,
    pub(super) hints: Vec<TruthTable>,
}

/// The table or its inverse, whichever is 0 at 0.
pub(super) fn uninverted(table: &TruthTable) -> TruthTable {
    if table.get(0) { !table } else { table.clone() }
}

impl Netlist {
    /// `None` if a factor or an output is no sum of what comes before it.
    pub(super) fn circuit(self, function: &Function, rng: &mut Rng) -> Option<Xag> {
        let short = self.with_short_sums(function, rng);
        let plain = assemble(function, self.products)?;
        // A sum may go through an AND that cancels, which then stays and adds to the depth.
        let is_no_worse =
            |short: &Xag| short.ands() <= plain.ands() && short.and_depth() <= plain.and_depth();
        short.filter(is_no_worse).or(Some(plain))
    }

    fn with_short_sums(&self, function: &Function, rng: &mut Rng) -> Option<Xag> {
        let inputs = function.inputs();
        // A sum is a word, with a bit for the constant, each input and each AND.
        if 1 + inputs + self.products.len() > 64 {
            return None;
        }
        let (mut span, mut ands) = (affine_span(function), Vec::new());
        let word = |sum: BitVector| sum.words().first().map_or(0, |word| word & !1);
        for (index, factors) in self.products.iter().enumerate() {
            let [a, b] = factors.each_ref().map(uninverted);
            let sums = [span.express(&(&a).into())?, span.express(&(&b).into())?];
            if span.push((&(&a & &b)).into()) {
                ands.push((1 << (1 + inputs + index), sums.map(word)));
            }
        }
        let sum = |table: &TruthTable| span.express(&table.into()).map(word);
        let outputs: Vec<u64> = function.outputs().iter().map(sum).collect::<Option<_>>()?;
        let mut wanted: Vec<u64> = self.hints.iter().filter_map(sum).collect();
        wanted.extend(ands.iter().flat_map(|(_, factors)| factors).chain(&outputs));
        let mut nodes = Nodes::new(inputs);
        loop {
            let is_ready =
                |(_, factors): &mut (u64, [u64; 2])| factors.iter().all(|&sum| nodes.has(sum));
            for (term, factors) in ands.extract_if(.., is_ready).collect::<Vec<_>>() {
                let [a, b] = factors.map(|sum| nodes.signals[&sum]);
                let product = nodes.xag.and(a, b);
                nodes.add(term, product);
            }
            wanted.retain(|&sum| !nodes.has(sum));
            rng.shuffle(&mut wanted);
            match nodes.nearest(&wanted, rng) {
                Some(terms) => nodes.add_sum(terms, rng),
                None if ands.is_empty() => break,
                None => {}
            }
        }
        for (sum, table) in outputs.iter().zip(function.outputs()) {
            let signal = nodes.signals[sum].invert_if(table.get(0));
            nodes.xag.add_output(signal);
        }
        Some(nodes.xag.simplified())
    }
}

struct Nodes {
    xag: Xag,
    sums: Vec<u64>,
    signals: FxHashMap<u64, Signal>,
    /// For each sum of two nodes, one of them.
    pairs: FxHashMap<u64, u64>,
}

impl Nodes {
    fn new(inputs: usize) -> Self {
        let mut nodes = Self {
            xag: Xag::new(inputs),
            sums: Vec::new(),
            signals: [(0, Signal::FALSE)].into_iter().collect(),
            pairs: FxHashMap::with_capacity_and_hasher(1 << 14, Default::default()),
        };
        (0..inputs).for_each(|index| nodes.add(2 << index, nodes.xag.input(index)));
        nodes
    }

    fn has(&self, sum: u64) -> bool {
        self.signals.contains_key(&sum)
    }

    fn add(&mut self, sum: u64, signal: Signal) {
        (self.pairs).extend(self.sums.iter().map(|&other| (other ^ sum, other)));
        self.sums.push(sum);
        self.signals.insert(sum, signal);
    }

    fn add_sum(&mut self, mut terms: Vec<u64>, rng: &mut Rng) {
        rng.shuffle(&mut terms);
        terms.into_iter().reduce(|sum, term| {
            if !self.has(sum ^ term) {
                let signals = [sum, term].map(|sum| self.signals[&sum]);
                let signal = add_all(&mut self.xag, signals);
                self.add(sum ^ term, signal);
            }
            sum ^ term
        });
    }

    /// Few nodes whose sum is one of `wanted`. `None` if all of those wait for ANDs.
    fn nearest(&self, wanted: &[u64], rng: &mut Rng) -> Option<Vec<u64>> {
        let built = self.sums.iter().fold(0, |all, sum| all | sum);
        let ready = || wanted.iter().copied().filter(|sum| sum & !built == 0);
        let two = |sum: u64| self.pairs.get(&sum).map(|&first| vec![first, sum ^ first]);
        let more = |first: u64, rest: Option<Vec<u64>>| Some([rest?, vec![first]].concat());
        let three = |sum| {
            self.sums
                .iter()
                .find_map(|&node| more(node, two(sum ^ node)))
        };
        let late = &self.sums[self.sums.len().saturating_sub(LATE_NODES)..];
        let four = |sum: u64| {
            let mut pairs = (0..late.len()).flat_map(|b| (0..b).map(move |a| [late[a], late[b]]));
            pairs.find_map(|[a, b]| more(a, more(b, two(sum ^ a ^ b))))
        };
        (ready().find_map(two))
            .or_else(|| ready().find_map(three))
            .or_else(|| ready().find_map(four))
            .or_else(|| self.in_some_basis(&ready().collect::<Vec<_>>(), rng))
    }

    /// The bases prefer late nodes, which hold the most.
    fn in_some_basis(&self, wanted: &[u64], rng: &mut Rng) -> Option<Vec<u64>> {
        let shortest = |_| {
            let mut order: Vec<usize> = (0..self.sums.len()).collect();
            order.sort_by_cached_key(|&node| std::cmp::Reverse(node + rng.usize(..LATE_NODES)));
            let (mut span, mut basis) = (WordSpan::new(), Vec::new());
            for sum in order.into_iter().map(|node| self.sums[node]) {
                if span.push(sum, 1 << basis.len()) {
                    basis.push(sum);
                }
            }
            let choices = wanted.iter().filter_map(|&sum| span.image(sum));
            let choice = choices.min_by_key(|choice| choice.count_ones())?;
            let picked = (0..basis.len()).filter(|index| choice >> index & 1 == 1);
            Some(picked.map(|index| basis[index]).collect::<Vec<u64>>())
        };
        (0..BASES).filter_map(shortest).min_by_key(Vec::len)
    }
}
