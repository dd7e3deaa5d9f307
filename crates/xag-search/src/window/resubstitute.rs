//! Rebuilds one step of a window from the terms that do not depend on it.

use fastrand::Rng;

use super::split::{Goal, best_split, sides};
use super::tables::Tables;
use super::{Step, Window};
use crate::random::Draw;
use xag_core::internal::Bits;

/// The most ANDs that take the place of one.
const MAX_SPLITS: usize = 5;

/// A changed window, and the terms whose tables are out of date in it.
pub(super) struct Move<const M: usize> {
    pub(super) window: Window<M>,
    pub(super) changed: Bits<M>,
}

/// A step that is to be rebuilt.
pub(super) struct Resubstitution<'a, const M: usize, const P: usize> {
    window: &'a Window<M>,
    tables: &'a mut Tables<M, P>,
    random: &'a mut Rng,
    step: Step<M>,
    cone: Bits<M>,
    care: Vec<Bits<P>>,
    /// Steps that are rebuilt together with this one, as one sum.
    partners: Bits<M>,
    /// The steps that nothing else needs.
    doomed: Bits<M>,
    divisors: Vec<usize>,
}

impl<'a, const M: usize, const P: usize> Resubstitution<'a, M, P> {
    pub(super) fn new(
        window: &'a Window<M>,
        step: Step<M>,
        tables: &'a mut Tables<M, P>,
        random: &'a mut Rng,
    ) -> Self {
        let cone = window.fanout_cone(step.term);
        let mut this = Self {
            care: tables.care(window, step.term, cone),
            window,
            tables,
            random,
            step,
            cone,
            partners: Bits::ZERO,
            doomed: Bits::ZERO,
            divisors: Vec::new(),
        };
        this.choose_partners();
        this.order_divisors();
        this
    }

    /// Takes the steps that are always added to this one, or those in one sum that reads it.
    fn choose_partners(&mut self) {
        let term = self.step.term;
        let readers = || self.window.sums().filter(|sum| sum.get(term));
        let mates = match self.random.u32(..8) {
            0..2 => Bits::ZERO,
            2..4 => {
                let pick = self.random.usize(..readers().count().max(1));
                readers().nth(pick).unwrap_or(Bits::ZERO)
            }
            _ => readers().fold(Bits::ONES, |common, sum| common & sum),
        };
        let others = self.window.step_terms() & !self.cone;
        self.partners = mates & others;
        if self.partners.count_ones() > 1 && self.random.bool() {
            self.partners = self.random.member(self.partners).into_iter().collect();
        }
        let rest = self.window.substituted(term, self.cone, &[], self.partners);
        self.doomed = others & !rest.step_terms();
    }

    /// Elimination prefers early divisors: near ones keep sums short, and doomed ones come last.
    fn order_divisors(&mut self) {
        let leaves: Bits<M> = (1..=self.window.leaves).collect();
        let all = !(self.window.free_terms() | self.cone | Bits::unit(0));
        let early = match self.random.u32(..4) {
            0 => leaves,
            1 => Bits::ZERO,
            _ => self
                .relatives()
                .fold(Bits::ZERO, |near, step| near | step.reads()),
        };
        let kept = all & !self.doomed;
        self.divisors.push(0);
        for group in [kept & early, kept & !early, self.doomed] {
            let start = self.divisors.len();
            self.divisors.extend(group.ones());
            self.random.shuffle(&mut self.divisors[start..]);
        }
    }

    /// The step, its partners and the doomed steps.
    fn relatives(&self) -> impl Iterator<Item = &'a Step<M>> + use<'a, M, P> {
        let terms = Bits::unit(self.step.term) | self.partners | self.doomed;
        self.window
            .steps
            .iter()
            .filter(move |step| terms.get(step.term))
    }

    fn finish(&self, added: &[Step<M>], sum: Bits<M>) -> Move<M> {
        let sum = sum ^ self.partners;
        Move {
            window: self
                .window
                .substituted(self.step.term, self.cone, added, sum),
            changed: self.cone | added.iter().map(|step| step.term).collect(),
        }
    }

