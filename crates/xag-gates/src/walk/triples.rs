//! Finds a gate of three operands that meets a target.
//!
//! Three divisors serve if they tell each row of the 0s from each row of the 1s. So one of them is
//! among the few that tell two close rows apart, and a second among the few for two rows that the
//! first does not. The third is what is left of all divisors after a few more pairs of rows. All
//! that is done on 64 rows and 64 divisors, with a word for each row.

use fastrand::Rng;
use xag_core::internal::Bits;

use super::pairs::Target;
use crate::graph::Node;
use crate::table::Table;

/// The triples that may pass on the sampled rows and still be of no use.
const MAX_TRIES: usize = 32;

pub(super) struct Triples {
    /// The divisors that take part, and the value of each on the sampled rows.
    nodes: Vec<Node>,
    columns: [u64; 64],
    rows: [u64; 64],
}

fn transpose(matrix: &mut [u64; 64]) {
    fn swap_blocks<const SIZE: usize>(matrix: &mut [u64; 64]) {
        let mask = u64::MAX / ((1 << SIZE) + 1);
        for block in matrix.chunks_exact_mut(2 * SIZE) {
            let (low, high) = block.split_at_mut(SIZE);
            for (low, high) in low.iter_mut().zip(high) {
                let swapped = (*low >> SIZE ^ *high) & mask;
                *low ^= swapped << SIZE;
                *high ^= swapped;
            }
        }
    }
    swap_blocks::<32>(matrix);
    swap_blocks::<16>(matrix);
    swap_blocks::<8>(matrix);
    swap_blocks::<4>(matrix);
    swap_blocks::<2>(matrix);
    swap_blocks::<1>(matrix);
}

/// The members of `set`, from a random one on.
#[inline]
fn members(set: u64, turn: u32) -> impl Iterator<Item = usize> {
    Bits([set.rotate_right(turn)])
        .ones()
        .map(move |it| (it + turn as usize) % 64)
}

/// For each side of the target, the rows of a table on which these operands take one of its rows.
pub(super) fn occupied<const W: usize>([a, b, c]: [Bits<W>; 3], target: &Target<W>) -> [Table; 2] {
    let quarters = [!a & !b, a & !b, !a & b, a & b];
    target.map(|side| {
        let halves = [side & !c, side & c];
        (0..8).fold(0, |rows, row| {
            rows | u8::from(quarters[row % 4].meets(halves[row / 4])) << row
        })
    })
}

impl Triples {
    pub(super) fn new() -> Self {
        Self {
            nodes: Vec::new(),
            columns: [0; 64],
            rows: [0; 64],
        }
    }

    /// The first result that `accept` has for three divisors that may tell apart the
    /// two sides of each target. `near` are always among the divisors that are tried.
    pub(super) fn find<const W: usize, T>(
        &mut self,
        (nodes, values): (&[Node], &[Bits<W>]),
        targets: &[Target<W>],
        near: &[Node],
        rng: &mut Rng,
        mut accept: impl FnMut([Node; 3], &mut Rng) -> Option<T>,
    ) -> Option<T> {
        self.choose_divisors(nodes, near, rng);
        let mut groups = [[0; 2]; 4];
        self.sample(values, targets, &mut groups);
        let groups = &groups[..targets.len()];
        let (turn, mut tries) = (rng.u32(..64), 0..MAX_TRIES);
        let mut left = Bits::<1>::below(self.nodes.len()).0[0];
        for a in members(self.close_pair(groups.iter().copied(), turn)?, turn) {
            left &= !(1 << a);
            let mut halves = [[0; 2]; 8];
            let count = split(groups, self.columns[a], &mut halves);
            let halves = &halves[..count];
            let mut thirds = left;
            let seconds = self
                .close_pair(halves.iter().copied(), turn)
                .unwrap_or(u64::MAX);
            for b in members(seconds & left, turn) {
                thirds &= !(1 << b);
                for c in members(self.thirds(halves, self.columns[b], thirds), turn) {
                    tries.next()?;
                    if let Some(found) = accept([a, b, c].map(|it| self.nodes[it]), rng) {
                        return Some(found);
                    }
                }
            }
        }
        None
    }

