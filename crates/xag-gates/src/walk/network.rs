//! A circuit with the value of each node on some rows, changed one gate at a time.

use xag_core::Signal;
use xag_core::internal::Bits;

use super::nodes::{Nodes, passing};
use crate::graph::{Gate, Graph, Node};
use crate::library::{Library, Price};
use crate::table::{self, COPY, Table};

/// Counted as the readers of the constant and the inputs, which never die.
const IMMORTAL: u32 = 1 << 30;

/// A way to compute the gate in focus on the rows where it matters.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) gate: Gate,
    /// A new gate, which `gate` reads as [`Network::spare`].
    pub(super) inner: Option<Gate>,
    /// Whether the node is to have the inverse of `gate`, so that its readers must make up for it.
    pub(super) is_inverted: bool,
}

/// What is kept for each node, in a topological order.
#[derive(Default)]
struct Columns<const W: usize> {
    gates: Vec<Gate>,
    values: Vec<Bits<W>>,
    /// The gates and outputs that read it.
    readers: Vec<u32>,
}

/// `TERNARY` says whether a gate may read three nodes.
pub(super) struct Network<'a, const W: usize, const TERNARY: bool> {
    pub(super) library: &'a Library,
    inputs: usize,
    nodes: Columns<W>,
    outputs: Vec<Signal>,
    pub(super) price: Price,
    focus: usize,
    /// The nodes that do not depend on the gate in focus, and the later ones that do.
    pub(super) divisors: Nodes,
    dependents: Nodes,
    marks: Vec<bool>,
    /// The value of each node while the gate in focus is inverted.
    flipped: Vec<Bits<W>>,
    /// The tables that make up for an inverted gate, and whether each inverts its own node.
    patches: Vec<(usize, Table, bool)>,
    reordered: Columns<W>,
    images: Vec<Node>,
}

impl<'a, const W: usize, const TERNARY: bool> Network<'a, W, TERNARY> {
    const ARITY: usize = 2 + TERNARY as usize;

    /// `columns` has the values of the inputs. Every gate of `graph` is read.
    pub(super) fn new(graph: &Graph, columns: &[Bits<W>], library: &'a Library) -> Self {
        let mut values = [&[Bits::ZERO], columns].concat();
        graph.simulate(&mut values);
        let mut readers = vec![0; graph.nodes()];
        readers[..=graph.inputs].fill(IMMORTAL);
        let fanins = graph
            .gates
            .iter()
            .flat_map(|gate| gate.fanins.map(|it| it as usize));
        fanins
            .chain(graph.outputs.iter().map(|it| it.node()))
            .for_each(|it| readers[it] += 1);
        let gates = [&vec![Gate::default(); 1 + graph.inputs][..], &graph.gates].concat();
        Self {
            library,
            inputs: graph.inputs,
            flipped: Vec::new(),
            nodes: Columns {
                gates,
                values,
                readers,
            },
            outputs: graph.outputs.clone(),
            price: graph.price(library),
            focus: 0,
            divisors: Nodes::default(),
            dependents: Nodes::default(),
            marks: Vec::new(),
            patches: Vec::new(),
            reordered: Columns::default(),
            images: Vec::new(),
        }
    }

    pub(super) fn graph(&self) -> Graph {
        let gates = (0..)
            .zip(self.nodes.gates.iter().copied())
            .skip(1 + self.inputs);
        Graph::of_gates(self.inputs, self.nodes.gates.len(), gates, &self.outputs)
    }

    pub(super) fn gate_count(&self) -> usize {
        self.nodes.gates.len() - 1 - self.inputs
    }

    #[inline]
    pub(super) fn gate(&self, node: Node) -> Gate {
        self.nodes.gates[node as usize]
    }

    #[inline]
    pub(super) fn values(&self) -> &[Bits<W>] {
        &self.nodes.values
    }

    #[inline]
    pub(super) fn value(&self, node: Node) -> &Bits<W> {
        &self.nodes.values[node as usize]
    }

    #[inline]
    pub(super) fn readers(&self, node: Node) -> u32 {
        self.nodes.readers[node as usize]
    }

    #[inline]
    pub(super) fn evaluate(&self, gate: Gate) -> Bits<W> {
        table::evaluate::<W, TERNARY>(gate.table, gate.fanins.map(|it| self.value(it)))
    }

    /// The number that the next new gate will have.
    pub(super) fn spare(&self) -> Node {
        self.nodes.gates.len() as Node
    }

