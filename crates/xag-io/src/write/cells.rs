//! Writes a circuit of cells behind the ports of a netlist.

use std::io::{self, BufWriter, Write};

use xag_gates::Circuit;

use super::body::Body;
use super::formulas::Intrinsics;
use super::layout::Out;
use super::{blif, code, equations, json, verilog};
use crate::{Error, Format, Netlist};

/// A [`Circuit`] of `xag-gates`, with the name, ports and comments of a [`Netlist`].
#[derive(Clone, Debug)]
pub struct CellNetlist {
    /// Its circuit is the same in ANDs and XORs.
    netlist: Netlist,
    circuit: Circuit,
    intrinsics: Option<Intrinsics>,
    claims: Option<json::Claims>,
}

impl CellNetlist {
    /// The formats that keep the cells. The others get ANDs and XORs in their place.
    pub const FORMATS: &[Format] = &[
        Format::Text,
        Format::Json,
        Format::C,
        Format::CHeader,
        Format::Rust,
        Format::Verilog,
        Format::Blif,
    ];

    /// `circuit` must have as many inputs and outputs as `ports`.
    pub fn new(ports: Netlist, circuit: Circuit) -> Result<Self, Error> {
        Ok(Self {
            netlist: ports.with_xag(circuit.to_xag())?,
            circuit,
            intrinsics: None,
            claims: None,
        })
    }

    /// Has C written with these vector instructions, and not with operators on a word.
    #[must_use]
    pub fn with_intrinsics(self, intrinsics: Option<Intrinsics>) -> Self {
        Self { intrinsics, ..self }
    }

    /// Has JSON give the set, the cost in it, and a lower bound on that. Else each cell costs 1.
    #[must_use]
    pub fn with_cost(self, set: &str, cost: u64, lower_bound: u64) -> Self {
        let claims = json::Claims {
            set: set.into(),
            cost,
            lower_bound,
        };
        Self {
            claims: Some(claims),
            ..self
        }
    }

    /// Writes the circuit to `out`, with one statement for each cell.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        let (netlist, plain) = (&self.netlist, Body::Cells(&self.circuit, None));
        let in_c = Body::Cells(&self.circuit, self.intrinsics);
        let mut out: Out = BufWriter::new(&mut out);
        match format {
            Format::Text => equations::write_text(netlist, plain, &mut out),
            Format::Json => {
                json::write_cells(netlist, &self.circuit, self.claims.as_ref(), &mut out)
            }
            Format::C => code::write_c(netlist, in_c, &mut out),
            Format::CHeader => code::write_c_header(netlist, in_c, &mut out),
            Format::Rust => code::write_rust(netlist, plain, &mut out),
            Format::Verilog => verilog::write_cells(netlist, &self.circuit, &mut out),
            Format::Blif => blif::write_cells(netlist, &self.circuit, &mut out),
            _ => netlist.write(format, &mut out),
        }?;
        out.into_inner()?;
        Ok(())
    }
}
