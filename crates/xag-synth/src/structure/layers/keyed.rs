//! Two rounds in which one half is the key of a permutation of the other: a TU decomposition
//! (Biryukov, Perrin and Udovenko, 2016).

use fastrand::Rng;
use xag_core::internal::{Bits, WordSpan};
use xag_core::{Function, Stop, TruthTable, Xag};

use super::keyed_round::{HALF, Round, SIZE};
use super::permutation::{Permutation, table_of, units};
use super::sums::picked;
use crate::structure::netlist::Netlist;
use crate::structure::parts::Parts;

pub(super) const BITS: usize = 2 * HALF;
const MAX_SPLITS: usize = 8;

/// The description and the circuit of the first such decomposition that is found.
pub(super) fn decompose(
    function: &Function,
    whole: &Permutation,
    parts: &mut Parts,
    rng: &mut Rng,
    stop: &Stop,
) -> Option<(String, Xag)> {
    let circuit = splits(function)
        .iter()
        .find_map(|[of_inputs, of_outputs]| {
            let halves = |words: &[u64]| {
                [0, HALF].map(|at| words.iter().map(|word| word >> at & (SIZE - 1)).collect())
            };
            let [key, half]: [Vec<u64>; 2] = halves(&table_of(of_inputs, BITS));
            let outputs = table_of(of_outputs, BITS);
            let outputs: Vec<u64> = whole
                .entries()
                .iter()
                .map(|&y| outputs[y as usize])
                .collect();
            let [first, second] = halves(&outputs);
            let rounds = [
                Round::of(&key, &half, &first)?,
                Round::of(&first, &key, &second)?,
            ];
            // Without a product these are plain boxes, which peeling finds.
            if !rounds.iter().any(Round::has_product) {
                return None;
            }
            let mut netlist = Netlist::default();
            for round in rounds {
                round.add_to(&mut netlist, parts, rng, stop)?;
            }
            netlist.circuit(function, rng)
        })?;
    Some((
        "two 4-bit boxes, each behind a product with the other half".into(),
        circuit,
    ))
}

/// Bases of forms in the inputs and in the outputs, whose first halves are jointly a permutation.
/// Then the Walsh transform vanishes on the product of their spans.
fn splits(function: &Function) -> Vec<[Vec<u64>; 2]> {
    let mut components = vec![TruthTable::zero(BITS)];
    for output in function.outputs() {
        let sums: Vec<_> = components.iter().map(|other| other ^ output).collect();
        components.extend(sums);
    }
    let zeros_of = |spectrum: Vec<i32>| {
        (0..spectrum.len())
            .filter(|&at| spectrum[at] == 0)
            .collect()
    };
    let zeros: Vec<Bits<4>> = components
        .iter()
        .map(|one| zeros_of(one.walsh_spectrum()))
        .collect();
    let (mut open, mut found) = (vec![(Vec::new(), Bits::<4>::ONES)], Vec::new());
    while let Some((basis, common)) = open.pop().filter(|_| found.len() < MAX_SPLITS) {
        if basis.len() == HALF {
            let keys = completed(common.ones().map(|form| form as u64));
            if (0..SIZE).all(|choice| common.get(picked(&keys, choice) as usize)) {
                found.push([keys, completed(basis)]);
            }
            continue;
        }
        let is_reduced = |next: &u64| basis.iter().all(|old| old < next && *next < old ^ next);
        for next in (1..1 << BITS).filter(is_reduced) {
            let members = (0..1 << basis.len()).map(|choice| picked(&basis, choice) ^ next);
            let common = members.fold(common, |common, member| common & zeros[member as usize]);
            if common.count_ones() >= SIZE as usize {
                open.push(([&basis[..], &[next]].concat(), common));
            }
        }
    }
    found
}

/// A basis of all forms that starts with independent ones of these.
fn completed(forms: impl IntoIterator<Item = u64>) -> Vec<u64> {
    let mut span = WordSpan::new();
    let forms = forms.into_iter().chain(units(BITS));
    forms.filter(|&form| span.push(form, 0)).collect()
}
