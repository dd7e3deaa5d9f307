//! A cell as an expression: with operators, or with the intrinsics of a processor.

use std::sync::OnceLock;

use xag_gates::{Cell, Kind};

/// The numbers of the `lut3` that give each operand alone.
const OPERANDS: [u8; 3] = [0xf0, 0xcc, 0xaa];

/// The vector instructions in which C is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Intrinsics {
    /// `__m256i`, from `immintrin.h`.
    Avx2,
    /// `__m512i`, from `immintrin.h`.
    Avx512,
    /// `uint32x4_t`, from `arm_neon.h`.
    Neon,
}

impl Intrinsics {
    pub(super) fn header(self) -> &'static str {
        match self {
            Self::Avx2 | Self::Avx512 => "immintrin.h",
            Self::Neon => "arm_neon.h",
        }
    }

    pub(super) fn bits(self) -> u32 {
        match self {
            Self::Avx2 => 256,
            Self::Avx512 => 512,
            Self::Neon => 128,
        }
    }

    /// The type of a word, and the words of all zeros and of all ones.
    pub(super) fn word(self) -> [String; 3] {
        match self {
            Self::Neon => {
                ["uint32x4_t", "vdupq_n_u32(0)", "vdupq_n_u32(0xffffffffu)"].map(String::from)
            }
            _ => ["__m#i", "_mm#_setzero_si#()", "_mm#_set1_epi32(-1)"]
                .map(|it| it.replace('#', &self.bits().to_string())),
        }
    }

    /// The call for a cell that has an instruction of its own.
    fn instruction(self, kind: Kind, operands: &[String]) -> Option<String> {
        let (bits, list) = (self.bits(), operands.join(", "));
        Some(match (self, kind) {
            (Self::Neon, _) => {
                let name = match kind {
                    Kind::And => "and",
                    Kind::Or => "orr",
                    Kind::Xor => "eor",
                    Kind::Not => "mvn",
                    Kind::AndNot => "bic",
                    Kind::OrNot => "orn",
                    Kind::Select => "bsl",
                    _ => return None,
                };
                format!("v{name}q_u32({list})")
            }
            (_, Kind::And | Kind::Or | Kind::Xor) => {
                format!("_mm{bits}_{}_si{bits}({list})", kind.name())
            }
            // Intel's instruction inverts its first operand.
            (_, Kind::AndNot) => format!(
                "_mm{bits}_andnot_si{bits}({}, {})",
                operands[1], operands[0]
            ),
            (_, Kind::Not) => format!("_mm{bits}_xor_si{bits}({list}, {})", self.word()[2]),
            (Self::Avx512, _) => {
                let [a, b, c] = [0, 1, operands.len() - 1].map(|at| &operands[at]);
                format!(
                    "_mm512_ternarylogic_epi32({a}, {b}, {c}, {:#04x})",
                    kind.as_lut3()
                )
            }
            (Self::Avx2, _) => return None,
        })
    }
}

/// For each number of a `lut3`, the last operation of a shortest formula and the numbers that it reads.
fn last_operation(number: u8) -> (Kind, [u8; 2]) {
    static OPERATIONS: OnceLock<[(Kind, [u8; 2]); 256]> = OnceLock::new();
    let search = || {
        let (mut operations, mut is_known) = ([(Kind::Not, [0; 2]); 256], [false; 256]);
        let mut by_length = vec![[&OPERANDS[..], &[0, u8::MAX]].concat()];
        by_length[0]
            .iter()
            .for_each(|&it| is_known[usize::from(it)] = true);
        while is_known.contains(&false) {
            let mut found = Vec::new();
            let mut offer = |number: u8, kind: Kind, operands: [u8; 2]| {
                if !std::mem::replace(&mut is_known[usize::from(number)], true) {
                    operations[usize::from(number)] = (kind, operands);
                    found.push(number);
                }
            };
            for (lefts, rights) in by_length.iter().zip(by_length.iter().rev()) {
                for (a, b) in lefts
                    .iter()
                    .flat_map(|&a| rights.iter().map(move |&b| (a, b)))
                {
                    let results = [
                        (a & b, Kind::And),
                        (a | b, Kind::Or),
                        (a ^ b, Kind::Xor),
                        (a & !b, Kind::AndNot),
                    ];
                    // The constant 1 takes a register, and an inverter does not.
                    if a != u8::MAX && b != u8::MAX {
                        results
                            .into_iter()
                            .for_each(|(number, kind)| offer(number, kind, [a, b]));
                    }
                }
            }
            by_length[by_length.len() - 1]
                .iter()
                .for_each(|&a| offer(!a, Kind::Not, [a, a]));
            by_length.push(found);
        }
        operations
    };
    OPERATIONS.get_or_init(search)[usize::from(number)]
}

/// How a language writes cells.
pub(super) struct Formulas<'a> {
    pub(super) not: char,
    /// 0 and 1.
    pub(super) constants: [&'a str; 2],
    pub(super) intrinsics: Option<Intrinsics>,
}

impl Formulas<'_> {
    pub(super) fn cell(&self, kind: Kind, operands: &[String]) -> String {
        if let Some(call) = self
            .intrinsics
            .and_then(|it| it.instruction(kind, operands))
        {
            return call;
        }
        let not = self.not;
        match (kind, operands, self.intrinsics) {
            (Kind::Not, [a], None) => format!("{not}{a}"),
            (Kind::And, [a, b], None) => format!("{a} & {b}"),
            (Kind::Or, [a, b], None) => format!("{a} | {b}"),
            (Kind::Xor, [a, b], None) => format!("{a} ^ {b}"),
            (Kind::AndNot, [a, b], None) => format!("{a} & {not}{b}"),
            (Kind::OrNot, [a, b], None) => format!("{a} | {not}{b}"),
            (Kind::Nand, [a, b], None) => format!("{not}({a} & {b})"),
            (Kind::Nor, [a, b], None) => format!("{not}({a} | {b})"),
            (Kind::Xnor, [a, b], None) => format!("{not}({a} ^ {b})"),
            (Kind::Select, [s, a, b], None) => format!("({s} & {a}) | ({not}{s} & {b})"),
            _ => self.shortest(kind.as_lut3(), operands, false),
        }
    }

    fn shortest(&self, number: u8, operands: &[String], is_inner: bool) -> String {
        if let Some(at) = OPERANDS.iter().position(|&it| it == number) {
            return operands[at].clone();
        }
        if number == 0 || number == u8::MAX {
            return self.constants[usize::from(number != 0)].into();
        }
        let (kind, parts) = last_operation(number);
        let parts = parts[..kind.arity()]
            .iter()
            .map(|&it| self.shortest(it, operands, true));
        let formula = self.cell(kind, &Vec::from_iter(parts));
        match is_inner && self.intrinsics.is_none() && kind != Kind::Not {
            true => format!("({formula})"),
            false => formula,
        }
    }
}

/// The operands of `cell`, with 0 for each that it does not depend on.
pub(super) fn named_operands(cell: &Cell) -> [usize; 3] {
    let number = cell.kind().as_lut3();
    std::array::from_fn(|at| {
        let is_read = (number & OPERANDS[at]) >> (4 >> at) != number & !OPERANDS[at];
        if is_read { cell.operands()[at] } else { 0 }
    })
}
