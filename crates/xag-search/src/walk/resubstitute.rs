//! Rebuilds one gate from the terms that do not depend on it, on the rows where it matters.

use fastrand::Rng;
use xag_core::internal::Bits;

use super::split::best_split;
use super::style::{Cost, Style};
use super::tables::{Goal, Tables};

use crate::products::{Product, Products, Timing, one};
use crate::random::Draw;

/// The most ANDs that take the place of one.
const MAX_SPLITS: usize = 5;
/// The chance that a climb cuts the gate in two, which always works.
const HALVING_PERCENT: usize = 50;
/// The chances that a random sum borrows from any gate and not a near one, and that it goes on.
const FAR_GATE_PERCENT: usize = 25;
const LONGER_SUM_PERCENT: usize = 25;

/// Working memory, and the move that was found last.
pub(super) struct Resubstitution<const M: usize> {
    /// The gate that is rebuilt, and its fan-out cone.
    gate: Product<M>,
    pub(super) cone: Bits<M>,
    /// The gates that are rebuilt together with it, as one sum.
    partners: Bits<M>,
    /// The gates that nothing else needs.
    doomed: Bits<M>,
    /// The terms that it may come to read, and the same in the order of preference.
    allowed: Bits<M>,
    divisors: Vec<usize>,
    /// The terms that are too late to be in a factor.
    late: Bits<M>,
    /// The gates around it, whose factors make the likeliest selectors.
    near: Vec<Product<M>>,
    levels: Vec<u32>,
    /// The gates that the replacement adds.
    pub(super) added: Vec<Product<M>>,
}

impl<const M: usize> Resubstitution<M> {
    pub(super) fn new(terms: usize) -> Self {
        Self {
            gate: Product::new(0, [Bits::ZERO; 2]),
            cone: Bits::ZERO,
            partners: Bits::ZERO,
            doomed: Bits::ZERO,
            allowed: Bits::ZERO,
            divisors: Vec::with_capacity(terms),
            late: Bits::ZERO,
            near: Vec::with_capacity(terms),
            levels: Vec::new(),
            added: Vec::new(),
        }
    }

