//! A circuit under construction whose wires go by names.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use xag_core::Signal;

use super::wiring::Wiring;
use crate::error::{Result, quoted};
use crate::format::Format;
use crate::netlist::Netlist;

/// A name may be used before the line that defines it.
pub(super) struct NamedWiring<'a> {
    pub(super) wiring: Wiring,
    wires: FxHashMap<Cow<'a, str>, usize>,
    inputs: Vec<Cow<'a, str>>,
    outputs: Vec<Cow<'a, str>>,
}

impl<'a> NamedWiring<'a> {
    pub(super) fn new() -> Self {
        Self {
            wiring: Wiring::new(),
            wires: FxHashMap::default(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        }
    }

    pub(super) fn signal(&mut self, name: impl Into<Cow<'a, str>>) -> Result<Signal> {
        let name = name.into();
        let wire = match self.wires.get(&name) {
            Some(&wire) => wire,
            None => *self.wires.entry(name).or_insert(self.wiring.add_wires(1)?),
        };
        Ok(Signal::new(wire, false))
    }

    pub(super) fn add_input(&mut self, name: impl Into<Cow<'a, str>>) -> Result<()> {
        let name = name.into();
        let wire = self.signal(name.clone())?.node();
        self.wiring.add_input(wire, |_| quoted(&name))?;
        self.inputs.push(name);
        Ok(())
    }

    pub(super) fn add_output(&mut self, name: impl Into<Cow<'a, str>>) -> Result<()> {
        let name = name.into();
        let signal = self.signal(name.clone())?;
        self.outputs.push(name);
        self.wiring.add_output(signal)
    }

    /// Gives the wire called `name` its value.
    pub(super) fn define(&mut self, name: impl Into<Cow<'a, str>>, value: Signal) -> Result<()> {
        let name = name.into();
        let wire = self.signal(name.clone())?.node();
        self.wiring.drive(wire, value, |_| quoted(&name))
    }

    pub(super) fn finish(self, format: Format) -> Result<Netlist> {
        let xag = self.wiring.finish(|wire| {
            let entry = self.wires.iter().find(|&(_, &known)| known == wire);
            quoted(entry.map_or("", |(name, _)| name))
        })?;
        let mut netlist = Netlist::new(xag)
            .with_input_names(self.inputs)
            .with_output_names(self.outputs);
        netlist.format = Some(format);
        Ok(netlist)
    }
}
