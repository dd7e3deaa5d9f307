//! Linear maps: programs are right, bounds are true, and small ones are exact.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use xag_core::{BitVector, Stop};
use xag_synth::linear::{Error, Minimizer, Program, Proof};
use xag_synth::xors::Effort;

fn vectors(rows: &[u128]) -> Vec<BitVector> {
    let vector = |&row: &u128| BitVector::from_words(&[row as u64, (row >> 64) as u64]);
    rows.iter().map(vector).collect()
}

/// Minimises, and checks the program by simulation.
fn minimized(minimizer: &Minimizer, columns: usize, rows: &[u128]) -> Program {
    let program = minimizer.minimize(columns, &vectors(rows)).unwrap();
    for shift in [0, 64] {
        let half = |bits: u128| (bits >> shift) as u64;
        let inputs: Vec<u64> = (0..columns).map(|column| half(1 << column)).collect();
        let expected: Vec<u64> = rows.iter().copied().map(half).collect();
        assert_eq!(program.circuit().simulate(&inputs), expected);
    }
    assert_eq!(program.circuit().ands(), 0);
    assert!(program.lower_bound() <= program.circuit().xors());
    program
}

fn fewest_xors_by_brute_force(columns: usize, rows: &[u128]) -> usize {
    let inputs: BTreeSet<u128> = (0..columns).map(|column| 1 << column).chain([0]).collect();
    let mut level = BTreeSet::from([inputs]);
    let mut xors = 0;
    while !level
        .iter()
        .any(|known| rows.iter().all(|row| known.contains(row)))
    {
        let mut next = BTreeSet::new();
        for known in &level {
            let sums = known
                .iter()
                .flat_map(|a| known.range(..a).map(move |b| a ^ b));
            for sum in sums.filter(|sum| !known.contains(sum)) {
                next.insert(known.iter().copied().chain([sum]).collect());
            }
        }
        level = next;
        xors += 1;
    }
    xors
}

#[test]
fn small_matrices_are_solved_exactly() {
    let mut rng = Rng::with_seed(1);
    let mut by_sat = 0;
    for _ in 0..100 {
        let columns = usize::from(rng.u8(0..=5));
        let rows: Vec<u128> = (0..rng.u8(0..=4))
            .map(|_| rng.u128(..1u128 << columns))
            .collect();
        let program = minimized(&Minimizer::new(), columns, &rows);
        assert!(program.is_optimal(), "{rows:?}");
        assert_eq!(
            program.lower_bound(),
            fewest_xors_by_brute_force(columns, &rows)
        );
        by_sat += usize::from(program.lower_bound_by() == Proof::Sat);
    }
    assert!(by_sat > 0);
}

#[test]
fn zero_unit_and_repeated_rows_are_free() {
    let program = minimized(
        &Minimizer::new(),
        128,
        &[0, 1 << 127, 0b110, 0b110, 0, 1 << 127],
    );
    assert_eq!((program.circuit().xors(), program.is_optimal()), (1, true));
}

#[test]
fn interleaved_blocks_are_each_solved() {
    // The sums of all inputs but one of four take six XORs.
    let spread =
        |row: u128, lane: usize| (0..4).map(|bit| (row >> bit & 1) << (3 * bit + lane)).sum();
    let block = |lane| [0b1110, 0b1101, 0b1011, 0b0111].map(|row| spread(row, lane));
    let rows = [&block(0)[..], &[0b1111 << 12], &block(2), &block(1)].concat();
    let program = minimized(&Minimizer::new(), 16, &rows);
    assert_eq!(program.circuit().xors(), 3 * 6 + 3);
}

#[test]
fn a_dense_product_of_few_additions_is_taken_apart() {
    let prefix_sums: Vec<u128> = (0..128).map(|row| u128::MAX >> row).collect();
    let program = minimized(&Minimizer::new(), 128, &prefix_sums);
    assert_eq!(
        (program.circuit().xors(), program.is_optimal()),
        (127, true)
    );
}

#[test]
fn the_largest_matrix_has_a_program_without_search_and_when_stopped() {
    let mut rng = Rng::with_seed(2);
    let rows: Vec<u128> = (0..128).map(|_| rng.u128(..)).collect();
    let stopped = Minimizer::new().with_stop(Stop::never().or_after(Duration::ZERO));
    let [plain, greedy] = [stopped, Minimizer::new().with_effort(Effort::None)]
        .map(|minimizer| minimized(&minimizer, 128, &rows));
    assert!(greedy.circuit().xors() < plain.circuit().xors());
    assert_eq!(plain.lower_bound_by(), Proof::Counting);
}

#[test]
fn bad_matrices_are_refused() {
    let refusal = |columns, rows: &[u128]| {
        Minimizer::new()
            .minimize(columns, &vectors(rows))
            .unwrap_err()
    };
    assert_eq!(refusal(129, &[1]), Error::TooLarge(1, 129));
    assert_eq!(refusal(1, &[1; 129]), Error::TooLarge(129, 1));
    assert_eq!(refusal(2, &[0b11, 0b100]), Error::RowTooLong(1));
}

/// A circulant of random 4 x 4 blocks.
fn circulant(rng: &mut Rng) -> Vec<u128> {
    let first: Vec<u16> = (0..4).map(|_| rng.u16(..)).collect();
    (0..16)
        .map(|row| first[row % 4].rotate_left(row as u32 / 4 * 4).into())
        .collect()
}

#[test]
fn a_limit_on_the_depth_is_kept_or_refused() {
    let mut rng = Rng::with_seed(7);
    for effort in [Effort::None, Effort::Quick] {
        let mut rows = circulant(&mut rng);
        rows.push(0x1ff);
        let within = |depth| {
            Minimizer::new()
                .with_effort(effort)
                .with_max_xor_depth(Some(depth))
        };
        assert_eq!(minimized(&within(4), 16, &rows).xor_depth(), 4);
        let refusal = within(3).minimize(16, &vectors(&rows));
        assert!(matches!(refusal, Err(Error::DepthImpossible(9.., 4))));
    }
    // The shortest program for all prefix sums is one chain.
    let prefixes: Vec<u128> = (2..=8).map(|length| (1 << length) - 1).collect();
    let free = minimized(&Minimizer::new(), 8, &prefixes);
    let flat = minimized(&Minimizer::new().with_max_xor_depth(Some(3)), 8, &prefixes);
    assert_eq!((free.circuit().xors(), free.xor_depth()), (7, 7));
    assert_eq!(
        (flat.circuit().xors(), flat.xor_depth(), flat.is_optimal()),
        (12, 3, false)
    );
}
