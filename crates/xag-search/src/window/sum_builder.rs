//! Makes sums out of the signals at hand, with few new XORs.

use xag_core::internal::Bits;
use xag_core::{Gate, Signal};

use crate::network::Network;

const END: u32 = u32::MAX;

pub(super) struct SumBuilder<const N: usize> {
    /// The known sums without their constants, each with the place of the next that has the same
    /// highest term.
    known: Vec<(Bits<N>, Signal, u32)>,
    /// For each term, the place of the first.
    first: Vec<u32>,
    parts: Vec<(Bits<N>, Signal)>,
}

impl<const N: usize> SumBuilder<N> {
    /// With room for about so many `sums`.
    pub(super) fn new(terms: usize, sums: usize) -> Self {
        Self {
            known: Vec::with_capacity(2 * sums),
            first: vec![END; terms],
            parts: Vec::new(),
        }
    }

    pub(super) fn offer(&mut self, sum: Bits<N>, signal: Signal) {
        let terms = sum & !Bits::unit(0);
        if let Some(highest) = terms.highest() {
            let next = std::mem::replace(&mut self.first[highest], self.known.len() as u32);
            self.known.push((terms, signal.invert_if(sum.get(0)), next));
        }
    }

    /// Every term of `sum` was offered by itself.
    pub(super) fn build(&mut self, network: &mut Network, sum: Bits<N>) -> Signal {
        let mut rest = sum & !Bits::unit(0);
        while let Some(highest) = rest.highest() {
            let known = |place: u32| self.known.get(place as usize);
            let alike = std::iter::successors(known(self.first[highest]), |it| known(it.2));
            // Of equals the last, which was offered first.
            let nearest = alike.max_by_key(|(sum, ..)| !(*sum ^ rest).count_ones());
            let &(part, signal, _) = nearest.expect("each term is a known sum");
            rest ^= part;
            self.parts.push((part, signal));
        }
        let (mut so_far, mut signal) = self.parts.pop().unwrap_or((Bits::ZERO, Signal::FALSE));
        while let Some((part, other)) = self.parts.pop() {
            so_far ^= part;
            signal = network.add(Gate::Xor(signal, other));
            self.offer(so_far, signal);
        }
        signal.invert_if(sum.get(0))
    }
}
