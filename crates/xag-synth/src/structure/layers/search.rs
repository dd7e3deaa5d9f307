//! Peels boxes off both ends of a permutation until a small one is left.
//!
//! A dive always peels the box that leaves the simplest remainder. Dives start in turn after each
//! of the first boxes, and from the most promising remainder that an earlier dive passed over.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use xag_core::{Function, Stop};

use super::cost::{AND, estimate, least_ands};
use super::degrees::Degrees;
use super::network::Network;
use super::permutation::{Permutation, Profile};
use super::{integrals, peel, supports};

/// The ANDs that are expected for each halving of the planes. The true rate is the second; the
/// first makes a dive take long strides.
const DIVING_RATE: f64 = 8.0;
const TRUE_RATE: f64 = 1.7;
/// The search ends after so many remainders without a better network. It is less patient the
/// cheaper the best one is.
const MAX_PATIENCE: usize = 50;
/// A permutation is near to random with so many halvings more than it has bits.
const NEAR_TO_RANDOM: f64 = 2.0;
/// The first boxes whose remainders are peeled before any dive, if the whole is near to random.
const MAX_LOOKAHEADS: usize = 16;
/// The most networks that end with one remainder.
const MAX_ENDS: usize = 4;
/// A box of so many bits is solved exactly at once, and not peeled.
const MAX_UNPEELED_BITS: usize = 4;
/// The widest box that may be left over when nothing more comes off.
const MAX_LAST_BITS: usize = 6;

/// A box at the front or the back, and what it leaves.
struct Peeled {
    is_last: bool,
    step: Permutation,
    estimate: usize,
    rest: Permutation,
    profile: Profile,
    /// The dimension of the rest.
    left: usize,
}

/// The boxes that were peeled, in that order.
#[derive(Clone, Default)]
struct Path(Vec<Rc<Peeled>>);

impl Peeled {
    fn new(is_last: bool, step: Permutation, rest: Permutation, profile: Profile) -> Rc<Self> {
        Rc::new(Self {
            is_last,
            estimate: estimate(&step.columns()),
            step,
            left: rest.dimension(),
            rest,
            profile,
        })
    }
}

impl Path {
    /// Peels these first boxes.
    fn of(whole: &Permutation, steps: [Permutation; 2]) -> Self {
        let mut rest = whole.clone();
        let peel = |step: Permutation| {
            rest = step.inverse().then(&rest);
            Peeled::new(false, step, rest.clone(), rest.profile())
        };
        Self(steps.map(peel).into())
    }

    fn with(&self, next: &Rc<Peeled>) -> Self {
        Self([&self.0[..], std::slice::from_ref(next)].concat())
    }

    fn spent(&self) -> usize {
        self.0.iter().map(|peeled| peeled.estimate).sum()
    }

    /// The estimate for the whole, if each halving that is left takes `rate` ANDs.
    fn total(&self, rate: f64) -> usize {
        let left = |last: &Rc<Peeled>| last.profile.halvings(last.rest.bits());
        self.spent() + (self.0.last().map_or(0.0, left) * rate * AND as f64) as usize
    }

    /// The steps from the inputs to the outputs, with the remainder among them.
    fn steps(&self) -> Vec<Permutation> {
        let at = |is_last: bool| {
            let peeled = self.0.iter().filter(move |one| one.is_last == is_last);
            peeled.map(|one| one.step.clone())
        };
        let rest = self.0.last().map(|last| last.rest.clone());
        at(false).chain(rest).chain(at(true).rev()).collect()
    }
}

/// Networks for `function`, which is the permutation `whole`, the cheapest first.
pub(super) fn networks(
    function: &Function,
    whole: &Permutation,
    [stop, later]: [&Stop; 2],
) -> Vec<Network> {
    let mut search = Search {
        function,
        whole,
        peeled: FxHashSet::default(),
        open: Vec::new(),
        found: Vec::new(),
        stop,
    };
    search.run(later);
    search.found.sort_by_key(|network| network.estimate);
    search.found
}

/// The same steps, where two in a row become one if that reads at most so many forms.
fn merged(steps: &[Permutation], most: usize) -> Vec<Permutation> {
    let mut merged: Vec<Permutation> = Vec::new();
    for mut next in steps.iter().cloned() {
        while let Some(both) = merged.last().map(|last| last.then(&next))
            && both.dimension() <= most
        {
            merged.pop();
            next = both;
        }
        merged.push(next);
    }
    merged
}

struct Search<'a> {
    function: &'a Function,
    whole: &'a Permutation,
    /// The remainders that were peeled.
    peeled: FxHashSet<Profile>,
    open: Vec<Path>,
    found: Vec<Network>,
    stop: &'a Stop,
}

