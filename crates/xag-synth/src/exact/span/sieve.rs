//! Finds the products of two members of a space that are wanted and not yet built.
//!
//! With the first factor fixed, that is a linear system. Nearly all of those have no solution, so
//! they are first solved on short codes, several at once. The codes are linear, and lose no solution.

use xag_core::internal::{Bits, Echelon, eliminate_tagged};

use super::products::Bilinear;
use crate::exact::goal::{Halt, Monitor};

/// The first factors that are tried side by side.
const LANES: usize = 8;
/// A code has a high bit for each missing output. With more of them, too few bits would be left.
const MAX_MISSING: usize = 16;

/// It keeps its buffers from one question to the next.
#[derive(Default)]
pub(super) struct Sieve<const W: usize> {
    size: usize,
    /// A basis of what is wanted, modulo what is built.
    missing: Echelon<W>,
    /// Modulo what is wanted, and the first factor that it has moved to.
    products: Bilinear<W>,
    first: usize,
    /// The codes of the products of two basis vectors: a hash of the product modulo what is wanted
    /// in the low bits, and its part in `missing` in the high ones.
    codes: Vec<u32>,
    hash_mask: u32,
    /// The codes of each basis vector's products with the first factors of this block.
    block: Vec<[u32; LANES]>,
    /// The steps of the Gray code that have been sieved, and the lanes of the last block that passed.
    steps: usize,
    passed: u32,
    lanes: Vec<[u32; LANES]>,
    entries: Vec<Bits<W>>,
    vectors: Vec<Bits<W>>,
    tags: Vec<Bits<W>>,
}

impl<const W: usize> Sieve<W> {
    /// Starts on `size` basis vectors with this `product`. What is `built` is one echelon basis after
    /// another, each 0 at the pivots of those before. Says whether any sum of products is `wanted`;
    /// if not, there is nothing to sieve.
    pub(super) fn start(
        &mut self,
        size: usize,
        product: impl Fn(usize, usize) -> Bits<W>,
        built: &[&Echelon<W>],
        wanted: &[Bits<W>],
        monitor: &mut impl Monitor,
    ) -> Result<bool, Halt> {
        self.entries.clear();
        (0..size).for_each(|high| self.entries.extend((0..high).map(|low| product(low, high))));
        let products = self.entries.len();
        self.entries.extend(wanted);
        for &member in built.iter().flat_map(|space| space.basis()) {
            clear_pivot(member, &mut self.entries);
        }
        self.missing.truncate(0);
        for vector in self.entries.drain(products..).filter(|it| !it.is_zero()) {
            self.missing.insert(vector);
        }
        self.vectors.clone_from(&self.entries);
        self.vectors.extend(self.missing.basis());
        for done in 0..self.vectors.len() {
            clear_pivot(self.vectors[done], &mut self.vectors[done + 1..]);
        }
        let count = self.vectors.len();
        monitor.spend((50 + count * (size + count / 2) * W) as u64)?;
        let is_possible = self.vectors[products..].iter().any(Bits::is_zero);
        if is_possible {
            self.encode(size);
        }
        Ok(is_possible)
    }

    /// The next first factor that may have a partner, as a mask. They come in the order of a Gray
    /// code, and end after `end` of its steps.
    pub(super) fn next_first(
        &mut self,
        end: usize,
        monitor: &mut impl Monitor,
    ) -> Result<Option<usize>, Halt> {
        while self.passed == 0 && self.steps < end {
            self.next_block();
            monitor.spend(self.size.pow(2) as u64)?;
        }
        if self.passed == 0 {
            return Ok(None);
        }
        let lane = self.passed.trailing_zeros() as usize;
        self.passed ^= 1 << lane;
        monitor.spend((2 * self.size.pow(2) * W) as u64)?;
        let step = self.steps - LANES + lane;
        Ok((step < end).then_some(gray(step)))
    }

