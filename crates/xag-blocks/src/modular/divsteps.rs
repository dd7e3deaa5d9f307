//! Inversion by the division steps of Bernstein and Yang, from delta = 1/2.
//!
//! A step takes `(f, g)`, with `f` odd, to `(g, (g - f) / 2)` if `g` is odd and delta is positive,
//! and else to `(f, (g + f) / 2)` or `(f, g / 2)`. From the modulus and `a` that ends at `(±1, 0)`.
//! Twice each step is an integer matrix, and one entry of their product is `±2^steps / a`.

use num_bigint::BigInt;
use xag_core::Signal;

use crate::builder::Builder;
use crate::ranged::{Integer, Interval, Terms};
use crate::word::Word;

/// Which of its three cases a step takes. It swaps only where `g` is odd.
struct Step {
    is_odd: Signal,
    swaps: Signal,
}

/// After so many steps `g` is 0, whenever `0 <= g <= f <= 2^bits`. Bernstein and Harrison proved
/// that in HOL Light: `IDIVSTEP_ENDTOEND_BITS_SIMPLE`, in its file `Divstep/divstep_bounds.ml`.
fn step_count(bits: usize) -> usize {
    (9437 * bits + 1).div_ceil(4096)
}

/// A sum that is congruent to `2^steps / a` modulo an odd prime, or to 0 for 0, and those steps.
///
/// The entries grow by a bit with each step, and are reduced only at the end. So the product of the
/// matrices is taken from both ends towards the middle, where they have half the width.
pub(super) fn scaled_inverse(
    builder: &mut Builder,
    a: &Integer,
    modulus: &BigInt,
) -> (Terms, usize) {
    let (steps, is_negative) = steps(builder, a.word(), modulus);
    let (early, late) = steps.split_at(steps.len() / 2);
    let [d, e] = second_column(builder, early);
    let [p, q] = first_row(builder, late, is_negative);
    let mut entry = Terms::product(&p, &d);
    entry.add(&Terms::product(&q, &e));
    (entry, steps.len())
}

/// The steps, and whether `f` ends as -1.
fn steps(builder: &mut Builder, a: &Word, modulus: &BigInt) -> (Vec<Step>, Signal) {
    let bits = modulus.bits() as usize;
    let (count, mut steps) = (step_count(bits), Vec::new());
    let (mut f, mut g) = (Word::long_constant(modulus), a.clone());
    // It is delta - 1/2, whose magnitude grows by at most 1 a step.
    let mut level = Word::signed(vec![Signal::FALSE; count.ilog2() as usize + 2]);
    for left in (1..=count).rev() {
        let is_odd = g.bit(0);
        let swaps = builder.and(is_odd, !level.sign());
        let turned = Word::signed(builder.invert_all_if(swaps, level.bits()));
        level = builder.ripple([&turned, &Word::default()], Signal::TRUE, level.width());
        // Neither outgrows the modulus. Each step to come reads one more bit, and the sign two.
        let width = (bits + 1).min(left + 2);
        let addend = builder.masked(is_odd, &f);
        let sum = builder.add_or_subtract(swaps, [&g, &addend], width + 1);
        let upper = (1..width).map(|place| builder.mux(swaps, g.bit(place), f.bit(place)));
        f = Word::signed(Vec::from_iter([Signal::TRUE].into_iter().chain(upper)));
        g = Word::signed(&sum.bits()[1..]);
        steps.push(Step { is_odd, swaps });
    }
    (steps, f.bit(1))
}

fn doubled(word: &Word) -> Word {
    Word::new([&[Signal::FALSE], word.bits()].concat(), word.is_signed())
}

/// An entry of the product of `count` matrices. Each at most doubles the greatest magnitude.
fn entry(word: &Word, count: usize) -> Integer {
    Integer::new(word, &(&Interval::new(-1, 1) << count))
}

/// The product of the matrices, times the column `(0, 1)`.
fn second_column(builder: &mut Builder, steps: &[Step]) -> [Integer; 2] {
    let (mut d, mut e) = (Word::constant(0), Word::constant(1));
    for (width, step) in (3..).zip(steps) {
        let addend = builder.masked(step.is_odd, &d);
        d = doubled(&builder.select(step.swaps, &e, &d).resized(width - 1));
        e = builder.add_or_subtract(step.swaps, [&e, &addend], width);
    }
    [d, e].map(|word| entry(&word, steps.len()))
}

/// The row `(±1, 0)`, times the product of the matrices. A step takes `(p, q)` to `(-q, 2p + q)`, to
/// `(2p + q, q)` or to `(2p, q)`. The signs are kept apart, so that no step negates a word.
fn first_row(builder: &mut Builder, steps: &[Step], is_negative: Signal) -> [Integer; 2] {
    let (mut p, mut q) = (Word::constant(1), Word::constant(0));
    let (mut p_sign, mut q_sign) = (is_negative, is_negative);
    for (width, step) in (3..).zip(steps.iter().rev()) {
        let (addend, signs_differ) = (builder.masked(step.is_odd, &q), builder.xor(p_sign, q_sign));
        let sum = builder.add_or_subtract(signs_differ, [&doubled(&p), &addend], width);
        let (first, second) = builder.swap_all_if(step.swaps, sum.bits(), q.resized(width).bits());
        (p, q) = (Word::signed(first), Word::signed(second));
        (p_sign, q_sign) = builder.swap_if(step.swaps, p_sign, q_sign);
        p_sign = builder.xor(p_sign, step.swaps);
    }
    [(p, p_sign), (q, q_sign)]
        .map(|(word, sign)| entry(&word, steps.len()).negate_if(builder, sign))
}
