//! Operands of unlike widths and signs, with constant and repeated bits.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use xag_blocks::{Builder, Sum, Word};
use xag_core::Signal;

use crate::{evaluate, rows, value, wrapped};

const INPUTS: usize = 96;

fn random_word(random: &mut Rng) -> Word {
    let longest = [4, 12, 48][random.usize(..3)];
    let (width, first) = (random.usize(..longest), random.usize(1..=INPUTS - 48));
    let style = random.u32(..6);
    let mut bit = |index: usize| match style {
        0 => Signal::new(0, random.bool()),
        1 => Signal::new(random.usize(..4), random.bool()),
        2 => Signal::new(first + index.min(width / 2), false),
        _ => Signal::new(first + index, false),
    };
    let bits: Vec<Signal> = (0..width).map(&mut bit).collect();
    Word::new(bits, random.bool())
}

fn value_of(word: &Word, row: &BigUint) -> BigInt {
    let (mut bits, nodes) = (BigUint::ZERO, row << 1u8);
    for (index, bit) in (0..).zip(word.bits()) {
        bits.set_bit(index, nodes.bit(bit.node() as u64) != bit.is_inverted());
    }
    value(&bits, word.width(), word.is_signed())
}

/// Compares what `build` makes of three random words with what `expected` makes of their values.
fn check(
    build: impl Fn(&mut Builder, &[Word; 3], usize) -> Word,
    expected: impl Fn([BigInt; 3]) -> BigInt,
) {
    let (mut random, rows) = (Rng::with_seed(1), &rows(&[INPUTS / 2; 2])[..64]);
    for _ in 0..400 {
        let words = [(); 3].map(|()| random_word(&mut random));
        let mut builder = Builder::new(INPUTS);
        let result = build(&mut builder, &words, random.usize(..100));
        let circuit = builder.finish(result.bits());
        for (row, found) in rows.iter().zip(evaluate(&circuit, rows)) {
            let wanted = expected(words.each_ref().map(|word| value_of(word, row)));
            assert_eq!(found, wrapped(wanted, result.width()), "{words:?}");
        }
    }
}

#[test]
fn sums_and_products_take_words_by_value() {
    check(|x, [a, b, _], width| x.add(a, b, width), |[a, b, _]| a + b);
    check(
        |x, [a, b, _], width| x.subtract(a, b, width),
        |[a, b, _]| a - b,
    );
    check(
        |x, [a, b, _], width| x.multiply(a, b, width),
        |[a, b, _]| a * b,
    );
    let polynomial = |builder: &mut Builder, [a, b, c]: &[Word; 3], width| {
        let (mut inner, mut sum) = (Sum::new(), Sum::new());
        inner.add_product(a, b).subtract(c);
        sum.add_product(c, c).add(&Word::constant(-77));
        builder.sum(
            sum.subtract_shifted(&inner, 3).add_shifted(&inner, 0),
            width,
        )
    };
    check(polynomial, |[a, b, c]| &c * &c - 77 - 7 * (a * b - c));
}

#[test]
fn comparisons_take_words_by_value() {
    check(
        |x, [a, b, _], _| Word::unsigned([x.less_than(a, b)]),
        |[a, b, _]| (a < b).into(),
    );
    check(
        |x, [a, b, _], _| Word::unsigned([x.equal(a, b)]),
        |[a, b, _]| (a == b).into(),
    );
    check(
        |x, [a, b, _], width| x.min(a, b).resized(width),
        |[a, b, _]| a.min(b),
    );
}

#[test]
fn division_takes_words_by_value() {
    let quotient = |[a, b, _]: [BigInt; 3]| a.checked_div(&b).unwrap_or((-1).into());
    let remainder = |[a, b, _]: [BigInt; 3]| if b == BigInt::ZERO { a } else { a % b };
    check(|x, [a, b, _], _| x.divide(a, b).0, quotient);
    check(|x, [a, b, _], _| x.divide(a, b).1, remainder);
}

#[test]
fn constants_and_extensions_cost_nothing() {
    let ands = |build: &dyn Fn(&mut Builder, &Word, &Word) -> Word| {
        let mut builder = Builder::new(16);
        let [a, b] = [0..8, 8..16].map(|range| Word::signed(builder.inputs(range)));
        let result = build(&mut builder, &a, &b);
        builder.finish(result.bits()).ands()
    };
    assert_eq!(ands(&|x, a, _| x.multiply(a, &Word::constant(16), 32)), 0);
    assert_eq!(ands(&|x, a, _| x.subtract(a, a, 32)), 0);
    assert!(ands(&|x, a, _| x.multiply(a, &Word::constant(255), 16)) <= 15);
    let extended = |word: &Word| Word::unsigned(word.resized(32).bits());
    assert_eq!(
        ands(&|x, a, b| x.multiply(&extended(a), &extended(b), 32)),
        ands(&|x, a, b| x.multiply(a, b, 16))
    );
}
