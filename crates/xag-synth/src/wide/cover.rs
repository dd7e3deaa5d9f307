//! Irredundant sums of products, by the recursion of Minato and Morreale.

use xag_core::{Signal, TruthTable};

use super::budget::Budget;
use super::halves::{halves, joined, places};

/// The literals of a product.
pub(super) type Cube = Vec<Signal>;

/// At most `most` cubes that cover the rows of `ones` and stay within those of `allowed`.
pub(super) fn irredundant(
    [ones, allowed]: [&TruthTable; 2],
    order: &[usize],
    most: usize,
    budget: &mut Budget,
) -> Option<Vec<Cube>> {
    let mut cover = Cover {
        order,
        places: places(order),
        cubes: Vec::new(),
        most,
        budget,
    };
    cover.extend(ones, allowed)?;
    Some(cover.cubes)
}

struct Cover<'a, 'b> {
    order: &'a [usize],
    places: Vec<usize>,
    cubes: Vec<Cube>,
    most: usize,
    budget: &'a mut Budget<'b>,
}

impl Cover<'_, '_> {
    /// Adds cubes over the inputs that are left, and returns the rows that they cover.
    fn extend(&mut self, ones: &TruthTable, allowed: &TruthTable) -> Option<TruthTable> {
        if ones.is_zero() {
            return Some(ones.clone());
        } else if allowed.count_ones() == allowed.rows() {
            self.cubes.push(Cube::new());
            return (self.cubes.len() <= self.most).then(|| allowed.clone());
        }
        self.budget.spend(600 + 6 * ones.words().len())?;
        let level = self.order.len() - ones.inputs();
        let place = self.places[level];
        let (mut ones, allowed) = (halves(ones, place), halves(allowed, place));
        let mut with_literal = |value: usize| {
            let first = self.cubes.len();
            let covered = self.extend(&(&ones[value] & &!&allowed[1 - value]), &allowed[value])?;
            let literal = Signal::new(1 + self.order[level], value == 0);
            (self.cubes[first..].iter_mut()).for_each(|cube| cube.push(literal));
            ones[value] = &ones[value] & &!&covered;
            Some(covered)
        };
        let (low, high) = (with_literal(0)?, with_literal(1)?);
        let both = self.extend(&(&ones[0] | &ones[1]), &(&allowed[0] & &allowed[1]))?;
        Some(joined([&(&low | &both), &(&high | &both)], place))
    }
}
