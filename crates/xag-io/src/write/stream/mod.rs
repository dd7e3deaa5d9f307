//! Writes a design of modules and calls as one flat circuit, which is never held in memory.

pub(super) mod gates;
pub(super) mod wires;

use std::io::{self, BufWriter, Write};

use xag_core::Stop;
use xag_core::internal::Module;

use self::gates::Gates;
use super::layout::Out;
use super::{aby, aiger, blif, bristol, eqn, verilog};
use crate::{Error, Format, Netlist};

/// The readers of MPC frameworks count wires in an `int`.
const MAX_WIRES: u64 = i32::MAX as u64;

type Writer = fn(&Netlist, Gates, &mut Out) -> io::Result<()>;

/// The other formats need all gates before they write the first.
fn writer(format: Format) -> Option<Writer> {
    Some(match format {
        Format::Bristol => bristol::stream_fashion,
        Format::BristolOld => bristol::stream_old,
        Format::Aby => aby::stream,
        Format::Verilog => verilog::stream,
        Format::Blif => blif::stream,
        Format::Eqn => eqn::stream,
        Format::Aiger => aiger::stream_ascii,
        Format::AigerBinary => aiger::stream_binary,
        _ => return None,
    })
}

/// Whether [`write_design`] takes this format.
pub fn is_streamed(format: Format) -> bool {
    writer(format).is_some()
}

/// Refuses what [`write_design`] would, without a file.
pub fn require_streamable(design: &Module, format: Format) -> Result<(), Error> {
    let mend = "write one of its parts";
    (design.require_runnable()).map_err(|cause| Error::new(cause, mend))?;
    let (inputs, ands, xors) = (design.inputs() as u64, design.ands(), design.xors());
    let wires = match format {
        Format::Bristol | Format::BristolOld | Format::Aby => {
            wires::most_wires(inputs, ands, xors, design.outputs() as u64)
        }
        Format::Aiger | Format::AigerBinary => inputs + ands + 3 * xors,
        _ => inputs + ands + xors,
    };
    if wires > MAX_WIRES {
        let cause = format!("{format} may take {wires} wires for it, but a file has under 2^31");
        return Err(Error::new(cause, mend));
    }
    Ok(())
}

/// Writes `design` with the names and comments of `ports`, whose own gates are left out.
pub fn write_design(
    ports: &Netlist,
    design: &Module,
    format: Format,
    stop: &Stop,
    mut out: impl Write,
) -> io::Result<()> {
    let write = writer(format).ok_or(io::ErrorKind::Unsupported)?;
    if (ports.xag.inputs(), ports.xag.outputs().len()) != (design.inputs(), design.outputs()) {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    require_streamable(design, format).map_err(io::Error::other)?;
    let mut out = BufWriter::new(&mut out as &mut dyn Write);
    write(ports, Gates::Unfolding(design, stop), &mut out)?;
    out.into_inner()?;
    Ok(())
}
