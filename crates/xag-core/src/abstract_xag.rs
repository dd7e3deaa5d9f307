//! Circuits seen as ANDs of sums: the abstract XAGs of the paper's Section II.

use crate::simplify::SharingBuilder;
use crate::{BitVector, Gate, Signal, Xag};

/// A circuit in which each step is the AND of two sums, and each output is a sum.
///
/// A sum is a [`BitVector`] over the terms: term `i` is input `i`, and term `inputs + k` is step
/// `k`. Adding a step or an output panics when it names a term that does not exist.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AbstractXag {
    inputs: usize,
    steps: Vec<[BitVector; 2]>,
    outputs: Vec<(BitVector, bool)>,
}

impl AbstractXag {
    /// A circuit with no steps and no outputs.
    pub fn new(inputs: usize) -> Self {
        Self {
            inputs,
            steps: Vec::new(),
            outputs: Vec::new(),
        }
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The two factors of each step.
    pub fn steps(&self) -> &[[BitVector; 2]] {
        &self.steps
    }

    /// The sum of each output, and whether it is inverted.
    pub fn outputs(&self) -> &[(BitVector, bool)] {
        &self.outputs
    }

    /// Appends a step and returns the number of its term.
    pub fn add_step(&mut self, left: BitVector, right: BitVector) -> usize {
        let term = self.terms();
        assert!(
            left.highest().max(right.highest()) < Some(term),
            "no such term"
        );
        self.steps.push([left, right]);
        term
    }

    /// Appends an output.
    pub fn add_output(&mut self, sum: BitVector, inverted: bool) {
        assert!(sum.highest() < Some(self.terms()), "no such term");
        self.outputs.push((sum, inverted));
    }

    /// The circuit in two-input gates, with inverters only at the outputs. Sums share the halves
    /// that they have in common; steps that are trivial, repeated or unused are left out.
    pub fn to_xag(&self) -> Xag {
        let mut builder = SharingBuilder::new(self.inputs, 8 * self.terms());
        let mut terms: Vec<Signal> = (0..self.inputs)
            .map(|index| builder.xag.input(index))
            .collect();
        let mut members = Vec::with_capacity(self.terms());
        let mut sum_of = |builder: &mut SharingBuilder, terms: &[Signal], sum: &BitVector| {
            members.clear();
            members.extend(sum.ones());
            add_in_halves(builder, terms, &members)
        };
        for factors in &self.steps {
            let [a, b] = factors
                .each_ref()
                .map(|factor| sum_of(&mut builder, &terms, factor));
            terms.push(builder.and(a, b));
        }
        for (sum, inverted) in &self.outputs {
            let signal = sum_of(&mut builder, &terms, sum);
            builder.xag.add_output(signal.invert_if(*inverted));
        }
        builder.xag.without_dead_gates()
    }

    /// Appends the product of two sums that may be inverted, and returns it as such a sum.
    pub(crate) fn add_affine_step(
        &mut self,
        (a, not_a): (&BitVector, bool),
        (b, not_b): (&BitVector, bool),
    ) -> (BitVector, bool) {
        // (a + 1)b = ab + b moves each inverter behind the step.
        let mut sum = BitVector::unit(self.add_step(a.clone(), b.clone()));
        for (factor, other_is_inverted) in [(a, not_b), (b, not_a)] {
            if other_is_inverted {
                sum ^= factor;
            }
        }
        (sum, not_a && not_b)
    }

    fn terms(&self) -> usize {
        self.inputs + self.steps.len()
    }
}

/// Splits at multiples of powers of two, so that different sums meet the same partial sums.
fn add_in_halves(builder: &mut SharingBuilder, terms: &[Signal], members: &[usize]) -> Signal {
    match *members {
        [] => Signal::FALSE,
        [only] => terms[only],
        [first, .., last] => {
            let bit = (first ^ last).ilog2();
            let (low, high) =
                members.split_at(members.partition_point(|member| member >> bit & 1 == 0));
            let (low, high) = (
                add_in_halves(builder, terms, low),
                add_in_halves(builder, terms, high),
            );
            builder.xor(low, high)
        }
    }
}

/// Keeps one step for each AND. Memory grows with gates times ANDs, so this is for small circuits.
impl From<&Xag> for AbstractXag {
    fn from(xag: &Xag) -> Self {
        let mut result = Self::new(xag.inputs());
        let mut sums = vec![(BitVector::new(), false)];
        sums.extend((0..xag.inputs()).map(|index| (BitVector::unit(index), false)));
        for gate in xag.gates() {
            let [(a, not_a), (b, not_b)] = gate.fanins().map(|fanin| {
                let (sum, inverted) = &sums[fanin.node()];
                (sum, *inverted != fanin.is_inverted())
            });
            sums.push(match gate {
                Gate::Xor(..) => (a ^ b, not_a != not_b),
                Gate::And(..) => result.add_affine_step((a, not_a), (b, not_b)),
            });
        }
        for output in xag.outputs() {
            let (sum, inverted) = &sums[output.node()];
            result.add_output(sum.clone(), *inverted != output.is_inverted());
        }
        result
    }
}
