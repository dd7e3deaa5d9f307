//! Shows that conditions exclude one another, or leave nothing out, by all values of the few signals that they read.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, TruthTable, Xag};

use super::graph::{Bits, Graph, Operation};

/// The most signals whose values are all tried.
const MAX_LEAVES: usize = 10;
/// The gates that are looked through for each condition.
const GATES_EACH: usize = 24;
/// The sets of leaves that are tried.
const MAX_TRIES: usize = 48;
/// The arms that are asked whether another condition implies theirs.
const MAX_IMPLIED: usize = 16;

impl Graph {
    /// Whether it is sure that no two of `conditions` are ever 1 together.
    pub(super) fn are_exclusive(&self, conditions: &[Signal]) -> bool {
        self.count_is_within(conditions, false)
    }

    /// Whether it is sure that just one of `conditions` is 1, whatever the inputs.
    pub(super) fn are_one_hot(&self, conditions: &[Signal]) -> bool {
        self.count_is_within(conditions, true)
    }

    fn count_is_within(&self, conditions: &[Signal], needs_one: bool) -> bool {
        let mut leaves: BTreeSet<usize> = conditions.iter().map(|bit| bit.node()).collect();
        let (mut gates, mut tries) = (BTreeMap::new(), 0);
        while tries < MAX_TRIES {
            leaves.remove(&0);
            tries += usize::from(leaves.len() <= MAX_LEAVES);
            if leaves.len() <= MAX_LEAVES && holds_on(&leaves, &gates, conditions, needs_one) {
                return true;
            }
            // The latest gate goes first, so that no leaf is ever a gate that was looked through.
            let gate = |&node: &usize| {
                let (index, _) = self.source(Signal::new(node, false))?;
                match self.steps[index].operation {
                    Operation::Gate(gate) => Some((node, gate)),
                    _ => None,
                }
            };
            let next = leaves.iter().rev().take(MAX_LEAVES + 1).find_map(gate);
            let Some((node, gate)) = next.filter(|_| gates.len() < GATES_EACH * conditions.len())
            else {
                return false;
            };
            leaves.remove(&node);
            leaves.extend(gate.fanins().map(Signal::node));
            gates.insert(node, gate);
        }
        false
    }

    /// `word` with its last selection made, if it is sure which arm that takes where `condition` is 1.
    pub(super) fn arm_taken(&self, word: &[Signal], condition: Signal) -> Option<Bits> {
        let (index, selection) = self.selection_in(word)?;
        let mut conditions: Bits = selection.conditions().collect();
        let is_implied = |&own: &Signal| self.implies(condition, own);
        let taken = (conditions.iter().position(|&own| own == condition))
            .or_else(|| conditions.iter().take(MAX_IMPLIED).position(is_implied));
        // No other arm may be taken as well.
        conditions.extend(taken.is_none().then_some(condition));
        self.are_exclusive(&conditions).then_some(())?;
        let arm = taken.map_or(&selection.otherwise, |arm| &selection.arms[arm].1);
        let chosen = |&bit: &Signal| match self.source(bit) {
            Some((own, place)) if own == index => arm[place].invert_if(bit.is_inverted()),
            _ => bit,
        };
        Some(word.iter().map(chosen).collect())
    }

    /// Whether it is sure that `then` is 1 wherever `condition` is.
    fn implies(&self, condition: Signal, then: Signal) -> bool {
        self.are_exclusive(&[condition, !then])
    }
}

/// Whether no values of the `leaves` make two of `conditions` 1, or none of them if it `needs_one`.
fn holds_on(
    leaves: &BTreeSet<usize>,
    gates: &BTreeMap<usize, Gate>,
    conditions: &[Signal],
    needs_one: bool,
) -> bool {
    let mut cone = Xag::new(leaves.len());
    let inputs = (leaves.iter().enumerate()).map(|(index, &node)| (node, cone.input(index)));
    let mut images: FxHashMap<usize, Signal> = inputs.chain([(0, Signal::FALSE)]).collect();
    let image = |images: &FxHashMap<usize, Signal>, bit: Signal| {
        images[&bit.node()].invert_if(bit.is_inverted())
    };
    for (&node, gate) in gates {
        let [a, b] = gate.fanins().map(|fanin| image(&images, fanin));
        let value = if gate.is_and() {
            cone.and(a, b)
        } else {
            cone.xor(a, b)
        };
        images.insert(node, value);
    }
    let (mut one, mut two) = (Signal::FALSE, Signal::FALSE);
    for condition in conditions.iter().map(|&bit| image(&images, bit)) {
        let second = cone.and(one, condition);
        (one, two) = (!cone.and(!one, !condition), !cone.and(!two, !second));
    }
    cone.add_output(two);
    cone.add_output(if needs_one { !one } else { Signal::FALSE });
    (cone.truth_tables()).is_ok_and(|tables| tables.iter().all(TruthTable::is_zero))
}
