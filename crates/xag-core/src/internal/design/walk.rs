//! Runs a design gate by gate. Only the modules that are under way hold values.

use super::error::{DesignError, MAX_RUN, MAX_UNFOLDED, require_size};
use super::module::Module;
use crate::{Gate, Signal, Stop, Xag};

/// What the wires carry in a walk, and what gates and calls make of it.
pub(super) trait Logic: Sized {
    type Value: Copy;
    type Error;

    /// The value of node 0.
    const FALSE: Self::Value;

    fn read(values: &[Self::Value], signal: Signal) -> Self::Value;

    fn gate(&mut self, values: &[Self::Value], gate: Gate) -> Result<Self::Value, Self::Error>;

    fn call(
        &mut self,
        callee: &Module,
        arguments: &[Self::Value],
    ) -> Result<Vec<Self::Value>, Self::Error>;
}

pub(super) fn go_on(stop: &Stop) -> Result<(), DesignError> {
    match stop.is_due() {
        true => Err(DesignError::Stopped),
        false => Ok(()),
    }
}

struct Simulation<'a>(&'a Stop);

impl Logic for Simulation<'_> {
    type Value = u64;
    type Error = DesignError;
    const FALSE: u64 = 0;

    #[inline]
    fn read(values: &[u64], signal: Signal) -> u64 {
        values[signal.node()] ^ u64::from(signal.is_inverted()).wrapping_neg()
    }

    #[inline]
    fn gate(&mut self, values: &[u64], gate: Gate) -> Result<u64, DesignError> {
        Ok(match gate {
            Gate::And(a, b) => Self::read(values, a) & Self::read(values, b),
            Gate::Xor(a, b) => Self::read(values, a) ^ Self::read(values, b),
        })
    }

    fn call(&mut self, callee: &Module, arguments: &[u64]) -> Result<Vec<u64>, DesignError> {
        go_on(self.0)?;
        callee.walk(self, arguments)
    }
}

struct Stream<'a, F>(&'a Stop, F);

impl<E: From<DesignError>, F: FnMut(Gate) -> Result<Signal, E>> Logic for Stream<'_, F> {
    type Value = Signal;
    type Error = E;
    const FALSE: Signal = Signal::FALSE;

    fn read(values: &[Signal], signal: Signal) -> Signal {
        signal.mapped(values)
    }

    fn gate(&mut self, values: &[Signal], gate: Gate) -> Result<Signal, E> {
        self.1(gate.mapped(values))
    }

    fn call(&mut self, callee: &Module, arguments: &[Signal]) -> Result<Vec<Signal>, E> {
        go_on(self.0)?;
        callee.walk(self, arguments)
    }
}

impl Module {
    pub(super) fn walk<L: Logic>(
        &self,
        logic: &mut L,
        inputs: &[L::Value],
    ) -> Result<Vec<L::Value>, L::Error> {
        assert_eq!(inputs.len(), self.inputs(), "one value for each input");
        let (gates, outputs) = (self.body.gates(), self.body.outputs());
        let mut values = vec![L::FALSE; self.body.nodes()];
        values[1..=inputs.len()].copy_from_slice(inputs);
        let read = |values: &[L::Value], signals: &[Signal]| {
            Vec::from_iter(signals.iter().map(|&signal| L::read(values, signal)))
        };
        let (first_gate, mut done) = (1 + self.body.inputs(), 0);
        let mut run_until = |end: usize, logic: &mut L, values: &mut [L::Value]| {
            while done < end {
                values[first_gate + done] = logic.gate(values, gates[done])?;
                done += 1;
            }
            Ok(())
        };
        for (callee, site) in &self.calls {
            run_until(site.gates, logic, &mut values)?;
            let results = logic.call(callee, &read(&values, &outputs[site.arguments.clone()]))?;
            values[site.results.clone()].copy_from_slice(&results);
        }
        run_until(gates.len(), logic, &mut values)?;
        Ok(read(&values, &outputs[..self.outputs()]))
    }

    /// Refuses a design that is too large to be run gate by gate.
    pub fn require_runnable(&self) -> Result<(), DesignError> {
        require_size(self.size().into(), MAX_RUN, "run")
    }

    /// Refuses a design that is too large to be unfolded in memory.
    pub fn require_unfoldable(&self) -> Result<(), DesignError> {
        require_size(self.size().into(), MAX_UNFOLDED, "held in memory")
    }

    /// As [`Xag::simulate`].
    pub fn simulate(&self, inputs: &[u64], stop: &Stop) -> Result<Vec<u64>, DesignError> {
        self.require_runnable()?;
        self.walk(&mut Simulation(stop), inputs)
    }

    /// Hands each gate of the unfolded design to `sink`, and returns the outputs. The inputs are
    /// the nodes from 1 on, and the sink says which signal each gate is.
    pub fn stream<E: From<DesignError>>(
        &self,
        stop: &Stop,
        sink: impl FnMut(Gate) -> Result<Signal, E>,
    ) -> Result<Vec<Signal>, E> {
        self.require_runnable()?;
        let inputs = Vec::from_iter((1..=self.inputs()).map(|node| Signal::new(node, false)));
        self.walk(&mut Stream(stop, sink), &inputs)
    }

    /// The circuit with a copy of the gates for each call.
    pub fn unfolded(&self) -> Result<Xag, DesignError> {
        self.require_unfoldable()?;
        let mut xag = Xag::new(self.inputs());
        let add = |gate| Ok::<_, DesignError>(xag.add_gate(gate));
        for output in self.stream(&Stop::never(), add)? {
            xag.add_output(output);
        }
        Ok(xag)
    }
}
