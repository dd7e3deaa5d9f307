//! Moves that are identities, and so need no truth table: the flip graph of Kauers and Moosbauer
//! (2022), on circuits of any depth.
//!
//! - Two gates share a factor: `ab = a(b + c) + ac`.
//! - Two gates have the same readers: `ab + cd = (a + c)b + c(b + d)`.
//! - A split makes two gates share a factor, for one more gate: `ab = (a + c)b + cb`.
//!
//! Each gate has a level above all that it reads, and takes factors only from gates at or below
//! that level. So no flip closes a cycle or misses a deadline, and none needs a search for either.

use fastrand::Rng;
use xag_core::internal::Bits;

use crate::products::{Product, Products, Timing, level_of, one};
use crate::random::Draw;

/// The steps for each gate after which the levels are drawn anew.
const STEPS_PER_SCHEDULE: usize = 32;
/// Without a timing, a schedule has up to this many levels more than it needs.
const MAX_SLACK: usize = 2;

/// The chances, in 4096, that a step is a split, and that it looks for gates with the same readers.
const SPLIT_CHANCE: u32 = 16;
const READERS_CHANCE: u32 = 1280;

/// A gate written as `shared * other + correction`.
#[derive(Clone, Copy)]
struct View<const M: usize> {
    shared: Bits<M>,
    other: Bits<M>,
    correction: Bits<M>,
}

impl<const M: usize> View<M> {
    /// `shared` is in the gate's plane, perhaps plus 1.
    #[inline]
    fn of(gate: &Product<M>, shared: Bits<M>) -> Self {
        let [a, b] = gate.factors;
        let is_like = |sum: Bits<M>| ((sum ^ shared) & !one()).is_zero();
        // ab = (a + b + 1)b, and (s + 1)t = st + t.
        let (plain, other) = match (is_like(a), is_like(b)) {
            (true, _) => (a, b),
            (_, true) => (b, a),
            _ => (a ^ b ^ one(), b),
        };
        Self {
            shared,
            other,
            correction: other.only_if(plain != shared),
        }
    }

    /// The same gate by the third sum of its plane, since `st = s(s + t + 1)`.
    #[inline]
    fn turned_if(mut self, condition: bool) -> Self {
        self.other ^= (self.shared ^ one()).only_if(condition);
        self
    }
}

/// Working memory for flips.
#[derive(Default)]
pub(super) struct Flips {
    levels: Vec<u32>,
    latest: Vec<u32>,
}

impl Flips {
    /// Takes `steps` steps from `current`, with at most `max_excess` gates more than `best`, which
    /// becomes the latest circuit with the fewest. Ends early with a gain, and returns its steps.
    pub(super) fn run<const M: usize>(
        &mut self,
        [current, best]: [&mut Products<M>; 2],
        steps: usize,
        max_excess: usize,
        timing: Option<&Timing>,
        rng: &mut Rng,
    ) -> usize {
        let (fewest, mut taken) = (best.ands(), 0);
        let mut is_best_unsorted = false;

        drop_trivial_gates_in_order(current);
        while taken < steps && current.ands() >= fewest.max(2) {
            self.schedule(current, timing, rng);
            let end = steps.min(taken + STEPS_PER_SCHEDULE * current.ands());
            while taken < end && current.ands() >= fewest.max(2) {
                taken += 1;
                let (bits, first) = (rng.u32(..), rng.below(current.ands()));
                let kind = bits >> 20;
                if kind < SPLIT_CHANCE && current.ands() < fewest + max_excess {
                    if current.ands() == fewest {
                        best.copy(current);
                        is_best_unsorted = true;
                    }
                    split(current, first, bits, rng);
                } else if kind >= 4096 - READERS_CHANCE {
                    flip_by_readers(current, first, bits, rng);
                } else {
                    flip_by_factor(current, first, bits, rng);
                }
            }
            current.gates.sort_by_key(|gate| gate.level);
        }
        if current.ands() <= fewest {
            best.copy(current);
        } else if is_best_unsorted {
            best.gates.sort_by_key(|gate| gate.level);
        }
        taken
    }

