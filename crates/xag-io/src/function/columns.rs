//! Cuts the rows of a spreadsheet into cells, and finds the columns that its header names.

use super::table;
use crate::error::{Error, Result};
use crate::read::equations::equation::unquoted;
use crate::read::equations::tokens;

/// Titles of the column of functions, without case or punctuation, the likeliest first.
const FUNCTION_TITLES: &str = "function table truthtable tt sbox lut lookuptable hex expression expr anf formula \
    representative functions entries values";
const NAME_TITLES: &str = "name label cipher id";

/// The cells as they stand in the line. A delimiter inside double quotes belongs to its cell.
fn raw_cells<'a>(line: &'a str, delimiters: &[char]) -> impl Iterator<Item = &'a str> {
    let mut is_quoted = false;
    line.split(move |character| {
        is_quoted ^= character == '"';
        !is_quoted && delimiters.contains(&character)
    })
}

/// The cells that are not empty.
pub(super) fn cells<'a>(line: &'a str, delimiters: &[char]) -> Vec<&'a str> {
    raw_cells(line, delimiters)
        .map(unquoted)
        .filter(|cell| !cell.is_empty())
        .collect()
}

/// What a header row says about the rows below it.
#[derive(Clone, Copy)]
pub(super) struct Header {
    delimiter: [char; 1],
    columns: usize,
    function: usize,
    name: Option<usize>,
}

impl Header {
    pub(super) fn of(line: &str) -> Option<Self> {
        let delimiter = [['\t'], [';'], [',']]
            .into_iter()
            .find(|&[mark]| line.contains(mark));
        let delimiter = delimiter.unwrap_or([' ']);
        let cells = split(line, &delimiter);
        let is_data = |cell: &&str| {
            let cell = unquoted(cell);
            cell.starts_with(|first: char| first.is_ascii_digit())
                || cell.contains(['=', ':', '[', '{'])
                || tokens::has_operator(cell)
                || cell.len() > 1 && (table::is_bare(cell) || tokens::is_product(cell))
                || cell.strip_prefix('#').is_some_and(table::is_bare)
        };
        if cells.len() < 2 || cells.iter().any(is_data) {
            return None;
        }
        let titles: Vec<String> = cells
            .iter()
            .map(|cell| {
                cell.to_lowercase()
                    .replace(|c: char| !c.is_alphanumeric(), "")
            })
            .collect();
        let column = |known: &str| {
            known
                .split(' ')
                .find_map(|title| titles.iter().position(|cell| cell == title))
        };
        let (function, name) = (column(FUNCTION_TITLES)?, column(NAME_TITLES));
        // `Table of S-boxes` is a sentence, and `Function list,,` a spreadsheet's title.
        let is_title = delimiter == [' '] && name.is_none() && line.contains(char::is_uppercase)
            || titles.iter().filter(|title| !title.is_empty()).count() < 2;
        (!is_title).then_some(Self {
            delimiter,
            columns: cells.len(),
            function,
            name,
        })
    }

    /// The name, which may be empty, and the function. `None` for a line that is no such row.
    /// With `is_list`, surplus cells are entries of a list that lacks its quotes.
    pub(super) fn row(self, line: &str, is_list: bool) -> Option<Result<(&str, &str)>> {
        let cells = split(line, &self.delimiter);
        if cells.len() == 1 || self.delimiter == [' '] && cells.len() != self.columns {
            return None;
        }
        let surplus = if is_list {
            cells.len().saturating_sub(self.columns)
        } else {
            0
        };
        let cell = |column: usize| {
            let first = column + if column > self.function { surplus } else { 0 };
            let last = column + if column >= self.function { surplus } else { 0 };
            let offset = |cell: &str| cell.as_ptr().addr() - line.as_ptr().addr();
            let (first, last) = (cells.get(first)?, cells.get(last)?);
            Some(unquoted(&line[offset(first)..offset(last) + last.len()]))
        };
        let function = cell(self.function)
            .filter(|cell| !cell.is_empty())
            .ok_or_else(|| {
                let cause = format!(
                    "column {}, which holds the function, is empty",
                    self.function + 1
                );
                Error::new(cause, "fill it in, or remove the row")
            });
        Some(function.map(|function| (self.name.and_then(cell).unwrap_or_default(), function)))
    }
}

fn split<'a>(line: &'a str, delimiter: &[char; 1]) -> Vec<&'a str> {
    raw_cells(line, delimiter)
        .filter(|cell| *delimiter != [' '] || !cell.is_empty())
        .collect()
}
