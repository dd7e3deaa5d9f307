//! What Yosys's combinational cells compute, as its `help $add+` and the like define it.

use xag_blocks::Word;
use xag_core::Signal;

use super::refusal::unsupported;
use crate::error::{Error, Result, quoted};
use crate::read::primitive::Operation;
use crate::read::wiring::Wiring;
use crate::read::words::{Design, Kind, Selection, resized};

/// The inputs of a cell. One that it does not have is empty.
pub(super) struct Operands {
    pub(super) a: Vec<Signal>,
    pub(super) b: Vec<Signal>,
    pub(super) select: Vec<Signal>,
    pub(super) is_a_signed: bool,
    pub(super) is_b_signed: bool,
}

/// The output `Y`, or its lowest bits if the others are 0.
pub(super) fn evaluate(
    kind: &str,
    operands: Operands,
    width: usize,
    design: &mut Design,
) -> Result<Vec<Signal>> {
    let Operands { a, b, select, .. } = &operands;
    let is_signed = operands.is_a_signed && (operands.is_b_signed || b.is_empty());
    let both = |width| [a, b].map(|bits| resized(bits.clone(), width, is_signed));
    let common = a.len().max(b.len());
    let bitwise = |operation: Operation, design: &mut Design| {
        let [a, b] = both(width);
        design.bitwise(operation, &a, &b)
    };
    let less = |[a, b]: [Vec<Signal>; 2], is_swapped, design: &mut Design| {
        let operands = if is_swapped { [b, a] } else { [a, b] };
        design.arithmetic(Kind::Less, operands, is_signed)
    };
    let inverted = |bits: Vec<Signal>| bits.into_iter().map(|bit| !bit).collect();
    Ok(match kind {
        "$pos" | "$buf" => resized(a.clone(), width, is_signed),
        "$not" => inverted(resized(a.clone(), width, is_signed)),
        "$and" => bitwise(Wiring::and, design)?,
        "$or" => bitwise(Wiring::or, design)?,
        "$xor" => bitwise(Wiring::xor, design)?,
        "$xnor" => inverted(bitwise(Wiring::xor, design)?),
        "$reduce_and" => vec![!design.any(&inverted(a.clone()))?],
        "$reduce_or" | "$reduce_bool" => vec![design.any(a)?],
        "$logic_not" => vec![!design.any(a)?],
        "$reduce_xor" => vec![design.reduce(Wiring::xor, a)?],
        "$reduce_xnor" => vec![!design.reduce(Wiring::xor, a)?],
        "$logic_or" => vec![design.any(&[&a[..], b].concat())?],
        "$logic_and" => {
            let (a, b) = (design.any(a)?, design.any(b)?);
            vec![design.wiring.and(a, b)?]
        }
        "$eq" | "$eqx" | "$ne" | "$nex" => {
            let [a, b] = both(common);
            vec![design.differ(&a, &b)?.invert_if(kind.starts_with("$eq"))]
        }
        "$lt" | "$gt" => less(both(common), kind == "$gt", design)?,
        "$ge" | "$le" => inverted(less(both(common), kind == "$le", design)?),
        "$neg" => {
            let [a, zero] = both(width);
            design.arithmetic(Kind::Subtract, [zero, a], is_signed)?
        }
        "$add" => design.arithmetic(Kind::Add, both(width), is_signed)?,
        "$sub" => design.arithmetic(Kind::Subtract, both(width), is_signed)?,
        "$mul" => design.arithmetic(Kind::Multiply, both(width), is_signed)?,
        "$div" => design.arithmetic(Kind::Quotient, both(common.max(width)), is_signed)?,
        "$mod" => design.arithmetic(Kind::Remainder, both(common.max(width)), is_signed)?,
        "$pow" => {
            let base = Word::new(&a[..], operands.is_a_signed).resized(a.len().max(width));
            design.power(&base, &Word::new(&b[..], operands.is_b_signed))?
        }
        "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx" => {
            shift(kind, operands, width, design)?
        }
        "$mux" | "$pmux"
            if a.len() == width && Some(b.len()) == width.checked_mul(select.len()) =>
        {
            let choices = b.chunks(width.max(1)).map(<[_]>::to_vec);
            design.select_among(Selection {
                arms: select.iter().copied().zip(choices).collect(),
                otherwise: a.clone(),
            })?
        }
        "$bmux" if select.len() < 32 && a.len() as u64 == (width as u64) << select.len() => {
            select.iter().rev().try_fold(a.clone(), |table, &bit| {
                let (low, high) = table.split_at(table.len() / 2);
                design.select(bit, high, low)
            })?
        }
        "$mux" | "$pmux" | "$bmux" => return Err(wrong_pins(kind)),
        _ => return Err(unsupported(kind)),
    })
}

fn shift(kind: &str, operands: Operands, width: usize, design: &mut Design) -> Result<Vec<Signal>> {
    let is_signed = operands.is_a_signed && kind != "$shiftx";
    let length = width.max(operands.a.len());
    let (word, amount) = (resized(operands.a, length, is_signed), operands.b);
    let left = |amount, design: &mut Design| {
        design.arithmetic(Kind::ShiftLeft, [word[..width].to_vec(), amount], false)
    };
    if matches!(kind, "$shl" | "$sshl") {
        return left(amount, design);
    }
    let keeps_sign = is_signed && kind == "$sshr";
    let right = design.arithmetic(Kind::ShiftRight, [word.clone(), amount.clone()], keeps_sign)?;
    // These two shift to the left by a negative amount.
    match amount.last() {
        Some(&sign) if operands.is_b_signed && kind.starts_with("$shift") => {
            let zero = vec![Signal::FALSE; amount.len()];
            let negated = design.arithmetic(Kind::Subtract, [zero, amount], false)?;
            let left = left(negated, design)?;
            design.select(sign, &left, &right)
        }
        _ => Ok(right),
    }
}

pub(super) fn wrong_pins(kind: &str) -> Error {
    let cause = format!(
        "the connections and parameters of a cell {} do not fit each other",
        quoted(kind)
    );
    Error::new(cause, "give the file as Yosys's `write_json` writes it")
}
