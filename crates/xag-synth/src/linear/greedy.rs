//! A greedy XOR program in the style of Boyar and Peralta, with estimated distances.
//!
//! Each row is kept as a sum of known nodes, whose length stands for its distance. The next gate
//! adds the two nodes that shorten the most rows, as in Paar's method. A row is then started again
//! from the new node if that is shorter, which is how cancellation comes in.

use std::collections::BinaryHeap;

use fastrand::Rng;
use xag_core::{BitVector, Signal, Stop, Xag};

use xag_search::Draw;

/// A program with an output for each row and an input for each entry of `levels`, or `None` if
/// `stop` came first. No row uses a column whose level is above those of its own columns.
pub(crate) fn greedy_program(
    rows: &[BitVector],
    levels: &[usize],
    rng: &mut Rng,
    stop: &Stop,
) -> Option<Xag> {
    let mut greedy = Greedy::new(rows, levels, rng);
    for column in 0..levels.len() {
        greedy.offer_pairs(column, column);
        if stop.is_due() {
            return None;
        }
    }
    while let Some((a, b)) = greedy
        .most_shared_pair()
        .or_else(|| greedy.pair_of_nearest_row())
    {
        greedy.add_gate(a, b);
        if stop.is_due() {
            return None;
        }
    }
    for sum in &greedy.sums {
        greedy
            .program
            .add_output(sum.first().map_or(Signal::FALSE, |&node| signal(node)));
    }
    Some(greedy.program.simplified())
}

fn signal(node: usize) -> Signal {
    Signal::new(node + 1, false)
}

/// A column or a gate.
struct Node {
    value: BitVector,
    level: usize,
    /// The rows whose sums hold it.
    rows: BitVector,
}

struct Greedy<'a> {
    rows: &'a [BitVector],
    row_levels: Vec<usize>,
    row_weights: Vec<usize>,
    sums: Vec<Vec<usize>>,
    nodes: Vec<Node>,
    /// How many sums held a pair when last counted, a random rank among equals, and the pair.
    pairs: BinaryHeap<(u32, u32, u32, u32)>,
    program: Xag,
    rng: &'a mut Rng,
}

impl<'a> Greedy<'a> {
    fn new(rows: &'a [BitVector], levels: &[usize], rng: &'a mut Rng) -> Self {
        let column = |(column, &level)| Node {
            value: BitVector::unit(column),
            level,
            rows: BitVector::new(),
        };
        let level = |row: &BitVector| row.ones().map(|column| levels[column]).max().unwrap_or(0);
        let mut greedy = Self {
            rows,
            row_levels: rows.iter().map(level).collect(),
            row_weights: rows.iter().map(BitVector::count_ones).collect(),
            sums: vec![Vec::new(); rows.len()],
            nodes: levels.iter().enumerate().map(column).collect(),
            pairs: BinaryHeap::new(),
            program: Xag::new(levels.len()),
            rng,
        };
        for (index, row) in rows.iter().enumerate() {
            greedy.set_sum(index, row.ones().collect());
        }
        greedy
    }

    fn set_sum(&mut self, row: usize, sum: Vec<usize>) {
        for &node in self.sums[row].iter().chain(&sum) {
            self.nodes[node].rows.flip(row);
        }
        self.sums[row] = sum;
    }

    /// Queues the shared pairs of `node` with the nodes below `end`.
    fn offer_pairs(&mut self, node: usize, end: usize) {
        let mut counts = vec![0; self.nodes.len()];
        for row in self.nodes[node].rows.ones() {
            self.sums[row].iter().for_each(|&other| counts[other] += 1);
        }
        for (other, &count) in counts[..end].iter().enumerate() {
            if count > 1 && other != node {
                self.pairs
                    .push((count, self.rng.u32(..), other as u32, node as u32));
            }
        }
    }

    fn most_shared_pair(&mut self) -> Option<(usize, usize)> {
        loop {
            let (old_count, rank, a, b) = self.pairs.pop()?;
            let [left, right] = [a, b].map(|node| self.nodes[node as usize].rows.words());
            let count = left
                .iter()
                .zip(right)
                .map(|(a, b)| (a & b).count_ones())
                .sum();
            if count >= old_count {
                return Some((a as usize, b as usize));
            } else if count > 1 {
                self.pairs.push((count, rank, a, b));
            }
        }
    }

    fn pair_of_nearest_row(&mut self) -> Option<(usize, usize)> {
        let unfinished = self.sums.iter_mut().filter(|sum| sum.len() > 1);
        let sum = unfinished.min_by_key(|sum| sum.len())?;
        self.rng.mix(sum);
        Some((sum[0], sum[1]))
    }

    fn add_gate(&mut self, a: usize, b: usize) {
        self.program.xor(signal(a), signal(b));
        let gate = self.nodes.len();
        let value = &self.nodes[a].value ^ &self.nodes[b].value;
        let level = self.nodes[a].level.max(self.nodes[b].level);
        let weight = value.count_ones();
        self.nodes.push(Node {
            value,
            level,
            rows: BitVector::new(),
        });
        for row in 0..self.rows.len() {
            if self.nodes[a].rows.get(row) && self.nodes[b].rows.get(row) {
                self.sums[row].retain(|&node| node != a && node != b);
                self.sums[row].push(gate);
                [a, b, gate]
                    .iter()
                    .for_each(|&node| self.nodes[node].rows.flip(row));
            } else if level <= self.row_levels[row]
                && self.row_weights[row].abs_diff(weight) + 1 < self.sums[row].len()
            {
                self.restart_if_shorter(row, gate);
            }
        }
        self.offer_pairs(gate, gate);
    }

    fn restart_if_shorter(&mut self, row: usize, gate: usize) {
        let rest = &self.rows[row] ^ &self.nodes[gate].value;
        if rest.count_ones() + 1 < self.sums[row].len() {
            self.set_sum(row, rest.ones().chain([gate]).collect());
            rest.ones()
                .for_each(|column| self.offer_pairs(column, gate));
        }
    }
}
