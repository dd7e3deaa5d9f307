//! Linear systems over GF(2), solved in place.

use xag_core::internal::Bits;

/// A list of columns, each with a label. Solving uses them up.
#[derive(Default)]
pub(super) struct System<const W: usize> {
    columns: Vec<Bits<W>>,
    labels: Vec<usize>,
    /// The column and the row of each pivot.
    pivots: Vec<(usize, usize)>,
}

impl<const W: usize> System<W> {
    pub(super) fn clear(&mut self) {
        self.columns.clear();
        self.labels.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, column: Bits<W>, label: usize) {
        self.columns.push(column);
        self.labels.push(label);
    }

    /// Calls `select` with the labels of columns that sum to `target`, and says whether there are
    /// any. They come from the shortest prefix of the list that will do.
    #[inline]
    pub(super) fn solve(&mut self, mut target: Bits<W>, mut select: impl FnMut(usize)) -> bool {
        // A pivot's bit is left standing in the columns that it was added to. That records the
        // elimination, as in an LU decomposition, at no cost.
        let mut open = Bits::ONES;
        self.pivots.clear();
        for index in 0..self.columns.len() {
            if (target & open).is_zero() {
                break;
            }
            let Some(row) = (self.columns[index] & open).lowest() else {
                continue;
            };
            open ^= Bits::unit(row);
            self.pivots.push((index, row));
            let rest = self.columns[index] & open;
            for column in &mut self.columns[index + 1..] {
                *column ^= rest.only_if(column.get(row));
            }
            target ^= rest.only_if(target.get(row));
        }
        if !(target & open).is_zero() {
            return false;
        }
        for &(index, row) in self.pivots.iter().rev() {
            if target.get(row) {
                select(self.labels[index]);
                target ^= self.columns[index];
            }
        }
        true
    }
}
