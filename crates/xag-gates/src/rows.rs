//! The rows on which a circuit must be right, and the few of them that a walk looks at.

use fastrand::Rng;
use xag_core::internal::Bits;
use xag_core::{Function, TruthTable};

use crate::graph::Graph;

/// The words that a sample may have for each node.
const WIDTHS: [usize; 4] = [1, 4, 16, 64];
const BLOCK: usize = 16;

/// A table, which may have more outputs than a [`Function`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rows {
    pub(crate) variables: Vec<TruthTable>,
    pub(crate) outputs: Vec<TruthTable>,
    pub(crate) care: TruthTable,
}

impl Rows {
    pub(crate) fn new(inputs: usize, outputs: Vec<TruthTable>, care: Option<&TruthTable>) -> Self {
        Self {
            variables: (0..inputs)
                .map(|it| TruthTable::variable(inputs, it))
                .collect(),
            outputs,
            care: care.cloned().unwrap_or_else(|| !&TruthTable::zero(inputs)),
        }
    }

    pub(crate) fn of(function: &Function) -> Self {
        Self::new(
            function.inputs(),
            function.outputs().to_vec(),
            function.care(),
        )
    }

    pub(crate) fn inputs(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn are_met_by(&self, graph: &Graph) -> bool {
        self.counterexample(graph, &mut Rng::with_seed(0))
            .0
            .is_none()
    }

    /// A row that matters and on which `graph` is wrong, and the blocks that it took to find it.
    pub(crate) fn counterexample(&self, graph: &Graph, rng: &mut Rng) -> (Option<usize>, usize) {
        let blocks = self.care.words().len().div_ceil(BLOCK);
        let (first, mut values) = (
            rng.u32(..blocks as u32) as usize,
            Vec::with_capacity(graph.nodes()),
        );
        for count in 0..blocks {
            let block = first
                ^ count
                    .reverse_bits()
                    .unbounded_shr(usize::BITS - blocks.ilog2());
            let part =
                |table: &TruthTable| Bits::<BLOCK>::from_words(&table.words()[block * BLOCK..]);
            values.clear();
            values.extend(
                [Bits::ZERO]
                    .into_iter()
                    .chain(self.variables.iter().map(part)),
            );
            graph.simulate(&mut values);
            let mut wrong = Bits::ZERO;
            for (output, wanted) in graph.outputs.iter().zip(&self.outputs) {
                wrong |=
                    values[output.node()] ^ part(wanted) ^ Bits::ONES.only_if(output.is_inverted());
            }
            let wrong = wrong & part(&self.care);
            if !wrong.is_zero() {
                let row = wrong
                    .ones()
                    .nth(rng.u32(..wrong.count_ones() as u32) as usize);
                return (
                    row.map(|row| block * Bits::<BLOCK>::CAPACITY + row),
                    count + 1,
                );
            }
        }
        (None, blocks)
    }
}

/// Rows in random order. Where they are not all, counterexamples take the place of others.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    rows: Vec<u16>,
    pub(crate) is_whole: bool,
    /// The counterexamples so far.
    replaced: usize,
}

impl Sample {
    pub(crate) fn new(table: &Rows, rng: &mut Rng) -> Self {
        let cared = table.care.count_ones();
        let width = WIDTHS[usize::from(cared > 64)];
        let mut sample = Self {
            rows: Vec::new(),
            is_whole: false,
            replaced: 0,
        };
        sample.fill(table, width, rng);
        sample
    }

    fn fill(&mut self, table: &Rows, width: usize, rng: &mut Rng) {
        let mut cared = Vec::from_iter(table.care.ones().map(|row| row as u16));
        self.is_whole = cared.len() <= 64 * width;
        if self.is_whole {
            self.rows.clear();
        }
        for at in 0..cared.len().min(64 * width - self.rows.len()) {
            let other = rng.u32(at as u32..cared.len() as u32);
            cared.swap(at, other as usize);
            self.rows.push(cared[at]);
        }
        while self.rows.len() < 64 * width {
            self.rows
                .push(cared[rng.u32(..cared.len() as u32) as usize]);
        }
    }

    /// The words for each node.
    pub(crate) fn width(&self) -> usize {
        self.rows.len() / 64
    }

    /// Takes more rows.
    pub(crate) fn widen(&mut self, table: &Rows, rng: &mut Rng) {
        if let Some(&width) = WIDTHS.iter().find(|&&it| it > self.width()) {
            self.replaced = self.rows.len();
            self.fill(table, width, rng);
        }
    }

    /// Whether counterexamples have pushed each other out, and there is a wider sample.
    pub(crate) fn could_use_more(&self) -> bool {
        self.replaced > 3 * self.rows.len() / 2 && self.width() < WIDTHS[WIDTHS.len() - 1]
    }

    pub(crate) fn columns<const W: usize>(&self, inputs: usize) -> Vec<Bits<W>> {
        let column = |input: usize| {
            (0..self.rows.len())
                .filter(|&at| self.rows[at] >> input & 1 == 1)
                .collect()
        };
        (0..inputs).map(column).collect()
    }

    /// Puts `row` in the place of the oldest, here and in the `columns`.
    pub(crate) fn add<const W: usize>(&mut self, row: usize, columns: &mut [Bits<W>]) {
        let place = self.replaced % self.rows.len();
        let changed = std::mem::replace(&mut self.rows[place], row as u16) ^ row as u16;
        for (input, column) in columns.iter_mut().enumerate() {
            *column ^= Bits::unit(place).only_if(changed >> input & 1 == 1);
        }
        self.replaced += 1;
    }
}
