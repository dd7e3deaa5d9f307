//! A circuit of ANDs with any number of fan-ins, and of XORs, with each node's value on all rows.

use xag_core::internal::{SharingBuilder, Work};
use xag_core::{Gate, Signal, TruthTable, Xag};

/// The constant and the inputs have no fan-ins.
#[derive(Clone, Default)]
pub(super) struct Node {
    pub(super) is_xor: bool,
    pub(super) fanins: Vec<Signal>,
}

#[derive(Default)]
pub(super) struct Network {
    inputs: usize,
    pub(super) nodes: Vec<Node>,
    outputs: Vec<Signal>,
    /// The gates that an output needs, each after its fan-ins.
    pub(super) order: Vec<usize>,
    /// How many of those gates and of the outputs read each node.
    pub(super) readers: Vec<u32>,
    /// The node of the last call to `care`, and the nodes that depend on it.
    pub(super) is_in_cone: Vec<bool>,
    tables: Vec<Vec<u64>>,
    /// The tables of that cone with its first node inverted.
    flipped: Vec<Vec<u64>>,
    pub(super) work: Work,
}

impl Network {
    /// Becomes `xag`, with each AND merged into the one AND that reads it uninverted.
    pub(super) fn load(&mut self, xag: &Xag) {
        self.inputs = xag.inputs();
        self.outputs = xag.outputs().to_vec();
        self.nodes = vec![Node::default(); 1 + self.inputs];
        self.nodes.extend(xag.gates().iter().map(|gate| Node {
            is_xor: !gate.is_and(),
            fanins: gate.fanins().to_vec(),
        }));
        self.sort();
        for node in self.order.clone() {
            let is_and = |node: usize| xag.gate(node).is_some_and(Gate::is_and);
            for fanin in std::mem::take(&mut self.nodes[node].fanins) {
                let is_private = !fanin.is_inverted() && self.readers[fanin.node()] == 1;
                let merged = match is_private && is_and(node) && is_and(fanin.node()) {
                    true => std::mem::take(&mut self.nodes[fanin.node()].fanins),
                    false => vec![fanin],
                };
                self.nodes[node].fanins.extend(merged);
            }
        }
        self.sort();
        if self.tables.is_empty() {
            let variables = (0..self.inputs).map(|index| TruthTable::variable(self.inputs, index));
            let leaves = [TruthTable::zero(self.inputs)].into_iter().chain(variables);
            self.tables = leaves.map(|table| table.words().to_vec()).collect();
        }
        (0..self.order.len()).for_each(|place| self.simulate(self.order[place]));
    }

    pub(super) fn to_xag(&self) -> Xag {
        let mut builder = SharingBuilder::new(self.inputs, 2 * self.order.len());
        let mut images = Vec::from_iter((0..self.nodes.len()).map(|it| Signal::new(it, false)));
        for &node in &self.order {
            let Node { is_xor, fanins } = &self.nodes[node];
            let fanins = fanins.iter().map(|fanin| fanin.mapped(&images));
            images[node] = match is_xor {
                true => fanins.fold(Signal::FALSE, |a, b| builder.xor(a, b)),
                false => fanins.fold(Signal::TRUE, |a, b| builder.and(a, b)),
            };
        }
        builder.finish(&Vec::from_iter(
            self.outputs.iter().map(|it| it.mapped(&images)),
        ))
    }

    /// The inputs and the gates in use.
    pub(super) fn live_nodes(&self) -> impl Iterator<Item = usize> {
        (1..=self.inputs).chain(self.order.iter().copied())
    }

    pub(super) fn is_gate(&self, node: usize) -> bool {
        node > self.inputs
    }

    #[inline]
    pub(super) fn word(&self, signal: Signal, index: usize) -> u64 {
        self.tables[signal.node()][index] ^ inverter(signal)
    }

