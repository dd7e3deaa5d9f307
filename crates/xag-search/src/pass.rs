//! One pass over a circuit: windows around its ANDs, in the shapes that have paid best lately.

use fastrand::Rng;
use xag_core::{Stop, Xag};

use crate::neighbourhood::{self, Mark, Neighbourhood};
use crate::network::Network;
use crate::window::{Effort, Searcher, Site, Start, select};
use xag_core::internal::Bits;

/// The XORs that a window may add for each AND that it takes away. Long sums hinder the search, so
/// the price starts low, and rises by one whenever each AND has had so much work.
const XORS_PER_AND: usize = 6;
const WORK_PER_RISE: u64 = 1_000_000;
/// With the whole circuit in view long sums hide nothing, so that walk is warmer.
const TEMPERATURE: f64 = 0.7;
const WHOLE_CIRCUIT_TEMPERATURE: f64 = 3.0;
/// A circuit with more XORs is never taken as one window.
const WHOLE_CIRCUIT_XORS: usize = 30_000;
/// The work for each AND before the largest windows are tried, which leave long sums behind.
const LARGE_WINDOW_DELAY: u64 = 2_000_000;
/// The part of the run so far over which a shape's record fades.
const MEMORY: f64 = 0.25;
/// The work that the worst shape gets, for each unit that the best gets.
const LEAST_SHARE: f64 = 0.1;

/// The size of a window and the length of the walk in it.
#[derive(Clone, Copy, Debug)]
struct Shape {
    leaves: usize,
    ands: usize,
    /// The terms of the neighbourhood that the window is chosen from.
    terms: usize,
    start: Start,
    moves_per_and: usize,
}

impl Shape {
    fn is_large(&self) -> bool {
        self.ands >= 64
    }
}

const fn shape(leaves: usize, ands: usize, terms: usize, start: Start, moves: usize) -> Shape {
    Shape {
        leaves,
        ands,
        terms,
        start,
        moves_per_and: moves,
    }
}

const SHAPES: [Shape; 12] = [
    shape(4, 12, 24, Start::AsItIs, 2),
    shape(6, 16, 48, Start::AsItIs, 3),
    shape(6, 16, 48, Start::Rewritten, 3),
    shape(6, 20, 64, Start::AsItIs, 16),
    shape(8, 32, 96, Start::AsItIs, 4),
    shape(8, 24, 96, Start::Rebuilt, 4),
    shape(9, 32, 128, Start::AsItIs, 16),
    shape(11, 44, 190, Start::AsItIs, 6),
    shape(12, 36, 160, Start::Rebuilt, 4),
    shape(14, 44, 190, Start::AsItIs, 4),
    shape(12, 480, 512, Start::AsItIs, 4),
    shape(12, 480, 512, Start::Rebuilt, 4),
];

/// What a pass is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    /// The smallest windows only.
    Quick,
    /// Each shape of window, by how well it has paid.
    Adaptive,
    /// Small windows, for the sake of their XORs.
    FewerXors,
}

/// How a shape has done lately.
#[derive(Clone, Copy, Default)]
struct Record {
    gain: f64,
    work: f64,
}

/// The state that lasts from pass to pass.
pub struct Passes {
    searcher: Searcher,
    records: [Record; SHAPES.len()],
    depth_limit: Option<u32>,
    marks: Vec<Mark>,
}

impl Passes {
    /// No pass goes deeper than `depth_limit`.
    pub fn new(seed: u64, depth_limit: Option<u32>, table: crate::Lookup) -> Self {
        Self {
            searcher: Searcher::new(seed, table),
            records: Default::default(),
            depth_limit,
            marks: Vec::new(),
        }
    }

    /// Roughly the nanoseconds spent, counted so that a seed always gives the same run.
    pub fn work(&self) -> u64 {
        self.searcher.work
    }

    /// The source of its choices.
    pub fn random(&mut self) -> &mut Rng {
        &mut self.searcher.random
    }

