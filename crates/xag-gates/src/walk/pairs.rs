//! Finds the gates of one or two operands that meet a target.

use xag_core::internal::Bits;

use super::nodes::{Nodes, passing};
use crate::graph::{Gate, Node};
use crate::table::{self, COPY, OPERANDS, XOR};

const HASH_BITS: u32 = 12;
/// More covers than this come from a target with few rows, which many gates meet.
const MAX_COVERS: usize = 32;

/// The rows on which a gate must be 0, and those on which it must be 1.
pub(super) type Target<const W: usize> = [Bits<W>; 2];

/// A divisor or its inverse that is 1 on all rows of one side of the target.
#[derive(Clone, Copy)]
pub(super) struct Cover<const W: usize> {
    pub(super) node: Node,
    pub(super) is_inverted: bool,
    /// The rows of the other side on which it is 1 too.
    pub(super) excess: Bits<W>,
}

pub(super) struct Pairs<const W: usize> {
    /// The divisors that meet the target, each as a wire or an inverter.
    pub(super) copies: Vec<Gate>,
    /// Those for the side of the 0s, and for that of the 1s.
    pub(super) covers: [Vec<Cover<W>>; 2],
    pub(super) gates: Vec<Gate>,
    keys: Vec<u64>,
    /// The place of a divisor by the hash of its key. It is never cleared, so a hit is only a hint.
    places: Box<[u16; 1 << HASH_BITS]>,
}

/// A linear hash. The rows are in random order, so it needs no mixing.
#[inline]
fn folded<const W: usize>(value: Bits<W>) -> u64 {
    value.0.iter().fold(0, |hash, word| hash ^ word)
}

/// Whether `a` and `b ^ inversion` have a row in common. Long ones mostly show that early.
#[inline]
fn meet<const W: usize>(a: &Bits<W>, b: &Bits<W>, inversion: u64) -> bool {
    let common = |(a, b): (&[u64], &[u64])| {
        a.iter()
            .zip(b)
            .fold(0, |any, (a, b)| any | a & (b ^ inversion))
    };
    a.0.chunks(4)
        .zip(b.0.chunks(4))
        .any(|parts| common(parts) != 0)
}

impl<const W: usize> Pairs<W> {
    pub(super) fn new() -> Self {
        Self {
            copies: Vec::new(),
            covers: [Vec::new(), Vec::new()],
            gates: Vec::new(),
            keys: Vec::new(),
            places: Box::new([0; 1 << HASH_BITS]),
        }
    }

    /// Lists the copies and the covers, and no gates yet.
    pub(super) fn scan(
        &mut self,
        divisors: &Nodes,
        values: &[Bits<W>],
        target: &Target<W>,
        coin: u64,
    ) {
        self.copies.clear();
        self.gates.clear();
        for side in 0..2 {
            let (rows, others, covers) = (&target[side], &target[1 - side], &mut self.covers[side]);
            covers.clear();
            if others.is_zero() {
                self.copies
                    .push(Gate::unary(table::inverted_if(COPY, side == 1), 0));
            }
            // Most nodes fail on one word.
            let word = rows.0.iter().position(|&it| it != 0).unwrap_or(0) % W;
            let some_rows = rows.0[word];
            for (index, chunk) in values.chunks(64).enumerate() {
                let is_constant = |value: &Bits<W>| {
                    let inside = value.0[word] & some_rows;
                    inside.wrapping_sub(1) >= some_rows.wrapping_sub(1)
                };
                let passed = passing(chunk, is_constant);
                for node in Bits([passed & divisors.0[index] & !u64::from(index == 0)]).ones() {
                    let (value, node) = (&chunk[node], (64 * index + node) as Node);
                    let is_inverted = value.0[word] & some_rows == 0;
                    let inversion = u64::from(is_inverted).wrapping_neg();
                    if W > 1 && meet(rows, value, !inversion) {
                        continue;
                    }
                    let cover = Cover {
                        node,
                        is_inverted,
                        excess: (*value ^ Bits([inversion; W])) & *others,
                    };
                    if cover.excess.is_zero() {
                        let copy = Gate::unary(table::inverted_if(COPY, is_inverted), node);
                        self.copies.extend((side == 1).then_some(copy));
                    } else if covers.len() < MAX_COVERS {
                        covers.push(cover);
                    } else {
                        covers[coin.rotate_left(node) as usize % MAX_COVERS] = cover;
                    }
                }
            }
        }
    }

    /// After a scan, adds the products of two covers that have no excess in common.
    pub(super) fn add_products(&mut self) {
        for (side, covers) in self.covers.iter().enumerate() {
            for (place, a) in covers.iter().enumerate() {
                for b in covers[..place]
                    .iter()
                    .filter(|b| !meet(&a.excess, &b.excess, 0))
                {
                    let product = table::inverted_if(OPERANDS[0], a.is_inverted)
                        & table::inverted_if(OPERANDS[1], b.is_inverted);
                    self.gates.push(Gate::binary(
                        table::inverted_if(product, side == 0),
                        a.node,
                        b.node,
                    ));
                }
            }
        }
    }

    /// Adds the sums of two divisors. `salt` varies what collisions hide.
    pub(super) fn add_sums(
        &mut self,
        divisors: &[Node],
        values: &[Bits<W>],
        target: &Target<W>,
        salt: u64,
    ) {
        let care = target[0] | target[1];
        let Some(pivot) = care.lowest() else { return };
        let all = folded(care);
        // A value and its inverse have one key.
        let key = |value: &Bits<W>| {
            folded(*value & care) ^ (all & u64::from(value.get(pivot)).wrapping_neg())
        };
        let wanted = key(&target[1]);
        let slot = |key: u64| (key.wrapping_mul(salt | 1) >> (64 - HASH_BITS)) as usize;
        self.keys.clear();
        self.keys
            .extend(divisors.iter().map(|&it| key(&values[it as usize])));
        self.keys
            .resize(self.keys.len().next_multiple_of(8), !wanted);
        let (keys, places) = (&self.keys[..], &mut *self.places);
        // Eight loads come before their stores, since each load waits for the stores before it.
        for (index, chunk) in keys.as_chunks::<8>().0.iter().enumerate() {
            for (at, slot) in chunk.map(slot).into_iter().enumerate() {
                places[slot] = (8 * index + at) as u16;
            }
        }
        let partner = |key: u64| usize::from(places[slot(key ^ wanted)]);
        for (index, chunk) in keys.chunks(64).enumerate() {
            let has_partner = |&key: &u64| keys[partner(key).min(keys.len() - 1)] ^ key == wanted;
            for place in Bits([passing(chunk, has_partner)]).ones() {
                let places = [64 * index + place, partner(chunk[place])];
                if let [Some(&a), Some(&b)] = places.map(|it| divisors.get(it)) {
                    let sum = (values[a as usize] ^ values[b as usize]) & care;
                    if sum == target[1] || sum == target[0] {
                        self.gates.push(Gate::binary(
                            table::inverted_if(XOR, sum != target[1]),
                            a,
                            b,
                        ));
                    }
                }
            }
        }
    }
}
