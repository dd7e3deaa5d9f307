//! Rewiring: wires that change no output are added, so that others can go (transduction, after
//! Muroga and others).
//!
//! The walk solves linear systems on a sample of the rows, which misleads it where gates matter on
//! few of many rows. This has all rows, and keeps the circuit sparse.

use fastrand::Rng;
use xag_core::internal::Work;
use xag_core::{Signal, Stop, TruthTable, Xag};
use xag_search::Draw;

use super::network::Network;

/// In a round, one in so many gates gets up to so many new wires, and so many pairs of those are shared.
const GATES_PER_GROWN: usize = 3;
const MAX_NEW_WIRES: usize = 4;
const MAX_NEW_PAIRS: usize = 4;
/// The further wires that may take the place of a gate's own.
const SPARE_WIRES: usize = 8;
/// With more ANDs above the best circuit, the search goes back to that.
const MAX_EXCESS: usize = 3;

/// A resumable search on a circuit of at least six inputs.
pub(crate) struct Rewiring {
    network: Network,
    /// The rows that matter.
    rows: Vec<u64>,
    current: Xag,
    best: Xag,
    rng: Rng,
}

/// Some rows, as the words that hold any and their places.
type Rows = Vec<(usize, u64)>;

impl Rewiring {
    pub(crate) fn new(start: Xag, care: Option<&TruthTable>, seed: u64) -> Self {
        let every_row = !&TruthTable::zero(start.inputs());
        Self {
            network: Network::default(),
            rows: care.unwrap_or(&every_row).words().to_vec(),
            current: start.clone(),
            best: start,
            rng: Rng::with_seed(seed),
        }
    }

    /// The latest of the circuits with the fewest ANDs.
    pub(crate) fn best(&self) -> &Xag {
        &self.best
    }

    /// Adds wires, shares some, and takes out what can go. Returns the work.
    pub(crate) fn round(&mut self, stop: &Stop) -> Work {
        self.network.load(&self.current);
        let gates = self.shuffled_gates();
        let grown = gates.len().div_ceil(GATES_PER_GROWN);
        for gate in gates.into_iter().take(grown).take_while(|_| !stop.is_due()) {
            self.add_wires(gate);
        }
        self.share_pairs(MAX_NEW_PAIRS, stop);
        for gate in self.shuffled_gates() {
            if self.network.readers[gate] > 0 && !stop.is_due() {
                self.remove_wires(gate);
            }
        }
        self.share_pairs(usize::MAX, stop);
        self.current = self.network.to_xag();
        if self.current.ands() <= self.best.ands() {
            self.best.clone_from(&self.current);
        } else if self.current.ands() > self.best.ands() + MAX_EXCESS {
            self.current.clone_from(&self.best);
        }
        std::mem::take(&mut self.network.work) + Work(200 * self.current.nodes() as u64)
    }

    fn shuffled_gates(&mut self) -> Vec<usize> {
        let mut gates = self.network.order.clone();
        self.rng.mix(&mut gates);
        gates
    }

    /// The rows on which `gate` has to be 1, and those on which it has to be 0.
    fn demands(&mut self, gate: usize) -> [Rows; 2] {
        let care = self.network.care(gate, &self.rows);
        self.network.work += Work(3 * care.len() as u64);
        [false, true].map(|is_inverted| {
            let value = |index| self.network.word(Signal::new(gate, is_inverted), index);
            // An odd stride visits all words, and meets each value of an input early.
            let stride = (care.len() * 5 / 8) | 1;
            let places = (0..care.len()).map(|step| (step * stride) & (care.len() - 1));
            let words = places.map(|index| (index, care[index] & value(index)));
            words.filter(|&(_, rows)| rows != 0).collect()
        })
    }

