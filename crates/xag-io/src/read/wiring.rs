//! Collects wires and gates in any order, and sorts them into a circuit without recursion.

use std::ops::Range;

use xag_core::{Gate, Signal, Xag};

use crate::error::{Error, Result};
use crate::limits::{MAX_WIRES, check_port_count};

#[derive(Clone, Copy, PartialEq)]
enum Driver {
    Missing,
    /// Already a node of the circuit.
    Node(Signal),
    Copy(Signal),
    Gate(Gate),
}

#[derive(Clone, Copy)]
struct Wire {
    driver: Driver,
    line: u32,
    on_path: bool,
}

/// A circuit under construction. Its signals count wires, not nodes; wire 0 is the constant.
pub(super) struct Wiring {
    wires: Vec<Wire>,
    inputs: usize,
    outputs: Vec<(Signal, usize)>,
    probes: Vec<Signal>,
    /// The line being read, which errors about the wires made now will name.
    pub(super) line: usize,
}

impl Wiring {
    pub(super) fn new() -> Self {
        let constant = Wire {
            driver: Driver::Node(Signal::FALSE),
            line: 0,
            on_path: false,
        };
        Self {
            wires: vec![constant],
            inputs: 0,
            outputs: Vec::new(),
            probes: Vec::new(),
            line: 1,
        }
    }

    /// Adds `count` wires that nothing drives yet, and returns the number of the first.
    pub(super) fn add_wires(&mut self, count: usize) -> Result<usize> {
        let first = self.wires.len();
        if count > MAX_WIRES - first {
            let cause = format!("the circuit has more than {MAX_WIRES} wires and gates");
            return Err(Error::new(cause, "split it").on_line(self.line));
        }
        let wire = Wire {
            driver: Driver::Missing,
            line: self.line as u32,
            on_path: false,
        };
        self.wires.resize(first + count, wire);
        Ok(first)
    }

    pub(super) fn add_gate(&mut self, gate: Gate) -> Result<Signal> {
        let wire = self.add_wires(1)?;
        self.wires[wire].driver = Driver::Gate(gate);
        Ok(Signal::new(wire, false))
    }

    /// An AND, or no gate if a fan-in is constant.
    pub(super) fn and(&mut self, a: Signal, b: Signal) -> Result<Signal> {
        match a.min(b) {
            Signal::FALSE => Ok(Signal::FALSE),
            Signal::TRUE => Ok(a.max(b)),
            _ => self.add_gate(Gate::And(a, b)),
        }
    }

    pub(super) fn or(&mut self, a: Signal, b: Signal) -> Result<Signal> {
        Ok(!self.and(!a, !b)?)
    }

    /// An XOR, or no gate if a fan-in is constant.
    pub(super) fn xor(&mut self, a: Signal, b: Signal) -> Result<Signal> {
        match a.min(b) {
            low if low.node() == 0 => Ok(a.max(b).invert_if(low.is_inverted())),
            _ => self.add_gate(Gate::Xor(a, b)),
        }
    }

    /// `condition ? yes : no`, with one AND.
    pub(super) fn select(&mut self, condition: Signal, yes: Signal, no: Signal) -> Result<Signal> {
        if condition.node() == 0 {
            return Ok(if condition == Signal::TRUE { yes } else { no });
        }
        let difference = self.xor(yes, no)?;
        let change = self.and(condition, difference)?;
        self.xor(change, no)
    }

    /// Copies the gates of `circuit`, with one signal for each of its inputs. Returns its outputs.
    pub(super) fn append(&mut self, circuit: &Xag, inputs: &[Signal]) -> Result<Vec<Signal>> {
        let mut images = [&[Signal::FALSE], inputs].concat();
        for gate in circuit.gates() {
            images.push(match gate.mapped(&images) {
                Gate::And(a, b) => self.and(a, b)?,
                Gate::Xor(a, b) => self.xor(a, b)?,
            });
        }
        let outputs = circuit.outputs().iter();
        Ok(outputs.map(|output| output.mapped(&images)).collect())
    }

    /// Makes `wire` the next input.
    pub(super) fn add_input(&mut self, wire: usize, name: impl Fn(usize) -> String) -> Result<()> {
        self.inputs += 1;
        check_port_count(self.inputs, "inputs").map_err(|error| error.on_line(self.line))?;
        self.set_driver(wire, Driver::Node(Signal::new(self.inputs, false)), name)
    }

    pub(super) fn add_output(&mut self, signal: Signal) -> Result<()> {
        self.outputs.push((signal, self.line));
        check_port_count(self.outputs.len(), "outputs").map_err(|error| error.on_line(self.line))
    }

    /// The numbers of inputs and outputs so far.
    pub(super) fn ports(&self) -> (usize, usize) {
        (self.inputs, self.outputs.len())
    }

