//! What the format of a written circuit cannot say.

use std::fmt::Display;
use std::io;

use xag_io::{Format, Netlist};
use xag_quantum::Uncompute;

use super::exit::{Exit, Failure};
use super::inputs::{has_parties, listed};
use super::values::Ports;

pub fn is_code(format: Format) -> bool {
    matches!(format, Format::C | Format::CHeader | Format::Rust)
}

pub(crate) fn is_aiger(format: Format) -> bool {
    matches!(format, Format::Aiger | Format::AigerBinary)
}

/// How an oracle in `format` clears its ancillas, or `None` if the format is not for oracles.
pub fn uncompute(format: Format) -> Option<Uncompute> {
    match format {
        Format::Qasm => Some(Uncompute::Toffoli),
        Format::Qasm3 => Some(Uncompute::Measurement),
        _ => None,
    }
}

/// Why `target` was not written. That may be the oracle's doing and not the file's.
pub fn failure(target: impl Display, error: &io::Error) -> Failure {
    use xag_quantum::Error;
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(Error::TooFewQubits { .. }) => {
            Failure::new(Exit::Undecided, format!("{error}, so none is written"))
        }
        Some(Error::NotOneOutput(_)) => Failure::new(Exit::BadInput, error),
        _ => Failure::writing(target, error),
    }
}

/// What a user should know of the file that `netlist` becomes in `format`.
pub fn notes(netlist: &Netlist, format: Format) -> Vec<String> {
    let (xag, mut notes) = (netlist.xag(), Vec::new());
    if is_aiger(format) && xag.xors() > 0 {
        let ands = xag.ands() + 3 * xag.xors();
        notes.push(format!(
            "AIGER has no XOR, so the file has {ands} ANDs and more depth; .bristol, .v and .blif keep the counts"
        ));
    }
    if loses_values(netlist, format) {
        notes.push(format!(
            "the {format} file has a port for each bit, in order, and does not say where one value ends; --vectors keeps that"
        ));
    }
    let is_bristol = matches!(format, Format::Bristol | Format::BristolOld);
    if is_bristol && xag.inputs() == 0 && xag.nodes() + xag.outputs().len() > 1 {
        notes.push(
            "a Bristol circuit with no inputs needs an EQ gate, which emp-tool takes for NOT; give the circuit an unused input to avoid it".into(),
        );
    }
    let groups = netlist.input_groups();
    let keeps_parties = netlist.format().is_some_and(has_parties) && groups.len() <= 2;
    if format == Format::BristolOld && !keeps_parties && xag.inputs() > 0 {
        let wires: Vec<usize> = (0..xag.inputs()).collect();
        let (first, second) = wires.split_at(groups[0]);
        let [first, second] = [first, second].map(|party| listed(&Ports::inputs(netlist), party));
        notes.push(format!(
            "party 1 has {first}; party 2 has {second}; --party of `convert` and `optimize` chooses the parties"
        ));
    }
    notes
}

/// Whether several values whose bits have no names would run together.
fn loses_values(netlist: &Netlist, format: Format) -> bool {
    let has_words = |ports: Ports| {
        ports.values.len() > 1
            && ports.values.iter().any(|value| value.len() > 1)
            && !ports.names.iter().any(|name| name.ends_with(']'))
    };
    let keeps_values = |format| has_parties(format) || matches!(format, Format::Json);
    netlist.format().is_some_and(keeps_values)
        && !(keeps_values(format) || format == Format::Slp)
        && (has_words(Ports::inputs(netlist)) || has_words(Ports::outputs(netlist)))
}

/// What the file that `netlist` was read from holds, and one in `format` would not.
pub(crate) fn loss(netlist: &Netlist, format: Format) -> Option<&str> {
    let bare = || Netlist::new(netlist.xag().clone());
    let has_names = || {
        let bare = bare();
        netlist.input_names() != bare.input_names() || netlist.output_names() != bare.output_names()
    };
    if let Some(part) = netlist.left_out() {
        Some(part)
    } else if netlist.format().is_none() {
        Some("the table or formula itself")
    } else if matches!(format, Format::Dot | Format::Qasm | Format::Qasm3) {
        Some("a circuit that can be read")
    } else if is_aiger(format) && netlist.xag().xors() > 0 {
        Some("the XORs")
    } else if has_parties(format) && has_names() {
        Some("the names of the ports")
    } else if loses_values(netlist, format)
        || format == Format::BristolOld
            && (netlist.input_groups().len() > 2 || netlist.output_groups().len() > 1)
    {
        Some("the widths of the values")
    } else {
        None
    }
}
