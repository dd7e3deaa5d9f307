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
    let (mut text, mut line_start) = (String::new(), 0);
    for item in items {
        let item = item.as_ref();
        if text.len() > line_start && text.len() - line_start + item.len() > LINE_WIDTH - 16 {
            text.push_str(line_break);
            line_start = text.len();
        } else if !text.is_empty() {
            text.push_str(separator);
        }
        text.push_str(item);
    }
    text
}