    /// Leaves a hole in the circuit: fresh wires that stand for its `results` become the next
    /// inputs, and its `operands` the next outputs. Returns the node of the first result.
    pub(super) fn cut(&mut self, results: Range<usize>, operands: &[Signal]) -> usize {
        let first = self.inputs + 1;
        for wire in &mut self.wires[results] {
            self.inputs += 1;
            wire.driver = Driver::Node(Signal::new(self.inputs, false));
        }
        (self.outputs).extend(operands.iter().map(|&operand| (operand, self.line)));
        first
    }

    /// Adds outputs after all others, only to learn the nodes of these signals. One that nothing
    /// drives is 0 there, and no error.
    pub(super) fn probe(&mut self, signals: impl IntoIterator<Item = Signal>) {
        self.probes.extend(signals);
    }

    /// Gives `wire` the value of `source`. `name` says how a message calls a wire.
    pub(super) fn drive(
        &mut self,
        wire: usize,
        source: Signal,
        name: impl Fn(usize) -> String,
    ) -> Result<()> {
        self.set_driver(wire, Driver::Copy(source), name)
    }

    fn set_driver(
        &mut self,
        wire: usize,
        driver: Driver,
        name: impl Fn(usize) -> String,
    ) -> Result<()> {
        let old = self.wires[wire];
        let cause = match old.driver {
            Driver::Missing => {
                (self.wires[wire].driver, self.wires[wire].line) = (driver, self.line as u32);
                return Ok(());
            }
            Driver::Node(_) => format!("{} is already an input (line {})", name(wire), old.line),
            _ => format!("{} is already driven on line {}", name(wire), old.line),
        };
        Err(Error::new(cause, "give each wire one driver").on_line(self.line))
    }

    /// The circuit, with the gates in the order of the file wherever that order is possible.
    pub(super) fn finish(mut self, name: impl Fn(usize) -> String) -> Result<Xag> {
        let mut xag = Xag::new(self.inputs);
        let mut path = Vec::new();
        for wire in 0..self.wires.len() {
            if let Driver::Gate(_) = self.wires[wire].driver {
                self.build(wire, &mut xag, &mut path, &name)?;
            }
        }
        for (output, line) in std::mem::take(&mut self.outputs) {
            self.line = line;
            let node = self.build(output.node(), &mut xag, &mut path, &name)?;
            xag.add_output(node.invert_if(output.is_inverted()));
        }
        for probe in std::mem::take(&mut self.probes) {
            path.clear();
            let node = self.build(probe.node(), &mut xag, &mut path, &name);
            xag.add_output(node.unwrap_or(Signal::FALSE).invert_if(probe.is_inverted()));
        }
        Ok(xag)
    }

    /// The node of `signal`, or else the wire that has to be built first.
    fn built(&self, signal: Signal) -> std::result::Result<Signal, usize> {
        match self.wires[signal.node()].driver {
            Driver::Node(node) => Ok(node.invert_if(signal.is_inverted())),
            _ => Err(signal.node()),
        }
    }

    fn build(
        &mut self,
        root: usize,
        xag: &mut Xag,
        path: &mut Vec<usize>,
        name: &impl Fn(usize) -> String,
    ) -> Result<Signal> {
        let mut node = Signal::FALSE;
        path.push(root);
        while let Some(&wire) = path.last() {
            self.wires[wire].on_path = true;
            let both = |a, b| self.built(a).and_then(|a| Ok((a, self.built(b)?)));
            let step = match self.wires[wire].driver {
                Driver::Missing => return Err(self.undriven(wire, path, name)),
                Driver::Node(node) => Ok(node),
                Driver::Copy(source) => self.built(source),
                Driver::Gate(Gate::And(a, b)) => both(a, b).map(|(a, b)| xag.and(a, b)),
                Driver::Gate(Gate::Xor(a, b)) => both(a, b).map(|(a, b)| xag.xor(a, b)),
            };
            match step {
                Ok(built) => {
                    node = built;
                    self.wires[wire].driver = Driver::Node(node);
                    path.pop();
                }
                Err(fanin) if self.wires[fanin].on_path => return Err(self.cycle(path, name)),
                Err(fanin) => path.push(fanin),
            }
        }
        Ok(node)
    }

    fn undriven(&self, wire: usize, path: &[usize], name: &impl Fn(usize) -> String) -> Error {
        let reader = path.iter().rev().nth(1);
        let line = reader.map_or(self.line, |&reader| self.wires[reader].line as usize);
        let cause = format!("{} is used, but nothing drives it", name(wire));
        Error::new(cause, "define it, or make it an input").on_line(line)
    }

    fn cycle(&self, path: &[usize], name: &impl Fn(usize) -> String) -> Error {
        // A gate reads only older wires, so every cycle passes through a copy, which has a name.
        let is_copy = |wire: &usize| matches!(self.wires[*wire].driver, Driver::Copy(_));
        let wire = path.iter().copied().rfind(is_copy).unwrap_or_default();
        let cause = format!("{} depends on itself", name(wire));
        let error = Error::new(
            cause,
            "break the cycle: only combinational circuits are read",
        );
        error.on_line(self.wires[wire].line as usize)
    }
}
