//! Cuts a circuit into windows with few leaves, and finds an order for them.

use fastrand::Rng;

use crate::graph::{Graph, Node};

/// The gates of a window, and the leaves by which a cut may pass its limit on the way to a narrower one.
const MAX_GATES: usize = 200;
const DETOUR: usize = 24;
/// A node with more readers is not searched for gates that fit in.
const MAX_READERS: usize = 64;
/// A proof takes all rows of a group's leaves.
pub(super) const MAX_LEAVES: usize = 12;
const FREE: u32 = u32::MAX;

struct Cover<'a> {
    graph: &'a Graph,
    readers: Vec<Vec<Node>>,
    /// The window of each gate.
    owners: Vec<u32>,
    /// The last window in whose making each node was a leaf or a gate.
    seen_by: Vec<u32>,
    windows: Vec<Vec<Node>>,
}

/// Groups that hold each gate once. Each reads only earlier groups, and mostly at most `max_leaves` nodes.
pub(super) fn windows(graph: &Graph, max_leaves: usize, rng: &mut Rng) -> Vec<Vec<Node>> {
    let mut readers = vec![Vec::new(); graph.nodes()];
    for (node, gate) in graph.numbered() {
        (gate.fanins.into_iter().filter(|&it| it != 0))
            .for_each(|it| readers[it as usize].push(node));
    }
    let mut cover = Cover {
        graph,
        readers,
        owners: vec![FREE; graph.nodes()],
        seen_by: vec![FREE; graph.nodes()],
        windows: Vec::new(),
    };
    // From the outputs down, a box is met at its top. The noise moves the borders from pass to pass.
    let mut seeds = Vec::from_iter(graph.numbered().map(|it| it.0));
    let noise = [1, 30, 1000, Node::MAX][rng.u32(..4) as usize];
    seeds.sort_by_cached_key(|&node| {
        std::cmp::Reverse(u64::from(node) + u64::from(rng.u32(..noise)))
    });
    for seed in seeds {
        if cover.owners[seed as usize] == FREE {
            cover.grow(seed, max_leaves);
        }
    }
    cover.in_order()
}

impl Cover<'_> {
    fn is_free(&self, node: Node) -> bool {
        node as usize > self.graph.inputs && self.owners[node as usize] == FREE
    }

    /// Opens the leaf that adds the fewest others, again and again. Then it goes back to the last cut
    /// within the limit, and takes in all that depends on that alone.
    fn grow(&mut self, seed: Node, max_leaves: usize) {
        let window = self.windows.len() as u32;
        let (mut leaves, mut gates, mut seen) = (vec![seed], Vec::new(), vec![0, seed]);
        let mut narrow = (0, Vec::new());
        seen.iter()
            .for_each(|&it| self.seen_by[it as usize] = window);
        while gates.len() < MAX_GATES && leaves.len() <= max_leaves + DETOUR {
            let unseen = |node: Node| {
                self.graph
                    .fanins(node)
                    .into_iter()
                    .filter(|&it| self.seen_by[it as usize] != window)
                    .count()
            };
            let open = (0..leaves.len()).filter(|&at| self.is_free(leaves[at]));
            let Some(at) =
                open.min_by_key(|&at| (unseen(leaves[at]), std::cmp::Reverse(leaves[at])))
            else {
                break;
            };
            gates.push(leaves.swap_remove(at));
            for fanin in self.graph.fanins(gates[gates.len() - 1]) {
                if std::mem::replace(&mut self.seen_by[fanin as usize], window) != window {
                    leaves.push(fanin);
                    seen.push(fanin);
                }
            }
            if leaves.len() <= max_leaves {
                narrow = (gates.len(), leaves.clone());
            }
        }
        gates.truncate(narrow.0);
        seen[1..]
            .iter()
            .for_each(|&it| self.seen_by[it as usize] = FREE);
        let mut inside = [narrow.1, gates.clone()].concat();
        inside
            .iter()
            .for_each(|&it| self.seen_by[it as usize] = window);
        while let Some(node) = inside.pop() {
            for &reader in self.readers[node as usize].iter().take(MAX_READERS) {
                let is_seen = |it: Node| self.seen_by[it as usize] == window;
                if gates.len() < MAX_GATES
                    && self.is_free(reader)
                    && !is_seen(reader)
                    && self.graph.fanins(reader).into_iter().all(is_seen)
                {
                    self.seen_by[reader as usize] = window;
                    gates.push(reader);
                    inside.push(reader);
                }
            }
        }
        gates.sort_unstable();
        gates
            .iter()
            .for_each(|&it| self.owners[it as usize] = window);
        self.windows.push(gates);
    }

    /// Where windows wait for each other, the part of one that is ready goes first by itself.
    fn in_order(mut self) -> Vec<Vec<Node>> {
        let mut is_done = vec![false; self.graph.nodes()];
        is_done[..=self.graph.inputs].fill(true);
        let mut waits = vec![0; self.windows.len()];
        let (readers, owners) = (&self.readers, &self.owners);
        let crossings = |node: Node| {
            readers[node as usize]
                .iter()
                .map(|&it| owners[it as usize])
                .filter(move |&it| it != owners[node as usize])
        };
        (self.graph.numbered().flat_map(|it| crossings(it.0)))
            .for_each(|it| waits[it as usize] += 1);
        let mut ready = Vec::from_iter((0..waits.len()).filter(|&it| waits[it] == 0));
        let (mut groups, mut earliest) =
            (Vec::new(), self.graph.numbered().map(|it| it.0 as usize));
        while let Some(window) = ready
            .pop()
            .or_else(|| Some(self.owners[earliest.find(|&it| !is_done[it])?] as usize))
        {
            let is_ready = |node: &mut Node| {
                is_done[*node as usize] = self
                    .graph
                    .fanins(*node)
                    .iter()
                    .all(|&it| is_done[it as usize]);
                is_done[*node as usize]
            };
            let group = Vec::from_iter(self.windows[window].extract_if(.., is_ready));
            for other in group.iter().copied().flat_map(crossings) {
                waits[other as usize] -= 1;
                ready.extend((waits[other as usize] == 0).then_some(other as usize));
            }
            groups.extend(narrow_runs(self.graph, &group));
        }
        groups
    }
}

