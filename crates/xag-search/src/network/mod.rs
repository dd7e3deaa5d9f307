//! A circuit that is changed in place.

mod cycles;
mod splicer;
mod sums;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;
use xag_core::internal::Work;
use xag_core::{Gate, Signal, Xag};

use crate::products::Timing;
pub use splicer::Splicer;
pub(crate) use splicer::Spread;

/// The room between the first levels of a gate and its fan-in. New gates fit in there, so a
/// replacement seldom moves the gates above it.
const LEVEL_GAP: u64 = 64;

#[derive(Clone, Default)]
pub(crate) struct Node {
    /// `None` for the constant, the inputs and gates that were removed.
    pub(crate) gate: Option<Gate>,
    /// The gates that read this node, and removed ones that once did.
    pub(crate) fanouts: SmallVec<[u32; 4]>,
    /// How many gates and outputs read this node.
    pub(crate) readers: u32,
    /// Above the level of each fan-in.
    pub(crate) level: u64,
    /// A bound on the AND depth, which the gates above rely on when depth is kept.
    pub(crate) depth: u32,
    successor: Option<Signal>,
    /// Marks the search for a cycle that came here last.
    visit: u32,
}

/// The nodes of an [`Xag`] under their old numbers, then the gates that were added since.
pub(crate) struct Network {
    pub(crate) nodes: Vec<Node>,
    pub(crate) inputs: usize,
    pub(crate) ands: usize,
    pub(crate) xors: usize,
    outputs: Vec<Signal>,
    searches: u32,
    /// The work of searches for cycles.
    pub(crate) work: Work,
}

impl Network {
    pub(crate) fn new(xag: &Xag) -> Self {
        let mut network = Self {
            nodes: vec![Node::default(); 1 + xag.inputs()],
            inputs: xag.inputs(),
            ands: 0,
            xors: 0,
            outputs: xag.outputs().to_vec(),
            searches: 0,
            work: Work::ZERO,
        };
        network.nodes.reserve(2 * xag.gates().len());
        for &gate in xag.gates() {
            let node = network.add(gate).node();
            network.nodes[node].level += LEVEL_GAP - 1;
        }
        xag.outputs().iter().for_each(|&out| network.hold(out));
        (0..xag.nodes()).for_each(|node| network.remove_if_unread(node));
        network
    }

    /// Makes each gate of a fresh network as late as the deadlines of the outputs allow.
    pub(crate) fn postpone(&mut self, timing: &Timing) {
        let gates = 1 + self.inputs..self.nodes.len();
        for node in gates.clone() {
            self.nodes[node].depth = u32::MAX;
        }
        for (output, &deadline) in self.outputs.iter().zip(&timing.deadlines) {
            let depth = &mut self.nodes[output.node()].depth;
            *depth = deadline.min(*depth);
        }
        for node in gates.rev() {
            let Node { gate, depth, .. } = self.nodes[node];
            let needed = depth.saturating_sub(gate.is_some_and(Gate::is_and).into());
            for fanin in self.fanins(node) {
                self.nodes[fanin].depth = self.nodes[fanin].depth.min(needed);
            }
        }
        for (input, &arrival) in self.nodes[1..].iter_mut().zip(&timing.arrivals) {
            input.depth = arrival;
        }
    }

    /// Makes a gate as early as its fan-ins allow, which leaves the slack to the gates above.
    pub(crate) fn hasten(&mut self, node: usize) {
        if let Some(gate) = self.nodes[node].gate {
            self.nodes[node].depth = self.depth_of(gate);
        }
    }

    fn depth_of(&self, gate: Gate) -> u32 {
        let [a, b] = gate.fanins().map(|fanin| self.nodes[fanin.node()].depth);
        a.max(b) + u32::from(gate.is_and())
    }

    pub(crate) fn fanins(&self, node: usize) -> impl Iterator<Item = usize> + use<> {
        let gate = self.nodes[node].gate;
        gate.into_iter().flat_map(Gate::fanins).map(Signal::node)
    }

    /// The live gates that read `node`, once for each fan-in.
    pub(crate) fn readers(&self, node: usize) -> impl Iterator<Item = usize> {
        let fanouts = self.nodes[node].fanouts.iter().map(|&it| it as usize);
        fanouts.filter(|&fanout| self.nodes[fanout].gate.is_some())
    }

    /// What has taken the place of `signal`.
    pub(crate) fn resolved(&self, mut signal: Signal) -> Signal {
        while let Some(successor) = self.nodes[signal.node()].successor {
            signal = successor.invert_if(signal.is_inverted());
        }
        signal
    }

    pub(crate) fn is_and(&self, node: usize) -> bool {
        self.nodes[node].gate.is_some_and(Gate::is_and)
    }

    /// Adds a gate that nothing reads yet.
    pub(crate) fn add(&mut self, gate: Gate) -> Signal {
        let node = self.nodes.len();
        let mut level = 0;
        for fanin in gate.fanins() {
            let fanin = &mut self.nodes[fanin.node()];
            fanin.readers += 1;
            fanin.fanouts.push(node as u32);
            level = level.max(fanin.level + 1);
        }
        *self.counter(gate) += 1;
        self.nodes.push(Node {
            gate: Some(gate),
            level,
            depth: self.depth_of(gate),
            ..Node::default()
        });
        Signal::new(node, false)
    }

