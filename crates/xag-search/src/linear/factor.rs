//! The values of a program of in-place additions of rows and of columns that thin the matrix out, by a
//! beam search. Each addition is made together with its images under the symmetries.
//!
//! This finds the structure of a dense matrix that is a product of few additions, where sharing pairs
//! does not.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use xag_core::Stop;

use super::matrix::{Line, Matrix};
use super::pairing::paired_values;
use super::symmetry::Group;
use crate::random::Draw;

const HALVING_SWEEPS: usize = 3;

/// The rows of a matrix, and the columns of its inverse, or zeros. Adding row `j` to row `i` adds
/// column `i` of the inverse to column `j`.
#[derive(Clone)]
struct Side {
    lines: Vec<Line>,
    inverse_lines: Vec<Line>,
}

impl Side {
    fn new(matrix: Matrix, with_inverse: bool) -> Self {
        let inverse = matrix.inverse().filter(|_| with_inverse);
        Self {
            inverse_lines: inverse.map_or(vec![Line::ZERO; matrix.rows.len()], |inverse| {
                inverse.transposed().rows
            }),
            lines: matrix.rows,
        }
    }

    /// Adds a line to another, and keeps `crossing`, the transposed view, in step.
    fn add(&mut self, [target, source]: [usize; 2], crossing: &mut Self) {
        self.lines[target] = self.lines[target] ^ self.lines[source];
        self.inverse_lines[source] = self.inverse_lines[source] ^ self.inverse_lines[target];
        for line in self.lines[source].ones() {
            crossing.lines[line] ^= Line::unit(target);
        }
        for line in self.inverse_lines[target].ones() {
            crossing.inverse_lines[line] ^= Line::unit(source);
        }
    }
}

/// Side 0 adds rows, and side 1 columns.
#[derive(Clone, Copy)]
struct Addition {
    side: usize,
    target: usize,
    source: usize,
}

/// The latest addition first.
struct History(Addition, Option<Rc<History>>);

#[derive(Clone)]
struct State {
    sides: [Side; 2],
    history: Option<Rc<History>>,
    /// The ones that the additions have removed.
    gain: usize,
}

/// For the rows and for the columns, where each symmetry takes each.
struct Action([Vec<Vec<usize>>; 2]);

impl Action {
    fn new(matrix: &Matrix, group: &Group) -> Self {
        let units: Vec<Line> = (0..matrix.columns).map(Line::unit).collect();
        Self([&matrix.rows, &units].map(|lines| {
            let places = |(own, &line): (usize, &Line)| {
                let place = |image| match image == line {
                    true => own,
                    false => lines.iter().position(|&it| it == image).unwrap_or(own),
                };
                group.images(line).map(place).collect()
            };
            lines.iter().enumerate().map(places).collect()
        }))
    }

    /// One of each orbit of additions whose members do not disturb each other.
    fn additions(&self) -> Vec<Addition> {
        let mut additions = Vec::new();
        for (side, images) in self.0.iter().enumerate() {
            let is_free = |&line: &usize| !images[line][1..].contains(&line);
            let is_first = |&line: &usize| {
                images[line]
                    .iter()
                    .all(|&it| it >= line && images[it][0] == it)
            };
            for target in (0..images.len()).filter(is_free).filter(is_first) {
                let sources =
                    (0..images.len()).filter(|it| is_free(it) && !images[target].contains(it));
                additions.extend(sources.map(|source| Addition {
                    side,
                    target,
                    source,
                }));
            }
        }
        additions
    }

    fn images(
        &self,
        Addition {
            side,
            target,
            source,
        }: Addition,
    ) -> impl Iterator<Item = [usize; 2]> {
        let images = &self.0[side];
        images[target]
            .iter()
            .zip(&images[source])
            .map(|(&a, &b)| [a, b])
    }
}

impl State {
    fn after(&self, addition: Addition, gain: usize, action: &Action) -> Self {
        let mut sides = self.sides.clone();
        sides.rotate_left(addition.side);
        let [own, crossing] = &mut sides;
        action
            .images(addition)
            .for_each(|pair| own.add(pair, crossing));
        sides.rotate_left(addition.side);
        Self {
            sides,
            history: Some(Rc::new(History(addition, self.history.clone()))),
            gain,
        }
    }

    fn gain_of(
        &self,
        Addition {
            side,
            target,
            source,
        }: Addition,
    ) -> usize {
        let Side {
            lines,
            inverse_lines,
        } = &self.sides[side];
        let after = (lines[target] ^ lines[source]).count_ones()
            + (inverse_lines[target] ^ inverse_lines[source]).count_ones();
        (self.gain + lines[target].count_ones() + inverse_lines[source].count_ones())
            .saturating_sub(after)
    }
}

/// How a program is sought.
#[derive(Clone, Copy)]
pub(super) struct Method<'a> {
    pub(super) group: &'a Group,
    /// A group twice as large, whose further symmetry is spent on a first step like Karatsuba's.
    pub(super) halved: Option<&'a Group>,
    /// Whether the ones of the inverse count too.
    pub(super) with_inverse: bool,
    /// The states that are kept at each step. With none, no additions are sought.
    pub(super) width: usize,
}

