//! Hands a netlist to the writer of a format.

mod aby;
mod aiger;
mod bench;
mod blif;
mod bristol;
mod code;
mod dot;
mod eqn;
mod equations;
mod gate_list;
pub(crate) mod json;
mod layers;
mod layout;
mod names;
mod parts;
mod qasm;
mod slp;
mod statements;
mod verilog;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use crate::{Format, Netlist};

impl Netlist {
    /// Writes the circuit to `out`, through a buffer of its own. Names that the format does not
    /// allow are made safe and distinct.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(&mut out as &mut dyn Write);
        let write = match format {
            Format::Text => equations::write_text,
            Format::Json => json::write,
            Format::C => code::write_c,
            Format::CHeader => code::write_c_header,
            Format::Rust => code::write_rust,
            Format::Verilog => verilog::write,
            Format::Blif => blif::write,
            Format::Aiger => aiger::write_ascii,
            Format::AigerBinary => aiger::write_binary,
            Format::Bristol => bristol::write_fashion,
            Format::BristolOld => bristol::write_old,
            Format::Dot => dot::write,
            Format::Slp => slp::write,
            Format::Eqn => eqn::write,
            Format::Bench => bench::write,
            Format::Aby => aby::write,
            Format::Qasm => qasm::write_unitary,
            Format::Qasm3 => qasm::write_measuring,
        };
        write(&self.in_order_for(format), &mut out)?;
        out.into_inner()?;
        Ok(())
    }

    /// With its gates in the order in which they are written.
    fn in_order_for(&self, format: Format) -> Cow<'_, Self> {
        if !self.is_layered {
            return Cow::Borrowed(self);
        }
        let mut sorted = self.clone();
        // JSON turns inverters into XORs, which must find their places too.
        sorted.xag = match format {
            Format::Json => layers::layered(&json::without_inner_inverters(&self.xag)),
            _ => layers::layered(&self.xag),
        };
        Cow::Owned(sorted)
    }
}
