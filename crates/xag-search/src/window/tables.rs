//! The truth tables of a window's terms, and linear systems over them.

use fastrand::Rng;

use super::split::Goal;
use super::{Step, Window};
use xag_core::internal::Bits;

/// The tables of the leaves for each number of leaves, with the rows in random order.
#[derive(Default)]
pub(super) struct LeafTables(Vec<Vec<Vec<u64>>>);

impl LeafTables {
    fn get(&mut self, leaves: usize) -> &[Vec<u64>] {
        for count in self.0.len()..=leaves {
            let mut rows: Vec<usize> = (0..1 << count.max(6)).collect();
            Rng::with_seed(count as u64).shuffle(&mut rows);
            let word = |rows: &[usize], leaf: usize| {
                rows.iter()
                    .fold(0, |word, row| word << 1 | (row >> leaf & 1) as u64)
            };
            let table = |leaf| rows.chunks(64).map(|rows| word(rows, leaf)).collect();
            self.0.push((0..count).map(table).collect());
        }
        &self.0[leaves]
    }
}

/// Every row of every term, in blocks of `64 * P` rows.
///
/// Linear systems are solved on the sum of a table's blocks. That is a random projection, since the
/// rows are shuffled: it loses no solution, and [`solve`](Self::solve) checks the one it finds.
pub(super) struct Tables<const M: usize, const P: usize> {
    blocks: usize,
    values: Vec<Bits<P>>,
    saved: Vec<Bits<P>>,
    factors: [Vec<Bits<P>>; 2],
    rows: Vec<Bits<P>>,
    tags: Vec<Bits<M>>,
    /// Roughly the nanoseconds spent, counted so that a seed always gives the same run.
    pub(super) work: u64,
}

fn add<const P: usize>(sum: &mut [Bits<P>], table: &[Bits<P>]) {
    sum.iter_mut()
        .zip(table)
        .for_each(|(sum, &block)| *sum ^= block);
}

impl<const M: usize, const P: usize> Tables<M, P> {
    pub(super) fn new(window: &Window<M>, leaf_tables: &mut LeafTables) -> Self {
        let blocks = (1usize << window.leaves).div_ceil(64 * P);
        let mut values = vec![Bits::ONES; blocks];
        for table in leaf_tables.get(window.leaves) {
            let word = |index: usize| table[index % table.len()];
            values.extend((0..blocks).map(|at| Bits(std::array::from_fn(|i| word(at * P + i)))));
        }
        let mut tables = Self {
            blocks,
            values,
            saved: Vec::new(),
            factors: [vec![Bits::ZERO; blocks], vec![Bits::ZERO; blocks]],
            rows: Vec::new(),
            tags: Vec::new(),
            work: 0,
        };
        tables.simulate(window, Bits::ONES);
        tables
    }

    fn charge(&mut self, blocks: usize) {
        self.work += (blocks * (P + 4) / 6) as u64;
    }

    fn table(&self, term: usize) -> &[Bits<P>] {
        &self.values[term * self.blocks..][..self.blocks]
    }

    pub(super) fn sum(&mut self, sum: Bits<M>) -> Vec<Bits<P>> {
        let mut table = Vec::new();
        self.sum_into(sum, &mut table);
        table
    }

    pub(super) fn sum_into(&mut self, sum: Bits<M>, table: &mut Vec<Bits<P>>) {
        table.clear();
        table.resize(self.blocks, Bits::ZERO);
        for term in sum.ones() {
            add(table, self.table(term));
            self.charge(self.blocks + 4);
        }
    }

    pub(super) fn outputs(&mut self, window: &Window<M>) -> Vec<Bits<P>> {
        window
            .outputs
            .iter()
            .flat_map(|&sum| self.sum(sum))
            .collect()
    }

    /// Computes the steps among `terms` anew.
    pub(super) fn simulate(&mut self, window: &Window<M>, terms: Bits<M>) {
        for step in window.steps.iter().filter(|step| terms.get(step.term)) {
            self.simulate_step(step);
        }
    }

