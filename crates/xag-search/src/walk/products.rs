//! A simulated circuit of products of sums, in which XOR is free.

use xag_core::{AbstractXag, BitVector, Signal, Xag};

use crate::patterns::Patterns;
use xag_core::internal::Bits;

/// Term 0 is the constant 1, the inputs follow, and the other terms are slots for gates. A sum is
/// a set of terms.
#[derive(Clone)]
pub(super) struct Products<const W: usize> {
    pub(super) first_gate: usize,
    /// The gates in use, each after those that it reads.
    pub(super) order: Vec<usize>,
    pub(super) factors: Vec<[Bits<W>; 2]>,
    pub(super) values: Vec<Bits<W>>,
    pub(super) outputs: Vec<Bits<W>>,
}

impl<const W: usize> Products<W> {
    /// There must be room for `slots` gates, and the circuit must have no more.
    pub(super) fn new(circuit: &AbstractXag, patterns: &Patterns, slots: usize) -> Self {
        let first_gate = 1 + circuit.inputs();
        let sum = |terms: &BitVector, inverted: bool| {
            let constant = Bits::unit(0).only_if(inverted);
            terms
                .ones()
                .fold(constant, |sum, term| sum | Bits::unit(term + 1))
        };
        let mut products = Self {
            first_gate,
            order: (first_gate..first_gate + circuit.steps().len()).collect(),
            factors: vec![[Bits::ZERO; 2]; first_gate + slots],
            values: [Bits::ONES].into_iter().chain(patterns.columns()).collect(),
            outputs: Vec::new(),
        };
        products.values.resize(first_gate + slots, Bits::ZERO);
        for (gate, step) in (first_gate..).zip(circuit.steps()) {
            products.set(gate, step.each_ref().map(|factor| sum(factor, false)));
        }
        for (terms, inverted) in circuit.outputs() {
            products.outputs.push(sum(terms, *inverted));
        }
        products.drop_dead_gates();
        products
    }

    /// Becomes `other`, which has the same slots, without allocating.
    pub(super) fn copy(&mut self, other: &Self) {
        self.order.clone_from(&other.order);
        self.factors.copy_from_slice(&other.factors);
        self.values.copy_from_slice(&other.values);
        self.outputs.copy_from_slice(&other.outputs);
    }

    pub(super) fn ands(&self) -> usize {
        self.order.len()
    }

    /// The terms that `gate` reads.
    #[inline]
    pub(super) fn fanins(&self, gate: usize) -> Bits<W> {
        self.factors[gate][0] | self.factors[gate][1]
    }

    #[inline]
    pub(super) fn set(&mut self, gate: usize, [a, b]: [Bits<W>; 2]) {
        self.factors[gate] = [a, b];
        self.values[gate] = a.sum_of(&self.values) & b.sum_of(&self.values);
    }

    /// The number of wires from a gate to a gate or an output.
    pub(super) fn tangle(&self) -> usize {
        let gates = !Bits::below(self.first_gate);
        let readers = self.order.iter().map(|&gate| self.fanins(gate));
        let sums = readers.chain(self.outputs.iter().copied());
        sums.map(|sum| (sum & gates).count_ones()).sum()
    }

    /// A slot that no gate uses.
    pub(super) fn free_slot(&self) -> Option<usize> {
        let used = (self.order.iter()).fold(Bits::<W>::ZERO, |used, &gate| used | Bits::unit(gate));
        (self.first_gate..self.values.len()).find(|&slot| !used.get(slot))
    }

    /// Adds `change` to every sum that holds `gate`, and simulates `dependents` again.
    pub(super) fn add_to_readers(&mut self, gate: usize, change: Bits<W>, dependents: &[usize]) {
        let changed = |sum: Bits<W>| sum ^ change.only_if(sum.get(gate));
        for &dependent in dependents {
            self.set(dependent, self.factors[dependent].map(changed));
        }
        for output in &mut self.outputs {
            *output = changed(*output);
        }
    }

    pub(super) fn drop_dead_gates(&mut self) {
        let mut live = self.outputs.iter().fold(Bits::ZERO, |all, &sum| all | sum);
        for &gate in self.order.iter().rev() {
            live |= self.fanins(gate).only_if(live.get(gate));
        }
        self.order.retain(|&gate| live.get(gate));
    }

    /// The circuit in two-input gates, with inverters only at the outputs.
    pub(super) fn to_xag(&self) -> Xag {
        let mut xag = Xag::new(self.first_gate - 1);
        let mut terms = vec![Signal::TRUE; self.values.len()];
        for (node, term) in terms.iter_mut().enumerate().take(self.first_gate).skip(1) {
            *term = Signal::new(node, false);
        }
        let chain = |xag: &mut Xag, terms: &[Signal], sum: Bits<W>| {
            sum.ones()
                .fold(Signal::FALSE, |total, term| xag.xor(total, terms[term]))
        };
        for &gate in &self.order {
            let [a, b] = self.factors[gate].map(|sum| chain(&mut xag, &terms, sum));
            terms[gate] = xag.and(a, b);
        }
        for &sum in &self.outputs {
            let output = chain(&mut xag, &terms, sum);
            xag.add_output(output);
        }
        AbstractXag::from(&xag).to_xag()
    }
}
