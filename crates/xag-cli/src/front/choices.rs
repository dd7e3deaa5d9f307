//! The options that take one of a few names.

use clap::ValueEnum;
use xag_synth::Engine;
use xag_synth::xors::Effort;

use super::exit::{Failure, Result};
use super::wording::short;

/// The choice called `name`, for a front that has no clap to ask.
pub fn choose<T: ValueEnum>(option: &str, name: &str) -> Result<T> {
    T::from_str(name, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
        let cause = format!("`{}` is none of {}", short(name), names.join(", "));
        Failure::bad_input(option, cause)
    })
}

#[derive(Clone, Copy, ValueEnum)]
pub enum XorEffort {
    None,
    Quick,
    Best,
}

impl From<XorEffort> for Effort {
    fn from(effort: XorEffort) -> Self {
        match effort {
            XorEffort::None => Self::None,
            XorEffort::Quick => Self::Quick,
            XorEffort::Best => Self::Best,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Goal {
    /// The fewest ANDs, then the least AND depth
    Ands,
    /// The least AND depth, then the fewest ANDs
    Depth,
    /// The least ANDs × depth², for homomorphic encryption
    Fhe,
}

impl From<Goal> for xag_opt::Goal {
    fn from(goal: Goal) -> Self {
        match goal {
            Goal::Ands => Self::Ands,
            Goal::Depth => Self::Depth,
            Goal::Fhe => Self::Fhe,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    Auto,
    Sat,
    Span,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Self {
        match name {
            EngineName::Auto => Self::Auto,
            EngineName::Sat => Self::Sat,
            EngineName::Span => Self::Span,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Reversal {
    /// The bits of each input and output value
    Values,
    /// The bits of each input value
    Inputs,
    /// The bits of each output value
    Outputs,
    /// The whole lists of inputs and outputs, so also the order of the values
    All,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Word {
    #[value(alias = "uint8_t")]
    U8,
    #[value(alias = "uint16_t")]
    U16,
    #[value(alias = "uint32_t")]
    U32,
    #[value(alias = "uint64_t")]
    U64,
}

impl From<Word> for xag_io::WordType {
    fn from(word: Word) -> Self {
        match word {
            Word::U8 => Self::U8,
            Word::U16 => Self::U16,
            Word::U32 => Self::U32,
            Word::U64 => Self::U64,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Intrinsics {
    Avx2,
    Avx512,
    Neon,
}

impl From<Intrinsics> for xag_io::Intrinsics {
    fn from(intrinsics: Intrinsics) -> Self {
        match intrinsics {
            Intrinsics::Avx2 => Self::Avx2,
            Intrinsics::Avx512 => Self::Avx512,
            Intrinsics::Neon => Self::Neon,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ByteOrder {
    /// The first byte is the lowest, as in ChaCha20 and X25519
    Little,
    /// The first byte is the highest, as in AES and SHA-2
    Big,
}
