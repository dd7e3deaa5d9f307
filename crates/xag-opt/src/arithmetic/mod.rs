//! Finds counts, sums, products and comparisons among the gates of a circuit, and builds them anew.
//!
//! Nothing here depends on a seed or on the number of threads, and the clock only cuts a search short. So
//! the checker can take the same steps as the optimizer did, and has only the local changes left to prove.

mod adders;
mod backward;
mod carries;
mod comparisons;
mod counts;
mod cuts;
mod equations;
mod group;
mod monomials;
mod nesting;
mod normal;
mod products;
mod rebuild;
mod replace;
mod sums;
mod symmetry;
mod tally;
#[cfg(test)]
mod tests;

use xag_check::internal::Proved;
use xag_core::internal::{TimeShare, earliest_levels};
use xag_core::{Stop, Xag};

use adders::Cover;
use cuts::Cuts;
use normal::normalized;
use rebuild::Rebuilder;
use replace::{Levels, Replacement, replaced};

/// Cuts take some 200 bytes and a few microseconds a gate, with no result until the end.
const MAX_GATES: usize = 4_000_000;

/// Respelled gates are a start of their own if that saves one AND in so many.
const LEAST_SHARE_OF_CUTS: usize = 16;

/// Of the time that is left, so that a short run still gets the sums.
const COUNTS_SHARE: f64 = 0.6;
const CARRIES_SHARE: f64 = 0.3;

/// Which of the sums that are found are built anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Those that lose ANDs.
    FewerAnds,
    /// Those that lose ANDs, as far as the AND depth allows.
    FewerAndsNoDeeper,
    /// All, so that sums of the same terms get the same gates.
    NormalForm,
    /// All, as one tree of adders each with one carry chain on top, which is the start for less depth.
    Shallow,
}

/// A circuit in the forms in which its adders show best.
pub(crate) struct Arithmetic {
    given_ands: usize,
    given_depth: usize,
    plain: Proved,
    /// With its counts built anew, and then with ripple carries, where it has such.
    counted: Option<Proved>,
    rippled: Option<Proved>,
    /// The adders before any carries were rippled.
    cover: Cover,
}

#[cfg(test)]
pub(crate) fn rebuilt(xag: &Xag, aim: Aim, stop: &Stop) -> Option<Proved> {
    Arithmetic::find(&Proved::new(xag.clone(), None), stop)?.rebuilt(aim, stop)
}

impl Arithmetic {
    pub(crate) fn find(xag: &Proved, stop: &Stop) -> Option<Self> {
        if xag.gates().len() > MAX_GATES {
            return None;
        }
        let mut plain = normalized(xag, stop)?;
        if *plain != **xag {
            plain = normalized(&plain, stop)?;
        }
        let counted = with_counts(&plain, &stop.for_share(COUNTS_SHARE));
        let start = counted.as_ref().unwrap_or(&plain);
        let cover = cover_of(start, stop)?;
        let rippled = replaced(
            start,
            carries::replacements(start, &cover, &stop.for_share(CARRIES_SHARE)),
            stop,
        );
        Some(Self {
            given_ands: xag.ands(),
            given_depth: xag.and_depth(),
            rippled: rippled.and_then(|rippled| normalized(&rippled, stop)),
            cover,
            counted,
            plain,
        })
    }

    /// With one spelling for each XOR, OR and majority.
    pub(crate) fn respelled(&self) -> &Proved {
        &self.plain
    }

    fn latest(&self) -> &Proved {
        let changed = self.rippled.as_ref().or(self.counted.as_ref());
        changed.unwrap_or(&self.plain)
    }

