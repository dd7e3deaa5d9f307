//! A circuit together with the names and grouping of its ports.

use xag_core::{TruthTable, Xag};

use crate::error::Error;
use crate::format::Format;
use crate::word_type::WordType;

/// An [`Xag`] with what a file says about it besides its gates.
///
/// To change a file's gates and keep the rest, [`read`](Self::read) it, swap the circuit by
/// [`with_xag`](Self::with_xag), and [`write`](Self::write) it in its own [`format`](Self::format).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Netlist {
    pub(crate) name: String,
    /// A second name for the function in C and Rust.
    pub(crate) alias: Option<String>,
    pub(crate) word_type: WordType,
    /// Whether the gates are written in the order of their AND depths.
    pub(crate) is_layered: bool,
    pub(crate) oracle_options: xag_quantum::Options,
    pub(crate) xag: Xag,
    pub(crate) inputs: Ports,
    pub(crate) outputs: Ports,
    /// The port list of a Verilog module, or nothing for a circuit from elsewhere.
    pub(crate) module_ports: Vec<ModulePort>,
    pub(crate) comments: Vec<String>,
    pub(crate) format: Option<Format>,
    pub(crate) notes: Vec<String>,
    /// What the file holds besides this circuit.
    pub(crate) left_out: Option<&'static str>,
    pub(crate) care: Option<TruthTable>,
    /// The cells that the file had, which `xag` may have left behind since.
    pub(crate) cells: Option<xag_gates::Circuit>,
}

/// The inputs or the outputs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ports {
    /// A port that has no name is missing from the end, or empty.
    pub(crate) names: Vec<String>,
    /// The widths of the values that a Bristol header lists.
    pub(crate) groups: Option<Vec<usize>>,
}

/// A scalar or vector in the port list of a Verilog module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ModulePort {
    pub(crate) name: String,
    pub(crate) is_input: bool,
    pub(crate) is_signed: bool,
    pub(crate) range: Option<BitRange>,
}

impl ModulePort {
    pub(crate) fn scalar(name: String, is_input: bool) -> Self {
        Self {
            name,
            is_input,
            is_signed: false,
            range: None,
        }
    }
}

/// `a` and 3 for `a[3]`.
pub(crate) fn indexed(name: &str) -> Option<(&str, i64)> {
    let (vector, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((vector, index.parse().ok()?))
}

/// `[left:right]`. The bit at `right` is the lowest, and comes first among the ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BitRange {
    pub(crate) left: i32,
    pub(crate) right: i32,
}

impl BitRange {
    pub(crate) fn width(self) -> usize {
        (self.left.abs_diff(self.right) as usize).saturating_add(1)
    }

    /// How far `index` is from the lowest bit.
    pub(crate) fn offset(self, index: i32) -> Option<usize> {
        let indices = self.left.min(self.right)..=self.left.max(self.right);
        let offset = index.abs_diff(self.right) as usize;
        indices.contains(&index).then_some(offset)
    }

    /// The name of each bit of the scalar or vector `name`, lowest first.
    pub(crate) fn bit_names(range: Option<Self>, name: &str) -> Vec<String> {
        let Some(range) = range else {
            return vec![name.to_owned()];
        };
        let step = if range.left < range.right { -1 } else { 1 };
        let indices = (0..range.width() as i32).map(|offset| range.right + step * offset);
        indices.map(|index| format!("{name}[{index}]")).collect()
    }
}

impl Ports {
    pub(crate) fn given_name(&self, index: usize) -> Option<&str> {
        let name = self.names.get(index)?;
        (!name.is_empty()).then_some(name)
    }

    fn names_or(&self, count: usize, default: impl Fn(usize) -> String) -> Vec<String> {
        let name = |index| self.given_name(index).map(str::to_owned);
        let names = (0..count).map(|index| name(index).unwrap_or_else(|| default(index)));
        names.collect()
    }

    /// Without a Bristol header, `a[0] a[1] b[0] b[1] c d` makes three groups of two.
    fn group_widths(&self, count: usize) -> Vec<usize> {
        if let Some(groups) = &self.groups {
            return groups.clone();
        }
        let vector = |index| {
            Some(
                self.given_name(index)?
                    .strip_suffix(']')?
                    .rsplit_once('[')?
                    .0,
            )
        };
        let vectors: Vec<_> = (0..count).map(vector).collect();
        vectors.chunk_by(|a, b| a == b).map(<[_]>::len).collect()
    }
}

impl Netlist {
    /// A netlist with no names.
    pub fn new(xag: Xag) -> Self {
        Self {
            name: String::new(),
            alias: None,
            word_type: WordType::default(),
            is_layered: false,
            oracle_options: xag_quantum::Options::new(),
            xag,
            inputs: Ports::default(),
            outputs: Ports::default(),
            module_ports: Vec::new(),
            comments: Vec::new(),
            format: None,
            notes: Vec::new(),
            left_out: None,
            care: None,
            cells: None,
        }
    }