    /// A sum to put in the place of the gate at `position`. It reads as many new gates as that
    /// frees, and with `climb` perhaps one more.
    #[expect(
        clippy::too_many_arguments,
        reason = "the walk lends its parts one by one"
    )]
    pub(super) fn replacement<const W: usize>(
        &mut self,
        circuit: &Products<M>,
        position: usize,
        tables: &mut Tables<W>,
        style: &Style,
        climb: bool,
        timing: Option<&Timing>,
        rng: &mut Rng,
    ) -> Option<Bits<M>> {
        self.gate = circuit.gates[position];
        self.cone = circuit.fanout_cone(position);
        self.allowed = (circuit.affine_terms() | circuit.gate_terms()) & !self.cone;
        self.added.clear();
        if let Some(timing) = timing {
            self.keep_on_time(circuit, timing, style.hastens && rng.bool());
        }
        self.choose_partners(circuit, position, style, rng);
        self.order_divisors(circuit, style, rng);
        let care = tables.care(circuit, position, self.cone);
        let target = tables.sum(Bits::unit(self.gate.term()) ^ self.partners);
        let divisors = &self.divisors;
        let sum = tables.solve(Goal {
            divisors,
            target,
            care,
        });
        let sum = match sum {
            None if climb && rng.chance(HALVING_PERCENT) => self.in_halves(circuit, rng)?,
            None => self.with_ands(circuit, [target, care], tables, style, climb, rng)?,
            Some(sum) => sum,
        };
        Some(sum ^ self.partners)
    }

    /// With `hurry`, the gate must become earlier than it is.
    fn keep_on_time(&mut self, circuit: &Products<M>, timing: &Timing, hurry: bool) {
        circuit.latest_levels(timing.deadlines.iter().copied(), &mut self.levels);
        let latest = self.levels[self.gate.term()];
        circuit.earliest_levels(Some(timing), &mut self.levels);
        let deadline = match hurry {
            true => self.levels[self.gate.term()] - 1,
            false => latest,
        };
        let level = |term: &usize| self.levels[*term];
        let terms = || self.allowed.ones();
        self.late = terms().filter(|term| level(term) >= deadline).collect();
        self.allowed = terms().filter(|term| level(term) <= deadline).collect();
    }

    /// Takes the gates that are always added to this one, or those in one sum that reads it.
    fn choose_partners(
        &mut self,
        circuit: &Products<M>,
        position: usize,
        style: &Style,
        rng: &mut Rng,
    ) {
        let term = self.gate.term();
        let (mut common, mut some, mut readers) = (Bits::ONES, Bits::ZERO, 0);
        let later = circuit.gates[position + 1..].iter();
        let sums = later.flat_map(|gate| &gate.factors).chain(&circuit.outputs);
        for &sum in sums.filter(|sum| sum.get(term)) {
            readers += 1;
            common = common & sum;
            if rng.below(readers) == 0 {
                some = sum;
            }
        }
        let others = self.allowed & !circuit.affine_terms();
        self.partners = match (style.cost, rng.below(8)) {
            // Solving for a whole reader keeps that reader short, which is how other gates die.
            (Cost::Wires, _) => some & self.allowed,
            (_, 0..2) => Bits::ZERO,
            (_, 2..4) => some & others,
            _ => common & others,
        };
        if style.cost == Cost::Length && rng.bool() {
            self.partners = rng.member(self.partners).into_iter().collect();
        }
        let change = self.partners ^ Bits::unit(term);
        let rewrite = |sum: Bits<M>| sum ^ change.only_if(sum.get(term));
        let outputs = circuit.outputs.iter();
        let mut read = outputs.fold(Bits::ZERO, |all, &sum| all | rewrite(sum));
        for gate in circuit.gates.iter().rev() {
            let [a, b] = gate.factors.map(rewrite);
            read |= (a | b).only_if(read.get(gate.term()));
        }
        self.doomed = others & !read;
    }

    /// Elimination prefers early divisors. Near ones keep sums short, shallow ones leave most gates
    /// free to change, and doomed ones come last.
    fn order_divisors(&mut self, circuit: &Products<M>, style: &Style, rng: &mut Rng) {
        let relatives = Bits::unit(self.gate.term()) | self.partners | self.doomed;
        let gates = || circuit.gates.iter();
        let read = gates().fold(Bits::ZERO, |all, gate| {
            all | gate.reads().only_if(relatives.get(gate.term()))
        });
        self.near.clear();
        self.near
            .extend(gates().filter(|gate| (relatives | read).get(gate.term())));
        let kept = self.allowed & !(self.doomed | one());
        let early = match (style.cost, rng.below(4)) {
            (Cost::Wires, _) | (_, 0) => circuit.affine_terms(),
            (_, 1) => Bits::ZERO,
            _ => read,
        };
        self.divisors.clear();
        self.divisors.push(0);
        for (rank, group) in [kept & early, kept & !early, self.doomed]
            .into_iter()
            .enumerate()
        {
            let start = self.divisors.len();
            if style.cost == Cost::Wires && rank > 0 {
                let in_order = gates().map(Product::term);
                self.divisors.extend(in_order.filter(|&it| group.get(it)));
            } else {
                self.divisors.extend(group.ones());
                rng.mix(&mut self.divisors[start..]);
            }
        }
    }

    /// The gate as two, by `ab = a(b + d) + ad`.
    fn in_halves(&mut self, circuit: &Products<M>, rng: &mut Rng) -> Option<Bits<M>> {
        let [a, b] = self.gate.factors;
        let [a, b] = rng.pick(&[[a, b], [b, a], [a ^ b ^ one(), a]]);
        let d = self.random_sum(circuit, rng);
        let mut free = circuit.free_terms().ones();
        for factor in [d, b ^ d] {
            self.added.push(Product::new(free.next()?, [a, factor]));
        }
        let halves: Bits<M> = self.added.iter().map(Product::term).collect();
        Some(halves ^ self.partners)
    }

    fn with_ands<const W: usize>(
        &mut self,
        circuit: &Products<M>,
        [target, mut care]: [Bits<W>; 2],
        tables: &mut Tables<W>,
        style: &Style,
        climb: bool,
        rng: &mut Rng,
    ) -> Option<Bits<M>> {
        let freed = match rng.below(4) {
            _ if !rng.chance(style.regroup_percent) => Bits::ZERO,
            0 => self.doomed & (self.partners | self.gate.reads()),
            _ => self.doomed,
        };
        let shun_partners = style.cost == Cost::Length && rng.bool();
        let banned = (freed | self.partners.only_if(shun_partners) | self.late) & !one();
        if banned.meets(self.allowed) {
            self.allowed = self.allowed & !banned;
            self.divisors.retain(|&term| !banned.get(term));
        }
        // Each entry is a selector, and the sum that the target equals where that is 0.
        let mut splits = [[Bits::ZERO; 2]; MAX_SPLITS];
        let budget = (1 + freed.count_ones() + usize::from(climb)).min(MAX_SPLITS);
        let mut count = 0;
        let mut sum = loop {
            let (mut tries, mut last) = (0..style.selectors, Bits::ZERO);
            let selectors = |rng: &mut Rng| {
                let mut fresh = tries.by_ref().map(|_| self.selector(circuit, style, rng));
                last = fresh.find(|&sum| !sum.is_zero() && sum != last)?;
                Some(last)
            };
            let goal = Goal {
                divisors: &self.divisors,
                target,
                care,
            };
            let split = best_split(tables, goal, selectors, count + 1 < budget, rng)?;
            splits[count] = [split.selector, split.where_off];
            count += 1;
            if let Some(sum) = split.where_on {
                break sum;
            }
            care = care & tables.sum(split.selector);
        };
        let mut free = circuit.free_terms().ones();
        for &[selector, otherwise] in splits[..count].iter().rev() {
            let term = free.next()?;
            self.added
                .push(Product::new(term, [selector, sum ^ otherwise]));
            sum = otherwise ^ Bits::unit(term);
        }
        Some(sum)
    }

    #[inline]
    fn selector(&self, circuit: &Products<M>, style: &Style, rng: &mut Rng) -> Bits<M> {
        if rng.chance(style.keep_factor_percent) {
            rng.pick(&self.gate.plane()) & self.allowed & !one()
        } else {
            self.random_sum(circuit, rng)
        }
    }

    /// A sum of a few terms and factors, most of them from near the gate.
    fn random_sum(&self, circuit: &Products<M>, rng: &mut Rng) -> Bits<M> {
        let mut sum = Bits::ZERO;
        loop {
            let gate = match rng.chance(FAR_GATE_PERCENT) {
                true => &circuit.gates[rng.below(circuit.ands())],
                false => &self.near[rng.below(self.near.len())],
            };
            sum ^= match rng.below(8) {
                side @ 0..6 => gate.plane()[side / 2],
                6 => rng.member(gate.reads()).into_iter().collect(),
                _ => Bits::unit(rng.pick(&self.divisors)),
            };
            if !rng.chance(LONGER_SUM_PERCENT) {
                return sum & self.allowed & !(one() | self.late);
            }
        }
    }
}
