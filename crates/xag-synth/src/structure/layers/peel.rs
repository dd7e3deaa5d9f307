//! The boxes that may come first, given the forms that they read.
//!
//! With `u` for those forms and `v` for the rest, a box is `(u, v) -> (p(u), v + f(u))`. A Feistel
//! round has only `f`, and a box in place only `p`. Both are chosen so that the new wires have the
//! least degree in the outputs.

use rustc_hash::FxHashSet;
use xag_core::BitVector;
use xag_core::internal::WordSpan;

use super::bijections;
use super::degrees::{Degrees, monomials, monomials_above};
use super::permutation::{Permutation, table_of, units, values_of};
use super::sums::picked;
use super::supports::MAX_BOX_BITS;

/// The other supports that are tried as `v`.
const MAX_PARTNERS: usize = 2;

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
    let linear = degrees.lowest_sums(degrees.linear(&units(all_bits)).into_iter());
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
    let identity = Permutation::new((0..1 << all_bits).collect());
    let mut seen: FxHashSet<_> = identity.iter().map(Permutation::up_to_affine).collect();
    boxes.retain(|one| seen.insert(one.up_to_affine()));
    boxes
}

fn are_independent(spaces: &[&Vec<u64>]) -> bool {
    let mut span = WordSpan::new();
    let mut forms = spaces.iter().copied().flatten();
    forms.all(|&form| span.push(form, 0))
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
        let of_u = degrees.monomials_of(u);
        let of_v = (v_feeds_boxes && v.len() <= MAX_BOX_BITS).then(|| degrees.monomials_of(v));
        let nonlinear = |bits: usize| monomials(bits).into_iter().skip(1 + bits);
        let mut tables = degrees.linear(&self.forms);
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
        let mut choices: Vec<(Vec<u64>, Vec<_>)> = Vec::new();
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
            let mut offer = |p: &[u64], f: &[(u64, u64)]| {
                let choice = (p.to_vec(), f.to_vec());
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            };
            offer(&identity, &added);
            for p in bijections::from_wires(&seeds, &identity) {
                offer(&p, &[]);
                offer(&p, &added);
            }
            let hidden: Vec<u64> = added.iter().map(|&(_, table)| table).collect();
            for p in bijections::up_to_linear(&seeds, &hidden, &identity) {
                offer(&p, &added);
            }
        }
        let boxes = choices.iter();
        boxes.filter_map(|(p, f)| self.permutation(p, f)).collect()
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
        let entry = |word: u64| of_u[(word % size) as usize] ^ (word & !(size - 1));
        let words = table_of(&self.forms, self.forms.len());
        Permutation::new(words.into_iter().map(entry).collect())
    }
}
