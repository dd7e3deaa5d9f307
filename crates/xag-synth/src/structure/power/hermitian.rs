//! A search for the two outer layers of `x · z` in GF(256), where `z` is a power of `N = x^17`.
//!
//! With `u = z + cN` the product is `xu + c·x^18`. That is quadratic in `x` and `u`, and stays the same
//! when they are scaled by `w` and `1/w` in GF(4). So its bits are Hermitian forms over GF(4), and sums
//! of norms of linear forms. A norm is one AND, and there are only 1,365 of them to choose from.

use fastrand::Rng;
use xag_core::internal::{Basis, Bits, Work};
use xag_core::{Stop, TruthTable};
use xag_search::Draw;

use super::chain::Step;
use super::exchange::Exchange;
use super::field::{Field, TOWER_BITS};
use crate::structure::parts::Product;

const BITS: usize = 2 * TOWER_BITS;
const NORM: usize = (1 << TOWER_BITS) + 1;
/// The ANDs of the two layers without this search.
const PLAIN_ANDS: usize = 24;
/// The norm takes three products in GF(4). Each has two ANDs for itself, and its third is searched for.
const PRODUCTS: usize = 3;
/// Most choices of `c` and the bases seem to have no smaller circuit, so walks are short.
const TRIES: usize = 3_000_000;
const WORK_PER_WALK: Work = Work(50_000_000);

/// The trace of `ax` plus that of `bu`, as `[a, b]`.
type Form = [u64; 2];

/// The ANDs before and after the box that gives `z`.
pub(super) struct Layers {
    /// `z` is this power of `x`.
    exponent: usize,
    /// The `c` in `u`.
    shift: u64,
    first: Vec<[Form; 2]>,
    last: Vec<[Form; 2]>,
}

