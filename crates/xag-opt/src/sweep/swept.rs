//! The copy of a circuit that a sweep makes, gate by gate.

use xag_core::internal::SharingBuilder;
use xag_core::{Gate, Signal, Xag};

use super::planes::Planes;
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
    planes: Option<Planes>,
    copies: Vec<Option<Signal>>,
    /// For each node of the copy: what takes its place, once that is settled; and its AND depth.
    equals: Vec<Option<Signal>>,
    pub(super) depths: Vec<u32>,
    /// Whether it was made for the second of two circuits, and whether both read it.
    is_second: Vec<bool>,
    pub(super) is_shared: Vec<bool>,
}

impl<'a> Swept<'a> {
    /// With `by_planes`, an AND may be traded for XORs.
    pub(super) fn new(xag: &'a Xag, by_planes: bool) -> Self {
        let equals: Vec<_> = (0..=xag.inputs())
            .map(|node| Some(Signal::new(node, false)))
            .collect();
        let mut copies = equals.clone();
        copies.resize(xag.nodes(), None);
        Self {
            xag,
            builder: SharingBuilder::new(xag.inputs(), xag.gates().len()),
            planes: by_planes.then(Planes::new),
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
        let copy = match (gate, &mut self.planes) {
            (Gate::And(..), Some(planes)) => planes.and(&mut self.builder, [a, b]),
            (Gate::And(..), None) => self.builder.and(a, b),
            (Gate::Xor(..), _) => self.builder.xor(a, b),
        };
        self.copies[node] = Some(copy);
        let is_new = copy.node() >= self.equals.len();
        for new in self.equals.len()..self.builder.xag.nodes() {
            let gate = self.builder.xag.gates()[new - 1 - self.xag.inputs()];
            let [a, b] = gate.fanins().map(Signal::node);
            for fanin in [a, b] {
                self.is_shared[fanin] |= is_second && !self.is_second[fanin];
            }
            self.is_second.push(is_second);
            self.is_shared.push(false);
            self.equals
                .push((new != copy.node()).then(|| Signal::new(new, false)));
            self.depths
                .push(self.depths[a].max(self.depths[b]) + u32::from(gate.is_and()));
        }
        if is_new {
            Copied::New(copy)
        } else {
            Copied::Known
        }
    }

    pub(super) fn settle(&mut self, copy: Signal, equal: Signal) {
        self.equals[copy.node()] = Some(equal.invert_if(copy.is_inverted()));
    }
}
