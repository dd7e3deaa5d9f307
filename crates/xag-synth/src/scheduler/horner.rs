//! Four ANDs for a function of five inputs, by guessing two gates and solving for the other two.
//!
//! Let `V` be the span of the first gates. If the output agrees with a member `v` on the half of the
//! rows where an affine form `l` is 0, it is `v + l·w`, and `w` matters only on the other half. That
//! is the same question with one gate fewer. Each guess costs some eliminations, and some
//! hundreds of guesses do. With more inputs, a half has too many rows for a guess to fit it.

use fastrand::Rng;
use xag_core::internal::{Bits, eliminate, eliminate_tagged};
use xag_core::{Function, TruthTable, Xag};
use xag_search::Draw;

use crate::assemble::assemble;
use crate::exact::span::space::{Product, Space, bits_of, sum, table_of};

const INPUTS: usize = 5;
/// No function of five inputs needs more.
pub(super) const ANDS: usize = 4;
const GUESSED_GATES: usize = 2;
/// Some tens of milliseconds.
const MAX_GUESSES: usize = 20_000;
/// Short sums are guessed first, since they take fewer XORs.
const GUESSES_PER_LENGTH: usize = 100;

type Rows = Bits<1>;

/// A circuit with at most [`ANDS`] ANDs for one output of five inputs. `None` proves nothing.
pub(super) fn circuit(function: &Function) -> Option<Xag> {
    let ([output], INPUTS) = (function.outputs(), function.inputs()) else {
        return None;
    };
    let affine = Space::affine(function);
    let inputs: [Rows; INPUTS] =
        std::array::from_fn(|index| bits_of(&TruthTable::variable(INPUTS, index)));
    let mut masks: Vec<usize> = (1..1 << INPUTS).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    let forms = masks.iter().map(|&mask| sum(&inputs, mask));
    let mut solver = LastGates {
        forms: forms.flat_map(|form| [form, form ^ affine.one()]).collect(),
        output: bits_of(output),
        system: Vec::new(),
    };
    // The guesses are the same for every seed, so that none is unlucky.
    let (mut rng, mut space) = (Rng::with_seed(0), affine.clone());
    for guess in 0..MAX_GUESSES {
        space.truncate(affine.rank());
        let (mut terms, mut gates) = (inputs.to_vec(), Vec::new());
        let longest = (2 + guess / GUESSES_PER_LENGTH).min(INPUTS + 1);
        for _ in 0..GUESSED_GATES {
            let gate = [(); 2].map(|()| {
                (0..=rng.below(longest)).fold(Rows::ZERO, |sum, _| sum ^ rng.pick(&terms))
            });
            if space.insert(gate[0] & gate[1] & affine.one()) {
                terms.push(gate[0] & gate[1]);
                gates.push(gate);
            }
        }
        // Few rows that matter may leave no second gate to guess.
        if (gates.len() == GUESSED_GATES || function.care().is_some())
            && let Some(forms) = solver.last_forms(&space, space.one(), ANDS - GUESSED_GATES)
        {
            add_last_gates(&space, space.one(), solver.output, &forms, &mut gates);
            return with_short_factors(function, gates);
        }
    }
    None
}

/// The circuit of these gates, each with the basis of its plane that takes the fewest XORs.
fn with_short_factors(function: &Function, mut gates: Vec<Product<1>>) -> Option<Xag> {
    let build = |gates: &[Product<1>]| {
        let tables = |gate: &Product<1>| gate.map(|factor| table_of(factor, INPUTS));
        assemble(function, gates.iter().map(tables))
    };
    let mut best = build(&gates)?;
    for index in (0..gates.len()).rev() {
        let [a, b] = gates[index];
        for basis in [[a, a ^ b], [b, a ^ b]] {
            let kept = std::mem::replace(&mut gates[index], basis);
            match build(&gates) {
                Some(circuit) if circuit.xors() < best.xors() => best = circuit,
                _ => gates[index] = kept,
            }
        }
    }
    Some(best)
}

struct LastGates {
    /// The affine forms that are not constant, the shortest first.
    forms: Vec<Rows>,
    output: Rows,
    system: Vec<Rows>,
}

impl LastGates {
    /// The affine factors of at most `gates` gates that reach the output on `rows`, in their order.
    fn last_forms(&mut self, space: &Space<1>, rows: Rows, gates: usize) -> Option<Vec<Rows>> {
        if self.agrees_on(space, rows) {
            return Some(Vec::new());
        }
        let fewer = gates.checked_sub(1)?;
        (0..self.forms.len()).find_map(|index| {
            let form = self.forms[index];
            let (settled, open) = (rows & !form, rows & form);
            let is_of_use = !settled.is_zero() && !open.is_zero() && self.agrees_on(space, settled);
            let mut forms = is_of_use.then(|| self.last_forms(space, open, fewer))??;
            forms.push(form);
            Some(forms)
        })
    }

    /// Whether the output is a member of `space` on these rows.
    fn agrees_on(&mut self, space: &Space<1>, rows: Rows) -> bool {
        self.system.clear();
        let vectors = space.basis().iter().chain([&self.output]);
        self.system.extend(vectors.map(|&vector| vector & rows));
        eliminate(&mut self.system);
        self.system[space.rank()].is_zero()
    }
}

/// Appends a gate for each of `forms`, and returns the sum of the last gate and a member of `space`
/// that is `target` on `rows`.
fn add_last_gates(
    space: &Space<1>,
    rows: Rows,
    target: Rows,
    forms: &[Rows],
    gates: &mut Vec<Product<1>>,
) -> Rows {
    let Some((&form, earlier)) = forms.split_last() else {
        return member_that_agrees(space, rows, target);
    };
    let member = member_that_agrees(space, rows & !form, target);
    let factor = add_last_gates(space, rows & form, target ^ member, earlier, gates);
    gates.push([form, factor]);
    member ^ (form & factor)
}

fn member_that_agrees(space: &Space<1>, rows: Rows, target: Rows) -> Rows {
    let vectors = space.basis().iter().chain([&target]);
    let mut system: Vec<Rows> = vectors.map(|&vector| vector & rows).collect();
    let mut members = [space.basis(), &[Rows::ZERO]].concat();
    eliminate_tagged(&mut system, &mut members);
    members[space.rank()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_functions_of_degree_five_get_four_ands() {
        let mut rng = Rng::with_seed(1);
        for round in 0..200 {
            let rows = u64::from(rng.u32(..));
            let odd = rows ^ u64::from(rows.count_ones() % 2 == 0);
            let mut function = Function::from(TruthTable::from_words(5, &[odd]).unwrap());
            if round % 4 == 0 {
                let care = TruthTable::from_fn(5, |_| rng.u8(..8) > 0);
                function = function.with_care(care).unwrap();
            }
            let circuit = circuit(&function).unwrap();
            assert!(circuit.computes(&function) && circuit.ands() <= 4);
        }
    }
}
