//! The planes of linear forms that can be the first gate.
//!
//! Fixing any of a plane's three forms to 0 or 1 makes its gate free, so all six restrictions must
//! do with one AND fewer. Planes that a symmetry of the function maps to each other are one case.

use rustc_hash::FxHashSet;
use xag_core::{TruthTable, affine};

use super::goal::Goal;
use super::planes::{Plane, planes};

const MAX_INPUTS: usize = 10;
/// The weight of a form that cannot be a factor of the first gate.
pub(super) const IMPOSSIBLE: usize = usize::MAX;

/// The cases for the first gate, the most promising first.
pub(crate) struct FirstGates {
    /// Each case stands for the planes in its list, and is the first of them.
    pub(crate) orbits: Vec<Vec<Plane>>,
}

impl FirstGates {
    /// The planes whose forms are all possible, by the sum of their weights.
    pub(super) fn by_weights(table: &TruthTable, weights: &[usize]) -> Self {
        let total = |&[a, b]: &Plane| {
            weights[a]
                .saturating_add(weights[b])
                .saturating_add(weights[a ^ b])
        };
        let mut possible: Vec<Plane> = planes(table.inputs())
            .filter(|plane| total(plane) != IMPOSSIBLE)
            .collect();
        possible.sort_by_key(total);
        Self {
            orbits: orbits(table, &possible),
        }
    }

    /// Every plane as a case of its own.
    pub(crate) fn unfiltered(inputs: usize) -> Self {
        Self {
            orbits: planes(inputs).map(|plane| vec![plane]).collect(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.orbits.is_empty()
    }

    pub(crate) fn planes(&self) -> impl Iterator<Item = Plane> {
        self.orbits.iter().map(|orbit| orbit[0])
    }
}

/// The goal's one table, if the filter applies to it.
pub(super) fn filtered_table<'a>(goal: Goal<'a>) -> Option<&'a TruthTable> {
    let function = goal.function;
    let applies = function.care().is_none() && function.inputs() <= MAX_INPUTS && goal.ands > 1;
    match function.outputs() {
        [table] if applies => Some(table),
        _ => None,
    }
}

fn orbits(table: &TruthTable, planes: &[Plane]) -> Vec<Vec<Plane>> {
    let symmetries = if planes.len() > 1 {
        affine::symmetries(table)
    } else {
        Vec::new()
    };
    let matrices: Vec<Vec<usize>> = symmetries.iter().map(affine::Transform::rows).collect();
    let image = |rows: &[usize], [a, b]: Plane| {
        let form = |mask: usize| {
            rows.iter()
                .enumerate()
                .fold(0, |sum, (input, row)| sum ^ (row * (mask >> input & 1)))
        };
        let mut members = [form(a), form(b), form(a ^ b)];
        members.sort_unstable();
        [members[0], members[1]]
    };
    let mut seen = FxHashSet::default();
    let mut orbits = Vec::new();
    for &plane in planes {
        if seen.insert(plane) {
            let (mut orbit, mut visited) = (vec![plane], 0);
            while let Some(&member) = orbit.get(visited) {
                orbit.extend(
                    matrices
                        .iter()
                        .map(|rows| image(rows, member))
                        .filter(|&other| seen.insert(other)),
                );
                visited += 1;
            }
            orbits.push(orbit);
        }
    }
    orbits
}
