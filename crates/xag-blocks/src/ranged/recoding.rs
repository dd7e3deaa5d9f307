//! The ways to replace a sum of weighted bits by a smaller one, modulo an odd constant.
//!
//! Each bit keeps its weight modulo the constant. A bit whose weight is then simple is *plain*, and
//! is added as it is. Near a power of two all bits are, and that is the folding of the upper half
//! onto the lower. The other bits go through tables.

use std::slice::Chunks;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;
use xag_core::Signal;

use super::interval::Interval;
use super::rows::{MAX_WINDOW, Rows, cheapest_window, digit_count, subset_sums};
use crate::word::Word;

/// An unsigned number with a constant factor.
pub(super) struct Source {
    pub(super) bits: Vec<Signal>,
    pub(super) interval: Interval,
    pub(super) factor: BigInt,
}

/// Rows, and the interval of their sum.
#[derive(Clone)]
pub(super) struct Recoding {
    pub(super) rows: Rows,
    pub(super) interval: Interval,
}

/// A bit with its weight.
type Weighted = (Signal, BigInt);

/// The member of a residue class that is nearest to 0.
pub(super) fn centred(value: &BigInt, modulus: &BigInt) -> BigInt {
    let half = modulus >> 1u8;
    (value + &half).mod_floor(modulus) - half
}

/// Of the two members of a residue class around 0, the one with fewer signed digits.
pub(super) fn simplest(value: &BigInt, modulus: &BigInt) -> BigInt {
    let above = value.mod_floor(modulus);
    let cost = |it: &BigInt| (digit_count(it), it.bits());
    std::cmp::min_by_key(&above - modulus, above, cost)
}

/// Sums that are congruent to that of `sources` and `offset`.
///
/// For one source with the factor 1, one of them is narrower than it, or else lies within one modulus
/// of a multiple of the modulus.
pub(super) fn recodings(sources: &[Source], offset: &BigInt, modulus: &BigInt) -> Vec<Recoding> {
    let mut start = Recoding {
        rows: Rows::default(),
        interval: Interval::point(offset.clone()),
    };
    start.rows.constant = offset.clone();
    let mut found = Vec::new();
    let span = |source: &Source| (source.interval.span() * &source.factor).into_parts().1;
    if sources.iter().map(span).sum::<BigUint>() < modulus.magnitude() * 2u8 {
        let mut unreduced = start.clone();
        (sources.iter()).for_each(|it| unreduced.add_run(it, 0, it.bits.len(), &it.factor));
        found.push(unreduced);
    }
    found.extend(start.folded(sources, modulus));
    let weights = |source: &Source| {
        let double = |weight: &BigInt| Some(simplest(&(weight << 1), modulus));
        let all = std::iter::successors(Some(simplest(&source.factor, modulus)), double);
        Vec::from_iter(all.take(source.bits.len()))
    };
    let weights = Vec::from_iter(sources.iter().map(weights));
    let width = modulus.bits() as usize;
    let (window, ands) = cheapest_window(MAX_WINDOW, |_| width).unwrap_or((2, 0.0));
    for are_plain in choices_of_plain_bits(&weights, width, ands as usize) {
        let (mut plain, mut others) = (start.clone(), Vec::new());
        for ((source, weights), are_plain) in sources.iter().zip(&weights).zip(&are_plain) {
            others.extend(plain.add_plain_bits(source, weights, are_plain));
        }
        found.extend(plain.with_last_table(&others, modulus));
        let sizes = window.max(3) - 1..=MAX_WINDOW.min(window + 1);
        let mut counts = Vec::from_iter(sizes.map(|size| others.len().div_ceil(size)));
        counts.dedup();
        for count in counts {
            let mut recoding = plain.clone();
            even_groups(&others, count).for_each(|group| recoding.add_window(group, modulus));
            found.push(recoding);
        }
    }
    found
}

/// Whether the odd part of a weight is clearly narrower than a modulus of this width.
fn is_short(weight: &BigInt, width: usize) -> bool {
    4 * (weight.bits() - weight.trailing_zeros().unwrap_or(0)) < 3 * width as u64
}

/// For each choice, source and bit, whether it is plain. A bit of a table costs `ands`.
fn choices_of_plain_bits(
    weights: &[Vec<BigInt>],
    width: usize,
    ands: usize,
) -> Vec<Vec<Vec<bool>>> {
    type Rule<'a> = &'a dyn Fn(usize, &BigInt) -> bool;
    let rules: [Rule; 4] = [
        &|place, weight| digit_count(weight) == 1 && weight.bits() == place as u64 + 1,
        &|_, weight| digit_count(weight) == 1,
        &|_, weight| digit_count(weight) <= ands,
        &|_, weight| digit_count(weight) <= ands || is_short(weight, width),
    ];
    let mut choices = Vec::new();
    // Below the top bit of the modulus, one source spans less than it.
    for most_bits in [width - 1, width] {
        for rule in rules {
            let is_plain =
                |(place, it): (usize, &BigInt)| it.bits() <= most_bits as u64 && rule(place, it);
            let of_source =
                |all: &Vec<BigInt>| Vec::from_iter(all.iter().enumerate().map(is_plain));
            choices.push(Vec::from_iter(weights.iter().map(of_source)));
        }
    }
    choices.sort();
    choices.dedup();
    choices
}