    fn counter(&mut self, gate: Gate) -> &mut usize {
        match gate {
            Gate::And(..) => &mut self.ands,
            Gate::Xor(..) => &mut self.xors,
        }
    }

    /// Keeps a signal alive until it is released.
    pub(crate) fn hold(&mut self, signal: Signal) {
        self.nodes[signal.node()].readers += 1;
    }

    pub(crate) fn release(&mut self, signal: Signal) {
        self.nodes[signal.node()].readers -= 1;
        self.remove_if_unread(signal.node());
    }

    pub(crate) fn remove_if_unread(&mut self, node: usize) {
        let mut pending = SmallVec::<[usize; 32]>::new();
        let mut next = Some(node);
        while let Some(node) = next {
            if self.nodes[node].readers == 0
                && let Some(gate) = self.nodes[node].gate.take()
            {
                *self.counter(gate) -= 1;
                self.nodes[node].fanouts = SmallVec::new();
                for fanin in gate.fanins() {
                    self.nodes[fanin.node()].readers -= 1;
                    pending.push(fanin.node());
                }
            }
            next = pending.pop();
        }
    }

    /// Removes the gates from `first` on that nothing reads.
    pub(crate) fn remove_unread_from(&mut self, first: usize) {
        for node in (first..self.nodes.len()).rev() {
            self.remove_if_unread(node);
        }
    }

    /// Whether no replacement is later than the node that it replaces.
    pub(crate) fn are_on_time(&self, replacements: &[(usize, Signal)]) -> bool {
        let depth = |node: usize| self.nodes[node].depth;
        let is_on_time = |&(old, new): &(usize, Signal)| depth(new.node()) <= depth(old);
        replacements.iter().all(is_on_time)
    }

    /// Makes these replacements, which are in topological order and close no cycle.
    fn replace_all(&mut self, replacements: &[(usize, Signal)]) {
        replacements.iter().for_each(|&(_, new)| self.hold(new));
        // From the top, so that stale gates are gone before their fan-ins move.
        for &(old, new) in replacements.iter().rev() {
            self.replace(old, new);
        }
        replacements.iter().for_each(|&(_, new)| self.release(new));
    }

    /// Makes all that read the gate `old` read `new`, which does not depend on it.
    pub(crate) fn replace(&mut self, old: usize, new: Signal) {
        if self.nodes[old].gate.is_none() {
            return;
        }
        let rewire = |fanin: Signal| match fanin.node() == old {
            true => new.invert_if(fanin.is_inverted()),
            false => fanin,
        };
        let mut fanouts = std::mem::take(&mut self.nodes[old].fanouts);
        fanouts.retain(|&mut fanout| self.nodes[fanout as usize].gate.is_some());
        for &fanout in &fanouts {
            let gate = &mut self.nodes[fanout as usize].gate;
            *gate = gate.map(|gate| match gate {
                Gate::And(a, b) => Gate::And(rewire(a), rewire(b)),
                Gate::Xor(a, b) => Gate::Xor(rewire(a), rewire(b)),
            });
        }
        self.raise(&fanouts, self.nodes[new.node()].level);
        self.nodes[new.node()].fanouts.append(&mut fanouts);
        self.nodes[new.node()].readers += std::mem::take(&mut self.nodes[old].readers);
        self.nodes[old].successor = Some(new);
        self.remove_if_unread(old);
    }

    /// Lifts `gates` above `floor`, and what reads them above that, lowest first.
    fn raise(&mut self, gates: &[u32], floor: u64) {
        let too_low = |nodes: &[Node], gate: u32, floor: u64| {
            let node = &nodes[gate as usize];
            (node.gate.is_some() && node.level <= floor).then_some((
                Reverse(node.level),
                floor,
                gate,
            ))
        };
        let mut pending = BinaryHeap::new();
        pending.extend(
            gates
                .iter()
                .filter_map(|&gate| too_low(&self.nodes, gate, floor)),
        );
        while let Some((_, floor, gate)) = pending.pop() {
            if self.nodes[gate as usize].level <= floor {
                self.nodes[gate as usize].level = floor + 1;
                let above = self.nodes[gate as usize].fanouts.iter();
                pending.extend(above.filter_map(|&gate| too_low(&self.nodes, gate, floor + 1)));
            }
        }
    }

    /// The live gates, in depth-first order from the outputs. Nothing has checked them.
    pub(crate) fn to_xag(&self) -> Xag {
        let mut xag = Xag::new(self.inputs);
        let mut images = vec![Signal::FALSE; self.nodes.len()];
        let mut copied = vec![false; self.nodes.len()];
        for node in 0..=self.inputs {
            (images[node], copied[node]) = (Signal::new(node, false), true);
        }
        let mut pending = Vec::new();
        for output in self.outputs.iter().map(|&output| self.resolved(output)) {
            pending.push(output.node());
            while let Some(&node) = pending.last() {
                if let Some(missing) = self.fanins(node).find(|&fanin| !copied[fanin]) {
                    pending.push(missing);
                    continue;
                }
                if let (Some(gate), false) = (self.nodes[node].gate, copied[node]) {
                    images[node] = xag.add_gate(gate.mapped(&images));
                }
                copied[node] = true;
                pending.pop();
            }
            xag.add_output(output.mapped(&images));
        }
        xag
    }
}