    /// The same function with its arithmetic built anew. `None` if there is none that serves `aim`.
    /// Once `stop` is due, it is the best so far.
    pub(crate) fn rebuilt(&self, aim: Aim, stop: &Stop) -> Option<Proved> {
        if aim == Aim::Shallow {
            return with_shallow_sums(self.latest(), stop);
        }
        let must_gain = aim != Aim::NormalForm;
        let summed = |xag: &Proved, cover: &Cover| {
            with_sums(xag, cover, must_gain, stop, |_| true).unwrap_or_else(|| xag.clone())
        };
        let covered = |xag: &Proved| Some(summed(xag, &cover_of(xag, stop)?));
        let as_it_is = summed(self.counted.as_ref().unwrap_or(&self.plain), &self.cover);
        let rippled = self.rippled.as_ref().and_then(covered);
        let multiplied = backward::with_products(self.latest(), stop);
        let ways = rippled
            .into_iter()
            .chain([as_it_is])
            .chain(multiplied.as_ref().and_then(covered));
        let mut result = ways.min_by_key(|it| it.ands())?;
        if let Some(compared) = with_gains(&result, comparisons::replacements(&result, stop), stop)
        {
            result = compared;
        }
        let is_too_deep =
            |xag: &Xag| aim == Aim::FewerAndsNoDeeper && xag.and_depth() > self.given_depth;
        if is_too_deep(&result) {
            let levels = Levels::new(&self.plain, self.given_depth);
            let cover = cover_of(&self.plain, stop)?;
            result = with_sums(&self.plain, &cover, true, stop, |new| levels.allow(new))?;
        }
        let (before, after) = (self.given_ands, result.ands());
        tracing::debug!(?aim, before, after, "rebuilt the arithmetic");
        // If the cuts alone gain little, the windows make more of the circuit as it was.
        let serves = aim == Aim::NormalForm
            || after < before.min(self.plain.ands())
            || after + before / LEAST_SHARE_OF_CUTS < before;
        (serves && !is_too_deep(&result)).then_some(result)
    }
}

fn with_counts(xag: &Proved, stop: &Stop) -> Option<Proved> {
    // A count takes about one AND for each input.
    if xag.ands() <= xag.inputs() {
        return None;
    }
    normalized(
        &with_gains(xag, counts::replacements(xag, stop), stop)?,
        stop,
    )
}

/// Parts that overlap may each seem to gain, so the whole must too.
fn with_gains(xag: &Proved, mut replacements: Vec<Replacement>, stop: &Stop) -> Option<Proved> {
    replacements.retain(|replacement| replacement.gain > 0);
    replaced(xag, replacements, stop).filter(|result| result.ands() < xag.ands())
}

fn cover_of(xag: &Xag, stop: &Stop) -> Option<Cover> {
    Some(Cover::new(xag, Cuts::new(xag, stop)?))
}

/// Builds the sums anew that are `allowed`. `None` if there is none.
fn with_sums(
    xag: &Proved,
    cover: &Cover,
    must_gain: bool,
    stop: &Stop,
    allowed: impl Fn(&Replacement) -> bool,
) -> Option<Proved> {
    let sums = sums::gather(xag, cover, stop)?;
    sums.first()?;
    let rebuilder = Rebuilder::new(xag, None, stop);
    let rebuilt = |sum: &sums::WeightedSum| {
        let new = rebuilder.rebuilt(sum, must_gain);
        let (width, terms, gain) = (
            sum.outputs.len(),
            sum.terms.len(),
            new.as_ref().map(|it| it.gain),
        );
        tracing::trace!(sum.adders, width, terms, gain, "found a sum");
        new.filter(|new| (new.gain > 0 || !must_gain) && allowed(new))
    };
    let sums = sums.iter().take_while(|_| !stop.is_due());
    replaced(xag, sums.filter_map(rebuilt).collect(), stop)
}

fn with_shallow_sums(xag: &Proved, stop: &Stop) -> Option<Proved> {
    let mut sums = sums::gather(xag, &cover_of(xag, stop)?, stop)?;
    nesting::flatten(&mut sums);
    let levels = earliest_levels(xag, &[]);
    let rebuilder = Rebuilder::new(xag, Some(&levels), stop);
    let sums = sums.iter().take_while(|_| !stop.is_due());
    replaced(
        xag,
        sums.filter_map(|sum| rebuilder.rebuilt(sum, false))
            .collect(),
        stop,
    )
}
