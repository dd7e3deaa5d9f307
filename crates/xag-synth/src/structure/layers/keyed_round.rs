//! A keyed permutation of four bits that is one fixed box behind an affine map, such as a product
//! in GF(16) with a function of the key. One key may have a box of its own.

use fastrand::Rng;
use xag_core::internal::WordSpan;
use xag_core::{BitVector, Function, Stop, Xag};

use super::permutation::Permutation;
use super::sums::picked;
use crate::structure::bilinear::Quadratic;
use crate::structure::netlist::Netlist;
use crate::structure::parts::{Parts, columns, wired};

/// The bits of the key, and of the half that it permutes.
pub(super) const HALF: usize = 4;
pub(super) const SIZE: u64 = 1 << HALF;

/// Under one key, the result is `box(matrix * half + before) + after`.
#[derive(Clone, Copy, Default)]
struct Affine {
    /// By columns.
    matrix: u64,
    before: u64,
    after: u64,
}

fn times(matrix: u64, vector: u64) -> u64 {
    picked(
        &[0, 1, 2, 3].map(|column| matrix >> (HALF * column) & (SIZE - 1)),
        vector,
    )
}

pub(super) struct Round<'a> {
    /// On each row of the whole.
    keys: &'a [u64],
    halves: &'a [u64],
    fixed_box: Permutation,
    maps: Vec<Affine>,
    /// A key whose map is 0, and what the fixed box must then read for each half.
    exception: Option<(u64, Permutation)>,
}

impl<'a> Round<'a> {
    pub(super) fn of(keys: &'a [u64], halves: &'a [u64], results: &[u64]) -> Option<Self> {
        let mut tables = vec![vec![0; SIZE as usize]; SIZE as usize];
        for ((&key, &half), &result) in keys.iter().zip(halves).zip(results) {
            tables[key as usize][half as usize] = result;
        }
        let tables: Vec<_> = tables
            .into_iter()
            .map(Permutation::new)
            .collect::<Option<_>>()?;
        // One of any two keys is no exception.
        tables[..2].iter().find_map(|fixed_box| {
            let undo = fixed_box.inverse();
            let affine = |table: &Permutation, after: u64| {
                let read =
                    |half: u64| undo.entries()[(table.entries()[half as usize] ^ after) as usize];
                let before = read(0);
                let matrix = (0..HALF)
                    .map(|bit| (read(1 << bit) ^ before) << (HALF * bit))
                    .sum();
                let fits = (0..SIZE).all(|half| read(half) == times(matrix, half) ^ before);
                fits.then_some(Affine {
                    matrix,
                    before,
                    after,
                })
            };
            let map = |table| (0..SIZE).find_map(|after| affine(table, after));
            let maps: Vec<Option<Affine>> = tables.iter().map(map).collect();
            let mut exceptions = (0..SIZE).filter(|&key| maps[key as usize].is_none());
            let exception = exceptions
                .next()
                .map(|key| (key, tables[key as usize].then(&undo)));
            exceptions.next().is_none().then(|| Self {
                keys,
                halves,
                fixed_box: fixed_box.clone(),
                maps: maps.iter().map(|map| map.unwrap_or_default()).collect(),
                exception,
            })
        })
    }

    pub(super) fn has_product(&self) -> bool {
        WordSpan::of(self.maps.iter().map(|map| map.matrix)).rank() > 1
    }

    /// The half is known only up to an affine function of the key. This gives, for each key, the
    /// shift of the half that leaves what is added after the product most nearly affine, and that.
    fn shifts(&self) -> Vec<[u64; 2]> {
        let is_regular = |key: &u64| self.exception.as_ref().is_none_or(|(own, _)| own != key);
        let packed = |entry: &dyn Fn(u64, Affine) -> u64| -> u64 {
            let placed = |key: u64| entry(key, self.maps[key as usize]) << (HALF as u64 * key);
            (0..SIZE).filter(is_regular).map(placed).sum()
        };
        // An affine function of the key is a matrix, and a constant above it.
        let unknowns = HALF * HALF + HALF;
        let at =
            |function: u64, key: u64| times(function, key) ^ function >> (HALF * HALF) & (SIZE - 1);
        let added = (0..unknowns).map(|bit| packed(&|key, _| at(1 << bit, key)));
        let shifted =
            (0..unknowns).map(|bit| packed(&|key, map| times(map.matrix, at(1 << bit, key))));
        let (rest, fit) = WordSpan::of(added.chain(shifted)).reduce(packed(&|_, map| map.before));
        let left = |key: u64| at(fit, key) ^ rest >> (HALF as u64 * key) & (SIZE - 1);
        (0..SIZE)
            .map(|key| [at(fit >> unknowns, key), left(key)])
            .collect()
    }