    /// Puts all gates early, all late, or each anywhere between.
    fn schedule<const M: usize>(
        &mut self,
        circuit: &mut Products<M>,
        timing: Option<&Timing>,
        rng: &mut Rng,
    ) {
        circuit.earliest_levels(timing, &mut self.levels);
        let manner = rng.below(3);
        if manner > 0 {
            let depth = level_of(circuit.gate_terms(), &self.levels);
            let horizon = depth + rng.below(MAX_SLACK + 1) as u32;
            let deadline = |output: usize| timing.map_or(horizon, |it| it.deadlines[output]);
            circuit.latest_levels((0..circuit.outputs.len()).map(deadline), &mut self.latest);
        }
        for gate in &mut circuit.gates {
            gate.level = match manner {
                0 => self.levels[gate.term()],
                1 => self.latest[gate.term()],
                _ => {
                    let earliest = 1 + level_of(gate.reads(), &self.levels);
                    let slack = self.latest[gate.term()] - earliest;
                    earliest + rng.below(slack as usize + 1) as u32
                }
            };
            self.levels[gate.term()] = gate.level;
        }
    }
}

/// One of the three sums of the gate's plane, by eight random bits.
#[inline]
fn side<const M: usize>(gate: &Product<M>, bits: u32) -> Bits<M> {
    gate.plane()[((bits & 255) * 3 / 256) as usize]
}

#[inline]
fn flip_by_factor<const M: usize>(
    circuit: &mut Products<M>,
    first: usize,
    bits: u32,
    rng: &mut Rng,
) {
    let (gates, term) = (&circuit.gates, circuit.gates[first].term());
    let shared = side(&gates[first], bits);
    let shares = |gate: &Product<M>| {
        let is_like = |sum: Bits<M>| ((sum ^ shared) & !one()).is_zero();
        let [a, b, c] = gate.plane().map(is_like);
        (a | b | c) & (gate.term() != term)
    };
    let start = rng.below(gates.len());
    let later = gates[start..].iter().position(shares).map(|at| start + at);
    if let Some(second) = later.or_else(|| gates[..start].iter().position(shares)) {
        flip_pair(circuit, [first, second], shared, bits >> 8 & 1 == 1);
    }
}

/// Rewrites the higher of two gates that share a factor, and adds the other to its readers.
#[inline]
fn flip_pair<const M: usize>(
    circuit: &mut Products<M>,
    mut pair: [usize; 2],
    shared: Bits<M>,
    turn: bool,
) {
    if circuit.gates[pair[0]].level < circuit.gates[pair[1]].level {
        pair.swap(0, 1);
    }
    let [high, low] = pair.map(|position| circuit.gates[position]);
    let (view, partner) = (View::of(&high, shared), View::of(&low, shared));
    let factors = [shared, view.turned_if(turn).other ^ partner.other];
    circuit.gates[pair[0]].factors = factors;
    let change = Bits::unit(low.term()) ^ view.correction ^ partner.correction;
    let read = add_to_readers(circuit, high.term(), change);
    if !read.get(low.term()) || as_sum(factors).is_some() {
        drop_trivial_gates(circuit);
    }
}

