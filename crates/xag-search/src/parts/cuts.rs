//! The narrow places below a gate, by maximum flow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal};

use crate::network::{Network, Node};

/// The nodes below the gate that are looked at.
const CONE_NODES: usize = 500;
/// No node, fan-in or end. These are numbered within a cone.
const NONE: u16 = u16::MAX;

/// The fan-in cone of a gate, with paths from it that share no node. Node 0 is the gate.
///
/// Node `n` has an upper end `2n` and a lower end `2n + 1`, with room for one path between them.
struct Cone {
    nodes: Vec<usize>,
    /// `NONE` for a node at the lower edge, where paths end.
    fanins: Vec<[u16; 2]>,
    /// The fan-ins that read a node, as a linked list. Those of node `n` are `2n` and `2n + 1`.
    first_reader: Vec<u16>,
    next_reader: Vec<u16>,
    /// The most gates between the top and each node, if the rule asks for it.
    distances: Vec<u16>,
    /// The nodes that no cut may hold, where paths begin.
    is_inside: Vec<bool>,
    /// For a node on a path, the one before it.
    previous: Vec<u16>,
    /// For each end, from where the last search reached it.
    reached: Vec<u16>,
    pending: Vec<u16>,
}

/// Which node of a cut the next one passes. It must not be an input of the block that is sought, and
/// each rule is wrong about some blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// Wrong for an input that only the last gates read.
    Nearest,
    /// Wrong for an input that comes late.
    Highest,
    /// Wrong for an input with few readers.
    LeastRead,
}

pub(super) const RULES: [Rule; 3] = [Rule::Nearest, Rule::Highest, Rule::LeastRead];

/// Ever wider sets of nodes that separate `gate` from the inputs. Each is the lowest of its width,
/// given the nodes that the one before has passed. An input has none.
pub(super) fn cuts_below(
    network: &Network,
    gate: usize,
    rule: Rule,
) -> impl Iterator<Item = Vec<usize>> {
    let mut cone = (network.nodes[gate].gate).map(|_| Cone::of(network, gate, rule));
    std::iter::from_fn(move || {
        let mut rest = cone.take()?;
        let cut = rest.lowest_minimum_cut();
        let nodes = cut.iter().map(|&node| rest.nodes[node]).collect();
        let gates = cut.into_iter().filter(|&node| !rest.is_at_edge(node));
        let rank = |&node: &usize| {
            let Node {
                level,
                readers,
                gate,
                ..
            } = network.nodes[rest.nodes[node]];
            match rule {
                Rule::Nearest => rest.distances[node].into(),
                Rule::Highest => u64::MAX - level,
                Rule::LeastRead => u64::from(readers) << u32::from(!gate.is_some_and(Gate::is_and)),
            }
        };
        if let Some(next) = gates.min_by_key(rank) {
            rest.pass(next);
            cone = Some(rest);
        }
        Some(nodes)
    })
}

