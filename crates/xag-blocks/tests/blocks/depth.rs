//! Blocks within a limit on their AND depth.

use std::time::Duration;

use xag_blocks::internal::is_modular;
use xag_blocks::{Block, Operation, Operation::*, lower_and_depth};
use xag_core::{BitVector, Stop, Xag};

use super::{evaluate, rows};

/// Checks the block against the one without a limit.
fn within(block: &Block, limit: usize) -> Xag {
    let circuit = block.build_within(limit, &Stop::never()).unwrap();
    let rows = rows(&block.operand_widths());
    assert_eq!(
        evaluate(&circuit, &rows),
        evaluate(&block.build().unwrap(), &rows),
        "{block:?}"
    );
    circuit
}

#[test]
fn adders_and_comparators_reach_the_depth_of_their_degree() {
    for bits in (2..=40usize).chain([63, 64, 65, 128]) {
        for (operation, degree) in [(Add, bits), (Subtract, bits), (LessThan, bits + 1)] {
            let least = degree.next_power_of_two().ilog2() as usize;
            let circuit = within(&Block::new(operation, bits), least);
            assert_eq!(circuit.and_depth(), least, "{operation:?} on {bits} bits");
            // Sklansky's adder has about that many.
            assert!(
                circuit.ands() <= bits * (1 + least),
                "{operation:?} on {bits} bits"
            );
        }
    }
}

#[test]
fn each_depth_between_the_least_and_the_cheapest_is_paid_for_by_itself() {
    let adder = Block::new(Add, 48);
    for limit in 9..=48 {
        let circuit = within(&adder, limit);
        assert!(circuit.and_depth() <= limit);
        // A level less takes two ANDs, as long as a prefix network has no waste (Snir, 1986).
        assert!(
            circuit.ands() <= 47 + 2 * (48 - limit) + 8,
            "{} ANDs within {limit}",
            circuit.ands()
        );
    }
}

#[test]
fn every_operation_keeps_its_function_at_two_thirds_of_its_depth() {
    for &operation in Operation::ALL {
        let block = match operation {
            Sort => Block::new(Sort, 16).with_count(3),
            _ if is_modular(operation) => {
                Block::new(operation, 10).with_modulus(BitVector::from_words(&[773]))
            }
            _ => Block::new(operation, 16),
        };
        let depth = block.build().unwrap().and_depth();
        let lowered = within(&block, depth - depth / 3).and_depth();
        assert!(
            lowered <= if depth > 12 { depth - depth / 3 } else { depth },
            "{operation:?}"
        );
    }
}

#[test]
fn a_stop_leaves_the_circuit_as_it_is() {
    let adder = Block::new(Add, 16).build().unwrap();
    assert_eq!(
        lower_and_depth(&adder, 4, &Stop::never().or_after(Duration::ZERO)).ands(),
        15
    );
}

#[test]
fn ands_are_spent_only_for_depth() {
    let stopped = Stop::never().or_after(Duration::ZERO);
    for operation in [Multiply, MultiplyLow, Square] {
        let block = Block::new(operation, 96);
        let (cheap, found) = (
            block.build().unwrap(),
            block.build_within(10, &stopped).unwrap(),
        );
        assert!(
            found.and_depth() < cheap.and_depth() || found.ands() <= cheap.ands(),
            "{operation:?}"
        );
    }
}
