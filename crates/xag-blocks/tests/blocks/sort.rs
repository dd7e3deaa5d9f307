use num_bigint::BigUint;
use xag_blocks::{Block, Error, Operation::*};

use crate::{evaluate, rows, value, wrapped};

#[test]
fn values_come_out_in_rising_order() {
    for (bits, count) in [
        (1, 1),
        (7, 1),
        (6, 2),
        (4, 3),
        (3, 4),
        (2, 6),
        (32, 16),
        (9, 37),
    ] {
        for signed in [false, true] {
            let block = Block::new(Sort, bits).with_count(count).with_signed(signed);
            let rows = rows(&block.operand_widths());
            for (row, found) in rows.iter().zip(evaluate(&block.build().unwrap(), &rows)) {
                let value = |place| value(&(row >> (place * bits)), bits, signed);
                let mut values = Vec::from_iter((0..count).map(value));
                values.sort();
                let join = |upper: BigUint, value| upper << bits | wrapped(value, bits);
                assert_eq!(
                    found,
                    values.into_iter().rfold(BigUint::ZERO, join),
                    "{block:?}"
                );
            }
        }
    }
}

/// A network that sorts all lists of zeros and ones sorts every list.
#[test]
fn each_network_of_up_to_16_places_sorts_all_bits() {
    for count in 1..=16 {
        let circuit = Block::new(Sort, 1).with_count(count).build().unwrap();
        for first in (0..1u64 << count).step_by(64) {
            let column = |bit| (0..64).map(|row| ((first + row) >> bit & 1) << row).sum();
            let outputs = circuit.simulate(&Vec::from_iter((0..count).map(column)));
            for row in first..(first + 64).min(1 << count) {
                let bits = outputs.iter().map(|word| word >> (row - first) & 1 == 1);
                let zeros = count - row.count_ones() as usize;
                assert!(bits.eq((0..count).map(|place| place >= zeros)), "{row:b}");
            }
        }
    }
}

#[test]
fn a_comparator_takes_one_and_less_than_twice_the_width() {
    assert_eq!(
        Block::new(Sort, 32).with_count(16).build().unwrap().ands(),
        63 * 63
    );
}

#[test]
fn the_count_is_needed_and_bounded() {
    let (sort, wanted) = (
        Block::new(Sort, 1024),
        Error::Count {
            bits: 1024,
            most: 1024,
        },
    );
    assert_eq!(sort.build(), Err(wanted.clone()));
    for count in [0, 1025, usize::MAX] {
        assert_eq!(sort.clone().with_count(count).build(), Err(wanted.clone()));
    }
    assert_eq!(
        Block::new(Add, 8).with_count(2).build(),
        Err(Error::NoCount("add"))
    );
}