/// The part of a window that went first leaves more leaves to the rest, which may have to be cut.
fn narrow_runs(graph: &Graph, gates: &[Node]) -> Vec<Vec<Node>> {
    let (mut runs, mut leaves) = (Vec::<Vec<Node>>::new(), Vec::new());
    for &gate in gates {
        let run = runs.last().map_or(&[][..], Vec::as_slice);
        let fanins = graph.fanins(gate).into_iter().filter(|&it| it != 0);
        for fanin in fanins.clone().filter(|it| run.binary_search(it).is_err()) {
            leaves.extend((!leaves.contains(&fanin)).then_some(fanin));
        }
        match runs.last_mut().filter(|_| leaves.len() <= MAX_LEAVES) {
            Some(run) => run.push(gate),
            None => {
                runs.push(vec![gate]);
                leaves = fanins.collect();
            }
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Gate;
    use crate::table::XOR;

    #[test]
    fn groups_are_narrow_and_in_order_also_where_windows_wait_for_each_other() {
        let mut rng = Rng::with_seed(0);
        for _ in 0..20 {
            // Most gates read a few early nodes, so a window is wide within and has late leaves.
            let mut graph = Graph::new(30);
            for _ in 0..3000 {
                let nodes = graph.nodes() as Node;
                let [a, b] = [(); 2]
                    .map(|()| nodes - rng.u32(1..nodes.min([30, 30, 30, 300][nodes as usize % 4])));
                graph.add(Gate::binary(XOR, a, b));
            }
            let mut done = Vec::from_iter(0..=30);
            for group in windows(&graph, 12, &mut rng) {
                let mut leaves = Vec::from_iter(group.iter().flat_map(|&it| graph.fanins(it)));
                leaves.retain(|it| *it != 0 && !group.contains(it));
                leaves.sort_unstable();
                leaves.dedup();
                assert!(leaves.len() <= MAX_LEAVES && leaves.iter().all(|it| done.contains(it)));
                done.extend(group);
            }
            done.sort_unstable();
            assert!(done.into_iter().eq(0..graph.nodes() as Node));
        }
    }

    #[test]
    fn a_wide_rest_is_cut() {
        let mut graph = Graph::new(60);
        let gates = Vec::from_iter((1..=30).map(|it| graph.add(Gate::binary(XOR, it, it + 30))));
        let lengths = Vec::from_iter(narrow_runs(&graph, &gates).iter().map(Vec::len));
        assert_eq!(lengths, [6; 5]);
    }
}
