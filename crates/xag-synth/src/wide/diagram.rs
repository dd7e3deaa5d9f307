//! Decision diagrams in which a node may be a sum of others, since XORs are free.
//!
//! A node is `f = f0 + x(f0 + f1)`. The AND is linear in the difference `f0 + f1`, so a level takes
//! one for each independent difference. No diagram of Shannon and Davio nodes in the same order has
//! fewer. The expansion only picks the basis, which matters to the search that follows.

use xag_core::internal::SharingBuilder;
use xag_core::{BitVector, Signal, Span, TruthTable, Xag};

use super::budget::Budget;
use super::halves::{halves, joined, places};

/// Which two of `f0`, `f1` and their difference become nodes of the next level.
#[derive(Clone, Copy, Debug)]
pub(super) enum Expansion {
    Shannon,
    PositiveDavio,
    NegativeDavio,
    /// For each node, the two that are nearest to a constant.
    Sparsest,
}

impl Expansion {
    pub(super) const ALL: [Self; 4] = [
        Self::Sparsest,
        Self::Shannon,
        Self::PositiveDavio,
        Self::NegativeDavio,
    ];
}

/// The diagram with the inputs of `order` from the top down.
pub(super) fn circuit(
    tables: &[TruthTable],
    order: &[usize],
    expansion: Expansion,
    budget: &mut Budget,
) -> Option<Xag> {
    let mut diagram = Diagram {
        builder: SharingBuilder::new(order.len(), 0),
        expansion,
        budget,
    };
    let inputs = (0..order.len()).map(|index| diagram.builder.xag.input(index));
    let outputs = diagram.signals(tables, inputs.collect(), &places(order))?;
    Some(diagram.builder.finish(&outputs))
}

struct Diagram<'a, 'b> {
    builder: SharingBuilder,
    expansion: Expansion,
    budget: &'a mut Budget<'b>,
}

impl Diagram<'_, '_> {
    /// Builds `tables`, which are over `inputs`.
    fn signals(
        &mut self,
        tables: &[TruthTable],
        mut inputs: Vec<Signal>,
        places: &[usize],
    ) -> Option<Vec<Signal>> {
        let Some((&place, later)) = places.split_first() else {
            let constant = |table: &TruthTable| Signal::FALSE.invert_if(table.get(0));
            return Some(tables.iter().map(constant).collect());
        };
        let selector = inputs.swap_remove(place);
        let one = !&TruthTable::zero(inputs.len());
        let mut below = Generators::new(one.clone());
        for index in 0..inputs.len() {
            below.sum(&TruthTable::variable(inputs.len(), index), self.budget)?;
        }
        let mut differences = Generators::new(one);
        let mut nodes = Vec::new();
        for table in tables {
            let [low, high] = halves(table, place);
            let difference = &low ^ &high;
            for child in self.children([&low, &high, &difference]) {
                below.sum(child, self.budget)?;
            }
            let gates = differences.sum(&difference, self.budget)?;
            nodes.push((below.sum(&low, self.budget)?, gates));
        }
        let children = &below.tables[1 + inputs.len()..];
        let mut signals = [&[Signal::TRUE], &inputs[..]].concat();
        signals.extend(self.signals(children, inputs, later)?);
        let mut gates = Vec::new();
        for difference in &differences.tables {
            let terms = below.span.express(&difference.into())?;
            let factor = self.sum(&terms, &signals)?;
            gates.push(self.builder.and(selector, factor));
        }
        let node = |(low, products): &(BitVector, BitVector)| {
            let [low, products] = [self.sum(low, &signals)?, self.sum(products, &gates)?];
            Some(self.builder.xor(low, products))
        };
        nodes.iter().map(node).collect()
    }

    fn children<'t>(&self, mut tables: [&'t TruthTable; 3]) -> [&'t TruthTable; 2] {
        let [low, high, difference] = tables;
        match self.expansion {
            Expansion::Shannon => [low, high],
            Expansion::PositiveDavio => [low, difference],
            Expansion::NegativeDavio => [high, difference],
            Expansion::Sparsest => {
                tables.sort_by_cached_key(|it| it.count_ones().min(it.rows() - it.count_ones()));
                [tables[0], tables[1]]
            }
        }
    }

    fn sum(&mut self, terms: &BitVector, signals: &[Signal]) -> Option<Signal> {
        self.budget.spend(50 * terms.count_ones())?;
        let add = |sum, term: usize| self.builder.xor(sum, signals[term]);
        Some(terms.ones().fold(Signal::FALSE, add))
    }
}

/// Independent tables, of which the first is the constant 1.
struct Generators {
    tables: Vec<TruthTable>,
    span: Span,
}

impl Generators {
    fn new(one: TruthTable) -> Self {
        let mut span = Span::new();
        span.push((&one).into());
        Self {
            tables: vec![one],
            span,
        }
    }

    /// The generators that sum to `table`, which becomes one if need be.
    fn sum(&mut self, table: &TruthTable, budget: &mut Budget) -> Option<BitVector> {
        budget.spend(200 + (16 + self.tables.len()) * (4 + table.words().len() / 16))?;
        Some(self.span.express(&table.into()).unwrap_or_else(|| {
            self.span.push(table.into());
            self.tables.push(table.clone());
            BitVector::unit(self.tables.len() - 1)
        }))
    }
}

/// `table` with the rows outside `care` filled in so that, from the top down, halves are equal
/// wherever they can be.
pub(super) fn completed(
    [table, care]: [&TruthTable; 2],
    places: &[usize],
    budget: &mut Budget,
) -> Option<TruthTable> {
    budget.spend(400 + 4 * table.words().len())?;
    let ones = table & care;
    if ones.is_zero() || care.count_ones() == care.rows() {
        return Some(ones);
    } else if ones == *care {
        return Some(!&TruthTable::zero(table.inputs()));
    }
    let (&place, later) = places.split_first()?;
    let ([low, high], [low_care, high_care]) = (halves(&ones, place), halves(care, place));
    if &low & &high_care == &high & &low_care {
        let both = completed([&(&low | &high), &(&low_care | &high_care)], later, budget)?;
        return Some(joined([&both, &both], place));
    }
    let low = completed([&low, &low_care], later, budget)?;
    let high = completed([&high, &high_care], later, budget)?;
    Some(joined([&low, &high], place))
}
