//! Hands a netlist to the writer of a format.

mod aby;
mod aiger;
mod bench;
mod blif;
mod body;
mod bristol;
mod cells;
mod code;
mod dot;
mod eqn;
mod equations;
mod formulas;
mod gate_list;
pub(crate) mod json;
mod layers;
mod layout;
mod names;
mod parts;
mod qasm;
mod slp;
mod statements;
pub(crate) mod stream;
mod verilog;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use self::body::Body;
pub use self::cells::CellNetlist;
pub use self::formulas::Intrinsics;
use crate::{Format, Netlist};

impl Netlist {
    /// Writes the circuit to `out`, through a buffer of its own. Names that the format does not
    /// allow are made safe and distinct.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(&mut out as &mut dyn Write);
        let write: fn(&Netlist, &mut layout::Out) -> io::Result<()> = match format {
            Format::Text => |it, out| equations::write_text(it, Body::AndsAndXors(&it.xag), out),
            Format::Json => json::write,
            Format::C => |it, out| code::write_c(it, Body::AndsAndXors(&it.xag), out),
            Format::CHeader => |it, out| code::write_c_header(it, Body::AndsAndXors(&it.xag), out),
            Format::Rust => |it, out| code::write_rust(it, Body::AndsAndXors(&it.xag), out),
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
