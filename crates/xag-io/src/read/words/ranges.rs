//! What is known of the values of the words that have been built, and the cells that gain by it.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use xag_blocks::internal::{Integer, Interval, Terms};
use xag_blocks::{Builder, Word};
use xag_core::Signal;

use super::cell::{Cell, Kind, cost_of_term};
use crate::error::Result;
use crate::limits::Allowance;

/// The intervals of results, which hold for all inputs of the design.
#[derive(Default)]
pub(super) struct Ranges(FxHashMap<Word, Interval>);

impl Ranges {
    /// A word of the builder, with its interval if it is the result of a cell.
    pub(super) fn integer(&self, word: &Word) -> Integer {
        let integer = Integer::of(word);
        match self.0.get(integer.word()) {
            Some(interval) => Integer::new(word, interval),
            None => integer,
        }
    }

    /// Notes the interval of a result, and returns its lowest `width` bits.
    pub(super) fn result(&mut self, integer: &Integer, width: usize) -> Vec<Signal> {
        let key = Integer::of(integer.word()).word().clone();
        self.0.insert(key, integer.interval().clone());
        integer.word().resized(width).bits().to_vec()
    }

    /// The result of a comparison, or of a division by a constant other than 0. `None` for any other
    /// cell. Its operands are signals of `builder`.
    pub(super) fn build(
        &mut self,
        cell: &Cell,
        builder: &mut Builder,
        allowance: &Allowance,
    ) -> Result<Option<Vec<Signal>>> {
        if !matches!(cell.kind, Kind::Less | Kind::Quotient | Kind::Remainder) {
            return Ok(None);
        }
        let [a, b] = cell.words().map(|word| self.integer(&word));
        let result = match b.value() {
            _ if cell.kind == Kind::Less => {
                allowance.spend(cost_of_term(&cell.words()[0], None))?;
                Some(Integer::from_bit(a.less_than(builder, &b)))
            }
            Some(divisor) if *divisor != BigInt::ZERO => {
                allowance.spend(cost_of_term(a.word(), Some(b.word())))?;
                by_constant(cell.kind, &a, divisor, builder)
            }
            _ => None,
        };
        Ok(result.map(|result| self.result(&result, cell.width())))
    }
}

/// The quotient, rounded towards 0, or its remainder. A negative dividend is first raised by one
/// less than the divisor, after which it is rounded down.
fn by_constant(
    kind: Kind,
    a: &Integer,
    divisor: &BigInt,
    builder: &mut Builder,
) -> Option<Integer> {
    let magnitude = BigInt::from(divisor.magnitude().clone());
    let sign = a.shifted_right(a.word().width());
    let bias = sign.and(builder, &Integer::constant(&magnitude - 1));
    let mut raised = Terms::from(a);
    raised.add(&Terms::from(&bias));
    if kind == Kind::Remainder {
        return Some(raised.modulo(builder, &magnitude)?.subtract(builder, &bias));
    }
    let quotient = raised
        .total(builder)
        .floor_divide(builder, &Integer::constant(magnitude))?;
    Some(match *divisor < BigInt::ZERO {
        true => quotient.negate(builder),
        false => quotient,
    })
}
