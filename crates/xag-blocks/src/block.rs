//! Whole circuits for named operations.

use num_bigint::BigInt;
use xag_core::{BitVector, Signal, Stop, Xag};

use crate::binary_field::{default_modulus, is_irreducible, subfield_modulus};
use crate::builder::Builder;
use crate::error::Error;
use crate::modular::Modulus;
use crate::operation::Operation;
use crate::shallow::{cost_within, lower_and_depth, lowered};
use crate::sort::comparators;
use crate::word::Word;

/// The widest operand of a [`Block`].
pub const MAX_BITS: usize = 4096;
/// The most values to sort, and the most bits in all of them.
const MAX_COUNT: usize = 4096;
const MAX_SORTED_BITS: usize = 1 << 20;
/// A larger block is not built again with unsplit products: that takes several times the memory,
/// and gains depth only by a lowering for which it is too large.
const MAX_REBUILT_GATES: usize = 2_000_000;
/// Blocks of this width and of twice that show how the gates grow.
const SAMPLE_BITS: usize = 256;

/// An operation on operands of one width, as a circuit of its own.
///
/// The inputs are the operands one after another, lowest bit first, and so are the outputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    operation: Operation,
    bits: usize,
    signed: bool,
    modulus: Option<BitVector>,
    count: Option<usize>,
    /// A circuit for the block that [`small_inverse`](Self::small_inverse) names.
    pub(crate) given_inverse: Option<Xag>,
}

impl Block {
    /// `operation` on unsigned operands of `bits` bits.
    pub fn new(operation: Operation, bits: usize) -> Self {
        Self {
            operation,
            bits,
            signed: false,
            modulus: None,
            count: None,
            given_inverse: None,
        }
    }

    /// With `signed`, the operands are in two's complement. The amount of a shift never is.
    #[must_use]
    pub fn with_signed(mut self, signed: bool) -> Self {
        self.signed = signed;
        self
    }

    /// Sets the modulus P of the modular operations, lowest bit first. Their result is arbitrary
    /// for an operand that is not below it.
    ///
    /// For the operations in GF(2^N) it is a polynomial, with its leading term. The default there is
    /// the irreducible one that is least as a number, such as AES's and GCM's.
    #[must_use]
    pub fn with_modulus(mut self, modulus: BitVector) -> Self {
        self.modulus = Some(modulus);
        self
    }

    /// Sets the number of values for [`Operation::Sort`]: up to 4,096, with 2^20 bits in all.
    #[must_use]
    pub fn with_count(mut self, count: usize) -> Self {
        self.count = Some(count);
        self
    }

    /// The width of each operand.
    pub fn operand_widths(&self) -> Vec<usize> {
        use Operation::*;
        match self.operation {
            CountOnes | Square | SquareRoot => vec![self.bits],
            FloatSquareRoot | FieldInvert | ModularInvert => vec![self.bits],
            Sort => vec![self.bits; self.count.unwrap_or(0).min(MAX_COUNT)],
            Select => vec![self.bits, self.bits, 1],
            _ => vec![self.bits; 2],
        }
    }

    /// The circuit, with few ANDs.
    pub fn build(&self) -> Result<Xag, Error> {
        self.build_with(Builder::new)
    }

    /// The circuit with few ANDs within an AND depth of `limit`, or else the shallowest that
    /// [`lower_and_depth`] finds before `stop`.
    pub fn build_within(&self, limit: usize, stop: &Stop) -> Result<Xag, Error> {
        let cheap = self.build()?;
        if cheap.and_depth() <= limit || cheap.gates().len() > MAX_REBUILT_GATES {
            return Ok(cheap);
        }
        let shallow = self.build_with(|inputs| Builder::shallow(&vec![0; inputs]))?;
        let best = lower_and_depth(&shallow, limit, stop);
        if shallow == cheap || best.and_depth() > limit {
            return Ok(std::cmp::min_by_key(best, cheap, |xag| {
                cost_within(limit, xag)
            }));
        }
        Ok(match lowered(&cheap, limit, best.ands(), stop) {
            Some(split) => std::cmp::min_by_key(best, split, |xag| cost_within(limit, xag)),
            None => best,
        })
    }

    /// The inverse in a field of at most `most` bits that this block is built around, if any.
    pub(crate) fn small_inverse(&self, most: usize) -> Option<Self> {
        (self.operation == Operation::FieldInvert && self.check().is_ok()).then_some(())?;
        let mut modulus = Some(self.polynomial()).filter(is_irreducible)?;
        while modulus.highest()? > most {
            modulus = subfield_modulus(&modulus)?;
        }
        Some(Self::new(self.operation, modulus.highest()?).with_modulus(modulus))
    }

    /// About how many gates [`build`](Self::build) gives, if that is so many that it pays to know.
    pub(crate) fn estimated_gates(&self) -> Option<usize> {
        use Operation::*;
        self.check().ok()?;
        let n = self.bits;
        let modulus_bits = (self.modulus.as_ref()).map_or(Some(n), BitVector::highest)?;
        let terms = self.modulus.as_ref().map_or(0, BitVector::count_ones);
        let like = |operation, bits| Self::extrapolated_gates(operation, bits, self.signed);
        // The factors are those of blocks that were built.
        match self.operation {
            ModularAdd | ModularSubtract => None,
            ModularMultiply | MontgomeryMultiply => {
                Some(like(Multiply, modulus_bits)? + 2 * modulus_bits.pow(2))
            }
            ModularInvert => Some(48 * modulus_bits.pow(2)),
            FieldMultiply => Some(like(CarrylessMultiply, n)? + n * terms),
            FieldInvert => {
                let products = if n.is_multiple_of(2) {
                    3
                } else {
                    3 * n.ilog2() / 2
                };
                Some(products as usize * (like(CarrylessMultiply, n)? + n * terms + n * n / 4))
            }
            Sort => Some(8 * n * comparators(self.count?).len()),
            other => like(other, n),
        }
    }

