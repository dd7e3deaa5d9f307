//! The times at which a checkpoint may stand, and what it would keep.

use rustc_hash::FxHashMap;
use xag_core::Gate;

use crate::schedule::Schedule;
use crate::sum::Sum;

/// The search among the cuts is cubic in their number.
const MAX_CUTS: usize = 64;

pub(super) struct Cut {
    pub(super) time: usize,
    /// For a basis of the sums that last beyond the cut, the time of each one's latest AND. These
    /// differ, and rise.
    pivots: Vec<usize>,
}

impl Cut {
    /// The ancillas that a checkpoint here keeps of a stretch that begins at `start`.
    pub(super) fn kept(&self, start: usize) -> usize {
        self.pivots.len() - self.pivots.partition_point(|&pivot| pivot < start)
    }
}

/// The first cut is at the first AND, and the last at the end.
pub(super) fn cuts(schedule: &Schedule) -> Vec<Cut> {
    let mut gates = Vec::from_iter(schedule.network.gates());
    gates.sort_by_key(|&(node, _)| schedule.ready[node]);
    let mut gates = gates.into_iter().peekable();
    // The terms are the times of ANDs. The inputs are always there, and so count as 0.
    let mut sums = vec![Sum::default(); schedule.ready.len()];
    let mut live = Vec::new();
    let cut = |time: usize| {
        while let Some((node, gate)) = gates.next_if(|it| schedule.ready[it.0] <= time) {
            sums[node] = match gate {
                Gate::And(..) => Sum::of(schedule.ready[node] - 1),
                Gate::Xor(a, b) => sums[a.node()].plus(&sums[b.node()]),
            };
            live.push(node);
        }
        for node in live.extract_if(.., |node| schedule.expiry[*node] <= time) {
            sums[node] = Sum::default();
        }
        let pivots = pivots(live.iter().map(|&node| sums[node].clone()));
        Cut { time, pivots }
    };
    times(schedule).into_iter().map(cut).collect()
}

/// In each of some equal stretches, the AND before which the fewest nodes are live.
fn times(schedule: &Schedule) -> Vec<usize> {
    let end = schedule.steps.len();
    let mut live = vec![0isize; end + 1];
    for (&ready, &expiry) in schedule.ready.iter().zip(&schedule.expiry) {
        if 0 < ready && ready < expiry {
            live[ready] += 1;
            live[expiry] -= 1;
        }
    }
    (1..=end).for_each(|time| live[time] += live[time - 1]);
    let holds = Vec::from_iter((0..end).filter(|&time| schedule.is_hold(time)));
    let stretches = holds.chunks(holds.len().div_ceil(MAX_CUTS).max(1));
    let narrowest = stretches.filter_map(|it| it.iter().copied().min_by_key(|&time| live[time]));
    narrowest.chain([end]).collect()
}

fn pivots(sums: impl Iterator<Item = Sum>) -> Vec<usize> {
    let mut basis = FxHashMap::<usize, Sum>::default();
    for mut sum in sums {
        while let Some(member) = sum.highest().and_then(|pivot| basis.get(&pivot)) {
            sum = sum.plus(member);
        }
        basis.extend(sum.highest().map(|pivot| (pivot, sum)));
    }
    let mut pivots = Vec::from_iter(basis.into_keys());
    pivots.sort_unstable();
    pivots
}
