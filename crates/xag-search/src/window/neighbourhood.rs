//! The nodes around a gate, each written as a sum, so that the shape of the XORs hides nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal};

use crate::network::Network;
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

/// How far [`around`] has come with a node. Between calls every node is outside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Outside,
    Reached,
    /// Its fan-ins are reached too.
    Opened,
}

/// The nodes nearest to the gates `centres` that make up at most `limit` terms.
pub(crate) fn around(
    network: &Network,
    centres: &[usize],
    limit: usize,
    marks: &mut Vec<Mark>,
    random: &mut Rng,
) -> Vec<Reached> {
    let mut reached = Vec::with_capacity(2 * limit);
    marks.resize(network.nodes.len(), Mark::Outside);
    let entry = |distance: u32, node: u32| Reverse(u64::from(distance) << 32 | u64::from(node));
    let mut queue = BinaryHeap::with_capacity(8 * limit);
    queue.extend(centres.iter().map(|&centre| entry(0, centre as u32)));
    let climb = random.u32(6..20);
    let mut terms = 1;
    while let Some(Reverse(nearest)) = queue.pop() {
        let (distance, gate) = ((nearest >> 32) as u32, nearest as u32 as usize);
        if terms + 3 > limit || reached.len() > NODES_PER_TERM * limit {
            break;
        }
        if network.nodes[gate].gate.is_none() || marks[gate] == Mark::Opened {
            continue;
        }
        for node in network.fanins(gate).chain([gate]) {
            if marks[node] != Mark::Outside {
                continue;
            }
            marks[node] = Mark::Reached;
            reached.push((node, distance));
            terms += 1;
            let down = if network.is_and(node) { 8 } else { 5 };
            queue.push(entry(distance + down + random.u32(..4), node as u32));

            let fanouts = &network.nodes[node].fanouts;
            let crowd = 3 * network.nodes[node].readers.max(1).ilog2();
            let start = random.usize(..=fanouts.len().saturating_sub(FANOUT_SAMPLE));
            for &fanout in fanouts.iter().skip(start).take(FANOUT_SAMPLE) {
                let Some(reader) = network.nodes[fanout as usize].gate else {
                    continue;
                };
                let inside = |fanin: &Signal| marks[fanin.node()] != Mark::Outside;
                let step = match reader {
                    _ if reader.fanins().iter().all(inside) => 2,
                    Gate::Xor(..) => 5 + crowd + random.u32(..4),
                    Gate::And(..) => climb + crowd + random.u32(..4),
                };
                if marks[fanout as usize] != Mark::Opened {
                    queue.push(entry(distance + step, fanout));
                }
            }
        }
        marks[gate] = Mark::Opened;
        terms -= usize::from(!network.is_and(gate));
    }
    reached
        .iter()
        .for_each(|&(node, _)| marks[node] = Mark::Outside);
    reached
}