    fn simulate_step(&mut self, step: &Step<M>) {
        let [mut left, mut right] = std::mem::take(&mut self.factors);
        self.sum_into(step.factors[0], &mut left);
        self.sum_into(step.factors[1], &mut right);
        let start = step.term * self.blocks;
        if self.values.len() < start + self.blocks {
            self.values.resize(start + self.blocks, Bits::ZERO);
        }
        for (value, (&a, &b)) in self.values[start..].iter_mut().zip(left.iter().zip(&right)) {
            *value = a & b;
        }
        self.factors = [left, right];
    }

    /// The rows on which an output changes with the step `term`, whose fan-out cone is `cone`.
    pub(super) fn care(&mut self, window: &Window<M>, term: usize, cone: Bits<M>) -> Vec<Bits<P>> {
        let blocks = self.blocks;
        if window
            .outputs
            .iter()
            .any(|&sum| sum & cone == Bits::unit(term))
        {
            return vec![Bits::ONES; blocks];
        }
        self.saved.clone_from(&self.values);
        self.values[term * blocks..][..blocks]
            .iter_mut()
            .for_each(|block| *block = !*block);
        self.simulate(window, cone ^ Bits::unit(term));
        for term in cone.ones() {
            add(
                &mut self.values[term * blocks..][..blocks],
                &self.saved[term * blocks..],
            );
        }
        let (mut care, mut change) = (vec![Bits::ZERO; blocks], Vec::new());
        for &sum in window.outputs.iter().filter(|sum| sum.meets(cone)) {
            self.sum_into(sum & cone, &mut change);
            care.iter_mut()
                .zip(&change)
                .for_each(|(care, &rows)| *care |= rows);
        }
        std::mem::swap(&mut self.values, &mut self.saved);
        self.charge(self.values.len());
        care
    }

    /// False if no sum meets the goal. True is nearly certain.
    pub(super) fn spans(&mut self, goal: Goal<P>) -> bool {
        self.eliminate::<false>(goal).is_some()
    }

    /// A sum that meets the goal, from as early divisors as can be.
    pub(super) fn solve(&mut self, goal: Goal<P>) -> Option<Bits<M>> {
        let sum = self.eliminate::<true>(goal)?;
        let found = self.sum(sum);
        let agrees = |block: usize| !(found[block] ^ goal.target[block]).meets(goal.care[block]);
        (0..self.blocks).all(agrees).then_some(sum)
    }

    /// Gaussian elimination. The sum that it returns means something only with `TRACK`.
    fn eliminate<const TRACK: bool>(&mut self, goal: Goal<P>) -> Option<Bits<M>> {
        let Goal {
            divisors,
            target,
            care,
        } = goal;
        let project = |table: &[Bits<P>]| {
            let blocks = table.iter().zip(care);
            blocks.fold(Bits::ZERO, |sum, (&block, &care)| sum ^ block & care)
        };
        let mut rows = std::mem::take(&mut self.rows);
        rows.clear();
        rows.extend(divisors.iter().map(|&term| project(self.table(term))));
        rows.push(project(target));
        if TRACK {
            self.tags.clear();
            self.tags
                .extend(divisors.iter().map(|&term| Bits::unit(term)));
            self.tags.push(Bits::ZERO);
        }
        let (last, mut steps) = (divisors.len(), 0);
        for index in 0..last {
            if rows[last].is_zero() {
                break;
            }
            let row = rows[index];
            let Some(pivot) = row.lowest() else {
                continue;
            };
            steps += last - index;
            let later = &mut rows[index + 1..];
            if TRACK {
                let tag = self.tags[index];
                for (other, other_tag) in later.iter_mut().zip(&mut self.tags[index + 1..]) {
                    *other_tag ^= tag.only_if(other.get(pivot));
                    *other ^= row.only_if(other.get(pivot));
                }
            } else {
                later
                    .iter_mut()
                    .for_each(|other| *other ^= row.only_if(other.get(pivot)));
            }
        }
        let solved = rows[last].is_zero();
        self.rows = rows;
        self.charge(40 + last * (self.blocks + 4) + steps * (1 + usize::from(TRACK)));
        solved.then(|| if TRACK { self.tags[last] } else { Bits::ZERO })
    }
}
