//! The inputs that an option names: those that `--fix` sets, and those that `--party` hands out.

use std::ops::Range;

use xag_io::{Format, Netlist};

use super::exit::{Failure, Result};
use super::values::{self, Ports};
use super::wording::{counted, short};

/// A note names so many ports of a party.
const PORTS_SHOWN: usize = 8;

/// These formats give each input to a party, and have no names.
pub(super) fn has_parties(format: Format) -> bool {
    matches!(format, Format::Bristol | Format::BristolOld | Format::Aby)
}

fn find(netlist: &Netlist, label: &str, option: &str) -> Result<Vec<usize>> {
    netlist.find_inputs(label.trim()).ok_or_else(|| {
        let all: Vec<usize> = (0..netlist.xag().inputs()).collect();
        let (label, all) = (short(label), listed(&Ports::inputs(netlist), &all));
        let cause = format!("there is no input `{label}`; choose from {all}");
        Failure::bad_input(option, cause)
    })
}

/// The circuit with a constant for each `PORT=VALUE` of `settings`.
pub fn with_fixed(netlist: Netlist, settings: &[String]) -> Result<Netlist> {
    const OPTION: &str = "--fix";
    if settings.is_empty() {
        return Ok(netlist);
    }
    let mut fixed = Vec::new();
    for setting in settings {
        let refusal = |cause| Failure::bad_input(OPTION, format!("`{}`: {cause}", short(setting)));
        let (label, value) = (setting.rsplit_once('='))
            .ok_or_else(|| refusal("write PORT=VALUE, such as mode=1".to_owned()))?;
        let wires = find(&netlist, label, OPTION)?;
        let bits = values::parse(value, wires.len()).map_err(refusal)?;
        fixed.extend(wires.into_iter().zip(bits));
    }
    (netlist.with_fixed_inputs(&fixed)).map_err(|error| Failure::bad_input(OPTION, error))
}

/// The wires of each party that a list of ports stands for. That is one party, unless the ports
/// are shared out, as in `bids/8`.
fn parties_of(netlist: &Netlist, list: &str) -> Result<Vec<Vec<usize>>> {
    const OPTION: &str = "--party";
    let mut parties: Vec<Vec<usize>> = Vec::new();
    for item in list.split(',').map(str::trim).filter(|it| !it.is_empty()) {
        let shared = (item.rsplit_once('/'))
            .and_then(|(label, count)| Some((label, count.parse::<usize>().ok()?)))
            .filter(|_| netlist.find_inputs(item).is_none());
        let (label, count) = shared.unwrap_or((item, 1));
        let (wires, item) = (find(netlist, label, OPTION)?, short(item));
        if !wires.len().is_multiple_of(count) {
            let bits = counted(wires.len(), "bit");
            let cause = format!("`{item}`: {bits} do not make {count} equal shares");
            return Err(Failure::bad_input(OPTION, cause));
        } else if !parties.is_empty() && parties.len() != count {
            let cause = format!("`{item}`: share all ports of one list among as many parties");
            return Err(Failure::bad_input(OPTION, cause));
        }
        parties.resize(count, Vec::new());
        let shares = wires.chunks(wires.len() / count);
        (parties.iter_mut().zip(shares)).for_each(|(party, share)| party.extend(share));
    }
    parties.resize(parties.len().max(1), Vec::new());
    Ok(parties)
}

/// The circuit with its inputs in the order of `lists`, each of which has ports with commas between
/// them, and a note on the inputs that are left out. After a single party, the other inputs make
/// the second.
pub fn with_parties(
    netlist: Netlist,
    lists: &[String],
    format: Format,
) -> Result<(Netlist, Option<String>)> {
    let refusal = |cause: &dyn std::fmt::Display| Failure::bad_input("--party", cause);
    if lists.is_empty() {
        return Ok((netlist, None));
    } else if !has_parties(format) {
        let cause = format!("{format} has no parties; write bristol-old, bristol or aby");
        return Err(refusal(&cause));
    }
    let parties = lists.iter().map(|list| parties_of(&netlist, list));
    let mut parties = parties.collect::<Result<Vec<_>>>()?.concat();
    if format != Format::Bristol && parties.len() > 2 {
        let cause = format!("{format} has two parties; bristol has more");
        return Err(refusal(&cause));
    }
    let mut is_listed = vec![false; netlist.xag().inputs()];
    (parties.iter().flatten()).for_each(|&wire| is_listed[wire] = true);
    let mut others: Vec<usize> = (0..is_listed.len()).collect();
    others.retain(|&wire| !is_listed[wire]);
    if parties.len() == 1 && !others.is_empty() {
        parties.push(std::mem::take(&mut others));
    }
    let note = (!others.is_empty()).then(|| {
        let others = listed(&Ports::inputs(&netlist), &others);
        format!("no party has {others}, which the circuit does not read, so the file has no wire for that")
    });
    let netlist = netlist.with_input_values(&parties);
    Ok((netlist.map_err(|error| refusal(&error))?, note))
}

/// The ports that `wires`, which are in order, belong to.
pub(super) fn listed(ports: &Ports, wires: &[usize]) -> String {
    let is_listed = |wire: &usize| wires.binary_search(wire).is_ok();
    let listed_part = |mut field: Range<usize>| {
        let first = field.find(is_listed)?;
        Some(first..field.rfind(is_listed).unwrap_or(first) + 1)
    };
    let fields: Vec<_> = ports.fields().into_iter().filter_map(listed_part).collect();
    let labels = fields.iter().map(|field| short(&ports.label(field)));
    let labels = labels.take(PORTS_SHOWN).collect::<Vec<_>>().join(", ");
    match fields.len() {
        0 => "no input".into(),
        1..=PORTS_SHOWN => labels,
        count => format!("{labels} and {} more", count - PORTS_SHOWN),
    }
}
