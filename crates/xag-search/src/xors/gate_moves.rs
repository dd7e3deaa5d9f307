//! One random change to a network that keeps its outputs: a gate is rebuilt from at most two new
//! gates over the nodes that do not depend on it, and over a few random spare gates.

use fastrand::Rng;

use super::focus::Window;
use super::network::{Network, Node};
use super::recipe::Recipe;
use crate::random::Draw;
use xag_core::internal::Bits;

/// Random divisors that count as near, besides the two levels below the gate.
const RANDOM_NEAR: usize = 3;
const MAX_SPARES: usize = 3;
/// The chances, in percent, that a spare gate reads two near divisors, and that it is an AND.
const NEAR_SPARE: usize = 50;
const AND_SPARE: usize = 30;
/// The most divisors that are tried as one fan-in of an AND.
const MAX_COVERS: usize = 8;
const HASH_BITS: u32 = 14;

/// What a move may cost.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The most by which the weighted gate count may rise.
    pub(super) rise: usize,
    /// The weight of an AND, where an XOR weighs 1.
    pub(super) and_weight: usize,
    /// The most ANDs that may be added.
    pub(super) more_ands: usize,
    pub(super) max_depth: Option<usize>,
}

/// Working memory.
pub(super) struct GateMoves<const W: usize> {
    window: Window<W>,
    /// The nodes that may be read, those near the gate first.
    divisors: Vec<usize>,
    /// Their values on the rows that matter.
    values: Vec<Bits<W>>,
    /// Chains of positions in `divisors`, counted from 1, by the hash of what each lacks.
    buckets: Vec<u16>,
    next_in_bucket: Vec<u16>,
    recipes: Vec<Recipe>,
    may_add_and: bool,
    result: Network<W>,
}

fn bucket<const W: usize>(value: Bits<W>) -> usize {
    (value.fingerprint() >> (64 - HASH_BITS)) as usize
}

impl<const W: usize> GateMoves<W> {
    pub(super) fn new(network: &Network<W>) -> Self {
        Self {
            window: Window::new(),
            divisors: Vec::new(),
            values: Vec::new(),
            buckets: vec![0; 1 << HASH_BITS],
            next_in_bucket: Vec::new(),
            recipes: Vec::new(),
            may_add_and: false,
            result: network.clone(),
        }
    }

    /// Tries to rebuild a random gate of `network`, which has one.
    pub(super) fn step(&mut self, network: &mut Network<W>, allowance: Allowance, rng: &mut Rng) {
        let nodes = network.nodes.len();
        let gate = network.first_gate + rng.below(network.gates());
        self.window.focus(network, gate, allowance.max_depth);
        let gate_is_and = usize::from(network.nodes[gate].is_and);
        let freed_ands = self.window.optional_ands.count_ones() as usize + gate_is_and;
        let freed_xors = self.window.optional.len() + 1 - freed_ands;
        let max_ands = freed_ands + allowance.more_ands;
        let max_weight = freed_xors + freed_ands * allowance.and_weight + allowance.rise;
        self.may_add_and = max_ands > 0 && max_weight >= allowance.and_weight;
        let near = self.list_divisors(network, max_weight, rng);
        self.list_recipes(network.values[gate] & self.window.care, near, max_weight);

        let mut chosen = None;
        let mut affordable = 0;
        for &recipe in &self.recipes {
            let Some((ands, xors)) = recipe.price(&self.window, network.nodes[gate]) else {
                continue;
            };
            if ands <= max_ands && xors + ands * allowance.and_weight <= max_weight {
                affordable += 1;
                if rng.below(affordable) == 0 {
                    chosen = Some(recipe);
                }
            }
        }
        let Some(recipe) = chosen else {
            return network.truncate(nodes);
        };
        let replacement = recipe.build(&mut self.window, network);
        self.window.replace(network, replacement, &mut self.result);
        std::mem::swap(network, &mut self.result);
    }

