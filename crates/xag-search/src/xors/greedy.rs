//! A greedy XOR program in the style of Boyar and Peralta, with estimated distances.
//!
//! Each row is kept as a sum of known nodes, whose length stands for its distance. The next gate
//! adds the two nodes that shorten the most rows, as in Paar's method. A row is then started again
//! from the new node if that is shorter, which is how cancellation comes in.

use fastrand::Rng;
use xag_core::{BitVector, Signal, Stop, Xag};

use super::pairs::Sums;
use crate::random::Draw;

/// A program with an output for each row and an input for each entry of `levels`, or `None` if
/// `stop` came first. No row uses a column whose level is above those of its own columns.
pub(crate) fn greedy_program(
    rows: &[BitVector],
    levels: &[usize],
    rng: &mut Rng,
    stop: &Stop,
) -> Option<Xag> {
    let mut greedy = Greedy::new(rows, levels, rng);
    for column in 0..levels.len() as u32 {
        greedy.queue_pairs(column, column);
        if stop.is_due() {
            return None;
        }
    }
    while let Some(pair) = (greedy.sums.most_shared_pair()).or_else(|| greedy.pair_of_nearest_row())
    {
        greedy.add_gate(pair);
        if stop.is_due() {
            return None;
        }
    }
    for sum in greedy.sums.all() {
        let output = sum.first().map_or(Signal::FALSE, |&node| signal(node));
        greedy.program.add_output(output);
    }
    Some(greedy.program.simplified())
}

fn signal(node: u32) -> Signal {
    Signal::new(node as usize + 1, false)
}

fn columns(row: &BitVector) -> impl Iterator<Item = u32> {
    row.ones().map(|column| column as u32)
}

/// A column or a gate.
struct Node {
    value: BitVector,
    level: usize,
}

struct Greedy<'a> {
    rows: &'a [BitVector],
    row_levels: Vec<usize>,
    row_weights: Vec<usize>,
    /// Each row as a sum of nodes.
    sums: Sums,
    nodes: Vec<Node>,
    program: Xag,
    rng: &'a mut Rng,
}

impl<'a> Greedy<'a> {
    fn new(rows: &'a [BitVector], levels: &[usize], rng: &'a mut Rng) -> Self {
        let column = |(column, &level)| Node {
            value: BitVector::unit(column),
            level,
        };
        let level = |row: &BitVector| row.ones().map(|column| levels[column]).max().unwrap_or(0);
        let sums = rows.iter().map(|row| columns(row).collect());
        Self {
            rows,
            row_levels: rows.iter().map(level).collect(),
            row_weights: rows.iter().map(BitVector::count_ones).collect(),
            sums: Sums::new(levels.len(), sums.collect()),
            nodes: levels.iter().enumerate().map(column).collect(),
            program: Xag::new(levels.len()),
            rng,
        }
    }

    fn queue_pairs(&mut self, node: u32, end: u32) {
        self.sums.queue_pairs(node, end, || self.rng.u32(..));
    }

    fn pair_of_nearest_row(&mut self) -> Option<[u32; 2]> {
        let lengths = self.sums.all().iter().map(Vec::len).zip(0..);
        let (_, row) = lengths.filter(|&(length, _)| length > 1).min()?;
        let sum = self.sums.terms_mut(row);
        self.rng.mix(sum);
        Some([sum[0], sum[1]])
    }

    fn add_gate(&mut self, pair: [u32; 2]) {
        self.program.xor(signal(pair[0]), signal(pair[1]));
        let gate = self.sums.new_term();
        let [a, b] = pair.map(|node| &self.nodes[node as usize]);
        let (value, level) = (&a.value ^ &b.value, a.level.max(b.level));
        let weight = value.count_ones();
        self.nodes.push(Node { value, level });
        let holders: Vec<usize> = self.sums.holders_of(pair).collect();
        let mut holders = holders.into_iter().peekable();
        for row in 0..self.rows.len() {
            if holders.next_if_eq(&row).is_some() {
                self.sums.replace(row, pair, gate);
            } else if level <= self.row_levels[row]
                && self.row_weights[row].abs_diff(weight) + 1 < self.sums.all()[row].len()
            {
                self.restart_if_shorter(row, gate);
            }
        }
        self.queue_pairs(gate, gate);
    }

    fn restart_if_shorter(&mut self, row: usize, gate: u32) {
        let rest = &self.rows[row] ^ &self.nodes[gate as usize].value;
        if rest.count_ones() + 1 < self.sums.all()[row].len() {
            self.sums.set(row, columns(&rest).chain([gate]).collect());
            columns(&rest).for_each(|column| self.queue_pairs(column, gate));
        }
    }
}
