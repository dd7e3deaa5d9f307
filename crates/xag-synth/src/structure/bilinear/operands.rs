//! The two operands of a quadratic function that is bilinear in some basis.
//!
//! They are complementary subspaces on each of which the polar form `P` vanishes. The projection
//! `E` on one of them has `P(Eu, v) + P(u, Ev) = P(u, v)`, which is linear in `E`, and `E^2 = E`.

use fastrand::Rng;
use xag_core::{BitVector, Stop};

use super::tensor::{
    Tensor, combination, independent, joined, random_vector, span_of, sums_within, units,
};

/// The linear system has the square of this many unknowns.
const MAX_HIDDEN_INPUTS: usize = 40;
/// Each try succeeds about half the time for each independent product.
const TRIES: usize = 200;

/// Bases of the operands. `polar` is symmetric, and no vector's products are all 0.
pub(super) fn find(polar: &Tensor, rng: &mut Rng, stop: &Stop) -> Option<[Vec<BitVector>; 2]> {
    among_inputs(polar).or_else(|| hidden(polar, rng, stop))
}

/// Colours the inputs so that no two of one colour are multiplied.
fn among_inputs(polar: &Tensor) -> Option<[Vec<BitVector>; 2]> {
    let inputs = polar.sides().0;
    let mut sides = vec![None; inputs];
    while let Some(first) = sides.iter().position(Option::is_none) {
        let mut open = vec![(first, false)];
        while let Some((input, side)) = open.pop() {
            match sides[input].replace(side) {
                Some(earlier) if earlier != side => return None,
                Some(_) => continue,
                None => {}
            }
            let others = (0..inputs).filter(|&other| !polar.entries[input][other].is_zero());
            open.extend(others.map(|other| (other, !side)));
        }
    }
    Some([false, true].map(|side| {
        let members = (0..inputs).filter(|&input| sides[input] == Some(side));
        members.map(BitVector::unit).collect()
    }))
}

fn hidden(polar: &Tensor, rng: &mut Rng, stop: &Stop) -> Option<[Vec<BitVector>; 2]> {
    let inputs = polar.sides().0;
    if inputs > MAX_HIDDEN_INPUTS || stop.is_due() {
        return None;
    }
    let zero = BitVector::new();
    let pairs = || (0..inputs).flat_map(|v| (0..v).map(move |u| (u, v)));
    // What it adds to the left side that `E` takes `from` to `to`.
    let unknown = |index: usize| {
        let (from, to) = (index / inputs, index % inputs);
        let term = |(u, v): (usize, usize)| match (u == from, v == from) {
            (true, _) => &polar.entries[to][v],
            (_, true) => &polar.entries[u][to],
            _ => &zero,
        };
        joined(pairs().map(term), polar.outputs)
    };
    let mut unknowns: Vec<BitVector> = (0..inputs * inputs).map(unknown).collect();
    unknowns.push(joined(
        pairs().map(|(u, v)| &polar.entries[u][v]),
        polar.outputs,
    ));
    let mut solutions = sums_within(&[], &unknowns);
    let particular = solutions.pop().filter(|last| last.get(inputs * inputs))?;
    (0..TRIES).take_while(|_| !stop.is_due()).find_map(|_| {
        let solution = &particular ^ &combination(&random_vector(solutions.len(), rng), &solutions);
        let image = |from| {
            (0..inputs)
                .filter(|to| solution.get(from * inputs + to))
                .collect()
        };
        let projection = projection_from((0..inputs).map(image).collect())?;
        let complement = plus_identity(&projection);
        Some([projection, complement].map(independent))
    })
}

fn plus_identity(map: &[BitVector]) -> Vec<BitVector> {
    let images = map.iter().zip(units(map.len()));
    images.map(|(image, unit)| image ^ &unit).collect()
}

/// A polynomial `p(E)` that is a projection and also solves the linear system. The adjoint of `E`
/// is `E + 1`, so that asks for `p(E)^2 = p(E)` and `p(E) + p(E + 1) = 1`: both are linear in `p`.
fn projection_from(map: Vec<BitVector>) -> Option<Vec<BitVector>> {
    let size = map.len();
    let powers = |map: &[BitVector], count: usize| -> Vec<Vec<BitVector>> {
        let next = |power: &Vec<BitVector>| {
            Some(power.iter().map(|image| combination(image, map)).collect())
        };
        let powers = std::iter::successors(Some(units(size)), next);
        powers.take(count).collect()
    };
    let (own, adjoint) = (powers(&map, 2 * size), powers(&plus_identity(&map), size));
    let both = |first: &[BitVector], second: &[BitVector]| joined(first.iter().chain(second), size);
    let term = |degree: usize| {
        &both(&own[degree], &own[degree]) ^ &both(&adjoint[degree], &own[2 * degree])
    };
    let polynomial = span_of((0..size).map(term)).express(&both(&own[0], &[]))?;
    let image = |from: usize| {
        let images: Vec<BitVector> = own[..size]
            .iter()
            .map(|power| power[from].clone())
            .collect();
        combination(&polynomial, &images)
    };
    Some((0..size).map(image).collect())
}
