//! Runs a circuit on numbers, given by position or by name.

use std::collections::HashMap;
use std::ops::Range;

use xag_io::Netlist;

use super::choices::ByteOrder;
use super::exit::{Failure, Result};
use super::values::{self, Ports};
use super::wording::{counted, short};

/// A message lists no more of a circuit's values than this.
const SHOWN_VALUES: usize = 8;

/// How the wires of a value are written down.
#[derive(Clone, Copy)]
pub struct Notation {
    pub msb_first: bool,
    /// With it, a value of whole bytes is a string of bytes, and not a number.
    pub bytes: Option<ByteOrder>,
}

/// Each output value in hex. `texts` are numbers, or `NAME=NUMBER` for each port.
pub fn evaluate(
    place: &str,
    netlist: &Netlist,
    texts: &[String],
    notation: Notation,
) -> Result<Vec<String>> {
    let simulate = |words: &[u64]| Ok(netlist.xag().simulate(words));
    evaluate_by(place, netlist, texts, notation, simulate)
}

/// As [`evaluate`], with `simulate` in the place of the gates.
#[doc(hidden)]
pub fn evaluate_by(
    place: &str,
    netlist: &Netlist,
    texts: &[String],
    notation: Notation,
    simulate: impl Fn(&[u64]) -> Result<Vec<u64>>,
) -> Result<Vec<String>> {
    let inputs = notation.read(place, &Ports::inputs(netlist), texts)?;
    let words = simulate(&Vec::from_iter(inputs.into_iter().map(u64::from)))?;
    let outputs = Vec::from_iter(words.iter().map(|word| word & 1 == 1));
    Ok(notation.show(&Ports::outputs(netlist), &outputs))
}

/// Each run of wires with its number among `texts`, in the order of the wires.
#[doc(hidden)]
pub fn matched<'a>(
    place: &str,
    ports: &Ports,
    texts: &'a [String],
) -> Result<Vec<(Range<usize>, &'a str)>> {
    let numbers = match texts.iter().any(|value| value.contains('=')) {
        true => by_name(ports, texts),
        false => by_position(ports, texts),
    };
    numbers.map_err(|cause| Failure::bad_input(place, cause))
}

impl Notation {
    /// A bit for each wire of `ports`.
    pub(super) fn read(self, place: &str, ports: &Ports, texts: &[String]) -> Result<Vec<bool>> {
        let mut bits = Vec::new();
        for (wires, text) in matched(place, ports, texts)? {
            let value = self.parse(text, wires.len()).map_err(|cause| {
                let [text, label] = [text, &ports.label(&wires)].map(short);
                Failure::bad_input(place, format!("`{text}` for {label}: {cause}"))
            })?;
            bits.extend(self.ordered(value));
        }
        Ok(bits)
    }

    /// Each value of `ports`, whose wires have these `bits`.
    pub(super) fn show(self, ports: &Ports, bits: &[bool]) -> Vec<String> {
        let show = |wires: &Range<usize>| {
            let value = self.ordered(bits[wires.clone()].to_vec());
            match self.byte_order(value.len()) {
                Some(order) => values::hex_bytes(&value, order),
                None => values::hex(&value),
            }
        };
        ports.values.iter().map(show).collect()
    }

    fn parse(self, text: &str, width: usize) -> std::result::Result<Vec<bool>, String> {
        // A lone digit and what starts with 0x cannot be taken for bytes.
        let magnitude = text.trim().trim_start_matches('-').to_lowercase();
        let is_number = magnitude.len() == 1 || magnitude.starts_with("0x");
        match self.byte_order(width).filter(|_| !is_number) {
            Some(order) => values::parse_bytes(text, width, order),
            None => values::parse(text, width),
        }
    }

    fn byte_order(self, width: usize) -> Option<ByteOrder> {
        self.bytes.filter(|_| width.is_multiple_of(8))
    }

    fn ordered(self, mut bits: Vec<bool>) -> Vec<bool> {
        if self.msb_first {
            bits.reverse();
        }
        bits
    }
}

/// Each run of wires with its number, in the order of the wires.
type Numbers<'a> = std::result::Result<Vec<(Range<usize>, &'a str)>, String>;

/// The count tells whether the numbers are for the values, their fields or single wires.
fn by_position<'a>(ports: &Ports, texts: &'a [String]) -> Numbers<'a> {
    let wires = || (0..ports.names.len()).map(|wire| wire..wire + 1).collect();
    let ways: [&dyn Fn() -> Vec<Range<usize>>; 3] =
        [&|| ports.values.clone(), &|| ports.fields(), &wires];
    let mut ways = ways.into_iter().map(|way| way());
    let way = ways.find(|way| way.len() == texts.len()).ok_or_else(|| {
        let wanted = counted(ports.values.len(), "value");
        let list = listed(ports, &ports.values);
        let verb = if ports.kind == "input" {
            "takes"
        } else {
            "gives"
        };
        format!("it {verb} {wanted}, not {}: {list}", texts.len())
    })?;
    Ok(way
        .into_iter()
        .zip(texts.iter().map(String::as_str))
        .collect())
}

/// As in Python, numbers without a name may come first, and are for the first fields.
fn by_name<'a>(ports: &Ports, texts: &'a [String]) -> Numbers<'a> {
    let fields = ports.fields();
    let fault = |name: &str, cause: &str| {
        let list = listed(ports, &fields);
        format!(
            "`{}` {cause}; write NAME=NUMBER once for each of {list}",
            short(name)
        )
    };
    let unnamed = texts.iter().take_while(|text| !text.contains('='));
    let labels = fields.iter().map(|wires| ports.label(wires));
    let mut given = HashMap::<_, _>::from_iter(labels.zip(unnamed.map(String::as_str)));
    for text in &texts[given.len()..] {
        let (name, number) = text
            .rsplit_once('=')
            .ok_or_else(|| fault(text, "has no name"))?;
        if given.insert(name.to_owned(), number).is_some() {
            return Err(fault(name, "is given twice"));
        }
    }
    let number = |wires: &Range<usize>| {
        let label = ports.label(wires);
        let number = given.remove(label.as_str());
        Ok((
            wires.clone(),
            number.ok_or_else(|| fault(&label, "is missing"))?,
        ))
    };
    let numbers = fields.iter().map(number).collect::<Numbers>()?;
    (given.keys().min()).map_or(Ok(numbers), |name| {
        Err(fault(name, &format!("is no {}", ports.kind)))
    })
}

fn listed(ports: &Ports, values: &[Range<usize>]) -> String {
    let item = |wires: &Range<usize>| {
        format!(
            "{} ({})",
            short(&ports.label(wires)),
            counted(wires.len(), "bit")
        )
    };
    let mut items: Vec<String> = values.iter().take(SHOWN_VALUES).map(item).collect();
    items.extend((values.len() > SHOWN_VALUES).then(|| "...".to_owned()));
    items.join(", ")
}
