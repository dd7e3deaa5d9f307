//! What keeps span search within memory, and where it is split among workers.

use rustc_hash::FxHashSet;
use xag_core::internal::Bits;

use crate::exact::shard::BranchQueue;

/// Loops run over all sums of the factors, so more of them could never finish.
pub(super) const MAX_FACTORS: usize = 22;
/// Bounds memory. A gate that is not remembered is at worst tried again.
const MAX_REMEMBERED: usize = 1 << 17;

/// 0 to share out first gates, or 1 to share out second gates when the first are too few. It must
/// not depend on the threads, which differ from one shard to the next.
pub(super) fn split_level(first_gates: usize, branches: &BranchQueue) -> usize {
    usize::from(first_gates < 8 * branches.shards())
}

pub(super) fn is_first_visit<const W: usize>(
    visited: &mut FxHashSet<Bits<W>>,
    residue: Bits<W>,
) -> bool {
    if visited.len() < MAX_REMEMBERED {
        visited.insert(residue)
    } else {
        !visited.contains(&residue)
    }
}
