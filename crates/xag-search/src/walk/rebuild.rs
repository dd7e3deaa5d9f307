//! Throws outputs of a circuit away and builds them anew, to start a walk from somewhere else.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::{AbstractXag, BitVector, Stop, TruthTable};

use super::split::best_split;
use super::tables::{Goal, Tables};
use crate::products::{Product, Products, one};
use crate::random::Draw;
use xag_core::internal::Bits;

/// The most inputs of a function in the class tables.
const TABLE_INPUTS: usize = 6;
const CACHE_SIZE: usize = 1 << 15;
/// The most splits within one another, which bounds the recursion.
const MAX_NESTING: usize = 24;

impl<const M: usize> Products<M> {
    /// The circuit with the outputs `ruined` set to 0, and without the gates that only they need.
    fn without(&self, ruined: &[usize]) -> Self {
        let mut rest = self.clone();
        ruined
            .iter()
            .for_each(|&output| rest.outputs[output] = Bits::ZERO);
        rest.drop_unread_gates();
        rest
    }

    /// The truth table of a sum in a circuit of at most six leaves, with the rows in their order.
    fn word(&self, sum: Bits<M>) -> u64 {
        let mut values = vec![Bits::<1>::ONES; self.terms];
        for leaf in 0..self.leaves {
            values[1 + leaf] = Bits([!(u64::MAX / ((1 << (1 << leaf)) + 1))]);
        }
        for gate in &self.gates {
            let [a, b] = gate.factors.map(|factor| factor.sum_of(&values));
            values[gate.term()] = a & b;
        }
        sum.sum_of(&values).0[0]
    }
}

/// The circuit with the fewest ANDs for a function, if a table has it.
pub type Lookup = fn(&TruthTable) -> Option<AbstractXag>;

/// Cut rewriting: the circuits with the fewest ANDs, by truth table.
pub(crate) struct Rewriter {
    table: Lookup,
    circuits: FxHashMap<u64, Option<AbstractXag>>,
    pub(crate) lookups: u64,
}

impl Rewriter {
    pub(crate) fn new(table: Lookup) -> Self {
        Self {
            table,
            circuits: FxHashMap::default(),
            lookups: 0,
        }
    }

    /// The circuit with one output taken from the class tables, where that frees the most gates.
    pub(crate) fn rewrite<const M: usize>(&mut self, circuit: &Products<M>) -> Option<Products<M>> {
        if circuit.leaves > TABLE_INPUTS {
            return None;
        }
        let options = (0..circuit.outputs.len()).map(|output| (circuit.without(&[output]), output));
        let (mut rest, output) = options.min_by_key(|(rest, _)| rest.ands())?;
        if circuit.ands() - rest.ands() < 2 {
            return None;
        }
        let optimum = self.lookup(circuit.word(circuit.outputs[output]))?;
        let mut images: Vec<Bits<M>> = (1..=circuit.leaves).map(Bits::unit).collect();
        images.resize(TABLE_INPUTS, Bits::ZERO);
        let image = |images: &[Bits<M>], sum: &BitVector| {
            sum.ones()
                .fold(Bits::ZERO, |total, term| total ^ images[term])
        };
        for factors in optimum.steps() {
            let factors = factors.each_ref().map(|factor| image(&images, factor));
            let term = rest.free_terms().lowest()?;
            rest.gates.push(Product::new(term, factors));
            images.push(Bits::unit(term));
        }
        let (sum, inverted) = optimum.outputs().first()?;
        rest.outputs[output] = image(&images, sum) ^ one().only_if(*inverted);
        rest.drop_unread_gates();
        Some(rest)
    }

    fn lookup(&mut self, word: u64) -> Option<&AbstractXag> {
        if self.circuits.len() == CACHE_SIZE {
            self.circuits.clear();
        }
        let circuit = self.circuits.entry(word).or_insert_with(|| {
            self.lookups += 1;
            (self.table)(&TruthTable::from_words(TABLE_INPUTS, &[word]).ok()?)
        });
        circuit.as_ref()
    }
}

