//! Chooses the gates to look around, and the blocks to keep.

use fastrand::Rng;
use rayon::prelude::*;
use xag_core::Stop;
use xag_core::internal::Work;

use super::candidates::{Candidate, Candidates, Find};
use super::cuts::{RULES, Rule};
use crate::network::Network;
use crate::random::Draw;

/// The gates that are tried in any circuit. Each block that is found pays for more, by its ANDs.
const FIRST_TRIES: usize = 200;
const TRIES_PER_THREAD: usize = 4;
const MAX_ROUNDS: usize = 4;
const ANDS_PER_TRY: usize = 8;
const MAX_TRIES_PER_BLOCK: usize = 16;
/// An AND that is newly in a block adds one part in so many to the work of a look, and at least this.
const ANDS_TO_DOUBLE_WORK: u64 = 2000;
const MIN_WORK_PER_AND: Work = Work(10_000);
/// Where a box repeats, the look goes on to its last copy.
const WORK_PER_COPY: Work = Work(3_000_000);
/// A smaller block is taken as it comes, unless it may be a copy that was cut wrongly.
const MIN_ANDS_FOR_CARE: usize = 48;
/// Two blocks pass for copies if their ANDs differ by under one part in so many.
const COPY_TOLERANCE: usize = 5;

/// The size of some blocks that were found.
struct Size {
    leaves: usize,
    ands: usize,
    is_repeated: bool,
}

impl Size {
    fn has_ands_of(&self, candidate: &Candidate) -> bool {
        candidate.block.ands.abs_diff(self.ands) * COPY_TOLERANCE < self.ands
    }

    fn is_that_of(&self, candidate: &Candidate) -> bool {
        candidate.leaves.len() == self.leaves && self.has_ands_of(candidate)
    }
}

pub(super) struct Finder<'a> {
    network: &'a Network,
    candidates: Candidates<'a>,
    threads: usize,
    allowed: Work,
    work_per_and: Work,
    sizes: Vec<Size>,
    /// The leaves and the least ANDs of blocks that count though they are not dense.
    sought: &'a [[usize; 2]],
}

impl<'a> Finder<'a> {
    /// It gives up after `work`, of all threads together, unless it finds blocks.
    pub(super) fn new(
        network: &'a Network,
        sought: &'a [[usize; 2]],
        threads: usize,
        work: Work,
        rng: &mut Rng,
    ) -> Self {
        Self {
            network,
            candidates: Candidates::new(network, rng),
            threads,
            allowed: work,
            work_per_and: MIN_WORK_PER_AND.max(work / ANDS_TO_DOUBLE_WORK),
            sizes: Vec::new(),
            sought,
        }
    }

    pub(super) fn spent(&self) -> Work {
        self.candidates.spent()
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.spent() < self.allowed
    }

    /// Blocks that share no AND. The leaves of some were `seen` in an earlier look.
    pub(super) fn find(&mut self, seen: &[Vec<usize>], rng: &mut Rng, stop: &Stop) -> Vec<Find> {
        let pieces = self.candidates.split_whole();
        if pieces.len() > 1 {
            self.allowed = Work::MAX;
            let with_outputs = |piece| self.candidates.with_outputs(piece);
            return pieces.into_iter().filter_map(with_outputs).collect();
        }
        let nodes = 0..self.network.nodes.len();
        let mut gates: Vec<usize> = nodes.filter(|&node| self.network.is_and(node)).collect();
        rng.mix(&mut gates);
        let again = |leaves: &Vec<usize>| {
            let candidate = self
                .candidates
                .on(leaves.clone())
                .filter(|_| !stop.is_due())?;
            self.candidates.with_outputs(candidate)
        };
        let mut found = Vec::from_iter(self.on_threads(seen, again).into_iter().flatten());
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
        run: impl Fn(&T) -> U + Sync + Send,
    ) -> Vec<U> {
        match self.threads {
            1 => tasks.iter().map(run).collect(),
            _ => tasks.par_iter().map(run).collect(),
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
            let results = self.on_threads(&open, |&(gate, rule)| self.around(gate, rule));
            for ((gate, _), finds) in open.into_iter().zip(results) {
                if is_taken[gate] {
                    continue;
                }
                for find in finds {
                    tries += (find.0.block.ands / ANDS_PER_TRY).min(MAX_TRIES_PER_BLOCK);
                    self.take(&find.0, is_taken);
                    found.push(find);
                }
            }
        }
        found
    }

