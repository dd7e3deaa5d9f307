//! Orders the gates so that few values are live at once.

use fastrand::Rng;

use crate::graph::{Graph, Node};

/// The swaps for each gate cubed, and at most.
const SWAPS_PER_CUBE: usize = 24;
const MAX_SWAPS: usize = 3_000_000;
/// The reader of an output.
const END: Node = Node::MAX;

/// An order of the gates, and what is live in it.
struct Schedule<'a> {
    graph: &'a Graph,
    order: Vec<Node>,
    /// 0 for a node that nothing reads.
    last_readers: Vec<Node>,
    /// The live values before each gate, and after the last.
    live: Vec<usize>,
}

impl<'a> Schedule<'a> {
    fn new(graph: &'a Graph, order: Vec<Node>) -> Self {
        let mut last_readers = vec![0; graph.nodes()];
        for &node in &order {
            graph
                .fanins(node)
                .into_iter()
                .for_each(|it| last_readers[it as usize] = node);
        }
        graph
            .outputs
            .iter()
            .for_each(|it| last_readers[it.node()] = END);
        last_readers[0] = END;
        let inputs = last_readers[1..=graph.inputs]
            .iter()
            .filter(|&&it| it != 0)
            .count();
        let mut schedule = Self {
            graph,
            order,
            last_readers,
            live: vec![inputs],
        };
        for (place, &node) in schedule.order.iter().enumerate() {
            let is_read = schedule.last_readers[node as usize] != 0;
            schedule
                .live
                .push(schedule.live[place] + usize::from(is_read) - schedule.freed(node, [0; 3]));
        }
        schedule
    }

    /// The values that end with `node`, but for those that are still `needed`.
    fn freed(&self, node: Node, needed: [Node; 3]) -> usize {
        let [a, b, c] = self.graph.fanins(node);
        let ends = |it: Node| self.last_readers[it as usize] == node && !needed.contains(&it);
        usize::from(ends(a))
            + usize::from(ends(b) && b != a)
            + usize::from(ends(c) && c != a && c != b)
    }

    /// Less is better.
    fn score(&self) -> (usize, usize) {
        (
            self.live.iter().copied().max().unwrap_or(0),
            self.live.iter().sum(),
        )
    }

    /// Swaps the gate at `place` with the next, if that leaves at most `most` live between them.
    fn try_swap(&mut self, place: usize, most: usize) {
        let (first, second) = (self.order[place], self.order[place + 1]);
        let needed = self.graph.fanins(first);
        let live = self.live[place] + 1 - self.freed(second, needed);
        if live <= most && !self.graph.fanins(second).contains(&first) {
            for reader in needed.map(|it| it as usize) {
                if self.last_readers[reader] == second {
                    self.last_readers[reader] = first;
                }
            }
            self.order.swap(place, place + 1);
            self.live[place + 1] = live;
        }
    }
}

fn as_numbered(graph: &Graph) -> Schedule<'_> {
    Schedule::new(graph, graph.numbered().map(|it| it.0).collect())
}

pub(crate) fn most_live(graph: &Graph) -> usize {
    as_numbered(graph).score().0
}

/// The gates, of which all are read, in a good order. It anneals by swapping neighbours, which
/// changes one count alone.
pub(crate) fn for_few_live_values(graph: &Graph, rng: &mut Rng) -> Vec<Node> {
    let roots = graph.outputs.iter().map(|it| it.node() as Node);
    let depth_first = Schedule::new(graph, graph.cone(roots, |_| false));
    let mut schedule = std::cmp::min_by_key(as_numbered(graph), depth_first, Schedule::score);
    let (mut best, gates) = (
        (schedule.score(), schedule.order.clone()),
        graph.gates.len(),
    );
    let sweeps = (SWAPS_PER_CUBE * gates)
        .saturating_mul(gates)
        .min(MAX_SWAPS / gates.max(1));
    for sweep in 0..sweeps {
        let heat = 0.8 * (1.0 - sweep as f32 / sweeps as f32);
        for step in 1..gates {
            // Sweeps go both ways, so that a gate can travel far in one.
            let place = if sweep % 2 == 0 {
                step - 1
            } else {
                gates - 1 - step
            };
            let (live, draw) = (schedule.live[place + 1], rng.f32());
            // Far below the peak a rise does no harm, and opens other ways.
            let chance = if live + 2 < best.0.0 {
                heat
            } else {
                heat * heat / 4.0
            };
            if draw < 0.9 {
                schedule.try_swap(place, live + usize::from(draw < chance));
            }
        }
        if schedule.score() < best.0 {
            best = (schedule.score(), schedule.order.clone());
        }
    }
    best.1
}