/// Builds outputs by splitting rows until each part is a sum of what is there. Every new gate
/// widens that span, so later outputs get cheaper.
pub(super) struct Splitter<'a, const M: usize, const W: usize> {
    circuit: Products<M>,
    divisors: Vec<usize>,
    /// The factors of the old gates that are sums of leaves.
    hints: Vec<Bits<M>>,
    limit: usize,
    tables: &'a mut Tables<W>,
    rng: &'a mut Rng,
    stop: &'a Stop,
}

impl<'a, const M: usize, const W: usize> Splitter<'a, M, W> {
    /// The circuit with some or all outputs built anew, unless that takes many more gates. The
    /// tables of the gates are lost either way.
    pub(super) fn rebuild(
        old: &Products<M>,
        tables: &'a mut Tables<W>,
        rng: &'a mut Rng,
        stop: &'a Stop,
    ) -> Option<Products<M>> {
        let mut ruined: Vec<usize> = (0..old.outputs.len()).collect();
        rng.mix(&mut ruined);
        if rng.bool() {
            ruined.truncate(1 + rng.below(ruined.len()));
        }
        if rng.bool() {
            ruined.sort_unstable();
        }
        let circuit = old.without(&ruined);
        let freed = old.ands() - circuit.ands();
        if freed < 3 {
            return None;
        }
        let targets: Vec<_> = ruined
            .iter()
            .map(|&output| tables.sum(old.outputs[output]))
            .collect();
        let factors = old.gates.iter().flat_map(Product::plane);
        let gates = old.gate_terms();
        let mut this = Self {
            divisors: (circuit.affine_terms() | circuit.gate_terms())
                .ones()
                .collect(),
            hints: factors.filter(|sum| !sum.meets(gates)).collect(),
            limit: old.ands() + 2 + freed / 2,
            circuit,
            tables,
            rng,
            stop,
        };
        for (output, target) in ruined.into_iter().zip(targets) {
            this.circuit.outputs[output] = this.build(target, this.tables.rows, 0)?;
        }
        this.circuit.drop_unread_gates();
        Some(this.circuit)
    }

    fn build(&mut self, target: Bits<W>, care: Bits<W>, nesting: usize) -> Option<Bits<M>> {
        let divisors = &self.divisors.clone();
        let goal = Goal {
            divisors,
            target,
            care,
        };
        if let Some(sum) = self.tables.solve(goal) {
            return Some(sum);
        }
        if self.circuit.ands() + nesting >= self.limit
            || nesting == MAX_NESTING
            || self.stop.is_due()
        {
            return None;
        }
        let mut selectors = self.selectors();
        let split = best_split(self.tables, goal, |_| selectors.pop(), true, self.rng);
        let selector = match split {
            Some(split) => split.selector,
            None => self.most_even_leaf(care)?,
        };
        let on = self.tables.sum(selector);
        let otherwise = self.build(target, care & !on, nesting + 1)?;
        let factors = [
            selector,
            self.build(target, care & on, nesting + 1)? ^ otherwise,
        ];
        let term = self.circuit.free_terms().lowest()?;
        self.circuit.gates.push(Product::new(term, factors));
        self.tables.simulate(self.circuit.gates.last());
        self.divisors.push(term);
        Some(otherwise ^ Bits::unit(term))
    }

    /// Each leaf, and some sums of leaves.
    fn selectors(&mut self) -> Vec<Bits<M>> {
        let leaves = self.circuit.leaves;
        let mut selectors: Vec<Bits<M>> = (1..=leaves).map(Bits::unit).collect();
        for _ in 0..2 * leaves {
            let sum = match !self.hints.is_empty() && self.rng.bool() {
                true => self.rng.pick(&self.hints) & !one(),
                false => (0..2).map(|_| 1 + self.rng.below(leaves)).collect(),
            };
            if !selectors.contains(&sum) {
                selectors.push(sum);
            }
        }
        self.rng.mix(&mut selectors);
        selectors
    }

    fn most_even_leaf(&mut self, care: Bits<W>) -> Option<Bits<M>> {
        let mut leaves: Vec<Bits<M>> = (1..=self.circuit.leaves).map(Bits::unit).collect();
        self.rng.mix(&mut leaves);
        leaves.into_iter().max_by_key(|&leaf| {
            let on = (care & self.tables.sum(leaf)).count_ones();
            let off = care.count_ones() - on;
            off.min(on)
        })
    }
}
