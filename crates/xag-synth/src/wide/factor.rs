//! Factors sums of products: the divisor that saves the most ANDs is taken out, again and again.
//!
//! As in the fast extraction of Rajski and Vasudevamurthy, a divisor is two literals of a cube, or
//! what is left of two cubes without their common literals.

use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use xag_core::internal::SharingBuilder;
use xag_core::{Signal, Xag};

use super::budget::Budget;
use super::cover::Cube;

const MAX_LITERALS: usize = 4;

/// The circuit of these covers, each perhaps inverted. `seed` breaks ties.
pub(super) fn circuit(
    inputs: usize,
    covers: Vec<(Vec<Cube>, bool)>,
    seed: u64,
    budget: &mut Budget,
) -> Option<Xag> {
    let mut factoring = Factoring {
        covers: vec![Vec::new(); covers.len()],
        savings: FxHashMap::default(),
        queue: BinaryHeap::new(),
        seed,
        budget,
    };
    for (output, (cubes, _)) in covers.iter().enumerate() {
        (cubes.iter()).try_for_each(|cube| factoring.add(output, cube.clone()))?;
    }
    let mut builder = SharingBuilder::new(inputs, 0);
    while let Some(divisor) = factoring.best() {
        let signal = divisor.build(&mut builder);
        factoring.divide(divisor, signal)?;
        if let Some(complement) = divisor.complement() {
            factoring.divide(complement, !signal)?;
        }
    }
    let output = |(cubes, (_, is_inverted)): (&Vec<Cube>, &(_, bool))| {
        sum_of_products(&mut builder, cubes.iter().map(Vec::as_slice)).invert_if(*is_inverted)
    };
    let outputs = Vec::from_iter(factoring.covers.iter().zip(&covers).map(output));
    Some(builder.finish(&outputs))
}

fn sum_of_products<'a>(
    builder: &mut SharingBuilder,
    cubes: impl IntoIterator<Item = &'a [Signal]>,
) -> Signal {
    cubes.into_iter().fold(Signal::FALSE, |sum, cube| {
        let product = (cube.iter()).fold(Signal::TRUE, |all, &literal| builder.and(all, literal));
        !builder.and(!sum, !product)
    })
}

/// One cube of two literals, or the OR of two cubes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Divisor {
    literals: [Signal; MAX_LITERALS],
    /// Where each cube ends.
    ends: [u8; 2],
}

impl Divisor {
    /// The literals of each cube rise. The second is empty if there is only one.
    fn new(a: &[Signal], b: &[Signal]) -> Self {
        let (a, b) = (a.max(b), a.min(b));
        let (mut literals, end) = ([Signal::FALSE; MAX_LITERALS], a.len() + b.len());
        literals[..a.len()].copy_from_slice(a);
        literals[a.len()..end].copy_from_slice(b);
        Self {
            literals,
            ends: [a.len() as u8, end as u8],
        }
    }

    /// What two cubes do not have in common, if that is small and neither holds the other.
    fn between(a: &[Signal], b: &[Signal]) -> Option<Self> {
        let (mut own, mut sizes) = ([[Signal::FALSE; MAX_LITERALS]; 2], [0; 2]);
        let mut cubes = [a, b];
        while cubes != [&[], &[]] {
            let side = match cubes.map(<[_]>::first) {
                [a, b] if a == b => {
                    cubes = cubes.map(|cube| &cube[1..]);
                    continue;
                }
                [a, b] => usize::from(a.is_none() || b.is_some() && b < a),
            };
            if sizes[0] + sizes[1] == MAX_LITERALS {
                return None;
            }
            own[side][sizes[side]] = cubes[side][0];
            sizes[side] += 1;
            cubes[side] = &cubes[side][1..];
        }
        (!sizes.contains(&0)).then(|| Self::new(&own[0][..sizes[0]], &own[1][..sizes[1]]))
    }

    fn cubes(&self) -> [&[Signal]; 2] {
        let [first, second] = self.ends.map(usize::from);
        [&self.literals[..first], &self.literals[first..second]]
    }

