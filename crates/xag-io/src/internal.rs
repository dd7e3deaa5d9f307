//! What only the other xag crates need. They pin this crate's exact version, and nothing here is
//! promised to anyone else.

use std::io::Read;

use xag_core::Xag;

use crate::decode::{decode, read_at_most};
use crate::error::Error;
use crate::limits::{MAX_CIRCUIT_BYTES, check_port_count, check_vector_width};
use crate::netlist::{BitRange, ModulePort, Netlist};
pub use crate::write::json::without_inner_inverters;
pub use crate::write::stream::{is_streamed, require_streamable, write_design};

/// The cells that `netlist` was read from, if it still is that circuit.
pub fn cells_of(netlist: &crate::Netlist) -> Option<&xag_gates::Circuit> {
    (netlist.cells.as_ref()).filter(|cells| cells.to_xag() == netlist.xag)
}

/// A file that is no larger than a circuit may be.
pub fn read_bytes(source: impl Read) -> Result<Vec<u8>, Error> {
    read_at_most(source, MAX_CIRCUIT_BYTES)
}

/// The text of a file, in any of the encodings and with any of the line ends that the readers take.
pub fn read_text(source: impl Read) -> Result<String, Error> {
    Ok(decode(&read_bytes(source)?)?.into_owned())
}

/// A port that is one number: its name, its bits, and whether it is in two's complement.
pub type Value = (String, usize, bool);

/// A circuit whose inputs and outputs are the bits of these values.
pub fn with_values(xag: Xag, inputs: &[Value], outputs: &[Value]) -> Result<Netlist, Error> {
    let widths = |values: &[Value]| Vec::from_iter(values.iter().map(|value| value.1));
    let sides = [
        (inputs, true, xag.inputs(), "inputs"),
        (outputs, false, xag.outputs().len(), "outputs"),
    ];
    let mut ports = Vec::new();
    for (values, is_input, count, side) in sides {
        check_port_count(count, side)?;
        if widths(values).contains(&0) || widths(values).iter().sum::<usize>() != count {
            let cause = format!("the values do not make up the {count} {side}");
            return Err(Error::new(cause, "check their widths"));
        }
        for &(ref name, width, is_signed) in values {
            check_vector_width(width)?;
            let left = width as i32 - 1;
            ports.push(ModulePort {
                is_signed,
                range: (left > 0).then_some(BitRange { left, right: 0 }),
                ..ModulePort::scalar(name.clone(), is_input)
            });
        }
    }
    let mut netlist = Netlist::new(xag);
    netlist.set_module_ports(ports);
    netlist.inputs.groups = Some(widths(inputs));
    netlist.outputs.groups = Some(widths(outputs));
    Ok(netlist)
}
