//! Flattens a small quadratic function whose circuit is deep, so that it needs no ancilla.
//!
//! A search for few ANDs does not care for depth, and often has one AND read another for no gain.

use fastrand::Rng;
use xag_core::internal::add_all;
use xag_core::{BitVector, MAX_INPUTS, Signal, Span, Xag};

/// All sums of up to so many outputs are looked at.
const MAX_COMBINED: usize = 10;

/// The terms of degree 2. Bit j of entry i, and bit i of entry j, stand for inputs i and j.
type Form = [u16; MAX_INPUTS];
/// Two sums of inputs.
type Factors = [u16; 2];

/// A circuit of AND depth 1 with the same truth tables and no more ANDs, if one is found.
pub(crate) fn flattened(circuit: &Xag) -> Option<Xag> {
    let inputs = circuit.inputs();
    if inputs > MAX_INPUTS || circuit.and_depth() < 2 {
        return None;
    }
    // Entry i has input i in all rows, and input j as well in row j + 1. The last has only j.
    let near_zero = Vec::from_iter((0..=inputs).map(|i| {
        let word = |j: usize| if j == i { u64::MAX } else { 2u64 << j };
        circuit.simulate(&Vec::from_iter((0..inputs).map(word)))
    }));
    let slopes = |i: usize, output: usize| {
        let values = near_zero[i][output];
        (values >> 1 ^ (values & 1).wrapping_neg()) as u16 & !(u32::MAX << inputs) as u16
    };
    let form = |output| -> Form {
        let row = |i| (slopes(i, output) ^ slopes(inputs, output)) & !(1 << i);
        std::array::from_fn(|i| if i < inputs { row(i) } else { 0 })
    };
    let forms = Vec::from_iter((0..circuit.outputs().len()).map(form));
    let (products, span) = spanning_products(&forms);

    let mut flat = Xag::new(inputs);
    let sum = |flat: &mut Xag, mask: u16| {
        let members = (0..inputs).filter(|i| mask >> i & 1 == 1);
        add_all(flat, members.map(|i| Signal::new(i + 1, false)))
    };
    let ands = Vec::from_iter(products.iter().map(|factors| {
        let [a, b] = factors.map(|mask| sum(&mut flat, mask));
        flat.and(a, b)
    }));
    for (output, form) in forms.iter().enumerate() {
        let used = span.express(&vector(form))?;
        // An input that is in both factors is its own square.
        let squares = used.ones().map(|it| products[it][0] & products[it][1]);
        let linear = sum(
            &mut flat,
            squares.fold(slopes(inputs, output), |a, b| a ^ b),
        );
        let value = add_all(&mut flat, used.ones().map(|it| ands[it]).chain([linear]));
        flat.add_output(value.invert_if(near_zero[inputs][output] & 1 == 1));
    }
    let flat = flat.simplified();
    (flat.ands() <= circuit.ands() && are_equal(&flat, circuit)).then_some(flat)
}

/// On all rows. The random ones only spare that work for most functions of higher degree.
fn are_equal(a: &Xag, b: &Xag) -> bool {
    let mut rng = Rng::with_seed(0);
    let rows = Vec::from_iter((0..a.inputs()).map(|_| rng.u64(..)));
    a.simulate(&rows) == b.simulate(&rows)
        && matches!((a.truth_tables(), b.truth_tables()), (Ok(a), Ok(b)) if a == b)
}

/// Independent products that span `forms`, taken from the sums of the least rank.
fn spanning_products(forms: &[Form]) -> (Vec<Factors>, Span) {
    let (mut sums, mut seen) = (vec![Form::default()], Span::new());
    for form in forms.iter().filter(|form| seen.push(vector(form))) {
        let partners = if sums.len() < 1 << MAX_COMBINED {
            sums.len()
        } else {
            1
        };
        (0..partners).for_each(|index| sums.push(plus(sums[index], form)));
    }
    sums.sort_by_cached_key(|&form| dickson(form).len());
    let (mut products, mut span) = (Vec::new(), Span::new());
    for sum in sums {
        if span.express(&vector(&sum)).is_none() {
            for factors in dickson(sum) {
                let product = vector(&product(factors));
                if span.express(&product).is_none() {
                    span.push(product);
                    products.push(factors);
                }
            }
        }
    }
    (products, span)
}

/// The fewest products that sum to `form`.
fn dickson(mut form: Form) -> Vec<Factors> {
    let mut products = Vec::new();
    while let Some(&row) = form.iter().find(|&&row| row != 0) {
        let factors = [row, form[row.trailing_zeros() as usize]];
        form = plus(form, &product(factors));
        products.push(factors);
    }
    products
}

fn product([a, b]: Factors) -> Form {
    std::array::from_fn(|i| ((a >> i & 1) * b) ^ ((b >> i & 1) * a))
}

fn plus(a: Form, b: &Form) -> Form {
    std::array::from_fn(|i| a[i] ^ b[i])
}

fn vector(form: &Form) -> BitVector {
    BitVector::from_words(&form.map(u64::from))
}
