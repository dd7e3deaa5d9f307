//! Splits the rows of a target by a sum, so that the target is itself a sum on one side.
//!
//! A target that equals a sum `c` where the selector `a` is 0, and a sum `d` where it is 1, is
//! `c + a(c + d)`: one AND, found by two linear systems. If only one side is a sum, the other is
//! split again, for one more AND.

use fastrand::Rng;

use super::tables::Tables;
use xag_core::internal::Bits;

/// The blocks of a table that are counted to rank the sides.
const SAMPLE: usize = 4;

/// A selector on whose zeros the target is a sum.
pub(super) struct Split<const M: usize> {
    pub(super) selector: Bits<M>,
    /// Whether it is one on the other rows too.
    pub(super) is_complete: bool,
}

/// A table that is to be matched on some rows, by sums of `divisors`.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a, const P: usize> {
    pub(super) divisors: &'a [usize],
    pub(super) target: &'a [Bits<P>],
    pub(super) care: &'a [Bits<P>],
}

/// The first complete split by one of `selectors`. Else, with `allow_partial`, one that settles
/// many rows.
pub(super) fn best_split<const M: usize, const P: usize>(
    tables: &mut Tables<M, P>,
    goal: Goal<P>,
    selectors: &[Bits<M>],
    allow_partial: bool,
    random: &mut Rng,
) -> Option<Split<M>> {
    let (mut best, mut best_score) = (None, 0);
    let (mut table, mut side) = (Vec::new(), Vec::new());
    for &selector in selectors {
        tables.sum_into(selector, &mut table);
        let mut sizes = [0, 0];
        for (&care, &on) in goal.care.iter().zip(&table).take(SAMPLE) {
            sizes[0] += (care & !on).count_ones();
            sizes[1] += (care & on).count_ones();
        }
        let mut is_sum = |value: bool| {
            side.clear();
            side.extend(rows_where(goal.care, &table, value));
            side.iter().any(|rows| !rows.is_zero())
                && tables.spans(Goal {
                    care: &side,
                    ..goal
                })
        };
        let larger = sizes[1] > sizes[0];
        let value = if is_sum(larger) {
            if is_sum(!larger) {
                return Some(Split {
                    selector: selector ^ Bits::unit(0).only_if(random.bool()),
                    is_complete: true,
                });
            }
            larger
        } else if allow_partial && 3 * sizes[0].min(sizes[1]) >= 2 * best_score && is_sum(!larger) {
            !larger
        } else {
            continue;
        };
        let size = sizes[usize::from(value)];
        let score = size + random.usize(..=size / 2);
        if allow_partial && score >= best_score {
            (best, best_score) = (Some(selector ^ Bits::unit(0).only_if(value)), score);
        }
    }
    best.map(|selector| Split {
        selector,
        is_complete: false,
    })
}

fn rows_where<const P: usize>(
    care: &[Bits<P>],
    selector: &[Bits<P>],
    value: bool,
) -> impl Iterator<Item = Bits<P>> {
    let flip = Bits::ONES.only_if(!value);
    care.iter()
        .zip(selector)
        .map(move |(&care, &on)| care & (on ^ flip))
}

/// The rows of `care` where `selector` is 0, and those where it is 1.
pub(super) fn sides<const P: usize>(care: &[Bits<P>], selector: &[Bits<P>]) -> [Vec<Bits<P>>; 2] {
    [false, true].map(|value| rows_where(care, selector, value).collect())
}
