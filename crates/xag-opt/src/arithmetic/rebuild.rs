//! Builds sums anew, by columns.

use rustc_hash::{FxHashMap, FxHashSet};
use xag_blocks::{Builder, Sum, Word};
use xag_core::{Gate, Signal, Stop, Xag};

use super::products::{PartialProducts, Product, Weight};
use super::replace::Replacement;
use super::sums::WeightedSum;
use crate::simulate::gate_of;

/// The better of two ways, with and without products. `order` ranks the nodes; sums whose terms
/// rank alike are built alike.
pub(super) fn rebuilt(xag: &Xag, sum: &WeightedSum, order: &[u64], stop: &Stop) -> Replacement {
    let fanins = |bit: Signal| {
        gate_of(xag, bit.node())
            .filter(|g| g.is_and())
            .map(Gate::fanins)
    };
    let mut ands = PartialProducts::new(sum.outputs.len());
    let is_offered: Vec<bool> = (sum.terms.iter())
        .map(|&(bit, column)| {
            let (column, negative) = (column as isize, bit.is_inverted());
            fanins(bit).is_some_and(|fanins| ands.insert(fanins, Weight { column, negative }))
        })
        .collect();
    let products = std::iter::from_fn(|| ands.extract()).take_while(|_| !stop.is_due());
    let products: Vec<Product> = products.collect();
    let plain = build(sum, &sum.terms, Vec::new(), order);
    if products.is_empty() || stop.is_due() {
        return plain;
    }
    let (mut terms, mut freed) = (Vec::new(), 0);
    for (&(bit, column), is_offered) in sum.terms.iter().zip(is_offered) {
        let is_struck = is_offered && fanins(bit).is_some_and(|fanins| !ands.holds(fanins));
        // Of 1 - x, the 1 stays.
        terms.push((
            if is_struck {
                Signal::new(0, bit.is_inverted())
            } else {
                bit
            },
            column,
        ));
        freed += usize::from(is_struck && sum.private.contains(&bit.node()));
    }
    let mut with_products = build(sum, &terms, products, order);
    with_products.freed += freed;
    std::cmp::max_by_key(with_products, plain, Replacement::gain)
}

fn build(
    sum: &WeightedSum,
    terms: &[(Signal, usize)],
    mut products: Vec<Product>,
    order: &[u64],
) -> Replacement {
    let rank = |word: &Word| word.bits().iter().map(|bit| order[bit.node()]).min();
    products
        .iter_mut()
        .for_each(|product| product.factors.sort_by_key(rank));
    products.sort_by_key(|product| product.factors.each_ref().map(rank));
    let mut loose: Vec<usize> = terms.iter().map(|(bit, _)| bit.node()).collect();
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
    let (mut builder, mut total) = (Builder::new(inputs.len()), Sum::new());
    let mut add = |term: &Sum, Weight { column, negative }| match negative {
        true => _ = total.subtract_shifted(term, (column - lowest) as usize),
        false => _ = total.add_shifted(term, (column - lowest) as usize),
    };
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
            // One bit below the lowest column carries nothing into it.
            if column >= 0 || negative || !std::mem::take(&mut may_keep_one) {
                let (bit, negative) = (builder.and(local(&x), local(&y)), !negative);
                add(Sum::new().add_bit(bit, 0), Weight { column, negative });
            }
        }
    }
    let below = lowest.unsigned_abs();
    terms
        .iter()
        .for_each(|(bit, column)| _ = total.add_bit(local(bit), below + column));
    let bits = builder.sum(&total, below + sum.outputs.len());
    let wanted = sum.outputs.iter().zip(&bits.bits()[below..]);
    let (outputs, bits): (Vec<Signal>, Vec<Signal>) = wanted
        .filter_map(|(&output, &bit)| Some((output?, bit)))
        .unzip();
    Replacement {
        circuit: builder.finish(&bits),
        inputs,
        outputs,
        freed: sum.adders,
    }
}
