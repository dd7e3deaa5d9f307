//! The nodes that simulation has not told apart.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::Bits;
use xag_core::{Signal, Stop, Xag};

use crate::simulate::{Block, random_inputs, simulate};

/// The node simulations that make the first classes, a block each.
const SIMULATION_BUDGET: usize = 1 << 22;
/// The members of a class that are looked through.
const CLASS_LIMIT: usize = 4096;

pub(super) struct Classes<'a> {
    xag: &'a Xag,
    random: Rng,
    /// A hash of each node's values so far, which is the same for a function and its complement.
    hashes: Vec<u64>,
    /// The value on the very first pattern.
    phases: Vec<bool>,
    /// The hashes before any counterexample, and the nodes that were entered under each.
    first_hashes: Vec<u64>,
    members: FxHashMap<u64, Vec<u32>>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(xag: &'a Xag, random: Rng, stop: &Stop) -> Self {
        let mut classes = Self {
            xag,
            random,
            hashes: vec![0; xag.nodes()],
            phases: Vec::new(),
            first_hashes: Vec::new(),
            members: FxHashMap::default(),
        };
        let (rounds, mut values) = ((SIMULATION_BUDGET / xag.nodes()).clamp(4, 128), Vec::new());
        for _ in (0..rounds).take_while(|_| !stop.is_due()) {
            let patterns: Vec<Block> = random_inputs(xag.inputs(), &mut classes.random);
            classes.refine(&patterns, &mut values);
        }
        classes.first_hashes = classes.hashes.clone();
        classes
    }

    /// Makes `node` one that later nodes may equal.
    pub(super) fn enter(&mut self, node: usize) {
        let class = self.members.entry(self.first_hashes[node]).or_default();
        class.extend((class.len() < CLASS_LIMIT).then_some(node as u32));
    }

    /// The first signal that was entered and has the values of `node`.
    pub(super) fn candidate(&self, node: usize) -> Option<Signal> {
        let mut members = self.members.get(&self.first_hashes[node])?.iter();
        let member = *members.find(|&&member| self.hashes[member as usize] == self.hashes[node])?;
        let member = member as usize;
        Some(Signal::new(
            member,
            self.phases[member] != self.phases[node],
        ))
    }

    /// Simulates a counterexample and 63 of its neighbours, which tend to split other classes too.
    pub(super) fn split(&mut self, values: &[(usize, bool)]) {
        let mut patterns: Vec<Bits<1>> = random_inputs(self.xag.inputs(), &mut self.random);
        for &(input, value) in values {
            patterns[input] = Bits::ONES.only_if(value);
        }
        for row in 1..64 {
            if let Some(&(input, _)) = self.random.choice(values) {
                patterns[input] ^= Bits::unit(row);
            }
        }
        self.refine(&patterns, &mut Vec::with_capacity(self.xag.nodes()));
    }

    fn refine<const W: usize>(&mut self, inputs: &[Bits<W>], values: &mut Vec<Bits<W>>) {
        simulate(self.xag, inputs, values);
        if self.phases.is_empty() {
            self.phases = values.iter().map(|value| value.get(0)).collect();
        }
        for ((hash, &value), &phase) in self.hashes.iter_mut().zip(&*values).zip(&self.phases) {
            let word = (value ^ Bits::ONES.only_if(phase)).fingerprint();
            *hash = (*hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash ^= *hash >> 32;
        }
    }
}
