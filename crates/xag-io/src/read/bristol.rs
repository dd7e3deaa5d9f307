//! Reads Bristol Fashion and the older Bristol format.

use xag_core::{Gate, Signal};

use super::lines::content_lines;
use super::wiring::Wiring;
use crate::error::{Error, Result, quoted};
use crate::limits::check_port_count;
use crate::{Format, Netlist};

const GATES: [&str; 9] = ["XOR", "AND", "INV", "NOT", "OR", "LOR", "EQ", "EQW", "MAND"];
/// Wire numbers that even the shortest file may leave unused.
const SPARE_WIRES: usize = 1 << 16;
const CUT_OFF: &str = "correct the header, or fetch the file again if it is cut off";

pub(super) fn is_numbers(line: &str) -> bool {
    line.bytes()
        .all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
}

/// Whether a gate follows the two or three lines of the header.
pub(super) fn has_gate(text: &str) -> bool {
    let mut lines = content_lines(text).take(4).skip(2);
    lines.any(|(_, line)| gate_kind(line).is_some())
}

fn gate_kind(line: &str) -> Option<&'static str> {
    let word = line.split_ascii_whitespace().next_back()?;
    GATES
        .into_iter()
        .find(|gate| gate.eq_ignore_ascii_case(word))
}

fn wire_name(wire: usize) -> String {
    format!("wire {}", wire - 1)
}

fn numbers(text: &str) -> impl Iterator<Item = Result<usize>> {
    text.split_ascii_whitespace().map(|word| {
        word.parse::<u32>()
            .map(|number| number as usize)
            .map_err(|_| {
                let cause = format!("{} is not a count or a wire", quoted(word));
                Error::new(cause, "write a whole number below 2^32")
            })
    })
}

/// The numbers on one line of the header.
struct HeaderLine {
    line: usize,
    numbers: Vec<usize>,
}

impl HeaderLine {
    fn new(found: Option<(usize, &str)>) -> Result<Self> {
        let ended = || Error::new("the file ends inside the header", CUT_OFF).on_line(1);
        let (line, text) = found.ok_or_else(ended)?;
        let numbers: Result<_> = numbers(text).collect();
        let numbers = numbers.map_err(|error| error.on_line(line))?;
        Ok(Self { line, numbers })
    }

    fn error(&self, cause: impl std::fmt::Display, mend: &str) -> Error {
        Error::new(cause, mend).on_line(self.line)
    }

    /// The widths after the count of values.
    fn groups(&self, ports: &str) -> Result<Vec<usize>> {
        match &self.numbers[..] {
            [count, widths @ ..] if *count == widths.len() => Ok(widths.to_vec()),
            _ => Err(self.error(
                format!("the count of {ports} values differs from the widths listed"),
                "write the count, then one width for each",
            )),
        }
    }

    fn total(&self, groups: &[usize], ports: &str) -> Result<usize> {
        let total = groups
            .iter()
            .fold(0, |sum, &width| width.saturating_add(sum));
        check_port_count(total, ports).map_err(|error| error.on_line(self.line))?;
        Ok(total)
    }
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let mut lines = content_lines(text).peekable();
    let sizes = HeaderLine::new(lines.next())?;
    let ports = HeaderLine::new(lines.next())?;
    let third = lines.next_if(|(_, line)| is_numbers(line));
    let (format, input_groups, output_groups, outputs_line) = match (third, &ports.numbers[..]) {
        (Some(_), _) => {
            let outputs = HeaderLine::new(third)?;
            let groups = (ports.groups("input")?, outputs.groups("output")?);
            (Format::Bristol, groups.0, groups.1, outputs.line)
        }
        // MOTION leaves out the second party.
        (None, &[first, 0, outputs] | &[first, outputs]) => {
            (Format::BristolOld, vec![first], vec![outputs], ports.line)
        }
        (None, &[first, second, outputs]) => (
            Format::BristolOld,
            vec![first, second],
            vec![outputs],
            ports.line,
        ),
        _ => return Err(ports.error("the header has no line for the outputs", CUT_OFF)),
    };
    let inputs = ports.total(&input_groups, "inputs")?;
    let outputs = ports.total(&output_groups, "outputs")?;
    let &[gates, wires] = &sizes.numbers[..] else {
        return Err(sizes.error(
            "this is no Bristol header",
            "write the gates, then the wires",
        ));
    };
    if wires > inputs + text.len() + SPARE_WIRES {
        let cause = format!("the header promises {wires} wires, too many for so short a file");
        return Err(sizes.error(cause, CUT_OFF));
    }
    if wires < inputs.max(outputs) {
        let cause = format!("{wires} wires cannot hold {inputs} inputs and {outputs} outputs");
        return Err(sizes.error(cause, "correct the header"));
    }

