//! Integers with intervals against big integers, on every value of many small intervals.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;
use xag_blocks::internal::{Integer, Interval, MAX_SHIFT, Terms};
use xag_blocks::{Builder, Word};
use xag_core::Signal;

use crate::{evaluate, operand, value, wrapped};

/// Every value of a short interval. Of a long one, both ends and seeded values.
fn values(interval: &Interval, random: &mut Rng) -> Vec<BigInt> {
    let (least, count) = (&interval.least, &interval.greatest - &interval.least + 1);
    if let Ok(count @ ..=4096) = u32::try_from(&count) {
        return (0..count).map(|offset| least + offset).collect();
    }
    let mut offset = || BigInt::from(operand(interval.width(), random)) % &count;
    let mut values = Vec::from_iter((0..14).map(|_| least + offset()));
    values.extend([least.clone(), interval.greatest.clone()]);
    values
}

/// Checks the value and the interval of a result wherever `meant` has one. Returns the ANDs.
fn check<const N: usize>(
    intervals: [&Interval; N],
    build: impl Fn(&mut Builder, &[Integer; N]) -> Option<Integer>,
    meant: impl Fn(&[BigInt]) -> Option<BigInt>,
) -> usize {
    let mut builder = Builder::new(intervals.iter().map(|it| it.width()).sum());
    let (mut first, mut random) = (0, Rng::with_seed(0));
    let mut cases = vec![(BigUint::ZERO, Vec::new())];
    let inputs = intervals.map(|interval| {
        let (width, values) = (interval.width(), values(interval, &mut random));
        let longer = |(row, all): &(BigUint, Vec<BigInt>), next: &BigInt| {
            let all = all.iter().chain([next]).cloned().collect();
            (row | wrapped(next.clone(), width) << first, all)
        };
        let longer = |case| values.iter().map(move |next| longer(case, next));
        cases = cases.iter().flat_map(longer).collect();
        first += width;
        let bits = builder.inputs(first - width..first);
        Integer::new(&Word::new(bits, interval.is_signed()), interval)
    });
    cases.retain(|case| meant(&case.1).is_some());
    let result = build(&mut builder, &inputs);
    assert_eq!(result.is_none(), cases.is_empty(), "{intervals:?}");
    let result = result.unwrap_or_default();
    let (word, rows) = (
        result.word(),
        Vec::from_iter(cases.iter().map(|it| it.0.clone())),
    );
    assert_eq!(word.width(), result.interval().width());
    let circuit = builder.finish(word.bits());
    for (found, (_, operands)) in evaluate(&circuit, &rows).iter().zip(&cases) {
        let found = value(found, word.width(), word.is_signed());
        assert_eq!(
            Some(&found),
            meant(operands).as_ref(),
            "{operands:?} in {intervals:?}"
        );
        assert!(
            result.interval().contains(&Interval::point(found)),
            "{intervals:?}"
        );
    }
    circuit.ands()
}

fn small_interval(random: &mut Rng) -> Interval {
    let mut end = || match random.u32(..3) {
        0 => random.i32(-2..3),
        1 => [-1, 1][random.usize(..2)] * (1 << random.u32(..5)) + random.i32(-1..2),
        _ => random.i32(-14..20),
    };
    let (a, b) = (end(), end());
    match random.u32(..5) {
        0 => Interval::point(a),
        _ => Interval::new(a.min(b), a.max(b)),
    }
}

fn places(amount: &BigInt) -> Option<usize> {
    usize::try_from(amount).ok()
}

fn nonzero(divisor: &BigInt) -> Option<&BigInt> {
    (*divisor != BigInt::ZERO).then_some(divisor)
}

