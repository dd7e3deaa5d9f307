//! Functions of up to three operands, as bytes. Operand 0 is the lowest bit of a row's number.

use xag_core::internal::Bits;

pub(crate) type Table = u8;

/// The table of each operand alone.
pub(crate) const OPERANDS: [Table; 3] = [0xaa, 0xcc, 0xf0];
pub(crate) const COPY: Table = OPERANDS[0];
pub(crate) const AND: Table = OPERANDS[0] & OPERANDS[1];
pub(crate) const XOR: Table = OPERANDS[0] ^ OPERANDS[1];
/// Operand 1 where operand 2 is 1, and operand 0 elsewhere.
pub(crate) const SELECT: Table = 0xca;

/// For each table, a mask for each monomial of its algebraic normal form.
static MONOMIALS: [[i8; 8]; 256] = {
    let (mut masks, mut entry) = ([[0; 8]; 256], 0);
    while entry < 256 * 8 {
        masks[entry / 8][entry % 8] = -((anf((entry / 8) as Table) >> (entry % 8) & 1) as i8);
        entry += 1;
    }
    masks
};

pub(crate) const fn anf(mut table: Table) -> Table {
    table ^= (table & !OPERANDS[0]) << 1;
    table ^= (table & !OPERANDS[1]) << 2;
    table ^ (table & !OPERANDS[2]) << 4
}

#[inline]
pub(crate) fn inverted_if(table: Table, condition: bool) -> Table {
    table ^ u8::from(condition).wrapping_neg()
}

#[inline]
pub(crate) fn with_inverted(table: Table, operand: usize) -> Table {
    let (ones, shift) = (OPERANDS[operand], 1 << operand);
    (table & ones) >> shift | (table & !ones) << shift
}

#[inline]
pub(crate) fn reads(table: Table, operand: usize) -> bool {
    with_inverted(table, operand) != table
}

/// The table of `table` fed by three others.
pub(crate) fn composed(table: Table, operands: [Table; 3]) -> Table {
    evaluate::<1, true>(table, operands.map(|it| Bits([it.into()])).each_ref()).0[0] as Table
}

/// Without `TERNARY`, the table does not read its last operand.
#[inline(always)]
pub(crate) fn evaluate<const W: usize, const TERNARY: bool>(
    table: Table,
    [a, b, c]: [&Bits<W>; 3],
) -> Bits<W> {
    let masks = MONOMIALS[usize::from(table)].map(|mask| i64::from(mask) as u64);
    Bits(std::array::from_fn(|word| {
        let (a, b) = (a.0[word], b.0[word]);
        let half =
            |at: usize| (masks[at] ^ masks[at + 1] & a) ^ b & (masks[at + 2] ^ masks[at + 3] & a);
        match TERNARY {
            true => half(0) ^ c.0[word] & half(4),
            false => half(0),
        }
    }))
}
