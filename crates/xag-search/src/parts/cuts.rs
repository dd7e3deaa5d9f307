//! The narrow places below a gate, by maximum flow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal};

use crate::network::{Network, Node};

/// The nodes below the gate that are looked at.
const CONE_NODES: usize = 500;

/// The fan-in cone of a gate, with paths from it that share no node. Node 0 is the gate.
struct Cone {
    nodes: Vec<usize>,
    /// `None` for a node at the lower edge, where paths end.
    fanins: Vec<Option<[usize; 2]>>,
    readers: Vec<Vec<usize>>,
    /// The most gates between the top and each node.
    distances: Vec<usize>,
    /// The nodes that no cut may hold, where paths begin.
    is_inside: Vec<bool>,
    /// For a node on a path, the one before it.
    previous: Vec<Option<usize>>,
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
/// given the nodes that the one before has passed.
pub(super) fn cuts_below(
    network: &Network,
    gate: usize,
    rule: Rule,
) -> impl Iterator<Item = Vec<usize>> {
    let mut cone = Some(Cone::of(network, gate, rule == Rule::Highest));
    std::iter::from_fn(move || {
        let mut rest = cone.take()?;
        let (cut, above) = rest.lowest_minimum_cut();
        let nodes = cut.iter().map(|&node| rest.nodes[node]).collect();
        let gates = cut.into_iter().filter(|&node| rest.fanins[node].is_some());
        let rank = |&node: &usize| {
            let Node {
                level,
                readers,
                gate,
                ..
            } = network.nodes[rest.nodes[node]];
            match rule {
                Rule::Nearest => rest.distances[node] as u64,
                Rule::Highest => u64::MAX - level,
                Rule::LeastRead => u64::from(readers) << u32::from(!gate.is_some_and(Gate::is_and)),
            }
        };
        if let Some(next) = gates.min_by_key(rank) {
            rest.is_inside = above;
            rest.is_inside[next] = true;
            cone = Some(rest);
        }
        Some(nodes)
    })
}

/// A node has an upper and a lower end, with room for one path between them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Upper,
    Lower,
}

impl Cone {
    /// Takes in the highest nodes first `by_level`, and else the nearest.
    fn of(network: &Network, gate: usize, by_level: bool) -> Self {
        let (mut nodes, mut fanins) = (vec![gate], vec![None]);
        let mut numbers = FxHashMap::default();
        let mut pending = BinaryHeap::from([(0, Reverse(0))]);
        while let Some((_, Reverse(number))) = pending.pop().filter(|_| nodes.len() < CONE_NODES) {
            let gate = network.nodes[nodes[number]].gate;
            let number_of = |fanin: Signal| {
                *numbers.entry(fanin.node()).or_insert_with(|| {
                    let level = network.nodes[fanin.node()].level * u64::from(by_level);
                    pending.push((level, Reverse(nodes.len())));
                    nodes.push(fanin.node());
                    nodes.len() - 1
                })
            };
            fanins[number] = gate.map(|gate| gate.fanins().map(number_of));
            fanins.resize(nodes.len(), None);
        }
        let mut from_the_top: Vec<usize> = (0..nodes.len()).collect();
        from_the_top.sort_by_key(|&node| Reverse(network.nodes[nodes[node]].level));
        let (mut readers, mut distances) = (vec![Vec::new(); nodes.len()], vec![0; nodes.len()]);
        for node in from_the_top {
            for fanin in fanins[node].into_iter().flatten() {
                readers[fanin].push(node);
                distances[fanin] = distances[fanin].max(distances[node] + 1);
            }
        }
        Self {
            is_inside: (0..nodes.len()).map(|node| node == 0).collect(),
            previous: vec![None; nodes.len()],
            nodes,
            fanins,
            readers,
            distances,
        }
    }

    /// The cut, and which nodes lie above it.
    fn lowest_minimum_cut(&mut self) -> (Vec<usize>, Vec<bool>) {
        let reached = loop {
            if let Some(reached) = self.add_path() {
                break reached;
            }
        };
        let is_cut = |&node: &usize| reached[node][0].is_none() && reached[node][1].is_some();
        let above = reached.iter().map(|ends| ends[1].is_none()).collect();
        ((0..self.nodes.len()).filter(is_cut).collect(), above)
    }

    /// Searches upwards from the lower edge, against the residual graph, and adds the path that it
    /// finds. If there is none, returns for each end of each node from where it was reached.
    #[expect(clippy::type_complexity, reason = "it is spelt out only here")]
    fn add_path(&mut self) -> Option<Vec<[Option<(usize, End)>; 2]>> {
        let mut reached = vec![[None; 2]; self.nodes.len()];
        let edge = (0..self.nodes.len()).filter(|&node| self.fanins[node].is_none());
        let mut pending: Vec<_> = edge
            .map(|node| ((node, End::Lower), (node, End::Lower)))
            .collect();
        while let Some((at @ (node, end), from)) = pending.pop() {
            if reached[node][end as usize].is_some() {
                continue;
            }
            reached[node][end as usize] = Some(from);
            if self.is_inside[node] {
                self.reroute(at, &reached);
                return None;
            }
            if self.previous[node].is_some() == (end == End::Upper) {
                let other = if end == End::Upper {
                    End::Lower
                } else {
                    End::Upper
                };
                pending.push(((node, other), at));
            }
            match end {
                End::Upper => {
                    let readers = self.readers[node].iter();
                    pending.extend(readers.map(|&reader| ((reader, End::Lower), at)));
                }
                End::Lower => {
                    let fanins = self.fanins[node].into_iter().flatten();
                    let next = fanins.filter(|&fanin| self.previous[fanin] == Some(node));
                    pending.extend(next.map(|fanin| ((fanin, End::Upper), at)));
                }
            }
        }
        Some(reached)
    }

    /// Follows the search back from `at` to the lower edge.
    fn reroute(&mut self, mut at: (usize, End), reached: &[[Option<(usize, End)>; 2]]) {
        while let Some(next) = reached[at.0][at.1 as usize].filter(|&next| next != at) {
            match (at, next) {
                ((node, End::Lower), (same, _)) if node == same => self.previous[node] = None,
                ((node, End::Lower), (fanin, _)) => self.previous[fanin] = Some(node),
                _ => {}
            }
            at = next;
        }
    }
}