/// If a symmetry swaps the halves of the matrix, it is `[A B; B A]`. Adding one half of the columns to
/// the other, and likewise the rows, leaves `[A + B, B; 0, A + B]`. Which half is which is chosen so
/// that few ones are left.
fn halved(start: &State, action: &Action, whole: &Action, rng: &mut Rng) -> Option<State> {
    let swaps = |&element: &usize| {
        let is_swapped = |side: usize, line: usize| {
            let (images, image) = (&whole.0[side], whole.0[side][line][element]);
            images[image][element] == line && !action.0[side][line].contains(&image)
        };
        (0..2).all(|side| (0..whole.0[side].len()).all(|line| is_swapped(side, line)))
    };
    let elements: Vec<usize> = (0..whole.0[0].first()?.len()).filter(swaps).collect();
    let element = (!elements.is_empty()).then(|| rng.pick(&elements))?;
    let mut additions = action.additions();
    additions.retain(|it| {
        let lowest = |line: usize| action.0[it.side][line].iter().min();
        it.source == whole.0[it.side][it.target][element] && lowest(it.target) < lowest(it.source)
    });
    let turn = |it: &mut Addition| std::mem::swap(&mut it.target, &mut it.source);
    let applied = |additions: &[Addition]| {
        let state = additions
            .iter()
            .fold(start.clone(), |state, &it| state.after(it, 0, action));
        (
            state.sides[0]
                .lines
                .iter()
                .map(Line::count_ones)
                .sum::<usize>(),
            state,
        )
    };
    additions.iter_mut().filter(|_| rng.bool()).for_each(turn);
    let mut best = applied(&additions);
    for place in (0..HALVING_SWEEPS * additions.len())
        .map(|step| step % additions.len())
        .collect::<Vec<_>>()
    {
        turn(&mut additions[place]);
        match applied(&additions) {
            other if other.0 <= best.0 => best = other,
            _ => turn(&mut additions[place]),
        }
    }
    Some(best.1)
}

/// One value of each orbit. It adds lines while that removes more than one 1, and shares pairs in the rest.
pub(super) fn factored_values(
    matrix: &Matrix,
    method: Method,
    rng: &mut Rng,
    stop: &Stop,
) -> Vec<Line> {
    let Method { group, width, .. } = method;
    let action = Action::new(matrix, group);
    let additions = action.additions();
    let start = State {
        sides: [matrix.clone(), matrix.transposed()].map(|it| Side::new(it, method.with_inverse)),
        history: None,
        gain: 0,
    };
    let halved = method
        .halved
        .and_then(|whole| halved(&start, &action, &Action::new(matrix, whole), rng));
    let mut beam = vec![halved.unwrap_or(start)];
    let mut options = Vec::new();
    while width > 0 && !stop.is_due() {
        options.clear();
        for (parent, state) in beam.iter().enumerate() {
            let gains = additions.iter().map(|&it| state.gain_of(it)).enumerate();
            let useful = gains.filter(|&(_, gain)| gain > state.gain);
            options.extend(useful.map(|(index, gain)| (gain, rng.u32(..), parent, index)));
        }
        let kept = options.len().min(4 * width);
        if kept < options.len() {
            options.select_nth_unstable_by(kept, |a, b| b.cmp(a));
        }
        options[..kept].sort_unstable_by(|a, b| b.cmp(a));
        if options
            .first()
            .is_none_or(|best| best.0 <= beam[0].gain + 1)
        {
            break;
        }
        let mut seen = FxHashSet::default();
        let next = options[..kept]
            .iter()
            .map(|&(gain, _, parent, index)| beam[parent].after(additions[index], gain, &action));
        let hash = |state: &State| {
            state.sides[0]
                .lines
                .iter()
                .fold(0u64, |all, it| all.wrapping_add(it.fingerprint()))
        };
        beam = next
            .filter(|state| seen.insert(hash(state)))
            .take(width)
            .collect();
    }
    values_of(&beam[0], matrix, group, &action, rng, stop)
}

fn values_of(
    last: &State,
    matrix: &Matrix,
    group: &Group,
    action: &Action,
    rng: &mut Rng,
    stop: &Stop,
) -> Vec<Line> {
    let history = std::iter::successors(last.history.as_deref(), |it| it.1.as_deref());
    let history: Vec<Addition> = history.map(|it| it.0).collect();
    let mut lines = [
        matrix.rows.clone(),
        (0..matrix.columns).map(Line::unit).collect(),
    ];
    let mut values = Vec::new();
    for &addition in history.iter().rev() {
        let lines = &mut lines[addition.side];
        for mut pair in action.images(addition) {
            // Adding one column to another is made good by adding the other's input to the one's.
            pair.rotate_left(addition.side);
            lines[pair[0]] = lines[pair[0]] ^ lines[pair[1]];
            values.push(lines[pair[0]]);
        }
    }
    let rest = Matrix {
        columns: matrix.columns,
        rows: last.sides[0].lines.clone(),
    };
    let middle = paired_values(&rest, group, u32::MAX, rng, stop);
    values.extend(middle.iter().map(|value| value.sum_of(&lines[1])));
    values
}
