//! Builds comparisons of two words of inputs anew, whatever tree or chain they were.
//!
//! The gates suggest which inputs are pairs. Simulation ranks the pairs, and SAT proves the result.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use xag_blocks::{Builder, Word};
use xag_core::internal::Work;
use xag_core::{Gate, Signal, Stop, Xag};

use super::replace::{Replacement, by_sat, claim_ands, cone, gain};
use crate::simulate::{Block, Pair, random_inputs};
use crate::sweep::{Prover, Reach};

const MIN_PAIRS: usize = 4;
const MAX_PARTNERS: usize = 8;
const MAX_GATES: usize = 1 << 13;
/// The blocks of patterns on which a guess is tried.
const BLOCKS: u64 = 16;
/// For all the cones that are copied and simulated, and as much again for their proofs.
const BUDGET: Work = Work(1 << 27);
const REACH: Reach = Reach {
    conflicts: 20_000,
    gates: 1 << 16,
};

/// The bits of two words, lowest first. The first bit of each pair has the lower node.
type Pairs = Vec<[Signal; 2]>;

/// A comparison on the inputs of a cone.
enum Comparison {
    Equal(Pairs),
    Greater(Pairs),
}

impl Comparison {
    /// `done` has the words that were compared before. The other way round is one XOR from equality.
    fn build(&self, builder: &mut Builder, done: &mut BTreeSet<Pairs>) -> Signal {
        let words = |pairs: &Pairs| {
            [0, 1].map(|side| Word::unsigned(Vec::from_iter(pairs.iter().map(|pair| pair[side]))))
        };
        match self {
            Self::Equal(pairs) => {
                let mut pairs = pairs.clone();
                pairs.sort();
                let [a, b] = words(&pairs);
                builder.equal(&a, &b)
            }
            Self::Greater(pairs) => {
                let opposite: Pairs = pairs.iter().map(|pair| pair.map(|bit| !bit)).collect();
                if done.contains(&opposite) {
                    let less = Self::Greater(opposite).build(builder, done);
                    let equal = Self::Equal(pairs.clone()).build(builder, done);
                    return builder.xor(less, !equal);
                }
                done.insert(pairs.clone());
                let [a, b] = words(pairs);
                builder.less_than(&b, &a)
            }
        }
    }
}

/// One for each set of inputs that the rest of the circuit reads comparisons of.
pub(super) fn replacements(xag: &Xag, stop: &Stop) -> Vec<Replacement> {
    let (is_paired, mut work) = (paired(xag), Work::ZERO);
    let mut is_kept = vec![false; xag.nodes()];
    xag.outputs()
        .iter()
        .for_each(|output| is_kept[output.node()] = true);
    let mut groups: BTreeMap<Vec<usize>, Vec<(Signal, Comparison)>> = BTreeMap::new();
    for node in (0..xag.nodes()).rev() {
        let Some(gate) = xag.gate(node).filter(|_| is_kept[node]) else {
            continue;
        };
        let root = Signal::new(node, false);
        if is_paired[node]
            && work < BUDGET
            && !stop.is_due()
            && let Some((inputs, _, circuit)) = cone(xag, root, MAX_GATES, &mut work)
            && let Some((comparison, inverted)) = recognized(circuit, &mut work)
        {
            groups
                .entry(inputs)
                .or_default()
                .push((root.invert_if(inverted), comparison));
            is_kept[node] = false;
        } else {
            gate.fanins()
                .iter()
                .for_each(|fanin| is_kept[fanin.node()] = true);
        }
    }
    let (mut scratch, mut prover) = (None, Prover::new(stop));
    let replacement = |(inputs, roots): (Vec<usize>, Vec<(Signal, Comparison)>)| {
        let (mut builder, mut done) = (Builder::new(inputs.len()), BTreeSet::new());
        let values: Vec<Signal> = roots
            .iter()
            .map(|root| root.1.build(&mut builder, &mut done))
            .collect();
        let outputs: Vec<Signal> = roots.into_iter().map(|root| root.0).collect();
        let circuit = builder.finish(&values);
        let gain = gain(claim_ands(xag, &outputs, &mut is_kept), &circuit);
        (gain > 0 && prover.work < BUDGET).then_some(())?;
        let scratch = scratch.get_or_insert_with(|| xag.clone());
        let prove = |xag: &Xag, old, new| prover.prove(xag, old, new, REACH);
        Some(Replacement {
            argument: by_sat(scratch, (&circuit, &inputs), &outputs, prove)?,
            gain,
            circuit,
            inputs,
            outputs,
        })
    };
    groups.into_iter().filter_map(replacement).collect()
}

