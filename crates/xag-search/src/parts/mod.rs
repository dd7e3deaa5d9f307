//! The parts of a large circuit that have few inputs and many ANDs, such as S-boxes and tables.
//!
//! A part is far larger than a window, and the same one may come hundreds of times. So it is handed
//! out whole, and any circuit for it can be put in its place.

mod block;
mod candidates;
mod cuts;
mod finder;
mod sightings;

use xag_check::internal::Proved;
use xag_core::internal::Work;
use xag_core::{BitVector, Signal, Stop, Xag};

use crate::network::Splicer;
use crate::products::Timing;
use block::{Block, Relation, affine_span, tables_of};
use candidates::Find;
use finder::Finder;
pub use sightings::Sightings;

/// Tries in a large table are slow, so even the longest look has a limit.
const THOROUGH_LOOK: Work = Work(250_000_000);
/// For the copies and indexes of the whole circuit.
const WORK_PER_NODE: Work = Work(200);
const WORK_PER_GATE: Work = Work(100);

/// A circuit, and the parts that were found in it.
pub struct Parts {
    splicer: Splicer,
    places: Vec<Place>,
    keeps_depth: bool,
    pays_for_depth: bool,
    spent: Work,
    is_complete: bool,
}

/// Where a part lies. Its signals are held, so that they outlast the other replacements.
struct Place {
    leaves: Vec<Signal>,
    relations: Vec<Relation>,
    circuit: Xag,
    work: Work,
}

impl Place {
    fn signals(&mut self) -> impl Iterator<Item = &mut Signal> {
        let relations = self.relations.iter_mut().map(|it| &mut it.signal);
        self.leaves.iter_mut().chain(relations)
    }
}

impl Parts {
    /// One thorough look. No replacement makes the circuit deeper than `depth_limit`, which it keeps
    /// to already.
    pub fn find(
        xag: &Proved,
        depth_limit: Option<u32>,
        seed: u64,
        threads: usize,
        stop: &Stop,
    ) -> Self {
        let mut sightings = Sightings::new(seed);
        Self::find_more(
            xag,
            depth_limit,
            &mut sightings,
            threads,
            THOROUGH_LOOK,
            stop,
        )
    }

    /// The parts of earlier looks at circuits of the same function, and others. It gives up after
    /// about `work` in all, unless it finds some.
    pub fn find_more(
        xag: &Proved,
        depth_limit: Option<u32>,
        sightings: &mut Sightings,
        threads: usize,
        work: Work,
        stop: &Stop,
    ) -> Self {
        let mut splicer = Splicer::new("parts", xag);
        let network = &mut splicer.network;
        if let Some(limit) = depth_limit {
            network.postpone(&Timing::of_depth(xag, limit));
        }
        let signatures = sightings.signatures(xag);
        let seen = sightings.leaves_among(&signatures);
        let mut finder = Finder::new(
            network,
            &sightings.sought,
            threads,
            work,
            &mut sightings.rng,
        );
        let found = finder.find(&seen, &mut sightings.rng, stop);
        let spent = WORK_PER_NODE * xag.nodes() as u64 + finder.spent() / threads as u64;
        let is_complete = finder.has_work_left() || work >= THOROUGH_LOOK;
        let place = |(candidate, outputs): Find| {
            let roots: Vec<usize> = outputs.roots.iter().map(|&(node, _)| node).collect();
            let work = outputs.work() + WORK_PER_GATE * candidate.block.visits as u64;
            let sums = outputs.needed.into_iter().map(|(sum, _)| sum);
            Place {
                circuit: candidate.block.circuit(&roots, sums),
                leaves: candidate.leaves,
                relations: candidate.relations,
                work,
            }
        };
        let mut places: Vec<Place> = found.into_iter().map(place).collect();
        places.sort_by_key(|place| place.leaves.iter().max().copied());
        sightings.remember(places.iter().map(|place| &place.leaves[..]), &signatures);
        let signals = places.iter_mut().flat_map(Place::signals);
        signals.for_each(|&mut signal| network.hold(signal));
        Self {
            splicer,
            places,
            keeps_depth: depth_limit.is_some(),
            pays_for_depth: false,
            spent,
            is_complete,
        }
    }

    /// What the look took on each thread, and what replacing every part would take.
    pub fn work(&self) -> Work {
        (self.places.iter()).fold(self.spent, |sum, place| sum + place.work * 2)
    }

    /// Whether the look had all the work that it could use.
    pub fn is_complete(&self) -> bool {
        self.is_complete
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
    pub fn replaced(mut self, circuits: impl IntoIterator<Item = Xag>) -> Proved {
        let mut hastened = 0;
        for (mut place, circuit) in std::mem::take(&mut self.places).into_iter().zip(circuits) {
            let last_leaf = place
                .leaves
                .iter()
                .map(|leaf| leaf.node())
                .max()
                .unwrap_or(0);
            (hastened..=last_leaf).for_each(|node| self.splicer.network.hasten(node));
            hastened = hastened.max(last_leaf);
            place
                .signals()
                .for_each(|signal| *signal = self.splicer.network.resolved(*signal));
            let is_shallower = circuit.and_depth() < place.circuit.and_depth();
            let is_shorter = circuit.xors() < place.circuit.xors()
                && circuit.and_depth() == place.circuit.and_depth();
            let too_many = |ands: usize| match (is_shallower, self.pays_for_depth) {
                (true, true) => usize::MAX,
                _ => ands + usize::from(is_shallower || is_shorter),
            };
            if circuit.ands() < too_many(place.circuit.ands()) {
                let block = Block::above(&self.splicer.network, &place.leaves, &place.relations);
                if circuit.ands() < too_many(block.ands) {
                    let is_for_xors = !is_shallower && circuit.ands() == block.ands;
                    self.replace(&place, &block, &circuit, is_for_xors);
                }
            }
            let network = &mut self.splicer.network;
            for &mut signal in place.signals() {
                network.release(network.resolved(signal));
            }
        }
        self.splicer.finish()
    }

    fn replace(
        &mut self,
        place: &Place,
        block: &Block,
        circuit: &Xag,
        is_for_xors: bool,
    ) -> Option<()> {
        let network = &self.splicer.network;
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
        let (sums, mut gates) = (sums?, Vec::from_iter(block.nodes()));
        for Relation { signal, leaves } in &place.relations {
            let terms = leaves
                .iter()
                .map(|&leaf| &place.leaves[leaf])
                .chain([signal]);
            network.constant_sum(terms.map(|it| it.node()), |xor| gates.push(xor))?;
        }
        let first_new = network.nodes.len();
        let mut terms = [&[Signal::TRUE], &place.leaves[..]].concat();
        terms.extend(self.splicer.append(circuit, &place.leaves));
        let stand_in = |(&(root, _), sum): (&(usize, BitVector), BitVector)| {
            let summands = sum.ones().filter_map(|term| terms.get(term));
            (root, self.splicer.sum(summands.copied()))
        };
        let stand_ins: Vec<_> = outputs.roots.iter().zip(sums).map(stand_in).collect();
        // The sums that lead into the circuit and out of it count too.
        if is_for_xors && self.splicer.network.nodes.len() - first_new >= block.nodes().count() {
            self.splicer.discard();
            return None;
        }
        (self.splicer).replace_at_readers(&stand_ins, &outputs.spread, gates, self.keeps_depth);
        Some(())
    }
}
