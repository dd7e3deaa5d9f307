//! Exhaustive search for several outputs, branching only on gates outside the wanted span.
//!
//! A finished circuit has one gate for each independent output and one for each such extra gate.
//! Once the branch of an extra gate is exhausted, no later branch needs a span that holds it. That
//! visits each span once, in little memory, and lets workers take branches in any order.

use rustc_hash::FxHashSet;
use xag_core::internal::Bits;

use super::closure::Node;
use super::last_extra;
use super::limits::{MAX_FACTORS, is_first_visit, split_level};
use super::sieve::Sieve;
use super::space::{Product, Space, sum};
use crate::exact::goal::{Halt, Monitor};
use crate::exact::planes::planes;
use crate::exact::shard::BranchQueue;

pub(super) struct ManyOutputs<'a, M, const W: usize> {
    pub(super) affine: Space<W>,
    pub(super) max_depth: Option<usize>,
    pub(super) sieve: Sieve<W>,
    pub(super) monitor: &'a mut M,
    pub(super) branches: &'a mut BranchQueue,
}

impl<M: Monitor, const W: usize> ManyOutputs<'_, M, W> {
    /// Searches this worker's share of the ways to finish the closed `root` with `extras` extra gates.
    pub(super) fn run(&mut self, root: &Node<W>, extras: usize) -> Result<Option<Node<W>>, Halt> {
        let first_gates = planes(root.usable).take(1 << 20).count();
        let level = if extras > 2 {
            split_level(first_gates, self.branches)
        } else {
            0
        };
        self.finish(root, extras, FxHashSet::default(), Some(level))
    }

    /// `tried` holds, modulo the wanted span, the gates that are ruled out. Work is shared out
    /// `levels_to_split` below this node, or belongs to this worker already.
    fn finish(
        &mut self,
        node: &Node<W>,
        extras: usize,
        mut tried: FxHashSet<Bits<W>>,
        levels_to_split: Option<usize>,
    ) -> Result<Option<Node<W>>, Halt> {
        if node.missing() == 0 {
            return Ok(Some(node.clone()));
        } else if extras == 0 {
            return Ok(None);
        } else if extras == 1 && self.max_depth.is_none() {
            let branches = levels_to_split.map(|_| &mut *self.branches);
            return last_extra::finish(node, None, tried, &mut self.sieve, self.monitor, branches);
        } else if extras == 1
            && levels_to_split.is_none()
            && let Some(deep) = self.closed_at_any_depth(node)?
        {
            let limit = self.max_depth.map(|layers| (layers, &self.affine));
            return last_extra::finish(&deep, limit, tried, &mut self.sieve, self.monitor, None);
        }
        for masks in planes(node.usable) {
            let gate = masks.map(|mask| sum(node.usable_factors(), mask));
            let residue = node.wanted.residue(gate[0] & gate[1]);
            self.monitor.spend((40 * W) as u64)?;
            if residue.is_zero() || !is_first_visit(&mut tried, residue) {
                continue;
            }
            if levels_to_split == Some(0) && !self.branches.take_next() {
                continue;
            }
            let child = self.child(node, gate)?;
            let ruled_out = if extras > 1 {
                self.modulo(&tried, residue)?
            } else {
                FxHashSet::default()
            };
            let levels = levels_to_split.and_then(|levels| levels.checked_sub(1));
            if let Some(done) = self.finish(&child, extras - 1, ruled_out, levels)? {
                return Ok(Some(done));
            }
        }
        Ok(None)
    }

    /// `node` closed without the depth limit, if that leaves an output missing. The last extra gate
    /// then has to finish that one too. `None` also where trying each gate of `node` is cheaper.
    fn closed_at_any_depth(&mut self, node: &Node<W>) -> Result<Option<Node<W>>, Halt> {
        if node.wanted.rank() > MAX_FACTORS {
            return Ok(None);
        }
        let mut deep = node.clone();
        deep.close(usize::MAX, &mut self.sieve, self.monitor)?;
        let pays = deep.built.factors().len() + 3 <= 2 * node.usable;
        Ok((deep.missing() > 0 && pays).then_some(deep))
    }

    fn child(&mut self, node: &Node<W>, gate: Product<W>) -> Result<Node<W>, Halt> {
        let mut child = node.clone();
        child.add_gate(gate);
        if self.max_depth.is_some() {
            // The new gate can make earlier ones shallower, so the layers are laid afresh.
            child = Node::new(self.affine.clone(), child.wanted);
        }
        child.close(
            self.max_depth.unwrap_or(usize::MAX),
            &mut self.sieve,
            self.monitor,
        )?;
        Ok(child)
    }

    /// The residues `tried` once the wanted span has grown by the residue `added`.
    fn modulo(
        &mut self,
        tried: &FxHashSet<Bits<W>>,
        added: Bits<W>,
    ) -> Result<FxHashSet<Bits<W>>, Halt> {
        self.monitor.spend(8 * tried.len() as u64)?;
        let pivot = added.only_lowest();
        Ok(tried
            .iter()
            .map(|&residue| residue ^ added.only_if(residue.meets(pivot)))
            .collect())
    }
}
