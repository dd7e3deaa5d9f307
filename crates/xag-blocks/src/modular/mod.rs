//! Arithmetic on the residues of a constant.

mod divsteps;
mod prime;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;
use xag_core::Signal;

pub use self::prime::is_prime;
use crate::builder::Builder;
use crate::error::Error;
use crate::ranged::{Integer, Interval, Terms};
use crate::word::Word;

/// Up to this width inverses are looked up, for a fraction of the ANDs of a GCD. The XORs of a
/// table double with each bit.
const MAX_TABLE_BITS: usize = 12;

/// A modulus, and the width of the operands and results that hold its residues.
pub(crate) struct Modulus {
    value: BigInt,
    width: usize,
}

impl Modulus {
    pub(crate) fn new(value: BigInt, width: usize) -> Result<Self, Error> {
        match value >= BigInt::from(2) && (&value - 1u8).bits() <= width as u64 {
            true => Ok(Self { value, width }),
            false => Err(Error::ModulusRange(width)),
        }
    }

    pub(crate) fn add(&self, builder: &mut Builder, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        let [a, b] = [a, b].map(|bits| self.operand(bits));
        self.result(builder, Terms::from(&a).add(&Terms::from(&b)))
    }

    pub(crate) fn subtract(
        &self,
        builder: &mut Builder,
        a: &[Signal],
        b: &[Signal],
    ) -> Vec<Signal> {
        let [a, b] = [a, b].map(|bits| self.operand(bits));
        self.result(builder, Terms::from(&a).subtract(&Terms::from(&b)))
    }

    pub(crate) fn multiply(
        &self,
        builder: &mut Builder,
        a: &[Signal],
        b: &[Signal],
    ) -> Vec<Signal> {
        self.result(builder, &Terms::product(&self.operand(a), &self.operand(b)))
    }

    /// `a * b / 2^width`. The division only changes the weights of the product's bits.
    pub(crate) fn montgomery(
        &self,
        builder: &mut Builder,
        a: &[Signal],
        b: &[Signal],
    ) -> Result<Vec<Signal>, Error> {
        if self.value.is_even() {
            return Err(Error::EvenModulus);
        }
        let mut product = Terms::product(&self.operand(a), &self.operand(b));
        Ok(self.result(
            builder,
            product.scale(&half_to_the(self.width, &self.value)),
        ))
    }

    /// `1 / a`, and 0 for 0.
    pub(crate) fn invert(&self, builder: &mut Builder, a: &[Signal]) -> Result<Vec<Signal>, Error> {
        let inverse = self.operand(a).inverse(builder, &self.value);
        Ok(self.bits(&inverse.ok_or(Error::CompositeModulus)?))
    }

    fn operand(&self, bits: &[Signal]) -> Integer {
        Integer::new(&Word::unsigned(bits), &Interval::new(0, &self.value - 1))
    }

    fn result(&self, builder: &mut Builder, terms: &Terms) -> Vec<Signal> {
        self.bits(&terms.residue(builder, &self.value))
    }

    fn bits(&self, residue: &Integer) -> Vec<Signal> {
        residue.word().resized(self.width).bits().to_vec()
    }
}

/// `1 / 2^exponent` modulo an odd number.
fn half_to_the(exponent: usize, modulus: &BigInt) -> BigInt {
    ((modulus + 1u8) >> 1u8).modpow(&exponent.into(), modulus)
}

impl Integer {
    /// The inverse modulo `prime`, and 0 for a multiple of it. `None` if it is no prime.
    pub fn inverse(&self, builder: &mut Builder, prime: &BigInt) -> Option<Self> {
        is_prime(prime).then_some(())?;
        let a = Terms::from(self).residue(builder, prime);
        if a.word().width() > MAX_TABLE_BITS {
            return Some(a.inverse_by_divsteps(builder, prime));
        }
        let inverse = |residue: u32| BigUint::from(residue).modinv(prime.magnitude());
        let residues = 0..=u32::try_from(&a.interval().greatest).ok()?;
        let inverses = Vec::from_iter(residues.map(|it| inverse(it).unwrap_or_default()));
        let interval = Interval::new(0, prime - 1);
        let bits = builder.table(a.word().bits(), &inverses, interval.width());
        Some(Self::new(&Word::unsigned(bits), &interval))
    }

    fn inverse_by_divsteps(&self, builder: &mut Builder, prime: &BigInt) -> Self {
        let (mut scaled, steps) = divsteps::scaled_inverse(builder, self, prime);
        scaled
            .scale(&half_to_the(steps, prime))
            .residue(builder, prime)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The block itself takes a table for these.
    #[test]
    fn divsteps_invert_every_residue_of_small_primes() {
        let is_prime = |&p: &u64| (2..p).all(|factor| p % factor != 0);
        for p in (3..260).chain(500..525).chain(4090..4100).filter(is_prime) {
            let width = p.ilog2() as usize + 1;
            let (modulus, mut builder) =
                (Modulus::new(p.into(), width).unwrap(), Builder::new(width));
            let a = modulus.operand(&builder.inputs(0..width));
            let outputs = modulus.bits(&a.inverse_by_divsteps(&mut builder, &p.into()));
            let circuit = builder.finish(&outputs);
            for first in (0..p).step_by(64) {
                let column = |bit| (0..64).map(|row| ((first + row) >> bit & 1) << row).sum();
                let outputs = circuit.simulate(&Vec::from_iter((0..width).map(column)));
                for a in first..p.min(first + 64) {
                    let inverse =
                        (outputs.iter()).rfold(0, |all, it| 2 * all + (it >> (a - first) & 1));
                    let is_right = if a == 0 {
                        inverse == 0
                    } else {
                        a * inverse % p == 1
                    };
                    assert!(is_right && inverse < p, "1 / {a} modulo {p}");
                }
            }
        }
    }
}
