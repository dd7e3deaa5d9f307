//! A sum of bits with constant weights, laid out as rows for a column sum.
//!
//! A weight can be spelled in signed digits, for an AND each. Or some bits together look their sum
//! up in a table, which gives one row for all of them. Inverting all those bits mirrors their sum
//! about its middle, and inverting all bits of a row does the same. So one bit of the index is
//! applied by XORs alone, and the table has half the entries. This is a *signed window*.

use num_bigint::{BigInt, BigUint};
use xag_core::Signal;

use super::interval::{Interval, power_of_two};
use crate::builder::Builder;
use crate::columns::Columns;
use crate::sum::Sum;
use crate::table::table_ands;
use crate::word::Word;

/// The most bits in a window. One more would save few ANDs, and nearly double the XORs.
pub(super) const MAX_WINDOW: usize = 7;
/// In a product of longer numbers the ends matter little, and the cost of one window decides.
const MAX_COUNTED_BITS: usize = 128;

/// Unsigned rows and a constant. Gathering them makes no gate.
#[derive(Clone, Default)]
pub(super) struct Rows {
    /// Each with its column.
    bits: Vec<(Signal, usize)>,
    tables: Vec<Table>,
    pub(super) constant: BigInt,
}

#[derive(Clone)]
struct Table {
    index: Vec<Signal>,
    /// Where this is 1, the index and the entry are both inverted.
    mirror: Signal,
    entries: Vec<BigUint>,
    width: usize,
    column: usize,
}

/// The places of the digits 1 and of the digits -1 in the non-adjacent form, which has the fewest.
fn signed_digits(value: &BigInt) -> [BigUint; 2] {
    let (once, thrice) = (value.magnitude(), value.magnitude() * 3u8);
    let changed = once ^ &thrice;
    let [up, down] = [&thrice, once].map(|bits| (bits & &changed) >> 1);
    match *value < BigInt::ZERO {
        true => [down, up],
        false => [up, down],
    }
}

/// The digits of the non-adjacent form that are not 0.
pub(super) fn digit_count(value: &BigInt) -> usize {
    (value.magnitude() ^ (value.magnitude() * 3u8)).count_ones() as usize
}

fn ones(bits: &BigUint) -> impl Iterator<Item = usize> {
    let places = bits.trailing_zeros().unwrap_or(0)..bits.bits();
    places.filter(|&i| bits.bit(i)).map(|i| i as usize)
}

fn low_bits(value: &BigInt, width: usize) -> BigUint {
    (value & (power_of_two(width) - 1u8)).into_parts().1
}

/// `start` plus each subset of `weights`.
pub(super) fn subset_sums(start: BigInt, weights: &[BigInt]) -> Vec<BigInt> {
    let mut sums = vec![start];
    for weight in weights {
        for earlier in 0..sums.len() {
            sums.push(&sums[earlier] + weight);
        }
    }
    sums
}