#[test]
fn each_operation_agrees_on_every_value_of_small_intervals() {
    type Build = fn(&mut Builder, &Integer, &Integer) -> Option<Integer>;
    type Meant = fn(&BigInt, &BigInt) -> Option<BigInt>;
    #[rustfmt::skip]
    let operations: [(Build, Meant); 22] = [
        (|c, a, b| Some(a.add(c, b)), |a, b| Some(a + b)),
        (|c, a, b| Some(a.subtract(c, b)), |a, b| Some(a - b)),
        (|c, a, b| Some(a.multiply(c, b)), |a, b| Some(a * b)),
        (|c, a, _| Some(a.multiply(c, a)), |a, _| Some(a * a)),
        (|c, a, _| Some(a.negate(c)), |a, _| Some(-a)),
        (|c, a, _| Some(a.abs(c)), |a, _| Some(a.clone().max(-a))),
        (|_, a, _| Some(a.inverted()), |a, _| Some(!a)),
        (|_, a, _| Some(a.low_bits(3)), |a, _| Some(a & BigInt::from(7))),
        (|c, a, b| Some(a.and(c, b)), |a, b| Some(a & b)),
        (|c, a, b| Some(a.or(c, b)), |a, b| Some(a | b)),
        (|c, a, b| Some(a.xor(c, b)), |a, b| Some(a ^ b)),
        (|c, a, b| Some(a.min(c, b)), |a, b| Some(a.min(b).clone())),
        (|c, a, b| Some(a.max(c, b)), |a, b| Some(a.max(b).clone())),
        (|c, a, b| Some(Integer::from_bit(a.less_than(c, b))), |a, b| Some((a < b).into())),
        (|c, a, b| Some(Integer::from_bit(a.equal(c, b))), |a, b| Some((a == b).into())),
        (|c, a, _| Some(Integer::from_bit(a.is_nonzero(c))), |a, _| Some(nonzero(a).is_some().into())),
        (|c, a, b| a.floor_divide(c, b), |a, b| Some(a.div_floor(nonzero(b)?))),
        (|c, a, b| a.modulo(c, b), |a, b| Some(a.mod_floor(nonzero(b)?))),
        (|c, a, b| a.shift_right(c, b), |a, b| Some(a >> places(b)?)),
        (|c, a, b| a.shift_left(c, b, None), |a, b| Some(a << places(b)?)),
        (|c, a, b| a.shift_left(c, b, Some(6)), |a, b| Some(a << places(b)? & BigInt::from(63))),
        (|c, a, b| Some(Terms::product(a, b).low_bits(c, 4)), |a, b| Some((a * b) & BigInt::from(15))),
    ];
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let [x, y] = [(); 2].map(|()| small_interval(&mut random));
        for (build, meant) in operations {
            check(
                [&x, &y],
                |c, [a, b]| build(c, a, b),
                |it| meant(&it[0], &it[1]),
            );
        }
    }
}

#[test]
fn tables_of_constants_and_of_variables_are_read_from_either_end() {
    let mut random = Rng::with_seed(2);
    for _ in 0..300 {
        let [index, other] = [(); 2].map(|()| small_interval(&mut random));
        let (reach, is_constant) = (1 << random.u32(..12), random.bool());
        let entry = |_| (is_constant || random.bool()).then(|| random.i32(-reach / 2..reach));
        let table = Vec::from_iter((0..other.width() * 3).map(entry));
        let build = |builder: &mut Builder, [index, other]: &[Integer; 2]| {
            let entries = table
                .iter()
                .map(|it| it.map_or(other.clone(), Integer::constant));
            Integer::lookup(builder, &Vec::from_iter(entries), index)
        };
        check([&index, &other], build, |it| {
            let from_end = if it[0] < BigInt::ZERO { table.len() } else { 0 };
            let entry = table.get(places(&(&it[0] + from_end))?)?;
            Some(entry.map_or(it[1].clone(), BigInt::from))
        });
    }
}

#[test]
fn every_small_constant_divides_every_value() {
    for divisor in (-20..=140).chain([255, 257, 341, 1023]).map(BigInt::from) {
        let constant = Integer::constant(divisor.clone());
        for x in [Interval::unsigned(10), Interval::new(-300, 211)] {
            let meant = |it: &[BigInt]| Some(it[0].div_mod_floor(nonzero(&divisor)?));
            check(
                [&x],
                |c, [a]| a.floor_divide(c, &constant),
                |it| Some(meant(it)?.0),
            );
            check(
                [&x],
                |c, [a]| a.modulo(c, &constant),
                |it| Some(meant(it)?.1),
            );
        }
    }
}

/// A number with either sign that may be dense, sparse or near a power of two.
fn number(most_bits: usize, random: &mut Rng) -> BigInt {
    let magnitude = BigInt::from(operand(random.usize(1..=most_bits), random));
    if random.u32(..4) == 0 {
        -magnitude
    } else {
        magnitude
    }
}

#[test]
fn sums_with_any_factors_are_added_cut_reduced_and_divided() {
    let mut random = Rng::with_seed(3);
    for round in 0..400 {
        let (bits, factor_bits) = [(4, 8), (4, 70), (20, 20), (70, 90)][round % 4];
        let [x, y] = [(); 2].map(|()| {
            let [a, b] = [bits, bits / 2].map(|bits| number(bits, &mut random));
            let wide = BigInt::from(u8::from(bits > 4)) << 13;
            Interval::new(a.clone().min(b.clone()), a.max(b) + wide)
        });
        let mut factor = || number(factor_bits, &mut random) * u8::from(random.u32(..3) > 0);
        let [p, q, r, s] = [(); 4].map(|()| factor());
        let (modulus, width) = (
            number(factor_bits, &mut random),
            random.usize(..2 * factor_bits),
        );
        let terms = |[a, b]: &[Integer; 2]| {
            let mut terms = Terms::from(&Integer::constant(s.clone()));
            terms.add(Terms::product(a, b).scale(&p));
            terms
                .add(Terms::from(a).scale(&q))
                .subtract(Terms::from(b).scale(&r));
            terms
        };
        let sum = |it: &[BigInt]| &it[0] * &it[1] * &p + &it[0] * &q - &it[1] * &r + &s;
        let (both, divisor) = ([&x, &y], Integer::constant(modulus.clone()));
        check(both, |c, it| Some(terms(it).total(c)), |it| Some(sum(it)));
        check(
            both,
            |c, it| Some(terms(it).low_bits(c, width)),
            |it| Some(wrapped(sum(it), width).into()),
        );
        check(
            both,
            |c, it| terms(it).modulo(c, &modulus),
            |it| Some(sum(it).mod_floor(nonzero(&modulus)?)),
        );
        check(
            [&x],
            |c, [a]| a.floor_divide(c, &divisor),
            |it| Some(it[0].div_floor(nonzero(&modulus)?)),
        );
    }
}

