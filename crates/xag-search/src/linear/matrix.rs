//! Matrices over GF(2), their transposes, and the transposes of their programs.

use xag_core::internal::{self, Bits};
use xag_core::{BitVector, Signal, Xag};

/// A row or a column.
pub(super) type Line = Bits<2>;

/// Bit `j` of a row is its entry in column `j`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    pub(super) columns: usize,
    pub(super) rows: Vec<Line>,
}

impl Matrix {
    /// The most rows, and the most columns.
    pub const MAX_SIZE: usize = Line::CAPACITY;

    /// The caller has checked the size, and that no row has a 1 beyond the last column.
    pub fn new(columns: usize, rows: &[BitVector]) -> Self {
        let rows = rows.iter().map(|row| Line::from_words(row.words()));
        Self {
            columns,
            rows: rows.collect(),
        }
    }

    /// What a circuit of XORs computes.
    pub fn of(program: &Xag) -> Self {
        let sums = values_of(program);
        let rows = program.outputs().iter().map(|row| sums[row.node()]);
        Self {
            columns: program.inputs(),
            rows: rows.collect(),
        }
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The rows.
    pub fn vectors(&self) -> Vec<BitVector> {
        self.rows.iter().map(|&row| row.into()).collect()
    }

    /// The matrix whose rows are these columns.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let column = |column: usize| {
            (0..self.rows.len())
                .filter(|&row| self.rows[row].get(column))
                .collect()
        };
        Self {
            columns: self.rows.len(),
            rows: (0..self.columns).map(column).collect(),
        }
    }

    pub(super) fn inverse(&self) -> Option<Self> {
        if self.rows.len() != self.columns {
            return None;
        }
        Some(Self {
            columns: self.columns,
            rows: internal::inverse(&self.rows)?,
        })
    }

    /// The number of rows that are not 0.
    pub fn used_rows(&self) -> usize {
        self.rows.iter().filter(|row| !row.is_zero()).count()
    }

    /// A bound on the XORs of any program. By the transposition principle, the fewest XORs plus the
    /// rows that are not 0 are the same number for a matrix and for its transpose.
    pub fn lower_bound(&self) -> usize {
        let transposed = self.transposed();
        let by_columns = transposed.bound_by_rows() + transposed.used_rows();
        self.bound_by_rows()
            .max(by_columns.saturating_sub(self.used_rows()))
    }

    /// Each distinct sum is a gate, and the first to be ready, of weight w, follows w - 2 others.
    fn bound_by_rows(&self) -> usize {
        let mut sums: Vec<Line> = self
            .rows
            .iter()
            .copied()
            .filter(|row| row.count_ones() > 1)
            .collect();
        sums.sort_unstable_by_key(|sum| sum.0);
        sums.dedup();
        let weights = sums.iter().map(Line::count_ones);
        let heaviest = weights.clone().max().map_or(0, |weight| weight - 1);
        heaviest.max(weights.min().map_or(0, |weight| sums.len() + weight - 2))
    }
}

/// The value of each node of a circuit of XORs.
pub(super) fn values_of(program: &Xag) -> Vec<Line> {
    let mut sums = vec![Line::ZERO];
    sums.extend((0..program.inputs()).map(Line::unit));
    for gate in program.gates() {
        let [a, b] = gate.fanins().map(|fanin| sums[fanin.node()]);
        sums.push(a ^ b);
    }
    sums
}

/// The program with every wire reversed, which computes the transposed matrix.
pub fn transposed_program(program: &Xag) -> Xag {
    let mut result = Xag::new(program.outputs().len());
    let mut sums = vec![Signal::FALSE; program.nodes()];
    for (index, output) in program.outputs().iter().enumerate() {
        sums[output.node()] = result.xor(sums[output.node()], result.input(index));
    }
    for (index, gate) in program.gates().iter().enumerate().rev() {
        let sum = sums[1 + program.inputs() + index];
        for fanin in gate.fanins() {
            sums[fanin.node()] = result.xor(sums[fanin.node()], sum);
        }
    }
    sums[1..=program.inputs()]
        .iter()
        .for_each(|&sum| result.add_output(sum));
    result.simplified()
}
