use num_bigint::{BigInt, BigUint};
use xag_blocks::{Block, Error, MAX_BITS, Operation, Operation::*};

use crate::{evaluate, rows, value, wrapped};

const ANY_SIGN: [Operation; 13] = [
    Add,
    Subtract,
    LessThan,
    Equal,
    Min,
    Max,
    Select,
    ShiftLeft,
    ShiftRight,
    Multiply,
    MultiplyLow,
    Square,
    Divide,
];

/// The result and its width.
fn expected(operation: Operation, n: usize, signed: bool, row: &BigUint) -> (BigInt, usize) {
    let (a, b) = (value(row, n, signed), value(&(row >> n), n, signed));
    let amount = usize::try_from(row >> n).map_or(n, |amount| amount.min(n));
    match operation {
        Add => (a + b, n),
        Subtract => (a - b, n),
        LessThan => ((a < b).into(), 1),
        Equal => ((a == b).into(), 1),
        Min => (a.min(b), n),
        Max => (a.max(b), n),
        Select => (if row.bit(2 * n as u64) { b } else { a }, n),
        ShiftLeft => (a << amount, n),
        ShiftRight => (a >> amount, n),
        CountOnes => (row.count_ones().into(), n.ilog2() as usize + 1),
        Multiply => (a * b, 2 * n),
        MultiplyLow => (a * b, n),
        Square => (&a * &a, 2 * n),
        Divide if b == BigInt::ZERO => (((a + 1) << n) - 1, 2 * n),
        Divide => ((wrapped(&a / &b, n) | wrapped(a % b, n) << n).into(), 2 * n),
        SquareRoot => (a.sqrt(), n.div_ceil(2)),
        _ => unreachable!(),
    }
}

fn check(operation: Operation, n: usize, signed: bool) {
    let block = Block::new(operation, n).with_signed(signed);
    let (circuit, rows) = (block.build().unwrap(), rows(&block.operand_widths()));
    for (row, found) in rows.iter().zip(evaluate(&circuit, &rows)) {
        let (result, width) = expected(operation, n, signed, row);
        assert_eq!(circuit.outputs().len(), width, "{block:?}");
        assert_eq!(found, wrapped(result, width), "{block:?} on {row:#x}");
    }
}

#[test]
fn every_operation_is_right() {
    for n in (1..=12).chain([16, 17, 24, 31, 32, 53, 64, 101]) {
        for operation in ANY_SIGN {
            check(operation, n, false);
            check(operation, n, true);
        }
        check(CountOnes, n, false);
        check(SquareRoot, n, false);
    }
}

#[test]
fn products_are_right_through_several_levels_of_halving() {
    for n in (18..50).chain([128, 203]) {
        for operation in [Multiply, MultiplyLow, Square] {
            check(operation, n, n % 3 == 0);
        }
    }
}

#[test]
fn counts_do_not_grow() {
    let limits = [
        (Add, 64, 63),
        (Subtract, 64, 63),
        (LessThan, 64, 64),
        (Equal, 64, 63),
        (Min, 32, 64),
        (CountOnes, 1001, 994),
        (Add, MAX_BITS, MAX_BITS - 1),
    ];
    for (operation, bits, most) in limits {
        let ands = Block::new(operation, bits).build().unwrap().ands();
        assert!(ands <= most, "{operation:?} of {bits} bits has {ands}");
    }
}

#[test]
fn what_is_no_block_is_refused() {
    for bits in [0, MAX_BITS + 1, usize::MAX] {
        let most = MAX_BITS;
        assert_eq!(
            Block::new(Multiply, bits).build(),
            Err(Error::Width { bits, most })
        );
    }
    assert_eq!(Block::new(FloatAdd, 24).build(), Err(Error::FloatWidth(24)));
    let signed_root = Block::new(SquareRoot, 8).with_signed(true);
    assert_eq!(signed_root.build(), Err(Error::NotSigned("sqrt")));
    assert!("plus".parse::<Operation>().is_err());
    for &operation in Operation::ALL {
        assert_eq!(operation.name().parse(), Ok(operation));
    }
}
