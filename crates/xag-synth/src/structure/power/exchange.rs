//! The fewest vectors of a pool whose span holds some targets, by a walk on bases.
//!
//! A step exchanges one member of the basis for a vector of the pool. The cost is the number of
//! members that the targets need.

use fastrand::Rng;
use xag_core::internal::Bits;
use xag_search::Draw;

/// One in so many steps that need more members is taken.
const CLIMB_ODDS: usize = 100;
/// One in so many vectors that are far from the needed members replaces an idle one.
const IDLE_ODDS: usize = 128;

/// A basis of at most 64 members, and the pool and at most 64 targets in its coordinates.
pub(super) struct Exchange {
    pool: Vec<Bits<1>>,
    /// The place in the pool of each member.
    members: Vec<usize>,
    /// For each member, the targets that hold it.
    holders: Vec<u64>,
    needed: Bits<1>,
    /// The first vectors of the pool form groups of this size. Each group costs at least one.
    group_size: usize,
    /// The members of each group.
    groups: Vec<Bits<1>>,
}

impl Exchange {
    /// `None` unless each coordinate of the targets is that of a unit vector in the pool.
    pub(super) fn new(
        pool: Vec<Bits<1>>,
        targets: &[Bits<1>],
        [groups, group_size]: [usize; 2],
    ) -> Option<Self> {
        let unit = |member| pool.iter().position(|&it| it == Bits::unit(member));
        let members: Vec<usize> = (0..64).map_while(unit).collect();
        let needed = targets.iter().fold(Bits::ZERO, |all, &it| all | it);
        let places = || 0..members.len();
        let holders = |member| (0..targets.len()).filter(move |&it| targets[it].get(member));
        let in_group = |group| {
            places()
                .filter(|&it| members[it] / group_size == group)
                .collect()
        };
        (!needed.meets(!Bits::below(members.len()))).then_some(())?;
        Some(Self {
            holders: Vec::from_iter(places().map(|it| Bits::<1>::from_iter(holders(it)).0[0])),
            groups: (0..groups).map(in_group).collect(),
            pool,
            members,
            needed,
            group_size,
        })
    }

    /// The places in the pool of vectors that cost at most `most`, if so many tries find any.
    pub(super) fn walk(&mut self, tries: usize, most: usize, rng: &mut Rng) -> Option<Vec<usize>> {
        let mut cost = self.cost(self.needed, None);
        for _ in 0..tries {
            let place = rng.below(self.pool.len());
            let idle = self.pool[place] & !self.needed;
            let leaving = match idle == idle.only_lowest() {
                true => rng.member(self.pool[place]),
                false if rng.below(IDLE_ODDS) == 0 => rng.member(idle),
                false => continue,
            };
            let Some(member) = leaving else { continue };
            let (others, holders) = (self.pool[place] ^ Bits::unit(member), self.holders[member]);
            let mut needed = self.needed;
            if holders != 0 {
                let freed = others.ones().filter(|&it| self.holders[it] == holders);
                needed = (needed | others) ^ freed.collect();
            }
            let next_cost = self.cost(needed, Some((member, place)));
            if others.is_zero() || next_cost > cost && rng.below(CLIMB_ODDS) > 0 {
                continue;
            }
            self.exchange(member, place);
            (self.needed, cost) = (needed, next_cost);
            if cost <= most {
                return Some(needed.ones().map(|it| self.members[it]).collect());
            }
        }
        None
    }

    /// With `exchange`, a member and the place of the vector that is to replace it.
    fn cost(&self, needed: Bits<1>, exchange: Option<(usize, usize)>) -> usize {
        let is_idle = |&group: &usize| !self.members_of(group, exchange).meets(needed);
        needed.count_ones() + (0..self.groups.len()).filter(is_idle).count()
    }

    fn members_of(&self, group: usize, exchange: Option<(usize, usize)>) -> Bits<1> {
        exchange.map_or(self.groups[group], |(member, place)| {
            let places = group * self.group_size..(group + 1) * self.group_size;
            let unit = Bits::unit(member);
            self.groups[group] & !unit | unit.only_if(places.contains(&place))
        })
    }

    fn exchange(&mut self, member: usize, place: usize) {
        let (others, holders) = (self.pool[place] ^ Bits::unit(member), self.holders[member]);
        others.ones().for_each(|it| self.holders[it] ^= holders);
        for Bits([vector]) in &mut self.pool {
            *vector ^= others.0[0] & (*vector >> member & 1).wrapping_neg();
        }
        for group in 0..self.groups.len() {
            self.groups[group] = self.members_of(group, Some((member, place)));
        }
        self.members[member] = place;
    }
}

#[cfg(test)]
mod tests {
    use xag_core::internal::WordSpan;

    use super::*;

    #[test]
    fn planted_vectors_are_found_and_an_idle_group_costs_one() {
        let mut rng = Rng::with_seed(0);
        let mut pool = Vec::from_iter((0..20).map(Bits::<1>::unit));
        pool.extend((0..40).map(|_| Bits([rng.u64(1..1 << 20)])));
        let targets = [pool[30] ^ pool[41], pool[41] ^ pool[52]];
        let mut walk = |groups, most| {
            let mut exchange = Exchange::new(pool.clone(), &targets, [groups, 2]).unwrap();
            exchange.walk(300_000, most, &mut rng)
        };
        let found = walk(0, 3).unwrap();
        let span = WordSpan::of(found.iter().map(|&place| pool[place].0[0]));
        assert!(found.len() == 3 && targets.iter().all(|it| span.image(it.0[0]).is_some()));
        assert!(walk(1, 3).is_none() && walk(1, 4).is_some());
    }
}
