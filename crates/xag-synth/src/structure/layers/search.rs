//! A beam search that peels boxes off both ends of a permutation until a small one is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use xag_core::{BitVector, Span, Stop};

use super::degrees::Degrees;
use super::permutation::{Permutation, Profile};
use super::{peel, supports};

/// Each pass lets so many cheaper remainders be simpler than one that is still peeled further.
const BEAM_WIDTHS: [usize; 3] = [1, 3, 8];
/// The most remainders to peel, at eight bits.
const MAX_EXPANSIONS: usize = 120;
/// The widest box that may be left over when nothing more comes off.
const MAX_LAST_BITS: usize = 6;
/// Estimates are in quarters of an AND, and each box costs one more, so that few boxes are best.
const AND: usize = 4;
/// Decompositions whose estimate is further above the best are dropped.
const SLACK: usize = 2 * AND;

/// A box at the front or the back, and what it leaves.
struct Peeled {
    is_last: bool,
    step: Permutation,
    estimate: usize,
    rest: Permutation,
    profile: Profile,
}

struct Node {
    peeled: Vec<Rc<Peeled>>,
    estimate: usize,
}

/// The ANDs that a box is likely to need, in quarters.
fn estimate(step: &Permutation) -> usize {
    let anfs: Vec<_> = (0..step.bits()).map(|bit| step.column(bit).anf()).collect();
    let rank_from = |degree: u32| {
        let mut span = Span::new();
        for anf in &anfs {
            let high = anf.ones().filter(|term| term.count_ones() >= degree);
            span.push(high.collect::<BitVector>());
        }
        span.rank()
    };
    let ranks = [2, 3, 4].map(rank_from);
    let [all, cubic, quartic] = ranks;
    // Each output needs an AND of its own, after those that lead up to the simplest.
    let least = all + ranks[1..].iter().filter(|&&rank| rank == all).count();
    let extra = match step.dimension() {
        0 => return 0,
        1..=3 => 0,
        4 => (AND * usize::from(all == 1 && cubic == 0)).max(cubic * usize::from(cubic < all)),
        5 => AND + 2 * (cubic + quartic),
        _ => 4 * AND + 3 * (cubic + quartic),
    };
    AND * least + extra + 1
}

/// Lists of boxes whose composition is `whole`, with their estimates, the cheapest first.
pub(super) fn decompositions(whole: &Permutation, stop: &Stop) -> Vec<(usize, Vec<Permutation>)> {
    let mut search = Search {
        whole,
        options: FxHashMap::default(),
        expansions_left: (MAX_EXPANSIONS << 8 >> whole.bits()).min(MAX_EXPANSIONS),
        found: Vec::new(),
        stop,
    };
    BEAM_WIDTHS.into_iter().for_each(|width| search.pass(width));
    let limit = search.limit();
    search.found.retain(|(estimate, _)| *estimate <= limit);
    search.found.sort_by_key(|(estimate, _)| *estimate);
    search.found
}

struct Search<'a> {
    whole: &'a Permutation,
    options: FxHashMap<Permutation, Rc<[Rc<Peeled>]>>,
    expansions_left: usize,
    found: Vec<(usize, Vec<Permutation>)>,
    stop: &'a Stop,
}

impl Search<'_> {
    fn limit(&self) -> usize {
        let estimates = self.found.iter().map(|(estimate, _)| estimate + SLACK);
        estimates.min().unwrap_or(usize::MAX)
    }

    fn pass(&mut self, width: usize) {
        let mut nodes = vec![Node {
            peeled: Vec::new(),
            estimate: 0,
        }];
        let mut queue = BinaryHeap::from([(Reverse(0), self.whole.profile().planes, 0)]);
        let (mut seen, mut expanded) = (FxHashSet::default(), Vec::new());
        while let Some((_, planes, index)) = queue.pop() {
            let (peeled, spent) = (nodes[index].peeled.clone(), nodes[index].estimate);
            let simpler = expanded.iter().filter(|&&other| other >= planes).count();
            if simpler >= width
                || spent + AND > self.limit()
                || peeled.last().is_some_and(|last| !seen.insert(last.profile))
            {
                continue;
            }
            expanded.push(planes);
            let rest = peeled.last().map_or(self.whole, |last| &last.rest);
            for option in self.options(rest, peeled.is_empty()).iter() {
                let node = Node {
                    peeled: [&peeled[..], &[option.clone()]].concat(),
                    estimate: spent + option.estimate,
                };
                let left = option.rest.dimension();
                if left <= MAX_LAST_BITS.min(self.whole.bits() - 2) {
                    self.record(&node, option);
                }
                if left > 4 {
                    let ands = (node.estimate + AND / 2) / AND;
                    queue.push((Reverse(ands), option.profile.planes, nodes.len()));
                    nodes.push(node);
                }
            }
        }
    }

    fn record(&mut self, node: &Node, last: &Peeled) {
        let estimate = node.estimate + estimate(&last.rest);
        let at = |is_last: bool| {
            let peeled = node.peeled.iter().filter(move |one| one.is_last == is_last);
            peeled.map(|one| one.step.clone())
        };
        let steps = at(false).chain([last.rest.clone()]).chain(at(true).rev());
        let found = (estimate, steps.collect());
        if estimate <= self.limit() && !self.found.contains(&found) {
            self.found.push(found);
        }
    }

    /// What can be peeled off `rest`. Nothing, once the work or the time is spent.
    fn options(&mut self, rest: &Permutation, is_thorough: bool) -> Rc<[Rc<Peeled>]> {
        if let Some(known) = self.options.get(rest) {
            return known.clone();
        }
        if self.expansions_left == 0 {
            return Rc::new([]);
        }
        self.expansions_left -= 1;
        let (own, mut options) = (rest.profile(), Vec::new());
        let mut seen = FxHashSet::default();
        for (is_last, side) in [(false, rest.clone()), (true, rest.inverse())] {
            if self.stop.is_due() {
                break;
            }
            let degrees = Degrees::of(&side);
            let supports = supports::find(&degrees, is_thorough && options.is_empty());
            let boxes = peel::first_boxes(&degrees, &supports).into_iter();
            for first in boxes.take_while(|_| !self.stop.is_due()) {
                // A first box of the inverse is the inverse of a last box.
                let undone = first.inverse();
                let (rest, step) = match is_last {
                    false => (undone.then(rest), first),
                    true => (rest.then(&first), undone),
                };
                let profile = rest.profile();
                if profile.planes > own.planes && seen.insert(profile) {
                    options.push(Rc::new(Peeled {
                        is_last,
                        estimate: estimate(&step),
                        step,
                        rest,
                        profile,
                    }));
                }
            }
        }
        tracing::trace!(planes = own.planes, options = options.len(), "peeled");
        let options: Rc<[_]> = options.into();
        self.options.insert(rest.clone(), options.clone());
        options
    }
}
