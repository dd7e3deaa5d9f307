//! Carry-less products, and products and inverses in GF(2^n).

mod forms;
mod interpolate;
mod invert;
mod polynomial;
mod search;

use xag_core::{BitVector, Signal, Xag};

use crate::builder::Builder;
use crate::error::Error;
use interpolate::Interpolation;
pub(crate) use invert::subfield_modulus;
use polynomial::Ring;
pub(crate) use polynomial::default_modulus;
pub use polynomial::is_irreducible;

/// The longest operands that are interpolated, which takes XORs by the square of the length.
/// Karatsuba's method halves longer ones.
const MAX_INTERPOLATED: usize = 256;

impl Builder {
    /// The product of two polynomials over GF(2), lowest term first. It has one term fewer than the
    /// two together.
    pub fn carryless_multiply(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        let mut product = vec![Signal::FALSE; (a.len() + b.len()).saturating_sub(1)];
        let [a, b] = [a, b].map(|bits| {
            let last = bits.iter().rposition(|&bit| bit != Signal::FALSE);
            &bits[..last.map_or(0, |last| last + 1)]
        });
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let is_constant = |bits: &[Signal]| bits.iter().all(|bit| bit.node() == 0);
        if is_constant(a) || is_constant(b) {
            for (place, &factor) in short.iter().enumerate() {
                let row: Vec<Signal> = long.iter().map(|&bit| self.and(bit, factor)).collect();
                self.xor_into(&mut product[place..], &row);
            }
            return product;
        }
        let terms = piece_length(short.len(), long.len());
        let mut levels = 0;
        while terms.div_ceil(1 << levels) > MAX_INTERPOLATED {
            levels += 1;
        }
        let leaf = polynomial_product(terms.div_ceil(1 << levels));
        for (index, piece) in long.chunks(terms).enumerate() {
            let [x, y] = [short, piece].map(|bits| {
                let mut padded = bits.to_vec();
                padded.resize((leaf.inputs() / 2) << levels, Signal::FALSE);
                padded
            });
            let part = self.karatsuba(&x, &y, &leaf);
            self.xor_into(&mut product[index * terms..], &part);
        }
        product
    }

    /// The product of two polynomials modulo `modulus`, whose degree is their number of terms. Bit
    /// `i` of the modulus is its coefficient of `x^i`. It need not be irreducible.
    pub fn field_multiply(
        &mut self,
        a: &[Signal],
        b: &[Signal],
        modulus: &BitVector,
    ) -> Result<Vec<Signal>, Error> {
        let n = a.len();
        if n != b.len() {
            return Err(Error::WidthMismatch(n, b.len()));
        }
        if modulus.highest() != Some(n) {
            return Err(Error::ModulusDegree(n));
        }
        if let Some(circuit) = tower_product(&Ring::new(modulus.clone())) {
            return Ok(self.append(&circuit, &[a, b].concat()));
        }
        let mut product = self.carryless_multiply(a, b);
        while product.len() > n {
            let top = product.len() - 1;
            for term in modulus.ones() {
                product[top - n + term] = self.xor(product[top - n + term], product[top]);
            }
            product.pop();
        }
        Ok(product)
    }

    /// The operands are as long as those of `leaf`, times a power of two.
    fn karatsuba(&mut self, a: &[Signal], b: &[Signal], leaf: &Xag) -> Vec<Signal> {
        if 2 * a.len() == leaf.inputs() {
            return self.append(leaf, &[a, b].concat());
        }
        let half = a.len() / 2;
        let [a_sum, b_sum] = [a, b].map(|bits| {
            let mut sum = bits[..half].to_vec();
            self.xor_into(&mut sum, &bits[half..]);
            sum
        });
        let mut outer = self.karatsuba(&a[..half], &b[..half], leaf);
        let high = self.karatsuba(&a[half..], &b[half..], leaf);
        let middle = self.karatsuba(&a_sum, &b_sum, leaf);
        outer.resize(3 * half - 1, Signal::FALSE);
        self.xor_into(&mut outer[half..], &high);
        let mut product = outer.clone();
        product.resize(4 * half - 1, Signal::FALSE);
        self.xor_into(&mut product[half..], &outer);
        self.xor_into(&mut product[half..], &middle);
        product
    }

    fn xor_into(&mut self, sum: &mut [Signal], terms: &[Signal]) {
        for (sum, &term) in sum.iter_mut().zip(terms) {
            *sum = self.xor(*sum, term);
        }
    }
}

/// Cuts the longer operand evenly, into pieces that are at least as long as the shorter one.
fn piece_length(short: usize, long: usize) -> usize {
    let pieces = (2 * long + short) / (2 * short);
    short.max(long.div_ceil(pieces))
}

fn polynomial_product(terms: usize) -> Xag {
    let forms = Interpolation::default().polynomial_forms(terms);
    forms::circuit(terms, &forms, &forms::coefficients(terms))
        .expect("the degrees of the places sum to more than that of the product")
}

/// `None` if no subfield helps, or the ring is no field.
fn tower_product(field: &Ring) -> Option<Xag> {
    let n = field.degree;
    if !(4..=MAX_INTERPOLATED).contains(&n) || !field.is_field() {
        return None;
    }
    let forms = Interpolation::default().tower_forms(field)?;
    let (x, coefficients) = (BitVector::unit(1), forms::coefficients(n));
    let powers: Vec<BitVector> = field.powers(&x).take(2 * n - 1).collect();
    let rows = forms::transposed(&powers, n);
    let outputs = rows
        .iter()
        .map(|row| forms::combination(row, &coefficients));
    forms::circuit(n, &forms, &outputs.collect::<Vec<_>>())
}
