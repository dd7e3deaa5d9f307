//! A set of cells as the search sees it: what each table costs, and how it is made.

use std::ops::{Add, AddAssign, Sub, SubAssign};

use crate::cell::Kind;
use crate::set::CellSet;
use crate::table::{self, COPY, OPERANDS, Table};

/// The weight of the cheapest cell that is not free. A free cell has a quarter of it, or else the
/// walk would pile them up.
pub(crate) const UNIT_WEIGHT: i64 = 16;
/// What a cell may read: the three operands of a gate, and the constant 0.
const SOURCES: [Table; 4] = [OPERANDS[0], OPERANDS[1], OPERANDS[2], 0];

/// The cost, which decides what is best, and the weight, which steers the walk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Price {
    pub(crate) cost: i64,
    pub(crate) weight: i64,
}

impl Add for Price {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            weight: self.weight + other.weight,
        }
    }
}

impl Sub for Price {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            cost: self.cost - other.cost,
            weight: self.weight - other.weight,
        }
    }
}

impl AddAssign for Price {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Price {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[derive(Clone)]
pub(crate) struct Library {
    /// For each table, the cheapest cell and which of the [`SOURCES`] it reads.
    cells: [Option<(Kind, [usize; 3])>; 256],
    prices: [Price; 256],
    is_there: [bool; 256],
    /// The tables that read three operands.
    pub(crate) ternary: Vec<Table>,
    /// Whether there is a `lut3`, and no cell costs less.
    pub(crate) is_lut3_cheapest: bool,
    pub(crate) inverts_outputs: bool,
}

impl Library {
    pub(crate) fn new(set: &CellSet) -> Self {
        let costs = set.cells().map(|(_, cost)| i64::from(cost));
        let unit = costs.filter(|&cost| cost > 0).min().unwrap_or(1);
        let (mut cells, mut prices) = ([None; 256], [Price::default(); 256]);
        for (kind, cost) in set.cells() {
            let cost = i64::from(cost);
            let weight = (UNIT_WEIGHT * cost / unit).max(UNIT_WEIGHT / 4);
            let price = Price { cost, weight };
            // A `lut3` makes every table from the operands in their order.
            let choices = if matches!(kind, Kind::Lut3(_)) {
                6..7
            } else {
                0..64
            };
            for choice in choices {
                let sources = [choice & 3, choice >> 2 & 3, choice >> 4];
                let table = usize::from(kind.of(sources.map(|it| SOURCES[it])));
                if cells[table].is_none() || price < prices[table] {
                    (cells[table], prices[table]) = (Some((kind, sources)), price);
                }
            }
        }
        let mut is_there = cells.map(|cell| cell.is_some());
        for wire in SOURCES.map(usize::from) {
            (is_there[wire], prices[wire]) = (true, Price::default());
        }
        let reads_all = |&it: &Table| (0..3).all(|operand| table::reads(it, operand));
        Self {
            cells,
            prices,
            is_there,
            ternary: (0..=Table::MAX)
                .filter(|&it| is_there[usize::from(it)])
                .filter(reads_all)
                .collect(),
            is_lut3_cheapest: set.cost(Kind::Lut3(0)) == set.cells().map(|it| it.1).min(),
            inverts_outputs: set.inverts_outputs(),
        }
    }

    pub(crate) fn without_inverted_outputs(&self) -> Self {
        Self {
            inverts_outputs: false,
            ..self.clone()
        }
    }

    /// What so many cells cost at least.
    pub(crate) fn least_price(&self, cells: usize) -> Price {
        let Price { cost, weight } = self
            .prices
            .into_iter()
            .filter(|it| it.weight > 0)
            .min()
            .unwrap_or_default();
        Price {
            cost: cost * cells as i64,
            weight: weight * cells as i64,
        }
    }

    /// Whether one cell or a wire computes `table`.
    #[inline]
    pub(crate) fn has(&self, table: Table) -> bool {
        self.is_there[usize::from(table)]
    }

    #[inline]
    pub(crate) fn price(&self, table: Table) -> Price {
        self.prices[usize::from(table)]
    }

    /// Whether every table has a cell.
    pub(crate) fn has_lut3(&self) -> bool {
        self.is_there == [true; 256]
    }

    /// The cell for a table that is no wire, and the place of each of its operands among the
    /// gate's. Place 3 is the constant 0.
    pub(crate) fn cell(&self, table: Table) -> Option<(Kind, [usize; 3])> {
        self.cells[usize::from(table)].filter(|_| table != COPY)
    }
}
