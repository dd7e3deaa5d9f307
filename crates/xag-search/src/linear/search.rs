//! Local search from several greedy programs, on the matrix and on its transpose in turn.

use fastrand::Rng;
use xag_core::{AbstractXag, Stop, Xag};

use super::blocks::Blocks;
use super::factor::factored_program;
use super::matrix::{Matrix, transposed_program};
use crate::patterns::Patterns;
use crate::xors::{Tournament, XorAnnealer, cost, greedy_program};

/// The work of a quick search. Small programs get fewer steps, this many for each gate cubed.
const WORK: usize = 200_000_000;
const STEPS_PER_CUBE: usize = 10;
const BEST_FACTOR: u64 = 10;

/// The steps, for each gate squared, of a run in the first round.
const FIRST_STEPS: usize = 5;
/// The steps, for each gate, between two transpositions.
const STEPS_PER_TURN: usize = 100;

/// The ways to make a first program.
const METHODS: usize = 4;

/// The program of one greedy pass.
pub fn greedy(matrix: &Matrix, seed: u64, stop: &Stop) -> Xag {
    let blocks = Blocks::new(matrix);
    let program = |block: &Matrix| {
        start(block, 0, &mut Rng::with_seed(seed), stop).unwrap_or_else(|| plain_program(block))
    };
    blocks.joined(&blocks.distinct.iter().map(program).collect::<Vec<_>>())
}

/// The shortest program found. Independent blocks share the work by their numbers of rows. A
/// thorough search takes ten times as long.
pub fn search(matrix: &Matrix, is_thorough: bool, seed: u64, stop: &Stop) -> Xag {
    let blocks = Blocks::new(matrix);
    let rows: usize = blocks.distinct.iter().map(Matrix::used_rows).sum();
    let program = |block: &Matrix| {
        let work = WORK / rows * block.used_rows();
        search_block(block, work, is_thorough, seed, stop)
    };
    blocks.joined(&blocks.distinct.iter().map(program).collect::<Vec<_>>())
}

fn search_block(matrix: &Matrix, work: usize, is_thorough: bool, seed: u64, stop: &Stop) -> Xag {
    let mut rng = Rng::with_seed(seed);
    let lower_bound = matrix.lower_bound();
    let mut starts: Vec<Xag> = (0..METHODS)
        .filter_map(|method| start(matrix, method, &mut rng, stop))
        .collect();
    starts.sort_by_key(cost);
    let first = starts
        .first()
        .cloned()
        .unwrap_or_else(|| plain_program(matrix));
    let is_done = |program: &Xag| program.xors() <= lower_bound || stop.is_due();
    let sides =
        [matrix.columns, matrix.rows.len()].map(|inputs| Patterns::symbolic(&Xag::new(inputs)));
    let [Some(forward), Some(backward)] = &sides else {
        return first;
    };
    if is_done(&first) {
        return first;
    }
    let [forward, backward] = [forward, backward].map(|patterns| XorAnnealer::new(patterns, stop));
    let gates = first.xors() as u64;
    let mut steps = forward
        .steps_for(&first, work)
        .min(gates.pow(3) * STEPS_PER_CUBE as u64);
    if is_thorough {
        steps *= BEST_FACTOR;
    }
    // The moves are not symmetric under transposition, so each side reaches what the other cannot.
    let improve = |program: &Xag, steps: u64, seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let mut program = program.clone();
        let turns = (steps / (2 * gates * STEPS_PER_TURN as u64)).max(1);
        for _ in 0..turns {
            if is_done(&program) {
                break;
            }
            for side in [forward, backward] {
                program = transposed_program(&side.run(&program, steps / turns / 2, rng.u64(..)));
            }
        }
        program
    };
    let tournament = Tournament::new(steps, gates * gates * FIRST_STEPS as u64).in_parallel(true);
    let others = (1..tournament.entrants())
        .filter_map(|method| start(matrix, method % METHODS, &mut rng, stop))
        .collect();
    tournament.run(first, others, &mut rng, improve, is_done)
}

/// A random program by one of the [`METHODS`].
fn start(matrix: &Matrix, method: usize, rng: &mut Rng, stop: &Stop) -> Option<Xag> {
    let mut greedy =
        |matrix: &Matrix| greedy_program(&matrix.vectors(), &vec![0; matrix.columns], rng, stop);
    match method {
        0 => greedy(matrix),
        1 => greedy(&matrix.transposed())
            .as_ref()
            .map(transposed_program),
        _ => factored_program(matrix, method == 2, rng, stop),
    }
}

/// The program that takes no search.
fn plain_program(matrix: &Matrix) -> Xag {
    let mut sums = AbstractXag::new(matrix.columns);
    matrix
        .vectors()
        .into_iter()
        .for_each(|row| sums.add_output(row, false));
    sums.to_xag()
}
