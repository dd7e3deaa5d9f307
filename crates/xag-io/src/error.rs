//! What is wrong with an input, where, and how to mend it.

use std::{fmt, io};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Input that could not be read. It prints as one line: `line 3, column 7: cause; mend`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    line: Option<usize>,
    column: Option<usize>,
    message: String,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display, mend: impl fmt::Display) -> Self {
        Self {
            line: None,
            column: None,
            message: format!("{cause}; {mend}"),
            io_kind: None,
        }
    }

    /// Sets the line, unless a parser further in already has.
    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Adds a sentence after the mend.
    pub(crate) fn with_remark(mut self, remark: &str) -> Self {
        self.message.extend([". ", remark]);
        self
    }

    pub(crate) fn at_column(mut self, column: usize) -> Self {
        self.column.get_or_insert(column);
        self
    }

    /// Makes a column within `part` one within `whole`, of which `part` is a slice.
    pub(crate) fn within(self, whole: &str, part: &str) -> Self {
        self.shifted(characters_before(whole, part))
    }

    pub(crate) fn shifted(mut self, columns: usize) -> Self {
        self.column = self.column.map(|column| column + columns);
        self
    }

    /// The line of the fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The character of the fault within its line, from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// The cause and the mend, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How the source failed, if the fault lies there and not in the text.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self.line, self.column) {
            (Some(line), Some(column)) => write!(out, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(out, "line {line}: ")?,
            (None, Some(column)) => write!(out, "column {column}: ")?,
            (None, None) => {}
        }
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self {
            line: None,
            column: None,
            message: format!("cannot read: {error}"),
            io_kind: Some(error.kind()),
        }
    }
}

/// How many characters of `whole` come before its slice `part`.
pub(crate) fn characters_before(whole: &str, part: &str) -> usize {
    let offset = part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
    whole
        .get(..offset)
        .map_or(0, |before| before.chars().count())
}

/// A piece of the input as a message shows it: short, and harmless to a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from("`");
    for character in text.chars().take(SHOWN) {
        match character {
            '\t' => shown.push(' '),
            '\'' | '"' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    if text.chars().nth(SHOWN).is_some() {
        shown.push_str("...");
    }
    shown + "`"
}
