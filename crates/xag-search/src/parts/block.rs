//! All gates that depend on a few leaves alone, and what the rest of the circuit needs of them.

use rustc_hash::FxHashMap;
use xag_core::internal::{Work, add_all};
use xag_core::{BitVector, Signal, Span, TruthTable, Xag};

use crate::network::{Network, Spread};

/// The XORs above a block that are followed to see which sums of its roots they need.
const XORS_FOLLOWED: usize = 1000;

/// A node that is a sum of leaves, though its gates do not show that.
#[derive(Clone)]
pub(super) struct Relation {
    pub(super) signal: Signal,
    /// The numbers of the leaves.
    pub(super) leaves: Vec<usize>,
}

pub(super) struct Block {
    /// Its gates, with the leaves as inputs and no outputs.
    gates: Xag,
    /// The signal in `gates` of each node.
    images: FxHashMap<usize, Signal>,
    /// The nodes of `gates` before this one stand for the leaves and the relations.
    first_copy: usize,
    /// The nodes that are ANDs or lie above one, in topological order.
    pub(super) nonlinear: Vec<usize>,
    pub(super) ands: usize,
    /// The gates that were looked at to find it.
    pub(super) visits: usize,
}

/// What a block must compute.
pub(super) struct Outputs {
    /// The nodes that are read from outside, with their tables.
    pub(super) roots: Vec<(usize, BitVector)>,
    /// Sums of roots that, with the leaves, give all that the readers need. That may be much less
    /// than the roots, where the block's last XORs are merged with a linear layer.
    pub(super) needed: Vec<(BitVector, BitVector)>,
    /// The way from the roots to those readers.
    pub(super) spread: Spread,
}

impl Outputs {
    /// About what it took to find them.
    pub(super) fn work(&self) -> Work {
        let for_roots = self.roots.len() * (3000 + 100 * self.needed.len());
        Work((for_roots + 200 * self.spread.len()) as u64)
    }
}

/// The span of the constant 1 and the leaves, which are generators 0 and 1 on.
pub(super) fn affine_span(leaves: usize) -> Span {
    let mut span = Span::new();
    span.push((&!&TruthTable::zero(leaves)).into());
    (0..leaves).for_each(|leaf| _ = span.push((&TruthTable::variable(leaves, leaf)).into()));
    span
}

/// The table of each output of a circuit with few inputs.
pub(super) fn tables_of(xag: &Xag) -> Vec<BitVector> {
    let tables = xag.truth_tables().expect("a block has few leaves");
    tables.iter().map(BitVector::from).collect()
}

impl Block {
    pub(super) fn above(network: &Network, leaves: &[Signal], relations: &[Relation]) -> Self {
        let mut gates = Xag::new(leaves.len());
        let mut images = FxHashMap::default();
        let mut pending = Vec::new();
        let inputs: Vec<Signal> = (0..leaves.len()).map(|leaf| gates.input(leaf)).collect();
        let sums = relations.iter().map(|relation| {
            let terms = relation.leaves.iter().map(|&leaf| inputs[leaf]);
            (relation.signal, add_all(&mut gates, terms))
        });
        for (signal, image) in leaves.iter().copied().zip(inputs.clone()).chain(sums) {
            images.insert(signal.node(), image.invert_if(signal.is_inverted()));
            pending.push(signal.node());
        }
        let first_copy = gates.nodes();
        let mut is_nonlinear = vec![false; first_copy];
        let (mut nonlinear, mut visits) = (Vec::new(), 0);
        while let Some(node) = pending.pop() {
            for reader in network.readers(node) {
                visits += 1;
                let Some(gate) = network.nodes[reader].gate else {
                    continue;
                };
                let image = |fanin: Signal| {
                    let image = images.get(&fanin.node())?;
                    Some(image.invert_if(fanin.is_inverted()))
                };
                if let [Some(a), Some(b)] = gate.fanins().map(image)
                    && !images.contains_key(&reader)
                {
                    let image = if gate.is_and() {
                        gates.and(a, b)
                    } else {
                        gates.xor(a, b)
                    };
                    images.insert(reader, image);
                    pending.push(reader);
                    is_nonlinear
                        .push(gate.is_and() || is_nonlinear[a.node()] || is_nonlinear[b.node()]);
                    nonlinear.extend(is_nonlinear[image.node()].then_some(reader));
                }
            }
        }
        Self {
            ands: gates.ands(),
            gates,
            images,
            first_copy,
            nonlinear,
            visits,
        }
    }

    /// Whether the gate goes with the block. A relation stays, even where its XORs read the block.
    fn holds(&self, node: usize) -> bool {
        let image = self.images.get(&node);
        image.is_some_and(|image| image.node() >= self.first_copy)
    }

    /// Whether the node is a leaf, or follows from them.
    pub(super) fn reaches(&self, node: usize) -> bool {
        self.images.contains_key(&node)
    }

