//! A first circuit for truth tables, by Davio's expansion `f = f0 + x (f0 + f1)`.

use rustc_hash::FxHashMap;
use xag_core::{Signal, Xag};

/// Tables of up to this many inputs fit a word.
pub(super) const WORD_INPUTS: usize = 6;

/// The rows of a word on which `input` is 0.
pub(super) fn zero_rows(input: usize) -> u64 {
    u64::MAX / ((1 << (1 << input)) + 1)
}

/// A circuit under construction, in which equal and opposite tables share their gates.
pub(super) struct Expansion {
    pub(super) xag: Xag,
    /// Tables with 0 in row 0: those of one word, and the longer ones.
    words: FxHashMap<u64, Signal>,
    tables: FxHashMap<Vec<u64>, Signal>,
}

impl Expansion {
    pub(super) fn new(inputs: usize) -> Self {
        Self {
            xag: Xag::new(inputs),
            words: FxHashMap::default(),
            tables: FxHashMap::default(),
        }
    }

    /// The signal of a table of 2^k words. One of fewer than 64 rows must repeat to fill its word.
    pub(super) fn signal(&mut self, table: &[u64]) -> Signal {
        let (low, high) = match *table {
            [word] => return self.word_signal(word),
            _ => table.split_at(table.len() / 2),
        };
        if low == high {
            return self.signal(low);
        }
        let is_inverted = table[0] & 1 == 1;
        let key: Vec<u64> = table
            .iter()
            .map(|&word| if is_inverted { !word } else { word })
            .collect();
        if let Some(known) = self.tables.get(&key) {
            return known.invert_if(is_inverted);
        }
        let change: Vec<u64> = low.iter().zip(high).map(|(low, high)| low ^ high).collect();
        let signal = self.join(WORD_INPUTS + low.len().ilog2() as usize, low, high, &change);
        self.tables.insert(key, signal.invert_if(is_inverted));
        signal
    }

    fn word_signal(&mut self, table: u64) -> Signal {
        let is_inverted = table & 1 == 1;
        let key = if is_inverted { !table } else { table };
        if let Some(known) = self.words.get(&key) {
            return known.invert_if(is_inverted);
        }
        let cofactors = |input: usize| {
            let halves = [table, table >> (1 << input)].map(|half| half & zero_rows(input));
            (input, halves.map(|half| half | half << (1 << input)))
        };
        let inputs = 0..self.xag.inputs().min(WORD_INPUTS);
        let split = inputs.map(cofactors).rfind(|(_, [low, high])| low != high);
        let Some((input, [low, high])) = split else {
            return Signal::new(0, is_inverted);
        };
        let signal = self.join(input, &[low], &[high], &[low ^ high]);
        self.words.insert(key, signal.invert_if(is_inverted));
        signal
    }

    /// `low` where `input` is 0, and else `high`. `change` is their sum.
    fn join(&mut self, input: usize, low: &[u64], high: &[u64], change: &[u64]) -> Signal {
        let constant = |table: &[u64]| {
            let is_flat =
                matches!(table[0], 0 | u64::MAX) && table.iter().all(|&word| word == table[0]);
            is_flat.then_some(table[0] != 0)
        };
        let x = self.xag.input(input);
        let (base, x) = match (constant(low), constant(high)) {
            (Some(value), _) => (Signal::new(0, value), x),
            (_, Some(value)) => (Signal::new(0, value), !x),
            _ => (self.signal(low), x),
        };
        let term = match self.signal(change) {
            Signal::TRUE => x,
            change => self.xag.and(change, x),
        };
        match base.node() {
            0 => term.invert_if(base.is_inverted()),
            _ => self.xag.xor(base, term),
        }
    }
}