    let mut wiring = Wiring::new();
    wiring.line = ports.line;
    wiring.add_wires(wires)?;
    (1..=inputs).try_for_each(|wire| wiring.add_input(wire, wire_name))?;
    wiring.line = outputs_line;
    (wires - outputs..wires)
        .try_for_each(|wire| wiring.add_output(Signal::new(wire + 1, false)))?;
    let (mut found, mut fields) = (0, Vec::new());
    for (number, line) in lines {
        wiring.line = number;
        read_gate(line, wires, &mut fields, &mut wiring).map_err(|error| error.on_line(number))?;
        found += 1;
    }
    if found != gates {
        let cause = format!("the header promises {gates} gates, but the file ends after {found}");
        return Err(Error::new(cause, CUT_OFF).on_line(wiring.line));
    }
    let mut netlist = Netlist::new(wiring.finish(wire_name)?);
    netlist.inputs.groups = Some(input_groups);
    netlist.outputs.groups = Some(output_groups);
    netlist.format = Some(format);
    Ok(netlist)
}

fn read_gate(line: &str, wires: usize, fields: &mut Vec<usize>, wiring: &mut Wiring) -> Result<()> {
    let kind = gate_kind(line).ok_or_else(|| {
        let cause = format!("{} does not end in the name of a gate", quoted(line));
        let gates = GATES.join(", ");
        Error::new(
            cause,
            format!("use one of {gates}, or check whether the file is cut off"),
        )
    })?;
    fields.clear();
    for number in numbers(&line[..line.len() - kind.len()]) {
        fields.push(number?);
    }
    let (sources, targets) = sources_and_targets(kind, fields)?;
    let signal = |wire: usize| {
        if wire >= wires {
            let cause = format!("there is no wire {wire} among the header's {wires}");
            return Err(Error::new(cause, "number the wires from 0"));
        }
        Ok(Signal::new(wire + 1, false))
    };
    for (index, &target) in targets.iter().enumerate() {
        let first = sources[index];
        let second = || signal(sources[targets.len() + index]);
        let value = match kind {
            "XOR" => wiring.add_gate(Gate::Xor(signal(first)?, second()?))?,
            "AND" | "MAND" => wiring.add_gate(Gate::And(signal(first)?, second()?))?,
            "OR" | "LOR" => wiring.or(signal(first)?, second()?)?,
            "INV" | "NOT" => !signal(first)?,
            "EQW" => signal(first)?,
            _ if first <= 1 => Signal::new(0, first == 1),
            _ => {
                return Err(Error::new(
                    "EQ takes the constant 0 or 1",
                    "copy a wire with EQW",
                ));
            }
        };
        wiring.drive(signal(target)?.node(), value, wire_name)?;
    }
    Ok(())
}

fn sources_and_targets<'a>(kind: &str, fields: &'a [usize]) -> Result<(&'a [usize], &'a [usize])> {
    let (sources, targets, pattern) = match kind {
        "XOR" | "AND" | "OR" | "LOR" => (2, 1, "2 1 IN IN OUT"),
        "MAND" => {
            let ands = (fields.len() / 3).max(1);
            (2 * ands, ands, "2n n IN... OUT...")
        }
        _ => (1, 1, "1 1 IN OUT"),
    };
    match fields.strip_prefix(&[sources, targets]) {
        Some(wires) if wires.len() == sources + targets => Ok(wires.split_at(sources)),
        _ => Err(Error::new(
            format!("this {kind} has the wrong number of wires"),
            format!("write `{pattern} {kind}`"),
        )),
    }
}
