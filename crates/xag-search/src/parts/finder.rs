//! Finds the leaves of blocks with many ANDs.

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xag_core::internal::{Basis, Bits, Work};
use xag_core::{Signal, Stop};

use super::block::{Block, Outputs, Relation};
use super::cuts::{RULES, Rule, cuts_below};
use crate::network::Network;
use crate::random::Draw;

const MAX_LEAVES: usize = 12;
const MAX_LEAVES_TO_GROW: usize = 8;
/// Behind a linear layer a cut has more nodes than independent ones.
const MAX_CUT_WIDTH: usize = 24;
/// A block has at least so many ANDs for each leaf, and so many in all. Windows do for the others.
const MIN_ANDS_PER_LEAF: usize = 3;
const MIN_ANDS: usize = 16;
/// What one more leaf must multiply the ANDs of a block by.
const GROWTH_PER_LEAF: f64 = 1.15;
/// The gates that are tried in any circuit. Each block that is found pays for more, by its ANDs.
const FIRST_TRIES: usize = 200;
const TRIES_PER_THREAD: usize = 4;
const MAX_ROUNDS: usize = 4;
const ANDS_PER_TRY: usize = 8;
const MAX_TRIES_PER_BLOCK: usize = 16;
/// An AND that is newly in a block adds one part in so many to the work of a look, and at least this.
const ANDS_TO_DOUBLE_WORK: u64 = 2000;
const MIN_WORK_PER_AND: Work = Work(10_000);
const WORK_PER_CONE: Work = Work(25_000);
const WORK_PER_CUT: Work = Work(10_000);
/// Two blocks with as many leaves pass for copies if their ANDs differ by under one part in so many.
const COPY_TOLERANCE: usize = 5;

pub(super) struct Candidate {
    pub(super) leaves: Vec<Signal>,
    pub(super) relations: Vec<Relation>,
    pub(super) block: Block,
    score: f64,
}

/// A candidate that is worth solving, and what it must compute.
pub(super) type Find = (Candidate, Outputs);

pub(super) struct Finder<'a> {
    network: &'a Network,
    hashes: Vec<u64>,
    by_hash: FxHashMap<u64, usize>,
    threads: usize,
    spent: AtomicU64,
    allowed: Work,
    work_per_and: Work,
    /// The leaves and ANDs of the blocks that were found, and whether each has come twice.
    sizes: Vec<([usize; 2], bool)>,
}

impl Candidate {
    fn is_like(&self, [leaves, ands]: [usize; 2]) -> bool {
        self.leaves.len() == leaves && self.block.ands.abs_diff(ands) * COPY_TOLERANCE < ands
    }
}

impl<'a> Finder<'a> {
    /// It gives up after `work`, of all threads together, unless it finds blocks.
    pub(super) fn new(network: &'a Network, threads: usize, work: Work, rng: &mut Rng) -> Self {
        let hashes = network.linear_hashes(rng);
        let mut by_hash = FxHashMap::with_capacity_and_hasher(hashes.len(), Default::default());
        let live = (1..hashes.len())
            .rev()
            .filter(|&node| network.nodes[node].readers > 0);
        by_hash.extend(live.map(|node| (hashes[node], node)));
        Self {
            by_hash,
            network,
            hashes,
            threads,
            spent: AtomicU64::new(0),
            allowed: work,
            work_per_and: MIN_WORK_PER_AND.max(work / ANDS_TO_DOUBLE_WORK),
            sizes: Vec::new(),
        }
    }

    pub(super) fn spent(&self) -> Work {
        Work(self.spent.load(Ordering::Relaxed))
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.spent() < self.allowed
    }

    fn spend(&self, work: Work) {
        self.spent.fetch_add(work.0, Ordering::Relaxed);
    }

    /// Blocks that share no AND. The leaves of some are `known` from an earlier look.
    pub(super) fn find(&mut self, known: &[Vec<usize>], rng: &mut Rng, stop: &Stop) -> Vec<Find> {
        let nodes = 0..self.network.nodes.len();
        let mut gates: Vec<usize> = nodes.filter(|&node| self.network.is_and(node)).collect();
        rng.mix(&mut gates);
        let again = |leaves: &Vec<usize>| self.checked(self.above(&self.basis(leaves.clone())?));
        let mut found = self.on_threads(known, again);
        let mut is_taken = vec![false; self.network.nodes.len()];
        keep_disjoint(&mut found, &mut is_taken);
        self.allowed += self.spent();
        for _ in 0..MAX_ROUNDS {
            found.extend(self.sample(&gates, &mut is_taken, rng, stop));
            // A block that lost to an overlapping one has kept its other gates from being tried.
            if !keep_disjoint(&mut found, &mut is_taken) {
                break;
            }
        }
        found
    }

