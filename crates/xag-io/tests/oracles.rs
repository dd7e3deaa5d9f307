//! An oracle has only gates that permute basis states, so it can be run on bits.

mod common;

use std::collections::HashMap;

use common::{awkward_netlists, random_xag, written};
use xag_io::{Format, Netlist};

#[test]
fn an_oracle_adds_the_function_to_its_outputs_and_restores_the_rest() {
    let random = (0..200).map(|seed| Netlist::new(random_xag(seed % 7, seed % 50, seed as u64)));
    let mut rng = fastrand::Rng::with_seed(1);
    for netlist in awkward_netlists().into_iter().chain(random) {
        let (xag, text) = (
            netlist.xag(),
            String::from_utf8(written(&netlist, Format::Qasm)).unwrap(),
        );
        let inputs: Vec<u64> = (0..xag.inputs()).map(|_| rng.u64(..)).collect();
        let before: Vec<u64> = xag.outputs().iter().map(|_| rng.u64(..)).collect();
        let named = |register: &str, values: &[u64]| -> Vec<(String, u64)> {
            let values = values.iter().enumerate();
            values
                .map(|(index, &value)| (format!("{register}[{index}]"), value))
                .collect()
        };
        let mut qubits: HashMap<String, u64> = [named("inp", &inputs), named("out", &before)]
            .concat()
            .into_iter()
            .collect();
        let mut toffolis = 0;
        for line in text.lines() {
            let Some((gate @ ("x" | "cx" | "ccx"), operands)) = line.split_once(' ') else {
                continue;
            };
            let mut operands: Vec<&str> = operands.trim_end_matches(';').split(", ").collect();
            let target = operands.pop().unwrap();
            assert!(
                operands.len() + 1 == gate.len() && !operands.contains(&target),
                "{line}"
            );
            let value = |name: &&str| qubits.get(*name).map_or(0, |&it| it);
            let change = operands
                .iter()
                .map(value)
                .fold(u64::MAX, |all, it| all & it);
            *qubits.entry(target.into()).or_default() ^= change;
            toffolis += usize::from(gate == "ccx");
        }
        let after: Vec<u64> = xag
            .simulate(&inputs)
            .iter()
            .zip(&before)
            .map(|(a, b)| a ^ b)
            .collect();
        for (name, value) in [named("inp", &inputs), named("out", &after)].concat() {
            assert_eq!(qubits.remove(&name), Some(value), "{text}");
        }
        assert!(qubits.values().all(|&ancilla| ancilla == 0));
        assert!(toffolis == 2 * qubits.len() && qubits.len() <= xag.ands());
        assert!(text.contains(&format!("Toffolis: {toffolis}.")));
    }
}
