//! The values of a first program with given symmetries and within a limit on its depth: Paar's method,
//! on orbits of pairs.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::Stop;

use super::matrix::{Line, Matrix};
use super::symmetry::Group;

/// A value that a row still has to add.
#[derive(Clone)]
struct Term {
    /// Under each symmetry, the value itself first.
    images: Vec<Line>,
    level: u32,
}

impl Term {
    /// The same for two pairs exactly if a symmetry takes the one sum to the other.
    fn orbit_with(&self, other: &Self) -> [u64; 2] {
        let sums = self
            .images
            .iter()
            .zip(&other.images)
            .map(|(&a, &b)| (a ^ b).0);
        sums.min().unwrap_or_default()
    }
}

/// One of each orbit. No row has more ones than `2^max_depth`.
pub(super) fn paired_values(
    matrix: &Matrix,
    group: &Group,
    max_depth: u32,
    rng: &mut Rng,
    stop: &Stop,
) -> Vec<Line> {
    let mut leaders: Vec<Line> = Vec::new();
    for &row in &matrix.rows {
        if !group.images(row).any(|image| leaders.contains(&image)) {
            leaders.push(row);
        }
    }
    let input = |column| Term {
        images: group.images(Line::unit(column)).collect(),
        level: 0,
    };
    let mut rows: Vec<Vec<Term>> = leaders
        .iter()
        .map(|row| row.ones().map(input).collect())
        .collect();
    let room = 2f64.powi(max_depth.min(1000) as i32);
    let mut values = Vec::new();
    let mut join = |row: &mut Vec<Term>, [first, second]: [usize; 2]| {
        let other = row.swap_remove(second);
        let term = &mut row[first];
        term.images
            .iter_mut()
            .zip(other.images)
            .for_each(|(a, b)| *a ^= b);
        term.level = 1 + term.level.max(other.level);
        values.push(term.images[0]);
    };
    while !stop.is_due() {
        let mut counts: FxHashMap<[u64; 2], u32> = FxHashMap::default();
        for row in &rows {
            for [first, second] in pairs(row, room) {
                *counts
                    .entry(row[first].orbit_with(&row[second]))
                    .or_default() += 1;
            }
        }
        let shared = counts.into_iter().filter(|&(_, count)| count > 1);
        let Some((orbit, _)) = shared.max_by_key(|&(_, count)| 4 * count + rng.u32(..6)) else {
            break;
        };
        for row in &mut rows {
            let find =
                |row: &[Term]| pairs(row, room).find(|&[a, b]| row[a].orbit_with(&row[b]) == orbit);
            while let Some(pair) = find(row) {
                join(row, pair);
            }
        }
    }
    for row in &mut rows {
        while row.len() > 1 {
            row.sort_by_key(|term| term.level);
            join(row, [0, 1]);
        }
    }
    values
}

/// The pairs after whose sum the row can still be added up in time, by Kraft's inequality.
fn pairs(row: &[Term], room: f64) -> impl Iterator<Item = [usize; 2]> {
    let weight = |term: &Term| (1u128 << term.level.min(127)) as f64;
    let slack = room - row.iter().map(weight).sum::<f64>();
    let all = (1..row.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    all.filter(move |&[a, b]| (weight(&row[a]) - weight(&row[b])).abs() <= slack)
}
