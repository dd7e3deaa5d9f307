//! One step of the walk: a random gate is made anew from one or two cells.

use fastrand::Rng;
use xag_core::internal::Bits;

use super::network::{Change, Network};
use super::pairs::{Pairs, Target};
use super::selections::Selections;
use super::triples::{Triples, occupied};
use crate::graph::{Gate, Node};
use crate::library::{Library, UNIT_WEIGHT};
use crate::table::{self, COPY, OPERANDS, Table, XOR};

// Chances, in percent.
/// Of two cells where one may be added, without `lut3` and with it.
const TWO_CELLS: [u32; 2] = [50, 25];
/// That the outer of two cells is a selection, else an XOR, and then an inverter.
const OUTER_SELECTION: u32 = 60;
const OUTER_XOR: u32 = 25;
const OUTER_INVERTER: u32 = 5;
/// That an operand of the outer cell is near the gate, without `lut3` and with it.
const NEAR: [u32; 2] = [30, 70];
/// That a gate with no other way is inverted, and that a selection is sought inverted.
const INVERSION: u32 = 10;

/// Working memory.
pub(super) struct Moves<const W: usize> {
    pub(super) rng: Rng,
    /// The divisors but the constant.
    divisors: Vec<Node>,
    /// What the gate in focus reads, and what those read.
    near: Vec<Node>,
    pairs: Pairs<W>,
    selections: Selections<W>,
    triples: Triples,
    has_lut3: bool,
}

/// A gate whose first operand is still to be found, and the target for that.
type Outer<const W: usize> = (Gate, Target<W>);

/// Any table with these rows of 0s and of 1s.
fn completed([zeros, ones]: [Table; 2], rng: &mut Rng) -> Option<Table> {
    (zeros & ones == 0).then(|| rng.u8(..) & !zeros | ones)
}

impl<const W: usize> Moves<W> {
    pub(super) fn new(library: &Library, rng: Rng) -> Self {
        Self {
            rng,
            divisors: Vec::new(),
            near: Vec::new(),
            pairs: Pairs::new(),
            selections: Selections::default(),
            triples: Triples::new(),
            has_lut3: library.has_lut3(),
        }
    }

    #[inline]
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    /// Tries one change that adds at most this weight. The network has an input and a gate.
    pub(super) fn step<const T: bool>(
        &mut self,
        network: &mut Network<W, T>,
        max_rise: i64,
    ) -> bool {
        let (node, care) = network.focus_on(self.below(network.gate_count()));
        let target = [care & !*network.value(node), care & *network.value(node)];
        self.pairs.scan(
            &network.divisors,
            network.values(),
            &target,
            self.rng.u64(..),
        );
        if let Some(first) = self.pairs.copies.first() {
            // The constant comes first, and frees the most.
            let place = if first.fanins[0] == 0 {
                0
            } else {
                self.below(self.pairs.copies.len())
            };
            let gate = self.pairs.copies[place];
            let change = Change {
                gate,
                inner: None,
                is_inverted: gate.table != COPY,
            };
            if network.try_change(change, max_rise, self.rng.u64(..)) {
                return true;
            }
        }
        let old = network.gate(node);
        self.divisors.clear();
        network
            .divisors
            .for_each(|it| self.divisors.push(it as Node));
        self.divisors.swap_remove(0);
        self.near.clear();
        for fanin in old.fanins.into_iter().filter(|&it| it != 0) {
            self.near.push(fanin);
            self.near
                .extend(network.gate(fanin).fanins.iter().filter(|&&it| it != 0));
        }
        let may_add = max_rise >= UNIT_WEIGHT / 4 || network.frees_a_gate();
        let change = match may_add && self.chance(TWO_CELLS[usize::from(self.has_lut3)]) {
            true if T && self.has_lut3 && (network.library.is_lut3_cheapest || self.rng.bool()) => {
                self.two_tables(network, &target)
            }
            true => self.two_cells(network, &target),
            false => self.one_cell(network, &target, old),
        };
        change.is_some_and(|change| network.try_change(change, max_rise, self.rng.u64(..)))
    }