    /// Whether a gate would die with the one in focus.
    pub(super) fn frees_a_gate(&self) -> bool {
        let fanins = &self.nodes.gates[self.focus].fanins[..Self::ARITY];
        fanins
            .iter()
            .fold(false, |any, &it| any | (self.readers(it) == 1))
    }

    /// Turns to the gate with this number. Returns its node, and the rows where it matters.
    pub(super) fn focus_on(&mut self, gate: usize) -> (Node, Bits<W>) {
        let focus = 1 + self.inputs + gate;
        self.focus = focus;
        self.find_dependents();
        let Columns { gates, values, .. } = &self.nodes;
        if self.is_output(focus) {
            return (focus as Node, Bits::ONES);
        }
        // Copying all is cheaper than a choice for each operand, as long as the values are short.
        match W {
            1 => self.flipped.clone_from(values),
            _ => self.flipped.resize(values.len(), Bits::ZERO),
        }
        let (flipped, marks) = (&mut self.flipped[..], &self.marks[..]);
        flipped[focus] = !values[focus];
        self.dependents.for_each(|node| {
            let gate = gates[node];
            let operand = |fanin: usize| {
                std::hint::select_unpredictable(
                    W == 1 || marks[fanin],
                    &flipped[fanin],
                    &values[fanin],
                )
            };
            let operands = [0, 1, Self::ARITY - 1].map(|at| operand(gate.fanins[at] as usize));
            flipped[node] = table::evaluate::<W, TERNARY>(gate.table, operands);
        });
        let changes = self
            .outputs
            .iter()
            .map(|it| it.node())
            .filter(|&it| W == 1 || marks[it])
            .map(|it| flipped[it] ^ values[it]);
        (focus as Node, changes.fold(Bits::ZERO, |all, it| all | it))
    }

    fn is_output(&self, node: usize) -> bool {
        self.outputs
            .iter()
            .fold(false, |any, it| any | (it.node() == node))
    }

    fn find_dependents(&mut self) {
        let (gates, focus) = (&self.nodes.gates[..], self.focus);
        self.marks.clear();
        self.marks.resize(gates.len(), false);
        let marks = &mut self.marks[..gates.len()];
        marks[focus] = true;
        self.dependents.0.clear();
        self.divisors.0.clear();
        for first in (0..gates.len()).step_by(64) {
            let (mut word, end) = (0, gates.len().min(first + 64));
            for node in first.max(focus + 1)..end {
                let fanins = &gates[node].fanins[..Self::ARITY];
                let mark = fanins
                    .iter()
                    .fold(false, |any, &it| any | marks[it as usize]);
                marks[node] = mark;
                word |= u64::from(mark) << (node % 64);
            }
            self.dependents.0.push(word);
            self.divisors.0.push(!word & u64::MAX >> (first + 64 - end));
        }
        self.divisors.0[focus / 64] ^= 1 << (focus % 64);
    }

    /// Makes the change, unless the library lacks a table for it or it adds more than this weight.
    pub(super) fn try_change(&mut self, change: Change, max_rise: i64, coin: u64) -> bool {
        self.patches.clear();
        let mut rise = match change.is_inverted.then(|| self.plan_patches(coin)) {
            Some(Some(price)) => price,
            Some(None) => return false,
            None => Price::default(),
        };
        let (focus, spare) = (self.focus, self.spare() as usize);
        if let Some(inner) = change.inner {
            self.nodes.gates.push(inner);
            self.nodes.readers.push(0);
        }
        let old = self.nodes.gates[focus];
        let new = Gate {
            table: table::inverted_if(change.gate.table, change.is_inverted),
            ..change.gate
        };
        rise += self.hold(new);
        let released = self.release(old);
        if (rise - released).weight > max_rise {
            self.hold(old);
            self.release(new);
            self.nodes.gates.truncate(spare);
            self.nodes.readers.truncate(spare);
            return false;
        }
        self.price += rise - released;
        if let Some(inner) = change.inner {
            self.nodes.values.push(self.evaluate(inner));
        }
        self.nodes.gates[focus] = new;
        self.update_values(self.evaluate(change.gate));
        self.apply_patches();
        let has_deaths = old.fanins.iter().any(|&it| self.readers(it) == 0);
        if has_deaths
            || change.inner.is_some()
            || new.table == COPY
            || new.fanins.iter().any(|&it| it as usize > focus)
        {
            self.reorder(spare);
        }
        true
    }

