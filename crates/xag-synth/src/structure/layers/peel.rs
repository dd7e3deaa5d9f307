//! The boxes that may come first, given the forms that they read.
//!
//! With `u` for those forms and `v` for the rest, a box is `(u, v) -> (p(u), v + f(u))`. A Feistel
//! round has only `f`, and a box in place only `p`. Both are chosen so that the new wires have the
//! least degree in the outputs.

use xag_core::internal::WordSpan;
use xag_core::{BitVector, TruthTable};

use super::degrees::{Degrees, monomials, monomials_above};
use super::permutation::{Permutation, parity, values_of};
use super::sums::picked;
use super::supports::MAX_BOX_BITS;

/// The other supports that are tried as `v`.
const MAX_PARTNERS: usize = 2;
/// The most wires whose sums are tried as outputs of `p`.
const MAX_SEEDS: usize = 6;
/// The most sets of such sums to try.
const MAX_TRIALS: usize = 500;

/// A function of `u` plus a linear form in `v`.
#[derive(Clone, Copy)]
struct Wire {
    /// In the outputs of the whole.
    degree: usize,
    /// The truth table over `u`.
    table: u64,
    /// A mask of the forms `v`.
    rest: u64,
    is_linear: bool,
}

/// One way to split the inputs.
struct Split {
    /// The forms `u`, then the forms `v`.
    forms: Vec<u64>,
    bits: usize,
    /// The truth table of each monomial in `u`.
    monomials: Vec<u64>,
}

/// Every candidate for a first box that reads one of the `supports`.
pub(super) fn first_boxes(degrees: &Degrees, supports: &[Vec<u64>]) -> Vec<Permutation> {
    let (all_bits, mut boxes) = (degrees.bits(), Vec::new());
    let units: Vec<u64> = (0..all_bits).map(|bit| 1 << bit).collect();
    let linear = degrees.lowest_sums(linear_tables(degrees, &units));
    let mut by_degree: Vec<_> = linear.iter().skip(1).collect();
    by_degree.sort_by_key(|(degree, _)| degree);
    let by_degree: Vec<u64> = (by_degree.iter())
        .map(|(_, terms)| terms.words()[0] >> 1)
        .collect();
    for support in supports {
        let alone = Split::new(support, [], &by_degree);
        boxes.extend(alone.boxes(&alone.wires(degrees, false)));
        let mut partners: Vec<&Vec<u64>> = supports.iter().collect();
        partners.retain(|other| are_independent(&[support, other]));
        partners.sort_by_key(|other| std::cmp::Reverse(other.len()));
        for first in 0..partners.len().min(MAX_PARTNERS) {
            let paired = Split::new(support, partners[first..].iter().copied(), &by_degree);
            boxes.extend(paired.boxes(&paired.wires(degrees, true)));
        }
    }
    boxes
}

fn are_independent(spaces: &[&Vec<u64>]) -> bool {
    let mut span = WordSpan::new();
    let mut forms = spaces.iter().copied().flatten();
    forms.all(|&form| span.push(form, 0))
}

/// The constant 1 and the `forms`, as tables over the outputs.
fn linear_tables(degrees: &Degrees, forms: &[u64]) -> impl Iterator<Item = TruthTable> {
    let (bits, inputs) = (degrees.bits(), degrees.inputs());
    let table = move |form: &u64| TruthTable::from_fn(bits, |y| parity(form & inputs[y]) == 1);
    std::iter::once(!&TruthTable::zero(bits)).chain(forms.iter().map(table))
}

