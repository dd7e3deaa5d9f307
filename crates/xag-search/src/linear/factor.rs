//! Programs from in-place additions of rows and of columns that thin the matrix out.
//!
//! This finds the structure of a dense matrix that is a product of few additions, where sharing
//! pairs does not.

use fastrand::Rng;
use xag_core::{Signal, Stop, Xag};

use super::matrix::{Line, Matrix};
use crate::xors::greedy_program;

/// The rows of a matrix, and the columns of its inverse, or zeros. Adding row `j` to row `i` adds
/// column `i` of the inverse to column `j`.
struct Side {
    lines: Vec<Line>,
    inverse_lines: Vec<Line>,
    /// The target and the source of each addition so far.
    additions: Vec<(usize, usize)>,
}

impl Side {
    fn new(matrix: Matrix, with_inverse: bool) -> Self {
        let inverse = matrix.inverse().filter(|_| with_inverse);
        Self {
            inverse_lines: inverse.map_or(vec![Line::ZERO; matrix.rows.len()], |inverse| {
                inverse.transposed().rows
            }),
            lines: matrix.rows,
            additions: Vec::new(),
        }
    }

    /// The most 1s that one addition removes, a random rank among equals, and that addition.
    fn best_addition(&self, rng: &mut Rng) -> (usize, u32, usize, usize) {
        let weights = |lines: &[Line]| {
            lines
                .iter()
                .map(|line| line.count_ones())
                .collect::<Vec<_>>()
        };
        let (own, inverse) = (weights(&self.lines), weights(&self.inverse_lines));
        let mut best = (0, 0, 0, 0);
        for first in 0..self.lines.len() {
            for second in 0..first {
                let after = (self.lines[first] ^ self.lines[second]).count_ones()
                    + (self.inverse_lines[first] ^ self.inverse_lines[second]).count_ones();
                for (target, source) in [(first, second), (second, first)] {
                    let gain = (own[target] + inverse[source]).saturating_sub(after);
                    if gain >= best.0.max(1) {
                        best = best.max((gain, rng.u32(..), target, source));
                    }
                }
            }
        }
        best
    }

    /// Adds a line to another, and keeps `crossing`, the transposed view, in step.
    fn add(&mut self, target: usize, source: usize, crossing: &mut Self) {
        self.lines[target] = self.lines[target] ^ self.lines[source];
        self.inverse_lines[source] = self.inverse_lines[source] ^ self.inverse_lines[target];
        for line in &mut crossing.lines {
            *line ^= Line::unit(target).only_if(line.get(source));
        }
        for line in &mut crossing.inverse_lines {
            *line ^= Line::unit(source).only_if(line.get(target));
        }
        self.additions.push((target, source));
    }
}

/// Adds lines while that removes more than one 1, also counting those of the inverse if asked to,
/// and leaves the rest to the greedy method. Gives `None` if `stop` comes first.
pub(super) fn factored_program(
    matrix: &Matrix,
    with_inverse: bool,
    rng: &mut Rng,
    stop: &Stop,
) -> Option<Xag> {
    let mut rows = Side::new(matrix.clone(), with_inverse);
    let mut columns = Side::new(matrix.transposed(), with_inverse);
    while !stop.is_due() {
        let (of_rows, of_columns) = (rows.best_addition(rng), columns.best_addition(rng));
        match of_rows.max(of_columns) {
            (0 | 1, ..) => break,
            (.., target, source) if of_rows > of_columns => rows.add(target, source, &mut columns),
            (.., target, source) => columns.add(target, source, &mut rows),
        }
    }
    let rest = Matrix {
        columns: matrix.columns,
        rows: rows.lines,
    };
    let middle = greedy_program(&rest.vectors(), &vec![0; rest.columns], rng, stop)?;
    let mut program = Xag::new(matrix.columns);
    let mut wires: Vec<Signal> = (0..matrix.columns)
        .map(|column| program.input(column))
        .collect();
    for (target, source) in columns.additions {
        wires[source] = program.xor(wires[source], wires[target]);
    }
    wires = program.append(&middle, &wires);
    for (target, source) in rows.additions.into_iter().rev() {
        wires[target] = program.xor(wires[target], wires[source]);
    }
    wires.into_iter().for_each(|wire| program.add_output(wire));
    Some(program.simplified())
}
