//! Power maps of GF(2^n), built from subfields and addition chains.
//!
//! Inversion in GF(256) is `x^16 / N` with the norm `N = x^17` in GF(16): one product there, one
//! 4-bit box, and two more products. That is 9 + 5 + 18 ANDs, of which the last layer saves three
//! by reusing those of the first. A search among Hermitian forms saves one more.

mod chain;
mod exchange;
mod field;
mod hermitian;
mod recognise;
mod wiring;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use xag_core::internal::Work;
use xag_core::{Function, Stop, Xag};
use xag_search::xors;

use super::parts::Parts;
use chain::Step;
use field::Subfield;
use hermitian::Layers;
use recognise::PowerMap;
use wiring::Choices;

pub(super) const BITS: RangeInclusive<usize> = 3..=12;
/// The choices of bases that are tried for few XORs, at up to eight bits.
const BASES: usize = 300;

/// A table that is a power map, and the cheapest chain for it.
pub(super) struct Power<'a> {
    function: &'a Function,
    map: PowerMap,
    subfields: BTreeMap<usize, Subfield>,
    steps: Option<Vec<Step>>,
}

impl<'a> Power<'a> {
    /// The function has as many outputs as inputs.
    pub(super) fn recognise(function: &'a Function, stop: &Stop) -> Option<Self> {
        let map = recognise::power_map(function, stop)?;
        let field = &map.field;
        let divisors = (1..=field.bits).filter(|&bits| field.bits.is_multiple_of(bits));
        let subfields: BTreeMap<_, _> = divisors
            .map(|bits| Some((bits, Subfield::new(field, bits)?)))
            .collect::<Option<_>>()?;
        let ands = |bits| subfields.get(&bits).map_or(0, |sub| sub.multiplier.ands());
        let ands: Vec<usize> = (0..=field.bits).map(ands).collect();
        Some(Self {
            steps: chain::cheapest(field, map.exponent, &|bits| ands[bits], stop),
            function,
            map,
            subfields,
        })
    }

    pub(super) fn description(&self) -> String {
        let PowerMap {
            field, exponent, ..
        } = &self.map;
        let name = if *exponent == field.class(field.order() - 1) {
            "inversion".into()
        } else {
            format!("x^{exponent}")
        };
        format!("affine equivalent to {name} in GF(2^{})", field.bits)
    }

    /// Of the circuits for many bases, one with few XORs. Each try changes one choice of the best.
    pub(super) fn circuit(
        &self,
        parts: &mut Parts,
        for_xors: bool,
        for_layers: Work,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<Xag> {
        let steps = self.steps.as_ref()?;
        let layers = Layers::search(&self.map.field, steps, for_layers, rng, stop);
        let (map, layers) = (&self.map, layers.as_ref());
        let mut build = |choices: &Choices, rng: &mut Rng| {
            let netlist = wiring::netlist(map, &self.subfields, steps, layers, choices, parts)?;
            netlist.circuit(self.function, rng)
        };
        let mut choices: Choices = std::array::from_fn(|_| rng.u32(..) as usize);
        let mut best = build(&choices, rng)?;
        let tries = usize::from(for_xors) * (BASES >> self.map.field.bits.saturating_sub(8));
        for _ in (0..tries).take_while(|_| !stop.is_due()) {
            let mut changed = choices;
            changed[rng.usize(..choices.len())] = rng.u32(..) as usize;
            let circuit = build(&changed, rng)?;
            if xors::cost(&circuit) <= xors::cost(&best) {
                (choices, best) = (changed, circuit);
            }
        }
        Some(best)
    }
}
