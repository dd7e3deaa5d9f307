//! Writes a quantum oracle in OpenQASM 2: compute, copy out, uncompute.
//!
//! Each AND has an ancilla. Its factors are summed in place, on one qubit of each, and undone after
//! the Toffoli, so an XOR needs no qubit.

use std::io::{self, Write};
use std::rc::Rc;

use xag_core::{Gate, Signal, Xag};

use super::layout::{Out, write_comments};
use crate::Netlist;

/// The most terms that the sums may hold at once. Each term of a factor takes four CNOTs.
const MAX_TERMS: usize = 1 << 25;
/// With the uncomputation by measurement of Gidney, *Halving the cost of quantum addition* (2018).
const T_GATES_PER_AND: usize = 4;

/// A sum of qubits, and perhaps of 1. The inputs come first, and then the ancillas.
#[derive(Clone, Default)]
struct Sum {
    /// Rising.
    qubits: Rc<[u32]>,
    is_inverted: bool,
}

impl Sum {
    fn of(qubit: usize) -> Self {
        Self {
            qubits: [qubit as u32].into(),
            is_inverted: false,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        let mut all = [&self.qubits[..], &other.qubits].concat();
        all.sort();
        let runs = all.chunk_by(u32::eq).filter(|run| run.len() == 1);
        Self {
            qubits: runs.map(|run| run[0]).collect(),
            is_inverted: self.is_inverted != other.is_inverted,
        }
    }

    /// The product, if it is a sum too.
    fn times(&self, other: &Self) -> Option<Self> {
        let only_if = |sum: &Self, condition: bool| {
            if condition {
                sum.clone()
            } else {
                Self::default()
            }
        };
        match (self.qubits.is_empty(), other.qubits.is_empty()) {
            (true, _) => Some(only_if(other, self.is_inverted)),
            (_, true) => Some(only_if(self, other.is_inverted)),
            _ => (self.qubits == other.qubits)
                .then(|| only_if(self, self.is_inverted == other.is_inverted)),
        }
    }

    fn qubit_outside(&self, other: &Self) -> Option<u32> {
        let mut qubits = self.qubits.iter().copied();
        qubits.find(|qubit| other.qubits.binary_search(qubit).is_err())
    }
}

struct Oracle {
    inputs: usize,
    ands: Vec<[Sum; 2]>,
    outputs: Vec<Sum>,
}

impl Oracle {
    fn of(xag: &Xag) -> io::Result<Self> {
        let fanins = xag.gates().iter().flat_map(|gate| gate.fanins());
        let mut readers = vec![0u32; xag.nodes()];
        for signal in fanins.chain(xag.outputs().iter().copied()) {
            readers[signal.node()] += 1;
        }
        let mut sums = vec![Sum::default()];
        sums.extend((0..xag.inputs()).map(Sum::of));
        let (mut ands, mut terms) = (Vec::new(), xag.inputs());
        // A sum is let go with its last reader.
        let mut read = |sums: &mut [Sum], terms: &mut usize, signal: Signal| {
            let mut sum = sums[signal.node()].clone();
            sum.is_inverted ^= signal.is_inverted();
            readers[signal.node()] -= 1;
            if readers[signal.node()] == 0 {
                *terms -= std::mem::take(&mut sums[signal.node()]).qubits.len();
            }
            sum
        };
        for &gate in xag.gates() {
            let [a, b] = gate
                .fanins()
                .map(|fanin| read(&mut sums, &mut terms, fanin));
            let sum = match gate {
                Gate::Xor(..) => a.plus(&b),
                Gate::And(..) => a.times(&b).unwrap_or_else(|| {
                    terms += a.qubits.len() + b.qubits.len();
                    ands.push([a, b]);
                    Sum::of(xag.inputs() + ands.len() - 1)
                }),
            };
            terms += sum.qubits.len();
            sums.push(sum);
            if terms > MAX_TERMS {
                let cause = format!(
                    "the sums of this circuit have over {MAX_TERMS} terms, too many for an oracle"
                );
                return Err(io::Error::other(cause));
            }
        }
        let outputs = xag
            .outputs()
            .iter()
            .map(|&it| read(&mut sums, &mut terms, it));
        Ok(Self {
            inputs: xag.inputs(),
            outputs: outputs.collect(),
            ands,
        })
    }

    fn name(&self, qubit: u32) -> String {
        match (qubit as usize).checked_sub(self.inputs) {
            Some(ancilla) => format!("anc[{ancilla}]"),
            None => format!("inp[{qubit}]"),
        }
    }

    /// Adds `sum` to the qubit `target`, but for that qubit itself.
    fn add(&self, sum: &Sum, target: &str, out: &mut Out) -> io::Result<()> {
        let mut sources = sum.qubits.iter().map(|&qubit| self.name(qubit));
        sources.try_for_each(|source| match source == target {
            true => Ok(()),
            false => writeln!(out, "cx {source}, {target};"),
        })?;
        match sum.is_inverted {
            true => writeln!(out, "x {target};"),
            false => Ok(()),
        }
    }

    /// Adds an AND to its ancilla. The first factor goes onto a qubit that the second does not hold.
    fn toggle(&self, index: usize, out: &mut Out) -> io::Result<()> {
        let [mut first, mut second] = self.ands[index].each_ref();
        if first.qubit_outside(second).is_none() {
            (first, second) = (second, first);
        }
        let qubit = first.qubit_outside(second).expect("the factors differ");
        let [a, b] = [qubit, second.qubits[0]].map(|qubit| self.name(qubit));
        self.add(first, &a, out)?;
        self.add(second, &b, out)?;
        writeln!(out, "ccx {a}, {b}, anc[{index}];")?;
        self.add(second, &b, out)?;
        self.add(first, &a, out)
    }
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let oracle = Oracle::of(&netlist.xag.simplified())?;
    let (inputs, outputs, ands) = (oracle.inputs, oracle.outputs.len(), oracle.ands.len());
    writeln!(out, "OPENQASM 2.0;\ninclude \"qelib1.inc\";")?;
    write_comments(netlist, "//", "", out)?;
    writeln!(
        out,
        "// Maps |x>|y>|0> to |x>|y + f(x)>|0>.\n\
         // Qubits: {} (inputs {inputs}, outputs {outputs}, ancillas {ands}). Toffolis: {}.\n\
         // T count: {}, at {T_GATES_PER_AND} for an AND that is uncomputed by measurement.",
        inputs + outputs + ands,
        2 * ands,
        T_GATES_PER_AND * ands,
    )?;
    let registers = [("inp", inputs), ("out", outputs), ("anc", ands)];
    for (name, size) in registers.into_iter().filter(|&(_, size)| size > 0) {
        writeln!(out, "qreg {name}[{size}];")?;
    }
    (0..ands).try_for_each(|index| oracle.toggle(index, out))?;
    for (index, sum) in oracle.outputs.iter().enumerate() {
        oracle.add(sum, &format!("out[{index}]"), out)?;
    }
    (0..ands)
        .rev()
        .try_for_each(|index| oracle.toggle(index, out))
}
