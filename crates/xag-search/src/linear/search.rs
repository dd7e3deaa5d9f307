//! A tournament of programs: first those with the matrix's symmetries, and then any.

use fastrand::Rng;
use rayon::prelude::*;
use xag_core::internal::{TimeShare, Work};
use xag_core::{AbstractXag, Stop, Xag};

use super::blocks::Blocks;
use super::factor::{Method, factored_values};
use super::matrix::{Matrix, transposed_program, values_of};
use super::pairing::paired_values;
use super::symmetry::{Group, Permutation, symmetries};
use super::value_set::{ValueSet, program_of};
use super::walk::anneal;
use crate::random::Draw;
use crate::xors::{STEP_WORK, Tournament, cost, greedy_program, regroup};

/// The nanoseconds of a quick search. Small programs get less, this much for each gate cubed.
const WORK: Work = Work(4_000_000_000);
const WORK_PER_CUBE: Work = Work(10_000);
const BEST_FACTOR: u64 = 14;
/// With more nanoseconds than this for each unit of work, a search does not check its pace. The check
/// takes one part in so many.
const SLOWEST_PACE: f64 = 3.0;
const TRIAL_DIVISOR: u64 = 24;
/// The work for each orbit squared of a run from a new start.
const START_WORK: Work = Work(3000);
/// The work for each gate cubed of a run in the tournament's first round, which has at least two.
const FIRST_WORK: Work = Work(60);
/// The work of a turn between two transpositions, for each orbit squared and at least.
const TURN_WORK: Work = Work(40);
const MIN_TURN_WORK: Work = Work(100_000);
/// Too much heat melts what the symmetries gave, so the runs without them vary in it.
const HEATS: [f32; 3] = [0.0015, 0.0025, 0.0035];
/// The chances that a start spends a symmetry on halving, and that it thins the inverse too.
const HALVING_PERCENT: usize = 35;
const INVERSE_PERCENT: usize = 15;
const WIDTHS: [usize; 5] = [0, 0, 1, 4, 16];
const MAX_SMALL_GATES: u64 = 64;
const MIN_FIELD: usize = 8;
const NO_LIMIT: u32 = 1 << 20;

/// What a search is to do.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The most XORs on a path. No row has more ones than 2 to this power.
    pub max_depth: Option<usize>,
    /// The seed of all random choices.
    pub seed: u64,
    /// When to return the best program so far.
    pub stop: &'a Stop,
}

/// The program of one greedy pass.
pub fn greedy(matrix: &Matrix, task: Task) -> Xag {
    let blocks = Blocks::new(matrix);
    let program = |block: &Matrix| first_program(block, task);
    blocks.joined(&blocks.distinct.iter().map(program).collect::<Vec<_>>())
}

/// The shortest program found. Independent blocks share the work by their numbers of rows. A
/// thorough search takes about ten times as long.
pub fn search(matrix: &Matrix, is_thorough: bool, task: Task) -> Xag {
    let blocks = Blocks::new(matrix);
    let rows: usize = blocks.distinct.iter().map(Matrix::used_rows).sum();
    let mut rows_left = rows;
    let program = |block: &Matrix| {
        let first = first_program(block, task);
        let share = block.used_rows() as f64 / rows_left.max(1) as f64;
        rows_left -= block.used_rows();
        let stop = &task.stop.for_share(share);
        let work = WORK / rows as u64 * block.used_rows() as u64;
        let work = work.min(WORK_PER_CUBE * (first.xors() as u64).pow(3));
        let work = work * if is_thorough { BEST_FACTOR } else { 1 };
        Search::new(block, Task { stop, ..task }).paced(first, work)
    };
    blocks.joined(&blocks.distinct.iter().map(program).collect::<Vec<_>>())
}

fn limit_of(task: Task) -> u32 {
    task.max_depth
        .map_or(NO_LIMIT, |depth| depth.min(NO_LIMIT as usize) as u32)
}

fn first_program(matrix: &Matrix, task: Task) -> Xag {
    let rng = &mut Rng::with_seed(task.seed);
    let program = match task.max_depth {
        None => greedy_program(&matrix.vectors(), &vec![0; matrix.columns], rng, task.stop),
        Some(_) => {
            let group = Group::trivial(matrix.columns);
            let values = paired_values(matrix, &group, limit_of(task), rng, task.stop);
            program_of(matrix, &group, &values, rng)
        }
    };
    program.unwrap_or_else(|| {
        let mut sums = AbstractXag::new(matrix.columns);
        matrix
            .vectors()
            .into_iter()
            .for_each(|row| sums.add_output(row, false));
        sums.to_xag()
    })
}

