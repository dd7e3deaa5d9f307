//! Inverses in GF(2^n), after Itoh and Tsujii.
//!
//! An element times its other conjugates over a subfield is its *norm*, which lies in that subfield.
//! So its inverse is the product of those conjugates, over the norm. Conjugates are linear, and cost
//! no AND. For an even `n` that leaves three products and an inverse, all of half the width.

use fastrand::Rng;
use xag_core::{BitVector, Signal, Span, Xag};

use super::polynomial::Ring;
use crate::builder::Builder;
use crate::error::Error;
use crate::table::Sums;

/// A field as polynomials in `x` over its largest proper subfield.
struct Tower {
    subfield: Ring,
    /// The powers of the subfield's generator, then those times `x`, and so on.
    basis: Vec<BitVector>,
}

/// The degree of the largest proper subfield, for a degree from 2 on.
fn subfield_degree(degree: usize) -> usize {
    (1..degree)
        .rfind(|&it| degree.is_multiple_of(it))
        .unwrap_or(1)
}

impl Tower {
    /// `None` if the only proper subfield is GF(2).
    fn new(field: &Ring) -> Option<Self> {
        let (n, m) = (field.degree, subfield_degree(field.degree));
        let mut random = Rng::with_seed(0);
        // Most traces generate the subfield.
        let with_next_trace = |()| {
            let element = BitVector::from_iter((0..n).filter(|_| random.bool()));
            let step = |sum: BitVector, _| &field.frobenius(&sum, m) ^ &element;
            let trace = (0..n / m).fold(BitVector::new(), step);
            let mut basis = Vec::from_iter(field.powers(&trace).take(m + 1));
            let (last, mut span) = (basis.pop()?, Span::new());
            basis.iter().all(|it| span.push(it.clone())).then_some(())?;
            let subfield = Ring::new(&span.express(&last)? ^ &BitVector::unit(m));
            for earlier in 0..n - m {
                basis.push(field.multiply(&BitVector::unit(1), &basis[earlier]));
            }
            Some(Self { subfield, basis })
        };
        (m > 1).then(|| std::iter::repeat(()).find_map(with_next_trace))?
    }

    /// The coordinates of 1, of `x` and so on, for `count` powers.
    fn coordinates(&self, field: &Ring, count: usize) -> Vec<BitVector> {
        let (mut span, x) = (Span::new(), BitVector::unit(1));
        self.basis.iter().for_each(|it| _ = span.push(it.clone()));
        let express = |power| span.express(&power).expect("x generates the field");
        field.powers(&x).take(count).map(express).collect()
    }
}

/// The modulus of the field in which the norm is inverted, unless that is GF(2).
pub(crate) fn subfield_modulus(irreducible: &BitVector) -> Option<BitVector> {
    Some(
        Tower::new(&Ring::new(irreducible.clone()))?
            .subfield
            .modulus,
    )
}

fn product_circuit(field: &Ring) -> Result<Xag, Error> {
    let (n, mut builder) = (field.degree, Builder::new(2 * field.degree));
    let [a, b] = [0..n, n..2 * n].map(|range| builder.inputs(range));
    let product = builder.field_multiply(&a, &b, &field.modulus)?;
    Ok(builder.finish(&product))
}

impl Builder {
    /// `1 / a` modulo a polynomial whose degree is the width, and 0 for 0. `given` is a circuit for
    /// the inverse in this field, or in one that [`subfield_modulus`] leads to.
    pub(crate) fn field_invert(
        &mut self,
        a: &[Signal],
        modulus: &BitVector,
        given: Option<&Xag>,
    ) -> Result<Vec<Signal>, Error> {
        let (n, field) = (a.len(), Ring::new(modulus.clone()));
        if !field.is_field() {
            return Err(Error::ReducibleModulus);
        } else if let Some(circuit) = given.filter(|circuit| circuit.inputs() == n) {
            return Ok(self.append(circuit, a));
        } else if n == 1 {
            return Ok(a.to_vec());
        }
        let conjugates = self.other_conjugates(a, &field)?;
        let Some(tower) = Tower::new(&field) else {
            return Ok(conjugates);
        };
        let (subfield, m) = (&tower.subfield, tower.subfield.degree);
        let (coordinates, product) = (
            tower.coordinates(&field, n + n / m),
            product_circuit(subfield)?,
        );

        // The norm is the constant term of the product of `a` and the conjugates.
        let mut norm = vec![Signal::FALSE; m];
        for (power, part) in self.linear_map(a, &coordinates, n).chunks(m).enumerate() {
            let term = if (n / m, power) == (2, 1) {
                // The conjugate has the same upper part, so this product is a square.
                let constant = BitVector::from_iter(coordinates[2].ones().filter(|&i| i < m));
                let square = |i| subfield.multiply(&BitVector::unit(2 * i), &constant);
                self.linear_map(part, &Vec::from_iter((0..m).map(square)), m)
            } else {
                let factor = self.linear_map(&conjugates, &coordinates[power..], m);
                self.append(&product, &[part, &factor].concat())
            };
            self.xor_into(&mut norm, &term);
        }
        let inverse = self.field_invert(&norm, &subfield.modulus, given)?;
        let mut parts = Vec::new();
        for part in self.linear_map(&conjugates, &coordinates, n).chunks(m) {
            parts.extend(self.append(&product, &[part, &inverse].concat()));
        }
        Ok(self.linear_map(&parts, &tower.basis, n))
    }

    /// The product of all conjugates of `a` over the largest subfield, but for `a` itself.
    fn other_conjugates(&mut self, a: &[Signal], field: &Ring) -> Result<Vec<Signal>, Error> {
        let (n, m) = (field.degree, subfield_degree(field.degree));
        let conjugate = |builder: &mut Self, bits: &[Signal], steps: usize| {
            let image = field.frobenius(&BitVector::unit(1), m * steps);
            builder.linear_map(bits, &Vec::from_iter(field.powers(&image).take(n)), n)
        };
        // A run of neighbouring conjugates is doubled, or made one longer, by one product.
        let (count, mut run) = (n / m - 1, conjugate(self, a, 1));
        if count > 1 {
            let product = product_circuit(field)?;
            for place in (0..count.ilog2()).rev() {
                let next = conjugate(self, &run, count >> (place + 1));
                run = self.append(&product, &[run, next].concat());
                if count >> place & 1 == 1 {
                    let next = conjugate(self, a, count >> place);
                    run = self.append(&product, &[run, next].concat());
                }
            }
        }
        Ok(run)
    }

    /// The lowest `width` bits of the sum of those `images` whose member of `bits` is 1.
    fn linear_map(&mut self, bits: &[Signal], images: &[BitVector], width: usize) -> Vec<Signal> {
        let (sums, images) = (Sums::new(self, bits, width), &images[..bits.len()]);
        let output = |place| sums.of(self, images, |image| image.get(place));
        (0..width).map(output).collect()
    }
}
