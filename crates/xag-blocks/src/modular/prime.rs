//! Whether a constant is prime.

use std::hash::BuildHasher;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxBuildHasher;

/// At most a quarter of all bases let a composite number pass.
const ROUNDS: usize = 32;

/// The test of Miller and Rabin. The bases are drawn from the number
/// itself, since composites are known that pass for long lists of fixed bases.
pub fn is_prime(number: &BigInt) -> bool {
    if *number < BigInt::from(2) {
        return false;
    }
    let number = number.magnitude();
    let (one, minus_one) = (BigUint::from(1u8), number - 1u8);
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let mut random = Rng::with_seed(FxBuildHasher.hash_one(number));
    (0..ROUNDS).all(|_| {
        let digits = (0..number.bits() / 32 + 2).map(|_| random.u32(..));
        let base = BigUint::new(digits.collect()) % &minus_one + 1u8;
        let first = base.modpow(&(&minus_one >> twos), number);
        let squares = std::iter::successors(Some(first.clone()), |it| Some(it * it % number));
        first == one || squares.take(twos as usize).any(|it| it == minus_one)
    })
}
