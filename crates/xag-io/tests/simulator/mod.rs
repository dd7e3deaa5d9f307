//! Runs the text of an oracle on a basis state, with amplitudes. It shares no code with the product.

use std::collections::HashMap;

struct Operation {
    name: String,
    qubits: Vec<usize>,
    /// The bit that a measurement sets, or that a gate waits for.
    bit: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Program {
    /// The first qubit and the size of each register.
    registers: HashMap<String, (usize, usize)>,
    pub(crate) qubits: usize,
    bits: usize,
    operations: Vec<Operation>,
}

type State = Vec<(Vec<bool>, f64)>;

fn indexed(text: &str) -> (&str, usize) {
    let (name, index) = text.strip_suffix(']').unwrap().split_once('[').unwrap();
    (name, index.parse().unwrap())
}

impl Program {
    pub(crate) fn parse(text: &str) -> Self {
        let mut program = Self::default();
        for line in text.lines().skip(2).filter(|line| !line.starts_with("//")) {
            match line.strip_prefix("if (") {
                None => program.add(line.strip_suffix(';').unwrap(), None),
                Some(rest) => {
                    let (bit, body) = rest.split_once(") { ").unwrap();
                    let statements = body.strip_suffix("; }").unwrap().split("; ");
                    statements.for_each(|it| program.add(it, Some(indexed(bit).1)));
                }
            }
        }
        program
    }

    fn add(&mut self, statement: &str, bit: Option<usize>) {
        if let Some((bit, measurement)) = statement.split_once(" = ") {
            return self.add(measurement, Some(indexed(bit).1));
        }
        let (name, operands) = statement.split_once(' ').unwrap();
        if name == "qreg" {
            let (register, size) = indexed(operands);
            self.declare(register, size);
        } else if name.starts_with("qubit[") {
            self.declare(operands, indexed(name).1);
        } else if name.starts_with("bit[") {
            self.bits = indexed(name).1;
        } else {
            let qubit = |operand| {
                let (register, index) = indexed(operand);
                let (first, size) = self.registers[register];
                assert!(index < size, "{statement}");
                first + index
            };
            let qubits = Vec::from_iter(operands.split(", ").map(qubit));
            let are_distinct = (1..qubits.len()).all(|i| !qubits[..i].contains(&qubits[i]));
            assert!(are_distinct && (name == "measure" || qubits.len() == name.len()));
            let name = name.into();
            self.operations.push(Operation { name, qubits, bit });
        }
    }

    fn declare(&mut self, register: &str, size: usize) {
        self.registers.insert(register.into(), (self.qubits, size));
        self.qubits += size;
    }

    pub(crate) fn size(&self, register: &str) -> usize {
        self.registers.get(register).map_or(0, |&(_, size)| size)
    }

    pub(crate) fn count(&self, name: &str) -> usize {
        self.operations.iter().filter(|it| it.name == name).count()
    }

    /// Asserts that `x` and `y` become `x` and `y` + `value`, with clean ancillas and no phase, for
    /// each pattern of outcomes. With no register `out`, `value` must go into the sign.
    pub(crate) fn assert_maps(&self, x: &[bool], y: &[bool], value: &[bool]) {
        let padded = |y: &[bool]| {
            let mut bits = [x, &y[..self.size("out")]].concat();
            bits.resize(self.qubits, false);
            bits
        };
        let sum = Vec::from_iter(y.iter().zip(value).map(|(a, b)| a != b));
        let is_negated = self.size("out") == 0 && value == [true];
        let patterns: [fn(usize) -> bool; 3] = [|_| false, |_| true, |n| n.count_ones() % 2 == 1];
        for outcome in &patterns[..if self.bits == 0 { 1 } else { 3 }] {
            let [(bits, amplitude)] = &self.run(padded(y), outcome)[..] else {
                panic!("no basis state is left");
            };
            assert_eq!(*bits, padded(&sum), "on {x:?}");
            let wanted = if is_negated { -1.0 } else { 1.0 };
            assert!((amplitude - wanted).abs() < 1e-6, "{amplitude} on {x:?}");
        }
    }

    /// The state in the end, if the measurement of each number has this `outcome`.
    fn run(&self, start: Vec<bool>, outcome: impl Fn(usize) -> bool) -> State {
        let (mut state, mut bits, mut measured) = (vec![(start, 1.0)], vec![false; self.bits], 0);
        for Operation { name, qubits, bit } in &self.operations {
            let (&target, controls) = qubits.split_last().unwrap();
            match (name.as_str(), *bit) {
                ("measure", Some(bit)) => {
                    bits[bit] = outcome(measured);
                    measured += 1;
                    state.retain(|(basis, _)| basis[target] == bits[bit]);
                    // The amplitude stays 1 only if the outcome had a chance of one half.
                    state.iter_mut().for_each(|it| it.1 *= 2f64.sqrt());
                }
                (_, Some(bit)) if !bits[bit] => {}
                ("h", _) => state = hadamard(state, target),
                ("x" | "cx" | "ccx", _) => {
                    for (basis, _) in &mut state {
                        basis[target] ^= controls.iter().all(|&it| basis[it]);
                    }
                }
                ("z" | "cz", _) => {
                    let hit = state.iter_mut();
                    let hit = hit.filter(|(basis, _)| qubits.iter().all(|&it| basis[it]));
                    hit.for_each(|it| it.1 = -it.1);
                }
                _ => panic!("no gate is called {name}"),
            }
        }
        state
    }
}

fn hadamard(state: State, qubit: usize) -> State {
    let mut next = State::new();
    for (mut basis, amplitude) in state {
        let signs = [1.0, if basis[qubit] { -1.0 } else { 1.0 }];
        for (value, sign) in [false, true].into_iter().zip(signs) {
            basis[qubit] = value;
            let share = sign * amplitude / 2f64.sqrt();
            match next.iter_mut().find(|it| it.0 == basis) {
                Some(known) => known.1 += share,
                None => next.push((basis.clone(), share)),
            }
        }
    }
    next.retain(|it| it.1.abs() > 1e-9);
    next
}
