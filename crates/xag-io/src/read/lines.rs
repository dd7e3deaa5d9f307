//! The lines of a circuit file that say something.

/// The trimmed lines that are neither blank nor comments, with their numbers.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines_without(text, 1, &["#", "//"])
}

/// The lines of `text`, numbered from `first`, each cut at the first of the comment `marks` and
/// trimmed. Those left empty are passed over.
pub(super) fn lines_without<'a>(
    text: &'a str,
    first: usize,
    marks: &'static [&str],
) -> impl Iterator<Item = (usize, &'a str)> {
    let cut = |line: &'a str| {
        let before = |line: &'a str, mark: &&str| match line.contains(mark) {
            true => line.split(mark).next().unwrap_or_default(),
            false => line,
        };
        marks.iter().fold(line, before).trim()
    };
    let lines = (first..).zip(text.lines().map(cut));
    lines.filter(|(_, line)| !line.is_empty())
}

/// The rest of `text` from its slice `part` on.
pub(super) fn from<'a>(text: &'a str, part: &str) -> &'a str {
    &text[part.as_ptr().addr() - text.as_ptr().addr()..]
}