    pub(super) fn add_to(
        &self,
        netlist: &mut Netlist,
        parts: &mut Parts,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Option<()> {
        let (mut span, mut basis) = (WordSpan::new(), Vec::new());
        for map in &self.maps {
            if span.push(map.matrix, 1 << basis.len()) {
                basis.push(map.matrix);
            }
        }
        if basis.len() > HALF {
            return None;
        }
        let shifts = self.shifts();
        let factor = |key: u64| span.reduce(self.maps[key as usize].matrix).1;
        let is_exception = |key: u64| self.exception.as_ref().is_some_and(|(own, _)| *own == key);
        let mut add_box = |table: &[u64], bits: usize, arguments: &[u64]| {
            let part = parts.circuit(Function::from_sbox(table, bits).ok()?)?;
            netlist.products.extend(wired(part, arguments));
            netlist.hints.extend(columns(arguments, HALF));
            Some(())
        };
        let of_key = |key: u64| {
            let fields = [
                factor(key),
                shifts[key as usize][1],
                self.maps[key as usize].after,
            ];
            fields
                .iter()
                .fold(is_exception(key).into(), |word: u64, field| {
                    word << HALF | field
                })
        };
        add_box(
            &(0..SIZE).map(of_key).collect::<Vec<_>>(),
            3 * HALF + 1,
            self.keys,
        )?;
        let rows = || self.keys.iter().copied().zip(self.halves.iter().copied());
        let mut selections = Vec::new();
        if let Some((key, table)) = &self.exception {
            add_box(table.entries(), HALF, self.halves)?;
            let word = |(own, half): (u64, u64)| {
                (table.entries()[half as usize] ^ shifts[*key as usize][1]) << 1
                    | u64::from(own == *key)
            };
            let wires: Vec<_> = columns(&rows().map(word).collect::<Vec<_>>(), HALF + 1).collect();
            selections.extend(
                wires[1..]
                    .iter()
                    .map(|wire| [wires[0].clone(), wire.clone()]),
            );
        }
        let read = |(key, half): (u64, u64)| match &self.exception {
            Some((own, table)) if *own == key => table.entries()[half as usize],
            _ => times(self.maps[key as usize].matrix, half) ^ self.maps[key as usize].before,
        };
        let operands =
            rows().map(|(key, half)| factor(key) << HALF | half ^ shifts[key as usize][0]);
        let product = multiplier(&basis, rng, stop)?;
        netlist
            .products
            .extend(wired(&product, &operands.collect::<Vec<_>>()));
        netlist.products.extend(selections);
        let last = parts.circuit(Function::from_sbox(self.fixed_box.entries(), HALF).ok()?)?;
        let arguments: Vec<u64> = rows().map(read).collect();
        netlist.products.extend(wired(last, &arguments));
        netlist.hints.extend(columns(&arguments, HALF));
        Some(())
    }
}

/// Takes a half, and then a choice of these matrices, to the product of the two.
fn multiplier(matrices: &[u64], rng: &mut Rng, stop: &Stop) -> Option<Xag> {
    let mut function = Quadratic::zero(HALF + matrices.len(), HALF);
    for (index, &matrix) in matrices.iter().enumerate() {
        for bit in 0..HALF {
            let [a, b] = [bit, HALF + index].map(BitVector::unit);
            function.add_product(&a, &b, &BitVector::from_words(&[times(matrix, 1 << bit)]));
        }
    }
    let (_, circuit) = function.as_bilinear(rng, stop)?.cheapest(rng, stop)?;
    Some(circuit)
}
