//! Circuits as products of sums, in which XOR is free.

use xag_core::internal::{Bits, add_all};
use xag_core::{AbstractXag, BitVector, Signal, Xag};

/// The terms that a circuit may use for new gates, besides half as many as it has gates.
const SPARE_TERMS: usize = 8;
/// What a late output weighs against the length of the sums.
const COST_PER_LEVEL: u32 = 3;
const COST_AT_DEADLINE: u32 = 16;

/// An AND of two sums.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Product<const M: usize> {
    term: u32,
    /// Above the levels of all that it reads, while flips are at work.
    pub(crate) level: u32,
    pub(crate) factors: [Bits<M>; 2],
}

impl<const M: usize> Product<M> {
    #[inline]
    pub(crate) fn new(term: usize, factors: [Bits<M>; 2]) -> Self {
        Self {
            term: term as u32,
            level: 0,
            factors,
        }
    }

    #[inline]
    pub(crate) fn term(&self) -> usize {
        self.term as usize
    }

    #[inline]
    pub(crate) fn reads(&self) -> Bits<M> {
        self.factors[0] | self.factors[1]
    }

    /// The three sums of its plane. Any two of them make the gate, up to linear terms.
    #[inline]
    pub(crate) fn plane(&self) -> [Bits<M>; 3] {
        let [a, b] = self.factors;
        [a, b, a ^ b]
    }
}

/// The AND depths at which the leaves are ready, and by which the outputs must be.
#[derive(Clone, Debug)]
pub(crate) struct Timing {
    pub(crate) arrivals: Vec<u32>,
    pub(crate) deadlines: Vec<u32>,
}

impl Timing {
    /// For a whole circuit with a limit on its AND depth.
    pub(crate) fn of_depth(circuit: &Xag, limit: u32) -> Self {
        Self {
            arrivals: vec![0; circuit.inputs()],
            deadlines: vec![limit; circuit.outputs().len()],
        }
    }
}

/// A sum is a set of terms. Term 0 is the constant 1, the leaves come next, and a gate takes any
/// term that is free.
#[derive(Clone, Debug)]
pub(crate) struct Products<const M: usize> {
    pub(crate) leaves: usize,
    /// No term is this high.
    pub(crate) terms: usize,
    /// In topological order.
    pub(crate) gates: Vec<Product<M>>,
    pub(crate) outputs: Vec<Bits<M>>,
}

/// The sum that is the constant 1.
#[inline]
pub(crate) fn one<const M: usize>() -> Bits<M> {
    Bits::unit(0)
}

impl<const M: usize> Products<M> {
    /// The terms of `gates` follow the leaves without a gap.
    pub(crate) fn new(leaves: usize, gates: Vec<Product<M>>, outputs: Vec<Bits<M>>) -> Self {
        let terms = 1 + leaves + gates.len() * 3 / 2 + SPARE_TERMS;
        let mut products = Self {
            leaves,
            terms: terms.min(Bits::<M>::CAPACITY),
            gates,
            outputs,
        };
        products.drop_unread_gates();
        products
    }

    /// `circuit` has fewer than `64 * M` inputs and steps.
    pub(crate) fn of(circuit: &AbstractXag) -> Self {
        let sum = |terms: &BitVector| terms.ones().map(|term| term + 1).collect::<Bits<M>>();
        let gates = (1 + circuit.inputs()..).zip(circuit.steps());
        let gates = gates.map(|(term, factors)| Product::new(term, factors.each_ref().map(sum)));
        let outputs = circuit.outputs().iter();
        let outputs = outputs.map(|(terms, inverted)| sum(terms) ^ one().only_if(*inverted));
        Self::new(circuit.inputs(), gates.collect(), outputs.collect())
    }

    /// The circuit in two-input gates, with inverters only at the outputs.
    pub(crate) fn to_xag(&self) -> Xag {
        let mut xag = Xag::new(self.leaves);
        let mut signals = vec![Signal::TRUE; self.terms];
        (0..self.leaves).for_each(|leaf| signals[1 + leaf] = xag.input(leaf));
        let chain = |xag: &mut Xag, signals: &[Signal], sum: Bits<M>| {
            add_all(xag, sum.ones().map(|term| signals[term]))
        };
        for gate in &self.gates {
            let [a, b] = gate.factors.map(|sum| chain(&mut xag, &signals, sum));
            signals[gate.term()] = xag.and(a, b);
        }
        for &sum in &self.outputs {
            let output = chain(&mut xag, &signals, sum);
            xag.add_output(output);
        }
        AbstractXag::from(&xag).to_xag()
    }

    /// Becomes `other`, which has the same ports, in the memory at hand.
    #[inline]
    pub(crate) fn copy(&mut self, other: &Self) {
        self.gates.clone_from(&other.gates);
        self.outputs.copy_from_slice(&other.outputs);
    }

    #[inline]
    pub(crate) fn ands(&self) -> usize {
        self.gates.len()
    }

    #[inline]
    pub(crate) fn gate_terms(&self) -> Bits<M> {
        self.gates.iter().map(Product::term).collect()
    }

    /// The constant and the leaves.
    #[inline]
    pub(crate) fn affine_terms(&self) -> Bits<M> {
        Bits::below(1 + self.leaves)
    }

    #[inline]
    pub(crate) fn free_terms(&self) -> Bits<M> {
        Bits::below(self.terms) & !(self.gate_terms() | self.affine_terms())
    }