impl Cone {
    /// Takes in the highest nodes first under that rule, and else the nearest.
    fn of(network: &Network, gate: usize, rule: Rule) -> Self {
        let room = CONE_NODES + 2;
        let (mut nodes, mut fanins) = (Vec::with_capacity(room), vec![[NONE; 2]; room]);
        let mut numbers = FxHashMap::with_capacity_and_hasher(room, Default::default());
        let mut highest = BinaryHeap::new();
        nodes.push(gate);
        let mut next = Some(0);
        while let Some(number) = next.filter(|_| nodes.len() < CONE_NODES) {
            let gate = network.nodes[nodes[number]].gate;
            let number_of = |fanin: Signal| {
                *numbers.entry(fanin.node() as u32).or_insert_with(|| {
                    if rule == Rule::Highest {
                        highest.push((network.nodes[fanin.node()].level, Reverse(nodes.len())));
                    }
                    nodes.push(fanin.node());
                    nodes.len() as u16 - 1
                })
            };
            fanins[number] = gate.map_or([NONE; 2], |gate| gate.fanins().map(number_of));
            next = match rule {
                Rule::Highest => highest.pop().map(|(_, Reverse(number))| number),
                _ => Some(number + 1).filter(|&next| next < nodes.len()),
            };
        }
        let count = nodes.len();
        fanins.truncate(count);
        let (mut first_reader, mut next_reader) = (vec![NONE; count], vec![NONE; 2 * count]);
        for (reader, &fanin) in fanins.as_flattened().iter().enumerate() {
            if let Some(first) = first_reader.get_mut(usize::from(fanin)) {
                next_reader[reader] = std::mem::replace(first, reader as u16);
            }
        }
        let mut distances = vec![0; count];
        if rule == Rule::Nearest {
            // In a fresh network a gate comes after its fan-ins.
            let mut from_the_top = Vec::from_iter(0..count);
            from_the_top.sort_unstable_by_key(|&node| Reverse(nodes[node]));
            for node in from_the_top {
                for fanin in fanins[node].into_iter().filter(|&fanin| fanin != NONE) {
                    let fanin = usize::from(fanin);
                    distances[fanin] = distances[fanin].max(distances[node] + 1);
                }
            }
        }
        Self {
            is_inside: (0..count).map(|node| node == 0).collect(),
            previous: vec![NONE; count],
            reached: vec![NONE; 2 * count],
            pending: Vec::with_capacity(2 * count),
            nodes,
            fanins,
            first_reader,
            next_reader,
            distances,
        }
    }

    fn is_at_edge(&self, node: usize) -> bool {
        self.fanins[node][0] == NONE
    }

    fn lowest_minimum_cut(&mut self) -> Vec<usize> {
        while let Some(end) = self.search() {
            self.reroute(end);
        }
        let ends = self.reached.chunks_exact(2).enumerate();
        let cut = ends.filter(|(_, ends)| ends[0] == NONE && ends[1] != NONE);
        cut.map(|(node, _)| node).collect()
    }

    /// Makes the next cut lie below `node` of the last one. The last search has a path for that.
    fn pass(&mut self, node: usize) {
        for (is_inside, ends) in self.is_inside.iter_mut().zip(self.reached.chunks_exact(2)) {
            *is_inside = ends[1] == NONE;
        }
        self.is_inside[node] = true;
        self.reroute(2 * node as u16 + 1);
    }

    /// Searches upwards from the lower edge, against the residual graph, for an end that is inside.
    fn search(&mut self) -> Option<u16> {
        self.reached.fill(NONE);
        self.pending.clear();
        for node in 0..self.nodes.len() {
            if self.is_at_edge(node) {
                self.reach(2 * node as u16 + 1, 2 * node as u16 + 1);
            }
        }
        while let Some(end) = self.pending.pop() {
            let (node, is_upper) = (usize::from(end / 2), end % 2 == 0);
            if self.is_inside[node] {
                return Some(end);
            }
            if (self.previous[node] != NONE) == is_upper {
                self.reach(end ^ 1, end);
            }
            if is_upper {
                let mut reader = self.first_reader[node];
                while reader != NONE {
                    self.reach(reader | 1, end);
                    reader = self.next_reader[usize::from(reader)];
                }
            } else {
                for fanin in self.fanins[node] {
                    if self.previous.get(usize::from(fanin)) == Some(&(end / 2)) {
                        self.reach(2 * fanin, end);
                    }
                }
            }
        }
        None
    }

    fn reach(&mut self, end: u16, from: u16) {
        if self.reached[usize::from(end)] == NONE {
            self.reached[usize::from(end)] = from;
            self.pending.push(end);
        }
    }

    /// Follows the search back from `end` to the lower edge, and adds that path.
    fn reroute(&mut self, mut end: u16) {
        while self.reached[usize::from(end)] != end {
            let next = self.reached[usize::from(end)];
            if end % 2 == 1 {
                self.previous[usize::from(next / 2)] = if next == end ^ 1 { NONE } else { end / 2 };
            }
            end = next;
        }
    }
}
