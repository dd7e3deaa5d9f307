//! One random change to a circuit of products that keeps its outputs.
//!
//! A gate matters only on some rows. On those, for a chosen factor `h`, the ways to write it as
//! `h b + c` over the terms that do not depend on it are the solutions of a linear system.

use fastrand::Rng;

use super::products::Products;
use super::system::System;
use crate::random::Draw;
use xag_core::internal::Bits;

/// The chances, in percent, that a rewrite keeps a factor of the gate, and that it starts from a
/// random cofactor.
const KEEP_FACTOR: usize = 70;
const RANDOM_COFACTOR: usize = 20;
/// The chances that a random factor takes a factor of a gate and not the gate, and that it goes on.
const BORROW_FACTOR: usize = 70;
const LONGER_FACTOR: usize = 40;

/// The gate under change, what surrounds it, and working memory.
pub(super) struct ProductMoves<const W: usize> {
    max_depth: Option<usize>,
    gate: usize,
    /// The rows on which the gate decides an output.
    care: Bits<W>,
    dependents: Vec<usize>,
    independents: Vec<usize>,
    /// The terms that may be added to the gate.
    addends: Vec<usize>,
    /// The terms that are shallow enough to be in a factor of the gate.
    shallow: Bits<W>,
    /// The sums that hold the gate, less all that depends on it.
    readers: Vec<Bits<W>>,
    changes: Vec<Bits<W>>,
    depths: Vec<usize>,
    system: System<W>,
}

impl<const W: usize> ProductMoves<W> {
    pub(super) fn new(circuit: &Products<W>, max_depth: Option<usize>) -> Self {
        Self {
            max_depth,
            gate: 0,
            care: Bits::ZERO,
            dependents: Vec::new(),
            independents: Vec::new(),
            addends: Vec::new(),
            shallow: Bits::ONES,
            readers: Vec::new(),
            changes: vec![Bits::ZERO; circuit.values.len()],
            depths: vec![0; circuit.values.len()],
            system: System::default(),
        }
    }

    /// Removes or rewrites a random gate of `circuit`, which has one. With `grow` it may add one.
    /// Says whether it found a move.
    pub(super) fn step(&mut self, circuit: &mut Products<W>, grow: bool, rng: &mut Rng) -> bool {
        self.focus(circuit, rng.below(circuit.ands()));
        self.list_addends(circuit, rng);
        let change = if grow {
            self.split(circuit, rng)
        } else {
            self.remove(circuit).or_else(|| {
                let factor = if rng.chance(KEEP_FACTOR) {
                    Self::side(circuit, self.gate, rng)
                } else {
                    self.random_factor(circuit, rng)
                };
                self.rewrite(circuit, factor, rng)
            })
        };
        if let Some(change) = change {
            circuit.order.clone_from(&self.independents);
            circuit.order.push(self.gate);
            circuit.order.extend(&self.dependents);
            circuit.add_to_readers(self.gate, change, &self.dependents);
            circuit.drop_dead_gates();
        }
        change.is_some()
    }

    /// Inverts the gate at `position` on every row, and sees what follows.
    fn focus(&mut self, circuit: &Products<W>, position: usize) {
        let gate = circuit.order[position];
        self.gate = gate;
        self.changes[gate] = Bits::ONES;
        self.dependents.clear();
        self.independents.clear();
        self.independents.extend(&circuit.order[..position]);
        let mut changed = Bits::unit(gate);
        for &later in &circuit.order[position + 1..] {
            if (circuit.fanins(later) & changed).is_zero() {
                self.independents.push(later);
                continue;
            }
            let [a, b] = circuit.factors[later]
                .map(|sum| sum.sum_of(&circuit.values) ^ (sum & changed).sum_of(&self.changes));
            self.changes[later] = (a & b) ^ circuit.values[later];
            changed |= Bits::unit(later);
            self.dependents.push(later);
        }
        self.care = Bits::ZERO;
        for &output in &circuit.outputs {
            self.care |= (output & changed).sum_of(&self.changes);
        }
        let factors = (self.dependents.iter()).flat_map(|&later| &circuit.factors[later]);
        let readers = factors.chain(&circuit.outputs).filter(|sum| sum.get(gate));
        self.readers.clear();
        self.readers.extend(readers.map(|&sum| sum & !changed));
    }

    /// Inputs come first and late gates last, so that solutions leave most gates free to change.
    fn list_addends(&mut self, circuit: &Products<W>, rng: &mut Rng) {
        self.addends.clear();
        self.addends.extend(0..circuit.first_gate);
        self.addends.extend(&self.independents);
        if let Some(max_depth) = self.max_depth {
            self.keep_within(circuit, max_depth);
        }
        rng.mix(&mut self.addends[..circuit.first_gate]);
    }

