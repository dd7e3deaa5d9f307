//! The wires that a line of NIST's format lists: `a`, `x1:x8`, `key[0:6 8]` or `state[2][0:7]`.

use std::borrow::Cow;

use crate::error::{Error, Result, quoted};
use crate::limits::Allowance;

/// A name in a map takes the memory of about this many gates.
const COST_OF_A_NAME: usize = 8;

/// The items of a list. Blanks and commas part them, except inside brackets.
pub(super) fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut in_brackets = false;
    let parts = list.split(move |character: char| {
        in_brackets = character == '[' || (in_brackets && character != ']');
        !in_brackets && (character.is_whitespace() || character == ',')
    });
    parts.filter(|item| !item.is_empty())
}

pub(super) fn is_range(item: &str) -> bool {
    item.contains(':')
}

/// Adds the name of each wire of `item` to `names`. `key[7]` is another way to write `key7`.
pub(super) fn expand<'a>(
    item: &'a str,
    names: &mut Vec<Cow<'a, str>>,
    allowance: &Allowance,
) -> Result<()> {
    let invalid = || {
        let cause = format!("{} is not a wire or a range of wires", quoted(item));
        Error::new(cause, "write it like t1, x0:x7 or key[0:7]")
    };
    let spend = |count: usize| {
        allowance.spend(count.saturating_mul(COST_OF_A_NAME + item.len() / COST_OF_A_NAME))
    };
    if let Some((stem, brackets)) = item.split_once('[') {
        let brackets = brackets.strip_suffix(']').ok_or_else(invalid)?;
        let mut lists = brackets.split("][").peekable();
        let mut stems = vec![stem.to_owned()];
        while let Some(list) = lists.next() {
            let mut indices = Vec::new();
            for run in items(list) {
                let (first, last) = run.split_once(':').unwrap_or((run, run));
                let run = between(first, last).ok_or_else(invalid)?;
                spend(run.len().saturating_mul(stems.len()))?;
                indices.extend(run);
            }
            let is_last = lists.peek().is_none();
            let indexed = |stem| {
                indices.iter().map(move |index| match is_last {
                    true => format!("{stem}{index}"),
                    false => format!("{stem}[{index}]"),
                })
            };
            stems = stems.iter().flat_map(indexed).collect();
        }
        if stems.is_empty() {
            return Err(invalid());
        }
        names.extend(stems.into_iter().map(Cow::Owned));
    } else if let Some((first, last)) = item.split_once(':') {
        let stem = first.trim_end_matches(|character: char| character.is_ascii_digit());
        let (first, last) = (&first[stem.len()..], last.strip_prefix(stem));
        let run = last.and_then(|last| between(first, last));
        let run = run.ok_or_else(invalid)?;
        spend(run.len())?;
        // `x00:x15` counts with two digits.
        let digits = first.len().min(last.map_or(0, str::len));
        names.extend(run.map(|index| Cow::Owned(format!("{stem}{index:0digits$}"))));
    } else {
        names.push(Cow::Borrowed(item));
    }
    Ok(())
}

/// The numbers from `first` through `last`, rising or falling.
fn between(first: &str, last: &str) -> Option<impl ExactSizeIterator<Item = u32> + use<>> {
    let number = |text: &str| text.parse().ok().filter(|_| text.len() < 10);
    let (first, last): (u32, u32) = (number(first)?, number(last)?);
    let step = move |steps| match first < last {
        true => first + steps,
        false => first - steps,
    };
    Some((0..first.abs_diff(last) + 1).map(step))
}
