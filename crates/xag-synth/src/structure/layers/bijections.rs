//! Permutations of a box's few inputs that have given functions among their outputs.
//!
//! A function is its truth table in a word, and is 0 at 0. `inputs` are those of the inputs.

use xag_core::internal::WordSpan;

use super::sums::picked;

/// The most wires whose sums are tried as outputs.
const MAX_WIRES: usize = 6;
/// The most outputs to try, and the most permutations to give.
const MAX_TRIALS: usize = 2000;
const MAX_FOUND: usize = 8;

fn sums(tables: &[u64]) -> impl Iterator<Item = u64> {
    (0..1 << tables.len()).map(|mask| picked(tables, mask))
}

/// Permutations that take sums of the first `wires` as far as they go, and then linear forms.
pub(super) fn from_wires(wires: &[u64], inputs: &[u64]) -> Vec<Vec<u64>> {
    let mut span = WordSpan::new();
    let independent = wires.iter().copied().filter(|&wire| span.push(wire, 0));
    let wires: Vec<u64> = independent.take(MAX_WIRES).collect();
    let candidates = sums(&wires).chain(sums(inputs)).collect();
    let mut found = Search::run(&vec![candidates; inputs.len()], 1, false);
    // With wires to spare, some are of low degree by chance, and any might be left out.
    if wires.len() > inputs.len() {
        found.extend(within(&wires, inputs.len(), MAX_FOUND));
    }
    found
}

/// At most `most` permutations of so many bits whose outputs are sums of the independent `wires`.
pub(super) fn within(wires: &[u64], bits: usize, most: usize) -> Vec<Vec<u64>> {
    Search::run(&vec![sums(wires).collect(); bits], most, true)
}

/// Permutations that have the `known` wires, and the `hidden` ones up to linear terms. A wire is
/// seen only so when it is added to another, as in a MISTY round.
pub(super) fn up_to_linear(known: &[u64], hidden: &[u64], inputs: &[u64]) -> Vec<Vec<u64>> {
    let mut span = WordSpan::new();
    let known = known.iter().filter(|&&wire| span.push(wire, 0));
    let mut slots: Vec<Vec<u64>> = known.map(|&wire| vec![wire]).collect();
    inputs.iter().for_each(|&input| _ = span.push(input, 0));
    let hidden = hidden.iter().filter(|&&wire| span.push(wire, 0));
    let before = slots.len();
    slots.extend(hidden.map(|wire| sums(inputs).map(|form| wire ^ form).collect()));
    // With two outputs free, too many permutations fit.
    if slots.len() == before || !(slots.len()..=slots.len() + 1).contains(&inputs.len()) {
        return Vec::new();
    }
    slots.resize(inputs.len(), sums(inputs).collect());
    Search::run(&slots, MAX_FOUND, false)
}

struct Search<'a> {
    /// The candidates for each output.
    slots: &'a [Vec<u64>],
    chosen: Vec<u64>,
    trials_left: usize,
    most: usize,
    /// Whether to try only one basis of each space, which needs equal slots.
    only_reduced: bool,
    found: Vec<Vec<u64>>,
}

impl<'a> Search<'a> {
    fn run(slots: &'a [Vec<u64>], most: usize, only_reduced: bool) -> Vec<Vec<u64>> {
        let mut search = Self {
            slots,
            chosen: Vec::new(),
            trials_left: MAX_TRIALS + 8 * most,
            most,
            only_reduced,
            found: Vec::new(),
        };
        search.extend();
        search.found
    }

    /// The outputs are those of a permutation when all their sums are balanced.
    fn extend(&mut self) {
        let Some(candidates) = self.slots.get(self.chosen.len()) else {
            let span = WordSpan::of(self.chosen.iter().copied());
            let is_same = |other: &Vec<u64>| other.iter().all(|&wire| span.image(wire).is_some());
            if !self.found.iter().any(is_same) {
                self.found.push(self.chosen.clone());
            }
            return;
        };
        let half = 1 << (self.slots.len() - 1);
        for &candidate in candidates {
            if self.trials_left == 0 || self.found.len() == self.most {
                return;
            }
            let is_reduced = |&wire: &u64| wire < candidate && candidate < wire ^ candidate;
            if (!self.only_reduced || self.chosen.iter().all(is_reduced))
                && sums(&self.chosen).all(|sum| (sum ^ candidate).count_ones() == half)
            {
                self.trials_left -= 1;
                self.chosen.push(candidate);
                self.extend();
                self.chosen.pop();
            }
        }
    }
}
