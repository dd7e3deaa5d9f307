use xag_blocks::{Block, Operation};
use xag_check::internal::Proved;
use xag_core::{Signal, Stop, Xag};

use super::{Aim, normalized, rebuilt};
use crate::netlists::{Netlist, array_multiplier, tree_multiplier};
use crate::simulate::spot_check;

fn ands_left(xag: &Xag) -> usize {
    let result = rebuilt(xag, Aim::FewerAnds, &Stop::never()).expect("there is arithmetic");
    assert_eq!(spot_check(xag, &result, 0), None);
    result.ands()
}

fn plain_ands(xag: &Xag) -> usize {
    let plain = normalized(&Proved::new(xag.clone(), None), &Stop::never());
    plain.unwrap().ands()
}

fn built(operation: Operation, bits: usize, signed: bool) -> usize {
    Block::new(operation, bits)
        .with_signed(signed)
        .build()
        .unwrap()
        .ands()
}

fn row_by_row(netlist: &mut Netlist, mut columns: Vec<Vec<Signal>>) -> Vec<Signal> {
    let mut sum = vec![Signal::FALSE; columns.len()];
    while columns.iter().any(|column| !column.is_empty()) {
        let row = columns
            .iter_mut()
            .map(|bits| bits.pop().unwrap_or(Signal::FALSE));
        sum = netlist.ripple(&sum, &Vec::from_iter(row));
    }
    sum
}

#[test]
fn multipliers_come_down_to_the_block() {
    let unsigned = built(Operation::Multiply, 24, false);
    assert!(ands_left(&array_multiplier(24)) <= unsigned + 1);
    for signed in [false, true] {
        let (left, block) = (
            ands_left(&tree_multiplier(24, signed)),
            built(Operation::Multiply, 24, signed),
        );
        assert!(left <= block + 4, "{left} against {block}");
    }
}

#[test]
fn booth_digits_are_multiplied_out() {
    let mut netlist = Netlist::new(32, 0);
    let [a, b] = netlist.words();
    let columns = netlist.booth_rows(&a, &b);
    let product = row_by_row(&mut netlist, columns);
    let xag = netlist.finish(&product);
    let (left, plain) = (ands_left(&xag), plain_ands(&xag));
    assert!(left + 40 <= plain, "{left} against {plain}");
}

#[test]
fn so_are_digits_that_select_a_sum() {
    let mut netlist = Netlist::new(32, 0);
    let [a, b] = netlist.words();
    let columns = netlist.radix_8_rows(&a, &b);
    let product = row_by_row(&mut netlist, columns);
    let xag = netlist.finish(&product);
    assert_eq!(spot_check(&xag, &array_multiplier(16), 0), None);
    let (left, block) = (ands_left(&xag), built(Operation::Multiply, 16, false));
    assert!(left <= block + 4, "{left} against {block}");
}

#[test]
fn low_halves_and_squares_come_down_to_the_block() {
    let mut netlist = Netlist::new(40, 0);
    let [a, b] = netlist.words();
    let low = netlist.array(&a, &b, 20);
    assert!(ands_left(&netlist.finish(&low)) <= built(Operation::MultiplyLow, 20, false) + 1);

    let mut netlist = Netlist::new(20, 0);
    let [a] = netlist.words();
    let mut square = vec![Signal::FALSE; 40];
    for i in 0..20 {
        let mut row = vec![Signal::FALSE; 2 * i];
        row.extend([a[i], Signal::FALSE]);
        row.extend((i + 1..20).map(|j| netlist.xag.and(a[i], a[j])));
        square = netlist.ripple(&square, &row);
    }
    // The lowest columns collapse into other gates, and stay as they are.
    let (left, block) = (
        ands_left(&netlist.finish(&square)),
        built(Operation::Square, 20, false),
    );
    assert!(left <= block + 12, "{left} against {block}");
}

#[test]
fn a_negation_and_an_addition_become_one_subtraction() {
    let mut netlist = Netlist::new(64, 0);
    let [a, b] = netlist.words();
    let inverted: Vec<Signal> = b.iter().map(|&bit| !bit).collect();
    let negated = netlist.ripple(&inverted, &[Signal::TRUE]);
    let difference = netlist.ripple(&a, &negated);
    assert_eq!(ands_left(&netlist.finish(&difference)), 31);
}

