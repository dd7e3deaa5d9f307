//! Lets the circuit of one function serve another that differs only by affine maps.

use std::hash::BuildHasher;
use std::time::Duration;

use rustc_hash::FxBuildHasher;
use xag_core::affine::{Map, SboxEquivalence, sbox_equivalence};
use xag_core::{BitVector, Function, Signal, Span, Stop, TruthTable, Xag};

use crate::assemble::{add_all, add_inputs, affine_span, on_care_rows};

/// Walsh spectra take time for each row and each sum of outputs.
const MAX_BITS_FOR_SPECTRA: usize = 14;
const TIME_TO_COMPARE: Duration = Duration::from_millis(500);

/// Gives each input of a circuit a sum of other inputs, as a mask, and says whether it adds 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wiring(pub Vec<(usize, bool)>);

/// Whether a circuit for one function can serve another.
pub enum Fit {
    /// With its inputs wired so, its outputs and the inputs add up to the other's outputs.
    Wired(Wiring),
    /// No wiring will do.
    Never,
    /// The clock came first.
    Undecided,
}

impl Wiring {
    /// Each input is itself.
    pub fn straight(inputs: usize) -> Self {
        Self((0..inputs).map(|input| (1 << input, false)).collect())
    }

    pub(crate) fn of(map: &Map) -> Self {
        Self::from_fn(map.rows().len(), |row| map.apply(row as u64) as usize)
    }

    /// `image` is an affine map on so many bits.
    pub(crate) fn from_fn(bits: usize, image: impl Fn(usize) -> usize) -> Self {
        let constant = image(0);
        let columns = Vec::from_iter((0..bits).map(|input| image(1 << input) ^ constant));
        let sum = |bit: usize| {
            let terms = (0..bits).map(|input| (columns[input] >> bit & 1) << input);
            (terms.sum(), constant >> bit & 1 == 1)
        };
        Self((0..bits).map(sum).collect())
    }

    /// What the circuit reads on this row.
    pub(crate) fn image(&self, row: usize) -> usize {
        let bit = |&(mask, one): &(usize, bool)| ((mask & row).count_ones() % 2 == 1) != one;
        let bits = self.0.iter().rev().map(bit);
        bits.fold(0, |word, bit| word << 1 | usize::from(bit))
    }

    /// The wiring that undoes this one, whose sums are independent and as many as their inputs.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let mut preimages = vec![0; 1 << self.0.len()];
        (0..preimages.len()).for_each(|row| preimages[self.image(row)] = row);
        Self::from_fn(self.0.len(), |row| preimages[row])
    }

    /// `circuit` behind this wiring, on so many `inputs`.
    pub fn feed(&self, circuit: &Xag, inputs: usize) -> Xag {
        let mut fed = Xag::new(inputs);
        let sum = |&(mask, one): &(usize, bool)| add_inputs(&mut fed, mask).invert_if(one);
        let signals: Vec<Signal> = self.0.iter().map(sum).collect();
        for output in fed.append(circuit, &signals) {
            fed.add_output(output);
        }
        fed.simplified()
    }
}

/// A hash that no affine map changes, nor any affine term. The `tables` are independent of those.
pub fn fingerprint(tables: &[TruthTable]) -> u64 {
    let inputs = tables.first().map_or(0, TruthTable::inputs);
    let shape = (inputs, tables.len());
    if inputs + tables.len() > MAX_BITS_FOR_SPECTRA {
        let anfs = Vec::from_iter(tables.iter().map(TruthTable::anf));
        let rank_from = |degree: usize| {
            let high = TruthTable::from_fn(inputs, |row| row.count_ones() as usize >= degree);
            let mut span = Span::new();
            let is_new = |anf: &&TruthTable| span.push(BitVector::from(&(*anf & &high)));
            anfs.iter().filter(is_new).count()
        };
        return FxBuildHasher.hash_one((shape, Vec::from_iter((3..=inputs).map(rank_from))));
    }
    let mixed = |word: u64| (word ^ word >> 29).wrapping_mul(word | 0x9e37_79b9_7f4a_7c15);
    let mut sum = TruthTable::zero(inputs);
    let of_sum = |step: usize| {
        sum ^= &tables[step.trailing_zeros() as usize];
        let sizes = sum.walsh_spectrum().into_iter().map(i32::unsigned_abs);
        mixed(sizes.fold(0, |all, it| mixed(mixed(it.into())).wrapping_add(all)))
    };
    let spectra = (1..1 << tables.len()).map(of_sum);
    FxBuildHasher.hash_one((shape, spectra.fold(0, u64::wrapping_add)))
}

