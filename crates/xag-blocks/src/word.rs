//! Integers whose bits are signals.

use num_bigint::BigInt;
use xag_core::Signal;

/// An unsigned or two's complement integer, lowest bit first.
///
/// Operations take a word for its value, so operands may differ in width and in sign.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word {
    bits: Vec<Signal>,
    signed: bool,
}

impl Word {
    /// A word that is in two's complement if `signed`. With no bits it is 0.
    pub fn new(bits: impl Into<Vec<Signal>>, signed: bool) -> Self {
        let bits = bits.into();
        let signed = signed && !bits.is_empty();
        Self { bits, signed }
    }

    /// An unsigned word.
    pub fn unsigned(bits: impl Into<Vec<Signal>>) -> Self {
        Self::new(bits, false)
    }

    /// A word whose last bit has a negative weight.
    pub fn signed(bits: impl Into<Vec<Signal>>) -> Self {
        Self::new(bits, true)
    }

    /// A constant, in as few bits as hold it. It is signed only if it is negative.
    pub fn constant(value: i128) -> Self {
        Self::long_constant(&value.into())
    }

    pub(crate) fn long_constant(value: &BigInt) -> Self {
        let bit = |index| Signal::FALSE.invert_if(value.bit(index));
        Self::signed((0..=value.bits()).map(bit).collect::<Vec<_>>()).trimmed()
    }

    /// The bits, lowest first.
    pub fn bits(&self) -> &[Signal] {
        &self.bits
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.bits.len()
    }

    /// Whether the word is in two's complement.
    pub fn is_signed(&self) -> bool {
        self.signed
    }

    /// The word cut, or extended by its sign, to `width` bits.
    #[must_use]
    pub fn resized(&self, width: usize) -> Self {
        let bits: Vec<Signal> = (0..width).map(|index| self.bit(index)).collect();
        Self::new(bits, self.signed)
    }

    /// The bit at `index`, which may lie beyond the width.
    pub(crate) fn bit(&self, index: usize) -> Signal {
        self.bits.get(index).copied().unwrap_or(self.sign())
    }

    /// 1 where the value is negative.
    pub(crate) fn sign(&self) -> Signal {
        let last = self.bits.last().filter(|_| self.signed);
        last.copied().unwrap_or(Signal::FALSE)
    }

    /// The same value without the bits that merely extend it.
    pub(crate) fn trimmed(mut self) -> Self {
        let sign = self.sign();
        while self.bits.last() == Some(&sign) {
            self.bits.pop();
        }
        self.signed = sign != Signal::FALSE;
        self.bits.extend(self.signed.then_some(sign));
        self
    }

    /// The shortest word with the same value modulo `2^width`.
    pub(crate) fn modulo(&self, width: usize) -> Self {
        let Some(low) = self.bits.get(..width) else {
            return self.clone().trimmed();
        };
        let [unsigned, signed] = [false, true].map(|signed| Self::new(low, signed).trimmed());
        std::cmp::min_by_key(unsigned, signed, Self::width)
    }

    /// The width in which both words fit, and whether that form is signed.
    pub(crate) fn common_form(&self, other: &Self) -> (usize, bool) {
        let signed = self.signed || other.signed;
        let width = |word: &Self| word.width() + usize::from(signed && !word.signed);
        (width(self).max(width(other)), signed)
    }
}
