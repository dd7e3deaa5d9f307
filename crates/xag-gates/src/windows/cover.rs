//! Cuts a circuit into windows with few leaves, and finds an order for them.

use fastrand::Rng;

use crate::graph::{Graph, Node};

/// The gates of a window, and the leaves by which a cut may pass its limit on the way to a narrower one.
const MAX_GATES: usize = 200;
const DETOUR: usize = 24;
/// A node with more readers is not searched for gates that fit in.
const MAX_READERS: usize = 64;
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

/// Groups that hold each gate once. Each reads at most `max_leaves` nodes, all from earlier groups.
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
            groups.push(group);
        }
        groups
    }
}