    /// The gates of a block that is so wide that two narrow ones tell them much sooner.
    fn extrapolated_gates(operation: Operation, bits: usize, signed: bool) -> Option<usize> {
        (bits > 4 * SAMPLE_BITS).then_some(())?;
        let gates = |bits| {
            let sample = Self::new(operation, bits).with_signed(signed);
            Some(sample.build().ok()?.gates().len() as f64)
        };
        let (narrow, wide) = (gates(SAMPLE_BITS)?, gates(2 * SAMPLE_BITS)?);
        let doublings = (bits as f64 / SAMPLE_BITS as f64).log2();
        Some((narrow * (wide / narrow).powf(doublings)) as usize)
    }

    fn polynomial(&self) -> BitVector {
        (self.modulus.clone()).unwrap_or_else(|| default_modulus(self.bits))
    }

    fn integer_modulus(&self) -> Result<Modulus, Error> {
        let name = self.operation.name();
        let bits = self.modulus.as_ref().ok_or(Error::MissingModulus(name))?;
        let value = (bits.words().iter()).rfold(BigInt::ZERO, |upper, &word| (upper << 64) + word);
        Modulus::new(value, self.bits)
    }

    fn build_with(&self, new_builder: fn(usize) -> Builder) -> Result<Xag, Error> {
        use Operation::*;
        self.check()?;
        let (n, inputs) = (self.bits, self.operand_widths().iter().sum());
        let mut builder = new_builder(inputs);
        let [x, y] = [0..n, n..inputs.min(2 * n)].map(|range| builder.inputs(range));
        let [a, b] = &[&x, &y].map(|bits| Word::new(&bits[..], self.signed));
        let bits = |word: Word| word.bits().to_vec();
        let outputs: Vec<Signal> = match self.operation {
            Add => bits(builder.add(a, b, n)),
            Subtract => bits(builder.subtract(a, b, n)),
            LessThan => vec![builder.less_than(a, b)],
            Equal => vec![builder.equal(a, b)],
            Min => bits(builder.min(a, b)),
            Max => bits(builder.max(a, b)),
            Select => bits(builder.select(builder.inputs(2 * n..inputs)[0], b, a)),
            ShiftLeft => bits(builder.shift_left(a, &y)),
            ShiftRight => bits(builder.shift_right(a, &y)),
            CountOnes => bits(builder.count_ones(&x)),
            Multiply => bits(builder.multiply(a, b, 2 * n)),
            MultiplyLow => bits(builder.multiply(a, b, n)),
            Square => bits(builder.multiply(a, a, 2 * n)),
            Divide => <[Word; 2]>::from(builder.divide(a, b)).map(bits).concat(),
            SquareRoot => bits(builder.square_root(&x)),
            CarrylessMultiply => builder.carryless_multiply(&x, &y),
            FieldMultiply => builder.field_multiply(&x, &y, &self.polynomial())?,
            FieldInvert => {
                builder.field_invert(&x, &self.polynomial(), self.given_inverse.as_ref())?
            }
            FloatAdd => builder.float_add(&x, &y)?,
            FloatMultiply => builder.float_multiply(&x, &y)?,
            FloatLessThan => vec![builder.float_less_than(&x, &y)?],
            FloatEqual => vec![builder.float_equal(&x, &y)?],
            FloatDivide => builder.float_divide(&x, &y)?,
            FloatSquareRoot => builder.float_square_root(&x)?,
            ModularAdd => self.integer_modulus()?.add(&mut builder, &x, &y),
            ModularSubtract => self.integer_modulus()?.subtract(&mut builder, &x, &y),
            ModularMultiply => self.integer_modulus()?.multiply(&mut builder, &x, &y),
            MontgomeryMultiply => self.integer_modulus()?.montgomery(&mut builder, &x, &y)?,
            ModularInvert => self.integer_modulus()?.invert(&mut builder, &x)?,
            Sort => builder.sort(&builder.inputs(0..inputs), n, self.signed),
        };
        Ok(builder.finish(&outputs))
    }

    fn check(&self) -> Result<(), Error> {
        let (bits, operation, name) = (self.bits, self.operation, self.operation.name());
        let most = MAX_COUNT.min(MAX_SORTED_BITS / bits.max(1));
        let is_countable = self.count.is_some_and(|count| (1..=most).contains(&count));
        if !(1..=MAX_BITS).contains(&bits) {
            Err(match operation.is_float() {
                true => Error::FloatWidth(bits),
                false => Error::Width {
                    bits,
                    most: MAX_BITS,
                },
            })
        } else if self.signed && !operation.has_signed_form() {
            Err(Error::NotSigned(name))
        } else if operation != Operation::Sort && self.count.is_some() {
            Err(Error::NoCount(name))
        } else if operation == Operation::Sort && !is_countable {
            Err(Error::Count { bits, most })
        } else if operation.is_modular() {
            self.integer_modulus().map(drop)
        } else {
            match &self.modulus {
                Some(_) if !operation.is_in_binary_field() => Err(Error::NoModulus(name)),
                Some(modulus) if modulus.highest() != Some(bits) => Err(Error::ModulusDegree(bits)),
                _ => Ok(()),
            }
        }
    }
}