    fn choose_divisors(&mut self, nodes: &[Node], near: &[Node], rng: &mut Rng) {
        self.nodes.clear();
        self.nodes.extend(nodes);
        if self.nodes.len() > 64 {
            let mut kept = 0;
            for at in 0..self.nodes.len() {
                if near.contains(&self.nodes[at]) {
                    self.nodes.swap(kept, at);
                    kept += 1;
                }
            }
            for at in kept..64 {
                let other = rng.u32(at as u32..self.nodes.len() as u32);
                self.nodes.swap(at, other as usize);
            }
            self.nodes.truncate(64);
        }
    }

    /// Takes each bit from a word in which it is a row that matters, the rarer side first.
    fn sample<const W: usize>(
        &mut self,
        values: &[Bits<W>],
        targets: &[Target<W>],
        groups: &mut [[u64; 2]],
    ) {
        let sides = [0, 1].map(|side| {
            targets
                .iter()
                .fold(Bits::<W>::ZERO, |all, it| all | it[side])
        });
        let (mut picks, mut open) = (Bits::<W>::ZERO, u64::MAX);
        const EVEN: u64 = 0x5555_5555_5555_5555;
        for (side, share) in [(0, EVEN), (1, u64::MAX), (0, u64::MAX)] {
            for (pick, rows) in picks.0.iter_mut().zip(sides[side].0) {
                *pick |= rows & share & open;
                open &= !*pick;
            }
        }
        let sampled = |value: Bits<W>| (value & picks).0.iter().fold(0, |all, word| all | word);
        for (group, target) in groups.iter_mut().zip(targets) {
            *group = target.map(sampled);
        }
        self.columns = [0; 64];
        for (column, &node) in self.columns.iter_mut().zip(&self.nodes) {
            *column = sampled(values[node as usize]);
        }
        self.rows = self.columns;
        transpose(&mut self.rows);
    }

    /// The divisors that tell apart two rows which must be told apart, for a pair with few of them.
    fn close_pair(&self, groups: impl Iterator<Item = [u64; 2]>, turn: u32) -> Option<u64> {
        let mut best = (u32::MAX, None);
        for [zeros, ones] in groups {
            let Some(first) = members(zeros, turn).next() else {
                continue;
            };
            for other in Bits([ones]).ones() {
                let differing = self.rows[first] ^ self.rows[other % 64];
                let count = differing.count_ones();
                if count < best.0 {
                    best = (count, Some(differing));
                }
            }
        }
        best.1
    }

    /// Those of `candidates` that tell apart what `column` does not.
    #[inline]
    fn thirds(&self, groups: &[[u64; 2]], column: u64, mut candidates: u64) -> u64 {
        let row = |rows: u64| self.rows[rows.trailing_zeros() as usize % 64];
        let last_row = |rows: u64| self.rows[63 - rows.leading_zeros() as usize % 64];
        // A first round without branches leaves nothing for most.
        for &[zeros, ones] in groups {
            for half in [column, !column] {
                let (zeros, ones) = (zeros & half, ones & half);
                let is_pure = u64::from((zeros == 0) | (ones == 0)).wrapping_neg();
                let [a, b, c, d] = [row(zeros), row(ones), last_row(zeros), last_row(ones)];
                candidates &= (a ^ b) & (c ^ d) & (a ^ d) | is_pure;
            }
        }
        if candidates == 0 {
            return 0;
        }
        for &[zeros, ones] in groups {
            for half in [column, !column] {
                let (zeros, ones) = (zeros & half, ones & half);
                if zeros != 0 && ones != 0 {
                    for place in Bits([candidates]).ones() {
                        let seen = self.columns[place % 64] & (zeros | ones);
                        candidates &= !(u64::from((seen != zeros) & (seen != ones)) << place);
                    }
                }
            }
        }
        candidates
    }
}

/// Writes the halves of the groups that still have rows on both sides, and counts them.
fn split(groups: &[[u64; 2]], column: u64, halves: &mut [[u64; 2]; 8]) -> usize {
    let mut count = 0;
    for &[zeros, ones] in groups {
        for half in [column, !column] {
            halves[count % 8] = [zeros & half, ones & half];
            count += usize::from((zeros & half != 0) & (ones & half != 0));
        }
    }
    count
}
