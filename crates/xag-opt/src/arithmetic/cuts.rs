//! The function of each node over its cuts of up to three leaves.

use xag_core::{Gate, Signal, Stop, Xag};

/// The cuts that are kept for a node, besides the node itself.
const CUTS_PER_NODE: usize = 14;
/// A cut that rests on more gates than this is of no use.
const MAX_GATES: usize = 256;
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
    pub(super) has_and: bool,
    /// The places of the cuts of its fan-ins that it was made from. Place 0 is the fan-in itself.
    parents: [u8; 2],
}

fn table_if(inverted: bool, table: u8) -> u8 {
    if inverted { !table } else { table }
}

impl Cut {
    pub(super) fn size(&self) -> usize {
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
    pub(super) fn conjunction(&self) -> Option<([Signal; 2], bool)> {
        let ones = (self.table & 15).count_ones();
        let row = table_if(ones == 3, self.table).trailing_zeros();
        let factors = [0, 1].map(|index| self.leaf(index, row >> index & 1 == 0));
        (self.size() == 2 && ones % 2 == 1).then_some((factors, ones == 3))
    }

    /// The same for a function and its complement, and whether the node is the complement.
    pub(super) fn key(&self) -> ((Leaves, u8), bool) {
        let inverted = self.table & 1 == 1;
        ((self.leaves, table_if(inverted, self.table)), inverted)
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
    fn on_support(leaves: Leaves, table: u8, has_and: bool, parents: [u8; 2]) -> Self {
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
            parents,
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
            all: Vec::with_capacity(6 * xag.nodes()),
            starts: vec![0],
        };
        let mut found = Vec::new();
        for node in 0..xag.nodes() {
            if node % 4096 == 0 && stop.is_due() {
                return None;
            }
            found.clear();
            if let Some(gate) = xag.gate(node) {
                cuts.combine(gate, &mut found);
            }
            let table = if node == 0 { 0 } else { LEAF[0] };
            let leaves = [node as u32, 0, 0];
            cuts.all.push(Cut {
                leaves,
                table,
                has_and: false,
                parents: [0; 2],
            });
            cuts.all.extend(&found);
            cuts.starts.push(cuts.all.len());
        }
        Some(cuts)
    }

    pub(super) fn len(&self) -> usize {
        self.all.len() - (self.starts.len() - 1)
    }

    /// The cuts below `node`: the small ones first, and of those the near ones.
    pub(super) fn of(&self, node: usize) -> &[Cut] {
        &self.with_own(node)[1..]
    }

    /// The gates that give these nodes the functions of these cuts of theirs, in rising order. `None`
    /// if they are many.
    pub(super) fn gates(
        &self,
        xag: &Xag,
        cuts: impl IntoIterator<Item = (usize, Cut)>,
    ) -> Option<Vec<usize>> {
        let mut found = Vec::from_iter(cuts.into_iter().map(|(node, cut)| (node, cut.parents)));
        let mut next = 0;
        while let Some(&(node, parents)) = found.get(next) {
            for (fanin, place) in xag.gate(node)?.fanins().into_iter().zip(parents) {
                let entry = (
                    fanin.node(),
                    self.with_own(fanin.node())[usize::from(place)].parents,
                );
                if place > 0 && !found.contains(&entry) {
                    found.push(entry);
                }
            }
            next += 1;
            (found.len() <= MAX_GATES).then_some(())?;
        }
        let mut gates = Vec::from_iter(found.into_iter().map(|(node, _)| node));
        gates.sort_unstable();
        gates.dedup();
        Some(gates)
    }

    fn with_own(&self, node: usize) -> &[Cut] {
        &self.all[self.starts[node]..self.starts[node + 1]]
    }

    fn combine(&self, gate: Gate, found: &mut Vec<Cut>) {
        let [a, b] = gate.fanins();
        for (i, left) in (0..).zip(self.with_own(a.node())) {
            for (j, right) in (0..).zip(self.with_own(b.node())) {
                if let Some(leaves) = union(&left.leaves, &right.leaves) {
                    let x = table_if(a.is_inverted(), left.table_over(&leaves));
                    let y = table_if(b.is_inverted(), right.table_over(&leaves));
                    found.push(Cut::on_support(
                        leaves,
                        if gate.is_and() { x & y } else { x ^ y },
                        gate.is_and() || left.keeps_and() || right.keeps_and(),
                        [i, j],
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
