//! Sets of ANDs that may be one product: none lies above another, and their factors share terms.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::Bits;
use xag_core::{Gate, Signal, Xag};

use super::hashes;

/// Windows do for smaller parts.
const MIN_ANDS: usize = 16;
/// An AND looks like a partial product if so many have its readers, and so many have one of its factors.
const MIN_ALIKE: u32 = 4;

/// The nodes of some ANDs, in rising order.
pub(super) type Part = Vec<usize>;

pub(super) struct Parts<'a> {
    xag: &'a Xag,
    ands: Vec<(usize, [Signal; 2])>,
    /// The first and the last input or AND that each node reaches through XORs.
    ends: Vec<[u32; 2]>,
    /// How many ANDs and outputs read each node.
    uses: Vec<u32>,
}

impl<'a> Parts<'a> {
    pub(super) fn new(xag: &'a Xag) -> Self {
        let (mut ands, mut ends) = (Vec::new(), Vec::<[u32; 2]>::with_capacity(xag.nodes()));
        for node in 0..xag.nodes() {
            ends.push(match xag.gate(node) {
                Some(Gate::Xor(a, b)) => {
                    let [a, b] = [a, b].map(|fanin| ends[fanin.node()]);
                    [a[0].min(b[0]), a[1].max(b[1])]
                }
                other => {
                    ands.extend(other.map(|and| (node, and.fanins())));
                    [node as u32; 2]
                }
            });
        }
        let mut uses = vec![0; xag.nodes()];
        let factors = ands.iter().flat_map(|(_, factors)| factors);
        (factors.chain(xag.outputs())).for_each(|signal| uses[signal.node()] += 1);
        Self {
            xag,
            ands,
            ends,
            uses,
        }
    }

    /// Those whose ANDs have one depth, however the product is worked out.
    pub(super) fn by_depth(&self, depths: &[u32]) -> Vec<Part> {
        let mut parts = self.linked(self.ands.clone(), depths);
        parts.retain(|part| self.is_mostly_summed(part));
        parts
    }

    /// Arrays of partial products, whatever the depths of their operands' bits.
    pub(super) fn arrays(&self, rng: &mut Rng) -> Vec<Part> {
        let (readers, mut alike) = (
            hashes::readers(self.xag, rng),
            FxHashMap::<Bits<1>, u32>::default(),
        );
        let mut ands = self.ands.clone();
        ands.retain(|&(and, _)| self.uses[and] == 0);
        for &(and, _) in &ands {
            *alike.entry(readers[and]).or_default() += 1;
        }
        let is_shared = |factor: &Signal| self.uses[factor.node()] >= MIN_ALIKE;
        ands.retain(|(and, factors)| {
            alike[&readers[*and]] >= MIN_ALIKE && factors.iter().any(is_shared)
        });
        if ands.is_empty() {
            return Vec::new();
        }
        let mut is_partial = vec![false; self.xag.nodes()];
        ands.iter().for_each(|&(and, _)| is_partial[and] = true);
        let (below, next) = self.generations(&is_partial);
        let mut parts = self.linked(ands, &below);

        // The corners of an array have too few like them, and are known by their factors.
        let mut owners = FxHashMap::default();
        for (index, part) in parts.iter().enumerate() {
            for &and in part {
                let factors = self.xag.gate(and).into_iter().flat_map(Gate::fanins);
                owners.extend(factors.map(|factor| ((below[and], factor.node()), index)));
            }
        }
        for &(and, factors) in self.ands.iter().filter(|it| !is_partial[it.0]) {
            if let [Some(&a), Some(&b)] = factors.map(|it| owners.get(&(below[and], it.node())))
                && a == b
                && next[and] > below[and]
            {
                parts[a].push(and);
            }
        }
        parts.iter_mut().for_each(|part| part.sort_unstable());
        parts.retain(|part| self.is_mostly_summed(part));
        parts
    }

    /// For each node, the most partial products on a path below it, and the least such number of a
    /// partial product above it.
    fn generations(&self, is_partial: &[bool]) -> (Vec<u32>, Vec<u32>) {
        let nodes = self.xag.nodes();
        let gates = (1 + self.xag.inputs()..nodes).zip(self.xag.gates());
        let (mut below, mut next) = (vec![0; nodes], vec![u32::MAX; nodes]);
        for (node, gate) in gates.clone() {
            let [a, b] = gate
                .fanins()
                .map(|it| below[it.node()] + u32::from(is_partial[it.node()]));
            below[node] = a.max(b);
        }
        for (node, gate) in gates.rev() {
            let own = if is_partial[node] {
                below[node]
            } else {
                next[node]
            };
            for fanin in gate.fanins() {
                next[fanin.node()] = own.min(next[fanin.node()]);
            }
        }
        (below, next)
    }

    /// The large sets of `ands` that have one level, and are linked by the ends of their factors.
    fn linked(&self, mut ands: Vec<(usize, [Signal; 2])>, levels: &[u32]) -> Vec<Part> {
        ands.sort_by_key(|&(and, _)| levels[and]);
        let (mut parts, mut leaders) = (Vec::new(), Vec::from_iter(0..self.xag.nodes() as u32));
        let same_level = ands.chunk_by(|a, b| levels[a.0] == levels[b.0]);
        for level in same_level.filter(|level| level.len() >= MIN_ANDS) {
            let ends = |factors: &[Signal; 2]| factors.map(|factor| self.ends[factor.node()]);
            for ends in level.iter().map(|(_, factors)| ends(factors)) {
                let first = leader(&mut leaders, ends[0][0]);
                for &end in ends.as_flattened() {
                    let other = leader(&mut leaders, end);
                    leaders[other as usize] = first;
                }
            }
            let led =
                |(and, factors): &(usize, _)| (leader(&mut leaders, ends(factors)[0][0]), *and);
            let mut members = Vec::from_iter(level.iter().map(led));
            members.sort_unstable();
            let sets = members
                .chunk_by(|a, b| a.0 == b.0)
                .filter(|set| set.len() >= MIN_ANDS);
            parts.extend(sets.map(|set| Part::from_iter(set.iter().map(|it| it.1))));
            for end in level
                .iter()
                .flat_map(|(_, factors)| ends(factors))
                .flatten()
            {
                leaders[end as usize] = end;
            }
        }
        parts
    }

    fn is_mostly_summed(&self, part: &Part) -> bool {
        2 * part.iter().filter(|&&and| self.uses[and] > 0).count() < part.len()
    }
}

/// The root of `member` in a forest of disjoint sets.
fn leader(leaders: &mut [u32], mut member: u32) -> u32 {
    while leaders[member as usize] != member {
        leaders[member as usize] = leaders[leaders[member as usize] as usize];
        member = leaders[member as usize];
    }
    member
}
