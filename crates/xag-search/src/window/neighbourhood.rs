//! The nodes around a gate, each written as a sum, so that the shape of the XORs hides nothing.

use fastrand::Rng;
use xag_core::{Gate, Signal};

use crate::network::Network;
use crate::random::Draw;
use xag_core::internal::Bits;

/// Of a node with many readers, only so many are looked at.
const FANOUT_SAMPLE: usize = 12;
/// The most nodes for each term, which bounds the XORs taken in.
const NODES_PER_TERM: usize = 6;

/// A node and its distance from the centre, in topological order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Reached {
    level: u64,
    node: u32,
    distance: u32,
}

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
    /// Of what `explorer` has reached, which is at most `64 * N` terms.
    pub(crate) fn new(network: &Network, explorer: &mut Explorer) -> Self {
        let Explorer {
            reached, numbers, ..
        } = explorer;
        reached.sort_unstable();
        numbers.resize(network.nodes.len(), 0);
        let mut this = Self {
            members: Vec::with_capacity(reached.len()),
            terms: Vec::with_capacity(reached.len() + 1),
        };
        this.terms.push(0);
        for Reached { node, distance, .. } in reached.drain(..) {
            let node = node as usize;
            let local = |fanin: Signal| {
                let number = this.number(numbers, fanin.node())?;
                Some(Signal::new(number, fanin.is_inverted()))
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
            numbers[node] = this.members.len() as u32;
            this.members.push(Member {
                node,
                distance,
                gate,
                sum,
            });
        }
        this
    }

    /// The member for `node`. The `numbers` of other nodes are left over from earlier neighbourhoods.
    #[inline]
    pub(crate) fn number(&self, numbers: &[u32], node: usize) -> Option<usize> {
        let number = *numbers.get(node)? as usize;
        (self.members.get(number)?.node == node).then_some(number)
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
    reached: Vec<Reached>,
    /// For each node of the last neighbourhood, its place among the members.
    pub(crate) numbers: Vec<u32>,
    /// The gates that wait, by their distance.
    buckets: [Vec<u32>; BUCKETS],
}

impl Explorer {
    pub(crate) fn new() -> Self {
        Self {
            marks: Vec::new(),
            reached: Vec::new(),
            numbers: Vec::new(),
            buckets: std::array::from_fn(|_| Vec::new()),
        }
    }

    /// Reaches all live nodes.
    pub(crate) fn everything(&mut self, network: &Network) {
        for node in (0..network.nodes.len()).filter(|&it| network.nodes[it].readers > 0) {
            self.reach(network, node, 0);
        }
    }

    #[inline]
    fn reach(&mut self, network: &Network, node: usize, distance: u32) {
        self.reached.push(Reached {
            level: network.nodes[node].level,
            node: node as u32,
            distance,
        });
    }

    /// Reaches the nodes nearest to the gate `centre` that make up at most `limit` terms.
    pub(crate) fn around(&mut self, network: &Network, centre: usize, limit: usize, rng: &mut Rng) {
        self.marks.resize(network.nodes.len(), Mark::Outside);
        self.enqueue(0, centre as u32);
        let climb = rng.u32(6..20);
        let (mut terms, mut distance, mut last_hit) = (1, 0, 0);
        while terms + 3 <= limit
            && self.reached.len() <= NODES_PER_TERM * limit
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
                    self.reach(network, node, distance);
                    terms += 1;
                    self.enqueue_neighbours(network, (node, distance), climb, rng);
                }
            }
            self.marks[gate] = Mark::Opened;
            terms -= usize::from(!network.is_and(gate));
        }
        self.buckets.iter_mut().for_each(Vec::clear);
        for reached in &self.reached {
            self.marks[reached.node as usize] = Mark::Outside;
        }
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
        (node, distance): (usize, u32),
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
