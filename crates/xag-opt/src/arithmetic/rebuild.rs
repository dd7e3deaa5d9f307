//! Builds sums anew, by columns.

use rustc_hash::{FxHashMap, FxHashSet};
use xag_blocks::internal::{explained_sum, shallow_builder};
use xag_blocks::{Builder, Sum, Word};
use xag_check::internal::Cell;
use xag_core::{Gate, Signal, Stop, Xag};

use super::equations::{self, NewSum};
use super::monomials::{self, Monomial, Polynomial};
use super::products::{PartialProducts, Product, Weight};
use super::replace::{Replacement, gain};
use super::sums::WeightedSum;
use crate::simulate::ranks;

/// No product that is worth having has fewer.
const MIN_PARTIAL_PRODUCTS: usize = 6;

pub(super) struct Rebuilder<'a> {
    xag: &'a Xag,
    /// Sums whose terms rank alike are built alike.
    ranks: Vec<u64>,
    input_counts: Vec<u8>,
    /// With the levels of the nodes, sums are built for little depth.
    levels: Option<&'a [u32]>,
    stop: &'a Stop,
}

impl<'a> Rebuilder<'a> {
    pub(super) fn new(xag: &'a Xag, levels: Option<&'a [u32]>, stop: &'a Stop) -> Self {
        Self {
            xag,
            ranks: ranks(xag),
            input_counts: monomials::input_counts(xag),
            levels,
            stop,
        }
    }

    /// The best of the ways with and without products. With `must_gain`, those that cannot are not built.
    pub(super) fn rebuilt(&self, sum: &WeightedSum, must_gain: bool) -> Option<Replacement> {
        let (xag, stop) = (self.xag, self.stop);
        let build =
            |polynomial, products| build(sum, polynomial, products, &self.ranks, self.levels);
        let plain =
            (!must_gain || may_shrink(sum)).then(|| build(monomials::as_they_are(sum), Vec::new()));
        let readings = [monomials::over_fanins(xag, sum)]
            .into_iter()
            .chain(monomials::over_inputs(xag, sum, &self.input_counts));
        let with_products = readings.filter_map(|mut polynomial| {
            let products = extract(&mut polynomial.monomials, sum.outputs.len(), stop);
            (!products.is_empty() && !stop.is_due()).then(|| build(polynomial, products))
        });
        let ways = plain.into_iter().chain(with_products);
        ways.reduce(|best, other| std::cmp::max_by_key(other, best, |it| it.gain))
    }

    /// A word of outputs from its polynomial in the inputs, if that has products. Its gain means nothing.
    pub(super) fn word(&self, word: &[Signal], mut polynomial: Polynomial) -> Option<Replacement> {
        let sum = WeightedSum {
            terms: Vec::new(),
            outputs: word.iter().copied().map(Some).collect(),
            adders: 0,
            private: FxHashSet::default(),
            pieces: Vec::new(),
        };
        let products = extract(&mut polynomial.monomials, word.len(), self.stop);
        (!products.is_empty()).then(|| build(&sum, polynomial, products, &self.ranks, self.levels))
    }
}

/// Whether adding up the terms by columns may take fewer ANDs than the sum has.
fn may_shrink(sum: &WeightedSum) -> bool {
    let bits = Vec::from_iter(sum.terms.iter().filter(|term| term.0.node() != 0));
    let mut heights = vec![0; sum.outputs.len()];
    bits.iter().for_each(|term| heights[term.1] += 1);
    let (mut carries, mut ands) = (0, 0);
    for height in &heights[..heights.len() - 1] {
        carries = (height + carries) / 2;
        ands += carries;
    }
    ands < sum.adders
        || bits
            .windows(2)
            .any(|pair| pair[0].0.node() == pair[1].0.node())
}

/// Takes the partial products of whole words out of `monomials`.
fn extract(monomials: &mut Vec<Monomial>, width: usize, stop: &Stop) -> Vec<Product> {
    if monomials.iter().filter(|it| it.factors.len() == 2).count() < MIN_PARTIAL_PRODUCTS {
        return Vec::new();
    }
    let mut ands = PartialProducts::new(width);
    let offer = |monomial: &mut Monomial| match monomial.factors[..] {
        [a, b] => ands.insert([a, b], monomial.weight),
        _ => false,
    };
    let offered: Vec<Monomial> = monomials.extract_if(.., offer).collect();
    let products = std::iter::from_fn(|| ands.extract()).take_while(|_| !stop.is_due());
    let products = products.collect();
    monomials.extend(
        offered
            .into_iter()
            .filter(|m| ands.holds([m.factors[0], m.factors[1]])),
    );
    products
}

