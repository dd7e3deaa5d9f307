//! Where parts were seen, in a form that outlasts changes to the circuit.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::{Signal, Xag};

/// The leaves of the parts that the last look found, by their values on fixed random inputs.
///
/// Two nodes may share their values, but a wrong leaf only leads to a poor part.
pub struct Sightings {
    pub(super) rng: Rng,
    /// The leaves and the least ANDs of parts that count however sparse they are.
    pub sought: Vec<[usize; 2]>,
    seed_of_inputs: u64,
    leaves: Vec<Vec<u64>>,
}

impl Sightings {
    /// None yet. `seed` is for the random choices of all looks.
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            sought: Vec::new(),
            seed_of_inputs: !seed,
            leaves: Vec::new(),
        }
    }

    /// A word for each node, which is the same for its inverse.
    pub(super) fn signatures(&self, xag: &Xag) -> Vec<u64> {
        let mut rng = Rng::with_seed(self.seed_of_inputs);
        let mut values = Vec::with_capacity(xag.nodes());
        values.push(0);
        values.extend((0..xag.inputs()).map(|_| rng.u64(..)));
        for gate in xag.gates() {
            let value = |it: Signal| values[it.node()] ^ u64::from(it.is_inverted()).wrapping_neg();
            let [a, b] = gate.fanins().map(value);
            values.push(if gate.is_and() { a & b } else { a ^ b });
        }
        values.into_iter().map(|it| it.min(!it)).collect()
    }

    pub(super) fn remember<'a>(
        &mut self,
        parts: impl Iterator<Item = &'a [Signal]>,
        signatures: &[u64],
    ) {
        let of_part = |leaves: &[Signal]| leaves.iter().map(|it| signatures[it.node()]).collect();
        self.leaves = parts.map(of_part).collect();
    }

    /// The leaves of each part that still has them all.
    pub(super) fn leaves_among(&self, signatures: &[u64]) -> Vec<Vec<usize>> {
        let sought = self.leaves.iter().flatten();
        let mut nodes: FxHashMap<u64, Option<usize>> = sought.map(|&it| (it, None)).collect();
        for (node, signature) in signatures.iter().enumerate().skip(1) {
            if let Some(first) = nodes.get_mut(signature) {
                first.get_or_insert(node);
            }
        }
        let of_part = |leaves: &Vec<u64>| leaves.iter().map(|it| nodes[it]).collect();
        self.leaves.iter().filter_map(of_part).collect()
    }
}