    /// A basis of the second factors whose products with `first` are wanted or built, as masks.
    pub(super) fn seconds(&mut self, first: usize) -> impl Iterator<Item = usize> {
        let moves = Bits([(first ^ self.first) as u64]);
        moves.ones().for_each(|index| self.products.add(index));
        self.first = first;
        self.vectors.clone_from(&self.products.images);
        self.tags.clear();
        self.tags.extend((0..self.size).map(Bits::unit));
        eliminate_tagged(&mut self.vectors, &mut self.tags);
        let solved = self.vectors.iter().zip(&self.tags);
        solved.filter_map(|(image, tag)| image.is_zero().then_some(tag.0[0] as usize))
    }

    fn encode(&mut self, size: usize) {
        let missing = self.missing.basis();
        self.hash_mask = u32::MAX >> missing.len().min(MAX_MISSING);
        self.codes.clear();
        self.codes.resize(size * size, 0);
        self.products.fill(size, |low, high| {
            let (mut rest, mut code) = (self.entries[high * (high - 1) / 2 + low], 0);
            for member in missing {
                let is_part = rest.meets(member.only_lowest());
                rest ^= member.only_if(is_part);
                code = code >> 1 | u32::from(is_part) << 31;
            }
            code |= hash(rest) & self.hash_mask;
            (self.codes[low * size + high], self.codes[high * size + low]) = (code, code);
            rest
        });
        self.block.clear();
        self.block.extend(self.codes.chunks(size).map(|row| {
            let mut lanes = [0; LANES];
            for lane in 1..LANES {
                let added = row.get(lane.trailing_zeros() as usize);
                lanes[lane] = lanes[lane - 1] ^ added.unwrap_or(&0);
            }
            lanes
        }));
        (self.size, self.first, self.steps, self.passed) = (size, 0, 0, 0);
    }

    fn next_block(&mut self) {
        if self.steps > 0 {
            // These two are what the Gray code has gained after a block.
            let row = |index: u32| &self.codes[index as usize * self.size..][..self.size];
            let rows = row(self.steps.trailing_zeros())
                .iter()
                .zip(row(LANES.ilog2() - 1));
            for (lanes, (a, b)) in self.block.iter_mut().zip(rows) {
                *lanes = lanes.map(|code| code ^ a ^ b);
            }
        }
        self.steps += LANES;
        self.lanes.clone_from(&self.block);
        let pivots = eliminate_lanes(&mut self.lanes);
        let is_blind = self.missing.rank() > MAX_MISSING;
        let passes = |&lane: &usize| is_blind || pivots[lane] > self.hash_mask;
        self.passed = (0..LANES).filter(passes).map(|lane| 1 << lane).sum();
    }
}

/// One step of elimination. Taken on many vectors at once, it does not wait for the step before.
#[inline]
fn clear_pivot<const W: usize>(member: Bits<W>, vectors: &mut [Bits<W>]) {
    let Some(pivot) = member.lowest() else {
        return;
    };
    for vector in vectors {
        let has_pivot = vector.0[pivot / 64 % W] >> (pivot % 64) & 1;
        *vector ^= member & Bits([has_pivot.wrapping_neg(); W]);
    }
}

fn gray(step: usize) -> usize {
    step ^ step >> 1
}

/// A linear hash. The shifts spread each row, so that tables with a structure do not cancel.
fn hash<const W: usize>(vector: Bits<W>) -> u32 {
    let spread = |mut word: u64| {
        word ^= word << 13;
        word ^= word >> 7;
        word ^ word << 17
    };
    let word = vector.0.iter().fold(0, |all, word| spread(all ^ word));
    (spread(word) >> 32) as u32
}

/// The lowest bits of all sums of the vectors, in each lane.
#[inline(never)]
fn eliminate_lanes(mut vectors: &mut [[u32; LANES]]) -> [u32; LANES] {
    let mut pivots = [0; LANES];
    while let [first, rest @ ..] = vectors {
        let (first, pivot) = (*first, first.map(|code| code & code.wrapping_neg()));
        for later in rest.iter_mut() {
            for lane in 0..LANES {
                later[lane] ^=
                    first[lane] & u32::from(later[lane] & pivot[lane] != 0).wrapping_neg();
            }
        }
        (0..LANES).for_each(|lane| pivots[lane] |= pivot[lane]);
        vectors = rest;
    }
    pivots
}
