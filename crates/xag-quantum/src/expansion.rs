//! A circuit with its XORs multiplied out, so that each value is a sum of 1, inputs and products.
//!
//! Term 0 is the constant 1. The terms of the inputs follow, then one for the first value of each
//! output qubit, and then the products.

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Xag};

use crate::error::Error;
use crate::sum::Sum;

/// The most words that the sums may hold at once, which is a gigabyte.
pub(crate) const MAX_WORDS: usize = 1 << 26;

/// What the product of two sums comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Product {
    Zero,
    /// The first or the second factor.
    Factor(usize),
    /// The product of this number.
    Proper(usize),
}

pub(crate) struct Expansion {
    pub(crate) first_product: usize,
    /// The factors of each proper product, the lesser first. They hold only earlier products.
    pub(crate) factors: Vec<[Sum; 2]>,
    numbers: FxHashMap<[Sum; 2], usize>,
    /// One for each AND gate, in order.
    pub(crate) ands: Vec<Product>,
    pub(crate) outputs: Vec<Sum>,
}

pub(crate) fn one() -> Sum {
    Sum::of(0)
}

impl Expansion {
    pub(crate) fn of(xag: &Xag) -> Result<Self, Error> {
        let mut expansion = Self {
            first_product: 1 + xag.inputs() + xag.outputs().len(),
            factors: Vec::new(),
            numbers: FxHashMap::default(),
            ands: Vec::new(),
            outputs: Vec::new(),
        };
        let (mut values, mut kept_words) = (Values::new(xag), 0);
        for &gate in xag.gates() {
            let factors = gate.fanins().map(|fanin| values.read(fanin));
            values.push(match gate {
                Gate::Xor(..) => factors[0].plus(&factors[1]),
                Gate::And(..) => {
                    let product = expansion.product(&factors).unwrap_or_else(|| {
                        kept_words += factors[0].words().len() + factors[1].words().len();
                        expansion.add_product(&factors)
                    });
                    expansion.ands.push(product);
                    expansion.value(product, &factors)
                }
            });
            if kept_words + values.words > MAX_WORDS {
                return Err(Error::TooLarge);
            }
        }
        // The check holds a sum for each output, even where several are the same node.
        let outputs = xag.outputs().iter().map(|it| &values.sums[it.node()]);
        if kept_words + outputs.map(|sum| sum.words().len()).sum::<usize>() > MAX_WORDS {
            return Err(Error::TooLarge);
        }
        expansion.outputs = xag.outputs().iter().map(|&it| values.read(it)).collect();
        Ok(expansion)
    }

    /// The product of two sums, unless it is a proper one that the circuit does not have.
    pub(crate) fn times(&self, factors: &[Sum; 2]) -> Option<Sum> {
        Some(self.value(self.product(factors)?, factors))
    }

    fn product(&self, factors: &[Sum; 2]) -> Option<Product> {
        let ([a, b], one) = (factors, one());
        if a.is_zero() || b.is_zero() || a.highest() == b.highest() && a.plus(b) == one {
            Some(Product::Zero)
        } else if a == b || *b == one {
            Some(Product::Factor(0))
        } else if *a == one {
            Some(Product::Factor(1))
        } else {
            let number = self.numbers.get(&sorted(factors))?;
            Some(Product::Proper(*number))
        }
    }

    fn add_product(&mut self, factors: &[Sum; 2]) -> Product {
        let number = self.factors.len();
        self.numbers.insert(sorted(factors), number);
        self.factors.push(sorted(factors));
        Product::Proper(number)
    }

    fn value(&self, product: Product, factors: &[Sum; 2]) -> Sum {
        match product {
            Product::Zero => Sum::default(),
            Product::Factor(side) => factors[side].clone(),
            Product::Proper(number) => Sum::of(self.first_product + number),
        }
    }
}

fn sorted([a, b]: &[Sum; 2]) -> [Sum; 2] {
    [a.min(b).clone(), a.max(b).clone()]
}

/// The sum of each node so far. It is let go with its last reader.
struct Values {
    sums: Vec<Sum>,
    readers: Vec<u32>,
    words: usize,
}

impl Values {
    fn new(xag: &Xag) -> Self {
        let mut readers = vec![0; xag.nodes()];
        let fanins = xag.gates().iter().flat_map(|gate| gate.fanins());
        for signal in fanins.chain(xag.outputs().iter().copied()) {
            readers[signal.node()] += 1;
        }
        let mut values = Self {
            sums: vec![Sum::default()],
            readers,
            words: 0,
        };
        (1..=xag.inputs()).for_each(|term| values.push(Sum::of(term)));
        values
    }

    fn push(&mut self, sum: Sum) {
        self.words += sum.words().len();
        self.sums.push(sum);
    }

    fn read(&mut self, signal: Signal) -> Sum {
        let (node, sum) = (signal.node(), self.sums[signal.node()].clone());
        self.readers[node] -= 1;
        if self.readers[node] == 0 {
            self.words -= std::mem::take(&mut self.sums[node]).words().len();
        }
        match signal.is_inverted() {
            true => sum.plus(&one()),
            false => sum,
        }
    }
}
