//! The forms for products of polynomials and of field elements, by evaluation and interpolation.
//!
//! A product of degree below `d` is fixed by its values at places whose degrees sum to `d`: that is
//! the Chinese remainder theorem. The value at a place is a product in a smaller field. An element
//! of GF(2^n) is also a shorter polynomial over each subfield, where there are more cheap places.

use std::collections::HashMap;

use xag_core::{BitVector, Span};

use super::forms::{after_map, combination};
use super::polynomial::{Ring, default_modulus};
use super::search;

/// The largest subfield, and the largest field of a place, as powers of 2.
const MAX_SUBFIELD: usize = 4;
const MAX_PLACE: usize = 10;
/// How many terms of the product are taken at 0, at 1 and at infinity.
const MAX_MULTIPLICITY: usize = 6;

/// Remembers the best forms of each small field.
#[derive(Default)]
pub(super) struct Interpolation {
    fields: HashMap<usize, Vec<BitVector>>,
}

/// The forms that give some more values of the product, and how many.
struct Place {
    degree: usize,
    forms: Vec<BitVector>,
}

impl Interpolation {
    /// Forms for the product of two polynomials of `terms` terms over GF(2).
    pub(super) fn polynomial_forms(&mut self, terms: usize) -> Vec<BitVector> {
        if terms <= search::MAX_TERMS {
            return search::forms(terms).to_vec();
        }
        let mut places = self.places(&Ring::new(default_modulus(1)), terms);
        places.extend(repeated_places(terms));
        cheapest(&places, 2 * terms - 1).unwrap_or_default()
    }

    /// Forms for the product in `field`, if it has a subfield that beats the polynomial product.
    pub(super) fn tower_forms(&mut self, field: &Ring) -> Option<Vec<BitVector>> {
        let subfields = (2..=MAX_SUBFIELD.min(field.degree / 2))
            .filter(|&degree| field.degree.is_multiple_of(degree));
        let towers: Vec<_> = subfields.filter_map(|s| self.over(field, s)).collect();
        let best = towers.into_iter().min_by_key(Vec::len)?;
        (best.len() < self.polynomial_forms(field.degree).len()).then_some(best)
    }

    fn small_field_forms(&mut self, field: &Ring) -> Vec<BitVector> {
        if !self.fields.contains_key(&field.degree) {
            let forms = self.tower_forms(field);
            let forms = forms.unwrap_or_else(|| self.polynomial_forms(field.degree));
            self.fields.insert(field.degree, forms);
        }
        self.fields[&field.degree].clone()
    }

    /// Writes the elements of `field` as polynomials in `x` over its subfield of this degree.
    fn over(&mut self, field: &Ring, degree: usize) -> Option<Vec<BitVector>> {
        let terms = field.degree / degree;
        let (generator, subfield) = subfield(field, degree)?;
        let mut basis = Span::new();
        for element in tower_basis(field, &BitVector::unit(1), terms, &generator, degree) {
            basis.push(element);
        }
        let coordinates = (0..field.degree).map(|bit| basis.express(&BitVector::unit(bit)));
        let coordinates: Vec<BitVector> = coordinates.collect::<Option<_>>()?;
        let forms = cheapest(&self.places(&subfield, terms), 2 * terms - 1)?;
        Some(after_map(&forms, &coordinates, field.degree))
    }

    /// Places for polynomials of `terms` terms over `base`, each term a run of bits: infinity, and
    /// those of rising degree until there are plenty.
    fn places(&mut self, base: &Ring, terms: usize) -> Vec<Place> {
        let s = base.degree;
        let mut places = Vec::new();
        for degree in (1..terms).take_while(|degree| degree * s <= MAX_PLACE) {
            if places
                .iter()
                .map(|place: &Place| place.degree)
                .sum::<usize>()
                > 8 * terms
            {
                break;
            }
            let field = Ring::new(default_modulus(degree * s));
            let forms = self.small_field_forms(&field);
            let is_root = |element: &BitVector| {
                let powers: Vec<BitVector> = field.powers(element).take(s + 1).collect();
                combination(&base.modulus, &powers).is_zero()
            };
            let Some(generator) = field.elements().find(is_root) else {
                break;
            };
            let mut add = |images: &[BitVector]| {
                let forms = after_map(&forms, images, field.degree);
                places.push(Place { degree, forms });
            };
            if degree == 1 {
                let mut leading = vec![BitVector::new(); s * (terms - 1)];
                leading.extend(field.powers(&generator).take(s));
                add(&leading);
            }
            // One point of each orbit, unless it lies in a smaller field.
            let leads = |point: &BitVector| {
                (1..degree).all(|k| field.frobenius(point, k * s).words() > point.words())
            };
            for point in field.elements().filter(leads).take(2 * terms / degree) {
                add(&tower_basis(&field, &point, terms, &generator, s));
            }
        }
        places
    }
}