/// The size of the signed window that takes the fewest ANDs a bit, and those ANDs. `row` gives the
/// width of the entries for each size.
pub(super) fn cheapest_window(most: usize, row: impl Fn(usize) -> usize) -> Option<(usize, f64)> {
    let ands = |size: usize| table_ands(1 << (size - 1), row(size)) + row(size);
    let windows = (2..=most.min(MAX_WINDOW)).map(|size| (size, ands(size) as f64 / size as f64));
    windows.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The window in which to multiply `bits` bits by an odd factor, within `room` columns, if that is
/// clearly cheaper than its digits.
fn window_for(factor: &BigInt, bits: usize, room: usize) -> Option<usize> {
    let (size, ands) = cheapest_window(bits, |size| room.min(factor.bits() as usize + size))?;
    (ands + 1.0 < digit_count(factor) as f64).then_some(size)
}

/// Whether [`Rows::add_multiple`] takes fewer ANDs than the digits of an odd factor do.
pub(super) fn windows_pay(bits: &[Signal], factor: &BigInt, room: usize) -> bool {
    if window_for(factor, bits.len(), room).is_none() {
        return false;
    } else if bits.len().min(factor.bits() as usize) > MAX_COUNTED_BITS {
        return true;
    }
    let (mut windows, mut digits) = (Rows::default(), Rows::default());
    windows.add_multiple(bits, factor, room);
    for (place, &bit) in bits.iter().enumerate().take(room) {
        digits.add_bit(bit, &(factor << place));
    }
    let width = room.min(bits.len() + factor.bits() as usize);
    windows.ands(width) < digits.ands(width)
}

/// The number nearest to 0 with the lowest `width` bits of `value`, if that is shorter.
pub(super) fn shortened(value: &BigInt, width: usize) -> BigInt {
    if value.bits() <= width as u64 || width == 0 {
        return value.clone();
    }
    let half = power_of_two(width - 1);
    BigInt::from(low_bits(&(value + &half), width)) - half
}

impl Rows {
    /// Adds `bit * weight` by signed digits.
    pub(super) fn add_bit(&mut self, bit: Signal, weight: &BigInt) {
        if bit == Signal::TRUE {
            self.constant += weight;
        } else if bit != Signal::FALSE {
            let [up, down] = signed_digits(weight);
            // -x is !x - 1.
            self.bits.extend(ones(&up).map(|column| (bit, column)));
            self.bits.extend(ones(&down).map(|column| (!bit, column)));
            self.constant -= BigInt::from(down);
        }
    }

    /// Adds an unsigned number times `factor`, modulo `2^width`.
    pub(super) fn add_multiple(&mut self, mut bits: &[Signal], factor: &BigInt, width: usize) {
        let mut column = factor.trailing_zeros().map_or(width, |it| it as usize);
        let mut odd = factor >> column.min(factor.bits() as usize);
        while !bits.is_empty() && column < width {
            odd = shortened(&odd, width - column);
            let size = window_for(&odd, bits.len(), width - column).unwrap_or(1);
            if size == 1 {
                self.add_bit(bits[0], &(&odd << column));
            } else {
                let weights = Vec::from_iter((0..size - 1).map(|place| &odd << place));
                let middle = (&odd * (power_of_two(size) - 1) + 1) >> 1;
                self.add_window(&bits[..size], subset_sums(-&middle, &weights), column);
                self.constant += middle << column;
            }
            (bits, column) = (&bits[size..], column + size);
        }
    }

    /// Adds a function of `bits` times `2^column`. It has `values` while the last bit is 0, and
    /// inverting all bits makes `-1 - v` of its value `v`. Returns the function's interval.
    pub(super) fn add_window(
        &mut self,
        bits: &[Signal],
        values: Vec<BigInt>,
        column: usize,
    ) -> Interval {
        let half = Interval::around(values.iter().cloned()).unwrap_or_default();
        let interval = half.hull(&Interval::new(!&half.greatest, !&half.least));
        let (width, last) = (interval.width(), bits.len() - 1);
        let bias = power_of_two(width - 1);
        self.tables.push(Table {
            index: bits[..last].to_vec(),
            mirror: bits[last],
            entries: Vec::from_iter(values.into_iter().map(|it| (it + &bias).into_parts().1)),
            width,
            column,
        });
        self.constant -= bias << column;
        interval
    }

    /// Adds the function of `bits` with these values, and returns its interval.
    pub(super) fn add_table(&mut self, bits: &[Signal], values: Vec<BigInt>) -> Interval {
        let interval = Interval::around(values.iter().cloned()).unwrap_or_default();
        let entry = |value: BigInt| (value - &interval.least).into_parts().1;
        self.tables.push(Table {
            index: bits.to_vec(),
            mirror: Signal::FALSE,
            entries: values.into_iter().map(entry).collect(),
            width: interval.span().bits() as usize,
            column: 0,
        });
        self.constant += &interval.least;
        interval
    }

    /// Moves the constant into the last table, where it is no row of its own, if the entries of that
    /// are added as they stand. The sum stays the same modulo `2^width`.
    pub(super) fn absorb_constant(&mut self, width: usize) {
        // A window whose last bit is the constant 0 is never mirrored either, but may be shifted.
        let is_plain = |table: &&mut Table| table.mirror == Signal::FALSE && table.column == 0;
        if let Some(table) = self.tables.last_mut().filter(is_plain) {
            let constant = std::mem::take(&mut self.constant);
            for entry in &mut table.entries {
                *entry = low_bits(&(BigInt::from(std::mem::take(entry)) + &constant), width);
            }
            table.width = width;
        }
    }

    /// The ANDs of [`sum`](Self::sum), unless some fold away.
    pub(super) fn ands(&self, width: usize) -> usize {
        let (mut ands, mut constant) = (0, self.constant.clone());
        let mut columns = Vec::from_iter(self.bits.iter().map(|bit| bit.1));
        for table in &self.tables {
            let first = &table.entries[0];
            let varying = match table.mirror {
                Signal::FALSE => {
                    (table.entries.iter()).fold(BigUint::ZERO, |all, it| all | it ^ first)
                }
                _ => low_bits(&BigInt::from(-1), table.width),
            };
            constant += BigInt::from(first ^ (first & &varying)) << table.column;
            columns.extend(ones(&varying).map(|place| table.column + place));
            ands += table_ands(table.entries.len(), table.width);
        }
        let mut heights = vec![0; width.saturating_sub(1)];
        columns.retain(|&column| column < heights.len());
        columns.into_iter().for_each(|column| heights[column] += 1);
        let (constant, mut carries) = (low_bits(&constant, width), 0);
        for (column, height) in (0..).zip(heights) {
            ands += (height + carries) / 2;
            carries = (height + carries + usize::from(constant.bit(column))) / 2;
        }
        ands
    }

    /// The lowest `width` bits of the sum, in a circuit where node `i` of the rows is `images[i]`.
    pub(super) fn sum(&self, builder: &mut Builder, images: &[Signal], width: usize) -> Word {
        let mut columns = Columns::verbatim(width);
        let bits = self.looked_up(builder, |bit| bit.mapped(images), width);
        (bits.into_iter()).for_each(|(bit, column)| columns.add(bit, column, 1));
        let constant = Word::long_constant(&self.constant).resized(width);
        columns.add_all(constant.bits(), 0, 1);
        Word::unsigned(columns.compress(builder))
    }

    /// Adds the rows to a sum of which the lowest `width` bits are wanted.
    pub(super) fn add_to(&self, sum: &mut Sum, builder: &mut Builder, width: usize) {
        for (bit, column) in self.looked_up(builder, |bit| bit, width) {
            sum.add_bit(bit, column);
        }
        sum.add(&Word::long_constant(&self.constant));
    }

    /// All bits of the rows, with their columns.
    fn looked_up(
        &self,
        builder: &mut Builder,
        image: impl Fn(Signal) -> Signal,
        width: usize,
    ) -> Vec<(Signal, usize)> {
        let mut bits = Vec::from_iter(self.bits.iter().map(|&(bit, column)| (image(bit), column)));
        for table in &self.tables {
            let index = Vec::from_iter(table.index.iter().map(|&bit| image(bit)));
            let mirror = image(table.mirror);
            let index = builder.invert_all_if(mirror, &index);
            let kept = table.width.min(width.saturating_sub(table.column));
            let row = builder.table(&index, &table.entries, kept);
            bits.extend((builder.invert_all_if(mirror, &row).into_iter()).zip(table.column..));
        }
        bits
    }
}