    fn on_threads<T: Sync, U: Send>(
        &self,
        tasks: &[T],
        run: impl Fn(&T) -> Option<U> + Sync + Send,
    ) -> Vec<U> {
        match self.threads {
            1 => tasks.iter().filter_map(run).collect(),
            _ => tasks.par_iter().filter_map(run).collect(),
        }
    }

    /// Blocks around those of `gates` that none has taken yet.
    fn sample(
        &mut self,
        gates: &[usize],
        is_taken: &mut [bool],
        rng: &mut Rng,
        stop: &Stop,
    ) -> Vec<Find> {
        let (mut found, mut tries) = (Vec::new(), FIRST_TRIES);
        let batch = if self.threads > 1 {
            self.threads * TRIES_PER_THREAD
        } else {
            1
        };
        let mut gates = gates.iter().copied();
        while self.has_work_left() && !stop.is_due() {
            let open = gates
                .by_ref()
                .filter(|&gate| !is_taken[gate])
                .take(batch.min(tries));
            let open: Vec<_> = open.map(|gate| (gate, rng.pick(&RULES))).collect();
            if open.is_empty() {
                break;
            }
            tries -= open.len();
            let look = |&(gate, rule): &(usize, Rule)| Some((gate, self.best_around(gate, rule)?));
            for (gate, (candidate, outputs)) in self.on_threads(&open, look) {
                if is_taken[gate] {
                    continue;
                }
                let mut new_ands = 0;
                for &node in &candidate.block.nonlinear {
                    let is_new = !std::mem::replace(&mut is_taken[node], true);
                    new_ands += usize::from(is_new && self.network.is_and(node));
                }
                self.allowed += self.work_per_and * new_ands as u64;
                tries += (candidate.block.ands / ANDS_PER_TRY).min(MAX_TRIES_PER_BLOCK);
                if new_ands == candidate.block.ands {
                    match self.sizes.iter_mut().find(|it| candidate.is_like(it.0)) {
                        Some((_, is_repeated)) => *is_repeated = true,
                        None => self.sizes.push(([candidate.leaves.len(), new_ands], false)),
                    }
                }
                found.push((candidate, outputs));
            }
        }
        found
    }

    fn best_around(&self, gate: usize, rule: Rule) -> Option<Find> {
        self.spend(WORK_PER_CONE);
        let cuts = cuts_below(self.network, gate, rule);
        let cuts = cuts.inspect(|_| self.spend(WORK_PER_CUT));
        let bases = cuts.map_while(|cut| self.basis(cut));
        let candidates = bases.map(|leaves| self.grown(leaves));
        let is_dense =
            |it: &Candidate| it.block.ands >= MIN_ANDS.max(MIN_ANDS_PER_LEAF * it.leaves.len());
        let mut best: Option<Candidate> = None;
        for candidate in candidates.filter(is_dense) {
            if best.as_ref().is_none_or(|it| it.score <= candidate.score) {
                let mut sizes = self.sizes.iter();
                let is_copy = sizes.any(|it| it.1 && candidate.is_like(it.0));
                best = Some(candidate);
                // The wider cuts brought nothing for the other copies.
                if is_copy {
                    break;
                }
            }
        }
        self.checked(best?)
    }

    fn checked(&self, candidate: Candidate) -> Option<Find> {
        let Candidate { leaves, block, .. } = &candidate;
        let leaves = leaves.iter().map(|leaf| leaf.node());
        if block.ands == 0 || !block.is_above(self.network, leaves) {
            return None;
        }
        let outputs = block.outputs(self.network);
        self.spend(outputs.work());
        // Each independent output takes an AND in any circuit.
        (2 * outputs.needed.len() <= block.ands).then_some((candidate, outputs))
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
        self.spend(Work((60 * block.visits + (10 << leaves.len())) as u64));
        Candidate {
            score: block.ands as f64 / GROWTH_PER_LEAF.powi(leaves.len() as i32),
            leaves,
            relations,
            block,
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

/// Of blocks that overlap, keeps the best. Says whether any went.
fn keep_disjoint(found: &mut Vec<Find>, is_taken: &mut [bool]) -> bool {
    found.sort_by(|a, b| b.0.score.total_cmp(&a.0.score));
    is_taken.fill(false);
    let candidates = found.len();
    found.retain(|(candidate, _)| {
        let mut nodes = candidate.block.nonlinear.iter();
        let is_free = nodes.clone().all(|&node| !is_taken[node]);
        is_free && nodes.all(|&node| !std::mem::replace(&mut is_taken[node], true))
    });
    found.len() < candidates
}