/// `point^j generator^i` for `j` below `terms` and `i` below `degree`, with `i` running fastest.
fn tower_basis(
    field: &Ring,
    point: &BitVector,
    terms: usize,
    generator: &BitVector,
    degree: usize,
) -> Vec<BitVector> {
    let scalars: Vec<BitVector> = field.powers(generator).take(degree).collect();
    let multiples = |power| scalars.iter().map(move |c| field.multiply(&power, c));
    field
        .powers(point)
        .take(terms)
        .flat_map(multiples)
        .collect()
}

/// A generator of the subfield of this degree, which is a trace, and the field that it generates.
fn subfield(field: &Ring, degree: usize) -> Option<(BitVector, Ring)> {
    (1..field.degree).rev().find_map(|bit| {
        let (mut trace, mut conjugate) = (BitVector::new(), BitVector::unit(bit));
        for _ in 0..field.degree / degree {
            trace ^= &conjugate;
            conjugate = field.frobenius(&conjugate, degree);
        }
        let mut powers: Vec<BitVector> = field.powers(&trace).take(degree + 1).collect();
        let (last, mut span) = (powers.pop()?, Span::new());
        let is_generator = powers.into_iter().all(|power| span.push(power));
        let lower_terms = span.express(&last).filter(|_| is_generator)?;
        Some((trace, Ring::new(&lower_terms ^ &BitVector::unit(degree))))
    })
}

/// Over GF(2), each further term of the product's expansion around 0, 1 or infinity.
fn repeated_places(terms: usize) -> Vec<Place> {
    let around_zero = |k: usize| BitVector::unit(k);
    let around_one = |k: usize| (0..terms).filter(|i| i & k == k).collect::<BitVector>();
    let around_infinity = |k: usize| BitVector::unit(terms - 1 - k);
    let expansions: [&dyn Fn(usize) -> BitVector; 3] =
        [&around_zero, &around_one, &around_infinity];
    // Term k needs the forms of all terms before it. Those cost no more, and come first.
    let orders = (1..MAX_MULTIPLICITY).flat_map(|k| expansions.map(|term| (k, term)));
    let place = |(k, term): (usize, &dyn Fn(usize) -> BitVector)| {
        let pairs = (0..k.div_ceil(2)).map(|i| &term(i) ^ &term(k - i));
        let forms = pairs.chain([term(k)]).collect();
        Place { degree: 1, forms }
    };
    orders.map(place).collect()
}

/// The fewest forms of places whose degrees sum to `degree` or more. Ties go to the earlier places.
fn cheapest(places: &[Place], degree: usize) -> Option<Vec<BitVector>> {
    let mut best: Vec<Option<(usize, BitVector)>> = vec![None; degree + 1];
    best[0] = Some((0, BitVector::new()));
    for (index, place) in places.iter().enumerate() {
        for reach in (1..=degree).rev() {
            if let Some((before, chosen)) = &best[reach.saturating_sub(place.degree)]
                && let cost = before + place.forms.len()
                && best[reach].as_ref().is_none_or(|old| cost < old.0)
            {
                best[reach] = Some((cost, chosen ^ &BitVector::unit(index)));
            }
        }
    }
    let (_, chosen) = best.pop()??;
    Some(
        chosen
            .ones()
            .flat_map(|i| places[i].forms.clone())
            .collect(),
    )
}
