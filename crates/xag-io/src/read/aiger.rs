//! Reads combinational AIGER, ASCII and binary.

use flussab_aiger::{InnerParseError, ParseError, ascii, binary};
use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Xag};

use super::bristol::is_numbers;
use super::wiring::Wiring;
use crate::decode::decode;
use crate::error::{Error, Result, quoted};
use crate::limits::MAX_WIRES;
use crate::limits::check_port_count;
use crate::{Format, Netlist};

const DAMAGED: &str = "check whether the file is cut off or damaged";

/// Whether the bytes start with `magic` and two numbers.
pub(super) fn has_header(bytes: &[u8], magic: &[u8; 3]) -> bool {
    let mut words = bytes
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty());
    let is_number = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
    bytes.starts_with(magic)
        && words.next() == Some(magic)
        && words.take(2).filter(|word| is_number(word)).count() == 2
}

#[expect(
    clippy::boxed_local,
    reason = "the parser hands its errors over in a box"
)]
fn syntax(error: ParseError) -> Error {
    match *error {
        InnerParseError::SyntaxError(error) => {
            let cause: String = error
                .msg
                .chars()
                .filter(|c| !c.is_control())
                .take(160)
                .collect();
            Error::new(cause, DAMAGED).on_line(error.location.line)
        }
        InnerParseError::IoError(error) => error.into(),
    }
}

/// Refuses what is not combinational, and counts that `bytes` bytes cannot hold.
fn check_header(
    [inputs, outputs, ands]: [usize; 3],
    state: [usize; 5],
    bytes: usize,
) -> Result<()> {
    let combinational = "only combinational circuits are read";
    match state {
        [0, 0, 0, 0, 0] => {}
        [0, ..] => {
            return Err(Error::new(
                "the circuit has properties to check",
                combinational,
            ));
        }
        _ => return Err(Error::new("the circuit has latches", combinational)),
    }
    check_port_count(inputs, "inputs")?;
    check_port_count(outputs, "outputs")?;
    if ands + outputs > (bytes / 2).min(MAX_WIRES) {
        let cause = format!(
            "the header promises {ands} ANDs and {outputs} outputs, too many for {bytes} bytes"
        );
        return Err(Error::new(cause, DAMAGED));
    }
    Ok(())
}

/// The two parsers have the same methods, but share no trait.
macro_rules! check_header {
    ($header:expr, $bytes:expr) => {{
        let header = $header;
        let sizes = [
            header.input_count,
            header.output_count,
            header.and_gate_count,
        ];
        let state = [
            header.latch_count,
            header.bad_state_property_count,
            header.invariant_constraint_count,
            header.justice_property_count,
            header.fairness_constraint_count,
        ];
        check_header(sizes, state, $bytes).map_err(|error| error.on_line(1))
    }};
}

/// Reads the lines after the gates, such as `i0 name`. The parser's own reader for them takes
/// only UTF-8, and can panic on anything else.
fn read_symbols<'a>(
    netlist: &mut Netlist,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<()> {
    let lines = lines
        .map(|(number, line)| (number, line.trim()))
        .filter(|(_, line)| !line.is_empty());
    // ABC puts binary data right after the `c` that starts the comment.
    for (number, line) in lines.take_while(|(_, line)| !line.starts_with('c')) {
        let (port, name) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let (names, count) = match port.as_bytes()[0] {
            b'i' => (&mut netlist.inputs.names, netlist.xag.inputs()),
            _ => (&mut netlist.outputs.names, netlist.xag.outputs().len()),
        };
        let index = port
            .strip_prefix(['i', 'o'])
            .and_then(|index| index.parse::<usize>().ok());
        let Some(index) = index.filter(|&index| index < count) else {
            let cause = format!("expected the name of a port, found {}", quoted(line));
            return Err(Error::new(cause, "check the counts in the header").on_line(number));
        };
        names.resize(names.len().max(index + 1), String::new());
        names[index] = name.trim().to_owned();
    }
    Ok(())
}