    fn take(&mut self, candidate: &Candidate, is_taken: &mut [bool]) {
        let mut new_ands = 0;
        for &node in &candidate.block.nonlinear {
            let is_new = !std::mem::replace(&mut is_taken[node], true);
            new_ands += usize::from(is_new && self.network.is_and(node));
        }
        self.allowed += self.work_per_and * new_ands as u64;
        if new_ands < candidate.block.ands {
            return;
        }
        match self.sizes.iter_mut().find(|it| it.is_that_of(candidate)) {
            Some(size) => {
                size.is_repeated = true;
                self.allowed += WORK_PER_COPY;
            }
            None => {
                // The first try for a copy must not be the last.
                self.allowed += WORK_PER_COPY * u64::from(self.sizes.is_empty());
                self.sizes.push(Size {
                    leaves: candidate.leaves.len(),
                    ands: new_ands,
                    is_repeated: false,
                });
            }
        }
    }

    /// Whether it has the size of a repeated block, and no block of that size makes do with fewer leaves.
    fn is_copy(&self, candidate: &Candidate) -> bool {
        let mut alike = self.sizes.iter().filter(|it| it.has_ands_of(candidate));
        let leaves = candidate.leaves.len();
        alike.clone().all(|it| it.leaves >= leaves)
            && alike.any(|it| it.leaves == leaves && it.is_repeated)
    }

    fn counts(&self, candidate: &Candidate) -> bool {
        let is_sought = |&[leaves, ands]: &[usize; 2]| {
            candidate.leaves.len() == leaves && candidate.block.ands >= ands
        };
        candidate.is_dense() || self.sought.iter().any(is_sought)
    }

    /// The best block around `gate`, in pieces that share no leaf.
    fn around(&self, gate: usize, rule: Rule) -> Vec<Find> {
        let Some(mut best) = self.better_around(gate, rule, None) else {
            return Vec::new();
        };
        let is_alike = self.sizes.iter().any(|it| it.has_ands_of(&best));
        let deserves_care = is_alike || best.block.ands >= MIN_ANDS_FOR_CARE;
        if deserves_care && !self.is_copy(&best) {
            best = self.candidates.completed(best, rule);
        }
        // Each rule cuts some blocks wrongly. The highest AND is likely to read all inputs.
        let ands = best
            .block
            .nonlinear
            .iter()
            .filter(|&&it| self.network.is_and(it));
        let top = ands.copied().max_by_key(|&it| self.network.nodes[it].level);
        for rule in RULES {
            if deserves_care && !self.is_copy(&best) {
                let better = self.better_around(top.unwrap_or(gate), rule, Some(best.score));
                best = better.unwrap_or(best);
            }
        }
        let pieces = self.candidates.split(best).into_iter();
        // Each independent output takes an AND in any circuit.
        let is_promising = |(candidate, outputs): &Find| {
            2 * outputs.needed.len() <= candidate.block.ands || !candidate.is_dense()
        };
        let finds = pieces.filter_map(|piece| self.candidates.with_outputs(piece));
        finds.filter(is_promising).collect()
    }

    /// The best block around `gate`, if it has a higher `score`.
    fn better_around(&self, gate: usize, rule: Rule, mut score: Option<f64>) -> Option<Candidate> {
        let mut best = None;
        for candidate in self.candidates.around(gate, rule) {
            if self.counts(&candidate) && score < Some(candidate.score) {
                let is_copy = self.is_copy(&candidate);
                (score, best) = (Some(candidate.score), Some(candidate));
                // The wider cuts brought nothing for the other copies.
                if is_copy {
                    break;
                }
            }
        }
        best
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