    /// A circuit whose inputs and outputs are the bits of these ports.
    pub(crate) fn of_module(xag: Xag, ports: Vec<ModulePort>, format: Format) -> Self {
        let mut netlist = Self::new(xag);
        netlist.set_module_ports(ports);
        netlist.format = Some(format);
        netlist
    }

    /// Names the inputs and outputs after the bits of these ports.
    pub(crate) fn set_module_ports(&mut self, ports: Vec<ModulePort>) {
        let bits = |is_input| {
            let side = ports.iter().filter(|port| port.is_input == is_input);
            side.flat_map(|port| BitRange::bit_names(port.range, &port.name))
                .collect()
        };
        (self.inputs.names, self.outputs.names) = (bits(true), bits(false));
        self.module_ports = ports;
    }

    pub(crate) fn leaving_out(mut self, part: Option<&'static str>) -> Self {
        self.left_out = self.left_out.or(part);
        self
    }

    /// Names the module or function.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Gives the function in C and Rust a second name, which several files may share.
    #[must_use]
    pub fn with_alias(mut self, alias: impl Into<String>) -> Self {
        self.alias = Some(alias.into());
        self
    }

    /// Chooses the words of C and Rust.
    #[must_use]
    pub fn with_word_type(mut self, word_type: WordType) -> Self {
        self.word_type = word_type;
        self
    }

    /// Has [`write`](Self::write) put all ANDs of one AND depth together, in rising order, with no
    /// XOR or inverter among them.
    #[must_use]
    pub fn with_layers(mut self) -> Self {
        self.is_layered = true;
        self
    }

    /// Chooses the oracle of OpenQASM.
    #[must_use]
    pub fn with_oracle_options(mut self, options: xag_quantum::Options) -> Self {
        self.oracle_options = options;
        self
    }

    /// Names the inputs in order. Those left over get their default names.
    #[must_use]
    pub fn with_input_names(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.inputs.names = names.into_iter().map(Into::into).collect();
        self.module_ports.clear();
        self
    }

    /// Names the outputs in order. Those left over get their default names.
    #[must_use]
    pub fn with_output_names(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.outputs.names = names.into_iter().map(Into::into).collect();
        self.module_ports.clear();
        self
    }

    /// Adds lines to the comment at the head of the file. Bristol and JSON have no comments.
    #[must_use]
    pub fn with_comment(mut self, text: &str) -> Self {
        self.comments.extend(text.lines().map(str::to_owned));
        self
    }

    /// The same ports around another circuit, which must have as many inputs and outputs.
    pub fn with_xag(mut self, xag: Xag) -> Result<Self, Error> {
        let [old, new] = [&self.xag, &xag].map(|xag| (xag.inputs(), xag.outputs().len()));
        if old != new {
            let cause = format!("the circuit has {} inputs and {} outputs", new.0, new.1);
            let mend = format!("give one with {} and {}", old.0, old.1);
            return Err(Error::new(cause, mend));
        }
        self.xag = xag;
        Ok(self)
    }

    /// The name of the module, if it has one.
    pub fn name(&self) -> Option<&str> {
        (!self.name.is_empty()).then_some(&self.name)
    }

    /// The circuit.
    pub fn xag(&self) -> &Xag {
        &self.xag
    }

    /// The format that the netlist was read from. A PLA or `.truth` table has no gates, and none.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// What the user should know of how the file was read, such as a part that was left unread.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What the file holds that no writer would put back, such as "its other circuits". Comments
    /// and the names of inner wires do not count.
    pub fn left_out(&self) -> Option<&str> {
        self.left_out
    }

    /// The rows that matter, if the file is a PLA in which some matter to no output.
    pub fn care(&self) -> Option<&TruthTable> {
        self.care.as_ref()
    }

    /// A name for each input: its own, or `x1`, `x2`, ...
    pub fn input_names(&self) -> Vec<String> {
        let default = |index| format!("x{}", index + 1);
        self.inputs.names_or(self.xag.inputs(), default)
    }

    /// A name for each output: its own, or `y1`, `y2`, ..., or `y` for the only one.
    pub fn output_names(&self) -> Vec<String> {
        let count = self.xag.outputs().len();
        self.outputs.names_or(count, |index| match count {
            1 => "y".to_owned(),
            _ => format!("y{}", index + 1),
        })
    }

    /// The widths of the input values, as a Bristol header lists them.
    pub fn input_groups(&self) -> Vec<usize> {
        self.inputs.group_widths(self.xag.inputs())
    }

    /// The widths of the output values, as a Bristol header lists them.
    pub fn output_groups(&self) -> Vec<usize> {
        self.outputs.group_widths(self.xag.outputs().len())
    }
}
