//! Finds the forms for products of short polynomials, where interpolation wastes an AND.
//!
//! After Barbulescu, Detrey, Estibals and Zimmermann: add products to the space of the outputs, one
//! dimension at a time, until the products that lie in the space span it.

use std::cmp::Reverse;
use std::sync::OnceLock;

use xag_core::{BitVector, Span};

use super::forms::{coefficients, square_of};

/// The most terms that are searched. Their bilinear forms fit in a word.
pub(super) const MAX_TERMS: usize = 6;
/// The products that are tried for each dimension, those that bring the most along first.
const BRANCHES: usize = 3;

/// Few forms for the product of two polynomials of 1 to [`MAX_TERMS`] terms.
pub(super) fn forms(terms: usize) -> &'static [BitVector] {
    static FOUND: [OnceLock<Vec<BitVector>>; MAX_TERMS] = [const { OnceLock::new() }; MAX_TERMS];
    FOUND[terms - 1].get_or_init(|| {
        let word = |vector: &BitVector| vector.words()[0];
        let mut vectors: Vec<u64> = coefficients(terms).iter().map(word).collect();
        let outputs = vectors.len();
        vectors.extend((1..1 << terms).map(|bits| word(&square_of(&form(bits)))));
        for index in 0..outputs {
            vectors = modulo(&vectors, vectors[index]);
        }
        let found = (0..).find_map(|added| extend(&vectors[outputs..], outputs + added, added));
        found.unwrap_or_default()
    })
}

fn form(bits: u64) -> BitVector {
    BitVector::from_words(&[bits])
}

/// The classes of `vectors` once `zero` counts as 0.
fn modulo(vectors: &[u64], zero: u64) -> Vec<u64> {
    vectors.iter().map(|&v| v.min(v ^ zero)).collect()
}

/// `wanted` forms with independent products in the space, after it grew by `more` dimensions.
/// `classes` has the product of each form, modulo the space.
fn extend(classes: &[u64], wanted: usize, more: usize) -> Option<Vec<BitVector>> {
    let members = |class: u64| (1..).zip(classes).filter(move |pair| *pair.1 == class);
    if more == 0 {
        let mut products = Span::new();
        let mut inside: Vec<BitVector> = members(0).map(|(bits, _)| form(bits)).collect();
        inside.sort_by_key(BitVector::count_ones);
        inside.retain(|form| products.push(square_of(form)));
        return (inside.len() == wanted).then_some(inside);
    }
    let mut choices: Vec<u64> = classes.iter().copied().filter(|&c| c != 0).collect();
    choices.sort_by_cached_key(|&class| (Reverse(members(class).count()), class));
    choices.dedup();
    let mut choices = choices.into_iter().take(BRANCHES);
    choices.find_map(|class| extend(&modulo(classes, class), wanted, more - 1))
}