    fn target(&mut self) -> Vec<Bits<P>> {
        self.tables.sum(Bits::unit(self.step.term) ^ self.partners)
    }

    /// The step as a sum, with no AND.
    pub(super) fn without_and(&mut self) -> Option<Move<M>> {
        let target = self.target();
        let goal = Goal {
            divisors: &self.divisors,
            target: &target,
            care: &self.care,
        };
        let sum = self.tables.spans(goal).then(|| self.tables.solve(goal))??;
        Some(self.finish(&[], sum))
    }

    /// The step from as many ANDs as it frees and `extra` more, trying `tries` sums for each.
    pub(super) fn with_ands(mut self, extra: usize, tries: usize) -> Option<Move<M>> {
        let freed = match self.random.u32(..4) {
            0 => Bits::ZERO,
            1 => self.doomed & (self.partners | self.step.reads()),
            _ => self.doomed,
        };
        let banned = freed | self.partners.only_if(self.random.bool());
        self.divisors.retain(|&term| !banned.get(term));
        let mut free = self.window.free_terms().ones();
        let (target, mut care) = (self.target(), self.care.clone());

        // Each entry is a selector, and the sum that the target equals where that is 0.
        let mut splits: Vec<(Bits<M>, Bits<M>)> = Vec::new();
        let budget = (1 + freed.count_ones() + extra).min(MAX_SPLITS);
        let mut sum = loop {
            let selectors = self.selectors(tries);
            let goal = Goal {
                divisors: &self.divisors,
                target: &target,
                care: &care,
            };
            let allow_partial = splits.len() + 1 < budget;
            let split = best_split(self.tables, goal, &selectors, allow_partial, self.random)?;
            let [off, on] = sides(&care, &self.tables.sum(split.selector));
            splits.push((
                split.selector,
                self.tables.solve(Goal { care: &off, ..goal })?,
            ));
            if split.is_complete {
                break self.tables.solve(Goal { care: &on, ..goal })?;
            }
            care = on;
        };
        let mut added = Vec::new();
        for (selector, otherwise) in splits.into_iter().rev() {
            let term = free.next()?;
            let factors = [selector, sum ^ otherwise];
            added.push(Step { term, factors });
            sum = otherwise ^ Bits::unit(term);
        }
        Some(self.finish(&added, sum))
    }

    /// Up to `count` sums of divisors to split by, most of them from near the step.
    fn selectors(&mut self, count: usize) -> Vec<Bits<M>> {
        let allowed: Bits<M> = self.divisors.iter().copied().collect();
        let close = self
            .relatives()
            .fold(self.doomed | self.partners, |all, step| all | step.reads());
        let is_near = |step: &&Step<M>| close.get(step.term) || step.term == self.step.term;
        let near: Vec<&Step<M>> = self.window.steps.iter().filter(is_near).collect();
        let mut selectors = Vec::with_capacity(count);
        for _ in 0..2 * count {
            let random = &mut *self.random;
            let parts = 1 + usize::from(random.u32(..4) == 0);
            let mut sum = Bits::ZERO;
            for _ in 0..parts {
                let step = match random.u32(..4) {
                    0 => &self.window.steps[random.usize(..self.window.ands())],
                    _ => near[random.usize(..near.len())],
                };
                let [a, b] = step.factors;
                sum ^= match random.u32(..8) {
                    0..2 => a,
                    2..4 => b,
                    4..6 => a ^ b,
                    6 => random.member(step.reads()).into_iter().collect(),
                    _ => Bits::unit(self.divisors[random.usize(..self.divisors.len())]),
                };
            }
            sum = sum & allowed & !Bits::unit(0);
            if !sum.is_zero() && !selectors.contains(&sum) {
                selectors.push(sum);
            }
            if selectors.len() == count {
                break;
            }
        }
        self.tables.work += 40 * count as u64;
        selectors
    }
}