/// A quick filter: the nodes above an AND whose inputs each share gates with a few other inputs.
fn paired(xag: &Xag) -> Vec<bool> {
    let mut partners = vec![BTreeSet::new(); 1 + xag.inputs()];
    for [a, b] in xag
        .gates()
        .iter()
        .map(|gate| gate.fanins().map(Signal::node))
    {
        if a.max(b) <= xag.inputs() {
            partners[a].insert(b);
            partners[b].insert(a);
        }
    }
    let mut found: Vec<bool> = partners
        .iter()
        .map(|all| (1..=MAX_PARTNERS).contains(&all.len()))
        .collect();
    let mut has_and = vec![false; found.len()];
    for gate in xag.gates() {
        let fanins = gate.fanins().map(Signal::node);
        found.push(fanins.iter().all(|&fanin| found[fanin]));
        has_and.push(gate.is_and() || fanins.iter().any(|&fanin| has_and[fanin]));
    }
    found
        .into_iter()
        .zip(has_and)
        .map(|(paired, has_and)| paired && has_and)
        .collect()
}

/// The pairs that cover the inputs, inverted so that a pair passes a carry on where it is equal.
fn pairs_of(circuit: &Xag) -> Option<Pairs> {
    let is_input = |signal: &Signal| signal.node() <= circuit.inputs();
    let on_inputs = |gate: Gate| Some(gate.fanins()).filter(|fanins| fanins.iter().all(is_input));
    let mut hints = BTreeMap::new();
    for &gate in circuit.gates().iter().filter(|gate| gate.is_and()) {
        // An AND of the pair is 1 where it differs. An AND of its XOR lets a carry through.
        let differing = on_inputs(gate).map(|[a, b]| [a, !b]);
        let passing = gate.fanins().into_iter().filter_map(|fanin| {
            let [a, b] = on_inputs(circuit.gate(fanin.node()).filter(|gate| !gate.is_and())?)?;
            Some([a, b.invert_if(!fanin.is_inverted())])
        });
        for [a, b] in differing.into_iter().chain(passing) {
            let (a, b) = (a.min(b), a.max(b));
            hints
                .entry([a.node(), b.node()])
                .or_insert([a, b].map(|bit| bit.invert_if(a.is_inverted())));
        }
    }
    let members: BTreeSet<usize> = hints.keys().flatten().copied().collect();
    (members.len() == circuit.inputs() && members.len() == 2 * hints.len())
        .then(|| hints.into_values().collect())
}

/// The comparison that the one output of `circuit` seems to be, and whether it is inverted. `None` also if the
/// circuit has no AND to spare.
fn recognized(circuit: Xag, work: &mut Work) -> Option<(Comparison, bool)> {
    let pairs =
        pairs_of(&circuit).filter(|pairs| (MIN_PAIRS..circuit.ands()).contains(&pairs.len()))?;
    let mut equal = vec![0; circuit.inputs()];
    for bit in pairs.iter().flatten() {
        equal[bit.node() - 1] = u64::from(bit.is_inverted());
    }
    // The output when only these pairs differ, each with its first bit the greater.
    let mut value = |differing: &[[Signal; 2]]| {
        let mut inputs = equal.clone();
        for [high, low] in differing {
            inputs[high.node() - 1] = u64::from(!high.is_inverted());
            inputs[low.node() - 1] = u64::from(low.is_inverted());
        }
        *work += Work(4) * circuit.nodes() as u64;
        circuit.simulate(&inputs)[0] & 1 == 1
    };
    let (at_rest, swapped) = (value(&[]), |pair: [Signal; 2]| pair.map(|bit| !bit));
    let mut ranked = Pairs::new();
    for &pair in &pairs {
        let pair = match [pair, swapped(pair)].map(|pair| value(&[pair]) != at_rest) {
            [true, false] => pair,
            [false, true] => swapped(pair),
            [true, true] if ranked.is_empty() => break,
            _ => return None,
        };
        let place = ranked.partition_point(|&other| value(&[pair, swapped(other)]) != at_rest);
        ranked.insert(place, pair);
    }
    let (comparison, inverted) = match ranked.is_empty() {
        true => (Comparison::Equal(pairs), !at_rest),
        false => (Comparison::Greater(ranked), at_rest),
    };
    let mut builder = Builder::new(circuit.inputs());
    let guess = comparison.build(&mut builder, &mut BTreeSet::new());
    let guess = builder.finish(&[guess.invert_if(inverted)]);
    // Words that agree in most bits, so that every pair gets to decide.
    let (mut pair, mut random) = (Pair::new(&circuit, &guess), Rng::with_seed(0));
    let agrees = (0..BLOCKS).all(|_| {
        let mut inputs: Vec<Block> = random_inputs(circuit.inputs(), &mut random);
        let (Comparison::Equal(pairs) | Comparison::Greater(pairs)) = &comparison;
        for [a, b] in pairs {
            let mut differs = Block::ONES.only_if(a.is_inverted() != b.is_inverted());
            for _ in 0..Block::CAPACITY.div_ceil(pairs.len()) {
                differs ^= Block::unit(random.usize(..Block::CAPACITY));
            }
            inputs[b.node() - 1] = inputs[a.node() - 1] ^ differs;
        }
        pair.compare(&inputs).is_none()
    });
    *work += Work(20) * BLOCKS * pair.size();
    agrees.then_some((comparison, inverted))
}
