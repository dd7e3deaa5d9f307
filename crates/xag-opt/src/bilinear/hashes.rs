//! Random linear images of the sums in a circuit. They show linear dependence in one pass over the gates,
//! and only pick what to prove.

use fastrand::Rng;
use xag_core::internal::Bits;
use xag_core::{Gate, Signal, Xag};

fn random<const W: usize>(rng: &mut Rng) -> Bits<W> {
    Bits(std::array::from_fn(|_| rng.u64(..)))
}

/// Each node as a sum of inputs and ANDs, and whether 1 is among its terms.
pub(super) struct Sums<const W: usize>(Vec<(Bits<W>, bool)>);

impl<const W: usize> Sums<W> {
    pub(super) fn new(xag: &Xag, rng: &mut Rng) -> Self {
        let mut sums = Self(Vec::with_capacity(xag.nodes()));
        sums.0.push((Bits::ZERO, false));
        for node in 1..xag.nodes() {
            let sum = match xag.gate(node) {
                Some(Gate::Xor(a, b)) => {
                    let [a, b] = [a, b].map(|fanin| sums.of(fanin));
                    (a.0 ^ b.0, a.1 != b.1)
                }
                _ => (random(rng), false),
            };
            sums.0.push(sum);
        }
        sums
    }

    pub(super) fn of(&self, signal: Signal) -> (Bits<W>, bool) {
        let (sum, has_one) = self.0[signal.node()];
        (sum, has_one != signal.is_inverted())
    }
}

/// For each node, the set of the factors and outputs that have it as a term.
pub(super) fn readers<const W: usize>(xag: &Xag, rng: &mut Rng) -> Vec<Bits<W>> {
    let mut readers = vec![Bits::ZERO; xag.nodes()];
    for output in xag.outputs() {
        readers[output.node()] ^= random(rng);
    }
    for (node, gate) in (1 + xag.inputs()..xag.nodes()).zip(xag.gates()).rev() {
        for fanin in gate.fanins() {
            let own = readers[node];
            readers[fanin.node()] ^= if gate.is_and() { random(rng) } else { own };
        }
    }
    readers
}
