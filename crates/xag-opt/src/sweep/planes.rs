//! ANDs whose factors span the same plane `{a, b, a + b}` of sums. They differ only by a sum, which
//! SAT is slow to see, and no node need be equal to another.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use xag_core::internal::SharingBuilder;
use xag_core::{Gate, Signal, Xag};

use super::prove::cancels;
use crate::simulate::gate_of;

/// For a circuit whose XORs have no inverted fan-in.
pub(super) struct Planes {
    /// Random for an input or an AND, and linear in them. It only picks what to prove.
    hashes: Vec<u64>,
    random: Rng,
    /// The fan-ins and the signal of an AND for each plane.
    known: FxHashMap<[u64; 2], ([Signal; 2], Signal)>,
}

impl Planes {
    pub(super) fn new() -> Self {
        Self {
            hashes: vec![0],
            random: Rng::with_seed(0),
            known: FxHashMap::default(),
        }
    }

    fn catch_up(&mut self, xag: &Xag) {
        for node in self.hashes.len()..xag.nodes() {
            self.hashes.push(match gate_of(xag, node) {
                Some(Gate::Xor(a, b)) => self.hashes[a.node()] ^ self.hashes[b.node()],
                _ => self.random.u64(..),
            });
        }
    }

    /// The AND of `factors`, by way of an earlier one if that has the same plane.
    pub(super) fn and(&mut self, builder: &mut SharingBuilder, factors: [Signal; 2]) -> Signal {
        self.catch_up(&builder.xag);
        let [a, b] = factors.map(|factor| self.hashes[factor.node()]);
        let mut plane = [a, b, a ^ b];
        plane.sort_unstable();
        let key = [plane[0], plane[1]];
        let earlier = self.known.get(&key).filter(|_| key[0] != 0);
        earlier
            .and_then(|&(old, and)| self.by_way_of(builder, factors, old, and))
            .unwrap_or_else(|| {
                let and = builder.and(factors[0], factors[1]);
                self.known.entry(key).or_insert((factors, and));
                and
            })
    }

    fn by_way_of(
        &self,
        builder: &mut SharingBuilder,
        factors: [Signal; 2],
        old: [Signal; 2],
        old_and: Signal,
    ) -> Option<Signal> {
        // Truth tables over the nodes x and y of the old factors.
        const X: u8 = 0b1010;
        const Y: u8 = 0b1100;
        let inverted = |table: u8, signal: Signal| table ^ (15 * u8::from(signal.is_inverted()));
        let [x, y] = old.map(|factor| Signal::new(factor.node(), false));
        let table = |factor: Signal| {
            let hash = |signal: Signal| self.hashes[signal.node()];
            let sums = [
                (X, [x, Signal::FALSE]),
                (Y, [y, Signal::FALSE]),
                (X ^ Y, [x, y]),
            ];
            let (table, [u, v]) = sums
                .into_iter()
                .find(|(_, [u, v])| hash(*u) ^ hash(*v) == hash(factor))?;
            let is_proved = cancels(&builder.xag, [u, v, Signal::new(factor.node(), false)]);
            is_proved.then_some(inverted(table, factor))
        };
        let rest =
            table(factors[0])? & table(factors[1])? ^ inverted(X, old[0]) & inverted(Y, old[1]);
        let terms = [(x, 1), (y, 2)]
            .into_iter()
            .filter(|&(_, row)| (rest >> row ^ rest) & 1 == 1);
        Some(
            terms.fold(old_and.invert_if(rest & 1 == 1), |sum, (term, _)| {
                builder.xor(sum, term)
            }),
        )
    }
}