#[inline]
fn flip_by_readers<const M: usize>(
    circuit: &mut Products<M>,
    first: usize,
    bits: u32,
    rng: &mut Rng,
) {
    let term = circuit.gates[first].term();
    let mut twins = !(circuit.affine_terms() | Bits::unit(term));
    // The last sums tell most gates apart, so the scan begins with them.
    let mut narrow = |sums: &[Bits<M>]| {
        for &sum in sums {
            twins = twins & (sum ^ Bits::ONES.only_if(!sum.get(term)));
        }
        !twins.is_zero()
    };
    if !narrow(&circuit.outputs) || !circuit.gates.iter().rev().all(|gate| narrow(&gate.factors)) {
        return;
    }
    let Some(twin) = rng.member(twins) else {
        return;
    };
    let Some(second) = circuit.gates.iter().position(|gate| gate.term() == twin) else {
        return;
    };
    let view = |position: usize, bits: u32| {
        let gate = &circuit.gates[position];
        View::of(gate, side(gate, bits)).turned_if(bits >> 8 & 1 == 1)
    };
    let (left, right) = (view(first, bits), view(second, bits >> 9));
    let level = circuit.gates[first].level.max(circuit.gates[second].level);
    let changes = [
        (first, [left.shared ^ right.shared, left.other]),
        (second, [right.shared, left.other ^ right.other]),
    ];
    for (position, factors) in changes {
        let gate = &mut circuit.gates[position];
        (gate.level, gate.factors) = (level, factors);
    }
    add_to_readers(circuit, term, left.correction ^ right.correction);
    if changes.iter().any(|&(_, new)| as_sum(new).is_some()) {
        drop_trivial_gates(circuit);
    }
}

/// Splits a gate so that one half shares a factor with another gate, and flips those two.
fn split<const M: usize>(circuit: &mut Products<M>, first: usize, bits: u32, rng: &mut Rng) {
    let mut pair = [first, rng.below(circuit.ands())];
    if circuit.gates[pair[0]].level < circuit.gates[pair[1]].level {
        pair.swap(0, 1);
    }
    let [gate, lender] = pair.map(|position| circuit.gates[position]);
    let view = View::of(&gate, side(&gate, bits)).turned_if(bits >> 8 & 1 == 1);
    let borrowed = side(&lender, bits >> 9);
    let halves = [view.other ^ borrowed, borrowed].map(|part| [part, view.shared]);
    let term = circuit.free_terms().lowest();
    let Some(term) = term.filter(|_| halves.iter().all(|&half| as_sum(half).is_none())) else {
        return;
    };
    circuit.gates[pair[0]].factors = halves[0];
    add_to_readers(circuit, gate.term(), Bits::unit(term) ^ view.correction);
    let mut half = Product::new(term, halves[1]);
    half.level = gate.level;
    circuit.gates.push(half);
    let mut pair = [circuit.ands() - 1, pair[1]];
    pair.rotate_left(usize::from(rng.bool()));
    flip_pair(circuit, pair, borrowed, bits >> 17 & 1 == 1);
}

/// Adds `change` to each sum that holds `term`, and returns all terms that some sum holds.
#[inline]
fn add_to_readers<const M: usize>(
    circuit: &mut Products<M>,
    term: usize,
    change: Bits<M>,
) -> Bits<M> {
    let mut read = Bits::ZERO;
    let mut rewrite = |sum: &mut Bits<M>| {
        *sum ^= change.only_if(sum.get(term));
        read |= *sum;
    };
    for gate in &mut circuit.gates {
        gate.factors.iter_mut().for_each(&mut rewrite);
    }
    circuit.outputs.iter_mut().for_each(rewrite);
    read
}

/// The product as a sum, if its plane has collapsed.
#[inline]
fn as_sum<const M: usize>([a, b]: [Bits<M>; 2]) -> Option<Bits<M>> {
    let is_constant = |sum: Bits<M>| (sum & !one()).is_zero();
    if is_constant(a) {
        Some(b.only_if(a.get(0)))
    } else if is_constant(b) {
        Some(a.only_if(b.get(0)))
    } else {
        is_constant(a ^ b).then(|| a.only_if(a == b))
    }
}

#[cold]
fn drop_trivial_gates<const M: usize>(circuit: &mut Products<M>) {
    circuit.gates.sort_by_key(|gate| gate.level);
    drop_trivial_gates_in_order(circuit);
}

/// Drops the gates that are sums or that nothing reads.
fn drop_trivial_gates_in_order<const M: usize>(circuit: &mut Products<M>) {
    for position in 0..circuit.ands() {
        let gate = circuit.gates[position];
        if let Some(sum) = as_sum(gate.factors) {
            add_to_readers(circuit, gate.term(), sum ^ Bits::unit(gate.term()));
        }
    }
    circuit.drop_unread_gates();
}
