//! The nodes around a gate, each written as a sum, so that the shape of the XORs hides nothing.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal};

use crate::network::Network;
use crate::random::Draw;
use xag_core::internal::Bits;

/// Of a node with many readers, only so many are looked at.
const FANOUT_SAMPLE: usize = 24;
/// The most nodes for each term, which bounds the XORs taken in.
const NODES_PER_TERM: usize = 6;

/// A node and its distance from the centre.
pub(crate) type Reached = (usize, u32);

pub(crate) struct Member<const N: usize> {
    pub(crate) node: usize,
    pub(crate) distance: u32,
    /// The gate over the numbers of members, unless a fan-in lies outside.
    pub(crate) gate: Option<Gate>,
    pub(crate) sum: Bits<N>,
}

/// Term 0 is the constant 1. Each member that is not an XOR of members is a term.
pub(crate) struct Neighbourhood<const N: usize> {
    /// In topological order.
    pub(crate) members: Vec<Member<N>>,
    /// The node of each term.
    pub(crate) terms: Vec<usize>,
}

impl<const N: usize> Neighbourhood<N> {
    /// `reached` holds at most `64 * N` terms.
    pub(crate) fn new(network: &Network, mut reached: Vec<Reached>) -> Self {
        reached.sort_by_cached_key(|&(node, _)| (network.nodes[node].level, node));
        let mut numbers = FxHashMap::with_capacity_and_hasher(reached.len(), Default::default());
        let mut this = Self {
            members: Vec::with_capacity(reached.len()),
            terms: vec![0],
        };
        for (node, distance) in reached {
            let local = |fanin: Signal| {
                let number = numbers.get(&fanin.node())?;
                Some(Signal::new(*number, fanin.is_inverted()))
            };
            let gate = network.nodes[node].gate.and_then(|gate| match gate {
                Gate::And(a, b) => Some(Gate::And(local(a)?, local(b)?)),
                Gate::Xor(a, b) => Some(Gate::Xor(local(a)?, local(b)?)),
            });
            let sum = match gate {
                Some(Gate::Xor(a, b)) => this.sum(a) ^ this.sum(b),
                _ if node == 0 => Bits::ZERO,
                _ => {
                    this.terms.push(node);
                    Bits::unit(this.terms.len() - 1)
                }
            };
            numbers.insert(node, this.members.len());
            this.members.push(Member {
                node,
                distance,
                gate,
                sum,
            });
        }
        this
    }

    /// The sum of a signal over the numbers of members.
    pub(crate) fn sum(&self, signal: Signal) -> Bits<N> {
        self.members[signal.node()].sum ^ Bits::unit(0).only_if(signal.is_inverted())
    }

    /// The two factors of a member that is an AND of members.
    pub(crate) fn factors(&self, member: usize) -> Option<[Bits<N>; 2]> {
        let gate = self.members[member].gate.filter(|gate| gate.is_and())?;
        Some(gate.fanins().map(|fanin| self.sum(fanin)))
    }
}

/// All live nodes.
pub(crate) fn everything(network: &Network) -> Vec<Reached> {
    let live = |&node: &usize| network.nodes[node].readers > 0;
    let nodes = (0..network.nodes.len()).filter(live);
    nodes.map(|node| (node, 0)).collect()
}

/// How far a search has come with a node. Between searches every node is outside.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Outside,
    Reached,
    /// Its fan-ins are reached too.
    Opened,
}

/// More than any one step adds to a distance.
const BUCKETS: usize = 128;

/// Working memory for the search for near nodes.
pub(crate) struct Explorer {
    marks: Vec<Mark>,
    /// The gates that wait, by their distance.
    buckets: [Vec<u32>; BUCKETS],
}

impl Explorer {
    pub(crate) fn new() -> Self {
        Self {
            marks: Vec::new(),
            buckets: std::array::from_fn(|_| Vec::new()),
        }
    }

    /// The nodes nearest to the gate `centre` that make up at most `limit` terms.
    pub(crate) fn around(
        &mut self,
        network: &Network,
        centre: usize,
        limit: usize,
        rng: &mut Rng,
    ) -> Vec<Reached> {
        let mut reached = Vec::with_capacity(2 * limit);
        self.marks.resize(network.nodes.len(), Mark::Outside);
        self.enqueue(0, centre as u32);
        let climb = rng.u32(6..20);
        let (mut terms, mut distance, mut last_hit) = (1, 0, 0);
        while terms + 3 <= limit
            && reached.len() <= NODES_PER_TERM * limit
            && distance - last_hit < BUCKETS as u32
        {
            let Some(gate) = self.buckets[distance as usize % BUCKETS].pop() else {
                distance += 1;
                continue;
            };
            let gate = gate as usize;
            last_hit = distance;
            if self.marks[gate] == Mark::Opened || network.nodes[gate].gate.is_none() {
                continue;
            }
            for node in network.fanins(gate).chain([gate]) {
                if self.marks[node] == Mark::Outside {
                    self.marks[node] = Mark::Reached;
                    reached.push((node, distance));
                    terms += 1;
                    self.enqueue_neighbours(network, (node, distance), climb, rng);
                }
            }
            self.marks[gate] = Mark::Opened;
            terms -= usize::from(!network.is_and(gate));
        }
        self.buckets.iter_mut().for_each(Vec::clear);
        for &(node, _) in &reached {
            self.marks[node] = Mark::Outside;
        }
        reached
    }

    #[inline]
    fn enqueue(&mut self, distance: u32, gate: u32) {
        self.buckets[distance as usize % BUCKETS].push(gate);
    }

    /// Offers the node's own gate, and its readers. `climb` is the distance to an AND among those.
    #[inline]
    fn enqueue_neighbours(
        &mut self,
        network: &Network,
        (node, distance): Reached,
        climb: u32,
        rng: &mut Rng,
    ) {
        let mut bits = rng.u64(..);
        let mut noise = || {
            bits >>= 2;
            bits as u32 & 3
        };
        let down = if network.is_and(node) { 8 } else { 5 };
        self.enqueue(distance + down + noise(), node as u32);

        let fanouts = &network.nodes[node].fanouts;
        let crowd = 3 * network.nodes[node].readers.max(1).ilog2();
        let start = rng.below(1 + fanouts.len().saturating_sub(FANOUT_SAMPLE));
        for &fanout in fanouts[start..].iter().take(FANOUT_SAMPLE) {
            let Some(reader) = network.nodes[fanout as usize].gate else {
                continue;
            };
            let [a, b] = reader
                .fanins()
                .map(|it| self.marks[it.node()] != Mark::Outside);
            let up = if reader.is_and() { climb } else { 5 };
            let step = if a & b { 2 } else { up + crowd + noise() };
            self.enqueue(distance + step, fanout);
        }
    }
}
