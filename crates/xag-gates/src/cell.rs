//! The kinds of gate that a set may hold.

use crate::table::{OPERANDS, Table};

/// What a cell computes from its operands `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `a & b`
    And,
    /// `a | b`
    Or,
    /// `a ^ b`
    Xor,
    /// `!a`
    Not,
    /// `a & !b`
    AndNot,
    /// `a | !b`
    OrNot,
    /// `!(a & b)`
    Nand,
    /// `!(a | b)`
    Nor,
    /// `!(a ^ b)`
    Xnor,
    /// `b` where `a` is 1, and `c` elsewhere.
    Select,
    /// Bit `4a + 2b + c` of this number.
    Lut3(u8),
}

impl Kind {
    /// Of cells that cost the same, the earlier is written.
    pub(crate) const ALL: [Self; 11] = [
        Self::Not,
        Self::And,
        Self::Or,
        Self::Xor,
        Self::AndNot,
        Self::OrNot,
        Self::Nand,
        Self::Nor,
        Self::Xnor,
        Self::Select,
        Self::Lut3(0),
    ];

    /// The name in a set and in JSON, such as `andn`.
    pub fn name(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Not => "not",
            Self::AndNot => "andn",
            Self::OrNot => "orn",
            Self::Nand => "nand",
            Self::Nor => "nor",
            Self::Xnor => "xnor",
            Self::Select => "sel",
            Self::Lut3(_) => "lut3",
        }
    }

    /// The kind of that name. For `lut3`, its number is 0.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// The number of operands.
    pub fn arity(self) -> usize {
        match self {
            Self::Not => 1,
            Self::Select | Self::Lut3(_) => 3,
            _ => 2,
        }
    }

    /// The number of the `lut3` that computes the same.
    pub fn as_lut3(self) -> u8 {
        let [c, b, a] = OPERANDS;
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Not => !a,
            Self::AndNot => a & !b,
            Self::OrNot => a | !b,
            Self::Nand => !(a & b),
            Self::Nor => !(a | b),
            Self::Xnor => !(a ^ b),
            Self::Select => a & b | !a & c,
            Self::Lut3(number) => number,
        }
    }

    /// The table of this cell, when its operands have these.
    pub(crate) fn of(self, [a, b, c]: [Table; 3]) -> Table {
        crate::table::composed(self.as_lut3(), [c, b, a])
    }
}

/// One gate of a [`Circuit`](crate::Circuit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    kind: Kind,
    operands: [usize; 3],
}

impl Cell {
    /// A cell that reads these nodes. `None` unless they are as many as its kind takes.
    pub fn new(kind: Kind, operands: &[usize]) -> Option<Self> {
        (operands.len() == kind.arity()).then(|| Self::reading(kind, |at| operands[at]))
    }

    pub(crate) fn reading(kind: Kind, operand: impl Fn(usize) -> usize) -> Self {
        let operands = std::array::from_fn(|at| if at < kind.arity() { operand(at) } else { 0 });
        Self { kind, operands }
    }

    /// What it computes.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The nodes that it reads.
    pub fn operands(&self) -> &[usize] {
        &self.operands[..self.kind.arity()]
    }
}
