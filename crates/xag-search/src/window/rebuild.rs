//! Throws outputs of a window away and builds them anew, to start a walk from somewhere else.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::{AbstractXag, BitVector, Stop, TruthTable};

use super::split::{Goal, best_split, sides};
use super::tables::Tables;
use super::{Step, Window};
use xag_core::internal::Bits;

/// The most inputs of a function in the class tables.
const TABLE_INPUTS: usize = 6;
const CACHE_SIZE: usize = 1 << 15;
/// The most splits within one another, which bounds the recursion.
const MAX_NESTING: usize = 24;

impl<const M: usize> Window<M> {
    /// The window with the outputs `ruined` set to 0, and without the steps that only they need.
    fn without(&self, ruined: &[usize]) -> Self {
        let mut rest = self.clone();
        ruined
            .iter()
            .for_each(|&output| rest.outputs[output] = Bits::ZERO);
        rest.drop_unread_steps();
        rest
    }

    /// The truth table of a sum in a window of at most six leaves, with the rows in their order.
    fn word(&self, sum: Bits<M>) -> u64 {
        let mut values = vec![Bits::<1>::ONES; Bits::<M>::CAPACITY];
        for leaf in 0..self.leaves {
            values[1 + leaf] = Bits([!(u64::MAX / ((1 << (1 << leaf)) + 1))]);
        }
        for step in &self.steps {
            let [a, b] = step.factors.map(|factor| factor.sum_of(&values));
            values[step.term] = a & b;
        }
        sum.sum_of(&values).0[0]
    }
}

/// Cut rewriting: the circuits with the fewest ANDs, by truth table.
pub(super) struct Rewriter {
    table: crate::Lookup,
    circuits: FxHashMap<u64, Option<AbstractXag>>,
    pub(super) lookups: u64,
}

impl Rewriter {
    pub(super) fn new(table: crate::Lookup) -> Self {
        Self {
            table,
            circuits: FxHashMap::default(),
            lookups: 0,
        }
    }

    /// The window with one output taken from the class tables, where that frees the most steps.
    pub(super) fn rewrite<const M: usize>(&mut self, window: &Window<M>) -> Option<Window<M>> {
        if window.leaves > TABLE_INPUTS {
            return None;
        }
        let options = (0..window.outputs.len()).map(|output| (window.without(&[output]), output));
        let (mut rest, output) = options.min_by_key(|(rest, _)| rest.ands())?;
        if window.ands() - rest.ands() < 2 {
            return None;
        }
        let circuit = self.lookup(window.word(window.outputs[output]))?;
        let mut images: Vec<Bits<M>> = (1..=window.leaves).map(Bits::unit).collect();
        images.resize(TABLE_INPUTS, Bits::ZERO);
        let image = |images: &[Bits<M>], sum: &BitVector| {
            sum.ones()
                .fold(Bits::ZERO, |total, term| total ^ images[term])
        };
        for factors in circuit.steps() {
            let factors = factors.each_ref().map(|factor| image(&images, factor));
            let term = rest.free_terms().lowest()?;
            rest.steps.push(Step { term, factors });
            images.push(Bits::unit(term));
        }
        let (sum, inverted) = circuit.outputs().first()?;
        rest.outputs[output] = image(&images, sum) ^ Bits::unit(0).only_if(*inverted);
        rest.drop_unread_steps();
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

/// Builds outputs by splitting rows until each part is a sum of what is there. Every new step
/// widens that span, so later outputs get cheaper.
pub(super) struct Splitter<'a, const M: usize, const P: usize> {
    window: Window<M>,
    divisors: Vec<usize>,
    /// The factors of the old steps that are sums of leaves.
    hints: Vec<Bits<M>>,
    limit: usize,
    tables: &'a mut Tables<M, P>,
    random: &'a mut Rng,
    stop: &'a Stop,
}

impl<'a, const M: usize, const P: usize> Splitter<'a, M, P> {
    /// The window with some or all outputs built anew, unless that takes many more steps. The
    /// tables of the steps are lost either way.
    pub(super) fn rebuild(
        old: &Window<M>,
        tables: &'a mut Tables<M, P>,
        random: &'a mut Rng,
        stop: &'a Stop,
    ) -> Option<Window<M>> {
        let mut ruined: Vec<usize> = (0..old.outputs.len()).collect();
        random.shuffle(&mut ruined);
        if random.bool() {
            ruined.truncate(random.usize(1..=ruined.len().max(1)));
        }
        if random.bool() {
            ruined.sort_unstable();
        }
        let window = old.without(&ruined);
        let freed = old.ands() - window.ands();
        if freed < 3 {
            return None;
        }
        let targets: Vec<_> = ruined
            .iter()
            .map(|&output| tables.sum(old.outputs[output]))
            .collect();
        let factors = old.steps.iter().flat_map(|step| {
            let [a, b] = step.factors;
            [a, b, a ^ b]
        });
        let steps = old.step_terms();
        let mut this = Self {
            divisors: (!window.free_terms()).ones().collect(),
            hints: factors.filter(|sum| !sum.meets(steps)).collect(),
            limit: old.ands() + 2 + freed / 2,
            window,
            tables,
            random,
            stop,
        };
        for (output, target) in ruined.into_iter().zip(targets) {
            let everywhere = vec![Bits::ONES; target.len()];
            this.window.outputs[output] = this.build(&target, &everywhere, 0)?;
        }
        this.window.drop_unread_steps();
        Some(this.window)
    }