    /// `[s, a, b]` if this is `s ? a : b`.
    fn as_choice(&self) -> Option<[Signal; 3]> {
        let [&[p, q], &[r, s]] = self.cubes() else {
            return None;
        };
        let pairings = [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]];
        let [selector, a, _, b] = pairings.into_iter().find(|it| it[0] == !it[2])?;
        Some([selector, a, b])
    }

    /// The complement, where that is a divisor too.
    fn complement(&self) -> Option<Self> {
        let cube = |a: Signal, b: Signal| [a.min(b), a.max(b)];
        match self.cubes() {
            [&[a, b], []] => Some(Self::new(&[!a], &[!b])),
            [&[a], &[b]] => Some(Self::new(&cube(!a, !b), &[])),
            _ => (self.as_choice()).map(|[s, a, b]| Self::new(&cube(s, !a), &cube(!s, !b))),
        }
    }

    fn ands(&self) -> i32 {
        match self.as_choice() {
            Some([_, a, b]) => i32::from(a != !b),
            None => i32::from(self.ends[1]) - 1,
        }
    }

    fn build(&self, builder: &mut SharingBuilder) -> Signal {
        let Some([selector, a, b]) = self.as_choice() else {
            return sum_of_products(
                builder,
                self.cubes().into_iter().filter(|it| !it.is_empty()),
            );
        };
        let difference = builder.xor(a, b);
        let change = builder.and(selector, difference);
        builder.xor(b, change)
    }
}

struct Factoring<'a, 'b> {
    /// The cubes of each output. Their literals rise.
    covers: Vec<Vec<Cube>>,
    /// The ANDs that a divisor and its complement save, by the lesser of the two.
    savings: FxHashMap<Divisor, i32>,
    /// Each divisor that saves any, with at least its saving, and a number that breaks ties.
    queue: BinaryHeap<(i32, u32, Divisor)>,
    seed: u64,
    budget: &'a mut Budget<'b>,
}

impl Factoring<'_, '_> {
    fn best(&mut self) -> Option<Divisor> {
        loop {
            let (queued, tie, divisor) = self.queue.pop()?;
            match self.savings[&divisor] {
                saving if saving == queued => return Some(divisor),
                saving if 0 < saving && saving < queued => self.queue.push((saving, tie, divisor)),
                _ => {}
            }
        }
    }

    fn add(&mut self, output: usize, mut cube: Cube) -> Option<()> {
        cube.sort_unstable();
        cube.dedup();
        self.count(output, &cube, 1)?;
        self.covers[output].push(cube);
        Some(())
    }

    fn remove(&mut self, output: usize, cube: &Cube) -> Option<()> {
        let place = self.covers[output].iter().position(|other| other == cube)?;
        self.covers[output].swap_remove(place);
        self.count(output, cube, -1)
    }

    /// Adds or takes off the savings in `cube`, and between it and the other cubes of its output.
    fn count(&mut self, output: usize, cube: &[Signal], sign: i32) -> Option<()> {
        let pairs = (0..cube.len()).flat_map(|b| (0..b).map(move |a| [cube[a], cube[b]]));
        let within = pairs.map(|pair| (Divisor::new(&pair, &[]), 1));
        let between = self.covers[output].iter().filter_map(|other| {
            let divisor = Divisor::between(cube, other)?;
            let common = (cube.len() + other.len() - usize::from(divisor.ends[1])) / 2;
            Some((divisor, common as i32 + i32::from(divisor.ends[1]) - 1))
        });
        let mut counted = 0;
        for (divisor, saved) in within.chain(between) {
            let divisor = divisor.complement().map_or(divisor, |it| it.min(divisor));
            let saving = (self.savings.entry(divisor)).or_insert_with(|| -divisor.ands());
            *saving += sign * saved;
            if sign > 0 && *saving > 0 {
                let tie = FxBuildHasher.hash_one((self.seed, divisor)) as u32;
                self.queue.push((*saving, tie, divisor));
            }
            counted += 1;
        }
        (self.budget).spend(100 * counted + 25 * self.covers[output].len())
    }

    /// Puts `signal` in the place of `divisor` in all covers.
    fn divide(&mut self, divisor: Divisor, signal: Signal) -> Option<()> {
        let [first, second] = divisor.cubes();
        for output in 0..self.covers.len() {
            self.budget.spend(10 * self.covers[output].len())?;
            let holds_first = |cube: &&Cube| first.iter().all(|literal| cube.contains(literal));
            for cube in Vec::from_iter(self.covers[output].iter().filter(holds_first).cloned()) {
                let mut rest = cube.clone();
                rest.retain(|literal| !first.contains(literal));
                let mut partner = [&rest, second].concat();
                partner.sort_unstable();
                if !second.is_empty() {
                    if !self.covers[output].contains(&partner) {
                        continue;
                    }
                    self.remove(output, &partner)?;
                }
                self.remove(output, &cube)?;
                rest.push(signal);
                self.add(output, rest)?;
            }
        }
        Some(())
    }
}