fn build(
    sum: &WeightedSum,
    mut polynomial: Polynomial,
    mut products: Vec<Product>,
    order: &[u64],
    levels: Option<&[u32]>,
) -> Replacement {
    let (monomials, freed) = (std::mem::take(&mut polynomial.monomials), polynomial.freed);
    let rank = |word: &Word| word.bits().iter().map(|bit| order[bit.node()]).min();
    products
        .iter_mut()
        .for_each(|product| product.factors.sort_by_key(rank));
    products.sort_by_key(|product| product.factors.each_ref().map(rank));
    let loose = monomials.iter().flat_map(|monomial| &monomial.factors);
    let mut loose: Vec<usize> = loose.map(|bit| bit.node()).collect();
    loose.sort_by_key(|&node| order[node]);
    let factors = products.iter().flat_map(|product| &product.factors);
    let mut inputs: Vec<usize> = factors.flat_map(Word::bits).map(|bit| bit.node()).collect();
    let mut seen = FxHashSet::from_iter([0]);
    inputs.extend(loose);
    inputs.retain(|&node| seen.insert(node));
    let places: FxHashMap<usize, usize> = inputs.iter().copied().zip(1..).collect();
    let local = |bit: &Signal| {
        Signal::new(
            places.get(&bit.node()).map_or(0, |&place| place),
            bit.is_inverted(),
        )
    };

    // A product may begin below the sum, since its lowest bit passes through no adder.
    let lowest = products
        .iter()
        .fold(0, |lowest, p| p.weight.column.min(lowest));
    let mut builder = match levels {
        Some(levels) => shallow_builder(&Vec::from_iter(inputs.iter().map(|&node| levels[node]))),
        None => Builder::new(inputs.len()),
    };
    let mut total = Sum::new();
    let mut add = |term: &Sum, Weight { column, negative }| match negative {
        true => _ = total.subtract_shifted(term, (column - lowest) as usize),
        false => _ = total.add_shifted(term, (column - lowest) as usize),
    };
    let below = lowest.unsigned_abs();
    // The sum comes doubled. `added` has the ANDs in it, each with its factor and its place there.
    let (mut low_bits, mut added) = (vec![Signal::FALSE; 1 + below], Vec::new());
    let place = |column: isize| (1 + column - lowest) as usize;
    let mut may_keep_one = true;
    for product in &products {
        let [a, b] = product.factors.each_ref().map(|word| {
            Word::new(
                word.bits().iter().map(local).collect::<Vec<_>>(),
                word.is_signed(),
            )
        });
        add(Sum::new().add_product(&a, &b), product.weight);
        for &([x, y], Weight { column, negative }) in &product.excess {
            let bit = builder.and(local(&x), local(&y));
            // One bit below the lowest column carries nothing into it.
            if column >= 0 || negative || !std::mem::take(&mut may_keep_one) {
                add(
                    Sum::new().add_bit(bit, 0),
                    Weight {
                        column,
                        negative: !negative,
                    },
                );
            } else {
                low_bits[place(column)] = bit;
            }
            added.push((bit, if negative { 1 } else { -1 }, place(column)));
        }
    }
    for Monomial { factors, weight } in &monomials {
        let bit = builder.all(&factors.iter().map(local).collect::<Vec<_>>());
        add(Sum::new().add_bit(bit, 0), *weight);
        added.push((
            bit,
            if weight.negative { -1 } else { 1 },
            place(weight.column),
        ));
    }
    let new = explained_sum(builder, &total, below + sum.outputs.len());
    let (mut circuit, mut outputs) = (new.gates, Vec::new());
    for (old, &bit) in sum.outputs.iter().zip(&new.twice.bits()[1 + below..]) {
        old.inspect(|_| circuit.add_output(bit));
        outputs.extend(old);
    }
    let opened = |(bit, factor, shift): (Signal, i8, usize)| {
        let (gates, bits) = (tree_below(&circuit, bit, 0), vec![(bit, factor)]);
        (!gates.is_empty()).then_some(Cell { gates, bits, shift })
    };
    let new = NewSum {
        word: new.twice,
        low_bits,
        equations: new.equations,
        cells: added.into_iter().filter_map(opened).collect(),
    };
    Replacement {
        gain: gain(sum.adders + freed, &circuit),
        argument: equations::argument(sum, polynomial, new),
        circuit,
        inputs,
        outputs,
    }
}

/// The gates of a small tree, from its inputs or the nodes before `first` up.
pub(super) fn tree_below(xag: &Xag, root: Signal, first: usize) -> Vec<usize> {
    let gate = xag.gate(root.node()).filter(|_| root.node() >= first);
    let fanins = gate.into_iter().flat_map(Gate::fanins);
    let below = fanins.flat_map(|fanin| tree_below(xag, fanin, first));
    below.chain(gate.map(|_| root.node())).collect()
}