    /// The signals outside the cone of the gate that are 1 on all of `ones`.
    fn implied(&mut self, ones: &Rows) -> Vec<Signal> {
        let (network, mut looks) = (&self.network, 0);
        let Some(&(first, rows)) = ones.first() else {
            return vec![Signal::FALSE];
        };
        let outside = network.live_nodes().filter(|&it| !network.is_in_cone[it]);
        let signals = outside.map(|node| Signal::new(node, false));
        let signals = signals.map(|it| it.invert_if(network.word(it, first) & rows == 0));
        let holds = |&signal: &Signal| {
            let mut words = ones.iter().inspect(|_| looks += 1);
            words.all(|&(index, rows)| rows & !network.word(signal, index) == 0)
        };
        let implied = signals.filter(holds).collect();
        self.network.work += Work(looks + 8 * self.network.order.len() as u64);
        implied
    }

    fn are_enough(&mut self, fanins: &[Signal], zeros: &Rows) -> bool {
        let is_open = |&(index, rows): &(usize, u64)| {
            (fanins.iter()).fold(rows, |all, &it| all & self.network.word(it, index)) != 0
        };
        let open = zeros.iter().position(is_open);
        self.network.work += Work(((4 + open.unwrap_or(zeros.len())) * (1 + fanins.len())) as u64);
        open.is_none()
    }

    fn add_wires(&mut self, gate: usize) {
        if self.network.nodes[gate].is_xor {
            return;
        }
        let [ones, _] = self.demands(gate);
        let (mut wires, mut fanins) =
            (self.implied(&ones), self.network.nodes[gate].fanins.clone());
        wires.retain(|wire| !fanins.contains(wire));
        self.rng.mix(&mut wires);
        if !wires.is_empty() {
            fanins.extend(wires.iter().take(MAX_NEW_WIRES));
            self.network.rewire(gate, fanins);
        }
    }

    /// Wires that alone keep a gate in use go first, and then the oldest.
    fn remove_wires(&mut self, gate: usize) {
        let [ones, zeros] = self.demands(gate);
        let mut implied = self.implied(&ones);
        self.rng.mix(&mut implied);
        if let Some(&twin) = (implied.iter()).find(|&&it| self.are_enough(&[it], &zeros)) {
            return self.network.rewire(gate, vec![twin]);
        }
        let network = &self.network;
        if network.nodes[gate].is_xor {
            return;
        }
        let old = network.nodes[gate].fanins.clone();
        let is_private =
            |it: &Signal| network.is_gate(it.node()) && network.readers[it.node()] == 1;
        let (private, shared): (Vec<_>, Vec<_>) = old.iter().copied().partition(is_private);
        implied.retain(|wire| !old.contains(wire));
        implied.truncate(SPARE_WIRES);
        let (mut fanins, mut place) = ([&private[..], &shared, &implied].concat(), 0);
        while place < fanins.len() {
            let wire = fanins.remove(place);
            if !self.are_enough(&fanins, &zeros) {
                fanins.insert(place, wire);
                place += 1;
            }
        }
        let freed = private.iter().filter(|wire| !fanins.contains(wire));
        let ands = |it: &Signal| self.network.nodes[it.node()].fanins.len().saturating_sub(1);
        let is_new = fanins.len() < old.len() || fanins.iter().any(|wire| !old.contains(wire));
        if is_new && fanins.len() <= old.len() + freed.map(ands).sum::<usize>() {
            self.network.rewire(gate, fanins);
        }
    }

    /// Takes out up to `most` pairs of wires that several ANDs have, the most frequent first.
    fn share_pairs(&mut self, most: usize, stop: &Stop) {
        for _ in (0..most).take_while(|_| !stop.is_due()) {
            let mut pairs = Vec::new();
            let gates = self.network.order.iter().map(|&it| &self.network.nodes[it]);
            for fanins in gates.filter(|it| !it.is_xor).map(|it| &it.fanins) {
                for (place, &a) in fanins.iter().enumerate() {
                    pairs.extend(fanins[..place].iter().map(|&b| [a.min(b), a.max(b)]));
                }
            }
            pairs.sort_unstable();
            self.network.work += Work(40 * pairs.len() as u64);
            let repeated = pairs.chunk_by(|a, b| a == b).filter(|it| it.len() > 1);
            match repeated.max_by_key(|it| (it.len(), self.rng.u32(..))) {
                Some(copies) => self.network.share(copies[0]),
                None => return,
            }
        }
    }
}
