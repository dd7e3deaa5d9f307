//! Finds the leaves of the best block around a gate.

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::{Basis, Bits, WordSpan, Work};
use xag_core::{MAX_INPUTS, Signal};

use super::block::{Block, Outputs, Relation};
use super::cuts::{Rule, cuts_below};
use crate::network::Network;

const MAX_LEAVES: usize = 12;
const MAX_LEAVES_TO_GROW: usize = 8;
/// Behind a linear layer a cut has more nodes than independent ones.
const MAX_CUT_WIDTH: usize = 24;
/// A block has at least so many ANDs for each leaf, and so many in all. Windows do for the others.
const MIN_ANDS_PER_LEAF: usize = 3;
const MIN_ANDS: usize = 16;
/// What one more leaf must multiply the ANDs of a block by.
const GROWTH_PER_LEAF: f64 = 1.15;
/// Hashes of 64 bits tell up to so many independent nodes.
const MAX_RANK: usize = 48;
const WORK_PER_CONE: Work = Work(40_000);
const WORK_PER_CUT: Work = Work(15_000);

pub(super) struct Candidate {
    pub(super) leaves: Vec<Signal>,
    pub(super) relations: Vec<Relation>,
    pub(super) block: Block,
    pub(super) score: f64,
    /// The independent nodes that are read from outside. The lower half of a table has more than leaves.
    outputs: usize,
}

/// A candidate, and what it must compute.
pub(super) type Find = (Candidate, Outputs);

impl Candidate {
    pub(super) fn is_dense(&self) -> bool {
        self.block.ands >= MIN_ANDS.max(MIN_ANDS_PER_LEAF * self.leaves.len())
    }

    fn leaf_nodes(&self) -> impl Iterator<Item = usize> {
        self.leaves.iter().map(|leaf| leaf.node())
    }
}