struct Search<'a> {
    /// The matrix and its transpose. A program for either, with its wires reversed, is one for the
    /// other. That changes the depth, so under a limit there is one side.
    sides: Vec<Matrix>,
    symmetries: Vec<Permutation>,
    task: Task<'a>,
    lower_bound: usize,
}

/// A program for the matrix, and the symmetry that it has.
#[derive(Clone)]
struct Entrant {
    program: Xag,
    /// Its group first, and then the subgroups that it may fall back to.
    groups: Vec<Group>,
}

impl<'a> Search<'a> {
    fn new(matrix: &Matrix, task: Task<'a>) -> Self {
        let transposed = task.max_depth.is_none().then(|| matrix.transposed());
        Self {
            sides: [matrix.clone()].into_iter().chain(transposed).collect(),
            symmetries: symmetries(matrix),
            lower_bound: matrix.lower_bound(),
            task,
        }
    }

    fn is_done(&self, program: &Xag) -> bool {
        program.xors() <= self.lower_bound || self.task.stop.is_due()
    }

    fn chain(&self, rng: &mut Rng) -> Vec<Group> {
        Group::chain(self.sides[0].columns, &self.symmetries, rng)
    }

    /// A tournament that is cut short has only its first rounds to show. So if time may be short, a
    /// trial measures the pace, and one that does not fit gives way to smaller ones that do.
    fn paced(&self, first: Xag, work: Work) -> Xag {
        let nanoseconds = || self.task.stop.time_left().map(|it| it.as_nanos() as f64);
        let Some(time) = nanoseconds().filter(|&time| time < SLOWEST_PACE * work.0 as f64) else {
            return self.run(first, work);
        };
        let trial = Work(time.min(work.0 as f64) as u64 / TRIAL_DIVISOR + 1);
        let mut best = self.run(first.clone(), trial);
        let left = nanoseconds().unwrap_or(0.0);
        let affordable = Work((trial.0 as f64 * left / (time - left).max(1.0)) as u64);
        // The trial is slower than a long run, and the last round gains least.
        let fits = affordable + affordable / 3 >= work;
        let program = self.run(first, if fits { work } else { affordable });
        if fits && !self.task.stop.is_due() {
            return program;
        }
        best = std::cmp::min_by_key(best, program, cost);
        let trivial = Group::trivial(self.sides[0].columns);
        let mut rng = Rng::with_seed(self.task.seed);
        while !self.is_done(&best) {
            let next = self.improved(&best, &trivial, trial, rng.u64(..));
            best = std::cmp::min_by_key(next, best, cost);
        }
        best
    }

    fn run(&self, first: Xag, work: Work) -> Xag {
        if self.is_done(&first) {
            return first;
        }
        let (mut rng, gates) = (Rng::with_seed(self.task.seed), first.xors() as u64);
        let chain = self.chain(&mut rng);
        let for_starts = work / if chain.len() > 1 { 3 } else { 8 };
        let first_work = (FIRST_WORK * gates.pow(3)).min((work - for_starts) / 4);
        let tournament = Tournament::new((work - for_starts).0, first_work.0).in_parallel(true);
        let mut starts = self.starts(&chain, gates, for_starts, tournament.entrants(), &mut rng);
        starts.push(first);
        starts.sort_by_key(cost);
        tracing::debug!(xors = ?Vec::from_iter(starts.iter().map(Xag::xors)), "made the first programs");
        let trivial = &chain[chain.len() - 1];
        let improve = |program: &Xag, work, seed| self.improved(program, trivial, Work(work), seed);
        tournament.run(starts.remove(0), starts, &mut rng, improve, |it| {
            self.is_done(it)
        })
    }