/// `(x * factor + offset) % modulus`, where `x` has `gap` at `place` among its `open` variable bits.
fn check_with_gap(open: usize, place: usize, gap: &[bool], [factor, offset, modulus]: [BigInt; 3]) {
    let build = |builder: &mut Builder, [a]: &[Integer; 1]| {
        let mut bits = a.word().bits().to_vec();
        let constants = gap.iter().map(|&bit| Signal::FALSE.invert_if(bit));
        bits.splice(place..place, constants);
        Terms::from(&Integer::of(&Word::unsigned(bits)))
            .scale(&factor)
            .add(&(&Integer::constant(offset.clone())).into())
            .modulo(builder, &modulus)
    };
    check([&Interval::unsigned(open)], build, |it| {
        let upper = (gap.iter()).rfold(&it[0] >> place, |all, &bit| all * 2 + u8::from(bit));
        let x: BigInt = (upper << place) + &it[0] % (1 << place);
        Some((x * &factor + &offset).mod_floor(&modulus))
    });
}

#[test]
fn constant_bits_within_a_window_keep_the_residue() {
    let numbers = [16_143_098u64, 15_052_659_795, 18_985_304_845];
    check_with_gap(9, 7, &[false], numbers.map(BigInt::from));
    let mut random = Rng::with_seed(4);
    for _ in 0..400 {
        let open = random.usize(3..9);
        let gap = Vec::from_iter((0..random.usize(1..4)).map(|_| random.u32(..4) == 0));
        // With a modulus near the greatest product, the windows are in the last round.
        let factor = i128::from(random.i64(..));
        let modulus = (factor.abs() << (open + gap.len() - 2)) * random.i128(2..7) + 1;
        let numbers = [factor, random.i128(0..modulus), modulus];
        let place = open - random.usize(..3);
        check_with_gap(open, place, &gap, numbers.map(BigInt::from));
    }
}

#[test]
fn any_integer_has_an_inverse_modulo_a_prime_only() {
    for (modulus, is_prime) in [
        (-7, false),
        (1, false),
        (2, true),
        (9, false),
        (13, true),
        (65537, true),
    ] {
        let modulus = BigInt::from(modulus);
        for x in [
            Interval::point(0),
            Interval::new(3, 9),
            Interval::new(-40, 30),
        ] {
            let meant =
                |it: &[BigInt]| is_prime.then(|| it[0].modinv(&modulus).unwrap_or_default());
            check([&x], |c, [a]| a.inverse(c, &modulus), meant);
        }
    }
}

#[test]
fn intervals_save_gates() {
    let (below, word) = (Interval::new(0, 3328), Interval::unsigned(64));
    let (modulus, ten) = (BigInt::from(3329), Integer::constant(10));
    let scaled =
        |c: &mut _, [a]: &[Integer; 1]| Terms::from(a).scale(&1729.into()).modulo(c, &modulus);
    assert!(check([&below], scaled, |it| Some(&it[0] * 1729 % 3329)) <= 70);
    assert!(
        check(
            [&word],
            |c, [a]| a.floor_divide(c, &ten),
            |it| Some(&it[0] / 10)
        ) <= 125
    );
    assert!(check([&word], |c, [a]| a.modulo(c, &ten), |it| Some(&it[0] % 10)) <= 80);
    let limit = Integer::constant(3329);
    let is_below = |c: &mut _, [a]: &[Integer; 1]| Some(Integer::from_bit(a.less_than(c, &limit)));
    assert_eq!(check([&below], is_below, |_| Some(1.into())), 0);
}

#[test]
fn a_shift_that_could_be_huge_needs_a_width() {
    let mut builder = Builder::new(64);
    let (one, amount) = (
        Integer::constant(1),
        Integer::of(&Word::unsigned(builder.inputs(0..64))),
    );
    assert_eq!(one.shift_left(&mut builder, &amount, None), None);
    assert_eq!(
        one.shift_left(&mut builder, &Integer::constant(MAX_SHIFT + 1), None),
        None
    );
    let low = one.shift_left(&mut builder, &amount, Some(8)).unwrap();
    assert_eq!(low.word().width(), 8);
}