    fn build(&mut self, target: &[Bits<P>], care: &[Bits<P>], nesting: usize) -> Option<Bits<M>> {
        let divisors = &self.divisors.clone();
        let goal = Goal {
            divisors,
            target,
            care,
        };
        if let Some(sum) = self.tables.solve(goal) {
            return Some(sum);
        }
        if self.window.ands() + nesting >= self.limit
            || nesting == MAX_NESTING
            || self.stop.is_due()
        {
            return None;
        }
        let selectors = self.selectors();
        let selector = match best_split(self.tables, goal, &selectors, true, self.random) {
            Some(split) => split.selector,
            None => self.most_even_leaf(care)?,
        };
        let [off, on] = sides(care, &self.tables.sum(selector));
        let otherwise = self.build(target, &off, nesting + 1)?;
        let factors = [selector, self.build(target, &on, nesting + 1)? ^ otherwise];
        let term = self.window.free_terms().lowest()?;
        self.window.steps.push(Step { term, factors });
        self.tables.simulate(&self.window, Bits::unit(term));
        self.divisors.push(term);
        Some(otherwise ^ Bits::unit(term))
    }

    /// Each leaf, and some sums of leaves.
    fn selectors(&mut self) -> Vec<Bits<M>> {
        let leaves = self.window.leaves;
        let mut selectors: Vec<Bits<M>> = (1..=leaves).map(Bits::unit).collect();
        for _ in 0..2 * leaves {
            let sum = match self.random.choice(&self.hints) {
                Some(&hint) if self.random.bool() => hint & !Bits::unit(0),
                _ => (0..2).map(|_| self.random.usize(1..=leaves)).collect(),
            };
            if !selectors.contains(&sum) {
                selectors.push(sum);
            }
        }
        self.random.shuffle(&mut selectors);
        selectors
    }

    fn most_even_leaf(&mut self, care: &[Bits<P>]) -> Option<Bits<M>> {
        let mut leaves: Vec<Bits<M>> = (1..=self.window.leaves).map(Bits::unit).collect();
        self.random.shuffle(&mut leaves);
        leaves.into_iter().max_by_key(|&leaf| {
            let sides = sides(care, &self.tables.sum(leaf));
            let [off, on] = sides.map(|side| side.iter().map(Bits::count_ones).sum::<usize>());
            off.min(on)
        })
    }
}
