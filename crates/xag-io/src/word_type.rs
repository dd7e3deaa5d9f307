//! The words of bitsliced code.

/// The unsigned type that holds one signal in C and Rust. Each of its bits is one evaluation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WordType {
    /// `uint8_t` and `u8`.
    U8,
    /// `uint16_t` and `u16`.
    U16,
    /// `uint32_t` and `u32`.
    U32,
    /// `uint64_t` and `u64`.
    #[default]
    U64,
}

impl WordType {
    pub(crate) const ALL: [Self; 4] = [Self::U8, Self::U16, Self::U32, Self::U64];

    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::U8 => 8,
            Self::U16 => 16,
            Self::U32 => 32,
            Self::U64 => 64,
        }
    }
}
