//! Finds the rows of a matrix, and the shape that is declared for it, amid text and code.

use crate::comments::Comments;
use crate::error::{Error, Result, quoted};

/// Rows and columns.
pub(super) type Size = (usize, usize);

/// A row, or a line of the size header.
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) words: Vec<String>,
}

#[derive(Default)]
pub(super) struct Rows {
    pub(super) rows: Vec<Row>,
    /// What the code around the entries says, with its line.
    pub(super) shape: Option<(Size, usize)>,
    /// The rows are lists inside a list.
    pub(super) is_nested: bool,
    pub(super) notes: Vec<String>,
}

pub(super) fn is_binary(word: &str) -> bool {
    word.bytes().all(|digit| digit == b'0' || digit == b'1')
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || ",;|&\\\"'()[]{}".contains(c));
    // NumPy and spreadsheets print whole numbers with a point, or as `1.000e+00`.
    let words = words.map(|word| {
        match word
            .get(1..)
            .is_some_and(|rest| rest.starts_with('.'))
            .then(|| word.parse::<f64>())
        {
            Some(Ok(0.0)) => "0",
            Some(Ok(1.0)) => "1",
            _ => word
                .strip_suffix(".0")
                .or(word.strip_suffix('.'))
                .unwrap_or(word),
        }
    });
    words.filter(|word| word.contains(|c| !"-+=".contains(c)))
}

/// Text before the matrix: it starts with a word and is not mostly 0 and 1.
fn is_title(text: &str) -> bool {
    let is_size = |word: &str| {
        word.bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'x')
    };
    let binary = words(text).filter(|word| is_binary(word)).count();
    let is_mistyped_row = words(text)
        .next()
        .is_some_and(|word| word.matches(['0', '1']).count() * 4 >= word.len() * 3);
    !words(text).all(|word| is_size(word) && !word.starts_with('x') || word == "x")
        && 2 * binary <= words(text).count()
        && !is_mistyped_row
}

/// The line cut before the list in `m[2][3] = {...` or `Matrix(GF(2), 2, 3, [...`.
fn split_at_list(line: &str) -> Option<(&str, &str)> {
    // In `array([0, 1], dtype=int)` the `=` declares nothing.
    let value = line.find('=').filter(|&sign| !line[..sign].contains("(["));
    let from = value.unwrap_or(0);
    let start = line[from..].find(['[', '{']);
    let (code, list) = line.split_at(start.map_or(line.len(), |offset| from + offset));
    let is_call = code.matches('(').count() > code.matches(')').count()
        && code
            .split('(')
            .next()
            .is_some_and(|name| name.ends_with(char::is_alphabetic));
    let is_code = match start {
        Some(_) => value.is_some() || is_call,
        None => code.trim_end().ends_with('=') && code.contains(char::is_alphabetic),
    };
    is_code.then_some((code, list))
}

/// The shape in `m[2][3] =`, `m: [[u8; 3]; 2] =`, `matrix(GF(2), 2, 3,` or `.reshape(2, 3)`.
fn shape_in(code: &str) -> Option<Size> {
    let numbers = |text: &str, marks: &[char]| -> Vec<usize> {
        text.split(marks)
            .filter_map(|word| word.trim().parse().ok())
            .collect()
    };
    let (declaration, call) = code
        .split_once('=')
        .filter(|(left, _)| !left.contains('('))
        .unwrap_or(("", code));
    // The 2 of `GF(2)` is no size.
    let call = call.replace("(2)", "");
    match (
        &numbers(declaration, &['[', ']', ';'])[..],
        &numbers(&call, &['(', ')', ','])[..],
    ) {
        (&[columns, rows], _) if declaration.contains("[[") => Some((rows, columns)),
        (&[rows, columns], _) | (_, &[rows, columns]) => Some((rows, columns)),
        (_, &[side]) if call.to_lowercase().contains("matrix") => Some((side, side)),
        _ => None,
    }
}

impl Rows {
    /// A row ends with its line, or else with its bracket in a list of lists.
    pub(super) fn of(text: &str) -> Result<Self> {
        let (mut comments, mut found) = (Comments::default(), Self::default());
        let (mut depth, mut is_open, mut is_in_code) = (0usize, false, false);
        for (number, line) in (1..).zip(text.lines()) {
            let line = comments.strip(number, line, |_, _| false);
            let mut list = &*line;
            if found.rows.is_empty() && depth == 0 {
                if let Some((code, rest)) = split_at_list(list) {
                    found.shape = shape_in(code).map(|size| (size, number));
                    (list, is_in_code) = (rest, true);
                }
                if is_title(&line)
                    && (!is_in_code || is_title(list.split([']', '}']).next().unwrap_or_default()))
                {
                    found.notes.push(format!(
                        "line {number}: passed over {} as a title",
                        quoted(line.trim())
                    ));
                    is_in_code = false;
                    continue;
                }
            }
            let mut rest = list;
            for piece in list.split_inclusive([']', '}', ';']) {
                depth += piece.matches(['[', '{']).count();
                found.is_nested |= depth >= 2;
                let mut entries = words(piece).map(str::to_owned).peekable();
                match found.rows.last_mut() {
                    Some(row) if is_open => row.words.extend(entries),
                    _ if entries.peek().is_some() => {
                        found.rows.push(Row {
                            line: number,
                            words: entries.collect(),
                        });
                        is_open = true;
                    }
                    _ => {}
                }
                let closes = piece.ends_with([']', '}']);
                // Outside brackets a semicolon only separates entries.
                is_open &= !(closes || piece.ends_with(';') && depth > 0);
                depth = depth.saturating_sub(usize::from(closes));
                rest = &rest[piece.len()..];
                if closes && depth == 0 && is_in_code && rest.contains(char::is_alphabetic) {
                    found.take_code_after(number, rest)?;
                    break;
                }
            }
            is_open &= depth >= 2;
        }
        comments.finish()?;
        match found.rows.first().filter(|_| depth > 0) {
            Some(first) => Err(Error::new(
                "a bracket is never closed",
                "close it, unless the file is cut off",
            )
            .on_line(first.line)),
            None => Ok(found),
        }
    }

    /// Takes `, dtype=int).reshape(2, 3)`. Anything else, such as `.T`, may change the matrix.
    fn take_code_after(&mut self, number: usize, code: &str) -> Result<()> {
        let (options, shape) = code.split_once(".reshape").unwrap_or((code, ""));
        let (_, calls) = options.split_once(')').unwrap_or_default();
        let size = shape_in(shape);
        if calls.contains(char::is_alphanumeric)
            || options.contains(['[', '{'])
            || shape.contains(char::is_alphabetic)
            || size.is_none() != shape.is_empty()
        {
            let cause = format!(
                "{} after the entries is not understood",
                quoted(code.trim())
            );
            return Err(Error::new(cause, "write the rows as they are meant").on_line(number));
        }
        if let Some(size) = size {
            (self.shape, self.is_nested) = (Some((size, number)), false);
        }
        Ok(())
    }
}
