//! The copy of a circuit that a sweep makes, gate by gate.

use xag_core::internal::SharingBuilder;
use xag_core::{Gate, Signal, Xag};

use crate::simulate::gate_of;

pub(super) enum Copied {
    /// A proof about a fan-in is still open.
    Waits,
    Known,
    New(Signal),
}

pub(super) struct Swept<'a> {
    pub(super) xag: &'a Xag,
    pub(super) builder: SharingBuilder,
    copies: Vec<Option<Signal>>,
    /// For each node of the copy: what takes its place, once that is settled; and its AND depth.
    equals: Vec<Option<Signal>>,
    pub(super) depths: Vec<u32>,
    /// Whether it was made for the second of two circuits, and whether both read it.
    is_second: Vec<bool>,
    pub(super) is_shared: Vec<bool>,
}

impl<'a> Swept<'a> {
    pub(super) fn new(xag: &'a Xag) -> Self {
        let equals: Vec<_> = (0..=xag.inputs())
            .map(|node| Some(Signal::new(node, false)))
            .collect();
        let mut copies = equals.clone();
        copies.resize(xag.nodes(), None);
        Self {
            xag,
            builder: SharingBuilder::new(xag.inputs(), xag.gates().len()),
            copies,
            is_second: vec![false; equals.len()],
            is_shared: vec![false; equals.len()],
            depths: vec![0; equals.len()],
            equals,
        }
    }

    pub(super) fn image(&self, signal: Signal) -> Option<Signal> {
        let copy = self.copies[signal.node()]?.invert_if(signal.is_inverted());
        Some(self.equals[copy.node()]?.invert_if(copy.is_inverted()))
    }

    pub(super) fn copy(&mut self, node: usize, is_second: bool) -> Copied {
        let Some(gate) = gate_of(self.xag, node) else {
            return Copied::Known;
        };
        let [Some(a), Some(b)] = gate.fanins().map(|fanin| self.image(fanin)) else {
            return Copied::Waits;
        };
        let copy = match gate {
            Gate::And(..) => self.builder.and(a, b),
            Gate::Xor(..) => self.builder.xor(a, b),
        };
        self.copies[node] = Some(copy);
        if copy.node() < self.equals.len() {
            return Copied::Known;
        }
        for fanin in [a, b].map(Signal::node) {
            self.is_shared[fanin] |= is_second && !self.is_second[fanin];
        }
        self.is_second.push(is_second);
        self.is_shared.push(false);
        self.equals.push(None);
        let depth = self.depths[a.node()].max(self.depths[b.node()]);
        self.depths.push(depth + u32::from(gate.is_and()));
        Copied::New(copy)
    }

    pub(super) fn settle(&mut self, copy: Signal, equal: Signal) {
        self.equals[copy.node()] = Some(equal.invert_if(copy.is_inverted()));
    }
}
