//! Removes the comments from files of functions, S-boxes and matrices.

use std::borrow::Cow;

use crate::error::{Error, Result};

/// What a spreadsheet leaves in a broken cell. Taken for a comment, it would hide its row.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!",
];

/// Takes the lines of a file in order, since `/* */` may span them.
#[derive(Default)]
pub(crate) struct Comments {
    /// The line of a `/*` that is not yet closed.
    open_since: Option<usize>,
    hash_comment: String,
}

impl Comments {
    /// The line with its columns where they were. `is_data` is asked about each `#`, and is given
    /// the text before it and the text from it on.
    pub(crate) fn strip<'a>(
        &mut self,
        number: usize,
        line: &'a str,
        is_data: impl Fn(&str, &str) -> bool,
    ) -> Cow<'a, str> {
        self.hash_comment.clear();
        if self.open_since.is_none() {
            // LaTeX's comments, and the fence around a block of Markdown.
            if ["%", "```"]
                .iter()
                .any(|mark| line.trim_start().starts_with(mark))
            {
                return Cow::Borrowed("");
            }
            if !line.bytes().any(|byte| byte == b'#' || byte == b'/') {
                return Cow::Borrowed(line);
            }
        }
        let (mut kept, mut rest) = (String::new(), line);
        while let Some(next) = rest.chars().next() {
            let in_block = self.open_since.is_some();
            let marker = if in_block { "*/" } else { "/*" };
            if let Some(after) = rest.strip_prefix(marker) {
                self.open_since = (!in_block).then_some(number);
                kept.push_str("  ");
                rest = after;
                continue;
            }
            // A name may be `S#1`, and a title may hold `https://`.
            let starts_comment = match next {
                _ if in_block => false,
                '#' => {
                    let is_glued = kept.ends_with(char::is_alphabetic) && !rest.starts_with("# ");
                    let is_cell = SPREADSHEET_ERRORS
                        .iter()
                        .any(|error| rest.starts_with(error));
                    !is_glued && !is_cell && !is_data(&kept, rest)
                }
                _ => rest.starts_with("//") && !kept.ends_with(':'),
            };
            if starts_comment {
                let end = ["//", "/*"].iter().filter_map(|mark| rest.find(mark)).min();
                self.hash_comment
                    .push_str(&rest[..end.unwrap_or(rest.len())]);
                break;
            }
            kept.push(if in_block { ' ' } else { next });
            rest = &rest[next.len_utf8()..];
        }
        Cow::Owned(kept)
    }

    /// What the last line had from the `#` of a comment on, up to a comment of another kind.
    pub(crate) fn hash_comment(&self) -> &str {
        &self.hash_comment
    }

    pub(crate) fn finish(&self) -> Result<()> {
        match self.open_since {
            Some(line) => Err(Error::new("`/*` is never closed", "add `*/`").on_line(line)),
            None => Ok(()),
        }
    }
}