/// `count` groups, whose sizes differ by at most one.
fn even_groups<T>(all: &[T], count: usize) -> std::iter::Chain<Chunks<'_, T>, Chunks<'_, T>> {
    let size = all.len().checked_div(count).unwrap_or(1);
    let (large, small) = all.split_at((all.len() - size * count) * (size + 1));
    large.chunks(size + 1).chain(small.chunks(size))
}

impl Recoding {
    /// With the sources cut into pieces as wide as the modulus, if each has a short factor then. The
    /// upper bits of a piece may pass the modulus, which leaves the low columns even.
    fn folded(&self, sources: &[Source], modulus: &BigInt) -> Option<Self> {
        let (mut folded, width) = (self.clone(), modulus.bits() as usize);
        for source in sources {
            let mut factor = simplest(&source.factor, modulus);
            for start in (0..source.bits.len()).step_by(width) {
                is_short(&factor, width).then_some(())?;
                folded.add_run(source, start, source.bits.len().min(start + width), &factor);
                factor = simplest(&(factor << width), modulus);
            }
        }
        Some(folded)
    }

    /// Adds the plain and the constant bits of a source, and returns the others.
    fn add_plain_bits(
        &mut self,
        source: &Source,
        weights: &[BigInt],
        are_plain: &[bool],
    ) -> Vec<Weighted> {
        let (mut others, mut start) = (Vec::new(), 0);
        while let Some(&bit) = source.bits.get(start) {
            let mut end = start + 1;
            if are_plain[start] || bit.node() == 0 {
                let goes_on = |end: usize| are_plain[end] && weights[end] == &weights[end - 1] << 1;
                while end < weights.len() && goes_on(end) {
                    end += 1;
                }
                self.add_run(source, start, end, &weights[start]);
            } else {
                others.push((bit, weights[start].clone()));
            }
            start = end;
        }
        others
    }

    /// Adds some neighbouring bits of a source, as a number times `factor`.
    fn add_run(&mut self, source: &Source, start: usize, end: usize, factor: &BigInt) {
        let bits = &source.bits[start..end];
        let run = match end == source.bits.len() {
            true => &source.interval >> start,
            false => Interval::of(&Word::unsigned(bits)),
        };
        self.rows.add_multiple(bits, factor, usize::MAX);
        self.interval = &self.interval + &(&run * &Interval::point(factor.clone()));
    }

    fn add_window(&mut self, group: &[Weighted], modulus: &BigInt) {
        let (bits, weights): (Vec<Signal>, Vec<BigInt>) = group.iter().cloned().unzip();
        // About this middle, the sums of two opposite choices of bits add up to -1.
        let twice: BigInt = weights.iter().sum::<BigInt>() + 1;
        let middle: BigInt = if twice.is_even() {
            twice
        } else {
            twice + modulus
        } >> 1;
        let sums = subset_sums(-&middle, &weights[..bits.len() - 1]);
        let values = Vec::from_iter(sums.iter().map(|sum| centred(sum, modulus)));
        let window = self.rows.add_window(&bits, values, 0);
        self.interval = &(&self.interval + &window) + &Interval::point(middle.clone());
        self.rows.constant += middle;
    }

    /// With `others` in a table whose entries put the sum just below 0, and perhaps in one window.
    fn with_last_table(&self, others: &[Weighted], modulus: &BigInt) -> Vec<Self> {
        let in_windows = [0, others.len().div_ceil(2)].into_iter();
        let with_split = |in_window: usize| {
            let (window, rest) = others.split_at(in_window);
            let is_narrow = |it: &Self| it.interval.span() <= *modulus;
            if !(1..=MAX_WINDOW).contains(&rest.len()) || !is_narrow(self) {
                return None;
            }
            let mut recoding = self.clone();
            if !window.is_empty() {
                recoding.add_window(window, modulus);
            }
            is_narrow(&recoding).then_some(())?;
            let (bits, weights): (Vec<Signal>, Vec<BigInt>) = rest.iter().cloned().unzip();
            let least = &recoding.interval.least;
            let value = |sum: &BigInt| sum.mod_floor(modulus) - modulus - least;
            let values = subset_sums(least.clone(), &weights)
                .iter()
                .map(value)
                .collect();
            recoding.interval = &recoding.interval + &recoding.rows.add_table(&bits, values);
            Some(recoding)
        };
        in_windows.filter_map(with_split).collect()
    }
}
