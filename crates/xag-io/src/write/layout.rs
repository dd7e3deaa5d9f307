//! Comments and long lists, as all the text formats lay them out.

use std::io::{self, BufWriter, Write};

use super::names;
use crate::netlist::Netlist;

pub(super) type Out<'a> = BufWriter<&'a mut dyn Write>;

/// Lists of names are broken into lines of about this length.
const LINE_WIDTH: usize = 96;

/// Writes the netlist's comment lines, each between `open` and `close`.
pub(super) fn write_comments(
    netlist: &Netlist,
    open: &str,
    close: &str,
    out: &mut Out,
) -> io::Result<()> {
    netlist.comments.iter().try_for_each(|comment| {
        let line = format!("{open} {}{close}", names::comment(comment));
        writeln!(out, "{}", line.trim_end())
    })
}

/// The items with `separator` between them, and `line_break` instead where a line is full.
pub(super) fn wrapped(
    items: impl IntoIterator<Item: AsRef<str>>,
    separator: &str,
    line_break: &str,
) -> String {
    Vec::from_iter(lines(items, separator)).join(line_break)
}

/// The items with `separator` between them, as many on each line as fit.
pub(super) fn lines(
    items: impl IntoIterator<Item: AsRef<str>>,
    separator: &str,
) -> impl Iterator<Item = String> {
    let mut items = items.into_iter().peekable();
    std::iter::from_fn(move || {
        let mut line = items.next()?.as_ref().to_owned();
        while let Some(item) = items.next_if(|it| line.len() + it.as_ref().len() <= LINE_WIDTH - 16)
        {
            line.extend([separator, item.as_ref()]);
        }
        Some(line)
    })
}