impl Layers {
    /// Layers with fewer ANDs than the plain ones, if the chain has this shape and `work` finds any.
    pub(super) fn search(
        field: &Field,
        steps: &[Step],
        work: Work,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<Self> {
        let &[
            Step::Norm(1),
            Step::Box(NORM, _),
            Step::Product(1, exponent),
        ] = steps
        else {
            return None;
        };
        let walks = u64::from(field.bits == BITS) * (work / WORK_PER_WALK);
        ((0..walks).take_while(|_| !stop.is_due())).find_map(|_| Self::walk(field, exponent, rng))
    }

    /// The ANDs of the first layer and of the last, where each row has one of `elements` as `x`.
    pub(super) fn products(&self, field: &Field, elements: &[u64]) -> [Vec<Product>; 2] {
        let forms = Forms::new(field, elements, self.exponent, self.shift);
        let table = |form| TruthTable::from_words(BITS, &forms.table(form).0).expect("256 rows");
        [&self.first, &self.last].map(|layer| layer.iter().map(|it| it.map(table)).collect())
    }

    /// One walk, for a random `c` and random coordinates of `x` over GF(16).
    fn walk(field: &Field, exponent: usize, rng: &mut Rng) -> Option<Self> {
        let element = |logarithm: usize| field.scaled(1, logarithm);
        let shift = element(NORM * rng.below(field.order() / NORM));
        let a = rng.below(field.order());
        let b = a + 1 + rng.below(NORM - 1) + NORM * rng.below(field.order() / NORM);
        let operands = |product: usize| [a, b].map(|it| [element(it + NORM * product), 0]);
        let elements = Vec::from_iter(0..1 << BITS);
        let forms = Forms::new(field, &elements, exponent, shift);

        let mut basis = Basis::<4, 1>::default();
        (forms.of_x.iter().chain(&forms.of_u)).for_each(|&it| _ = basis.coordinates(it));
        for product in 0..PRODUCTS {
            let [p, q, r] = multiples(field, operands(product)).map(|it| forms.product(it));
            _ = [p ^ q, p ^ r].map(|bit| basis.coordinates(bit));
        }
        let free = basis.members.len();
        let mut coordinates = |table| Bits([basis.coordinates(table).0[0] >> free]);

        let mut gates = Vec::from_iter((0..PRODUCTS).flat_map(|it| thirds(field, operands(it))));
        let group_size = gates.len() / PRODUCTS;
        gates.extend(norms(field));
        let pool = gates.iter().map(|&it| coordinates(forms.product(it)));
        let pool = pool.collect();
        let output = |bit| rows(&elements, |x| field.power(x, 1 + exponent) >> bit & 1 == 1);
        let targets = Vec::from_iter((0..BITS).map(|bit| coordinates(output(bit))));
        let most = PLAIN_ANDS - 1 - 2 * PRODUCTS;
        let found =
            Exchange::new(pool, &targets, [PRODUCTS, group_size])?.walk(TRIES, most, rng)?;

        let mut first = Vec::new();
        let mut last = Vec::from_iter(found);
        for product in 0..PRODUCTS {
            let third = last.iter().position(|place| place / group_size == product);
            let third = third.map_or(product * group_size, |it| last.swap_remove(it));
            first.extend(multiples(field, gates[third]));
        }
        Some(Self {
            exponent,
            shift,
            first,
            last: last.into_iter().map(|place| gates[place]).collect(),
        })
    }
}

/// The form after `x` is scaled by the generator of GF(4), and `u` by its inverse.
fn turned(field: &Field, [a, b]: Form) -> Form {
    let third = field.generator_of(2);
    [field.scaled(a, third), field.scaled(b, 2 * third)]
}

/// The three ANDs of the product in GF(4) that has this one.
fn multiples(field: &Field, gate: [Form; 2]) -> [[Form; 2]; 3] {
    let next = gate.map(|form| turned(field, form));
    [gate, next, next.map(|form| turned(field, form))]
}

/// Any two independent sums of `a` and `b` over GF(4) have the same product, up to scaling and
/// squares, but leave another Hermitian form. This is one AND of each such product.
fn thirds(field: &Field, [a, b]: [Form; 2]) -> Vec<[Form; 2]> {
    let sums = multiples(field, [a, b]).map(|[_, multiple]| [a[0] ^ multiple[0], 0]);
    let lines = [&[a, b], &sums[..]].concat();
    let pairs = (0..lines.len()).flat_map(|high| (0..high).map(move |low| [low, high]));
    let with_multiples = |[low, high]: [usize; 2]| {
        multiples(field, [lines[high]; 2]).map(|[multiple, _]| [lines[low], multiple])
    };
    pairs.flat_map(with_multiples).collect()
}

/// The AND of the two bits of each linear form over GF(4), up to scaling.
fn norms(field: &Field) -> impl Iterator<Item = [Form; 2]> {
    let (third, element) = (field.generator_of(2), |it| field.scaled(1, it));
    let of_x = (0..third).map(move |logarithm| [element(logarithm), 0]);
    let with_u = move |logarithm| (0..1 << BITS).map(move |a| [a, element(logarithm)]);
    let forms = of_x.chain((0..third).step_by(NORM).flat_map(with_u));
    forms.map(|form| [form, turned(field, form)])
}

fn rows(elements: &[u64], value: impl Fn(u64) -> bool) -> Bits<4> {
    (0..elements.len())
        .filter(|&row| value(elements[row]))
        .collect()
}

/// The tables of the forms, by linearity from those of the bits of `a` and `b`.
struct Forms {
    of_x: Vec<Bits<4>>,
    of_u: Vec<Bits<4>>,
}

impl Forms {
    fn new(field: &Field, elements: &[u64], exponent: usize, shift: u64) -> Self {
        // On GF(16), the trace of the whole field at this multiple is that of the subfield.
        let lift =
            (0..field.order()).find(|&it| field.trace(field.scaled(1, it), BITS, TOWER_BITS) == 1);
        let lift = lift.expect("the trace is onto");
        let u = |x| field.power(x, exponent) ^ field.product(shift, field.power(x, NORM));
        let tables = |value: &dyn Fn(u64) -> u64| {
            let bit = |it| {
                rows(elements, |x| {
                    field.trace(field.scaled(value(x), it), BITS, 1) == 1
                })
            };
            (0..BITS).map(bit).collect()
        };
        Self {
            of_x: tables(&|x| x),
            of_u: tables(&|x| field.scaled(u(x), lift)),
        }
    }

    fn table(&self, [a, b]: Form) -> Bits<4> {
        Bits([a]).sum_of(&self.of_x) ^ Bits([b]).sum_of(&self.of_u)
    }

    fn product(&self, [left, right]: [Form; 2]) -> Bits<4> {
        self.table(left) & self.table(right)
    }
}
