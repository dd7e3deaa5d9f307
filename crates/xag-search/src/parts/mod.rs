//! The parts of a large circuit that have few inputs and many ANDs, such as S-boxes and tables.
//!
//! A part is far larger than a window, and the same one may come hundreds of times. So it is handed
//! out whole, and any circuit for it can be put in its place.

mod block;
mod cuts;
mod finder;

use fastrand::Rng;
use xag_core::{BitVector, Gate, Signal, Stop, Xag};

use crate::network::Network;
use crate::products::Timing;
use block::{Block, Relation, affine_span, tables_of};

/// A circuit, and the parts that were found in it.
pub struct Parts {
    network: Network,
    places: Vec<Place>,
    keeps_depth: bool,
    pays_for_depth: bool,
}

/// Where a part lies. Its signals are held, so that no other replacement changes their values.
struct Place {
    leaves: Vec<Signal>,
    relations: Vec<Relation>,
    circuit: Xag,
}

impl Place {
    fn signals(&mut self) -> impl Iterator<Item = &mut Signal> {
        let relations = self.relations.iter_mut().map(|it| &mut it.signal);
        self.leaves.iter_mut().chain(relations)
    }
}

impl Parts {
    /// No replacement makes the circuit deeper than `depth_limit`, which it keeps to already.
    pub fn find(
        xag: &Xag,
        depth_limit: Option<u32>,
        seed: u64,
        threads: usize,
        stop: &Stop,
    ) -> Self {
        let mut network = Network::new(xag);
        if let Some(limit) = depth_limit {
            network.postpone(&Timing::of_depth(xag, limit));
        }
        let candidates = finder::find(&network, threads, &mut Rng::with_seed(seed), stop);
        let place = |candidate: finder::Candidate| {
            let outputs = candidate.block.outputs(&network);
            let roots: Vec<usize> = outputs.roots.iter().map(|&(node, _)| node).collect();
            let sums = outputs.needed.into_iter().map(|(sum, _)| sum);
            Place {
                circuit: candidate.block.circuit(&roots, sums),
                leaves: candidate.leaves,
                relations: candidate.relations,
            }
        };
        let mut places: Vec<Place> = candidates.into_iter().map(place).collect();
        places.sort_by_key(|place| place.leaves.iter().max().copied());
        let signals = places.iter_mut().flat_map(Place::signals);
        signals.for_each(|&mut signal| network.hold(signal));
        Self {
            network,
            places,
            keeps_depth: depth_limit.is_some(),
            pays_for_depth: false,
        }
    }

    /// With `pays`, a shallower circuit takes the place of a part even if it has more ANDs.
    #[must_use]
    pub fn paying_for_depth(mut self, pays: bool) -> Self {
        self.pays_for_depth = pays;
        self
    }

    /// Each part as a circuit of its own. Its outputs are independent, also of its inputs.
    pub fn circuits(&self) -> impl Iterator<Item = &Xag> {
        self.places.iter().map(|place| &place.circuit)
    }

    /// The leaves of each part in the circuit that was given, from its inputs up.
    pub fn leaves(&self) -> impl Iterator<Item = &[Signal]> {
        self.places.iter().map(|place| &place.leaves[..])
    }

    /// The whole circuit with one of `circuits` for each part. One is left out unless it is better
    /// and on time, and its outputs and inputs add up to all that the part's readers need.
    pub fn replaced(mut self, circuits: impl IntoIterator<Item = Xag>, stop: &Stop) -> Xag {
        let mut hastened = 0;
        for (mut place, circuit) in std::mem::take(&mut self.places).into_iter().zip(circuits) {
            let last_leaf = place
                .leaves
                .iter()
                .map(|leaf| leaf.node())
                .max()
                .unwrap_or(0);
            (hastened..=last_leaf).for_each(|node| self.network.hasten(node));
            hastened = hastened.max(last_leaf);
            place
                .signals()
                .for_each(|signal| *signal = self.network.resolved(*signal));
            let is_shallower = circuit.and_depth() < place.circuit.and_depth();
            let too_many = |ands: usize| match (is_shallower, self.pays_for_depth) {
                (true, true) => usize::MAX,
                _ => ands + usize::from(is_shallower),
            };
            if circuit.ands() < too_many(place.circuit.ands()) {
                let block = Block::above(&self.network, &place.leaves, &place.relations);
                if circuit.ands() < too_many(block.ands) {
                    self.replace(&place, &block, &circuit);
                }
            }
            place
                .signals()
                .for_each(|signal| self.network.release(*signal));
        }
        self.network.finish(stop)
    }

    fn replace(&mut self, place: &Place, block: &Block, circuit: &Xag) -> Option<()> {
        let network = &mut self.network;
        let leaves = place.leaves.iter().map(|leaf| leaf.node());
        if !block.is_above(network, leaves) {
            return None;
        }
        let outputs = block.outputs(network);
        let mut span = affine_span(circuit.inputs());
        tables_of(circuit)
            .into_iter()
            .for_each(|table| _ = span.push(table));
        outputs
            .needed
            .iter()
            .try_for_each(|(_, table)| span.express(table).map(drop))?;

        // What a root has beyond the new outputs cancels before any AND reads it, so it may be 0.
        outputs
            .roots
            .iter()
            .for_each(|(_, table)| _ = span.push(table.clone()));
        let sums: Option<Vec<BitVector>> = outputs
            .roots
            .iter()
            .map(|(_, table)| span.express(table))
            .collect();
        let (sums, first_new) = (sums?, network.nodes.len());
        let mut images = [&[Signal::FALSE], &place.leaves[..]].concat();
        for gate in circuit.gates() {
            images.push(network.add(gate.mapped(&images)));
        }
        let mut terms = place.leaves.clone();
        terms.extend(
            circuit
                .outputs()
                .iter()
                .map(|output| output.mapped(&images)),
        );
        let replacement = |(&(root, _), sum): (&(usize, BitVector), BitVector)| {
            let summands = sum
                .ones()
                .filter_map(|term| terms.get(term.checked_sub(1)?));
            let signal = summands
                .copied()
                .reduce(|a, b| network.add(Gate::Xor(a, b)));
            (root, signal.unwrap_or(Signal::FALSE).invert_if(sum.get(0)))
        };
        let mut replacements: Vec<_> = outputs.roots.iter().zip(sums).map(replacement).collect();
        replacements.sort_by_key(|&(root, _)| network.nodes[root].level);
        if !self.keeps_depth || network.are_on_time(&replacements) {
            network.replace_all(&replacements);
        }
        network.remove_unread_from(first_new);
        Some(())
    }
}