    /// The target has been scanned.
    fn one_cell<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
        old: Gate,
    ) -> Option<Change> {
        let library = network.library;
        let is_new = |gate: Gate| {
            let is_read = |node: &Node| old.fanins.contains(node);
            !gate.fanins.iter().all(is_read)
                || network.evaluate(gate) != network.evaluate(old)
                || library.price(gate.table) < library.price(old.table) && library.has(gate.table)
        };
        let is_usable =
            |gate: Gate| (library.has(gate.table) || library.has(!gate.table)) && is_new(gate);
        let (gate, is_inverted) = match self.any_gate(network, target, is_usable) {
            Some(gate) => (gate, !library.has(gate.table)),
            None if library.has(!old.table)
                && !self.has_lut3
                && !library.inverts_outputs
                && self.chance(INVERSION) =>
            {
                (old, true)
            }
            None => return None,
        };
        Some(Change {
            gate,
            inner: None,
            is_inverted,
        })
    }

    /// A random gate that meets the target, which has been scanned.
    fn any_gate<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
        is_usable: impl Fn(Gate) -> bool,
    ) -> Option<Gate> {
        // The search among triples meets the pairs too, but too seldom where those are cheaper.
        let skips_pairs = T && self.has_lut3 && network.library.is_lut3_cheapest;
        let found = if skips_pairs {
            None
        } else {
            self.any_pair(network, target, &is_usable)
        };
        if !T || found.is_some() && self.chance(50) {
            return found;
        }
        let (is_inverted, divisors) = (
            self.chance(INVERSION),
            (&self.divisors[..], network.values()),
        );
        let table = |nodes: [Node; 3], rng: &mut Rng| {
            let table = completed(occupied(nodes.map(|it| *network.value(it)), target), rng)?;
            let gate = Gate {
                fanins: nodes,
                table,
            };
            let reads_all = (0..3).all(|at| table::reads(table, at));
            Some(if reads_all { gate } else { gate.reduced() }).filter(|&it| is_usable(it))
        };
        match self.has_lut3 {
            true => self
                .triples
                .find(divisors, &[*target], &self.near, &mut self.rng, table),
            false => self
                .selections
                .find(divisors, target, is_inverted, &mut self.rng, &is_usable),
        }
        .or(found)
    }

    /// Of two at random, the one whose operands have more readers. That leaves others with none.
    fn any_pair<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
        is_usable: impl Fn(Gate) -> bool,
    ) -> Option<Gate> {
        self.pairs.add_products();
        self.pairs
            .add_sums(&self.divisors, network.values(), target, self.rng.u64(..));
        self.pairs
            .gates
            .extend(self.pairs.copies.iter().filter(|it| it.table != COPY));
        while !self.pairs.gates.is_empty() {
            let [first, second] = [(); 2].map(|()| self.below(self.pairs.gates.len()));
            let rarity = |&place: &usize| {
                let fanins = &self.pairs.gates[place].fanins[..2];
                fanins
                    .iter()
                    .map(|&it| 120 / network.readers(it).min(8))
                    .sum::<u32>()
            };
            let gate = self
                .pairs
                .gates
                .swap_remove(std::cmp::min_by_key(first, second, rarity));
            if is_usable(gate) {
                return Some(gate);
            }
        }
        None
    }

    /// The target has been scanned.
    fn two_cells<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
    ) -> Option<Change> {
        let library = network.library;
        let (mut gate, inner_target) = match T && self.chance(OUTER_SELECTION) {
            true => self.ternary_outer(network, target)?,
            false => self.binary_outer(network, target),
        };
        self.pairs.scan(
            &network.divisors,
            network.values(),
            &inner_target,
            self.rng.u64(..),
        );
        // The twin of a node that is there would only be merged with it again.
        let twin = self
            .pairs
            .copies
            .first()
            .map(|it| *network.value(it.fanins[0]));
        let is_twin = |inner: Gate| {
            let value = network.evaluate(inner);
            twin == Some(value) || twin == Some(!value) && table::reads(inner.table, 1)
        };
        // Either cell may have to be inverted to be in the set.
        let outers = [gate.table, table::with_inverted(gate.table, 0)];
        let first = self.rng.bool();
        let inversions = |inner: Gate| {
            let ways = [
                (first, false),
                (!first, false),
                (first, true),
                (!first, true),
            ];
            ways.into_iter().find(|&(of_inner, of_outer)| {
                let (inner, outer) = (
                    table::inverted_if(inner.table, of_inner),
                    outers[usize::from(of_inner)],
                );
                inner != COPY
                    && inner != 0
                    && library.has(inner)
                    && library.has(table::inverted_if(outer, of_outer))
            })
        };
        let mut inner = self.any_gate(network, &inner_target, |it| {
            inversions(it).is_some() && !is_twin(it)
        })?;
        let (of_inner, is_inverted) = inversions(inner)?;
        (inner.table, gate.table) = (
            table::inverted_if(inner.table, of_inner),
            outers[usize::from(of_inner)],
        );
        Some(Change {
            gate,
            inner: Some(inner),
            is_inverted,
        })
    }

    fn any_divisor(&mut self, near_percent: u32) -> Node {
        let is_near = !self.near.is_empty() && self.chance(near_percent);
        let among = if is_near { &self.near } else { &self.divisors };
        among[self.rng.u32(..among.len() as u32) as usize]
    }

    fn binary_outer<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
    ) -> Outer<W> {
        let (library, spare) = (network.library, network.spare());
        let [for_zeros, for_ones] = [0, 1].map(|side| self.pairs.covers[side].len());
        let has_xor = library.has(XOR) || library.has(!XOR);
        if for_zeros + for_ones == 0
            || self.chance(if has_xor { OUTER_XOR } else { OUTER_INVERTER })
        {
            if !has_xor || !library.inverts_outputs && self.chance(OUTER_INVERTER) {
                return (Gate::unary(!COPY, spare), [target[1], target[0]]);
            }
            let node = self.any_divisor(NEAR[0]);
            let swapped = *network.value(node) & (target[0] | target[1]);
            return (
                Gate::binary(XOR, spare, node),
                target.map(|side| side ^ swapped),
            );
        }
        let place = self.below(for_zeros + for_ones);
        let side = usize::from(place >= for_zeros);
        let cover = &self.pairs.covers[side][place - side * for_zeros];
        let product = OPERANDS[0] & table::inverted_if(OPERANDS[1], cover.is_inverted);
        (
            Gate::binary(table::inverted_if(product, side == 0), spare, cover.node),
            [cover.excess, target[side]],
        )
    }

    /// A random table and second operand, and any third with which it can work.
    fn ternary_outer<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
    ) -> Option<Outer<W>> {
        let tables = &network.library.ternary;
        (0..4).find_map(|_| {
            let (table, second) = (tables[self.below(tables.len())], self.any_divisor(NEAR[0]));
            let wrong = |first: Bits<W>, third: Bits<W>| {
                let value =
                    table::evaluate::<W, true>(table, [&first, network.value(second), &third]);
                value & target[0] | !value & target[1]
            };
            let [as_zero, as_one] = [Bits::ZERO, Bits::ONES]
                .map(|third| wrong(Bits::ZERO, third) & wrong(Bits::ONES, third));
            let turn = self.below(self.divisors.len());
            let (early, late) = self.divisors.split_at(turn);
            let works = |&&node: &&Node| {
                let value = *network.value(node);
                (value & as_one | !value & as_zero).is_zero() && node != second
            };
            let third = *late.iter().chain(early).find(works)?;
            let gate = Gate {
                fanins: [network.spare(), second, third],
                table,
            };
            Some((
                gate,
                [Bits::ONES, Bits::ZERO].map(|first| wrong(first, *network.value(third))),
            ))
        })
    }

    /// Two operands of the outer `lut3` cut the rows into quarters. On each quarter the inner one
    /// must be the target or its inverse, unless the target is constant there.
    fn two_tables<const T: bool>(
        &mut self,
        network: &Network<W, T>,
        target: &Target<W>,
    ) -> Option<Change> {
        let outer = [self.any_divisor(100), self.any_divisor(NEAR[1])];
        let [a, b] = outer.map(|it| *network.value(it));
        let (mut mixed, mut count) = ([[Bits::ZERO; 2]; 4], 0);
        for quarter in [!a & !b, a & !b, !a & b, a & b] {
            mixed[count] = target.map(|side| side & quarter);
            count += usize::from(!mixed[count].iter().any(Bits::is_zero));
        }
        let (values, mixed) = (network.values(), &mixed[..count]);
        let change = |nodes: [Node; 3], rng: &mut Rng| {
            let (operands, mut seen) = (nodes.map(|it| *network.value(it)), [[0; 2]; 4]);
            seen.iter_mut()
                .zip(mixed)
                .for_each(|(seen, it)| *seen = occupied(operands, it));
            let turn = rng.u32(..16) as usize;
            let table = (0..(1 << count) / 2).find_map(|signs: usize| {
                let side = |side: usize| {
                    (0..count).fold(0, |all, at| all | seen[at][side ^ (signs ^ turn) >> at & 1])
                };
                completed([side(0), side(1)], rng)
            })?;
            let inner = Gate {
                fanins: nodes,
                table,
            }
            .reduced();
            let value = network.evaluate(inner);
            if values.iter().any(|&it| it == value || it == !value) {
                return None;
            }
            let table = completed(occupied([value, a, b], target), rng)?;
            let gate = Gate {
                fanins: [network.spare(), outer[0], outer[1]],
                table,
            }
            .reduced();
            Some(Change {
                gate,
                inner: Some(inner),
                is_inverted: false,
            })
        };
        self.triples.find(
            (&self.divisors, values),
            mixed,
            &self.near,
            &mut self.rng,
            change,
        )
    }
}