impl Split {
    /// `v` takes in whole `partners` while they fit, and then single forms of `others`.
    fn new<'a>(
        support: &[u64],
        partners: impl IntoIterator<Item = &'a Vec<u64>>,
        others: &[u64],
    ) -> Self {
        let mut forms = support.to_vec();
        for partner in partners {
            if are_independent(&[&forms, partner]) {
                forms.extend(partner);
            }
        }
        let mut span = WordSpan::of(forms.iter().copied());
        forms.extend(others.iter().filter(|&&form| span.push(form, 0)));
        let size = 1u64 << support.len();
        let table = |monomial| {
            (0..size)
                .map(|u| u64::from(u & monomial == monomial) << u)
                .sum()
        };
        Self {
            forms,
            bits: support.len(),
            monomials: (0..size).map(table).collect(),
        }
    }

    /// A basis of the wires of low degree, lowest first. If `v` feeds boxes of its own, any
    /// function of `v` may be added to a wire, and is then left out.
    fn wires(&self, degrees: &Degrees, v_feeds_boxes: bool) -> Vec<Wire> {
        let (u, v) = self.forms.split_at(self.bits);
        let of_u = degrees.monomials_of(|x| values_of(u, x), u.len());
        let of_v = (v_feeds_boxes && v.len() <= MAX_BOX_BITS)
            .then(|| degrees.monomials_of(|x| values_of(v, x), v.len()));
        let nonlinear = |bits: usize| monomials(bits).into_iter().skip(1 + bits);
        let mut tables: Vec<TruthTable> = linear_tables(degrees, &self.forms).collect();
        tables.extend(nonlinear(u.len()).map(|monomial| of_u[monomial].clone()));
        if let Some(of_v) = of_v {
            tables.extend(nonlinear(v.len()).map(|monomial| of_v[monomial].clone()));
        }
        let mut u_tables = vec![0];
        u_tables.extend((0..u.len()).map(|bit| self.monomials[1 << bit]));
        u_tables.extend(v.iter().map(|_| 0));
        u_tables.extend(nonlinear(u.len()).map(|monomial| self.monomials[monomial]));
        // Above this degree, some sum is a wire by chance.
        let is_rare = |degree| monomials_above(degree, self.forms.len()) >= tables.len();
        let max_degree = (0..self.forms.len()).rfind(|&degree| is_rare(degree));
        let wire = |(degree, terms): (usize, BitVector)| {
            let table = picked(&u_tables, terms.words()[0] & ((1 << u_tables.len()) - 1));
            let rest = terms.words()[0] >> (1 + u.len()) & ((1 << v.len()) - 1);
            Wire {
                degree,
                table,
                rest: if v_feeds_boxes { 0 } else { rest },
                is_linear: !(1 + self.forms.len()..u_tables.len()).any(|term| terms.get(term)),
            }
        };
        let sums = degrees.lowest_sums(tables.into_iter());
        let mut wires: Vec<Wire> = sums.into_iter().map(wire).collect();
        wires.retain(|wire| Some(wire.degree) <= max_degree && wire.table | wire.rest != 0);
        wires.sort_by_key(|wire| wire.degree);
        wires
    }

    /// The boxes that the wires up to each degree give.
    fn boxes(&self, wires: &[Wire]) -> Vec<Permutation> {
        let identity: Vec<u64> = (0..self.bits).map(|bit| self.monomials[1 << bit]).collect();
        let mut choices: Vec<(Vec<u64>, Vec<(u64, u64)>)> = Vec::new();
        let mut end = 0;
        for level in wires.chunk_by(|a, b| a.degree == b.degree) {
            end += level.len();
            if level.iter().all(|wire| wire.is_linear) {
                continue;
            }
            let (mut rests, mut added, mut seeds) = (WordSpan::new(), Vec::new(), Vec::new());
            for wire in &wires[..end] {
                match rests.relation(wire.rest, wire.table) {
                    Some(table) => seeds.push(table),
                    None => added.push((wire.rest, wire.table)),
                }
            }
            let in_place = self.in_place(&seeds, &identity);
            for p in std::iter::once(identity.clone()).chain(in_place) {
                for f in [Vec::new(), added.clone()] {
                    if !choices.contains(&(p.clone(), f.clone())) {
                        choices.push((p.clone(), f));
                    }
                }
            }
        }
        let boxes = choices.iter().skip(1);
        boxes.filter_map(|(p, f)| self.permutation(p, f)).collect()
    }

    /// The truth tables of a permutation of `u`: sums of the first `seeds` as far as they go, and
    /// then linear forms.
    fn in_place(&self, seeds: &[u64], identity: &[u64]) -> Option<Vec<u64>> {
        let sums = |tables: &[u64]| -> Vec<u64> {
            (1..1 << tables.len())
                .map(|mask| picked(tables, mask))
                .collect()
        };
        let mut span = WordSpan::new();
        let independent = seeds.iter().copied().filter(|&seed| span.push(seed, 0));
        let seeds: Vec<u64> = independent.take(MAX_SEEDS).collect();
        let candidates = [sums(&seeds), sums(identity)].concat();
        let (mut chosen, mut trials) = (Vec::new(), MAX_TRIALS);
        self.complete(&mut chosen, &candidates, &mut trials)
            .then_some(chosen)
    }

    /// Adds candidates until there is one for each bit, such that all their sums are balanced.
    fn complete(&self, chosen: &mut Vec<u64>, candidates: &[u64], trials: &mut usize) -> bool {
        if chosen.len() == self.bits {
            return true;
        }
        for (index, &candidate) in candidates.iter().enumerate() {
            let sums = (0..1 << chosen.len()).map(|mask| picked(chosen, mask) ^ candidate);
            if *trials > 0
                && sums
                    .into_iter()
                    .all(|sum| sum.count_ones() == 1 << (self.bits - 1))
            {
                *trials -= 1;
                chosen.push(candidate);
                if self.complete(chosen, &candidates[index + 1..], trials) {
                    return true;
                }
                chosen.pop();
            }
        }
        false
    }

    /// `f` pairs independent masks of `v` with the truth tables that are added to them.
    fn permutation(&self, p: &[u64], f: &[(u64, u64)]) -> Option<Permutation> {
        let mut added = WordSpan::new();
        f.iter()
            .for_each(|&(mask, table)| _ = added.push(mask, table));
        let rest = self.forms.len() - self.bits;
        (0..rest).for_each(|bit| _ = added.push(1 << bit, 0));
        let tables: Vec<u64> = (p.iter().copied())
            .chain((0..rest).map(|bit| added.reduce(1 << bit).1))
            .collect();
        let size = 1 << self.bits;
        let of_u: Vec<u64> = (0..size).map(|u| values_of(&tables, 1 << u)).collect();
        let entry = |x| {
            let word = values_of(&self.forms, x);
            of_u[(word % size) as usize] ^ (word & !(size - 1))
        };
        Permutation::new((0..1 << self.forms.len()).map(entry).collect())
    }
}
