//! Runs a circuit on numbers, given by position or by name.

use std::collections::HashMap;
use std::ops::Range;

use xag_io::Netlist;

use super::exit::{Failure, Result};
use super::values::{self, Ports};
use super::wording::{counted, short};

/// A message lists no more of a circuit's values than this.
const SHOWN_VALUES: usize = 8;

/// Each output value in hex. `texts` are numbers, or `NAME=NUMBER` for each port.
pub fn evaluate(
    place: &str,
    netlist: &Netlist,
    texts: &[String],
    msb_first: bool,
) -> Result<Vec<String>> {
    let ports = Ports::inputs(netlist);
    let numbers = match texts.iter().any(|value| value.contains('=')) {
        true => by_name(&ports, texts),
        false => by_position(&ports, texts),
    };
    let ordered = |mut bits: Vec<bool>| {
        if msb_first {
            bits.reverse();
        }
        bits
    };
    let mut inputs = Vec::new();
    for (wires, text) in numbers.map_err(|cause| Failure::bad_input(place, cause))? {
        let bits = values::parse(text, wires.len()).map_err(|cause| {
            Failure::bad_input(format_args!("`{text}` for {}", ports.label(&wires)), cause)
        })?;
        inputs.extend(ordered(bits));
    }
    let outputs = values::evaluate(netlist, &inputs);
    let hex = |wires: Range<usize>| values::hex(&ordered(outputs[wires].to_vec()));
    Ok(Ports::outputs(netlist)
        .values
        .into_iter()
        .map(hex)
        .collect())
}

/// Each run of wires with its number, in the order of the wires.
type Numbers<'a> = std::result::Result<Vec<(Range<usize>, &'a str)>, String>;

/// The count tells whether the numbers are for the values, their fields or single wires.
fn by_position<'a>(ports: &Ports, texts: &'a [String]) -> Numbers<'a> {
    let wires = (0..ports.names.len()).map(|wire| wire..wire + 1).collect();
    let mut ways = [ports.values.clone(), ports.fields(), wires].into_iter();
    let way = ways.find(|way| way.len() == texts.len()).ok_or_else(|| {
        let wanted = counted(ports.values.len(), "value");
        let list = listed(ports, &ports.values);
        format!("it takes {wanted}, not {}: {list}", texts.len())
    })?;
    Ok(way
        .into_iter()
        .zip(texts.iter().map(String::as_str))
        .collect())
}

fn by_name<'a>(ports: &Ports, texts: &'a [String]) -> Numbers<'a> {
    let fields = ports.fields();
    let fault = |name: &str, cause| {
        let list = listed(ports, &fields);
        format!(
            "`{}` {cause}; write NAME=NUMBER once for each of {list}",
            short(name)
        )
    };
    let mut given = HashMap::new();
    for text in texts {
        let (name, number) = text
            .rsplit_once('=')
            .ok_or_else(|| fault(text, "has no name"))?;
        if given.insert(name, number).is_some() {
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
    (given.keys().min()).map_or(Ok(numbers), |name| Err(fault(name, "is no input")))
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
