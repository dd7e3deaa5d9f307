//! Starts for functions of many inputs whose normal form is dense, as that of control logic is:
//! decision diagrams and factored covers.

mod budget;
mod cover;
mod diagram;
mod factor;
mod halves;
mod network;
mod order;
mod rewire;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use xag_core::{Function, TruthTable, Xag};
use xag_search::Draw;

pub(crate) use budget::Budget;
use diagram::Expansion;
pub(crate) use rewire::Rewiring;

/// An output with more cubes in either polarity has no cover worth factoring.
const MAX_CUBES: usize = 1500;

/// A decision diagram, in an order from a beam of so many sets of inputs.
pub(crate) fn diagram(
    function: &Function,
    width: usize,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<Xag> {
    let expansion = rng.pick(&Expansion::ALL);
    let mut order = shuffled_inputs(function, rng);
    let mut best: Option<Xag> = None;
    // A good order and a good way to fill in the free rows depend on each other.
    for _ in 0..if function.care().is_some() { 2 } else { 1 } {
        let tables = completed(function, &order, budget)?;
        order = order::search(&tables, width, rng, budget)?;
        let mut completions = vec![tables, completed(function, &order, budget)?];
        completions.dedup();
        for tables in completions {
            let circuit = diagram::circuit(&tables, &order, expansion, budget)?;
            best = best.into_iter().chain([circuit]).min_by_key(Xag::ands);
        }
    }
    best
}

/// A sum of products for each output or its complement, with the common divisors taken out.
pub(crate) fn factored_cover(
    function: &Function,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<Xag> {
    let order = shuffled_inputs(function, rng);
    let every_row = !&TruthTable::zero(function.inputs());
    let care = function.care().unwrap_or(&every_row);
    let cover = |output: &TruthTable| {
        let sides = [output & care, &!output & care];
        let mut best: Option<(Vec<cover::Cube>, bool)> = None;
        for side in 0..2 {
            let most = best.as_ref().map_or(MAX_CUBES, |(cubes, _)| cubes.len());
            let cubes =
                cover::irredundant([&sides[side], &!&sides[1 - side]], &order, most, budget);
            best = cubes.map(|cubes| (cubes, side == 1)).or(best);
        }
        best
    };
    let covers = function.outputs().iter().map(cover);
    let covers = covers.collect::<Option<_>>()?;
    factor::circuit(function.inputs(), covers, rng.u64(..), budget)
}

fn shuffled_inputs(function: &Function, rng: &mut Rng) -> Vec<usize> {
    let mut order = Vec::from_iter(0..function.inputs());
    rng.mix(&mut order);
    order
}

fn completed(function: &Function, order: &[usize], budget: &mut Budget) -> Option<Vec<TruthTable>> {
    let Some(care) = function.care() else {
        return Some(function.outputs().to_vec());
    };
    let places = halves::places(order);
    let complete = |output| diagram::completed([output, care], &places, budget);
    function.outputs().iter().map(complete).collect()
}