    /// All factors and outputs.
    #[inline]
    pub(crate) fn sums(&self) -> impl Iterator<Item = Bits<M>> {
        let factors = self.gates.iter().flat_map(|gate| gate.factors);
        factors.chain(self.outputs.iter().copied())
    }

    /// The total length of the sums, which stands in for the number of XORs.
    pub(crate) fn length(&self) -> usize {
        self.sums().map(|sum| (sum & !one()).count_ones()).sum()
    }

    /// The number of wires from a gate to a gate or an output.
    pub(crate) fn wires(&self) -> usize {
        let readers = self.gates.iter().map(Product::reads);
        let sums = readers.chain(self.outputs.iter().copied());
        let gates = !self.affine_terms();
        sums.map(|sum| (sum & gates).count_ones()).sum()
    }

    /// The gate at `position` and those that depend on it.
    #[inline]
    pub(crate) fn fanout_cone(&self, position: usize) -> Bits<M> {
        let mut cone = Bits::unit(self.gates[position].term());
        for gate in &self.gates[position + 1..] {
            cone |= Bits::unit(gate.term()).only_if(gate.reads().meets(cone));
        }
        cone
    }

    /// Becomes `old` with `sum` in the place of the gate `term`, whose fan-out cone is `cone`. The
    /// sum may read the gates `added`, and neither reads the cone.
    pub(crate) fn substitute(
        &mut self,
        old: &Self,
        term: usize,
        cone: Bits<M>,
        added: &[Product<M>],
        sum: Bits<M>,
    ) {
        let change = sum ^ Bits::unit(term);
        let rewrite = |old: Bits<M>| old ^ change.only_if(old.get(term));
        self.gates.clear();
        let below = old.gates.iter().filter(|gate| !cone.get(gate.term()));
        self.gates.extend(below);
        self.gates.extend(added);
        for gate in &old.gates {
            if cone.get(gate.term()) && gate.term() != term {
                self.gates
                    .push(Product::new(gate.term(), gate.factors.map(rewrite)));
            }
        }
        for (new, &old) in self.outputs.iter_mut().zip(&old.outputs) {
            *new = rewrite(old);
        }
        self.drop_unread_gates();
    }

    pub(crate) fn drop_unread_gates(&mut self) {
        let mut read = self.outputs.iter().fold(Bits::ZERO, |all, &sum| all | sum);
        let mut all_are_read = true;
        for gate in self.gates.iter().rev() {
            all_are_read &= read.get(gate.term());
            read |= gate.reads().only_if(read.get(gate.term()));
        }
        if !all_are_read {
            self.gates.retain(|gate| read.get(gate.term()));
        }
    }

    /// Sets `levels` to the earliest level of each term. Without a timing, the leaves are at 0.
    pub(crate) fn earliest_levels(&self, timing: Option<&Timing>, levels: &mut Vec<u32>) {
        levels.clear();
        levels.push(0);
        levels.extend(timing.iter().flat_map(|timing| &timing.arrivals));
        levels.resize(self.terms, 0);
        for gate in &self.gates {
            levels[gate.term()] = 1 + level_of(gate.reads(), levels);
        }
    }

    /// Sets `levels` to the latest level of each term, if each output is due at its deadline.
    pub(crate) fn latest_levels(
        &self,
        deadlines: impl IntoIterator<Item = u32>,
        levels: &mut Vec<u32>,
    ) {
        levels.clear();
        levels.resize(self.terms, u32::MAX);
        let gates = !self.affine_terms();
        let require = |levels: &mut [u32], sum: Bits<M>, level: u32| {
            for term in (sum & gates).ones() {
                levels[term] = levels[term].min(level);
            }
        };
        for (&sum, deadline) in self.outputs.iter().zip(deadlines) {
            require(levels, sum, deadline);
        }
        for gate in self.gates.iter().rev() {
            let level = levels[gate.term()].saturating_sub(1);
            require(levels, gate.reads(), level);
        }
    }

    /// Grows with the level of each output, the faster the nearer its deadline, and a little with the
    /// levels of the gates. `levels` is working memory.
    pub(crate) fn lateness(&self, timing: &Timing, levels: &mut Vec<u32>) -> usize {
        self.earliest_levels(Some(timing), levels);
        let latest_leaf = timing.arrivals.iter().max().map_or(0, |&level| level);
        let of_gate = |gate: &Product<M>| levels[gate.term()].saturating_sub(latest_leaf) / 2;
        let of_output = |(&sum, &deadline): (&Bits<M>, &u32)| {
            let level = level_of(sum, levels);
            COST_PER_LEVEL * level + (COST_AT_DEADLINE >> deadline.saturating_sub(level).min(31))
        };
        let outputs = self.outputs.iter().zip(&timing.deadlines).map(of_output);
        let costs = outputs.chain(self.gates.iter().map(of_gate));
        costs.map(|cost| cost as usize).sum()
    }

    /// Whether each output meets its deadline. `levels` is working memory.
    pub(crate) fn is_on_time(&self, timing: &Timing, levels: &mut Vec<u32>) -> bool {
        self.earliest_levels(Some(timing), levels);
        let mut outputs = self.outputs.iter().zip(&timing.deadlines);
        outputs.all(|(&sum, &deadline)| level_of(sum, levels) <= deadline)
    }
}

/// The level of the latest term of `sum`.
#[inline]
pub(crate) fn level_of<const M: usize>(sum: Bits<M>, levels: &[u32]) -> u32 {
    sum.ones().map(|term| levels[term]).max().unwrap_or(0)
}
