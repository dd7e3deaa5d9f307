//! Looks for an input on which two circuits differ, by simulation.

use std::ops::Range;

use fastrand::Rng;
use xag_core::{Gate, Signal, Stop, Xag};

use xag_core::internal::Bits;

/// The patterns that are simulated together.
pub(crate) type Block = Bits<4>;
const BLOCK_INPUTS: usize = Block::CAPACITY.ilog2() as usize;

/// The values of the inputs, and the output that differs on them.
pub(crate) type Difference = (Vec<bool>, usize);

pub(crate) fn value<const N: usize>(values: &[Bits<N>], signal: Signal) -> Bits<N> {
    values[signal.node()] ^ Bits::ONES.only_if(signal.is_inverted())
}

/// Sets `values` to the value of each node.
pub(crate) fn simulate<const N: usize>(xag: &Xag, inputs: &[Bits<N>], values: &mut Vec<Bits<N>>) {
    values.clear();
    values.push(Bits::ZERO);
    values.extend(inputs);
    for &gate in xag.gates() {
        values.push(match gate {
            Gate::And(a, b) => value(values, a) & value(values, b),
            Gate::Xor(a, b) => value(values, a) ^ value(values, b),
        });
    }
}

/// Random patterns. Some words are mostly 0, mostly 1 or made of long runs, which reaches the ends
/// of carry chains and wide ANDs. Some have noise between the runs, which makes short operands.
pub(crate) fn random_inputs<const N: usize>(inputs: usize, random: &mut Rng) -> Vec<Bits<N>> {
    let mut patterns = vec![Bits::ZERO; inputs];
    for word in 0..N {
        let (style, rarity) = (random.u32(..7), random.u32(2..7));
        let (mut run, mut noisy) = (random.u64(..), random.u64(..));
        for pattern in &mut patterns {
            let mut rare = || (0..rarity).fold(u64::MAX, |all, _| all & random.u64(..));
            pattern.0[word] = match style {
                0 => rare(),
                1 => !rare(),
                2 => {
                    run ^= rare();
                    run
                }
                3 => {
                    run ^= rare();
                    noisy ^= rare();
                    run ^ noisy & random.u64(..)
                }
                _ => random.u64(..),
            };
        }
    }
    patterns
}

/// The value of each node on some random patterns, which are the same in every run.
pub(crate) fn sample<const N: usize>(xag: &Xag) -> Vec<Bits<N>> {
    let (inputs, mut values) = (
        random_inputs(xag.inputs(), &mut Rng::with_seed(0)),
        Vec::new(),
    );
    simulate(xag, &inputs, &mut values);
    values
}

/// A hash that is the same for the values of a function and of its complement.
pub(crate) fn key<const N: usize>(values: Bits<N>) -> u64 {
    (values ^ Bits::ONES.only_if(values.get(0))).fingerprint()
}

/// The same for a function and its complement, in any circuit on these inputs, and seldom the same
/// for two others. The constant and the inputs have their node numbers.
pub(crate) fn ranks(xag: &Xag) -> Vec<u64> {
    let rank = |(node, values): (usize, Bits<4>)| match node <= xag.inputs() {
        true => node as u64,
        false => key(values) | 1 << 63,
    };
    sample(xag).into_iter().enumerate().map(rank).collect()
}

/// Two circuits with the same ports.
pub(crate) struct Pair<'a> {
    circuits: [&'a Xag; 2],
    values: Vec<Block>,
}

impl<'a> Pair<'a> {
    pub(crate) fn new(first: &'a Xag, second: &'a Xag) -> Self {
        Self {
            circuits: [first, second],
            values: Vec::new(),
        }
    }

    /// The nodes that are simulated for each block.
    pub(crate) fn size(&self) -> u64 {
        self.circuits
            .iter()
            .map(|xag| (xag.nodes() + xag.outputs().len()) as u64)
            .sum()
    }

    /// The blocks that hold every pattern, unless they are beyond counting.
    pub(crate) fn blocks(&self) -> Option<u64> {
        let inputs = self.circuits[0].inputs();
        (inputs < 64).then(|| 1 << inputs.saturating_sub(BLOCK_INPUTS))
    }

    pub(crate) fn compare(&mut self, inputs: &[Block]) -> Option<Difference> {
        let [first, second] = self.circuits.map(|xag| {
            simulate(xag, inputs, &mut self.values);
            let outputs = xag.outputs().iter();
            outputs
                .map(|&output| value(&self.values, output))
                .collect::<Vec<_>>()
        });
        (0..first.len()).find_map(|output| {
            let row = (first[output] ^ second[output]).lowest()?;
            Some((inputs.iter().map(|input| input.get(row)).collect(), output))
        })
    }

    pub(crate) fn compare_on(&mut self, pattern: &[bool]) -> Option<Difference> {
        let inputs: Vec<Block> = pattern
            .iter()
            .map(|&bit| Block::ONES.only_if(bit))
            .collect();
        self.compare(&inputs)
    }

    pub(crate) fn compare_at_random(
        &mut self,
        blocks: u64,
        random: &mut Rng,
        stop: &Stop,
    ) -> Option<Difference> {
        let inputs = self.circuits[0].inputs();
        let mut turns = (0..blocks).take_while(|_| !stop.is_due());
        turns.find_map(|_| self.compare(&random_inputs(inputs, random)))
    }

    /// Compares on these blocks of all patterns, until `stop` is due.
    pub(crate) fn compare_blocks(&mut self, blocks: Range<u64>, stop: &Stop) -> Option<Difference> {
        let low = |input: usize| {
            (0..Block::CAPACITY)
                .filter(|row| row >> input & 1 == 1)
                .collect()
        };
        let mut inputs: Vec<Block> = (0..BLOCK_INPUTS).map(low).collect();
        inputs.resize(self.circuits[0].inputs(), Block::ZERO);
        blocks.take_while(|_| !stop.is_due()).find_map(|block| {
            for (bit, input) in inputs.iter_mut().skip(BLOCK_INPUTS).enumerate() {
                *input = Block::ONES.only_if(block >> bit & 1 == 1);
            }
            self.compare(&inputs)
        })
    }
}

/// A comparison that takes a tenth of a second or so: on every pattern if that is enough time.
#[cfg(test)]
pub(crate) fn spot_check(first: &Xag, second: &Xag, seed: u64) -> Option<Difference> {
    spot_check_until(first, second, seed, &Stop::never())
}

/// The same, but once `stop` is due it makes do with a few hundred patterns.
pub(crate) fn spot_check_until(
    first: &Xag,
    second: &Xag,
    seed: u64,
    stop: &Stop,
) -> Option<Difference> {
    let mut pair = Pair::new(first, second);
    let blocks = ((1 << 23) / pair.size()).clamp(2, 256);
    match pair.blocks() {
        Some(all) if all <= blocks => pair.compare_blocks(0..all, &Stop::never()),
        _ => {
            let random = &mut Rng::with_seed(seed);
            (pair.compare_at_random(2, random, &Stop::never()))
                .or_else(|| pair.compare_at_random(blocks - 2, random, stop))
        }
    }
}