    /// Visits each AND, and tells `report` how many are left whenever that falls.
    pub fn run(
        &mut self,
        xag: &Xag,
        plan: Plan,
        stop: &Stop,
        report: &mut dyn FnMut(usize),
    ) -> Xag {
        let mut network = Network::new(xag);
        if let Some(limit) = self.depth_limit {
            network.postpone(limit);
        }
        self.searcher.work += 150 * xag.nodes() as u64;
        let mut visits = vec![0u8; xag.nodes()];
        for centre in 1 + xag.inputs()..xag.nodes() {
            if network.is_and(centre) && visits[centre] < 3 {
                if stop.is_due() {
                    break;
                }
                let index = match plan {
                    Plan::Quick => 0,
                    Plan::FewerXors => self.random().usize(..2),
                    Plan::Adaptive => self.next_shape(network.ands),
                };
                let (ands, work) = (network.ands, self.searcher.work);
                let shape = SHAPES[index];
                if !shape.is_large() {
                    self.visit::<4, 1>(&mut network, centre, shape, stop, &mut visits);
                } else {
                    self.visit::<16, 8>(&mut network, centre, shape, stop, &mut visits);
                }
                if plan == Plan::Adaptive {
                    self.record(index, ands - network.ands, self.searcher.work - work);
                }
                if network.ands < ands {
                    report(network.ands);
                }
            }
            network.hasten(centre);
        }
        network.finish(stop)
    }

    /// The shape that is furthest behind its share of the work, which follows its gain per work.
    fn next_shape(&self, ands: usize) -> usize {
        let total: f64 = self.records.iter().map(|record| record.work).sum();
        let rate = |record: &Record| (record.gain + 0.5) / (record.work + 0.03 * total + 1.0);
        let best = self.records.iter().map(rate).fold(0.0, f64::max);
        let lead = |index: &usize| {
            let record = &self.records[*index];
            record.work / (rate(record) / best).powi(2).max(LEAST_SHARE)
        };
        let is_late = self.work() > LARGE_WINDOW_DELAY * ands as u64;
        let shapes = (0..SHAPES.len()).filter(|&index| is_late || !SHAPES[index].is_large());
        shapes
            .min_by(|a, b| lead(a).total_cmp(&lead(b)))
            .unwrap_or(0)
    }

    fn record(&mut self, index: usize, gain: usize, work: u64) {
        let fading = (-(work as f64) / (MEMORY * self.work() as f64)).exp();
        for record in &mut self.records {
            record.gain *= fading;
            record.work *= fading;
        }
        self.records[index].gain += gain as f64;
        self.records[index].work += work as f64;
    }

    fn visit<const N: usize, const M: usize>(
        &mut self,
        network: &mut Network,
        centre: usize,
        shape: Shape,
        stop: &Stop,
        visits: &mut [u8],
    ) {
        let random = &mut self.searcher.random;
        let fits_whole = network.inputs <= shape.leaves
            && network.ands <= shape.ands
            && network.xors <= WHOLE_CIRCUIT_XORS;
        let reached = match fits_whole {
            true => neighbourhood::everything(network),
            false => neighbourhood::around(network, centre, shape.terms, &mut self.marks, random),
        };
        let area = Neighbourhood::<N>::new(network, reached);
        let chosen: Bits<N> = match fits_whole {
            true => (1..area.terms.len())
                .filter(|&term| network.is_and(area.terms[term]))
                .collect(),
            false => select(&area, centre, shape.leaves, shape.ands, random),
        };
        self.searcher.work += ((300 + 20 * N) * area.members.len()) as u64;
        for term in chosen.ones() {
            if let Some(count) = visits.get_mut(area.terms[term]) {
                *count = count.saturating_add(1);
            }
        }
        let (site, window) = Site::<N, M>::cut(network, &area, chosen);
        let keep_depth = self.depth_limit.is_some();
        let is_free = fits_whole && shape.is_large();
        let effort = Effort {
            temperature: if is_free {
                WHOLE_CIRCUIT_TEMPERATURE
            } else {
                TEMPERATURE
            },
            start: shape.start,
            moves_per_and: shape.moves_per_and,
            timing: keep_depth.then_some(&site.timing),
            stop,
        };
        if let Some(better) = self.searcher.improve(&window, effort) {
            let rise = self.work() / (WORK_PER_RISE * network.ands as u64);
            let price = XORS_PER_AND + rise as usize;
            let spare_xors = match is_free {
                true => usize::MAX,
                false => price * (chosen.count_ones() - better.ands()),
            };
            site.put_back(network, &better, spare_xors, keep_depth);
            self.searcher.work += 100 * area.members.len() as u64;
        }
    }
}
