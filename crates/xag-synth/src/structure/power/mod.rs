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
use wiring::{Choices, Products};

const BITS: RangeInclusive<usize> = 3..=12;
/// The choices of bases that are tried for few XORs, at up to eight bits.
const BASES: usize = 300;

/// A table that is a power map, and the cheapest chain for it.
pub(crate) struct Power<'a> {
    function: &'a Function,
    map: PowerMap,
    subfields: BTreeMap<usize, Subfield>,
    steps: Option<Vec<Step>>,
}

impl<'a> Power<'a> {
    pub(crate) fn recognise(function: &'a Function, stop: &Stop) -> Option<Self> {
        let is_square = function.inputs() == function.outputs().len();
        if !is_square || !BITS.contains(&function.inputs()) || function.care().is_some() {
            return None;
        }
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

    /// Of the circuits for many bases, one with few XORs.
    pub(super) fn circuit(
        &self,
        parts: &mut Parts,
        for_xors: bool,
        for_layers: Work,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<Xag> {
        let layers = Layers::search(&self.map.field, self.steps.as_ref()?, for_layers, rng, stop);
        let products = layers.as_ref().map_or(Products::Sharing, Products::Layers);
        self.climb(products, usize::from(for_xors) * BASES, parts, rng, stop)
    }

    /// The same with a few more ANDs, which spare more XORs than they cost.
    pub(crate) fn circuit_for_gates(
        &self,
        solve: &dyn Fn(&Function) -> Option<Xag>,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<Xag> {
        self.climb(Products::Plain, BASES, &mut Parts::new(solve), rng, stop)
    }

    /// Each try changes one choice of the best bases so far.
    fn climb(
        &self,
        products: Products,
        tries: usize,
        parts: &mut Parts,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<Xag> {
        let (map, steps) = (&self.map, self.steps.as_ref()?);
        let mut build = |choices: &Choices, rng: &mut Rng| {
            let netlist = wiring::netlist(map, &self.subfields, steps, products, choices, parts)?;
            netlist.circuit(self.function, rng)
        };
        let mut choices: Choices = std::array::from_fn(|_| rng.u32(..) as usize);
        let mut best = build(&choices, rng)?;
        let tries = tries >> map.field.bits.saturating_sub(8);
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
