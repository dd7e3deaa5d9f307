//! The ANDs of an addition chain, in one choice of bases.

use std::collections::BTreeMap;

use xag_core::{Function, TruthTable};

use super::chain::Step;
use super::field::{Subfield, TOWER_BITS};
use super::hermitian::Layers;
use super::recognise::PowerMap;
use crate::structure::netlist::{Netlist, uninverted};
use crate::structure::parts::{Parts, Product, columns, wired};

/// Picks the bases: each choice takes the next number, modulo its number of options.
pub(super) type Choices = [usize; 12];

/// How the products of a chain are made.
#[derive(Clone, Copy)]
pub(super) enum Products<'a> {
    /// Each by itself, which takes the fewest XORs.
    Plain,
    /// With the ANDs of a norm used again.
    Sharing,
    /// By these layers around the box.
    Layers(&'a Layers),
}

/// `None` if a box could not be solved.
pub(super) fn netlist(
    map: &PowerMap,
    subfields: &BTreeMap<usize, Subfield>,
    steps: &[Step],
    manner: Products,
    choices: &Choices,
    parts: &mut Parts,
) -> Option<Netlist> {
    let mut wiring = Wiring {
        map,
        subfields,
        choices,
        chosen: 1,
        conjugation: choices[0] % map.field.bits,
        forms: BTreeMap::new(),
        normed: Vec::new(),
        hints: Vec::new(),
    };
    let mut products = Vec::new();
    let mut layers = match manner {
        Products::Layers(layers) => Some(wiring.around_the_box(layers)),
        _ => None,
    };
    for &step in steps {
        products.extend(match (step, &mut layers) {
            (Step::Norm(_), Some([first, _])) => std::mem::take(first),
            (Step::Product(..), Some([_, last])) => std::mem::take(last),
            (Step::Norm(exponent), None) => {
                let shares = matches!(manner, Products::Sharing);
                wiring.normed.extend(shares.then_some(exponent));
                wiring.norm(exponent)?
            }
            (Step::Product(first, second), None) => wiring.product(first, second)?,
            (Step::Box(exponent, power), _) => wiring.small_box(exponent, power, parts)?,
        });
    }
    Some(Netlist {
        products,
        hints: wiring.hints,
    })
}

struct Wiring<'a> {
    map: &'a PowerMap,
    subfields: &'a BTreeMap<usize, Subfield>,
    choices: &'a Choices,
    chosen: usize,
    /// How often `x` is squared before all else.
    conjugation: usize,
    /// For the bits of a field and a subfield, the logarithms of the `c` whose `trace(c x)` are the
    /// coordinates. All steps use the same, so that their ANDs share factors.
    forms: BTreeMap<(usize, usize), Vec<usize>>,
    /// The exponents whose two coordinates were multiplied with each other.
    normed: Vec<usize>,
    hints: Vec<TruthTable>,
}