    /// Returns how many divisors count as near.
    fn list_divisors(
        &mut self,
        network: &mut Network<W>,
        max_weight: usize,
        rng: &mut Rng,
    ) -> usize {
        let marks = &self.window.marks;
        self.divisors.clear();
        self.divisors
            .extend((1..marks.len()).filter(|&node| !marks[node].is_dependent));
        let mut near = 0;
        let mut bring_near = |divisors: &mut [usize], node: usize| {
            if let Some(offset) = divisors[near..].iter().position(|&other| other == node) {
                divisors.swap(near, near + offset);
                near += 1;
            }
        };
        for fanin in network.nodes[self.window.gate].fanins() {
            bring_near(&mut self.divisors, fanin);
            for below in network.nodes[fanin].fanins() {
                bring_near(&mut self.divisors, below);
            }
        }
        for _ in 0..RANDOM_NEAR {
            let node = rng.pick(&self.divisors);
            bring_near(&mut self.divisors, node);
        }
        let spares = if max_weight < 3 {
            0
        } else {
            rng.below(MAX_SPARES + 1)
        };
        for _ in 0..spares {
            let a = rng.pick(&self.divisors[..near]);
            let among = if rng.chance(NEAR_SPARE) {
                near
            } else {
                self.divisors.len()
            };
            let b = rng.pick(&self.divisors[..among]);
            let spare = Node::new(self.may_add_and && rng.chance(AND_SPARE), a, b);
            if a != b && !self.window.optional.contains(&spare) {
                self.divisors.push(self.window.add(network, spare));
                let last = self.divisors.len() - 1;
                self.divisors.swap(near, last);
                near += 1;
            }
        }
        let care = self.window.care;
        self.values.clear();
        self.values.extend(
            self.divisors
                .iter()
                .map(|&node| network.values[node] & care),
        );
        near
    }

    /// Lists ways to get `target`. The inner one of two gates reads a near divisor.
    fn list_recipes(&mut self, target: Bits<W>, near: usize, max_weight: usize) {
        let (divisors, values, recipes) = (&self.divisors[..], &self.values[..], &mut self.recipes);
        recipes.clear();
        if target.is_zero() {
            return recipes.push(Recipe::Copy(0));
        }
        let (buckets, next) = (
            &mut self.buckets[..1 << HASH_BITS],
            &mut self.next_in_bucket,
        );
        next.clear();
        for (position, &value) in values.iter().enumerate() {
            next.push(std::mem::replace(
                &mut buckets[bucket(value ^ target)],
                position as u16 + 1,
            ));
        }
        // The divisors that give the target when added to `value`.
        let completing = |value: Bits<W>| {
            let link = |link: u16| usize::from(link).checked_sub(1);
            let next = &next[..];
            std::iter::successors(link(buckets[bucket(value)]), move |&at| link(next[at]))
                .filter(move |&at| values[at] ^ target == value)
        };
        recipes.extend(completing(Bits::ZERO).map(|at| Recipe::Copy(divisors[at])));
        let mut covers_left = if self.may_add_and { MAX_COVERS } else { 0 };
        let pairs = if max_weight < 2 { 0 } else { near };
        for (first, (&a, &value)) in divisors.iter().zip(values).enumerate() {
            for second in completing(value).filter(|&second| second > first) {
                recipes.push(Recipe::One(Node::new(false, a, divisors[second])));
            }
            if first < pairs {
                for (&b, &other) in divisors.iter().zip(values).skip(first + 1) {
                    let mut complete = |is_and: bool, inner: Bits<W>| {
                        for third in completing(inner) {
                            let (node, inner) = (divisors[third], Node::new(is_and, a, b));
                            recipes.push(Recipe::Two {
                                is_and: false,
                                node,
                                inner,
                            });
                        }
                    };
                    complete(false, value ^ other);
                    if self.may_add_and {
                        complete(true, value & other);
                    }
                }
            }
            if covers_left > 0 && value & target == target && value != target {
                covers_left -= 1;
                list_products(divisors, values, first, target, pairs, recipes);
            }
        }
        for &value in values {
            buckets[bucket(value ^ target)] = 0;
        }
    }
}
/// Lists the ways to get `target` as an AND with the divisor at `cover`, which holds its 1s.
fn list_products<const W: usize>(
    divisors: &[usize],
    values: &[Bits<W>],
    cover: usize,
    target: Bits<W>,
    pairs: usize,
    recipes: &mut Vec<Recipe>,
) {
    let (node, rows) = (divisors[cover], values[cover]);
    for (first, (&a, &value)) in divisors.iter().zip(values).enumerate() {
        let value = value & rows;
        if value == target && first > cover {
            recipes.push(Recipe::One(Node::new(true, node, a)));
        }
        if first < pairs {
            for (&b, &other) in divisors.iter().zip(values).skip(first + 1) {
                for (is_and, inner) in [(false, value ^ (other & rows)), (true, value & other)] {
                    if inner == target {
                        let inner = Node::new(is_and, a, b);
                        recipes.push(Recipe::Two {
                            is_and: true,
                            node,
                            inner,
                        });
                    }
                }
            }
        }
    }
}
