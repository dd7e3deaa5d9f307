//! Small circuits of ANDs of sums, which are cut out, searched with truth tables and put back.

mod anneal;
mod rebuild;
mod resubstitute;
mod select;
mod site;
mod split;
mod tables;

pub(crate) use anneal::{Effort, Searcher, Start};
pub(crate) use select::select;
pub(crate) use site::Site;

use xag_core::internal::Bits;

/// An AND of two sums.
#[derive(Clone, Copy)]
struct Step<const M: usize> {
    term: usize,
    factors: [Bits<M>; 2],
}

impl<const M: usize> Step<M> {
    fn reads(&self) -> Bits<M> {
        self.factors[0] | self.factors[1]
    }
}

/// Term 0 is the constant 1 and the leaves come next. A step takes any term that is free.
#[derive(Clone)]
pub(crate) struct Window<const M: usize> {
    leaves: usize,
    /// In topological order.
    steps: Vec<Step<M>>,
    outputs: Vec<Bits<M>>,
    /// The steps that are as they were when the window was cut out.
    untouched: Bits<M>,
}

/// The AND depths at which the leaves are ready, and by which the outputs must be.
pub(crate) struct Timing {
    arrivals: Vec<u32>,
    deadlines: Vec<u32>,
}

impl<const M: usize> Window<M> {
    pub(crate) fn ands(&self) -> usize {
        self.steps.len()
    }

    fn step_terms(&self) -> Bits<M> {
        self.steps.iter().map(|step| step.term).collect()
    }

    /// The terms that no leaf and no step has.
    fn free_terms(&self) -> Bits<M> {
        !(self.step_terms() | (0..=self.leaves).collect())
    }

    fn sums(&self) -> impl Iterator<Item = Bits<M>> {
        let factors = self.steps.iter().flat_map(|step| step.factors);
        factors.chain(self.outputs.iter().copied())
    }

    /// Stands in for the number of XORs.
    fn weight(&self) -> usize {
        self.sums()
            .map(|sum| (sum & !Bits::unit(0)).count_ones())
            .sum()
    }

    /// `term` and the steps that depend on it.
    fn fanout_cone(&self, term: usize) -> Bits<M> {
        let mut cone = Bits::unit(term);
        for step in &self.steps {
            if step.reads().meets(cone) {
                cone.insert(step.term);
            }
        }
        cone
    }

    /// Puts `sum` in the place of the step `term`, whose fan-out cone is `cone`. The sum may read
    /// the steps `added`, and neither reads the cone.
    fn substituted(&self, term: usize, cone: Bits<M>, added: &[Step<M>], sum: Bits<M>) -> Self {
        let change = sum ^ Bits::unit(term);
        let rewrite = |old: Bits<M>| old ^ change.only_if(old.get(term));
        let mut steps = Vec::with_capacity(self.steps.len() + added.len());
        steps.extend(self.steps.iter().filter(|step| !cone.get(step.term)));
        steps.extend(added);
        let above = |step: &&Step<M>| cone.get(step.term) && step.term != term;
        steps.extend(self.steps.iter().filter(above).map(|step| Step {
            term: step.term,
            factors: step.factors.map(rewrite),
        }));
        let mut result = Self {
            leaves: self.leaves,
            steps,
            outputs: self.outputs.iter().copied().map(rewrite).collect(),
            untouched: self.untouched & !cone,
        };
        result.drop_unread_steps();
        result
    }

    fn drop_unread_steps(&mut self) {
        let mut read = self.outputs.iter().fold(Bits::ZERO, |all, &sum| all | sum);
        for step in self.steps.iter().rev() {
            read |= step.reads().only_if(read.get(step.term));
        }
        self.steps.retain(|step| read.get(step.term));
        self.untouched = self.untouched & read;
    }

    fn is_on_time(&self, timing: &Timing) -> bool {
        let mut depths = vec![0; Bits::<M>::CAPACITY];
        depths[1..=self.leaves].copy_from_slice(&timing.arrivals);
        let depth = |depths: &[u32], sum: Bits<M>| sum.ones().map(|term| depths[term]).max();
        for step in &self.steps {
            depths[step.term] = depth(&depths, step.reads()).unwrap_or(0) + 1;
        }
        let mut outputs = self.outputs.iter().zip(&timing.deadlines);
        outputs.all(|(&sum, &deadline)| depth(&depths, sum) <= Some(deadline))
    }
}
