//! Gives the ports of a circuit another grouping: as vectors, or by the party that owns them.

use rustc_hash::FxHashMap;
use xag_core::{Signal, Xag};

use crate::error::{Error, quoted};
use crate::netlist::{BitRange, ModulePort, Netlist, Ports};

impl Netlist {
    /// Makes a vector of each value whose bits have no names, and of each run of names that count
    /// up or down, such as `a0 a1 a2`. The ports keep their order. A Verilog module has its own
    /// vectors, and stays as it is.
    #[must_use]
    pub fn with_vectors(mut self) -> Self {
        if !self.module_ports.is_empty() {
            return self;
        }
        let inputs = vectors(&self.inputs, self.input_names(), self.input_groups(), true);
        let (names, groups) = (self.output_names(), self.output_groups());
        let mut ports = [inputs, vectors(&self.outputs, names, groups, false)].concat();
        let mut uses = FxHashMap::default();
        for (port, _) in &ports {
            *uses.entry(port.name.clone()).or_insert(0) += 1;
        }
        // Two vectors cannot share a name, so their bits stay apart.
        let ports = ports
            .drain(..)
            .flat_map(|(port, bits)| match uses[&port.name] {
                1 => vec![port],
                _ => (bits
                    .into_iter()
                    .map(|bit| ModulePort::scalar(bit, port.is_input)))
                .collect(),
            });
        self.set_module_ports(ports.collect());
        self
    }

    /// Makes each list of inputs, counted from 0, one value, and puts the inputs in that order.
    /// An input that is in no list is left out, if nothing reads it.
    pub fn with_input_values(mut self, values: &[Vec<usize>]) -> Result<Self, Error> {
        let (names, order) = (self.input_names(), values.concat());
        let mut images = vec![Signal::FALSE; names.len() + 1];
        for (place, &input) in order.iter().enumerate() {
            let Some(name) = names.get(input) else {
                let mend = format!("count the {} inputs from 0", names.len());
                return Err(Error::new(format!("there is no input {input}"), mend));
            };
            let image = Signal::new(place + 1, false);
            if std::mem::replace(&mut images[input + 1], image) != Signal::FALSE {
                let cause = format!("{} is listed twice", quoted(name));
                return Err(Error::new(cause, "list each input once"));
            }
        }
        let fanins = self.xag.gates().iter().flat_map(|gate| gate.fanins());
        let mut read = fanins.chain(self.xag.outputs().iter().copied());
        let is_missing = |node| node > 0 && images.get(node) == Some(&Signal::FALSE);
        if let Some(input) = read.find(|signal| is_missing(signal.node())) {
            let name = quoted(&names[input.node() - 1]);
            let cause = format!("the circuit reads {name}, which is not listed");
            return Err(Error::new(cause, "add it to a list"));
        }
        let mut xag = Xag::new(order.len());
        for gate in self.xag.gates() {
            images.push(xag.add_gate(gate.mapped(&images)));
        }
        (self.xag.outputs().iter()).for_each(|output| xag.add_output(output.mapped(&images)));
        (self.xag, self.care) = (xag, None);
        self.inputs.groups = Some(values.iter().map(Vec::len).collect());
        Ok(self.with_input_names(order.iter().map(|&input| &names[input])))
    }
}

/// `a` and 3 for `a[3]`, `a_3` and `a3`.
fn numbered(name: &str) -> Option<(&str, i32)> {
    let (stem, digits) = match name.strip_suffix(']') {
        Some(indexed) => indexed.rsplit_once('[')?,
        None => {
            let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
            (stem.trim_end_matches('_'), &name[stem.len()..])
        }
    };
    Some((stem, digits.parse().ok()?)).filter(|_| !stem.is_empty())
}

/// The ports of one side, each with the names that its bits had.
fn vectors(
    side: &Ports,
    names: Vec<String>,
    mut widths: Vec<usize>,
    is_input: bool,
) -> Vec<(ModulePort, Vec<String>)> {
    widths.retain(|&width| width > 0);
    let vector = |name: &str, left, right| ModulePort {
        range: (left != right).then_some(BitRange { left, right }),
        ..ModulePort::scalar(name.to_owned(), is_input)
    };
    let (mut ports, mut rest) = (Vec::new(), &names[..]);
    for (index, &width) in widths.iter().enumerate() {
        let value = rest.split_off(..width).unwrap_or_default();
        if side.names.is_empty() {
            let letter = if is_input { "x" } else { "y" };
            let name = match widths.len() {
                1 => letter.to_owned(),
                _ => format!("{letter}{}", index + 1),
            };
            ports.push((vector(&name, width as i32 - 1, 0), value.to_vec()));
            continue;
        }
        let stem = |name| numbered(name).map(|(stem, _)| stem);
        for run in value.chunk_by(|a, b| numbered(a).map(|a| a.0) == numbered(b).map(|b| b.0)) {
            let numbers = run.iter().filter_map(|name| numbered(name));
            let numbers: Vec<i32> = numbers.map(|(_, number)| number).collect();
            let counts =
                |step| (numbers.windows(2)).all(|pair| pair[1].checked_sub(pair[0]) == Some(step));
            match (stem(&run[0]), &numbers[..]) {
                (Some(stem), &[first, .., last]) if counts(1) || counts(-1) => {
                    ports.push((vector(stem, last, first), run.to_vec()));
                }
                _ => ports.extend(
                    (run.iter())
                        .map(|bit| (ModulePort::scalar(bit.clone(), is_input), vec![bit.clone()])),
                ),
            }
        }
    }
    ports
}
