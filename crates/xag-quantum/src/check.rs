//! Checks gates against a circuit, for all inputs at once.
//!
//! The value of each qubit, and the exponent of the sign, is followed as a sum of the terms of the
//! circuit's `Expansion`. Equal sums are equal functions, so nothing wrong passes.
//!
//! Measuring an ancilla of value v after a Hadamard gives each outcome m with chance 1/2, and the
//! sign (−1)^(mv). The CZ that m calls for adds (−1)^(mab). So if v = ab, which is required here,
//! the signs cancel for both outcomes, and a Toffoli would clear the ancilla as well.

use crate::error::Error;
use crate::expansion::{Expansion, one};
use crate::gate::{Gate, Ports};
use crate::sum::Sum;

pub(crate) fn check(
    circuit: &Expansion,
    ports: Ports,
    ancillas: usize,
    gates: &[Gate],
) -> Result<(), Error> {
    let mut wanted: Vec<Sum> = (1..=ports.qubits()).map(Sum::of).collect();
    wanted.resize(ports.qubits() + ancillas, Sum::default());
    let (mut values, mut sign) = (wanted.clone(), Sum::default());
    for &gate in gates {
        require(
            has_distinct_qubits(gate, values.len()),
            "a gate lacks a qubit of its own",
        )?;
        let value = |qubit: u32| &values[qubit as usize];
        let product = |a: u32, b: u32| {
            let product = circuit.times(&[value(a).clone(), value(b).clone()]);
            product.ok_or(Error::Fault("a product is none of the circuit's"))
        };
        let (target, change) = match gate {
            Gate::X(target) => (Some(target), one()),
            Gate::Cnot(a, target) => (Some(target), value(a).clone()),
            Gate::Toffoli(a, b, target) => (Some(target), product(a, b)?),
            Gate::And(a, b, target) => {
                require(value(target).is_zero(), "an AND meets a dirty ancilla")?;
                (Some(target), product(a, b)?)
            }
            Gate::Unand(a, b, target) => {
                let product = product(a, b)?;
                require(
                    *value(target) == product && target as usize >= ports.qubits(),
                    "a measurement would leave a phase",
                )?;
                (Some(target), product)
            }
            Gate::Z(a) => (None, value(a).clone()),
            Gate::Cz(a, b) => (None, product(a, b)?),
        };
        let changed = target.map_or(&mut sign, |it| &mut values[it as usize]);
        *changed = changed.plus(&change);
    }
    let mut wanted_sign = Sum::default();
    for (index, output) in circuit.outputs.iter().enumerate() {
        let changed = match ports.is_phase {
            true => &mut wanted_sign,
            false => &mut wanted[ports.inputs + index],
        };
        *changed = changed.plus(output);
    }
    require(values == wanted, "a qubit ends with a wrong value")?;
    require(sign == wanted_sign, "the phase is wrong")
}

fn has_distinct_qubits(gate: Gate, qubits: usize) -> bool {
    let is_single = |qubit| gate.qubits().filter(|&it| it == qubit).count() == 1;
    (gate.qubits()).all(|qubit| (qubit as usize) < qubits && is_single(qubit))
}

fn require(holds: bool, fault: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Fault(fault))
}

#[cfg(test)]
mod tests {
    use xag_core::Xag;

    use super::*;
    use crate::{Options, Oracle};

    fn circuit() -> Xag {
        let mut xag = Xag::new(4);
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| xag.input(index));
        let sum = xag.xor(a, b);
        let first = xag.and(sum, !c);
        let sum = xag.xor(first, d);
        let second = xag.and(sum, a);
        let third = xag.and(second, b);
        let output = xag.xor(third, sum);
        xag.add_output(!output);
        xag
    }

    #[test]
    fn a_gate_more_or_less_is_refused() {
        let expansion = Expansion::of(&circuit()).unwrap();
        for is_phase in [false, true] {
            let oracle = Oracle::new(&circuit(), Options::new().with_phase(is_phase)).unwrap();
            let ports = Ports {
                inputs: 4,
                outputs: oracle.outputs(),
                is_phase,
            };
            let passes = |gates: &[Gate]| check(&expansion, ports, 2, gates).is_ok();
            assert!(passes(oracle.gates()));
            for place in 0..oracle.gates().len() {
                let (before, after) = oracle.gates().split_at(place);
                assert!(!passes(&[before, &after[1..]].concat()));
                for extra in [Gate::Z(1), Gate::Cz(0, 2), Gate::Cnot(3, 3), Gate::X(9)] {
                    assert!(!passes(&[before, &[extra], after].concat()));
                }
            }
        }
    }

    /// As Toffolis these gates would be right, but a measurement needs the very product.
    #[test]
    fn a_measurement_of_anything_but_the_product_is_refused() {
        let mut xag = Xag::new(2);
        xag.and(xag.input(0), xag.input(1));
        let ports = Ports {
            inputs: 2,
            outputs: 0,
            is_phase: false,
        };
        let (and, unand, not) = (Gate::And(0, 1, 2), Gate::Unand(0, 1, 2), Gate::X(2));
        let verdict = |gates: &[Gate]| check(&Expansion::of(&xag).unwrap(), ports, 1, gates);
        assert_eq!(verdict(&[and, not, not, unand]), Ok(()));
        assert!(verdict(&[and, not, unand, not]).is_err());
        assert!(verdict(&[not, and, not, unand]).is_err());
    }
}