impl<'a> Search<'a> {
    fn best(&self) -> usize {
        let estimates = self.found.iter().map(|network| network.estimate);
        estimates.min().unwrap_or(usize::MAX)
    }

    fn run(&mut self, later: &'a Stop) {
        self.peel(Path::default());
        if !self.open.is_empty() {
            self.stop = later;
        }
        let bits = self.whole.bits();
        let halvings = self.whole.profile().halvings(bits) - bits as f64;
        if halvings > NEAR_TO_RANDOM {
            // Here a right first box shows only in what the second leaves.
            for _ in 0..MAX_LOOKAHEADS.min(self.open.len()) {
                let first = self.take(|path| (path.0.len(), path.total(DIVING_RATE)));
                first.into_iter().for_each(|first| _ = self.peel(first));
            }
        }
        if halvings > 0.0 && bits == integrals::BITS && !self.stop.is_due() {
            let layers = integrals::first_layers(self.whole, self.stop).into_iter();
            (self.open).extend(layers.map(|layer| Path::of(self.whole, layer)));
        }
        self.stop = later;
        let mut next = self.take(|path| path.total(DIVING_RATE));
        let mut last_gain = (usize::MAX, self.peeled.len());
        for is_from_the_top in [true, false].into_iter().cycle() {
            if next.is_none() {
                return;
            }
            while let Some(path) = next {
                next = self.peel(path).then(|| self.open.pop()).flatten();
            }
            if self.best() < last_gain.0 {
                last_gain = (self.best(), self.peeled.len());
            }
            let patience = MAX_PATIENCE.min(self.best() / AND / 2);
            if self.peeled.len() >= last_gain.1 + patience || self.stop.is_due() {
                return;
            }
            next = match is_from_the_top {
                true => self.take(|path| (path.0.len(), path.total(DIVING_RATE))),
                false => self.take(|path| path.total(TRUE_RATE)),
            };
        }
    }

    fn take<K: Ord>(&mut self, rank: impl Fn(&Path) -> K) -> Option<Path> {
        let index = (0..self.open.len()).min_by_key(|&index| rank(&self.open[index]))?;
        Some(self.open.swap_remove(index))
    }

    /// Adds the longer paths to the open ones, and says whether the last of them is worth a dive.
    fn peel(&mut self, path: Path) -> bool {
        let rest = path.0.last().map_or(self.whole, |last| &last.rest);
        let least = path.spent() + AND * least_ands(&rest.columns());
        if least >= self.best().saturating_add(AND) || !self.peeled.insert(rest.profile()) {
            return false;
        }
        let options = self.options(rest, path.0.is_empty());
        let max_left = MAX_LAST_BITS.min(rest.bits() - 2);
        let mut ends: Vec<_> = options.iter().filter(|one| one.left <= max_left).collect();
        ends.sort_by_cached_key(|one| one.estimate + estimate(&one.rest.columns()));
        for end in ends.iter().take(MAX_ENDS) {
            self.record(path.with(end).steps());
        }
        let wide = options.iter().filter(|one| one.left > MAX_UNPEELED_BITS);
        let mut paths: Vec<Path> = wide.map(|option| path.with(option)).collect();
        paths.sort_by_cached_key(|path| Reverse(path.total(DIVING_RATE)));
        let is_at_the_end = ends.iter().any(|end| end.left <= MAX_UNPEELED_BITS);
        let goes_on = !is_at_the_end && !paths.is_empty();
        self.open.extend(paths);
        goes_on
    }

    fn record(&mut self, mut steps: Vec<Permutation>) {
        self.found.extend(Network::of(self.function, &steps));
        for most in MAX_UNPEELED_BITS..=supports::max_box_bits(self.whole.bits()) {
            let fewer = merged(&steps, most);
            if fewer.len() < steps.len() {
                steps = fewer;
                self.found.extend(Network::of(self.function, &steps));
            }
        }
    }

    /// The boxes that leave `rest` simpler than it is.
    fn options(&self, rest: &Permutation, is_thorough: bool) -> Vec<Rc<Peeled>> {
        let (own, mut options) = (rest.profile(), Vec::new());
        let mut seen = FxHashSet::default();
        for (is_last, side) in [(false, rest.clone()), (true, rest.inverse())] {
            if self.stop.is_due() {
                break;
            }
            let degrees = Degrees::of(&side);
            let supports = supports::find(&degrees, is_thorough);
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
                    options.push(Peeled::new(is_last, step, rest, profile));
                }
            }
        }
        tracing::trace!(planes = own.planes, options = options.len(), "peeled");
        options
    }
}
