//! The circuits that a search for depth starts from.

use xag_check::internal::Proved;
use xag_core::MAX_INPUTS;

use crate::arithmetic::{Aim, Arithmetic};
use crate::exclusive::ors_to_xors;
use crate::lowering::with_prefix_networks;
use crate::parts::with_parts_scaled;
use crate::run::Run;
use crate::{Error, bilinear};

/// The share of the time for the parts.
const PARTS_SHARE: f64 = 0.5;

/// Circuits for the same function, the most promising for `depth` first, and whether the clock ended
/// the search for some part.
pub(super) fn starts(
    given: &Proved,
    depth: usize,
    run: &Run,
) -> Result<(Vec<Proved>, bool), Error> {
    let stop = &run.stop;
    let arithmetic = Arithmetic::find(given, stop);
    let rebuilt = |aim| arithmetic.as_ref()?.rebuilt(aim, stop);
    let mut starts = Vec::from_iter(
        [Aim::FewerAnds, Aim::Shallow]
            .into_iter()
            .filter_map(rebuilt),
    );
    let plain = bilinear::rebuilt(given.clone(), run.seed, stop);
    let plain = ors_to_xors(&plain, run);
    let for_parts = run.for_share(PARTS_SHARE);
    let scale = depth as f64 / plain.and_depth().max(1) as f64;
    let mut was_cut_short = false;
    if given.inputs() > MAX_INPUTS {
        let solved;
        (solved, was_cut_short) = with_parts_scaled(&plain, scale, &for_parts);
        starts.splice(..0, Some(solved).filter(|it| it.ands() != plain.ands()));
    }
    let respelled = arithmetic.as_ref().map_or(given, Arithmetic::respelled);
    let prefixed = with_prefix_networks(respelled, depth, stop);
    starts.splice(
        ..0,
        prefixed.filter(|it| 3 * it.and_depth() <= 2 * given.and_depth()),
    );
    starts.push(plain);
    starts.dedup_by(|a, b| **a == **b);
    Ok((starts, was_cut_short))
}
