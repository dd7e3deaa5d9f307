//! Arithmetic on the residues of a constant.

mod divsteps;
mod prime;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;
use xag_core::Signal;

use crate::builder::Builder;
use crate::error::Error;
use crate::ranged::{Integer, Interval, Terms};
use crate::word::Word;

/// Up to this width inverses are looked up, for a fifth of the ANDs of a GCD and no more XORs.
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
        Ok(self.result(builder, product.scale(&self.half_to_the(self.width))))
    }

    /// `1 / a`, and 0 for 0.
    pub(crate) fn invert(&self, builder: &mut Builder, a: &[Signal]) -> Result<Vec<Signal>, Error> {
        if !prime::is_prime(self.value.magnitude()) {
            return Err(Error::CompositeModulus);
        }
        let a = self.operand(a);
        if a.word().width() > MAX_TABLE_BITS {
            return Ok(self.invert_by_divsteps(builder, &a));
        }
        let modulus = self.value.magnitude();
        let residues = (0u32..).map(BigUint::from).take_while(|it| it < modulus);
        let inverses = Vec::from_iter(residues.map(|it| it.modinv(modulus).unwrap_or_default()));
        let inverse = builder.table(a.word().bits(), &inverses, a.word().width());
        Ok(Word::unsigned(inverse).resized(self.width).bits().to_vec())
    }

    fn invert_by_divsteps(&self, builder: &mut Builder, a: &Integer) -> Vec<Signal> {
        let (mut scaled, steps) = divsteps::scaled_inverse(builder, a, &self.value);
        self.result(builder, scaled.scale(&self.half_to_the(steps)))
    }

    /// `1 / 2^exponent`, for an odd modulus.
    fn half_to_the(&self, exponent: usize) -> BigInt {
        ((&self.value + 1u8) >> 1u8).modpow(&exponent.into(), &self.value)
    }

    fn operand(&self, bits: &[Signal]) -> Integer {
        Integer::new(&Word::unsigned(bits), &Interval::new(0, &self.value - 1))
    }

    fn result(&self, builder: &mut Builder, terms: &Terms) -> Vec<Signal> {
        let residue = terms.residue(builder, &self.value);
        residue.word().resized(self.width).bits().to_vec()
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
            let outputs = modulus.invert_by_divsteps(&mut builder, &a);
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
