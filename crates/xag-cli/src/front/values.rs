//! The ports of a circuit as numbers: which wires make a value, and how one is read and shown.

use std::ops::Range;

use num_bigint::BigInt;
use xag_io::Netlist;

use super::choices::ByteOrder;
use super::wording::{counted, short};

/// The inputs or the outputs of a circuit.
pub struct Ports {
    /// "input" or "output".
    pub(super) kind: &'static str,
    pub names: Vec<String>,
    /// The wires of each value, as the file groups them.
    pub values: Vec<Range<usize>>,
}

/// `a` for `a[3]` and for `a3`, and nothing for a name without a number.
fn stem(name: &str) -> Option<&str> {
    let stem = match name.strip_suffix(']') {
        Some(indexed) => indexed.rsplit_once('[')?.0,
        None => name.trim_end_matches(|last: char| last.is_ascii_digit()),
    };
    (stem.len() < name.len()).then_some(stem)
}

fn ranges(widths: impl IntoIterator<Item = usize>) -> Vec<Range<usize>> {
    let mut end = 0;
    let next = |width| {
        end += width;
        end - width..end
    };
    (widths.into_iter().filter(|&width| width > 0).map(next)).collect()
}

impl Ports {
    pub fn inputs(netlist: &Netlist) -> Self {
        Self {
            kind: "input",
            names: netlist.input_names(),
            values: ranges(netlist.input_groups()),
        }
    }

    pub fn outputs(netlist: &Netlist) -> Self {
        Self {
            kind: "output",
            names: netlist.output_names(),
            values: ranges(netlist.output_groups()),
        }
    }

    /// The values, cut where the names change: `a0 a1 b0 b1 carry` has three fields.
    pub fn fields(&self) -> Vec<Range<usize>> {
        let belong = |a: &String, b: &String| stem(a).is_some() && stem(a) == stem(b);
        let fields = |value: &Range<usize>| self.names[value.clone()].chunk_by(belong);
        ranges(self.values.iter().flat_map(fields).map(<[_]>::len))
    }

    /// `a` for a whole vector, and `x1:x8` for any other run of wires.
    pub fn label(&self, wires: &Range<usize>) -> String {
        let (first, last) = (&self.names[wires.start], &self.names[wires.end - 1]);
        let is_vector = |name: &String| name.ends_with(']') && stem(name) == stem(first);
        let outside = [wires.start.wrapping_sub(1), wires.end].map(|wire| self.names.get(wire));
        let is_whole = self.names[wires.clone()].iter().all(is_vector)
            && !outside.into_iter().flatten().any(is_vector);
        match stem(first) {
            _ if wires.len() == 1 => first.clone(),
            Some(vector) if is_whole => vector.into(),
            _ => format!("{first}:{last}"),
        }
    }

    /// Such as `a=0x1f carry=1`, with the first wire of each field as its lowest bit.
    pub fn show(&self, bits: &[bool]) -> String {
        let field = |wires: Range<usize>| {
            let label = short(&self.label(&wires));
            match bits[wires] {
                [bit] => format!("{label}={}", u8::from(bit)),
                ref bits => format!("{label}={}", hex(bits)),
            }
        };
        let fields: Vec<String> = self.fields().into_iter().map(field).collect();
        fields.join(" ")
    }
}

/// With every leading zero. The bits come lowest first.
pub fn hex(bits: &[bool]) -> String {
    let digit = |bits: &[bool]| (bits.iter().rev()).fold(0, |sum, &bit| 2 * sum + u8::from(bit));
    let digits = bits
        .chunks(4)
        .rev()
        .map(|bits| format!("{:x}", digit(bits)));
    format!("0x{}", digits.collect::<String>())
}

/// Two digits for each byte of `bits`, which come lowest first.
pub(super) fn hex_bytes(bits: &[bool], order: ByteOrder) -> String {
    let mut bytes: Vec<String> = bits.chunks(8).map(|byte| hex(byte).split_off(2)).collect();
    if order == ByteOrder::Big {
        bytes.reverse();
    }
    bytes.concat()
}

/// The `width` bits of a string of bytes such as `00:0a:ff`, lowest first.
pub(super) fn parse_bytes(text: &str, width: usize, order: ByteOrder) -> Result<Vec<bool>, String> {
    const MEND: &str = "write two hex digits for each byte, or a number after 0x";
    let groups = text.split(|it: char| it.is_whitespace() || matches!(it, ':' | '_'));
    let mut bytes = Vec::new();
    for pair in groups.flat_map(|group| group.as_bytes().chunks(2)) {
        let digit = |place| char::from(*pair.get(place)?).to_digit(16);
        let (high, low) =
            (digit(0).zip(digit(1))).ok_or_else(|| format!("these are not bytes; {MEND}"))?;
        bytes.push(16 * high + low);
    }
    if 8 * bytes.len() != width {
        let given = counted(bytes.len(), "byte");
        return Err(format!("it has {given}, not {}; {MEND}", width / 8));
    }
    if order == ByteOrder::Big {
        bytes.reverse();
    }
    let bit = |place: usize| bytes[place / 8] >> (place % 8) & 1 == 1;
    Ok((0..width).map(bit).collect())
}

/// The `width` bits of a number, lowest first. A negative one is in two's complement.
pub fn parse(text: &str, width: usize) -> Result<Vec<bool>, String> {
    let plain = text.trim().to_ascii_lowercase().replace('_', "");
    let magnitude = plain.strip_prefix('-').unwrap_or(&plain);
    let (radix, digits) = match magnitude.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, magnitude),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err("this is not a number; write it in decimal, or in hex after 0x".into());
    }
    if radix == 10 && digits.len() > 1 && digits.starts_with('0') {
        return Err("a leading zero leaves the base open; write 0x or 0b, or drop it".into());
    }
    let magnitude = BigInt::parse_bytes(digits.as_bytes(), radix).unwrap_or_default();
    let number = if plain.starts_with('-') {
        -magnitude
    } else {
        magnitude
    };
    let half = BigInt::from(1) << (width - 1);
    if number < -&half || number >= half << 1 {
        return Err(format!("it does not fit {}", counted(width, "bit")));
    }
    Ok((0..width as u64).map(|place| number.bit(place)).collect())
}

/// The outputs of `netlist` on one input.
pub fn evaluate(netlist: &Netlist, inputs: &[bool]) -> Vec<bool> {
    let words: Vec<u64> = inputs.iter().map(|&bit| u64::from(bit)).collect();
    let outputs = netlist.xag().simulate(&words);
    outputs.into_iter().map(|word| word & 1 == 1).collect()
}