impl Wiring<'_> {
    fn choose(&mut self, options: usize) -> usize {
        self.chosen += 1;
        self.choices[(self.chosen - 1) % self.choices.len()] % options
    }

    /// The logarithm of an element of the subfield of so many bits.
    fn choose_in(&mut self, bits: usize) -> usize {
        self.choose((1 << bits) - 1) * self.map.field.generator_of(bits)
    }

    fn multiplied(&mut self, a: &[u64], b: &[u64], bits: usize, is_norm: bool) -> Vec<Product> {
        let both: Vec<u64> = a.iter().zip(b).map(|(a, b)| a | b << bits).collect();
        let products = wired(&self.subfields[&bits].multiplier, &both);
        if bits == TOWER_BITS {
            self.hint_at_bits(&products, is_norm);
        }
        products
    }

    /// Each three of these ANDs give the bits of a product in GF(4).
    fn hint_at_bits(&mut self, products: &[Product], is_norm: bool) {
        for in_gf4 in products.chunks(3) {
            let and = |[a, b]: &Product| {
                if is_norm {
                    &uninverted(a) & &uninverted(b)
                } else {
                    a & b
                }
            };
            let [x, y, z] = [0, 1, 2].map(|index| and(&in_gf4[index]));
            self.hints.extend([&x ^ &y, &y ^ &z, &z ^ &x]);
        }
    }

    /// Scaling and squaring `x` only change the power linearly.
    fn around_the_box(&mut self, layers: &Layers) -> [Vec<Product>; 2] {
        let field = &self.map.field;
        let scale = self.choose_in(field.bits);
        let moved = |&x: &u64| field.scaled(field.power(x, 1 << self.conjugation), scale);
        let products = layers.products(field, &Vec::from_iter(self.map.elements.iter().map(moved)));
        self.hint_at_bits(&products[0], true);
        products
    }

    /// The norm is a multiple of the product of the two coordinates, plus squares.
    fn norm(&mut self, exponent: usize) -> Option<Vec<Product>> {
        let bits = self.map.field.range_bits(exponent) / 2;
        let halves = self.coordinates(exponent, bits)?;
        Some(self.multiplied(&halves[0], &halves[1], bits, true))
    }

    fn product(&mut self, first: usize, second: usize) -> Option<Vec<Product>> {
        let bits = self.map.field.range_bits(second);
        let scalar = self.coordinates(second, bits)?.pop()?;
        let vector = self.coordinates(first, bits)?;
        let products = vector
            .iter()
            .map(|entry| self.multiplied(entry, &scalar, bits, false));
        let products: Vec<Vec<Product>> = products.collect();
        Some(match &products[..] {
            [ac, bc] if bits == TOWER_BITS && self.normed.contains(&first) => {
                let in_gf4 = ac.chunks(3).zip(bc.chunks(3));
                in_gf4
                    .flat_map(|(ac, bc)| self.in_five_ands(ac, bc))
                    .collect()
            }
            _ => products.concat(),
        })
    }

    /// The products `ac` and `bc` in GF(4) take five ANDs and not six, once those of `ab` are there.
    ///
    /// With the three forms of each operand numbered modulo 3, they are sums of the `a[j] b[j]` and
    /// of any five of `(a[j] + c[j])(b[j] + c[j+1])` and `c[j](a[j-1] + b[j] + c[j+1])`. That stays
    /// so if the forms are numbered in another order, or `c` is scaled.
    fn in_five_ands(&mut self, ac: &[Product], bc: &[Product]) -> Vec<Product> {
        let choice = self.choose(2 * 3 * 3);
        let (stride, first, scale) = (1 + choice % 2, choice / 2 % 3, choice / 6);
        let at = |j: usize| first + j * stride;
        let (a, b) = (|j| &ac[at(j) % 3][0], |j| &bc[at(j) % 3][0]);
        let c = |j| &ac[(at(j) + scale) % 3][1];
        let shared = |j| b(j) ^ c(j + 1);
        let mixed = (0..3).map(|j| [a(j) ^ c(j), shared(j)]);
        let by_c = (0..2).map(|j| [c(j).clone(), a(j + 2) ^ &shared(j)]);
        mixed.chain(by_c).collect()
    }

    fn small_box(
        &mut self,
        exponent: usize,
        power: usize,
        parts: &mut Parts,
    ) -> Option<Vec<Product>> {
        let (field, bits) = (&self.map.field, self.map.field.range_bits(exponent));
        let (coordinates, mut table) = (&self.subfields[&bits].coordinates, vec![0; 1 << bits]);
        for logarithm in 0..(1 << bits) - 1 {
            let element = field.scaled(1, logarithm * field.generator_of(bits));
            table[coordinates.image(element)? as usize] =
                coordinates.image(field.power(element, power))?;
        }
        // Scaling and squaring the argument only change the power linearly.
        let (scale, shift) = (self.choose_in(bits), self.choose(bits) + self.conjugation);
        let argument =
            |&x: &u64| coordinates.image(field.scaled(field.power(x, exponent << shift), scale));
        let arguments: Option<Vec<u64>> = self.map.elements.iter().map(argument).collect();
        let part = parts.circuit(Function::from_sbox(&table, bits).ok()?)?;
        let arguments = arguments?;
        self.hints.extend(columns(&arguments, bits));
        Some(wired(part, &arguments))
    }

    /// A power of `x` as a vector over the subfield of `low` bits: each entry on each row.
    fn coordinates(&mut self, exponent: usize, low: usize) -> Option<Vec<Vec<u64>>> {
        let (field, high) = (&self.map.field, self.map.field.range_bits(exponent));
        if !self.forms.contains_key(&(high, low)) {
            let (first, from) = (self.choose_in(high), self.choose_in(high));
            // The powers of the ratio are a basis unless it lies in a smaller field.
            let mut ratios = (from + field.order()..).step_by(field.generator_of(high));
            let ratio = ratios.find(|&ratio| field.range_bits(ratio) == high)?;
            let forms = (0..high / low).map(|step| first + step * ratio);
            self.forms.insert((high, low), forms.collect());
        }
        let entry = |&form: &usize| {
            let on_row = |&x: &u64| {
                let value = field.scaled(field.power(x, exponent << self.conjugation), form);
                let coordinates = &self.subfields[&low].coordinates;
                coordinates.image(field.trace(value, high, low))
            };
            self.map.elements.iter().map(on_row).collect()
        };
        self.forms[&(high, low)].iter().map(entry).collect()
    }
}