    /// Counts `gate` as a reader. Returns its price and that of the gates which it brings to life.
    fn hold(&mut self, gate: Gate) -> Price {
        let mut price = self.library.price(gate.table);
        for &fanin in &gate.fanins[..Self::ARITY] {
            self.nodes.readers[fanin as usize] += 1;
            if self.readers(fanin) == 1 {
                price += self.hold(self.gate(fanin));
            }
        }
        price
    }

    /// Undoes [`hold`](Self::hold).
    fn release(&mut self, gate: Gate) -> Price {
        let mut price = self.library.price(gate.table);
        for &fanin in &gate.fanins[..Self::ARITY] {
            self.nodes.readers[fanin as usize] -= 1;
            if self.readers(fanin) == 0 {
                price += self.release(self.gate(fanin));
            }
        }
        price
    }

    /// Each reader of an inverted node takes another table, and may pass the inversion on.
    fn plan_patches(&mut self, mut coin: u64) -> Option<Price> {
        let library = self.library;
        if !library.inverts_outputs && self.is_output(self.focus) {
            return None;
        }
        // From here on, the marks are on the inverted nodes.
        self.marks.fill(false);
        self.marks[self.focus] = true;
        self.patches.push((self.focus, 0, true));
        let mut rise = Price::default();
        for node in self.focus + 1..self.nodes.gates.len() {
            let gate = self.nodes.gates[node];
            let inverted = (0..Self::ARITY).filter(|&at| self.marks[gate.fanins[at] as usize]);
            let kept = inverted.fold(gate.table, table::with_inverted);
            if kept == gate.table {
                continue;
            }
            coin = coin.rotate_left(2);
            let passes_on = library.has(!kept)
                && (!library.has(kept) || coin & 3 == 0)
                && (library.inverts_outputs || !self.is_output(node));
            let table = Some(table::inverted_if(kept, passes_on)).filter(|&it| library.has(it))?;
            rise += library.price(table) - library.price(gate.table);
            self.marks[node] = passes_on;
            self.patches.push((node, table, passes_on));
        }
        Some(rise)
    }

    /// A dependent has its other value on the rows where the gate in focus changes.
    fn update_values(&mut self, value: Bits<W>) {
        let (values, flipped) = (&mut self.nodes.values[..], &self.flipped[..]);
        let changed = std::mem::replace(&mut values[self.focus], value) ^ value;
        if !changed.is_zero() {
            self.dependents
                .for_each(|node| values[node] = values[node] & !changed | flipped[node] & changed);
        }
    }

    fn apply_patches(&mut self) {
        for &(node, table, is_inverted) in &self.patches {
            if node != self.focus {
                self.nodes.gates[node].table = table;
            }
            if is_inverted {
                self.nodes.values[node] ^= Bits::ONES;
                for output in &mut self.outputs {
                    *output = output.invert_if(output.node() == node);
                }
            }
        }
    }

    /// Puts the living divisors first, then the new gate and the one in focus, unless that is a wire.
    fn reorder(&mut self, spare: usize) {
        let (old, new, focus) = (&mut self.nodes, &mut self.reordered, self.focus);
        let count = old.gates.len();
        for (word, readers) in self.divisors.0.iter_mut().zip(old.readers.chunks(64)) {
            *word &= passing(readers, |&count| count != 0);
        }
        let wire = Some(old.gates[focus])
            .filter(|it| it.table == COPY)
            .map(|it| it.fanins[0] as usize);
        if let Some(source) = wire {
            old.readers[source] += old.readers[focus] - 1;
        }
        new.gates.resize(count, Gate::default());
        new.values.resize(count, Bits::ZERO);
        new.readers.resize(count, 0);
        self.images.resize(count, 0);
        let (gates, values, readers) = (
            &mut new.gates[..count],
            &mut new.values[..count],
            &mut new.readers[..count],
        );
        let (images, mut next) = (&mut self.images[..count], 0);
        let mut copy = |node: usize, images: &mut [Node]| {
            gates[next] = old.gates[node].renamed(|it| images[it as usize]);
            (values[next], readers[next], images[node]) =
                (old.values[node], old.readers[node], next as Node);
            next += 1;
        };
        self.divisors.for_each(|node| copy(node, images));
        if spare < count && old.readers[spare] != 0 {
            copy(spare, images);
        }
        match wire {
            Some(source) => images[focus] = images[source],
            None => copy(focus, images),
        }
        self.dependents.for_each(|node| copy(node, images));
        for output in &mut self.outputs {
            *output = Signal::new(images[output.node()] as usize, output.is_inverted());
        }
        new.gates.truncate(next);
        new.values.truncate(next);
        new.readers.truncate(next);
        std::mem::swap(old, new);
    }
}
