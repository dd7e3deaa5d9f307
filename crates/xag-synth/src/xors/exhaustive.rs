//! The fewest XORs for one output whose ANDs are known to be the fewest, by trying every such circuit.
//!
//! With the fewest ANDs, the inputs and the ANDs are linearly independent, since a dependent AND could be
//! replaced by XORs. So each AND is a plane `{p, q, p + q}` of the span so far, and two of its three
//! members are its factors. The search lists all chains of planes whose span holds the function, and for
//! each choice of factors asks for a short program for the sums.
//!
//! That program may use any term for any sum, which a circuit may not. So it is never longer than a
//! circuit's XORs, and a refutation holds; a program that is no circuit leaves the question open.

use rustc_hash::FxHashSet;
use xag_core::internal::{Bits, Echelon};
use xag_core::{AbstractXag, BitVector, Function, Stop, TruthTable, Xag};
use xag_search::xors::with_linear_parts;

use super::short_program::{Sum, may_fit, program_within};

/// Spans of more terms have too many planes.
const MAX_TERMS: usize = 9;
const MAX_INPUTS: usize = 6;
/// Beyond this, the search for a short program is too slow.
const MAX_XORS: usize = 8;

type Table = Bits<1>;

/// Whether [`settle`] takes a function that needs so many ANDs.
pub(super) fn takes(function: &Function, ands: usize) -> bool {
    let is_plain = function.care().is_none() && function.outputs().len() == 1;
    is_plain && ands > 0 && function.inputs() <= MAX_INPUTS && function.inputs() + ands <= MAX_TERMS
}

/// Replaces `circuit`, whose ANDs are the fewest at any depth, by any with fewer XORs. Says whether its
/// XORs are then proved to be the fewest.
pub(super) fn settle(function: &Function, circuit: &mut Xag, stop: &Stop) -> bool {
    if circuit.xors() > MAX_XORS {
        return false;
    }
    let (inputs, output) = (function.inputs(), &function.outputs()[0]);
    let rows = Table::below(1 << inputs);
    let table = |table: &TruthTable| Bits([table.words()[0]]) & rows;
    let mut search = Search {
        target: table(output) ^ rows.only_if(output.get(0)),
        is_inverted: output.get(0),
        terms: inputs + circuit.ands(),
        sums: vec![Table::ZERO],
        span: Echelon::default(),
        best: circuit,
        open_at: usize::MAX,
        stop,
    };
    (0..inputs).for_each(|input| search.push(table(&TruthTable::variable(inputs, input))));
    let plain = Factors {
        images: std::array::from_fn(|term| 1 << term),
        sums: Vec::new(),
    };
    search.extend(&[plain], [0; 2]);
    search.open_at >= search.best.xors()
}

/// One choice of factors for the planes so far.
#[derive(Clone)]
struct Factors {
    /// The search takes `pq` as each plane's term. This is that term as a sum of the chosen products.
    images: [Sum; MAX_TERMS],
    sums: Vec<Sum>,
}

impl Factors {
    fn image(&self, sum: usize) -> Sum {
        Bits([sum as u64])
            .ones()
            .fold(0, |all, term| all ^ self.images[term])
    }

    /// The three ways to add a plane as this term, by `pq = p(p + q) + p`.
    fn with_plane(&self, plane: [usize; 2], term: usize) -> [Self; 3] {
        let [p, q] = plane.map(|sum| self.image(sum));
        [([p, q], 0), ([p, p ^ q], p), ([q, p ^ q], q)].map(|(factors, correction)| {
            let mut next = self.clone();
            next.sums.extend(factors);
            next.images[term] ^= correction;
            next
        })
    }
}

struct Search<'a> {
    target: Table,
    is_inverted: bool,
    /// The inputs and all ANDs.
    terms: usize,
    /// The table of each sum of the terms so far.
    sums: Vec<Table>,
    span: Echelon<1>,
    best: &'a mut Xag,
    /// The length of the shortest program that was no circuit, or 0 after a stop.
    open_at: usize,
    stop: &'a Stop,
}

/// Each plane of a span of `size` sums once, by its two lowest members, in rising order.
fn planes(size: usize) -> impl Iterator<Item = [usize; 2]> {
    let with_second = |q: usize| (1..1 << q.ilog2()).map(move |p| [q, p]);
    (2..size).flat_map(with_second).filter(|&[q, p]| q < p ^ q)
}

