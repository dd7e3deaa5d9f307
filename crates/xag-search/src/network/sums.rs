//! Finds and proves linear relations among the nodes of a network.

use std::collections::BinaryHeap;

use fastrand::Rng;
use xag_core::{Gate, Signal};

use super::Network;

/// The XORs that are multiplied out to prove that a sum is constant.
const EXPANSION_LIMIT: usize = 400;

impl Network {
    pub(crate) fn xor_fanins(&self, node: usize) -> Option<[Signal; 2]> {
        let gate = self.nodes[node].gate;
        gate.filter(|gate| !gate.is_and()).map(Gate::fanins)
    }

    /// For a fresh network: a random word for each input and AND, and for an XOR the sum of those of
    /// its fan-ins. Nodes whose sum is constant have words whose sum is 0.
    pub(crate) fn linear_hashes(&self, rng: &mut Rng) -> Vec<u64> {
        let mut hashes = vec![0];
        for node in 1..self.nodes.len() {
            hashes.push(match self.xor_fanins(node) {
                Some([a, b]) => hashes[a.node()] ^ hashes[b.node()],
                None => rng.u64(..),
            });
        }
        hashes
    }

    /// The sum of `nodes`, if multiplying out their XORs shows that it is a constant.
    pub(crate) fn constant_sum(&self, nodes: impl IntoIterator<Item = usize>) -> Option<bool> {
        let key = |node: usize| (self.nodes[node].level, node);
        let mut terms: BinaryHeap<_> = nodes.into_iter().map(key).collect();
        let mut constant = false;
        for _ in 0..EXPANSION_LIMIT {
            let Some(top @ (_, 1..)) = terms.pop() else {
                return Some(constant);
            };
            if terms.peek() == Some(&top) {
                terms.pop();
                continue;
            }
            for fanin in self.xor_fanins(top.1)? {
                constant ^= fanin.is_inverted();
                terms.push(key(fanin.node()));
            }
        }
        None
    }
}