    /// The sets of leaves that its ANDs join, as masks.
    pub(super) fn separate_supports(&self) -> Vec<u64> {
        let mut supports = vec![0];
        supports.extend((0..self.gates.inputs()).map(|leaf| 1 << leaf));
        let mut joined: Vec<u64> = Vec::new();
        for gate in self.gates.gates() {
            let [a, b] = gate.fanins().map(|fanin| supports[fanin.node()]);
            supports.push(a | b);
            if gate.is_and() {
                let met = joined.extract_if(.., |other| *other & (a | b) != 0);
                let union = met.fold(a | b, |union, other| union | other);
                joined.push(union);
            }
        }
        joined
    }

    /// The node outside the block that the most ANDs multiply with one inside, if that is several.
    pub(super) fn commonest_partner(&self, network: &Network) -> Option<usize> {
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        let readers = self
            .nonlinear
            .iter()
            .flat_map(|&node| network.readers(node));
        let fanins = readers
            .filter(|&it| network.is_and(it))
            .flat_map(|it| network.fanins(it));
        for partner in fanins.filter(|fanin| !self.images.contains_key(fanin)) {
            *counts.entry(partner).or_default() += 1;
        }
        let (count, partner) = counts
            .into_iter()
            .map(|(node, count)| (count, node))
            .max()?;
        (count > 1).then_some(partner)
    }

    /// The nodes above an AND of the block that something else reads.
    pub(super) fn roots(&self, network: &Network) -> Vec<usize> {
        let is_root = |&node: &usize| {
            let inner = network.readers(node).filter(|&reader| self.holds(reader));
            inner.count() < network.nodes[node].readers as usize
        };
        let mut roots: Vec<usize> = self.nonlinear.iter().copied().filter(is_root).collect();
        roots.sort_unstable();
        roots
    }

    /// The block as a circuit whose outputs are these sums of `roots`.
    pub(super) fn circuit(&self, roots: &[usize], sums: impl Iterator<Item = BitVector>) -> Xag {
        let mut circuit = self.gates.clone();
        for sum in sums {
            let output = add_all(
                &mut circuit,
                sum.ones().map(|root| self.images[&roots[root]]),
            );
            circuit.add_output(output);
        }
        circuit.simplified()
    }

    pub(super) fn outputs(&self, network: &Network) -> Outputs {
        let roots = self.roots(network);
        let units = || (0..roots.len()).map(BitVector::unit);
        let tables = tables_of(&self.circuit(&roots, units()));
        let with_table = |sum: BitVector| {
            let mut table = BitVector::new();
            sum.ones().for_each(|root| table ^= &tables[root]);
            (sum, table)
        };
        let spread = network.spread(&roots, |node| self.holds(node), XORS_FOLLOWED);
        let sums = sums_read(network, &roots, &spread);
        let sums: Vec<_> = sums.into_iter().map(with_table).collect();
        let [mut read, mut chosen] = [(); 2].map(|()| affine_span(self.gates.inputs()));
        sums.iter()
            .for_each(|(_, table)| _ = read.push(table.clone()));
        // Whole roots come first: they are the outputs that the block's designer had in mind.
        let whole = units().map(with_table);
        let mut needed: Vec<_> = whole
            .filter(|(_, table)| read.express(table).is_some())
            .collect();
        needed.extend(sums);
        needed.retain(|(_, table)| chosen.push(table.clone()));
        Outputs {
            roots: roots.into_iter().zip(tables).collect(),
            needed,
            spread,
        }
    }

    /// Its gates in the network, in no order.
    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        self.images.keys().copied().filter(|&node| self.holds(node))
    }

    /// Whether it is certain that none of `nodes` depends on an AND of the block.
    pub(super) fn is_above(&self, network: &Network, nodes: impl Iterator<Item = usize>) -> bool {
        let level = |node: usize| network.nodes[node].level;
        let floor = self
            .nonlinear
            .iter()
            .map(|&node| level(node))
            .min()
            .unwrap_or(0);
        let mut is_inside: FxHashMap<usize, bool> =
            self.nonlinear.iter().map(|&node| (node, true)).collect();
        let mut pending: Vec<usize> = nodes.collect();
        while let Some(node) = pending.pop() {
            match is_inside.insert(node, false) {
                Some(true) => return false,
                None if level(node) > floor => pending.extend(network.fanins(node)),
                _ => {}
            }
        }
        true
    }
}

/// A basis of the sums of `roots` that reach an AND or an output through the XORs outside.
fn sums_read(network: &Network, roots: &[usize], spread: &Spread) -> Vec<BitVector> {
    let units = (0..roots.len()).map(BitVector::unit);
    let mut sums: FxHashMap<usize, BitVector> = roots.iter().copied().zip(units).collect();
    let (mut span, mut basis) = (Span::new(), Vec::new());
    for &(node, is_read) in spread {
        if !sums.contains_key(&node) {
            let terms = network.fanins(node).filter_map(|fanin| sums.get(&fanin));
            sums.insert(node, terms.fold(BitVector::new(), |sum, term| &sum ^ term));
        }
        if is_read && span.push(sums[&node].clone()) {
            basis.push(sums[&node].clone());
        }
    }
    basis
}
