//! Power maps of GF(2^n), built from subfields and addition chains.
//!
//! Inversion in GF(256) is `x^16 / N` with the norm `N = x^17` in GF(16): one product there, one
//! 4-bit box, and two more products.

mod chain;
mod field;
mod recognise;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use xag_core::{Function, Stop, Xag};

use super::parts::{Parts, Product, wired};
use crate::assemble::assemble;
use chain::Step;
use field::Subfield;
use recognise::PowerMap;

pub(super) const BITS: RangeInclusive<usize> = 3..=12;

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

    /// The circuit in bases that `rng` picks. They differ in their XORs.
    pub(super) fn circuit(&self, parts: &mut Parts, rng: &mut Rng) -> Option<Xag> {
        let mut wiring = Wiring {
            power: self,
            conjugation: rng.usize(..self.map.field.bits),
            forms: BTreeMap::new(),
            rng,
        };
        let mut products = Vec::new();
        for &step in self.steps.as_ref()? {
            products.extend(wiring.products(step, parts)?);
        }
        assemble(self.function, products)
    }
}

/// One choice of bases.
struct Wiring<'a> {
    power: &'a Power<'a>,
    /// How often `x` is squared before all else.
    conjugation: usize,
    /// For the bits of a field and a subfield, the logarithms of the `c` whose `trace(c x)` are the
    /// coordinates. All steps use the same, so that their ANDs share factors.
    forms: BTreeMap<(usize, usize), Vec<usize>>,
    rng: &'a mut Rng,
}

impl Wiring<'_> {
    fn products(&mut self, step: Step, parts: &mut Parts) -> Option<Vec<Product>> {
        let Power { map, subfields, .. } = self.power;
        let multiplied = |a: &[u64], b: &[u64], bits: usize| {
            let both: Vec<u64> = a.iter().zip(b).map(|(a, b)| a | b << bits).collect();
            wired(&subfields[&bits].multiplier, &both)
        };
        Some(match step {
            Step::Norm(exponent) => {
                let bits = map.field.range_bits(exponent) / 2;
                let halves = self.coordinates(exponent, bits)?;
                multiplied(&halves[0], &halves[1], bits)
            }
            Step::Product(first, second) => {
                let bits = map.field.range_bits(second);
                let scalar = self.coordinates(second, bits)?.pop()?;
                let vector = self.coordinates(first, bits)?;
                let products = vector.iter().map(|entry| multiplied(entry, &scalar, bits));
                products.flatten().collect()
            }
            Step::Box(exponent, power) => {
                let (field, bits) = (&map.field, map.field.range_bits(exponent));
                let (coordinates, mut table) = (&subfields[&bits].coordinates, vec![0; 1 << bits]);
                for logarithm in 0..(1 << bits) - 1 {
                    let element = field.scaled(1, logarithm * field.generator_of(bits));
                    table[coordinates.image(element)? as usize] =
                        coordinates.image(field.power(element, power))?;
                }
                let scale = self.rng.usize(..field.order()) * field.generator_of(bits);
                let argument = |&x: &u64| {
                    let value = field.power(x, exponent << self.conjugation);
                    coordinates.image(field.scaled(value, scale))
                };
                let arguments: Option<Vec<u64>> = map.elements.iter().map(argument).collect();
                wired(
                    parts.circuit(Function::from_sbox(&table, bits).ok()?)?,
                    &arguments?,
                )
            }
        })
    }

    /// A power of `x` as a vector over the subfield of `low` bits: each entry on each row.
    fn coordinates(&mut self, exponent: usize, low: usize) -> Option<Vec<Vec<u64>>> {
        let Power { map, subfields, .. } = self.power;
        let (field, high) = (&map.field, map.field.range_bits(exponent));
        let forms = self.forms.entry((high, low)).or_insert_with(|| {
            let mut logarithm = || self.rng.usize(..field.order()) * field.generator_of(high);
            let first = logarithm();
            // Its powers are a basis unless it lies in a smaller field.
            let ratio = std::iter::repeat_with(logarithm)
                .find(|&ratio| field.range_bits(ratio + field.order()) == high)
                .unwrap_or(0);
            (0..high / low).map(|step| first + step * ratio).collect()
        });
        let entry = |&form: &usize| {
            let on_row = |&x: &u64| {
                let value = field.scaled(field.power(x, exponent << self.conjugation), form);
                let coordinates = &subfields[&low].coordinates;
                coordinates.image(field.trace(value, high, low))
            };
            map.elements.iter().map(on_row).collect()
        };
        forms.iter().map(entry).collect()
    }
}