    /// The best `wanted` of many short runs from different starts. Each round keeps a quarter, and the
    /// later ones give up one step of symmetry each.
    fn starts(
        &self,
        chain: &[Group],
        gates: u64,
        work: Work,
        wanted: usize,
        rng: &mut Rng,
    ) -> Vec<Xag> {
        let (rounds, orbits) = (chain.len() as u64, gates / chain[0].order() as u64 + 1);
        let entrants = (work / rounds / (START_WORK * orbits * orbits)).clamp(2, 1 << 14);
        let seeds: Vec<u64> = (0..entrants).map(|_| rng.u64(..)).collect();
        let mut field: Vec<Entrant> = seeds
            .par_iter()
            .filter_map(|&seed| self.entrant(seed, gates <= MAX_SMALL_GATES))
            .collect();
        for round in 0..rounds {
            let (work, salt) = (work / rounds / field.len().max(1) as u64, rng.u64(..));
            field
                .par_iter_mut()
                .enumerate()
                .for_each(|(place, Entrant { program, groups })| {
                    groups.drain(..usize::from(round > 1 && groups.len() > 1));
                    *program = self.improved(program, &groups[0], work, salt ^ place as u64);
                });
            field.sort_by_key(|it| it.program.xors());
            field.truncate((field.len() / 4).max(if gates <= MAX_SMALL_GATES {
                wanted
            } else {
                wanted.min(MIN_FIELD)
            }));
        }
        field
            .into_iter()
            .take(wanted)
            .map(|it| it.program)
            .collect()
    }

    /// By a random method. A small program does not need its symmetries, so it may start without some.
    fn entrant(&self, seed: u64, is_small: bool) -> Option<Entrant> {
        let (rng, stop) = (&mut Rng::with_seed(seed), self.task.stop);
        let mut groups = (!stop.is_due()).then(|| self.chain(rng))?;
        if is_small {
            groups.drain(..rng.below(groups.len()));
        }
        let matrix = &self.sides[0];
        if self.task.max_depth.is_some() {
            let values = paired_values(matrix, &groups[0], limit_of(self.task), rng, stop);
            let program = program_of(matrix, &groups[0], &values, rng)?;
            return Some(Entrant { program, groups });
        }
        let on_rows: Option<Vec<Group>> = groups.iter().map(|it| it.on_rows(matrix)).collect();
        let on_rows = on_rows.filter(|_| rng.bool());
        let matrix = &self.sides[usize::from(on_rows.is_some())];
        let place = usize::from(groups.len() > 1 && rng.chance(HALVING_PERCENT));
        let own = on_rows.as_ref().unwrap_or(&groups);
        let program = if groups.len() == 1 && rng.bool() {
            greedy_program(&matrix.vectors(), &vec![0; matrix.columns], rng, stop)?
        } else {
            let method = Method {
                group: &own[place],
                halved: own[..place].first(),
                with_inverse: rng.chance(INVERSE_PERCENT),
                width: rng.pick(&WIDTHS),
            };
            let values = factored_values(matrix, method, rng, stop);
            program_of(matrix, method.group, &values, rng)?
        };
        groups.drain(..place);
        Some(Entrant {
            program: if on_rows.is_some() {
                transposed_program(&program)
            } else {
                program
            },
            groups,
        })
    }

    /// Short turns on the program and on its transpose. Neither walk is symmetric under transposition,
    /// so each side reaches what the other cannot.
    fn improved(&self, program: &Xag, group: &Group, work: Work, seed: u64) -> Xag {
        let (rng, stop) = (&mut Rng::with_seed(seed), self.task.stop);
        if group.order() == 1 && self.task.max_depth.is_none() {
            return regroup(program, work / STEP_WORK, rng.pick(&HEATS), rng, stop);
        }
        let on_rows = group.on_rows(&self.sides[0]);
        let sides: Vec<_> = self
            .sides
            .iter()
            .zip([Some(group), on_rows.as_ref()].into_iter().flatten())
            .collect();
        let orbits = (program.xors() / group.order()) as u64;
        let turn = MIN_TURN_WORK + TURN_WORK * orbits * orbits * (1 + group.order().ilog2() as u64);
        let (mut best, mut current) = (program.clone(), program.clone());
        for _ in 0..work.0.div_ceil(turn.0 * sides.len() as u64) {
            if self.is_done(&best) {
                break;
            }
            let mut next = current.clone();
            for &(matrix, group) in &sides {
                let mut set = ValueSet::new(matrix, group, limit_of(self.task), &values_of(&next));
                anneal(&mut set, turn, rng, stop);
                next = set.program(matrix, rng).unwrap_or(next);
                if sides.len() == 2 {
                    next = transposed_program(&next);
                }
            }
            if next.xors() <= best.xors() {
                best.clone_from(&next);
            }
            if next.xors() <= best.xors() + group.order() {
                current = next;
            }
        }
        best
    }
}
