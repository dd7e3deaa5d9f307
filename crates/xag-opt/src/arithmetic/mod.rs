//! Finds counts, sums and products among the gates of a circuit, and builds them anew by columns.
//!
//! Nothing here depends on a seed, on the clock or on the number of threads. So the checker can take
//! the same steps as the optimizer did, and has only the local changes left to prove.

mod adders;
mod carries;
mod counts;
mod cuts;
mod group;
mod products;
mod rebuild;
mod replace;
mod sums;
mod symmetry;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use xag_core::{Stop, Xag};

use crate::simulate::ranks;
use adders::Cover;
use cuts::{Cuts, normalized};
use replace::{Replacement, replaced};

/// Cuts take some 200 bytes and a few microseconds a gate, with no result until the end.
const MAX_GATES: usize = 4_000_000;

/// Which of the sums that are found are built anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Those that lose ANDs.
    FewerAnds,
    /// Those that lose ANDs, as far as the AND depth allows.
    FewerAndsNoDeeper,
    /// All, so that sums of the same terms get the same gates.
    NormalForm,
}

/// The same function with its arithmetic built anew. `None` if there is none that serves `aim`, or
/// if `stop` came first.
pub(crate) fn rebuilt(xag: &Xag, aim: Aim, stop: &Stop) -> Option<Xag> {
    if xag.gates().len() > MAX_GATES {
        return None;
    }
    let plain = normalized(&normalized(xag, stop)?, stop)?;
    let counted = with_counts(&plain, stop);
    let (start, all) = (counted.as_ref().unwrap_or(&plain), aim == Aim::NormalForm);
    let cover = cover_of(start, stop)?;
    let rippled = replaced(start, &carries::replacements(start, &cover, stop));
    let rippled = rippled.and_then(|rippled| {
        let rippled = normalized(&rippled, stop)?;
        with_sums(&rippled, &cover_of(&rippled, stop)?, all, stop, |_| true).or(Some(rippled))
    });
    let summed = with_sums(start, &cover, all, stop, |_| true).or(counted);
    let mut result = rippled.into_iter().chain(summed).min_by_key(Xag::ands)?;
    let depth = xag.and_depth();
    if aim == Aim::FewerAndsNoDeeper && result.and_depth() > depth {
        let levels = replace::Levels::new(&plain, depth);
        result = with_sums(&plain, &cover_of(&plain, stop)?, false, stop, |new| {
            levels.allow(new)
        })?;
    }
    tracing::debug!(
        ?aim,
        before = xag.ands(),
        ands = result.ands(),
        "rebuilt the arithmetic"
    );
    let serves = match aim {
        Aim::FewerAnds => result.ands() < plain.ands().min(xag.ands()),
        Aim::FewerAndsNoDeeper => result.ands() < xag.ands() && result.and_depth() <= depth,
        Aim::NormalForm => true,
    };
    (serves && !stop.is_due()).then_some(result)
}

fn with_counts(xag: &Xag, stop: &Stop) -> Option<Xag> {
    let mut replacements = counts::replacements(xag, stop);
    replacements.retain(|replacement| replacement.gain() > 0);
    let result = replaced(xag, &replacements).filter(|result| result.ands() < xag.ands())?;
    normalized(&result, stop)
}

fn cover_of(xag: &Xag, stop: &Stop) -> Option<Cover> {
    Some(Cover::new(xag, &Cuts::new(xag, stop)?))
}

/// Builds `all` sums anew, or those that lose ANDs, if they are `allowed`.
fn with_sums(
    xag: &Xag,
    cover: &Cover,
    all: bool,
    stop: &Stop,
    allowed: impl Fn(&Replacement) -> bool,
) -> Option<Xag> {
    let (sums, ranks) = (sums::gather(cover, stop)?, ranks(xag));
    let rebuild = |sum| (!stop.is_due()).then(|| rebuild::rebuilt(xag, sum, &ranks, stop));
    let mut replacements: Vec<Replacement> = sums.par_iter().map(rebuild).collect::<Option<_>>()?;
    for (sum, new) in sums.iter().zip(&replacements) {
        let (width, terms) = (sum.outputs.len(), sum.terms.len());
        tracing::trace!(sum.adders, width, terms, gain = new.gain(), "found a sum");
    }
    replacements.retain(|new| (all || new.gain() > 0) && allowed(new));
    replaced(xag, &replacements)
}
