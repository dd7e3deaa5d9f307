//! Prints the oracle of `xag-quantum`: unitary in OpenQASM 2, or with measurements in OpenQASM 3.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use xag_quantum::{Counts, Gate, Oracle, Uncompute};

use super::layout::{Out, write_comments};
use super::names;
use crate::{Format, Netlist};

impl Netlist {
    /// As [`write`](Self::write) in `qasm3` if ANDs are uncomputed by measurement, and else in
    /// `qasm`, and returns what the oracle costs. If there is no oracle, nothing is written, and the
    /// error holds an [`xag_quantum::Error`].
    pub fn write_oracle(&self, uncompute: Uncompute, mut out: impl Write) -> io::Result<Counts> {
        let mut out = BufWriter::new(&mut out as &mut dyn Write);
        let counts = write(&self.in_order_for(Format::Qasm), uncompute, &mut out)?;
        out.into_inner()?;
        Ok(counts)
    }
}

pub(super) fn write_unitary(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    write(netlist, Uncompute::Toffoli, out).map(drop)
}

pub(super) fn write_measuring(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    write(netlist, Uncompute::Measurement, out).map(drop)
}

fn write(netlist: &Netlist, uncompute: Uncompute, out: &mut Out) -> io::Result<Counts> {
    let oracle = Oracle::new(&netlist.xag, netlist.oracle_options).map_err(io::Error::other)?;
    let counts = oracle.counts(uncompute);
    match uncompute {
        Uncompute::Toffoli => writeln!(out, "OPENQASM 2.0;\ninclude \"qelib1.inc\";")?,
        Uncompute::Measurement => writeln!(out, "OPENQASM 3.0;\ninclude \"stdgates.inc\";")?,
    }
    write_comments(netlist, "//", "", out)?;
    write_summary(&oracle, counts, out)?;
    for (name, size) in registers(&oracle).into_iter().filter(|it| it.1 > 0) {
        match uncompute {
            Uncompute::Toffoli => writeln!(out, "qreg {name}[{size}];")?,
            Uncompute::Measurement => writeln!(out, "qubit[{size}] {name};")?,
        }
    }
    if counts.measurements > 0 {
        writeln!(out, "bit[{}] m;", oracle.ancillas())?;
    }
    let ports = (netlist.input_names().into_iter()).chain(netlist.output_names());
    for (number, name) in (0..).zip(ports.take(oracle.inputs() + oracle.outputs())) {
        let qubit = Qubit::of(&oracle, number);
        writeln!(out, "// {qubit} is {}", names::comment(&name))?;
    }
    (oracle.gates().iter()).try_for_each(|&gate| write_gate(&oracle, gate, uncompute, out))?;
    Ok(counts)
}

fn write_summary(oracle: &Oracle, counts: Counts, out: &mut Out) -> io::Result<()> {
    let map = match oracle.is_phase() {
        true => "|x>|0> to (-1)^f(x)|x>|0>",
        false => "|x>|y>|0> to |x>|y + f(x)>|0>",
    };
    let [inputs, outputs, ancillas] = registers(oracle).map(|(_, size)| size);
    let Counts {
        qubits,
        toffolis,
        t_count,
        toffoli_depth,
        cnots,
        measurements,
        ..
    } = counts;
    writeln!(
        out,
        "// Maps {map}.\n\
         // Qubits: {qubits} (inputs {inputs}, outputs {outputs}, ancillas {ancillas}). Toffolis: {toffolis}.\n\
         // T count: {t_count}, at 4 for an AND that is uncomputed by measurement.\n\
         // Toffoli depth: {toffoli_depth}. CNOTs: {cnots}. Measurements: {measurements}."
    )
}

fn write_gate(oracle: &Oracle, gate: Gate, uncompute: Uncompute, out: &mut Out) -> io::Result<()> {
    let qubit = |number| Qubit::of(oracle, number);
    match gate {
        Gate::X(a) => writeln!(out, "x {};", qubit(a)),
        Gate::Z(a) => writeln!(out, "z {};", qubit(a)),
        Gate::Cnot(a, b) => writeln!(out, "cx {}, {};", qubit(a), qubit(b)),
        Gate::Cz(a, b) => writeln!(out, "cz {}, {};", qubit(a), qubit(b)),
        Gate::Unand(a, b, ancilla) if uncompute == Uncompute::Measurement => {
            let [a, b, ancilla] = [a, b, ancilla].map(qubit);
            let bit = ancilla.index;
            writeln!(out, "h {ancilla};\nm[{bit}] = measure {ancilla};")?;
            writeln!(out, "if (m[{bit}]) {{ cz {a}, {b}; x {ancilla}; }}")
        }
        Gate::Toffoli(a, b, c) | Gate::And(a, b, c) | Gate::Unand(a, b, c) => {
            writeln!(out, "ccx {}, {}, {};", qubit(a), qubit(b), qubit(c))
        }
        _ => Err(io::Error::other(format!("{gate:?} has no OpenQASM"))),
    }
}

fn registers(oracle: &Oracle) -> [(&'static str, usize); 3] {
    [
        ("inp", oracle.inputs()),
        ("out", oracle.outputs()),
        ("anc", oracle.ancillas()),
    ]
}

struct Qubit {
    register: &'static str,
    index: usize,
}

impl Qubit {
    fn of(oracle: &Oracle, number: u32) -> Self {
        let ([inputs, outputs, ancillas], mut index) = (registers(oracle), number as usize);
        for (register, size) in [inputs, outputs] {
            if index < size {
                return Self { register, index };
            }
            index -= size;
        }
        let register = ancillas.0;
        Self { register, index }
    }
}

impl Display for Qubit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}[{}]", self.register, self.index)
    }
}
