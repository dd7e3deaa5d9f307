//! The operations that have a name.

use std::str::FromStr;

use crate::error::Error;

macro_rules! operations {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// What a [`Block`](crate::Block) computes from operands `a` and `b` of N bits.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Operation {
            $(#[doc = $summary] $variant,)*
        }

        impl Operation {
            /// Every operation.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that `xag build` and [`str::parse`] know it by.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What the result is, in a line.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => $summary,)*
                }
            }
        }
    };
}

operations! {
    Add "add" "a + b in N bits",
    Subtract "sub" "a - b in N bits",
    LessThan "lt" "Whether a < b",
    Equal "eq" "Whether a = b",
    Min "min" "The smaller of a and b",
    Max "max" "The larger of a and b",
    Select "select" "b if a third input of one bit is 1, else a",
    ShiftLeft "shl" "a << b in N bits",
    ShiftRight "shr" "a >> b in N bits, filled with the sign if a is signed",
    CountOnes "popcount" "The number of 1s in a",
    Multiply "mul" "a * b in 2N bits",
    MultiplyLow "mul-low" "a * b in N bits",
    Square "square" "a * a in 2N bits",
    Divide "div" "The quotient, then the remainder; all ones and a if b = 0",
    SquareRoot "sqrt" "The square root of a, rounded down",
    CarrylessMultiply "clmul" "The carry-less product in 2N - 1 bits",
    FieldMultiply "gfmul" "The product in GF(2^N)",
    FloatAdd "fadd" "The IEEE 754 sum, for N = 16, 32 or 64",
    FloatMultiply "fmul" "The IEEE 754 product",
    FloatLessThan "flt" "Whether the float a is less than b",
    FloatEqual "feq" "Whether the float a equals b",
    FloatDivide "fdiv" "The IEEE 754 quotient",
    FloatSquareRoot "fsqrt" "The IEEE 754 square root of a",
    FieldInvert "gfinv" "1 / a in GF(2^N), and 0 for 0",
    ModularAdd "mod-add" "a + b modulo P, for a and b below P",
    ModularSubtract "mod-sub" "a - b modulo P",
    ModularMultiply "mod-mul" "a * b modulo P",
    MontgomeryMultiply "mont-mul" "a * b / 2^N modulo an odd P",
    ModularInvert "mod-inv" "1 / a modulo a prime P, and 0 for 0",
    Sort "sort" "K values in rising order",
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|operation| operation.name() == name);
        found
            .copied()
            .ok_or_else(|| Error::UnknownOperation(name.into()))
    }
}

impl Operation {
    pub(crate) fn is_float(self) -> bool {
        use Operation::*;
        matches!(
            self,
            FloatAdd | FloatMultiply | FloatLessThan | FloatEqual | FloatDivide | FloatSquareRoot
        )
    }

    /// Whether it takes a polynomial as its modulus.
    pub(crate) fn is_in_binary_field(self) -> bool {
        matches!(self, Self::FieldMultiply | Self::FieldInvert)
    }

    /// Whether it needs an integer as its modulus.
    pub(crate) fn is_modular(self) -> bool {
        use Operation::*;
        matches!(
            self,
            ModularAdd | ModularSubtract | ModularMultiply | MontgomeryMultiply | ModularInvert
        )
    }

    pub(crate) fn has_signed_form(self) -> bool {
        let is_unsigned = matches!(
            self,
            Self::CountOnes | Self::SquareRoot | Self::CarrylessMultiply
        );
        !(is_unsigned || self.is_float() || self.is_in_binary_field() || self.is_modular())
    }
}