/// How a circuit for `from` serves `to`. All their rows matter. Fingerprints rule out most pairs sooner.
pub fn fit(from: &[TruthTable], to: &[TruthTable], stop: &Stop) -> Fit {
    let inputs = from.first().map_or(0, TruthTable::inputs);
    if let Some(wiring) = by_order(from, to) {
        return Fit::Wired(wiring);
    }
    let stop = stop.clone().or_after(TIME_TO_COMPARE);
    // With its inputs among its outputs, a function may differ by affine terms too. That search is longer.
    for passed_on in [0, inputs] {
        let with_inputs = |tables: &[TruthTable]| {
            let variables = (0..passed_on).map(|index| TruthTable::variable(inputs, index));
            Function::new(tables.iter().cloned().chain(variables).collect())
        };
        let both = with_inputs(from).and_then(|from| Ok((from, with_inputs(to)?)));
        match both.and_then(|(from, to)| sbox_equivalence(&from, &to, &stop)) {
            Ok(SboxEquivalence::Equivalent { input, .. }) => return Fit::Wired(Wiring::of(&input)),
            Ok(SboxEquivalence::Undecided) => return Fit::Undecided,
            _ => {}
        }
    }
    Fit::Never
}

/// Copies of a box mostly differ only in the order of their wires and in inverters. That is quick to
/// see, and the wiring takes no XOR, where the search might return any of many dense ones.
fn by_order(from: &[TruthTable], to: &[TruthTable]) -> Option<Wiring> {
    let inputs = from.first()?.inputs();
    let by_influence = |tables: &[TruthTable]| {
        let key = |input: usize| {
            let flips = |table: &TruthTable| (table ^ &table.shifted(1 << input)).count_ones();
            let mut key = Vec::from_iter(tables.iter().map(flips));
            key.sort_unstable();
            (key, input)
        };
        let mut keys = Vec::from_iter((0..inputs).map(key));
        keys.sort_unstable();
        keys.into_iter().unzip::<_, _, Vec<_>, Vec<_>>()
    };
    (to.first()?.inputs() == inputs).then_some(())?;
    let [(keys, order), (other_keys, other_order)] = [from, to].map(by_influence);
    (keys == other_keys).then_some(())?;
    let mut wiring = Wiring::straight(inputs);
    (order.iter().zip(other_order)).for_each(|(&own, other)| wiring.0[own].0 = 1 << other);
    let rows = Vec::from_iter((0..1 << inputs).map(|row| wiring.image(row)));
    let mut span = Span::new();
    span.push((&!&TruthTable::zero(inputs)).into());
    for table in from {
        span.push((&TruthTable::from_fn(inputs, |row| table.get(rows[row]))).into());
    }
    let is_met = |&shift: &usize| {
        let mut shifted = to.iter().map(|table| table.shifted(shift));
        shifted.all(|table| span.express(&(&table).into()).is_some())
    };
    let shift = (0..rows.len()).find(is_met)?;
    Some(Wiring::from_fn(inputs, |row| rows[row ^ shift]))
}

/// `circuit` with the outputs of `function`, if those are sums of its own and of the inputs.
pub(crate) fn with_outputs_of(function: &Function, circuit: &Xag) -> Option<Xag> {
    let (mut xag, mut span) = (Xag::new(function.inputs()), affine_span(function));
    let inputs = Vec::from_iter((0..function.inputs()).map(|index| xag.input(index)));
    let terms = [&[Signal::TRUE], &inputs[..], &xag.append(circuit, &inputs)].concat();
    for table in circuit.truth_tables().ok()? {
        span.push(on_care_rows(function, &table));
    }
    for output in function.outputs() {
        let sum = span.express(&on_care_rows(function, output))?;
        let signal = add_all(&mut xag, sum.ones().map(|term| terms[term]));
        xag.add_output(signal);
    }
    Some(xag.simplified())
}