    /// The rows of `rows` on which some output changes with `node`.
    pub(super) fn care(&mut self, node: usize, rows: &[u64]) -> Vec<u64> {
        self.is_in_cone.clear();
        self.is_in_cone.resize(self.nodes.len(), false);
        self.is_in_cone[node] = true;
        let shows = self.outputs.iter().any(|output| output.node() == node);
        self.flipped.resize(self.tables.len(), Vec::new());
        self.flipped[node].clear();
        self.flipped[node].extend(self.tables[node].iter().map(|word| !word));
        for &gate in self.order.iter().skip_while(|&&gate| gate != node).skip(1) {
            let reads_cone = |fanin: &Signal| self.is_in_cone[fanin.node()];
            self.is_in_cone[gate] = self.nodes[gate].fanins.iter().any(reads_cone);
            if self.is_in_cone[gate] && !shows {
                let mut table = std::mem::take(&mut self.flipped[gate]);
                let source = |node: usize| match self.is_in_cone[node] {
                    true => &self.flipped[node][..],
                    false => &self.tables[node][..],
                };
                self.work += evaluate(&self.nodes[gate], source, &mut table);
                self.flipped[gate] = table;
            }
        }
        self.work += Work(4 * self.order.len() as u64 + rows.len() as u64);
        if shows {
            return rows.to_vec();
        }
        let mut care = vec![0; rows.len()];
        for output in (self.outputs.iter().map(|it| it.node())).filter(|&it| self.is_in_cone[it]) {
            let both = self.tables[output].iter().zip(&self.flipped[output]);
            (care.iter_mut().zip(both)).for_each(|(care, (old, new))| *care |= old ^ new);
            self.work += Work(rows.len() as u64 / 3);
        }
        (care.iter_mut().zip(rows)).for_each(|(care, rows)| *care &= rows);
        care
    }

    /// Makes `node`, which was last asked for its `care`, the AND of `fanins` outside its cone.
    pub(super) fn rewire(&mut self, node: usize, fanins: Vec<Signal>) {
        let is_xor = false;
        self.nodes[node] = Node { is_xor, fanins };
        self.sort();
        let old = std::mem::take(&mut self.tables[node]);
        self.simulate(node);
        if self.tables[node] != old {
            for place in 0..self.order.len() {
                if self.is_in_cone[self.order[place]] && self.order[place] != node {
                    self.simulate(self.order[place]);
                }
            }
        }
    }

    /// Gives `pair` an AND of its own, which all ANDs that have both then read.
    pub(super) fn share(&mut self, pair: [Signal; 2]) {
        let shared = Signal::new(self.nodes.len(), false);
        for &gate in &self.order {
            let Node { is_xor, fanins } = &mut self.nodes[gate];
            if !*is_xor && pair.iter().all(|it| fanins.contains(it)) {
                fanins.retain(|it| !pair.contains(it));
                fanins.push(shared);
            }
        }
        let (is_xor, fanins) = (false, pair.to_vec());
        self.nodes.push(Node { is_xor, fanins });
        self.sort();
        self.simulate(shared.node());
    }

    fn simulate(&mut self, gate: usize) {
        let count = self.tables.len().max(self.nodes.len());
        self.tables.resize(count, Vec::new());
        let mut table = std::mem::take(&mut self.tables[gate]);
        self.work += evaluate(&self.nodes[gate], |node| &self.tables[node], &mut table);
        self.tables[gate] = table;
    }

    fn sort(&mut self) {
        self.order.clear();
        self.readers.clear();
        self.readers.resize(self.nodes.len(), 0);
        let mut stack = Vec::from_iter(self.outputs.iter().map(|it| (it.node(), false)));
        while let Some((node, has_fanins)) = stack.pop() {
            if has_fanins {
                self.order.push(node);
                continue;
            }
            self.readers[node] += 1;
            if self.readers[node] == 1 && self.is_gate(node) {
                stack.push((node, true));
                stack.extend(self.nodes[node].fanins.iter().map(|it| (it.node(), false)));
            }
        }
        self.work += Work(15 * self.order.len() as u64);
    }
}

fn inverter(signal: Signal) -> u64 {
    u64::from(signal.is_inverted()).wrapping_neg()
}

fn evaluate<'a>(gate: &Node, source: impl Fn(usize) -> &'a [u64], table: &mut Vec<u64>) -> Work {
    let first = gate.fanins.first().copied().unwrap_or(Signal::TRUE);
    let second = gate.fanins.get(1).copied().unwrap_or(first);
    let (a, b) = (inverter(first), inverter(second));
    let pairs = source(first.node()).iter().zip(source(second.node()));
    table.clear();
    match gate.is_xor {
        true => table.extend(pairs.map(|(x, y)| x ^ y ^ a ^ b)),
        false => table.extend(pairs.map(|(x, y)| (x ^ a) & (y ^ b))),
    }
    for &fanin in gate.fanins.iter().skip(2) {
        let (words, flip) = (source(fanin.node()), inverter(fanin));
        (table.iter_mut().zip(words)).for_each(|(all, word)| *all &= word ^ flip);
    }
    Work((gate.fanins.len() * (5 + table.len() / 5)) as u64)
}