/// Builds candidates in one network, on any thread, and counts the work.
pub(super) struct Candidates<'a> {
    network: &'a Network,
    hashes: Vec<u64>,
    by_hash: FxHashMap<u64, usize>,
    spent: AtomicU64,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(network: &'a Network, rng: &mut Rng) -> Self {
        let hashes = network.linear_hashes(rng);
        let mut by_hash = FxHashMap::with_capacity_and_hasher(hashes.len(), Default::default());
        let live = (1..hashes.len())
            .rev()
            .filter(|&node| network.nodes[node].readers > 0);
        by_hash.extend(live.map(|node| (hashes[node], node)));
        Self {
            network,
            hashes,
            by_hash,
            spent: AtomicU64::new(0),
        }
    }

    pub(super) fn spent(&self) -> Work {
        Work(self.spent.load(Ordering::Relaxed))
    }

    fn spend(&self, work: Work) {
        self.spent.fetch_add(work.0, Ordering::Relaxed);
    }

    fn cuts_below(&self, gate: usize, rule: Rule) -> impl Iterator<Item = Vec<usize>> {
        self.spend(WORK_PER_CONE);
        cuts_below(self.network, gate, rule).inspect(|_| self.spend(WORK_PER_CUT))
    }

    /// One for each cut below `gate`, from the narrowest on.
    pub(super) fn around(&self, gate: usize, rule: Rule) -> impl Iterator<Item = Candidate> {
        let bases = self.cuts_below(gate, rule).map_while(|cut| self.basis(cut));
        bases.map(|leaves| self.grown(leaves))
    }

    /// The block above these nodes, unless they are too many.
    pub(super) fn on(&self, nodes: Vec<usize>) -> Option<Candidate> {
        Some(self.above(&self.basis(nodes)?))
    }

    /// A table picks among many functions of its first inputs by the others, or by a decoder of those.
    /// So a block that fans out takes in the inputs of what it is multiplied with, also where that
    /// pays only once all are in.
    pub(super) fn completed(&self, start: Candidate, rule: Rule) -> Candidate {
        let mut steps = vec![start];
        while let Some(last) = steps.last().filter(|it| it.outputs > it.leaves.len())
            && let Some(partner) = last.block.commonest_partner(self.network)
        {
            let with = |cut: Vec<usize>| {
                let new = cut.into_iter().filter(|&node| !last.block.reaches(node));
                self.on(last.leaf_nodes().chain(new).collect())
            };
            let cuts = [vec![partner]]
                .into_iter()
                .chain(self.cuts_below(partner, rule));
            let wider = cuts.map_while(with).map(|it| self.without_inner_leaves(it));
            let wider = wider.filter(|it| it.block.ands > last.block.ands);
            match wider.max_by(|a, b| a.score.total_cmp(&b.score)) {
                Some(mut next) if steps.len() <= MAX_LEAVES => {
                    // The last selections of a table are few, and yet they finish it.
                    if next.outputs <= last.outputs.min(MAX_RANK) {
                        next.score = next.score.max(last.score.next_up());
                    }
                    steps.push(next);
                }
                _ => break,
            }
        }
        let last = steps.len() - 1;
        let best = (0..=last).max_by(|&a, &b| steps[a].score.total_cmp(&steps[b].score));
        steps.swap_remove(best.unwrap_or(last))
    }

    fn without_inner_leaves(&self, candidate: Candidate) -> Candidate {
        let is_inner = |&leaf: &usize| {
            let mut fanins = self.network.fanins(leaf);
            self.network.is_and(leaf) && fanins.all(|it| candidate.block.reaches(it))
        };
        let outer = Vec::from_iter(candidate.leaf_nodes().filter(|leaf| !is_inner(leaf)));
        match outer.len() < candidate.leaves.len() {
            true => self.above(&outer),
            false => candidate,
        }
    }

    /// The blocks within `candidate` that share no leaf, such as two small boxes side by side.
    pub(super) fn split(&self, candidate: Candidate) -> Vec<Candidate> {
        let supports = candidate.block.separate_supports();
        if supports == [(1 << candidate.leaves.len()) - 1] {
            return vec![candidate];
        }
        let piece = |support: u64| {
            let leaves = Bits([support]).ones().map(|it| candidate.leaves[it].node());
            self.above(&Vec::from_iter(leaves))
        };
        supports.into_iter().map(piece).collect()
    }

    /// The same for the whole network, if it has few inputs.
    pub(super) fn split_whole(&self) -> Vec<Candidate> {
        match self.network.inputs {
            inputs @ 1..=MAX_INPUTS => self.split(self.above(&Vec::from_iter(1..=inputs))),
            _ => Vec::new(),
        }
    }

    /// `None` if a leaf may depend on the block.
    pub(super) fn with_outputs(&self, candidate: Candidate) -> Option<Find> {
        let block = &candidate.block;
        if block.ands == 0 || !block.is_above(self.network, candidate.leaf_nodes()) {
            return None;
        }
        let outputs = block.outputs(self.network);
        self.spend(outputs.work());
        Some((candidate, outputs))
    }

    /// The independent nodes of `cut`, unless they are too many.
    fn basis(&self, mut cut: Vec<usize>) -> Option<Vec<usize>> {
        let (mut basis, width) = (Basis::<1, 1>::default(), cut.len());
        cut.sort_unstable();
        cut.retain(|&node| {
            let rank = basis.members.len();
            rank <= MAX_LEAVES && basis.coordinates(Bits([self.hashes[node]])).get(rank)
        });
        (cut.len() <= MAX_LEAVES && width <= MAX_CUT_WIDTH).then_some(cut)
    }

    /// The gate may depend on only some inputs of its block, as a monomial does. So a narrow cut takes
    /// in the nodes that its block is most often multiplied with, while that pays.
    fn grown(&self, mut leaves: Vec<usize>) -> Candidate {
        let mut best = self.above(&leaves);
        while leaves.len() < MAX_LEAVES_TO_GROW
            && best.block.ands >= leaves.len()
            && let Some(partner) = best.block.commonest_partner(self.network)
            && let Some(more) = self.basis([&leaves[..], &[partner]].concat())
        {
            let next = self.above(&more);
            if next.score <= best.score {
                break;
            }
            (leaves, best) = (more, next);
        }
        best
    }

    fn above(&self, leaves: &[usize]) -> Candidate {
        let relations = self.relations(leaves);
        let leaves: Vec<Signal> = leaves
            .iter()
            .map(|&leaf| Signal::new(leaf, false))
            .collect();
        let block = Block::above(self.network, &leaves, &relations);
        self.spend(Work((90 * block.visits + (10 << leaves.len())) as u64));
        // A whole box has few outputs, and a cut inside it has many.
        let outputs = (block.ands >= MIN_ANDS).then(|| self.independent_roots(&block));
        let outputs = outputs.unwrap_or(0);
        let fanout = (outputs as f64 / leaves.len() as f64).max(1.0);
        Candidate {
            score: block.ands as f64 / GROWTH_PER_LEAF.powi(leaves.len() as i32) / fanout.sqrt(),
            outputs,
            leaves,
            relations,
            block,
        }
    }

    fn independent_roots(&self, block: &Block) -> usize {
        let roots = block.roots(self.network);
        let mut span = WordSpan::new();
        let is_within = |&root: &usize| {
            span.push(self.hashes[root], 0);
            span.rank() <= MAX_RANK
        };
        match roots.iter().all(is_within) {
            true => span.rank(),
            false => roots.len(),
        }
    }

    /// The other nodes that are sums of `leaves`. Hashes find them, and multiplying out proves them.
    fn relations(&self, leaves: &[usize]) -> Vec<Relation> {
        let mut hash = 0;
        let relation = |step: usize| {
            hash ^= self.hashes[leaves[step.trailing_zeros() as usize]];
            let node = *self.by_hash.get(&hash)?;
            let gray_code = step ^ step >> 1;
            let summands: Vec<usize> = Bits([gray_code as u64]).ones().collect();
            let nodes = summands.iter().map(|&leaf| leaves[leaf]).chain([node]);
            let inverted = self.network.constant_sum(nodes, drop)?;
            (!leaves.contains(&node)).then_some(Relation {
                signal: Signal::new(node, inverted),
                leaves: summands,
            })
        };
        (1..1 << leaves.len()).filter_map(relation).collect()
    }
}
