//! Tables of constants.
//!
//! Each output is a sum of monomials in the index, and all outputs share those. So a table on `k`
//! bits costs at most `2^k - k - 1` ANDs, however wide its entries are.

use num_bigint::BigUint;
use xag_core::Signal;

use crate::builder::Builder;

/// The most ANDs that a table of `length` entries of `width` bits takes.
pub(crate) fn table_ands(length: usize, width: usize) -> usize {
    cheapest_split(length, width).0
}

/// The ANDs, and the low bits of the index whose monomials are shared. Each output expands by the
/// other bits on its own, which pays where the table is long and narrow.
fn cheapest_split(length: usize, width: usize) -> (usize, usize) {
    let ands = |low: usize| {
        let monomials = length.min(1 << low).saturating_sub(low + 1);
        monomials + width * (length.div_ceil(1 << low) - 1)
    };
    let splits = 0..=length.next_power_of_two().ilog2() as usize;
    splits.map(|low| (ands(low), low)).min().unwrap_or_default()
}

/// The algebraic normal form of all outputs at once, with no monomial beyond the entries.
fn normal_form(entries: &[BigUint]) -> Vec<BigUint> {
    let mut form = entries.to_vec();
    for variable in 0..form.len().next_power_of_two().ilog2() {
        for row in (0..form.len()).filter(|row| row >> variable & 1 == 1) {
            form[row] = &form[row] ^ &form[row ^ 1 << variable];
        }
    }
    form
}

impl Builder {
    /// The lowest `width` bits of the entry at `index`, which has the bits to name every entry.
    /// Beyond the last entry the result is arbitrary.
    pub(crate) fn table(
        &mut self,
        index: &[Signal],
        entries: &[BigUint],
        width: usize,
    ) -> Vec<Signal> {
        let (low, high) = index.split_at(cheapest_split(entries.len(), width).1);
        let form = normal_form(entries);
        let monomials = self.monomials(low, form.len().min(1 << low.len()));
        let sums = Sums::new(self, &monomials, width * form.len() / monomials.len());
        let output = |place| {
            let cofactors = form.chunks(monomials.len());
            let cofactors = cofactors.map(|part| sums.of(self, part, |entry| entry.bit(place)));
            let mut cofactors = Vec::from_iter(cofactors);
            for &bit in high {
                let join = |pair: &[Signal]| {
                    let slope = self.and(bit, pair.get(1).copied().unwrap_or(Signal::FALSE));
                    self.xor(pair[0], slope)
                };
                cofactors = cofactors.chunks(2).map(join).collect();
            }
            cofactors[0]
        };
        (0..width as u64).map(output).collect()
    }

    /// The products of the subsets of `bits`, up to `count`. Each is made of its two halves.
    fn monomials(&mut self, bits: &[Signal], count: usize) -> Vec<Signal> {
        let mut monomials = vec![Signal::TRUE];
        for subset in 1..count {
            let upper = (0..subset.count_ones() / 2).fold(subset, |rest, _| rest & (rest - 1));
            monomials.push(match upper == subset {
                true => bits[subset.ilog2() as usize],
                false => self.and(monomials[upper], monomials[subset ^ upper]),
            });
        }
        monomials
    }
}

/// All sums within small groups of some signals, so that any sum of them takes one XOR a group.
pub(crate) struct Sums {
    group: usize,
    sums: Vec<Vec<Signal>>,
}

impl Sums {
    /// The groups are the larger, the more `uses` they will have.
    pub(crate) fn new(builder: &mut Builder, signals: &[Signal], uses: usize) -> Self {
        let group = (uses.max(1).ilog2() as usize).saturating_sub(2).clamp(2, 8);
        let all_sums = |signals: &[Signal]| {
            let mut sums = vec![Signal::FALSE];
            for &signal in signals {
                for earlier in 0..sums.len() {
                    sums.push(builder.xor(sums[earlier], signal));
                }
            }
            sums
        };
        let sums = signals.chunks(group).map(all_sums).collect();
        Self { group, sums }
    }

    /// The sum of those signals whose member of `choices` is chosen.
    pub(crate) fn of<T>(
        &self,
        builder: &mut Builder,
        choices: &[T],
        is_chosen: impl Fn(&T) -> bool,
    ) -> Signal {
        let groups = choices.chunks(self.group).zip(&self.sums);
        groups.fold(Signal::FALSE, |sum, (choices, sums)| {
            let subset = (choices.iter()).rfold(0, |all, it| 2 * all + usize::from(is_chosen(it)));
            builder.xor(sum, sums[subset])
        })
    }
}