#[test]
fn comparisons_both_ways_share_their_gates() {
    let mut netlist = Netlist::new(48, 0);
    let [mut a, mut b] = netlist.words();
    // The pairs come in no order, and the highest has a negative weight.
    netlist.random.shuffle(&mut a);
    (a[0], b[0]) = (!a[0], !b[0]);
    let (mut less, mut greater) = (Signal::FALSE, Signal::FALSE);
    for (a, b) in a.into_iter().zip(b) {
        let is_open = netlist.xag.and(!less, !greater);
        let (below, above) = (netlist.xag.and(!a, b), netlist.xag.and(a, !b));
        let (below, above) = (
            netlist.xag.and(is_open, below),
            netlist.xag.and(is_open, above),
        );
        (less, greater) = (netlist.or(less, below), netlist.or(greater, above));
    }
    assert_eq!(ands_left(&netlist.finish(&[less, !greater])), 24 + 23);
}

#[test]
fn a_sorting_network_becomes_a_count() {
    let mut netlist = Netlist::new(63, 0);
    let [mut bits] = netlist.words();
    bits.iter_mut().step_by(3).for_each(|bit| *bit = !*bit);
    let median = netlist.sorted(bits)[31];
    assert_eq!(ands_left(&netlist.finish(&[median])), 57);
}

#[test]
fn the_depth_is_kept_on_request() {
    for xag in [array_multiplier(12), tree_multiplier(12, false)] {
        let result = rebuilt(&xag, Aim::FewerAndsNoDeeper, &Stop::never());
        assert!(result.is_none_or(|result| result.and_depth() <= xag.and_depth()));
    }
    assert!(
        rebuilt(
            &array_multiplier(12),
            Aim::FewerAndsNoDeeper,
            &Stop::never()
        )
        .is_some()
    );
}

/// Words that are cut, rotated, inverted, shared and mixed with constants at every step.
fn random_arithmetic(seed: u64) -> Xag {
    let mut netlist = Netlist::new(12, seed);
    let mut words: Vec<Vec<Signal>> = netlist.words::<2>().into();
    for _ in 0..netlist.random.usize(1..6) {
        let random = &mut netlist.random;
        let [mut a, mut b] = [2, words.len()].map(|reach| {
            let mut word = words[words.len() - 1 - random.usize(..reach)].clone();
            match random.u32(..8) {
                0 => word.rotate_left(random.usize(..3)),
                1 => word.iter_mut().for_each(|bit| *bit = !*bit),
                2 => word
                    .iter_mut()
                    .for_each(|bit| *bit = Signal::new(0, random.bool())),
                3 => word.insert(0, Signal::new(0, random.bool())),
                _ => {}
            }
            word
        });
        let width = random.usize(4..10);
        [&mut a, &mut b]
            .into_iter()
            .for_each(|word| word.resize(width, Signal::FALSE));
        words.push(match random.u32(..7) {
            0 => netlist.lookahead(&a, &b),
            1 => netlist.array(&a, &b, width + seed as usize % width),
            2 => {
                let columns = netlist.partial_products(&a, &b, seed.is_multiple_of(2));
                netlist.tree(columns)
            }
            3 => netlist.sorted(a),
            _ => netlist.ripple(&a, &b),
        });
    }
    let mut outputs = words.pop().unwrap();
    outputs.retain(|_| netlist.random.u32(..8) > 0);
    outputs.extend(
        words
            .concat()
            .into_iter()
            .filter(|_| netlist.random.u32(..24) == 0),
    );
    netlist.finish(&outputs)
}

#[test]
fn random_arithmetic_keeps_its_function() {
    let mut changed = 0;
    for xag in (0..400).map(random_arithmetic) {
        if let Some(result) = rebuilt(&xag, Aim::NormalForm, &Stop::never()) {
            assert_eq!(result.truth_tables(), xag.truth_tables(), "{xag:?}");
            changed += usize::from(result.ands() < plain_ands(&xag));
        }
    }
    assert!(changed > 100, "{changed}");
}
