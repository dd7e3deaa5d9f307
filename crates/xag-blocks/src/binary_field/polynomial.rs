//! Constant polynomials over GF(2), with bit `i` the coefficient of `x^i`.

use xag_core::BitVector;

/// The polynomials modulo one of them, which is a field if that is irreducible.
pub(super) struct Ring {
    pub(super) degree: usize,
    pub(super) modulus: BitVector,
}

fn shifted(polynomial: &BitVector, places: usize) -> BitVector {
    let (mut words, mut carry) = (vec![0; places / 64], 0);
    for &word in polynomial.words() {
        let wide = u128::from(word) << (places % 64);
        words.push(wide as u64 | carry);
        carry = (wide >> 64) as u64;
    }
    words.push(carry);
    BitVector::from_words(&words)
}

fn product(sparse: &BitVector, other: &BitVector) -> BitVector {
    let mut sum = BitVector::new();
    sparse.ones().for_each(|i| sum ^= &shifted(other, i));
    sum
}

fn remainder(mut dividend: BitVector, divisor: &BitVector) -> BitVector {
    let degree = divisor.highest().unwrap_or(usize::MAX);
    while let Some(excess) = dividend.highest().and_then(|top| top.checked_sub(degree)) {
        dividend ^= &shifted(divisor, excess);
    }
    dividend
}

impl Ring {
    pub(super) fn new(modulus: BitVector) -> Self {
        let degree = modulus.highest().unwrap_or(0);
        Self { degree, modulus }
    }

    /// Folds the upper half down at once, which is quick if the modulus has only low terms.
    pub(super) fn reduce(&self, mut polynomial: BitVector) -> BitVector {
        if self.modulus.count_ones() > 16 {
            return remainder(polynomial, &self.modulus);
        }
        while polynomial.highest() >= Some(self.degree) {
            let upper = polynomial.ones().filter_map(|i| i.checked_sub(self.degree));
            let multiple = product(&self.modulus, &upper.collect());
            polynomial ^= &multiple;
        }
        polynomial
    }

    pub(super) fn multiply(&self, a: &BitVector, b: &BitVector) -> BitVector {
        self.reduce(product(a, b))
    }

    /// `element` to the power `2^times`.
    pub(super) fn frobenius(&self, element: &BitVector, times: usize) -> BitVector {
        let square = |element: BitVector, _| self.reduce(element.ones().map(|i| 2 * i).collect());
        (0..times).fold(element.clone(), square)
    }

    /// 1, `base`, its square, and so on.
    pub(super) fn powers<'a>(
        &'a self,
        base: &'a BitVector,
    ) -> impl Iterator<Item = BitVector> + 'a {
        let next = |power: &BitVector| Some(self.multiply(base, power));
        std::iter::successors(Some(BitVector::unit(0)), next)
    }

    /// Every element. The ring must be small.
    pub(super) fn elements(&self) -> impl Iterator<Item = BitVector> + use<> {
        (0..1 << self.degree).map(|value| BitVector::from_words(&[value]))
    }

    /// Ben-Or's test: `x^(2^k) - x` holds the irreducible polynomials whose degree divides `k`.
    pub(super) fn is_field(&self) -> bool {
        let x = BitVector::unit(1);
        let mut power = x.clone();
        (0..self.degree / 2).all(|_| {
            power = self.frobenius(&power, 1);
            let (mut a, mut b) = (self.modulus.clone(), &power ^ &x);
            while !b.is_zero() {
                (a, b) = (b.clone(), remainder(a, &b));
            }
            a.highest() == Some(0)
        })
    }
}

/// The irreducible polynomials of a degree, in rising order.
fn irreducibles(degree: usize) -> impl Iterator<Item = BitVector> {
    let tails = (0..1 << degree.min(63)).map(|tail| BitVector::from_words(&[tail]));
    let candidates = tails.map(move |tail| &tail ^ &BitVector::unit(degree));
    candidates.filter(|candidate| Ring::new(candidate.clone()).is_field())
}

/// The least irreducible polynomial of a degree from 1 on.
pub(crate) fn default_modulus(degree: usize) -> BitVector {
    irreducibles(degree).next().unwrap_or_default()
}
