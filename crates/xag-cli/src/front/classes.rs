//! The affine class of a function, and the structure of an S-box.

use xag_core::{Function, Stop, Xag};
use xag_synth::table::Class;
use xag_synth::xors::Effort;
use xag_synth::{Structure, Synthesizer};

use super::exit::{Exit, Failure, Result};
use super::wording::{counted, reason, short};

/// `None` if the search ran to its end and found none.
pub fn structure(
    name: &str,
    function: &Function,
    seed: u64,
    stop: &Stop,
) -> Result<Option<Structure>> {
    let synthesizer = Synthesizer::new()
        .with_time_limit(None)
        .with_xor_effort(Effort::None)
        .with_stop(stop.clone())
        .with_seed(seed);
    let found = synthesizer.structure(function);
    if found.is_none() && stop.is_due() {
        let message = format!("{}: stopped before any structure was found", short(name));
        return Err(Failure::new(Exit::Undecided, message));
    }
    Ok(found)
}

pub fn ands_at_most(found: Option<&Structure>) -> Option<usize> {
    found?.circuit.as_ref().map(Xag::ands)
}

pub fn structure_text(name: &str, found: Option<&Structure>) -> String {
    let what = found.map_or("no structure was found", |found| &found.description);
    match ands_at_most(found) {
        Some(ands) => format!("{}: {what}; at most {}", short(name), counted(ands, "AND")),
        None => format!("{}: {what}", short(name)),
    }
}

/// `names` are those of the function's inputs.
pub fn class_text(name: &str, names: &[String], class: &Class) -> String {
    let terms = |mask: usize, constant: bool| {
        let picked = names
            .iter()
            .enumerate()
            .filter(|(index, _)| mask >> index & 1 == 1);
        picked
            .map(|(_, name)| short(name))
            .chain(constant.then(|| "1".into()))
            .collect::<Vec<_>>()
    };
    let transform = &class.transform;
    let argument = |(index, &row): (usize, &usize)| {
        terms(row, transform.shift() >> index & 1 == 1).join(" + ")
    };
    let arguments: Vec<String> = transform.rows().iter().enumerate().map(argument).collect();
    let mut summands = vec![format!("r({})", arguments.join(", "))];
    summands.extend(terms(transform.linear(), transform.is_inverted()));
    format!(
        "{}: class {} in the table of {} inputs, {} ({})\n  r = {}\n  f = {}",
        short(name),
        class.number,
        names.len().clamp(5, 6),
        counted(class.ands, "AND"),
        reason(&class.lower_bound_by.to_string(), class.ands),
        class.representative,
        summands.join(" + "),
    )
}
