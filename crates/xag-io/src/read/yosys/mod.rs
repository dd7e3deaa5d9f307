//! Reads the JSON of Yosys's `write_json`: one flat module of word-level cells or gates.

mod cells;
mod schema;

use rustc_hash::FxHashMap;
use xag_core::Signal;

use self::cells::Operands;
use self::schema::{Bit, Cell, File, Module, Port};
use super::json::syntax_error;
use super::words::{Design, USE_YOSYS, resized};
use crate::error::{Error, Result, quoted};
use crate::format::Format;
use crate::limits::{Allowance, check_vector_width};
use crate::netlist::{BitRange, ModulePort, Netlist};

/// Cells that compute nothing.
const ANNOTATIONS: [&str; 6] = [
    "$scopeinfo",
    "$print",
    "$check",
    "$assert",
    "$assume",
    "$cover",
];

pub(super) fn starts_design(text: &str) -> bool {
    let first_key = text.split('"').nth(1);
    matches!(first_key, Some("creator" | "modules"))
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let mend = "give the file as Yosys's `write_json` writes it";
    let file: File = serde_json::from_str(text).map_err(|error| syntax_error(&error, mend))?;
    let marked = |mark| move |entry: &&(String, Module)| entry.1.attributes.is_set(mark);
    let modules = (file.modules.0.iter()).filter(|entry| !marked("blackbox")(entry));
    let tops: Vec<_> = modules.clone().filter(marked("top")).collect();
    let (([(name, module)], _) | ([], [(name, module)])) =
        (&tops[..], &modules.collect::<Vec<_>>()[..])
    else {
        return Err(Error::new("the file has no one top module", USE_YOSYS));
    };
    let reader = Reader {
        design: Design::new(Allowance::for_text(text)),
        wires: FxHashMap::default(),
        module,
        has_unknown_bits: false,
    };
    // A message names the cell or the wire, which says more than a line.
    Ok(reader.read().map_err(Error::without_line)?.with_name(name))
}

struct Reader<'a> {
    design: Design,
    wires: FxHashMap<u64, usize>,
    module: &'a Module,
    has_unknown_bits: bool,
}

fn wire_name(module: &Module, wires: &FxHashMap<u64, usize>, wire: usize) -> String {
    let bit = wires
        .iter()
        .find(|entry| *entry.1 == wire)
        .map(|entry| Bit::Wire(*entry.0));
    let nets = module.netnames.0.iter();
    let holders = nets.filter(|(_, net)| bit.is_some_and(|bit| net.bits.contains(&bit)));
    // Yosys's own names start with `$`.
    let name = holders
        .map(|(name, _)| name)
        .min_by_key(|name| name.starts_with('$'));
    name.map_or("a wire".to_owned(), |name| {
        format!("a bit of {}", quoted(name))
    })
}

impl Reader<'_> {
    fn read(mut self) -> Result<Netlist> {
        let module = self.module;
        let ports = module
            .ports
            .0
            .iter()
            .map(|(name, port)| self.port(name, port));
        let ports = ports.collect::<Result<_>>()?;
        for (_, cell) in &module.cells.0 {
            self.cell(cell)?;
        }
        let xag = (self.design).finish(|wire| wire_name(module, &self.wires, wire))?;
        let mut netlist = Netlist::of_module(xag, ports, Format::Json);
        let note = "the design has `x` bits, whose value it leaves open; they are read as 0";
        netlist
            .notes
            .extend(self.has_unknown_bits.then(|| note.to_owned()));
        Ok(netlist)
    }

    fn signals(&mut self, bits: &[Bit]) -> Result<Vec<Signal>> {
        let signal = |bit: &Bit| match *bit {
            Bit::Wire(number) => {
                let wire = match self.wires.get(&number) {
                    Some(&wire) => wire,
                    None => *(self.wires.entry(number)).or_insert(self.design.wiring.add_wires(1)?),
                };
                Ok(Signal::new(wire, false))
            }
            Bit::Constant(value @ ('0' | '1' | 'x')) => {
                self.has_unknown_bits |= value == 'x';
                Ok(Signal::new(0, value == '1'))
            }
            Bit::Constant(other) => Err(Error::new(
                format!("a bit is {}", quoted(&other.to_string())),
                "drive every wire with 0 or 1",
            )),
        };
        bits.iter().map(signal).collect()
    }

    fn port(&mut self, name: &str, port: &Port) -> Result<ModulePort> {
        let fault = |cause, mend| Error::new(format!("the port {} {cause}", quoted(name)), mend);
        let is_input = match &*port.direction {
            "input" => true,
            "output" => false,
            _ => {
                return Err(fault(
                    "is neither `input` nor `output`",
                    "make it one of them",
                ));
            }
        };
        check_vector_width(port.bits.len())?;
        // Each bit gets a copy of the name.
        self.design
            .allowance
            .spend(name.len() / 4 * port.bits.len())?;
        let last = port.bits.len().checked_sub(1);
        let highest = last.and_then(|last| port.offset.checked_add(last as i32));
        let highest =
            highest.ok_or_else(|| fault("has no valid range", "check its declaration"))?;
        let (left, right) = match port.upto {
            0 => (highest, port.offset),
            _ => (port.offset, highest),
        };
        for bit in self.signals(&port.bits)? {
            let name = |_| format!("a bit of {}", quoted(name));
            match is_input {
                true => self.design.wiring.add_input(bit.node(), name)?,
                false => self.design.wiring.add_output(bit)?,
            }
        }
        Ok(ModulePort {
            name: name.to_owned(),
            is_input,
            is_signed: port.signed != 0,
            range: ((left, right) != (0, 0)).then_some(BitRange { left, right }),
        })
    }

    fn cell(&mut self, cell: &Cell) -> Result<()> {
        if ANNOTATIONS.contains(&&*cell.kind) {
            return Ok(());
        }
        let mut pin = |name| self.signals(cell.connections.get(name).map_or(&[], |bits| bits));
        let targets = pin("Y")?;
        let operands = Operands {
            a: pin("A")?,
            b: pin("B")?,
            select: pin("S")?,
            more: [pin("C")?, pin("D")?].concat(),
            is_a_signed: cell.parameters.is_set("A_SIGNED"),
            is_b_signed: cell.parameters.is_set("B_SIGNED"),
        };
        check_vector_width(targets.len())?;
        let bits = cells::evaluate(&cell.kind, operands, targets.len(), &mut self.design)?;
        let name = |wire| wire_name(self.module, &self.wires, wire);
        let mut pairs = targets.iter().zip(resized(bits, targets.len(), false));
        pairs.try_for_each(|(target, bit)| self.design.wiring.drive(target.node(), bit, name))
    }
}
