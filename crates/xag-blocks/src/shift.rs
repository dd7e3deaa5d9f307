//! Shifts by a variable amount.
//!
//! A conditional swap moves two bits for one AND. So a stage that takes `j` bits of the amount at
//! once rotates blocks of `2^j` bits on a butterfly network, and then picks between neighbouring
//! blocks: under `j / 2 + 1` ANDs a bit, where a barrel shifter has `j`.

use xag_core::Signal;

use crate::builder::Builder;
use crate::word::Word;

impl Builder {
    /// `word << amount` in the same width. The amount is unsigned, and may be beyond the width.
    pub fn shift_left(&mut self, word: &Word, amount: &[Signal]) -> Word {
        let reversed: Vec<Signal> = word.bits().iter().rev().copied().collect();
        let (mut bits, _) = self.shift_down(&reversed, amount, false);
        bits.reverse();
        Word::new(bits, word.is_signed())
    }

    /// `word >> amount` in the same width; a signed word is filled with its sign. The amount is
    /// unsigned, and may be beyond the width.
    pub fn shift_right(&mut self, word: &Word, amount: &[Signal]) -> Word {
        let bits = self.invert_all_if(word.sign(), word.bits());
        let (bits, _) = self.shift_down(&bits, amount, false);
        Word::new(self.invert_all_if(word.sign(), &bits), word.is_signed())
    }

    /// `bits >> amount`, and with `sticky` whether a 1 fell out.
    pub(crate) fn shift_down(
        &mut self,
        bits: &[Signal],
        amount: &[Signal],
        sticky: bool,
    ) -> (Vec<Signal>, Signal) {
        let useful = bits.len().next_power_of_two().ilog2() as usize;
        let (amount, excess) = amount.split_at(amount.len().min(useful));
        let is_beyond = self.any(excess);
        let amount: Vec<Signal> = amount.iter().map(|&bit| self.or(bit, is_beyond)).collect();
        let (mut bits, mut lost) = (bits.to_vec(), Vec::new());
        let mut first = 0;
        for end in stage_ends(bits.len(), amount.len(), sticky) {
            let lost = sticky.then_some(&mut lost);
            bits = self.stage(&bits, &amount[first..end], 1 << first, lost);
            first = end;
        }
        if bits.len().is_power_of_two() {
            // The longest shift leaves one bit.
            let dropped = self.and(bits[0], is_beyond);
            bits[0] = self.xor(bits[0], dropped);
            lost.extend(sticky.then_some(dropped));
        }
        (bits, self.any(&lost))
    }

    /// `bits >> amount * stride`. One of the signals added to `lost` is 1 if a 1 fell out.
    fn stage(
        &mut self,
        bits: &[Signal],
        amount: &[Signal],
        stride: usize,
        lost: Option<&mut Vec<Signal>>,
    ) -> Vec<Signal> {
        let block = stride << amount.len();
        let mut rotated = bits.to_vec();
        rotated.resize(bits.len().next_multiple_of(block) + block, Signal::FALSE);
        // For each place of a block, whether the rotation so far fetched it from around the end.
        let mut wrapped = vec![Signal::FALSE];
        for &turn in amount {
            let half = stride * wrapped.len();
            let swaps = self.invert_all_if(turn, &wrapped);
            for low in (0..rotated.len()).filter(|place| place & half == 0) {
                let swap = swaps[low % half / stride];
                (rotated[low], rotated[low + half]) =
                    self.swap_if(swap, rotated[low], rotated[low + half]);
            }
            wrapped = wrapped.iter().map(|&old| self.and(old, turn)).collect();
            for (place, swap) in swaps.into_iter().enumerate() {
                wrapped.push(self.xor(wrapped[place], swap));
            }
        }
        if let Some(lost) = lost {
            for (group, &falls_out) in bits.chunks(stride).zip(wrapped[1..].iter().rev()) {
                let any = self.any(group);
                lost.push(self.and(any, falls_out));
            }
        }
        let pick = |i: usize| self.mux(wrapped[i % block / stride], rotated[i + block], rotated[i]);
        (0..bits.len()).map(pick).collect()
    }

    /// Shifts `bits` up until the last is 1, but by no more than `limit`. Also gives the amount.
    /// Its lowest `skipped` bits are left 0, so the 1 is only among the last `2^skipped` bits.
    pub(crate) fn normalize(
        &mut self,
        bits: &[Signal],
        limit: Option<&[Signal]>,
        skipped: usize,
    ) -> (Vec<Signal>, Vec<Signal>) {
        let stages = bits.len().next_power_of_two().ilog2() as usize;
        let (mut bits, mut amount) = (bits.to_vec(), vec![Signal::FALSE; stages]);
        // Whether the amount so far equals the upper bits of the limit.
        let mut is_tight = limit.map_or(Signal::FALSE, |limit| !self.any(&limit[stages..]));
        for stage in (skipped..stages).rev() {
            let (places, bound) = (1 << stage, limit.map_or(Signal::TRUE, |limit| limit[stage]));
            let (low, high) = bits.split_at(bits.len() - places);
            let (is_set, is_barred) = (self.any(high), self.and(is_tight, !bound));
            amount[stage] = self.and(!is_set, !is_barred);
            let stays_tight = self.and(is_tight, amount[stage]);
            is_tight = self.xor(stays_tight, is_barred);
            // The upper bits are 0 whenever they would move, so they need no AND.
            let moved: Vec<Signal> = low
                .iter()
                .map(|&bit| self.and(bit, amount[stage]))
                .collect();
            for (from, moved) in moved.into_iter().enumerate() {
                for place in [from, from + places] {
                    bits[place] = self.xor(bits[place], moved);
                }
            }
        }
        (bits, amount)
    }
}

/// Where to cut the bits of an amount into stages, found by building each stage and counting.
fn stage_ends(width: usize, amount_bits: usize, sticky: bool) -> Vec<usize> {
    let ands = |first: usize, end: usize| {
        let mut trial = Builder::new(width + end);
        let (bits, amount) = (
            trial.inputs(0..width),
            trial.inputs(width + first..width + end),
        );
        let mut lost = Vec::new();
        let mut outputs = trial.stage(&bits, &amount, 1 << first, sticky.then_some(&mut lost));
        outputs.extend(&lost);
        trial.finish(&outputs).ands() + lost.len()
    };
    let mut best = vec![(0, Vec::new())];
    for end in 1..=amount_bits {
        let plans = best
            .iter()
            .enumerate()
            .map(|(first, (cost, ends))| (cost + ands(first, end), [ends, &[end][..]].concat()));
        best.extend(plans.min());
    }
    best.swap_remove(amount_bits).1
}
