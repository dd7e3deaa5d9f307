//! The degree that a function of a permutation's inputs has in its outputs.
//!
//! A wire between two layers has a low degree from both ends, which hardly any other function has.

use xag_core::{BitVector, Span, TruthTable};

use super::permutation::Permutation;

/// The number of monomials in so many variables with a degree above `degree`.
pub(super) fn monomials_above(degree: usize, bits: usize) -> usize {
    let degrees = (0..1usize << bits).map(usize::count_ones);
    degrees.filter(|&own| own as usize > degree).count()
}

/// The monomials in so many variables, as masks, by rising degree.
pub(super) fn monomials(bits: usize) -> Vec<usize> {
    let mut monomials: Vec<usize> = (0..1 << bits).collect();
    monomials.sort_by_key(|monomial| monomial.count_ones());
    monomials
}

/// A permutation, seen from its outputs.
pub(super) struct Degrees {
    /// Each input bit, as a table over the outputs.
    inputs: Vec<TruthTable>,
    monomials: Vec<usize>,
    /// Where each monomial stands among those.
    places: Vec<usize>,
}

impl Degrees {
    pub(super) fn of(permutation: &Permutation) -> Self {
        let monomials = monomials(permutation.bits());
        let mut places = vec![0; monomials.len()];
        for (place, &monomial) in monomials.iter().enumerate() {
            places[monomial] = place;
        }
        Self {
            inputs: permutation.inverse().columns(),
            monomials,
            places,
        }
    }

    pub(super) fn bits(&self) -> usize {
        self.inputs.len()
    }

    /// The constant 1 and the linear `forms` of the inputs, as tables over the outputs.
    pub(super) fn linear(&self, forms: &[u64]) -> Vec<TruthTable> {
        let mut tables = vec![!&TruthTable::zero(self.bits())];
        for form in forms {
            let mut sum = TruthTable::zero(self.bits());
            let terms = (0..self.bits()).filter(|bit| form >> bit & 1 == 1);
            terms.for_each(|bit| sum ^= &self.inputs[bit]);
            tables.push(sum);
        }
        tables
    }

    /// Takes independent functions, as tables over the outputs. For each, it gives the sum with
    /// earlier ones that has the least degree: that degree, and the numbers of its terms.
    pub(super) fn lowest_sums(
        &self,
        functions: impl Iterator<Item = TruthTable>,
    ) -> Vec<(usize, BitVector)> {
        let mut span = Span::new();
        for function in functions {
            let mut words = vec![0; function.words().len()];
            for place in function.anf().ones().map(|monomial| self.places[monomial]) {
                words[place / 64] |= 1 << (place % 64);
            }
            span.push(BitVector::from_words(&words));
        }
        let degree = |anf: &BitVector| self.monomials[anf.highest().unwrap_or(0)].count_ones();
        let sums = span.basis();
        sums.map(|(anf, terms)| (degree(anf) as usize, terms.clone()))
            .collect()
    }

    /// Each monomial in the `forms`, at its mask, as a table over the outputs.
    pub(super) fn monomials_of(&self, forms: &[u64]) -> Vec<TruthTable> {
        let mut products = self.linear(forms);
        for factor in products.split_off(1) {
            let doubled: Vec<TruthTable> = products.iter().map(|table| table & &factor).collect();
            products.extend(doubled);
        }
        products
    }
}
