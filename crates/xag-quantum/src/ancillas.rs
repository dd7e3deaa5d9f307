//! Folds ancillas that are each used once onto as few qubits as their lifetimes allow.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::gate::Gate;

/// Renumbers the qubits from `first` on, and returns how many of them are left.
pub(crate) fn reuse(gates: &mut [Gate], first: usize) -> usize {
    // Taking the one that has been clean longest keeps the depth down.
    let (mut places, mut clean, mut count) = (FxHashMap::default(), VecDeque::new(), 0);
    for gate in gates {
        if let Gate::And(.., ancilla) = *gate {
            let place = clean.pop_front().unwrap_or_else(|| {
                count += 1;
                (first + count - 1) as u32
            });
            places.insert(ancilla, place);
        }
        let old = *gate;
        *gate = old.mapped(|qubit| *places.get(&qubit).unwrap_or(&qubit));
        if let Gate::Unand(.., ancilla) = old {
            clean.extend(places.remove(&ancilla));
        }
    }
    count
}