/// What follows the header, the lines of the outputs, and two numbers for each AND.
fn after_gates<'a>(bytes: &'a [u8], header: &binary::Header) -> &'a [u8] {
    let gates = bytes
        .splitn(header.output_count + 2, |&byte| byte == b'\n')
        .last();
    let ends_number = |byte: &u8| byte & 0x80 == 0;
    let rest = gates.and_then(|gates| {
        gates
            .splitn(2 * header.and_gate_count + 1, ends_number)
            .last()
    });
    rest.unwrap_or_default()
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Netlist> {
    let parser = binary::Parser::<u32>::from_read(bytes, Default::default()).map_err(syntax)?;
    let header = parser.header().clone();
    check_header!(&header, bytes.len())?;
    let signal = |literal: u32| Signal::new(literal as usize / 2, literal & 1 == 1);

    let mut section = parser
        .latches()
        .and_then(|next| next.outputs())
        .map_err(syntax)?;
    let mut outputs = Vec::new();
    while let Some(literal) = section.next_output().map_err(syntax)? {
        outputs.push(signal(literal));
    }
    let mut section = (section.bad_state_properties())
        .and_then(|next| next.invariant_constraints()?.justice_properties())
        .and_then(|next| next.justice_property_local_fairness_constraints())
        .and_then(|next| next.fairness_constraints()?.and_gates())
        .map_err(syntax)?;
    let mut xag = Xag::new(header.input_count);
    while let Some(gate) = section.next_and_gate().map_err(syntax)? {
        let [high, low] = gate.inputs.map(signal);
        if high.node() >= xag.nodes() {
            let cause = format!("AND number {} depends on itself", xag.gates().len() + 1);
            return Err(Error::new(cause, DAMAGED).on_line(outputs.len() + 2));
        }
        xag.and(low, high);
    }
    for (line, output) in (2..).zip(outputs) {
        if output.node() >= xag.nodes() {
            let cause = format!("variable {} is used, but nothing drives it", output.node());
            return Err(Error::new(cause, DAMAGED).on_line(line));
        }
        xag.add_output(output);
    }

    let mut netlist = Netlist::new(xag);
    // Zero bytes occur only in a comment, and must not pass for UTF-16.
    let symbols = after_gates(bytes, &header).split(|&byte| byte == 0).next();
    let symbols = decode(symbols.unwrap_or_default())?;
    read_symbols(
        &mut netlist,
        (header.output_count + 2..).zip(symbols.lines()),
    )?;
    netlist.format = Some(Format::AigerBinary);
    Ok(netlist)
}

/// The header and the lines of numbers, with the single spaces and final newline that the format
/// demands, and the line of the file that each of them was.
fn strictly_spaced(text: &str) -> (String, Vec<usize>) {
    let (mut strict, mut origins) = (String::with_capacity(text.len() + 1), Vec::new());
    for (number, line) in (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty())
    {
        if !origins.is_empty() && line.trim_start().starts_with(['i', 'o', 'c']) {
            break;
        }
        strict.extend(line.split_ascii_whitespace().flat_map(|word| [word, " "]));
        strict.pop();
        strict.push('\n');
        origins.push(number);
    }
    (strict, origins)
}

pub(super) fn read_ascii(text: &str) -> Result<Netlist> {
    let (strict, origins) = strictly_spaced(text);
    let origin = |line: usize| {
        origins
            .get(line - 1)
            .or(origins.last())
            .map_or(1, |&line| line)
    };
    let syntax = |mut error: ParseError| {
        if let InnerParseError::SyntaxError(error) = &mut *error {
            error.location.line = origin(error.location.line);
        }
        syntax(error)
    };
    let parser = ascii::Parser::<u32>::from_read(strict.as_bytes(), Default::default());
    let parser = parser.map_err(syntax)?;
    check_header!(parser.header(), strict.len())?;
    let aig = parser.parse().map_err(syntax)?;
    check_last_literal(text, aig.max_var_index)?;

    // Variables may be numbered with any gaps, so they get wires as they come.
    let mut wires = FxHashMap::from_iter([(0, 0)]);
    let mut wiring = Wiring::new();
    let mut lines = (2..).map(origin);
    let mut signal = |wiring: &mut Wiring, literal: u32| -> Result<Signal> {
        let wire = match wires.get(&(literal / 2)) {
            Some(&wire) => wire,
            None => *wires.entry(literal / 2).or_insert(wiring.add_wires(1)?),
        };
        Ok(Signal::new(wire, literal & 1 == 1))
    };
    for (&input, line) in aig.inputs.iter().zip(&mut lines) {
        wiring.line = line;
        let wire = signal(&mut wiring, input)?.node();
        wiring.add_input(wire, |_| format!("literal {input}"))?;
    }
    for (&output, line) in aig.outputs.iter().zip(&mut lines) {
        wiring.line = line;
        let output = signal(&mut wiring, output)?;
        wiring.add_output(output)?;
    }
    for (gate, line) in aig.and_gates.iter().zip(&mut lines) {
        wiring.line = line;
        let [high, low] = gate.inputs.map(|literal| signal(&mut wiring, literal));
        let product = wiring.add_gate(Gate::And(low?, high?))?;
        let wire = signal(&mut wiring, gate.output)?.node();
        wiring.drive(wire, product, |_| format!("literal {}", gate.output))?;
    }
    let mut netlist = Netlist::new(wiring.finish(|wire| {
        let variable = wires.iter().find(|&(_, &known)| known == wire);
        format!(
            "literal {}",
            variable.map_or(0, |(variable, _)| 2 * variable)
        )
    })?);
    read_symbols(
        &mut netlist,
        (1..).zip(text.lines()).skip(origin(usize::MAX)),
    )?;
    netlist.format = Some(Format::Aiger);
    Ok(netlist)
}

/// Without a final newline, a file that ends in `1` may be one that ended in `12`.
fn check_last_literal(text: &str, variables: usize) -> Result<()> {
    let last_line = text.rsplit('\n').next().unwrap_or_default();
    let last_word = last_line.rsplit([' ', '\t']).next().unwrap_or_default();
    let may_go_on = last_word
        .parse()
        .is_ok_and(|literal| (1..=variables / 5).contains(&literal));
    if may_go_on && is_numbers(last_line) && !text.lines().any(|line| line.trim() == "c") {
        let error = Error::new("the last line may be cut off", "end it with a newline");
        return Err(error.on_line(text.lines().count()));
    }
    Ok(())
}
