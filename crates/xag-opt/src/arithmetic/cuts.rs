//! The function of each node over its cuts of up to three leaves, and the clean-up that they allow.

use rustc_hash::FxHashMap;
use xag_core::internal::SharingBuilder;
use xag_core::{Gate, Signal, Stop, Xag};

/// The cuts that are kept for a node, besides the node itself.
const CUTS_PER_NODE: usize = 14;
/// The truth table of each leaf.
const LEAF: [u8; 3] = [0xaa, 0xcc, 0xf0];

/// Rising node numbers, then 0s.
pub(super) type Leaves = [u32; 3];

/// A node as a function of some others, on each of which it depends.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) leaves: Leaves,
    table: u8,
    /// Whether the node is an AND, or one stays between it and the leaves.
    has_and: bool,
}

fn table_if(inverted: bool, table: u8) -> u8 {
    if inverted { !table } else { table }
}

impl Cut {
    fn size(&self) -> usize {
        self.leaves.iter().filter(|&&leaf| leaf != 0).count()
    }

    fn leaf(&self, index: usize, inverted: bool) -> Signal {
        Signal::new(self.leaves[index] as usize, inverted)
    }

    /// If the node is the XOR of the leaves, whether it is inverted.
    pub(super) fn parity(&self) -> Option<bool> {
        let sum = LEAF[..self.size()].iter().fold(0, |sum, leaf| sum ^ leaf);
        [false, true]
            .into_iter()
            .find(|&inverted| table_if(inverted, sum) == self.table)
    }

    /// The signals whose majority the node is.
    pub(super) fn majority(&self) -> Option<[Signal; 3]> {
        let inversions = |choice: u8| [0, 1, 2].map(|index| choice >> index & 1 == 1);
        let mut choices = (0..8)
            .map(inversions)
            .filter(|_| self.table.count_ones() == 4);
        let found = choices.find(|inverted| {
            let [a, b, c] = [0, 1, 2].map(|index| table_if(inverted[index], LEAF[index]));
            a & b | a & c | b & c == self.table
        });
        found.map(|inverted| [0, 1, 2].map(|index| self.leaf(index, inverted[index])))
    }

    /// The two signals whose AND the node is, and whether it is inverted.
    fn conjunction(&self) -> Option<([Signal; 2], bool)> {
        let ones = (self.table & 15).count_ones();
        let row = table_if(ones == 3, self.table).trailing_zeros();
        let factors = [0, 1].map(|index| self.leaf(index, row >> index & 1 == 0));
        (self.size() == 2 && ones % 2 == 1).then_some((factors, ones == 3))
    }

    /// The table over `leaves`, which hold those of this cut.
    fn table_over(&self, leaves: &Leaves) -> u8 {
        let column = |leaf: u32| leaves.iter().position(|&other| other == leaf);
        let [a, b, c] = self
            .leaves
            .map(|leaf| column(leaf).map_or(0, |place| LEAF[place]));
        evaluate(self.table, [a, b, c])
    }

    /// The cut without the leaves that the table ignores.
    fn on_support(leaves: Leaves, table: u8, has_and: bool) -> Self {
        let (mut kept, mut columns, mut size) = ([0; 3], [0; 3], 0);
        for index in 0..3 {
            if (table ^ table << (1 << index)) & LEAF[index] != 0 {
                (kept[size], columns[index]) = (leaves[index], LEAF[size]);
                size += 1;
            }
        }
        let table = if size == 3 {
            table
        } else {
            evaluate(table, columns)
        };
        Self {
            leaves: kept,
            table,
            has_and,
        }
    }

    /// An XOR that is spelled with ANDs loses them.
    fn keeps_and(&self) -> bool {
        self.has_and && self.parity().is_none()
    }

    fn is_within(&self, other: &Self) -> bool {
        let mut leaves = self.leaves.iter();
        leaves.all(|leaf| *leaf == 0 || other.leaves.contains(leaf))
    }
}

/// The function `table` of three others.
fn evaluate(table: u8, [a, b, c]: [u8; 3]) -> u8 {
    let row = |row: u8| (table >> row & 1).wrapping_neg();
    let pick = |select: u8, low: u8, high: u8| low ^ select & (low ^ high);
    let [w, x, y, z] = [0, 2, 4, 6].map(|first| pick(a, row(first), row(first + 1)));
    pick(c, pick(b, w, x), pick(b, y, z))
}

fn union(a: &Leaves, b: &Leaves) -> Option<Leaves> {
    let mut all = *a;
    for &leaf in b.iter().filter(|&&leaf| leaf != 0 && !a.contains(&leaf)) {
        *all.iter_mut().find(|place| **place == 0)? = leaf;
    }
    all.sort_unstable_by_key(|leaf| leaf.wrapping_sub(1));
    Some(all)
}

/// The cuts of all nodes.
pub(super) struct Cuts {
    all: Vec<Cut>,
    starts: Vec<usize>,
}

