//! One thread's share of a pass: windows around the ANDs of a region.

use std::sync::Arc;

use fastrand::Rng;
use xag_check::internal::Proved;
use xag_core::Stop;
use xag_core::internal::{Bits, Work};

use super::neighbourhood::{Explorer, Neighbourhood};
use super::select::select;
use super::shapes::{EARLIER_SHAPES, MAX_TABLE_LEAVES, Plan, SHAPES, Shape, Start};
use super::site::Site;
use crate::bandit::Bandit;
use crate::network::Splicer;
use crate::patterns::Patterns;
use crate::products::{Products, Timing};
use crate::random::Draw;
use crate::walk::{Lookup, Style};
use crate::walk::{Rewriter, Walk};

/// The XORs that a window may add for each AND that it takes away. Long sums hinder the search, so
/// the price starts low, and rises by one whenever each AND has had so much work.
const XORS_PER_AND: usize = 12;
const WORK_PER_RISE: Work = Work(1_000_000);
/// The most XORs that a window may add without a gain. Few sideways moves are free, and without
/// them the search soon ends. This too starts at 0 and rises with the work.
const PLATEAU_XORS: usize = 12;
const WORK_PER_PLATEAU_RISE: Work = Work(100_000);
/// With the whole circuit in view long sums hide nothing, so that walk is warmer.
const WHOLE_CIRCUIT_HEAT: f32 = 6.0;
/// A circuit with more XORs is never taken as one window.
const WHOLE_CIRCUIT_XORS: usize = 30_000;
/// The work for each AND before the largest windows are tried.
const LARGE_WINDOW_DELAY: Work = Work(2_000_000);
/// The moves for each AND in a window that is only there to become earlier.
const HASTE_ALONE: usize = 12;
const LEAST_SHARE: f64 = 0.03;
const WORK_PER_LOOKUP: Work = Work(20_000);
/// An AND that has been in so many windows of a pass gets none of its own.
const MAX_VISITS: u8 = 3;

/// What a worker is to do in a region.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) plan: Plan,
    /// The work that each AND of the circuit has had so far.
    pub(super) work_per_and: Work,
    pub(super) stop: &'a Stop,
    /// Hears of each gain in ANDs.
    pub(super) report: &'a (dyn Fn(usize) + Sync),
}

/// The state that lasts from pass to pass.
pub(super) struct Worker {
    pub(super) rng: Rng,
    pub(super) work: Work,
    bandit: Bandit,
    rewriter: Rewriter,
    explorer: Explorer,
}

