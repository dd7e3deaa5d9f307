//! Finds inputs by their names, and makes constants of them.

use xag_core::{Signal, Xag};

use crate::error::{Error, quoted};
use crate::netlist::{BitRange, ModulePort, Netlist, indexed};

impl Netlist {
    /// The inputs, counted from 0 and in order, that `label` names: one wire, a vector `a`, a slice
    /// `a[15:8]` or `a[8+:8]`, or a run of wires `x1:x8`. This gives each of two parties a byte:
    ///
    /// ```
    /// # use xag_io::Netlist;
    /// let design = "module m(input [15:0] bids, output y); assign y = &bids; endmodule";
    /// let netlist = Netlist::parse(design.as_bytes())?;
    /// let parties = ["bids[7:0]", "bids[15:8]"].map(|label| netlist.find_inputs(label).unwrap());
    /// assert_eq!(netlist.with_input_values(&parties)?.input_groups(), [8, 8]);
    /// # Ok::<(), xag_io::Error>(())
    /// ```
    pub fn find_inputs(&self, label: &str) -> Option<Vec<usize>> {
        let names = self.input_names();
        let wire = |name: &str| names.iter().position(|known| known == name);
        let bits_of = |vector: &str, low: i64, high: i64| {
            let is_inside = |(name, index)| name == vector && (low..=high).contains(&index);
            let inputs = 0..names.len();
            Vec::from_iter(inputs.filter(|&input| indexed(&names[input]).is_some_and(is_inside)))
        };
        let vector = || Some(bits_of(label, i64::MIN, i64::MAX)).filter(|bits| !bits.is_empty());
        let slice = || {
            let (vector, low, high) = slice_of(label)?;
            Some(bits_of(vector, low, high)).filter(|bits| bits.len() as i64 == high - low + 1)
        };
        let run = || {
            let (first, last) = label.split_once(':')?;
            Some(Vec::from_iter(wire(first)?..=wire(last)?)).filter(|run| !run.is_empty())
        };
        let single = wire(label).map(|wire| vec![wire]);
        single.or_else(vector).or_else(slice).or_else(run)
    }

    /// Gives each of these inputs, counted from 0, its value. They are no ports of the result, and
    /// the gates that they settle are gone. Inputs without names are numbered anew.
    pub fn with_fixed_inputs(mut self, values: &[(usize, bool)]) -> Result<Self, Error> {
        let names = self.input_names();
        let mut fixed = vec![None; names.len()];
        for &(input, value) in values {
            let Some(name) = names.get(input) else {
                let mend = format!("count the {} inputs from 0", names.len());
                return Err(Error::new(format!("there is no input {input}"), mend));
            };
            if fixed[input].replace(value).is_some() {
                let cause = format!("{} is fixed twice", quoted(name));
                return Err(Error::new(cause, "give each input one value"));
            }
        }
        let mut xag = Xag::new(names.len() - values.len());
        let mut free = 0..;
        let image = |value: &Option<bool>| match *value {
            Some(value) => Signal::FALSE.invert_if(value),
            None => xag.input(free.next().unwrap_or_default()),
        };
        let images: Vec<Signal> = fixed.iter().map(image).collect();
        for output in xag.append(&self.xag, &images) {
            xag.add_output(output);
        }

        let stays: Vec<bool> = fixed.iter().map(Option::is_none).collect();
        let mut rest = stays.iter();
        let left = |width| rest.by_ref().take(width).filter(|&&stays| stays).count();
        let groups = self.input_groups().into_iter().map(left);
        let groups: Vec<usize> = groups.filter(|&width| width > 0).collect();
        let mut rest = stays.iter();
        self.inputs.names.retain(|_| rest.next() == Some(&true));
        self.module_ports = remains(&self.module_ports, &stays);
        (self.xag, self.care) = (xag.simplified(), None);
        if self.input_groups() != groups {
            self.inputs.groups = Some(groups);
        }
        Ok(self)
    }
}

/// `a`, 8 and 15 for `a[15:8]`, `a[8:15]` and `a[8+:8]`.
fn slice_of(label: &str) -> Option<(&str, i64, i64)> {
    let (vector, bounds) = label.strip_suffix(']')?.rsplit_once('[')?;
    let number = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
    let (left, right) = bounds.split_once(':')?;
    let right = number(right)?;
    match left.strip_suffix('+') {
        Some(low) => (number(low).filter(|_| right > 0)).map(|low| (vector, low, low + right - 1)),
        None => number(left).map(|left| (vector, left.min(right), left.max(right))),
    }
}

/// The ports with only the inputs that stay. A vector with a gap falls into its bits.
fn remains(ports: &[ModulePort], mut stays: &[bool]) -> Vec<ModulePort> {
    let mut remains = Vec::new();
    for port in ports {
        let mut bits = BitRange::bit_names(port.range, &port.name);
        let width = bits.len();
        if port.is_input {
            let mut own = stays.split_off(..width).unwrap_or_default().iter();
            bits.retain(|_| own.next() == Some(&true));
        }
        let index = |bit: Option<&String>| i32::try_from(indexed(bit?)?.1).ok();
        let range = index(bits.last()).zip(index(bits.first()));
        match range.map(|(left, right)| BitRange { left, right }) {
            _ if bits.len() == width => remains.push(port.clone()),
            Some(range) if range.width() == bits.len() => remains.push(ModulePort {
                range: Some(range),
                ..ModulePort::scalar(port.name.clone(), true)
            }),
            _ => remains.extend(bits.into_iter().map(|bit| ModulePort::scalar(bit, true))),
        }
    }
    remains
}