impl Cuts {
    pub(super) fn new(xag: &Xag, stop: &Stop) -> Option<Self> {
        let mut cuts = Self {
            all: Vec::new(),
            starts: vec![0],
        };
        let mut found = Vec::new();
        for node in 0..xag.nodes() {
            if node % 4096 == 0 && stop.is_due() {
                return None;
            }
            found.clear();
            if let Some(index) = node.checked_sub(1 + xag.inputs()) {
                cuts.combine(xag.gates()[index], &mut found);
            }
            let table = if node == 0 { 0 } else { LEAF[0] };
            let leaves = [node as u32, 0, 0];
            cuts.all.push(Cut {
                leaves,
                table,
                has_and: false,
            });
            cuts.all.extend(&found);
            cuts.starts.push(cuts.all.len());
        }
        Some(cuts)
    }

    /// The cuts below `node`: the small ones first, and of those the near ones.
    pub(super) fn of(&self, node: usize) -> &[Cut] {
        &self.with_own(node)[1..]
    }

    fn with_own(&self, node: usize) -> &[Cut] {
        &self.all[self.starts[node]..self.starts[node + 1]]
    }

    fn combine(&self, gate: Gate, found: &mut Vec<Cut>) {
        let [a, b] = gate.fanins();
        for left in self.with_own(a.node()) {
            for right in self.with_own(b.node()) {
                if let Some(leaves) = union(&left.leaves, &right.leaves) {
                    let x = table_if(a.is_inverted(), left.table_over(&leaves));
                    let y = table_if(b.is_inverted(), right.table_over(&leaves));
                    found.push(Cut::on_support(
                        leaves,
                        if gate.is_and() { x & y } else { x ^ y },
                        gate.is_and() || left.keeps_and() || right.keeps_and(),
                    ));
                }
            }
        }
        found.sort_unstable_by_key(|cut| (cut.size(), cut.leaves.map(|leaf| !leaf), cut.table));
        let mut kept = 0;
        for index in 0..found.len() {
            let cut = found[index];
            if kept < CUTS_PER_NODE && !found[..kept].iter().any(|old| old.is_within(&cut)) {
                found[kept] = cut;
                kept += 1;
            }
        }
        found.truncate(kept);
    }
}

/// The majority, with one AND.
pub(super) fn majority(builder: &mut SharingBuilder, [a, b, c]: [Signal; 3]) -> Signal {
    let (left, right) = (builder.xor(a, b), builder.xor(a, c));
    let both_differ = builder.and(left, right);
    builder.xor(both_differ, a)
}

/// The same function, where each XOR is an XOR gate and each majority has one AND, however they
/// were spelled. Nodes with the same function of the same cut are merged.
pub(super) fn normalized(xag: &Xag, stop: &Stop) -> Option<Xag> {
    let cuts = Cuts::new(xag, stop)?;
    let mut builder = SharingBuilder::new(xag.inputs(), xag.gates().len());
    let mut images: Vec<Signal> = (0..=xag.inputs()).map(|n| Signal::new(n, false)).collect();
    let mut known: FxHashMap<(Leaves, u8), Signal> = FxHashMap::default();
    for (node, gate) in (images.len()..).zip(xag.gates()) {
        if node % 4096 == 0 && stop.is_due() {
            return None;
        }
        let keys = cuts.of(node).iter().map(|&Cut { leaves, table, .. }| {
            let inverted = table & 1 == 1;
            let table = table_if(inverted, table);
            ((leaves, table), inverted)
        });
        let twin = keys
            .clone()
            .find_map(|(key, inverted)| Some(known.get(&key)?.invert_if(inverted)));
        let image = twin.unwrap_or_else(|| respelled(&mut builder, *gate, cuts.of(node), &images));
        known.extend(keys.map(|(key, inverted)| (key, image.invert_if(inverted))));
        images.push(image);
    }
    let outputs: Vec<Signal> = xag.outputs().iter().map(|o| o.mapped(&images)).collect();
    Some(builder.finish(&outputs))
}

fn respelled(builder: &mut SharingBuilder, gate: Gate, cuts: &[Cut], images: &[Signal]) -> Signal {
    let is_simpler = |cut: &&Cut| cut.has_and || cut.size() < 2;
    let mut sums = cuts.iter().filter(is_simpler);
    if let Some((cut, inverted)) = sums.find_map(|cut| Some((cut, cut.parity()?))) {
        let leaves = cut.leaves.map(|leaf| images[leaf as usize]).into_iter();
        return leaves.fold(Signal::new(0, inverted), |sum, leaf| builder.xor(sum, leaf));
    }
    if let Some(inputs) = cuts.iter().rev().find_map(Cut::majority) {
        return majority(builder, inputs.map(|input| input.mapped(images)));
    }
    if let Some(([a, b], inverted)) = cuts.iter().rev().find_map(Cut::conjunction) {
        return builder
            .and(a.mapped(images), b.mapped(images))
            .invert_if(inverted);
    }
    match gate.mapped(images) {
        Gate::And(a, b) => builder.and(a, b),
        Gate::Xor(a, b) => builder.xor(a, b),
    }
}
