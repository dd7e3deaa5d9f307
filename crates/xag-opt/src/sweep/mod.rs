//! SAT sweeping: merges the nodes that simulation cannot tell apart and SAT proves equal.

mod prove;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Stop, Xag};
use xag_solvers::Backend;

use crate::Error;
use crate::simulate::{random_inputs, simulate};
pub(crate) use prove::{Proof, Prover, Reach};
use xag_core::internal::Bits;

/// The node simulations that make the first classes, 64 patterns each.
const SIMULATION_BUDGET: usize = 1 << 24;
/// For nodes that are merged if it is cheap.
const SHORT_REACH: Reach = Reach {
    conflicts: 200,
    gates: 200,
};
/// The members of a class that are looked through, and those that are tried as a node's equal.
const CLASS_LIMIT: usize = 4096;
const ATTEMPTS: usize = 8;

/// A hash of each node's values so far, which is the same for a function and its complement.
struct Signatures {
    hashes: Vec<u64>,
    /// The value on the very first pattern.
    phases: Vec<bool>,
    values: Vec<Bits<1>>,
}

impl Signatures {
    fn refine(&mut self, xag: &Xag, inputs: &[Bits<1>]) {
        simulate(xag, inputs, &mut self.values);
        if self.phases.is_empty() {
            self.phases = self.values.iter().map(|value| value.get(0)).collect();
        }
        for ((hash, &value), &phase) in self.hashes.iter_mut().zip(&self.values).zip(&self.phases) {
            let Bits([word]) = value ^ Bits::ONES.only_if(phase);
            *hash = (*hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash ^= *hash >> 32;
        }
    }
}

pub(crate) struct Sweeper<'a> {
    prover: Prover<'a>,
    random: Rng,
    budget: u64,
    keep_depth: bool,
    reach: Reach,
    /// If not empty, only a node outside this set gets the full reach, against one inside.
    first_half: Vec<bool>,
}

impl<'a> Sweeper<'a> {
    /// It proves nothing more after `budget` work.
    pub(crate) fn new(backend: &'a dyn Backend, stop: &'a Stop, seed: u64, budget: u64) -> Self {
        Self {
            prover: Prover {
                backend,
                stop,
                work: 0,
            },
            random: Rng::with_seed(seed),
            budget,
            keep_depth: false,
            reach: Reach {
                conflicts: 300,
                gates: 1 << 14,
            },
            first_half: Vec::new(),
        }
    }

    /// With `keep`, no node gets deeper.
    pub(crate) fn keep_depth(mut self, keep: bool) -> Self {
        self.keep_depth = keep;
        self
    }

    pub(crate) fn with_reach(mut self, reach: Reach) -> Self {
        self.reach = reach;
        self
    }

    /// Spends its effort on merging the rest of `xag` into the cones of its first `outputs`.
    pub(crate) fn across(mut self, xag: &Xag, outputs: usize) -> Self {
        let inside = &mut self.first_half;
        inside.resize(xag.nodes(), false);
        xag.outputs()[..outputs]
            .iter()
            .for_each(|output| inside[output.node()] = true);
        for (index, gate) in xag.gates().iter().enumerate().rev() {
            for fanin in gate.fanins() {
                inside[fanin.node()] |= inside[1 + xag.inputs() + index];
            }
        }
        // Many gates are nearly constant, and that is costly to refute.
        inside[0] = false;
        self
    }

    /// The same function with equal nodes merged, or a plain copy if the stop comes first.
    pub(crate) fn run(&mut self, xag: &Xag) -> Result<Xag, Error> {
        let stop = self.prover.stop;
        let mut signatures = Signatures {
            hashes: vec![0; xag.nodes()],
            phases: Vec::new(),
            values: Vec::new(),
        };
        for _ in
            (0..(SIMULATION_BUDGET / xag.nodes()).clamp(16, 512)).take_while(|_| !stop.is_due())
        {
            signatures.refine(xag, &random_inputs(xag.inputs(), &mut self.random));
        }
        let first_hashes = signatures.hashes.clone();
        let mut classes: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
        let mut known: FxHashMap<Gate, Signal> = FxHashMap::default();
        // It has a gate for each of `xag`, so that the nodes of both have the same numbers.
        let mut swept = Xag::new(xag.inputs());
        let mut images = Vec::with_capacity(xag.nodes());
        let mut depths = vec![0; xag.nodes()];
        for node in 0..xag.nodes() {
            if node % 256 == 0 && stop.is_due() {
                return Ok(xag.clone());
            }
            let mut image = Signal::new(node, false);
            let class = classes.entry(first_hashes[node]).or_default();
            if let Some(index) = node.checked_sub(1 + xag.inputs()) {
                let gate = ordered(xag.gates()[index].mapped(&images));
                swept.add_gate(gate);
                let [a, b] = gate.fanins().map(|fanin| depths[fanin.node()]);
                depths[node] = u32::max(a, b) + u32::from(gate.is_and());
                let twin = known.entry(gate).or_insert(image);
                if *twin == image
                    && let Some(equal) = self.find_equal(xag, &swept, class, &mut signatures)?
                    && (!self.keep_depth || depths[equal.node()] <= depths[node])
                {
                    *twin = equal;
                }
                image = *twin;
            }
            if image.node() == node && class.len() < CLASS_LIMIT {
                class.push(node as u32);
            }
            images.push(image);
        }
        xag.outputs()
            .iter()
            .for_each(|output| swept.add_output(output.mapped(&images)));
        Ok(swept.simplified())
    }

    /// A member of `class` that equals the last node of `swept`.
    fn find_equal(
        &mut self,
        xag: &Xag,
        swept: &Xag,
        class: &[u32],
        signatures: &mut Signatures,
    ) -> Result<Option<Signal>, Error> {
        let node = swept.nodes() - 1;
        for _ in 0..ATTEMPTS {
            let Signatures { hashes, phases, .. } = &*signatures;
            let mut members = class.iter().map(|&member| member as usize);
            let Some(member) = members.find(|&member| hashes[member] == hashes[node]) else {
                break;
            };
            if self.prover.work > self.budget || self.prover.stop.is_due() {
                break;
            }
            let other = Signal::new(member, phases[member] != phases[node]);
            let matters =
                self.first_half.is_empty() || self.first_half[member] && !self.first_half[node];
            let reach = if matters { self.reach } else { SHORT_REACH };
            match self
                .prover
                .prove(swept, Signal::new(node, false), other, reach)?
            {
                Proof::Equal => return Ok(Some(other)),
                Proof::Unknown => break,
                Proof::Differ(values) => {
                    signatures.refine(xag, &self.patterns_near(xag.inputs(), &values));
                    self.prover.work += 5 * xag.nodes() as u64;
                }
            }
        }
        Ok(None)
    }

    /// A counterexample and 63 of its neighbours, which tend to split the classes of other nodes.
    fn patterns_near(&mut self, inputs: usize, values: &[(usize, bool)]) -> Vec<Bits<1>> {
        let mut patterns: Vec<Bits<1>> = random_inputs(inputs, &mut self.random);
        for &(input, value) in values {
            patterns[input] = Bits::ONES.only_if(value);
        }
        for row in 1..64 {
            if let Some(&(input, _)) = self.random.choice(values) {
                patterns[input] ^= Bits::unit(row);
            }
        }
        patterns
    }
}

fn ordered(gate: Gate) -> Gate {
    match gate {
        Gate::And(a, b) => Gate::And(a.min(b), a.max(b)),
        Gate::Xor(a, b) => Gate::Xor(a.min(b), a.max(b)),
    }
}
