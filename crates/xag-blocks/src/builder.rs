//! The circuit under construction, and operations on single bits.

use std::fmt;
use std::ops::Range;

use xag_core::internal::SharingBuilder;
use xag_core::{Gate, Signal, Xag};

/// Gates are shared within runs of this many, which bounds the memory that sharing takes.
const SHARING_RUN: usize = 1 << 20;

/// Adds arithmetic to a circuit. Constant and repeated gates are left out.
///
/// As with an [`Xag`], a signal that names no node of this circuit panics.
pub struct Builder {
    gates: SharingBuilder,
}

impl fmt::Debug for Builder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Builder")
            .field("nodes", &self.gates.xag.nodes())
            .finish_non_exhaustive()
    }
}

impl Builder {
    /// A circuit with no gates.
    pub fn new(inputs: usize) -> Self {
        Self {
            gates: SharingBuilder::new(inputs, 0),
        }
    }

    /// The signals of the inputs with these indices, counted from 0.
    pub fn inputs(&self, indices: Range<usize>) -> Vec<Signal> {
        indices.map(|index| self.gates.xag.input(index)).collect()
    }

    /// The circuit with these outputs, and only the gates that they need.
    pub fn finish(self, outputs: &[Signal]) -> Xag {
        self.gates.finish(outputs)
    }

    /// Copies the gates of `circuit`, fed by `inputs`, and returns the signals of its outputs.
    ///
    /// # Panics
    /// Unless there is one signal for each input of `circuit`.
    pub fn append(&mut self, circuit: &Xag, inputs: &[Signal]) -> Vec<Signal> {
        assert_eq!(inputs.len(), circuit.inputs(), "one signal for each input");
        let mut images = [&[Signal::FALSE], inputs].concat();
        for gate in circuit.gates() {
            images.push(match gate.mapped(&images) {
                Gate::And(a, b) => self.and(a, b),
                Gate::Xor(a, b) => self.xor(a, b),
            });
        }
        let outputs = circuit.outputs().iter();
        outputs.map(|output| output.mapped(&images)).collect()
    }

    /// Conjunction.
    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        self.bound_memory();
        self.gates.and(a, b)
    }

    /// Exclusive or.
    pub fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        self.bound_memory();
        self.gates.xor(a, b)
    }

    /// Disjunction.
    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    /// `then` where `condition` is 1, else `otherwise`.
    pub fn mux(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        match (condition, then) {
            (Signal::TRUE, _) => then,
            (_, Signal::FALSE) => self.and(!condition, otherwise),
            _ => {
                let difference = self.xor(then, otherwise);
                let change = self.and(condition, difference);
                self.xor(otherwise, change)
            }
        }
    }

    /// 1 where all of `bits` are.
    pub fn all(&mut self, bits: &[Signal]) -> Signal {
        match bits {
            [] => Signal::TRUE,
            &[only] => only,
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let (low, high) = (self.all(low), self.all(high));
                self.and(low, high)
            }
        }
    }

    /// 1 where any of `bits` is.
    pub fn any(&mut self, bits: &[Signal]) -> Signal {
        !self.all(&bits.iter().map(|&bit| !bit).collect::<Vec<_>>())
    }

    /// The two signals, exchanged where `condition` is 1.
    pub(crate) fn swap_if(&mut self, condition: Signal, a: Signal, b: Signal) -> (Signal, Signal) {
        let difference = self.xor(a, b);
        let change = self.and(condition, difference);
        (self.xor(a, change), self.xor(b, change))
    }

    /// The two lists, exchanged where `condition` is 1.
    pub(crate) fn swap_all_if(
        &mut self,
        condition: Signal,
        a: &[Signal],
        b: &[Signal],
    ) -> (Vec<Signal>, Vec<Signal>) {
        let pairs = a.iter().zip(b);
        pairs.map(|(&a, &b)| self.swap_if(condition, a, b)).unzip()
    }

    pub(crate) fn invert_all_if(&mut self, condition: Signal, bits: &[Signal]) -> Vec<Signal> {
        bits.iter().map(|&bit| self.xor(bit, condition)).collect()
    }

    fn bound_memory(&mut self) {
        if self.gates.xag.nodes().is_multiple_of(SHARING_RUN) {
            self.gates.forget();
        }
    }
}
