//! A table whose entries, as numbers, are a quadratic polynomial in its input bits: a sum, a count, a
//! product or a square. That is one column sum.

use xag_blocks::{Builder, Sum};
use xag_core::{Function, Signal, Xag};

/// The exact engines and the walk need no such start for fewer.
const MIN_INPUTS: usize = 7;

/// The first output is the lowest bit.
pub(crate) fn column_sum(function: &Function) -> Option<Xag> {
    let (inputs, width) = (function.inputs(), function.outputs().len());
    if inputs < MIN_INPUTS || width < 2 || function.care().is_some() {
        return None;
    }
    let mut factors = function.entries();
    for bit in (0..inputs).map(|input| 1 << input) {
        for row in (0..factors.len()).filter(|row| row & bit != 0) {
            factors[row] = factors[row].wrapping_sub(factors[row ^ bit]);
        }
    }
    let (mut builder, mut sum) = (Builder::new(inputs), Sum::new());
    let mut add = |bit: Signal, factor: u64| {
        for column in (0..width).filter(|column| factor >> column & 1 == 1) {
            sum.add_bit(bit, column);
        }
    };
    let bits = builder.inputs(0..inputs);
    for (monomial, factor) in factors.into_iter().enumerate() {
        let factor = factor & u64::MAX >> (64 - width);
        let members = (0..inputs).filter(|input| factor != 0 && monomial >> input & 1 == 1);
        match Vec::from_iter(members.map(|input| bits[input]))[..] {
            [] => add(Signal::TRUE, factor),
            [a] => add(a, factor),
            // 2ab = a + b - (a ^ b) takes no AND.
            [a, b] if factor % 2 == 0 && factor.trailing_zeros() as usize + 1 < width => {
                add(a, factor / 2);
                add(b, factor / 2);
                add(builder.xor(a, b), (factor / 2).wrapping_neg());
            }
            [a, b] => add(builder.and(a, b), factor),
            _ => return None,
        }
    }
    let total = builder.sum(&sum, width);
    Some(builder.finish(total.bits()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(width: usize, value: impl Fn(i64, i64) -> i64) -> Function {
        let entry = |row: i64| value(row % 16, row / 16) as u64 & u64::MAX >> (64 - width);
        Function::from_sbox(&Vec::from_iter((0..256).map(entry)), width).unwrap()
    }

    #[test]
    fn any_quadratic_polynomial_is_built_at_any_width() {
        let mut rng = fastrand::Rng::with_seed(0);
        for width in [2, 3, 8, 13, 64] {
            let [p, q, r, s] = [(); 4].map(|()| rng.i64(-99..99));
            let function = table(width, |a, b| p * a * b + q * a * a + r * b + s);
            assert!(column_sum(&function).unwrap().computes(&function));
        }
    }

    #[test]
    fn a_product_beats_the_schoolbook_array_and_a_cube_is_left_alone() {
        assert!(column_sum(&table(8, |a, b| a * b)).unwrap().ands() <= 28);
        assert!(column_sum(&table(12, |a, b| a * a * b)).is_none());
    }
}
