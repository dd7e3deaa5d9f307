//! Why a block could not be built.

/// A request that describes no block.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A width outside the limits.
    #[error("{bits} bits, but a block has 1 to {most}")]
    Width {
        /// The width that was asked for.
        bits: usize,
        /// The limit.
        most: usize,
    },
    /// A width that no supported IEEE 754 format has.
    #[error("{0} bits, but a float has 16, 32 or 64")]
    FloatWidth(usize),
    /// Operands that must be equally wide are not.
    #[error("an operand of {0} bits does not go with one of {1}")]
    WidthMismatch(usize, usize),
    /// The operation with this name has no form for two's complement numbers.
    #[error("`{0}` has no signed form")]
    NotSigned(&'static str),
    /// The operation with this name takes no modulus.
    #[error("`{0}` takes no modulus")]
    NoModulus(&'static str),
    /// The modulus does not have the degree that the width calls for.
    #[error("the modulus for {0} bits must have degree {0}")]
    ModulusDegree(usize),
    /// The operation with this name needs a modulus.
    #[error("`{0}` needs a modulus")]
    MissingModulus(&'static str),
    /// The modulus is below 2, or its residues do not fit in this many bits.
    #[error("the modulus for {0} bits must be from 2 to 2^{0}")]
    ModulusRange(usize),
    /// Montgomery's product divides by a power of two, which an even modulus does not allow.
    #[error("`mont-mul` needs an odd modulus")]
    EvenModulus,
    /// Some residues would have no inverse.
    #[error("`mod-inv` needs a prime modulus, and this one is composite")]
    CompositeModulus,
    /// Some polynomials would have no inverse.
    #[error("`gfinv` needs an irreducible modulus, and this one has a factor")]
    ReducibleModulus,
    /// The operation with this name takes no count.
    #[error("`{0}` takes no count")]
    NoCount(&'static str),
    /// The number of values to sort is missing, or outside the limits.
    #[error("`sort` needs a count, which for {bits} bits is from 1 to {most}")]
    Count {
        /// The width of each value.
        bits: usize,
        /// The limit at that width.
        most: usize,
    },
    /// A name that no operation has.
    #[error("there is no block called {0:?}")]
    UnknownOperation(String),
}