impl Worker {
    pub(super) fn new(seed: u64, lookup: Lookup) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            work: Work::ZERO,
            bandit: Bandit::new(SHAPES.len(), LEAST_SHARE),
            rewriter: Rewriter::new(lookup),
            explorer: Explorer::new(),
        }
    }

    /// Visits each AND in turn, until the work reaches `end`.
    pub(super) fn sweep(
        &mut self,
        xag: &Proved,
        timing: Option<&Timing>,
        end: Work,
        task: Task,
    ) -> Proved {
        let mut splicer = Splicer::new("windows", xag);
        timing.inspect(|timing| splicer.network.postpone(timing));
        self.work += Work(150 * xag.nodes() as u64);
        let mut visits = vec![0u8; xag.nodes()];
        let (first_gate, gates) = (1 + xag.inputs(), xag.gates().len());
        // A pass that is cut short must not always miss the same gates.
        let start = first_gate + self.rng.below(gates) * usize::from(end < Work::MAX);
        for centre in (start..xag.nodes()).chain(first_gate..start) {
            if splicer.network.is_and(centre) && visits[centre] < MAX_VISITS {
                if self.work >= end || task.stop.is_due() {
                    break;
                }
                let index = self.next_shape(task);
                let (ands, work) = (splicer.network.ands, self.work);
                let place = (centre, &mut visits[..]);
                match SHAPES[index] {
                    shape if shape.is_large() => {
                        self.visit::<16, 8>(&mut splicer, place, shape, timing.is_some(), task)
                    }
                    shape if shape.leaves > MAX_TABLE_LEAVES => {
                        self.visit::<4, 2>(&mut splicer, place, shape, timing.is_some(), task)
                    }
                    shape => self.visit::<4, 1>(&mut splicer, place, shape, timing.is_some(), task),
                }
                let gain = ands - splicer.network.ands;
                if task.plan.is_adaptive() {
                    self.bandit.record(index, gain, self.work - work);
                }
                if gain > 0 {
                    (task.report)(gain);
                }
            }
            splicer.network.hasten(centre);
        }
        splicer.finish()
    }

    fn next_shape(&mut self, task: Task) -> usize {
        let is_open =
            |index: usize| task.work_per_and > LARGE_WINDOW_DELAY || !SHAPES[index].is_large();
        match task.plan {
            Plan::Quick => 0,
            Plan::FewerXors => self.rng.below(2),
            Plan::Earlier => self.rng.pick(&EARLIER_SHAPES),
            Plan::Adaptive | Plan::Frugal => self
                .bandit
                .next(|index| f64::from(u8::from(is_open(index)))),
        }
    }

    fn visit<const N: usize, const M: usize>(
        &mut self,
        splicer: &mut Splicer,
        (centre, visits): (usize, &mut [u8]),
        mut shape: Shape,
        keep_depth: bool,
        task: Task,
    ) {
        let network = &splicer.network;
        let fits_whole = network.inputs <= shape.leaves
            && network.ands <= shape.ands
            && network.xors <= WHOLE_CIRCUIT_XORS;
        let rng = &mut self.rng;
        match fits_whole {
            true => self.explorer.everything(network),
            false => self.explorer.around(network, centre, shape.terms, rng),
        }
        let area = Neighbourhood::<N>::new(network, &mut self.explorer);
        let chosen: Bits<N> = match fits_whole {
            true => (1..area.terms.len())
                .filter(|&term| network.is_and(area.terms[term]))
                .collect(),
            false => select(&area, centre, shape.leaves, shape.ands, rng),
        };
        self.work += Work(((300 + 20 * N) * area.members.len()) as u64);
        for term in chosen.ones() {
            if let Some(count) = visits.get_mut(area.terms[term]) {
                *count = count.saturating_add(1);
            }
        }
        let (site, window) = Site::<N, M>::cut(network, &area, chosen);
        let is_free = fits_whole && shape.is_large();
        if is_free {
            shape.heat = WHOLE_CIRCUIT_HEAT;
        }
        // Slack that a window leaves unused lets its neighbours lose ANDs.
        shape.hastens = keep_depth && task.plan != Plan::FewerXors;
        if task.plan == Plan::Earlier {
            shape.moves_per_and = 0;
        }
        let timing = keep_depth.then(|| site.timing.clone());
        let is_exact = shape.start == Start::Rebuilt;
        let better = match window.leaves {
            _ if M > 2 => self.walk::<M, 16>(window, shape, timing, task.stop),
            _ if M == 2 => self.walk::<M, 4>(window, shape, timing, task.stop),
            ..=6 => self.walk::<M, 1>(window, shape, timing, task.stop),
            9.. if is_exact => self.walk::<M, 16>(window, shape, timing, task.stop),
            _ => self.walk::<M, 4>(window, shape, timing, task.stop),
        };
        if let Some(better) = better {
            let price = XORS_PER_AND + (task.work_per_and / WORK_PER_RISE) as usize;
            let slack = PLATEAU_XORS.min((task.work_per_and / WORK_PER_PLATEAU_RISE) as usize);
            let paid_for = price * (chosen.count_ones() - better.ands());
            let spare_xors = match task.plan {
                Plan::Adaptive | Plan::Frugal if is_free => usize::MAX,
                Plan::Adaptive => paid_for + self.rng.below(1 + slack),
                Plan::Earlier => paid_for + self.rng.below(1 + PLATEAU_XORS / 2),
                _ => paid_for,
            };
            site.put_back(
                splicer,
                &better,
                &self.explorer.numbers,
                spare_xors,
                keep_depth,
            );
            self.work +=
                Work(100) * area.members.len() as u64 + std::mem::take(&mut splicer.network.work);
        }
    }

    /// A window with no more ANDs and the same outputs.
    fn walk<const M: usize, const W: usize>(
        &mut self,
        window: Products<M>,
        shape: Shape,
        timing: Option<Timing>,
        stop: &Stop,
    ) -> Option<Products<M>> {
        let (ands, leaves) = (window.ands(), window.leaves);
        let patterns = match leaves {
            ..=MAX_TABLE_LEAVES => Patterns::shuffled(leaves, None),
            _ => Arc::new(Patterns::random(leaves, &mut self.rng)),
        };
        let mut walk = Walk::<M, W>::new(window, patterns, timing, self.rng.u64(..));
        let start = match shape.start {
            Start::AsItIs => None,
            Start::Rewritten => self.rewriter.rewrite(walk.best()),
            Start::Rebuilt => walk.rebuilt(stop),
        };
        let mut found = None;
        if shape.start == Start::AsItIs || start.is_some_and(|start| walk.jump_to(&start)) {
            let (style, size) = (shape.style(), walk.best().ands());
            let moves = shape.moves_per_and * usize::from(leaves <= MAX_TABLE_LEAVES);
            if shape.flips_per_and > 0 {
                walk.flip(shape.flips_per_and * size, style.max_excess, 0, stop);
                walk.return_to_best();
            }
            let descent = Style {
                max_excess: 0,
                ..style
            };
            walk.resubstitute(moves.min(2) * size, &descent, 0, stop);
            // A fresh start that stays far above the old window is given up.
            if walk.best().ands() <= ands + 1 + ands / 8 {
                walk.resubstitute(moves.saturating_sub(2) * size, &style, 0, stop);
            }
            // Where one AND went, the next is likelier to than anywhere else.
            let mut before = ands;
            while walk.best().ands() < before {
                before = walk.best().ands();
                walk.resubstitute(moves * size, &style, 0, stop);
            }
            if walk.best().ands() <= ands {
                if shape.hastens && leaves <= MAX_TABLE_LEAVES {
                    let moves = if moves == 0 {
                        HASTE_ALONE
                    } else {
                        moves.div_ceil(3)
                    };
                    walk.hasten(moves * size, &style, stop);
                }
                found = Some(walk.best().clone());
            }
        }
        self.work += walk.work() + WORK_PER_LOOKUP * std::mem::take(&mut self.rewriter.lookups);
        found
    }
}
