//! Splitting a matrix into blocks that share no row and no column.

use xag_core::{Signal, Xag};

use super::matrix::{Line, Matrix};

/// Where a block lies in the matrix, and which of the distinct blocks it is.
struct Placement {
    rows: Vec<usize>,
    columns: Vec<usize>,
    block: usize,
}

/// A matrix as copies of connected blocks.
pub(super) struct Blocks<'a> {
    matrix: &'a Matrix,
    placements: Vec<Placement>,
    pub(super) distinct: Vec<Matrix>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(matrix: &'a Matrix) -> Self {
        let mut supports: Vec<Line> = Vec::new();
        for &row in matrix.rows.iter().filter(|row| !row.is_zero()) {
            let touched = supports.extract_if(.., |support| support.meets(row));
            let merged = touched.fold(row, |all, support| all | support);
            supports.push(merged);
        }
        let mut blocks = Self {
            matrix,
            placements: Vec::new(),
            distinct: Vec::new(),
        };
        supports
            .into_iter()
            .for_each(|support| blocks.place(support));
        blocks
    }

    fn place(&mut self, support: Line) {
        let all = &self.matrix.rows;
        let rows: Vec<usize> = (0..all.len())
            .filter(|&row| all[row].meets(support))
            .collect();
        let columns: Vec<usize> = support.ones().collect();
        let packed = |&row: &usize| {
            (0..columns.len())
                .filter(|&place| all[row].get(columns[place]))
                .collect()
        };
        let matrix = Matrix {
            columns: columns.len(),
            rows: rows.iter().map(packed).collect(),
        };
        let known = self.distinct.iter().position(|other| *other == matrix);
        let block = known.unwrap_or(self.distinct.len());
        if known.is_none() {
            self.distinct.push(matrix);
        }
        self.placements.push(Placement {
            rows,
            columns,
            block,
        });
    }

    /// The program for the matrix, given one for each distinct block.
    pub(super) fn joined(&self, programs: &[Xag]) -> Xag {
        let mut whole = Xag::new(self.matrix.columns);
        let mut outputs = vec![Signal::FALSE; self.matrix.rows.len()];
        for Placement {
            rows,
            columns,
            block,
        } in &self.placements
        {
            let inputs: Vec<Signal> = columns.iter().map(|&column| whole.input(column)).collect();
            for (&row, output) in rows.iter().zip(whole.append(&programs[*block], &inputs)) {
                outputs[row] = output;
            }
        }
        outputs
            .into_iter()
            .for_each(|output| whole.add_output(output));
        whole
    }
}