    fn keep_within(&mut self, circuit: &Products<W>, max_depth: usize) {
        let deepest = |depths: &[usize], terms: Bits<W>| {
            terms.ones().map(|term| depths[term]).max().unwrap_or(0)
        };
        self.depths.fill(0);
        self.depths[self.gate] = 1;
        let mut height = 0;
        for &later in &self.dependents {
            let below = deepest(&self.depths, circuit.fanins(later));
            self.depths[later] = below + 1;
            height = height.max(below);
        }
        let allowed = max_depth - height;
        self.shallow = Bits::ONES;
        for &other in &self.independents {
            self.depths[other] = 1 + deepest(&self.depths, circuit.fanins(other));
            self.shallow ^= Bits::unit(other).only_if(self.depths[other] >= allowed);
        }
        self.addends.retain(|&term| self.depths[term] <= allowed);
    }

    /// One of the three sums of which any two make `gate`, up to linear terms.
    fn side(circuit: &Products<W>, gate: usize, rng: &mut Rng) -> Bits<W> {
        let [a, b] = circuit.factors[gate];
        rng.pick(&[a, b, a ^ b])
    }

    /// A sum of a few terms and factors that the gate may read.
    fn random_factor(&self, circuit: &Products<W>, rng: &mut Rng) -> Bits<W> {
        let mut factor = Bits::ZERO;
        loop {
            let term = rng.pick(&self.addends);
            factor ^= match term {
                0 => Self::side(circuit, self.gate, rng),
                _ if term >= circuit.first_gate && rng.chance(BORROW_FACTOR) => {
                    Self::side(circuit, term, rng)
                }
                _ => Bits::unit(term),
            };
            if !rng.chance(LONGER_FACTOR) {
                return factor & self.shallow;
            }
        }
    }

    /// What to add to the gate's readers so that they do without it.
    fn remove(&mut self, circuit: &Products<W>) -> Option<Bits<W>> {
        self.system.clear();
        for &term in &self.addends {
            self.system.push(circuit.values[term] & self.care, term);
        }
        let mut change = Bits::unit(self.gate);
        let target = circuit.values[self.gate] & self.care;
        let solved = self.system.solve(target, |term| change ^= Bits::unit(term));
        solved.then_some(change)
    }

    /// Makes `factor` a factor of the gate if it can be one, and says what its readers must add.
    fn rewrite(
        &mut self,
        circuit: &mut Products<W>,
        factor: Bits<W>,
        rng: &mut Rng,
    ) -> Option<Bits<W>> {
        // Solving for a whole reader keeps that reader short, which is how other gates die.
        let mut change = rng.pick(&self.readers);
        if self.max_depth.is_some() {
            let usable =
                (self.addends.iter()).fold(Bits::ZERO, |all, &term| all | Bits::unit(term));
            change = change & usable;
        }
        let mut cofactor = Bits::ZERO;
        if rng.chance(RANDOM_COFACTOR) {
            cofactor = self.random_factor(circuit, rng);
        }
        let value = |sum: Bits<W>| sum.sum_of(&circuit.values);
        let active = value(factor) & self.care;
        let target =
            (circuit.values[self.gate] ^ value(change) ^ (value(cofactor) & active)) & self.care;
        self.system.clear();
        for &term in &self.addends {
            self.system.push(circuit.values[term] & self.care, 2 * term);
            if self.shallow.get(term) {
                self.system
                    .push(circuit.values[term] & active, 2 * term + 1);
            }
        }
        let solved = self.system.solve(target, |label| {
            change ^= Bits::unit(label / 2).only_if(label % 2 == 0);
            cofactor ^= Bits::unit(label / 2).only_if(label % 2 == 1);
        });
        solved.then(|| {
            circuit.set(self.gate, [factor, cofactor]);
            change
        })
    }

    /// Splits the gate by `a b = a (b + d) + a d`.
    fn split(&mut self, circuit: &mut Products<W>, rng: &mut Rng) -> Option<Bits<W>> {
        let spare = circuit.free_slot()?;
        let [a, b] = circuit.factors[self.gate];
        let (a, b, change) = rng.pick(&[(a, b, Bits::ZERO), (b, a, Bits::ZERO), (a ^ b, a, a)]);
        let d = self.random_factor(circuit, rng);
        circuit.set(spare, [a, d]);
        circuit.set(self.gate, [a, b ^ d]);
        self.independents.push(spare);
        Some(change ^ Bits::unit(spare))
    }
}
