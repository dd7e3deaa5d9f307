//! Writes the terms of a sum as ANDs of signals with weights, in which products can be seen.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use xag_check::internal::{Cell, Equation, Term};
use xag_core::internal::Work;
use xag_core::{Gate, Signal, Xag};

use super::products::Weight;
use super::replace::cone;
use super::sums::WeightedSum;

/// A term is multiplied out if it has no more inputs and gates than this. Booth's have five inputs.
const MAX_INPUTS: usize = 6;
const MAX_GATES: usize = 40;
/// The value of each of so many inputs in every row.
const ROWS: [u64; MAX_INPUTS] = [
    !(u64::MAX / 3),
    !(u64::MAX / 5),
    !(u64::MAX / 17),
    !(u64::MAX / 257),
    !(u64::MAX / 65_537),
    u64::MAX << 32,
];

/// The AND of some signals, times a weight.
pub(super) struct Monomial {
    pub(super) factors: Vec<Signal>,
    pub(super) weight: Weight,
}

impl Monomial {
    pub(super) fn new(factors: &[Signal], column: usize, negative: bool) -> Self {
        let (factors, column) = (factors.to_vec(), column as isize);
        Self {
            factors,
            weight: Weight { column, negative },
        }
    }
}

/// Monomials that add up to the terms of a sum, and the ANDs of the circuit that they make needless.
#[derive(Default)]
pub(super) struct Polynomial {
    pub(super) monomials: Vec<Monomial>,
    pub(super) freed: usize,
    /// The monomials less the terms are the sum of these, and of these multiples of equations.
    pub(super) cells: Vec<Cell>,
    pub(super) uses: Vec<(usize, Term)>,
    pub(super) equations: Vec<Equation>,
}

/// The polynomial that `gates` make of `bit`, less the bit.
pub(super) fn opened(bit: Signal, gates: Vec<usize>, shift: usize) -> Cell {
    let bits = vec![(bit, -1)];
    Cell { gates, bits, shift }
}

pub(super) fn as_they_are(sum: &WeightedSum) -> Polynomial {
    let terms = sum.terms.iter();
    let monomials = terms
        .map(|&(bit, column)| Monomial::new(&[bit], column, false))
        .collect();
    Polynomial {
        monomials,
        ..Polynomial::default()
    }
}

/// Each term that is an AND, as its two fan-ins.
pub(super) fn over_fanins(xag: &Xag, sum: &WeightedSum) -> Polynomial {
    let (mut monomials, mut freed) = (Vec::new(), FxHashSet::<usize>::default());
    let mut cells = Vec::new();
    for &(bit, column) in &sum.terms {
        if let Some(Gate::And(a, b)) = xag.gate(bit.node()) {
            monomials.extend(bit.is_inverted().then(|| Monomial::new(&[], column, false)));
            monomials.push(Monomial::new(&[a, b], column, bit.is_inverted()));
            freed.extend(sum.private.get(&bit.node()));
            cells.push(opened(bit, vec![bit.node()], column));
        } else {
            monomials.push(Monomial::new(&[bit], column, false));
        }
    }
    let freed = freed.len();
    Polynomial {
        monomials,
        freed,
        cells,
        ..Polynomial::default()
    }
}

/// How many inputs each node rests on, up to one more than a term may have.
pub(super) fn input_counts(xag: &Xag) -> Vec<u8> {
    let mut supports: Vec<Vec<u32>> = (0..=xag.inputs() as u32).map(|node| vec![node]).collect();
    let mut counts = vec![1; supports.len()];
    for gate in xag.gates() {
        let fanins = gate.fanins().map(Signal::node);
        let is_narrow = fanins
            .iter()
            .all(|&it| usize::from(counts[it]) <= MAX_INPUTS);
        let mut support = Vec::new();
        if is_narrow {
            support = fanins.map(|it| &supports[it][..]).concat();
            support.sort_unstable();
            support.dedup();
        }
        counts.push(if is_narrow {
            support.len()
        } else {
            1 + MAX_INPUTS
        } as u8);
        supports.push(support);
    }
    counts
}

/// Each term on few inputs of the circuit, as a polynomial in them over the integers. The rows of a
/// Booth multiplier cancel to plain partial products that way. `None` if nothing cancels.
pub(super) fn over_inputs(xag: &Xag, sum: &WeightedSum, inputs_of: &[u8]) -> Option<Polynomial> {
    let is_cubic =
        |&(bit, _): &(Signal, usize)| (3..=MAX_INPUTS).contains(&inputs_of[bit.node()].into());
    sum.terms.iter().any(is_cubic).then_some(())?;
    let mut coefficients: BTreeMap<Vec<Signal>, BTreeMap<usize, i64>> = BTreeMap::new();
    let (mut freed, mut has_cubic) = (FxHashSet::default(), false);
    let mut cells = Vec::new();
    for &(bit, column) in &sum.terms {
        let mut add = |factors, by| {
            *coefficients
                .entry(factors)
                .or_default()
                .entry(column)
                .or_default() += by
        };
        let is_narrow = usize::from(inputs_of[bit.node()]) <= MAX_INPUTS;
        let small = is_narrow.then(|| cone(xag, bit, MAX_INPUTS + MAX_GATES, &mut Work::default()));
        let Some((inputs, gates, circuit)) = small.flatten() else {
            add(vec![bit], 1);
            continue;
        };
        for (set, coefficient) in multilinear(&circuit).into_iter().enumerate() {
            let members = (0..inputs.len()).filter(|index| set >> index & 1 == 1);
            if coefficient != 0 {
                add(
                    members
                        .map(|index| Signal::new(inputs[index], false))
                        .collect(),
                    coefficient,
                );
                has_cubic |= set.count_ones() > 2;
            }
        }
        cells.push(opened(bit, gates.clone(), column));
        let is_and = |node: &usize| xag.gate(*node).is_some_and(Gate::is_and);
        freed.extend(
            gates
                .into_iter()
                .filter(|_| sum.private.contains(&bit.node()))
                .filter(is_and),
        );
    }
    let mut monomials = Vec::new();
    for (factors, mut columns) in coefficients {
        // The non-adjacent form makes a power of two one digit, whatever its sign.
        while let Some((column, value)) = columns
            .pop_first()
            .filter(|first| first.0 < sum.outputs.len())
        {
            let above = columns.get(&(column + 1)).unwrap_or(&0);
            let digit = [0, 1, 0, -1][(value + 2 * above).rem_euclid(4) as usize];
            monomials.extend((digit != 0).then(|| Monomial::new(&factors, column, digit < 0)));
            if value != digit {
                *columns.entry(column + 1).or_default() += (value - digit) / 2;
            }
        }
    }
    let (left, freed) = (
        monomials.iter().filter(|m| m.factors.len() > 2).count(),
        freed.len(),
    );
    (has_cubic && 8 * left < freed).then_some(Polynomial {
        monomials,
        freed,
        cells,
        ..Polynomial::default()
    })
}

/// For each set of inputs, the coefficient of their product in the one output.
fn multilinear(circuit: &Xag) -> Vec<i64> {
    let (inputs, rows) = (circuit.inputs(), 0..1usize << circuit.inputs());
    let table = circuit.simulate(&ROWS[..inputs])[0];
    let mut values: Vec<i64> = rows.clone().map(|row| (table >> row & 1) as i64).collect();
    for input in (0..inputs).map(|index| 1 << index) {
        rows.clone()
            .filter(|row| row & input != 0)
            .for_each(|row| values[row] -= values[row ^ input]);
    }
    values
}
