//! Files of test vectors: on each line the input values, then perhaps `->` and the output values.

use std::io::Read;
use std::mem::take;

use xag_io::Netlist;

use super::exit::{Failure, Result};
use super::numbers::Notation;
use super::values::Ports;
use super::wording::short;

/// What the circuit gave for one vector.
pub struct Outcome {
    pub outputs: Vec<String>,
    /// The place and the first value that is not as the file says.
    pub difference: Option<String>,
}

#[derive(Default)]
struct Vector {
    line: usize,
    inputs: Vec<String>,
    outputs: Option<Vec<String>>,
}

/// Runs each vector of `source`. A bad line anywhere is an error.
pub fn run(
    place: &str,
    netlist: &Netlist,
    source: impl Read,
    notation: Notation,
) -> Result<Vec<Outcome>> {
    let simulate = |words: &[u64]| Ok(netlist.xag().simulate(words));
    run_by(place, netlist, source, notation, simulate)
}

/// As [`run`], with `simulate` in the place of the gates.
#[doc(hidden)]
pub fn run_by(
    place: &str,
    netlist: &Netlist,
    source: impl Read,
    notation: Notation,
    simulate: impl Fn(&[u64]) -> Result<Vec<u64>>,
) -> Result<Vec<Outcome>> {
    let text = xag_io::internal::read_text(source).map_err(|it| Failure::bad_input(place, it))?;
    let at = |line: usize| format!("{}, line {line}", short(place));
    let vectors = parse(&text).map_err(|(line, cause)| Failure::bad_input(at(line), cause))?;
    if vectors.is_empty() {
        let cause = "there is no vector; write one a line, such as `5 3 -> 8`";
        return Err(Failure::bad_input(place, cause));
    }
    let (inputs, outputs) = (Ports::inputs(netlist), Ports::outputs(netlist));
    let mut outcomes = Vec::new();
    for batch in vectors.chunks(u64::BITS as usize) {
        let mut words = vec![0; inputs.names.len()];
        for (lane, vector) in batch.iter().enumerate() {
            let bits = notation.read(&at(vector.line), &inputs, &vector.inputs)?;
            (words.iter_mut().zip(bits)).for_each(|(word, bit)| *word |= u64::from(bit) << lane);
        }
        let words = simulate(&words)?;
        for (lane, vector) in batch.iter().enumerate() {
            let bits: Vec<bool> = words.iter().map(|word| word >> lane & 1 == 1).collect();
            let (place, given) = (at(vector.line), notation.show(&outputs, &bits));
            let wanted = vector.outputs.as_ref();
            let wanted = wanted.map(|texts| notation.read(&place, &outputs, texts));
            let difference = wanted.transpose()?.and_then(|wanted| {
                let wanted = notation.show(&outputs, &wanted);
                let value = (0..given.len()).find(|&value| given[value] != wanted[value])?;
                let label = short(&outputs.label(&outputs.values[value]));
                let (given, wanted) = (&given[value], &wanted[value]);
                Some(format!("{place}: {label} is {given}, and not {wanted}"))
            });
            outcomes.push(Outcome {
                outputs: given,
                difference,
            });
        }
    }
    Ok(outcomes)
}

/// Blanks or commas part the values, and `#` starts a comment. Between quotes, a value may have
/// blanks and go on over several lines.
fn parse(text: &str) -> std::result::Result<Vec<Vector>, (usize, &'static str)> {
    let (mut vectors, mut vector) = (Vec::new(), Vector::default());
    let (mut value, mut is_quoted) = (String::new(), false);
    for (number, line) in (1..).zip(text.lines()) {
        if !is_quoted {
            vector.line = number;
        }
        let line = line.split('#').next().unwrap_or_default();
        let mut characters = line.chars().chain([' ']).peekable();
        while let Some(character) = characters.next() {
            let is_arrow = !is_quoted && character == '-' && characters.next_if_eq(&'>').is_some();
            if character == '"' {
                is_quoted = !is_quoted;
            } else if is_quoted || !(is_arrow || character == ',' || character.is_whitespace()) {
                value.push(character);
            } else if !value.is_empty() {
                (vector.outputs.as_mut().unwrap_or(&mut vector.inputs)).push(take(&mut value));
            }
            if is_arrow && vector.outputs.replace(Vec::new()).is_some() {
                return Err((number, "there is a second `->`; write one vector a line"));
            }
        }
        if !is_quoted && (!vector.inputs.is_empty() || vector.outputs.is_some()) {
            vectors.push(take(&mut vector));
        }
    }
    match is_quoted {
        true => Err((vector.line, "a quote is never closed; add `\"`")),
        false => Ok(vectors),
    }
}
