//! Writes a structural Verilog module.

use std::io::{self, Write};

use xag_core::Signal;
use xag_gates::Circuit;

use super::body::Body;
use super::equations::Notation;
use super::layout::{Out, lines, wrapped, write_comments};
use super::names::{
    Names, avoiding, distinct, is_among, is_word_character, module_name, restricted,
};
use super::stream::gates::Gates;
use crate::Netlist;
use crate::netlist::{BitRange, ModulePort};

/// The keywords of IEEE 1364-2005, and `logic`, which many tools take for one.
const KEYWORDS: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cell \
    cmos config deassign default defparam design disable edge else end endcase endconfig \
    endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force \
    forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout \
    input instance integer join large liblist library localparam logic macromodule medium module \
    nand negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge \
    primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real \
    realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed \
    small specify specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 \
    tri tri0 tri1 triand trior trireg unsigned use uwire vectored wait wand weak0 weak1 while wire \
    wor xnor xor";

/// What IEEE 1800-2017 and Icarus Verilog reserve besides. These are legal names in Verilog, so
/// they are escaped, which leaves the port's name as it is.
const SYSTEM_VERILOG_KEYWORDS: &str = "accept_on alias always_comb always_ff always_latch assert \
    assume before bind bins binsof bit bool break byte chandle checker class clocking const \
    constraint context continue cover covergroup coverpoint cross dist do endchecker endclass \
    endclocking endgroup endinterface endpackage endprogram endproperty endsequence enum \
    eventually expect export extends extern final first_match foreach forkjoin global iff \
    ignore_bins illegal_bins implements implies import inside int interconnect interface intersect \
    join_any join_none let local longint matches modport nettype new nexttime null package packed \
    priority program property protected pure rand randc randcase randsequence ref reject_on \
    restrict return s_always s_eventually s_nexttime s_until s_until_with sequence shortint \
    shortreal soft solve static string strong struct super sync_accept_on sync_reject_on tagged \
    this throughout timeprecision timeunit type typedef union unique unique0 until until_with \
    untyped var virtual void wait_order weak wildcard with within wone wreal";

/// An escaped name may hold any visible character, but tools look for comments, strings and
/// keywords even there.
fn safe_name(name: &str) -> String {
    let name = restricted(name, |c| {
        is_word_character(c) || "$[].:<>-+/|@%!".contains(c)
    });
    avoiding(KEYWORDS, name.replace("//", "/_"))
}

fn escaped(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|c| is_word_character(c) || c == '$');
    if is_plain && !is_among(SYSTEM_VERILOG_KEYWORDS, name) {
        name.to_owned()
    } else {
        format!("\\{name} ")
    }
}

/// The ports as the source declared them, or else one scalar a bit, with their names as written.
fn ports(netlist: &Netlist) -> Vec<ModulePort> {
    let mut ports = netlist.module_ports.clone();
    if ports.is_empty() {
        for (names, is_input) in [
            (netlist.input_names(), true),
            (netlist.output_names(), false),
        ] {
            ports.extend(names.into_iter().map(|name| ModulePort {
                name,
                is_input,
                is_signed: false,
                range: None,
            }));
        }
    }
    let names: Vec<String> = ports.iter().map(|port| port.name.clone()).collect();
    for (port, name) in ports.iter_mut().zip(distinct(&names, safe_name)) {
        port.name = escaped(&name);
    }
    ports
}

pub(super) fn write(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    stream(netlist, Gates::Stored(&netlist.xag), out)
}

pub(super) fn stream(netlist: &Netlist, gates: Gates, out: &mut Out) -> io::Result<()> {
    write_module(netlist, out, |notation, out| {
        let wires = (1..=gates.count()).map(|gate| notation.names.node(gates.inputs() + gate));
        for line in lines(wires, ", ") {
            gates.go_on()?;
            writeln!(out, "  wire {line};")?;
        }
        gates.for_each(|node, gate| {
            writeln!(
                out,
                "  assign {} = {};",
                notation.names.node(node),
                notation.gate(gate)
            )
        })
    })
}

pub(super) fn write_cells(netlist: &Netlist, circuit: &Circuit, out: &mut Out) -> io::Result<()> {
    let body = Body::Cells(circuit, None);
    write_module(netlist, out, |notation, out| {
        for line in lines(body.gates().map(|node| notation.names.node(node)), ", ") {
            writeln!(out, "  wire {line};")?;
        }
        for node in body.gates() {
            writeln!(
                out,
                "  assign {} = {};",
                notation.names.node(node),
                notation.formula(body, node)
            )?;
        }
        Ok(circuit.outputs().to_vec())
    })
}

/// `write_gates` returns the outputs.
fn write_module(
    netlist: &Netlist,
    out: &mut Out,
    write_gates: impl FnOnce(&Notation, &mut Out) -> io::Result<Vec<Signal>>,
) -> io::Result<()> {
    let ports = ports(netlist);
    let bits = |is_input| {
        let side = ports.iter().filter(|port| port.is_input == is_input);
        // ABC takes `[0:0] y` for a scalar, and then refuses `y[0]`.
        let range = |port: &ModulePort| port.range.filter(|range| range.width() > 1);
        side.flat_map(|port| BitRange::bit_names(range(port), &port.name))
            .collect()
    };
    let names = Names::of_ports(bits(true), bits(false));
    let notation = Notation {
        names: &names,
        not: '~',
        constants: ["1'b0", "1'b1"],
        intrinsics: None,
    };

    write_comments(netlist, "//", "", out)?;
    let module = escaped(&safe_name(&module_name(netlist)));
    let port_list = wrapped(ports.iter().map(|port| &port.name), ", ", ",\n    ");
    writeln!(out, "module {module} ({port_list});")?;
    let scalar_kind = |port: &ModulePort| {
        port.range
            .is_none()
            .then_some((port.is_input, port.is_signed))
    };
    for run in ports.chunk_by(|a, b| scalar_kind(a).is_some() && scalar_kind(a) == scalar_kind(b)) {
        let sign = if run[0].is_signed { " signed" } else { "" };
        let direction = if run[0].is_input { "input" } else { "output" };
        let range = run[0]
            .range
            .map(|BitRange { left, right }| format!(" [{left}:{right}]"));
        let list = wrapped(run.iter().map(|port| &port.name), ", ", ",\n    ");
        writeln!(
            out,
            "  {direction}{sign}{} {list};",
            range.unwrap_or_default()
        )?;
    }
    let outputs = write_gates(&notation, out)?;
    for (name, output) in names.outputs.iter().zip(outputs) {
        writeln!(out, "  assign {name} = {};", notation.signal(output))?;
    }
    writeln!(out, "endmodule")
}
