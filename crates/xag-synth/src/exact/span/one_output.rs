//! Exhaustive search when one output is missing, pruned by halving the rows.
//!
//! On the rows where a factor of the next gate is constant, that gate is free. So a form can be a
//! factor only if, on both of its halves, one gate fewer reaches the target. That is the same
//! question on half the rows, and few forms pass it.

use rustc_hash::FxHashSet;
use xag_core::internal::Bits;

use super::limits::{MAX_FACTORS, is_first_visit, split_level};
use super::sieve::Sieve;
use super::space::{Product, Space, sum};
use crate::exact::goal::{Halt, Monitor};
use crate::exact::planes::partners;
use crate::exact::shard::BranchQueue;

/// The gates that reach the target, last one first.
type Found<const W: usize> = Option<Vec<Product<W>>>;

pub(super) struct OneOutput<'a, M, const W: usize> {
    target: Bits<W>,
    monitor: &'a mut M,
    sieve: Sieve<W>,
    spare_spaces: Vec<Space<W>>,
}

impl<'a, M: Monitor, const W: usize> OneOutput<'a, M, W> {
    pub(super) fn new(target: Bits<W>, monitor: &'a mut M) -> Self {
        Self {
            target,
            monitor,
            sieve: Sieve::default(),
            spare_spaces: Vec::new(),
        }
    }

    /// Searches this worker's share of the circuits with at most `gates` gates over `space`.
    pub(super) fn run(
        &mut self,
        space: &mut Space<W>,
        gates: usize,
        first_gates: Option<Vec<Product<W>>>,
        branches: &mut BranchQueue,
    ) -> Result<Found<W>, Halt> {
        let Some(first_gates) = first_gates.filter(|_| gates > 1) else {
            return self.reach(space, gates, Some(branches));
        };
        let is_split_deeper = gates > 3 && split_level(first_gates.len(), branches) == 1;
        for gate in first_gates {
            let found = if is_split_deeper {
                self.reach_after(space, gate, gates, Some(branches))?
            } else if branches.take_next() {
                self.reach_after(space, gate, gates, None)?
            } else {
                None
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// With `branches`, tries only the next gates that are this worker's.
    fn reach(
        &mut self,
        space: &mut Space<W>,
        gates: usize,
        mut branches: Option<&mut BranchQueue>,
    ) -> Result<Found<W>, Halt> {
        let target = space.residue(self.target & space.one());
        let size = space.factors().len();
        if target.is_zero() {
            return Ok(Some(Vec::new()));
        } else if gates == 0 {
            return Ok(None);
        } else if size > MAX_FACTORS {
            return Err(Halt::TooLarge);
        } else if gates == 1 {
            return Ok(self.last_gate(space, target)?.map(|gate| vec![gate]));
        }
        let mut verdicts = vec![(!halving_pays(space, gates)).then_some(true); 1 << size];
        let mut tried = FxHashSet::default();
        for low in 1..(1 << size) / 2 {
            if !self.may_be_factor(space, low, gates, &mut verdicts)? {
                continue;
            }
            self.monitor.spend(2 << size)?;
            for high in partners(size, low) {
                if !(self.may_be_factor(space, high, gates, &mut verdicts)?
                    && self.may_be_factor(space, low ^ high, gates, &mut verdicts)?)
                {
                    continue;
                }
                let gate = [low, high].map(|mask| sum(space.factors(), mask));
                let product = space.residue(gate[0] & gate[1]);
                if product.is_zero() || !is_first_visit(&mut tried, product) {
                    continue;
                }
                if branches
                    .as_mut()
                    .is_none_or(|branches| branches.take_next())
                    && let Some(found) = self.reach_after(space, gate, gates, None)?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Two members whose product is the residue `target`, modulo the space.
    fn last_gate(&mut self, space: &Space<W>, target: Bits<W>) -> Result<Option<Product<W>>, Halt> {
        let (factors, sieve) = (space.factors(), &mut self.sieve);
        let product = |a: usize, b: usize| factors[a] & factors[b];
        if !sieve.start(factors.len(), product, &[space], &[target], self.monitor)? {
            return Ok(None);
        }
        // Every plane has a member without the last basis vector.
        while let Some(first) = sieve.next_first(1 << (factors.len() - 1), self.monitor)? {
            let gate = |second| [first, second].map(|mask| sum(factors, mask));
            let mut gates = sieve.seconds(first).map(gate);
            if let Some(gate) = gates.find(|&[a, b]| space.residue(a & b) == target) {
                return Ok(Some(gate));
            }
        }
        Ok(None)
    }

    fn reach_after(
        &mut self,
        space: &mut Space<W>,
        gate: Product<W>,
        gates: usize,
        branches: Option<&mut BranchQueue>,
    ) -> Result<Found<W>, Halt> {
        let rank = space.rank();
        space.insert(gate[0] & gate[1]);
        let mut found = self.reach(space, gates - 1, branches)?;
        space.truncate(rank);
        found.iter_mut().for_each(|later| later.push(gate));
        Ok(found)
    }

    #[inline]
    fn may_be_factor(
        &mut self,
        space: &Space<W>,
        mask: usize,
        gates: usize,
        verdicts: &mut [Option<bool>],
    ) -> Result<bool, Halt> {
        if let Some(verdict) = verdicts[mask] {
            return Ok(verdict);
        }
        let form = sum(space.factors(), mask);
        let mut halves = [form, form ^ space.one()];
        // The larger half is the likelier to fail.
        halves.sort_by_key(|half| usize::MAX - half.count_ones());
        let mut part = self.spare_spaces.pop().unwrap_or_default();
        let mut verdict = true;
        for half in halves {
            if verdict {
                part.restrict_from(space, half);
                verdict = self.reach(&mut part, gates - 1, None)?.is_some();
            }
        }
        self.spare_spaces.push(part);
        verdicts[mask] = Some(verdict);
        Ok(verdict)
    }
}

/// Whether half the rows can take more values than one gate fewer can give, counted in bits.
/// If not, nearly every form would pass.
fn halving_pays<const W: usize>(space: &Space<W>, gates: usize) -> bool {
    let size = space.factors().len();
    let choices: usize = (0..gates - 1)
        .map(|gate| (2 * (size + gate)).saturating_sub(4))
        .sum();
    size + choices <= space.one().count_ones() / 2 + 2
}
