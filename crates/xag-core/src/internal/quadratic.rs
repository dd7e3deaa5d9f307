//! Functions of degree two in any number of inputs, as sums of few products of two sums.
//!
//! By Dickson's theorem one function takes half as many products as its rank, and no fewer.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::sums::add_all;
use super::work::Work;
use crate::{BitVector, Signal, Span, Xag};

/// So many sums of outputs are looked at, if their ranks take no more than that work to find.
const MAX_SUMS: usize = 1 << 10;
const WORK_FOR_SUMS: Work = Work(1 << 24);
const MAX_WORK: Work = Work(1 << 28);
/// Of looking up the number of a monomial.
const WORK_PER_TERM: Work = Work(16);

/// Two sums of inputs.
type Factors = [BitVector; 2];

/// A polynomial over GF(2) of degree at most two. The default is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct QuadraticForm {
    /// The inputs that each is multiplied with, if there are any. It is symmetric.
    partners: BTreeMap<usize, BitVector>,
    linear: BitVector,
    is_inverted: bool,
}

impl QuadraticForm {
    /// Adds the product of some distinct inputs, unless they are more than two.
    #[must_use]
    pub fn add_monomial(&mut self, inputs: &[usize]) -> Option<()> {
        match *inputs {
            [] => self.is_inverted ^= true,
            [input] => self.linear.flip(input),
            [a, b] => self.add_product(&[a, b].map(BitVector::unit)),
            _ => return None,
        }
        Some(())
    }

    /// Adds the product of two sums of inputs.
    pub fn add_product(&mut self, [a, b]: &Factors) {
        a.ones().for_each(|input| self.add_partners(input, b));
        b.ones().for_each(|input| self.add_partners(input, a));
        // An input that is in both factors is its own square.
        (a.ones().filter(|&input| b.get(input))).for_each(|input| self.linear.flip(input));
    }

    fn add_partners(&mut self, input: usize, more: &BitVector) {
        let partners = self.partners.entry(input).or_default();
        *partners ^= more;
        if partners.is_zero() {
            self.partners.remove(&input);
        }
    }

    /// The sum of the terms of degree two.
    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        (other.partners.iter()).for_each(|(&input, more)| sum.add_partners(input, more));
        sum
    }

    /// The fewest products whose sum has the same terms of degree two.
    fn dickson(&self) -> Vec<Factors> {
        let (mut rest, mut products) = (self.clone(), Vec::new());
        while let Some(factors) = rest.first_product() {
            rest.add_product(&factors);
            products.push(factors);
        }
        products
    }

    /// It has all terms of degree two in the first input that has any, and in that one's first partner.
    fn first_product(&self) -> Option<Factors> {
        let first = self.partners.values().next()?;
        Some([first.clone(), self.partners[&first.ones().next()?].clone()])
    }

    /// About that of [`dickson`](Self::dickson).
    fn work(&self) -> Work {
        let words = (self.partners.keys().next_back()).map_or(0, |last| last / 64 + 4);
        Work((self.partners.len() as u64).pow(2)) * words as u64
    }
}

/// The span of the terms of degree two of some forms.
#[derive(Default)]
struct FormSpan {
    span: Span,
    /// Only the pairs of inputs that occur have numbers, so a wide and sparse form stays short.
    numbers: FxHashMap<[usize; 2], usize>,
    work: Work,
}

impl FormSpan {
    /// `None` once the work is used up.
    fn vector(&mut self, form: &QuadraticForm) -> Option<BitVector> {
        let mut vector = BitVector::new();
        for (&a, partners) in &form.partners {
            for b in partners.ones().take_while(|&b| b < a) {
                let next = self.numbers.len();
                vector.flip(*self.numbers.entry([a, b]).or_insert(next));
                self.work += WORK_PER_TERM;
            }
        }
        self.work += Work(self.span.rank() as u64) * (1 + self.numbers.len() as u64 / 256);
        (self.work <= MAX_WORK).then_some(vector)
    }

    /// Takes `form` as the next generator, if it is new.
    fn grows_by(&mut self, form: &QuadraticForm) -> Option<bool> {
        let vector = self.vector(form)?;
        Some(self.span.express(&vector).is_none() && self.span.push(vector))
    }
}

/// A circuit of AND depth 1 with an output for each form, if one of at most `most_ands` ANDs is
/// found within about a second. For one form it has the fewest.
pub fn sum_of_products(inputs: usize, forms: &[QuadraticForm], most_ands: usize) -> Option<Xag> {
    let (products, mut span) = spanning_products(forms, most_ands)?;
    let mut xag = Xag::new(inputs);
    let sum = |xag: &mut Xag, members: &BitVector| {
        add_all(xag, members.ones().map(|it| Signal::new(it + 1, false)))
    };
    let ands = Vec::from_iter(products.iter().map(|factors| {
        let [a, b] = factors.each_ref().map(|members| sum(&mut xag, members));
        xag.and(a, b)
    }));
    for form in forms {
        let (vector, mut rest) = (span.vector(form)?, form.clone());
        let used = span.span.express(&vector)?;
        used.ones().for_each(|it| rest.add_product(&products[it]));
        let linear = sum(&mut xag, &rest.linear);
        let value = add_all(&mut xag, used.ones().map(|it| ands[it]).chain([linear]));
        xag.add_output(value.invert_if(form.is_inverted));
    }
    Some(xag.simplified())
}

/// Independent products that span `forms`, taken from the sums of the least rank.
fn spanning_products(forms: &[QuadraticForm], most: usize) -> Option<(Vec<Factors>, FormSpan)> {
    let (mut sums, mut seen) = (vec![QuadraticForm::default()], FormSpan::default());
    let (mut work, mut is_whole_span) = (Work::ZERO, true);
    for form in forms {
        if seen.grows_by(form)? {
            is_whole_span &= sums.len() < MAX_SUMS
                && work * 4 + form.work() * sums.len() as u64 <= WORK_FOR_SUMS;
            for index in 0..if is_whole_span { sums.len() } else { 1 } {
                sums.push(sums[index].plus(form));
                work += sums[sums.len() - 1].work();
            }
            (work <= MAX_WORK && seen.span.rank() <= most).then_some(())?;
        }
    }
    sums.sort_by_cached_key(|sum| sum.dickson().len());
    let (mut products, mut span) = (Vec::new(), FormSpan::default());
    for sum in sums {
        let vector = span.vector(&sum)?;
        if span.span.express(&vector).is_some() {
            continue;
        }
        for factors in sum.dickson() {
            let mut product = QuadraticForm::default();
            product.add_product(&factors);
            if span.grows_by(&product)? {
                (products.len() < most).then(|| products.push(factors))?;
            }
        }
    }
    Some((products, span))
}
