//! Reads one truth table: `0xe8`, `E8`, `0b11101000`, `8'he8` or `#e8`.

use xag_core::{MAX_INPUTS, TruthTable};

use crate::error::{Error, Result, quoted};
use crate::note::Note;

/// The value of each hex digit. Testing ranges instead mispredicts on every other digit of a table.
const DIGIT_VALUES: [u8; 256] = {
    let (mut values, mut byte) = ([NO_DIGIT; 256], 0);
    while byte < 128 {
        if let Some(digit) = (byte as u8 as char).to_digit(16) {
            values[byte] = digit as u8;
        }
        byte += 1;
    }
    values
};
const NO_DIGIT: u8 = u8::MAX;

/// The digits of a table, and what the text around them says.
struct Digits<'a> {
    text: &'a str,
    bits_each: usize,
    /// The size before a Verilog `'`.
    rows: Option<&'a str>,
    is_bare: bool,
}

fn consists_of(text: &str, is_digit: impl Fn(u8) -> bool) -> bool {
    text.bytes().all(|byte| is_digit(byte) || byte == b'_') && text.bytes().any(is_digit)
}

fn is_binary(text: &str) -> bool {
    consists_of(text, |byte| byte == b'0' || byte == b'1')
}

/// Whether it spells a bijective S-box of three or four bits, as a truth table hardly ever does.
fn is_permutation(text: &str) -> bool {
    let digits = text.chars().filter_map(|digit| digit.to_digit(16));
    matches!(text.len(), 8 | 16)
        && digits.fold(0u32, |seen, digit| seen | 1 << digit) == (1 << text.len()) - 1
}

/// Whether the text is only hex digits, and so may be a name or a count as well.
pub(super) fn is_bare(text: &str) -> bool {
    !text.starts_with('_') && consists_of(text, |byte| DIGIT_VALUES[usize::from(byte)] != NO_DIGIT)
}

/// Whether the text starts as only a truth table does.
pub(super) fn is_marked(text: &str) -> bool {
    !Digits::of(text).is_bare
}

impl<'a> Digits<'a> {
    fn of(text: &'a str) -> Self {
        let marked = |text, bits_each, rows| Self {
            text,
            bits_each,
            rows,
            is_bare: false,
        };
        let size = text.bytes().take_while(u8::is_ascii_digit).count();
        match (text.as_bytes(), &text.as_bytes()[size..]) {
            ([b'0', b'x' | b'X', ..], _) => {
                marked(text[2..].trim_end_matches(['u', 'U', 'l', 'L']), 4, None)
            }
            ([b'0', b'b' | b'B', ..], _) if is_binary(&text[2..]) => marked(&text[2..], 1, None),
            ([b'#', ..], _) => marked(&text[1..], 4, None),
            (_, [b'\'', base @ (b'h' | b'H' | b'b' | b'B'), ..]) if size > 0 => {
                let bits_each = if base.eq_ignore_ascii_case(&b'h') {
                    4
                } else {
                    1
                };
                marked(&text[size + 2..], bits_each, Some(&text[..size]))
            }
            _ => Self {
                is_bare: true,
                ..marked(text, 4, None)
            },
        }
    }

    /// The value, lowest word first, and the number of digits.
    fn value(&self, whole: &str) -> Result<(Vec<u64>, usize)> {
        let (mut words, mut word, mut count) = (Vec::new(), 0, 0);
        for byte in self.text.bytes().rev().filter(|&byte| byte != b'_') {
            let digit = DIGIT_VALUES[usize::from(byte)];
            if digit >> self.bits_each != 0 {
                return Err(self.bad_digit(whole));
            }
            word |= u64::from(digit) << (count * self.bits_each % 64);
            count += 1;
            if (count * self.bits_each).is_multiple_of(64) {
                words.push(std::mem::take(&mut word));
            }
        }
        words.push(word);
        if count == 0 {
            return Err(Error::new(
                "the truth table has no digits",
                "write one like 0xe8",
            ));
        }
        Ok((words, count))
    }

    fn bad_digit(&self, whole: &str) -> Error {
        let rest = self
            .text
            .trim_start_matches(|c: char| c == '_' || c.is_digit(1 << self.bits_each));
        let bad: String = rest.chars().take(1).collect();
        let base = if self.bits_each == 4 { "hex" } else { "binary" };
        let cause = format!("{} is not a {base} digit", quoted(&bad));
        Error::new(cause, "write a truth table like 0xe8")
            .at_column(1)
            .within(whole, rest)
    }

    /// The number of inputs, given `count` digits and what the user asked for.
    fn inputs(&self, count: usize, asked: Option<usize>) -> Result<usize> {
        let rows = match (self.rows, asked) {
            (Some(size), _) => size.parse().unwrap_or(usize::MAX),
            (None, Some(inputs)) => return Ok(inputs),
            (None, None) if self.bits_each == 4 => (4 * count).next_power_of_two(),
            (None, None) => count,
        };
        let inputs = rows.trailing_zeros() as usize;
        if !rows.is_power_of_two() {
            let cause = format!("the table has {rows} rows, but one of n inputs has 2^n");
            return Err(Error::new(
                cause,
                "write 2, 4, 8, 16, ... bits, or put 0x before hex digits",
            ));
        }
        if inputs > MAX_INPUTS {
            let mend = format!("write at most {} hex digits", 1 << (MAX_INPUTS - 2));
            return Err(Error::new(xag_core::Error::TooManyInputs(inputs), mend));
        }
        match asked.filter(|&asked| asked != inputs) {
            Some(asked) => Err(Error::new(
                format!("the table has {inputs} inputs, not {asked}"),
                format!("write one of {} rows", 1 << asked),
            )),
            None => Ok(inputs),
        }
    }
}

pub(super) fn parse(
    text: &str,
    inputs: Option<usize>,
    notes: &mut Vec<Note>,
) -> Result<TruthTable> {
    let digits = Digits::of(text);
    let (mut words, count) = digits.value(text)?;
    let inputs = digits.inputs(count, inputs)?;
    let rows = 1 << inputs;
    let top = words.iter().rposition(|&word| word != 0);
    let needed = top.map_or(0, |top| {
        64 * (top + 1) - words[top].leading_zeros() as usize
    });
    if needed > rows {
        let cause = format!(
            "{} has {needed} bits, too many for {inputs} inputs",
            quoted(text)
        );
        return Err(Error::new(
            cause,
            format!("write a table of {rows} rows, or give more inputs"),
        ));
    }
    words.resize(rows.div_ceil(64), 0);
    let table = TruthTable::from_words(inputs, &words)
        .map_err(|error| Error::new(error, "check its length"))?;

    if digits.is_bare && is_binary(text) {
        let reading = format!("{} is read as hex, with {inputs} inputs", quoted(text));
        notes.push(Note::new(
            reading,
            "put 0b before it for binary, or 0x for hex",
        ));
    }
    if digits.is_bare && is_permutation(text) {
        let reading = format!(
            "{} is read as one truth table, though its digits are a permutation",
            quoted(text)
        );
        notes.push(Note::new(
            reading,
            "add --sbox for an S-box, or put 0x before a truth table",
        ));
    }
    if digits.rows.is_none() && count * digits.bits_each < rows {
        let reading = format!(
            "{} is padded on the left to {rows} rows, for {inputs} inputs",
            quoted(text)
        );
        notes.push(Note::new(reading, "write the leading zeros to say so"));
    }
    Ok(table)
}