impl Search<'_> {
    fn push(&mut self, term: Table) {
        self.span.insert(term);
        (0..self.sums.len()).for_each(|sum| self.sums.push(self.sums[sum] ^ term));
    }

    fn product(&self, [p, q]: [usize; 2]) -> Table {
        self.sums[p] & self.sums[q]
    }

    /// Tries each next plane after `previous`. Gates that do not read each other come in rising order.
    fn extend(&mut self, choices: &[Factors], previous: [usize; 2]) {
        let (size, term) = (self.sums.len(), self.span.rank());
        let wanted = self.span.residue(self.target);
        let later = planes(size).filter(|&plane| plane > previous);
        let planes: Vec<[usize; 2]> = match self.terms - term {
            1 => later
                .filter(|&it| self.span.residue(self.product(it)) == wanted)
                .collect(),
            2 => self.last_but_one(later),
            _ => later.collect(),
        };
        for plane in planes {
            let (product, Some(xors)) = (self.product(plane), self.best.xors().checked_sub(1))
            else {
                return;
            };
            if self.open_at == 0 || self.stop.is_due() {
                self.open_at = 0;
                return;
            }
            let mut next: Vec<Factors> = choices
                .iter()
                .flat_map(|it| it.with_plane(plane, term))
                .collect();
            next.retain(|choice| may_fit(&choice.sums, term, xors));
            if next.is_empty() || self.span.residue(product).is_zero() {
                continue;
            }
            self.push(product);
            if term + 1 == self.terms {
                let output = self.sums.iter().position(|&sum| sum == self.target);
                next.into_iter()
                    .zip(output.into_iter().cycle())
                    .for_each(|(it, sum)| self.finish(it, sum));
            } else {
                self.extend(&next, plane);
            }
            self.sums.truncate(size);
            self.span.truncate(term);
        }
    }

    /// Of these planes, all after which one more gate can give the target.
    ///
    /// The last plane has a member `u` in the present span `S`. With `g` for the gate before it, the
    /// target is then in `S + uS` plus one of `g`, `ug` and `(u + 1)g`. In the first case it is the sum
    /// of two products of `S`. In the others it is in `S` on the rows where `g` does not show.
    fn last_but_one(&self, candidates: impl Iterator<Item = [usize; 2]>) -> Vec<[usize; 2]> {
        let residue = |plane| self.span.residue(self.product(plane)).0[0];
        let products: FxHashSet<u64> = planes(self.sums.len()).map(residue).collect();
        let mut sides = Vec::new();
        let mut span = Echelon::default();
        for side in self.sums[1..].iter().flat_map(|&u| [u, !u]) {
            span.truncate(0);
            self.span
                .basis()
                .iter()
                .for_each(|&sum| _ = span.insert(sum & !side));
            if span.residue(self.target & !side).is_zero() {
                span.truncate(0);
                self.span
                    .basis()
                    .iter()
                    .for_each(|&sum| _ = span.insert(sum & side));
                sides.push((side, span.clone()));
            }
        }
        let wanted = self.span.residue(self.target).0[0];
        let is_useful = |&plane: &[usize; 2]| {
            let rest = self.target ^ self.product(plane);
            products.contains(&(wanted ^ residue(plane)))
                || sides
                    .iter()
                    .any(|(side, span)| span.residue(rest & *side).is_zero())
        };
        candidates.filter(is_useful).collect()
    }

    fn finish(&mut self, mut choice: Factors, output: usize) {
        choice.sums.push(choice.image(output));
        while let Some(xors) = self.best.xors().checked_sub(1)
            && let Some(program) = program_within(&choice.sums, self.terms, xors)
        {
            let vector = |&sum: &Sum| BitVector::from_words(&[sum.into()]);
            let mut sums = AbstractXag::new(self.best.inputs());
            let (steps, output) = choice.sums.as_chunks();
            steps
                .iter()
                .for_each(|[a, b]| _ = sums.add_step(vector(a), vector(b)));
            sums.add_output(vector(&output[0]), self.is_inverted);
            match with_linear_parts(&sums, &program).filter(|it| it.xors() <= xors) {
                Some(circuit) => *self.best = circuit,
                None => {
                    let shorter =
                        |&xors: &usize| program_within(&choice.sums, self.terms, xors).is_some();
                    self.open_at = (0..=xors).find(shorter).unwrap_or(xors).min(self.open_at);
                    return;
                }
            }
        }
    }
}
