//! Circuits from the algebraic normal form, which work for any function.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use xag_core::{AbstractXag, BitVector, TruthTable, Xag};

/// Builds each product of inputs once, at the least depth.
struct Monomials {
    circuit: AbstractXag,
    terms: FxHashMap<usize, usize>,
}

/// The lower half, rounded up, of the inputs in `monomial`.
fn lower_half(monomial: usize) -> usize {
    (0..monomial.count_ones() / 2).fold(monomial, |rest, _| rest ^ 1 << rest.ilog2())
}

impl Monomials {
    fn new(inputs: usize) -> Self {
        Self {
            circuit: AbstractXag::new(inputs),
            terms: (0..inputs).map(|index| (1 << index, index)).collect(),
        }
    }

    fn term(&mut self, monomial: usize) -> usize {
        if let Some(&term) = self.terms.get(&monomial) {
            return term;
        }
        let half = lower_half(monomial);
        let [left, right] = [half, monomial ^ half].map(|part| BitVector::unit(self.term(part)));
        let term = self.circuit.add_step(left, right);
        self.terms.insert(monomial, term);
        term
    }

    /// The sum of these monomials, less the constant.
    fn sum(&mut self, monomials: impl IntoIterator<Item = usize>) -> BitVector {
        monomials
            .into_iter()
            .filter(|&monomial| monomial != 0)
            .map(|monomial| self.term(monomial))
            .collect()
    }

    fn product(&mut self, left: BitVector, right: BitVector) -> BitVector {
        BitVector::unit(self.circuit.add_step(left, right))
    }
}

/// A circuit of the least AND depth: each term is a product of its two halves.
pub(super) fn balanced(tables: &[TruthTable]) -> Xag {
    let mut builder = Monomials::new(tables[0].inputs());
    for table in tables {
        let anf = table.anf();
        let mut output = builder.sum(anf.ones().filter(|term| term.count_ones() == 1));
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for term in anf.ones().filter(|term| term.count_ones() > 1) {
            groups
                .entry(lower_half(term))
                .or_default()
                .push(term ^ lower_half(term));
        }
        for (shared, others) in groups {
            let (left, right) = (builder.sum([shared]), builder.sum(others));
            output ^= &builder.product(left, right);
        }
        builder.circuit.add_output(output, anf.get(0));
    }
    builder.circuit.to_xag()
}

/// Writes each output as a sum of monomials in the high inputs times functions of the low ones, and
/// takes two summands with one AND: `mg + nh = (m + h)(n + g) + mn + gh`. The last two are sums of
/// monomials that all outputs share.
pub(crate) fn paired_expansion(tables: &[TruthTable], max_depth: Option<usize>) -> Xag {
    let inputs = tables[0].inputs();
    let cost = |low: &usize| {
        let widest = (*low).max(inputs - low);
        let needed = widest.next_power_of_two().ilog2() as usize + usize::from(widest < inputs);
        let is_too_deep = max_depth.is_some_and(|depth| needed > depth);
        let high_monomials = 1usize << (inputs - low);
        (
            is_too_deep,
            (1 << low) + high_monomials + tables.len() * (high_monomials / 2),
        )
    };
    let low = (0..=inputs).min_by_key(cost).unwrap_or(0);
    let mut builder = Monomials::new(inputs);
    for table in tables {
        let anf = table.anf();
        let coefficient = |high: usize| TruthTable::from_fn(low, |term| anf.get(high | term));
        let highs = (1..1 << (inputs - low)).map(|high| high << low);
        let mut output = builder.sum(highs.clone().filter(|&high| anf.get(high)));
        let without_constant = |high| {
            (
                high,
                TruthTable::from_fn(low, |term| term != 0 && anf.get(high | term)),
            )
        };
        let summands: Vec<_> = highs
            .map(without_constant)
            .filter(|(_, terms)| !terms.is_zero())
            .collect();
        let mut low_terms = coefficient(0);
        let (pairs, single) = summands.as_chunks();
        for [(m, g), (n, h)] in pairs {
            let (left, right) = (
                builder.sum(h.ones().chain([*m])),
                builder.sum(g.ones().chain([*n])),
            );
            output ^= &(&builder.product(left, right) ^ &builder.sum([m | n]));
            low_terms ^= &(&g.anf() & &h.anf()).anf();
        }
        for (m, g) in single {
            let (left, right) = (builder.sum([*m]), builder.sum(g.ones()));
            output ^= &builder.product(left, right);
        }
        output ^= &builder.sum(low_terms.ones());
        builder.circuit.add_output(output, anf.get(0));
    }
    builder.circuit.to_xag()
}
