//! What surrounds one gate of a network, and how to put another node in its place.

use xag_core::Signal;

use super::network::{Network, Node};
use xag_core::internal::Bits;

/// Optional gates that a window tracks. The other bits of a word are for gates added later.
const MAX_OPTIONAL: usize = 56;

/// What a window knows about a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// The optional gates that stay if this node is used, one bit each.
    pub(super) keeps: u64,
    /// Its AND depth, if there is a limit.
    pub(super) depth: u16,
    pub(super) is_dependent: bool,
    is_needed: bool,
    image: u16,
}

/// A gate, the rows on which it matters, and the gates that live only for its sake.
pub(super) struct Window<const W: usize> {
    pub(super) gate: usize,
    pub(super) care: Bits<W>,
    pub(super) marks: Vec<Mark>,
    /// The gates that go unless the replacement reads them.
    pub(super) optional: Vec<Node>,
    /// Which of those are ANDs.
    pub(super) optional_ands: u64,
    /// The greatest AND depth that the replacement may have.
    pub(super) max_depth: u16,
    flipped: Vec<Bits<W>>,
}

impl<const W: usize> Window<W> {
    pub(super) fn new() -> Self {
        Self {
            gate: 0,
            care: Bits::ZERO,
            marks: Vec::new(),
            optional: Vec::new(),
            optional_ands: 0,
            max_depth: u16::MAX,
            flipped: Vec::new(),
        }
    }

    pub(super) fn focus(&mut self, network: &Network<W>, gate: usize, max_depth: Option<usize>) {
        self.gate = gate;
        self.marks.clear();
        self.marks.resize(network.nodes.len(), Mark::default());
        self.find_dependents(network);
        self.care = self.observed_rows(network);
        self.find_optional(network);
        if let Some(max_depth) = max_depth {
            self.find_depths(network, max_depth);
        }
    }

    fn find_dependents(&mut self, network: &Network<W>) {
        let marks = &mut self.marks[..];
        marks[self.gate].is_dependent = true;
        for (index, node) in network.nodes.iter().enumerate().skip(self.gate + 1) {
            let [a, b] = node.fanins();
            marks[index].is_dependent = marks[a].is_dependent | marks[b].is_dependent;
        }
    }

    /// The rows on which inverting the gate changes an output.
    fn observed_rows(&mut self, network: &Network<W>) -> Bits<W> {
        self.flipped.clone_from(&network.values);
        self.flipped[self.gate] = !network.values[self.gate];
        for (index, node) in network.nodes.iter().enumerate().skip(self.gate + 1) {
            let [a, b] = node.fanins();
            self.flipped[index] = node.apply([self.flipped[a], self.flipped[b]]);
        }
        let nodes = network.outputs.iter().map(|output| output.node());
        nodes.fold(Bits::ZERO, |rows, node| {
            rows | (self.flipped[node] ^ network.values[node])
        })
    }

    fn find_optional(&mut self, network: &Network<W>) {
        for output in &network.outputs {
            self.marks[output.node()].is_needed = true;
        }
        let mut count = 0;
        let mut optional = [0; MAX_OPTIONAL + 1];
        for index in (network.first_gate..network.nodes.len()).rev() {
            let is_needed = self.marks[index].is_needed | (count == MAX_OPTIONAL);
            optional[count] = index as u16;
            count += usize::from(!is_needed);
            for fanin in network.nodes[index].fanins() {
                self.marks[fanin].is_needed |= is_needed & (index != self.gate);
            }
        }
        self.optional.clear();
        self.optional_ands = 0;
        for &index in optional[..count].iter().rev() {
            let index = usize::from(index);
            self.marks[index].keeps = self.track(network.nodes[index]);
        }
    }

    /// Gives an optional gate its bit, and returns all that it keeps.
    fn track(&mut self, node: Node) -> u64 {
        let bit = self.optional.len();
        self.optional.push(node);
        self.optional_ands |= u64::from(node.is_and) << bit;
        let [a, b] = node.fanins();
        1 << bit | self.marks[a].keeps | self.marks[b].keeps
    }

    /// The depth of a dependent node counts only the ANDs between the gate and it.
    fn find_depths(&mut self, network: &Network<W>, max_depth: usize) {
        let mut height = 0;
        for (index, node) in network.nodes.iter().enumerate().skip(network.first_gate) {
            let is_dependent = self.marks[index].is_dependent;
            let fanins = node.fanins().map(|fanin| self.marks[fanin]);
            let alike = fanins
                .iter()
                .filter(|mark| mark.is_dependent == is_dependent);
            let depth = alike.map(|mark| mark.depth + u16::from(node.is_and)).max();
            self.marks[index].depth = depth.unwrap_or(0);
            if is_dependent {
                height = height.max(self.marks[index].depth);
            }
        }
        self.max_depth = u16::try_from(max_depth).unwrap_or(u16::MAX) - height;
    }

    /// Appends a gate that does not depend on the one in focus, and that nothing reads yet.
    pub(super) fn add(&mut self, network: &mut Network<W>, node: Node) -> usize {
        let [a, b] = node.fanins().map(|fanin| self.marks[fanin].depth);
        let mark = Mark {
            keeps: self.track(node),
            depth: a.max(b) + u16::from(node.is_and),
            ..Mark::default()
        };
        self.marks.push(mark);
        network.push(node)
    }

    /// Writes to `result` the network with `replacement` for the gate and no dead gates.
    pub(super) fn replace(
        &mut self,
        network: &Network<W>,
        replacement: usize,
        result: &mut Network<W>,
    ) {
        let gates = network.first_gate..network.nodes.len();
        let marks = &mut self.marks[..];
        for (index, mark) in marks.iter_mut().enumerate() {
            mark.is_needed = mark.is_dependent;
            mark.image = index as u16;
        }
        marks[self.gate].is_needed = false;
        marks[replacement].is_needed = true;
        for output in network
            .outputs
            .iter()
            .filter(|output| output.node() != self.gate)
        {
            marks[output.node()].is_needed = true;
        }
        for index in gates.clone().rev() {
            let is_needed = marks[index].is_needed & (index != self.gate);
            for fanin in network.nodes[index].fanins() {
                marks[fanin].is_needed |= is_needed;
            }
        }
        result.truncate(network.first_gate);
        let mut copy = |marks: &mut [Mark], index: usize| {
            let node = network.nodes[index];
            let [a, b] = node.fanins().map(|fanin| usize::from(marks[fanin].image));
            let node = Node::new(node.is_and, a, b);
            marks[index].image = if marks[index].is_dependent {
                result.push(node)
            } else {
                result.push_with_value(node, network.values[index])
            } as u16;
        };
        for index in gates.clone() {
            if marks[index].is_needed & !marks[index].is_dependent {
                copy(marks, index);
            }
        }
        marks[self.gate].image = marks[replacement].image;
        for index in self.gate + 1..gates.end {
            if marks[index].is_dependent {
                copy(marks, index);
            }
        }
        for (new, old) in result.outputs.iter_mut().zip(&network.outputs) {
            *new = Signal::new(usize::from(marks[old.node()].image), old.is_inverted());
        }
    }
}
