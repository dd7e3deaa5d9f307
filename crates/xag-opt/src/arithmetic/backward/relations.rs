//! Integer relations between a node and those just before it, found from their truth tables.
//!
//! A full adder has `x + y + z = sum + 2 carry` however it is spelled. Where a tool has merged adders,
//! a like relation holds among more nodes.

use rustc_hash::FxHashMap;
use xag_core::internal::{Bits, Readers, Work};
use xag_core::{Gate, Signal, Xag};

/// A cell of the rule of integers has no more variables.
const MAX_LEAVES: usize = 10;
const MAX_NODES: usize = 60;
const MAX_GATES: usize = 200;
/// The numbers of leaves at which a relation is looked for.
const LEAVES: [usize; 4] = [3, 5, 7, MAX_LEAVES];
/// The rule takes no more nodes in a product.
pub(super) const MAX_DEGREE: usize = 6;

/// Less than this is an error of rounding.
const EPSILON: f64 = 1e-6;

/// The sum of the `nodes` and the `products`, each times its factor, is 0.
pub(super) struct Relation {
    /// The first has the factor 1, and any later node has an even one. Or it is the latest, and has 2 or 4.
    pub(super) nodes: Vec<(usize, i8)>,
    /// Of leaves of the window.
    pub(super) products: Vec<(Vec<usize>, i64)>,
    /// The window that shows it, in rising order.
    pub(super) gates: Vec<usize>,
}

/// Some nodes that are taken for free, and gates on them.
#[derive(Clone)]
struct Window {
    leaves: Vec<usize>,
    gates: Vec<usize>,
}

impl Window {
    fn holds(&self, node: usize) -> bool {
        node == 0 || self.leaves.contains(&node) || self.gates.contains(&node)
    }

    /// The fan-ins that would join the leaves if `leaf` were opened.
    fn further(&self, xag: &Xag, leaf: usize) -> impl Iterator<Item = usize> {
        let fanins = xag.gate(leaf).into_iter().flat_map(Gate::fanins);
        fanins.map(Signal::node).filter(|&it| !self.holds(it))
    }

    fn open(&mut self, xag: &Xag, leaf: usize) {
        self.leaves.retain(|&other| other != leaf);
        self.gates.push(leaf);
        let further = Vec::from_iter(self.further(xag, leaf));
        self.leaves.extend(further);
    }

    /// The truth table of each leaf and gate. The gates are in rising order.
    fn tables<const W: usize>(&self, xag: &Xag) -> FxHashMap<usize, Bits<W>> {
        let column = |index: usize| {
            Bits(std::array::from_fn(|word| match index.checked_sub(6) {
                None => !(u64::MAX / ((1 << (1 << index)) + 1)),
                Some(high) => (word as u64 >> high & 1).wrapping_neg(),
            }))
        };
        let mut tables = FxHashMap::from_iter([(0, Bits::ZERO)]);
        tables.reserve(self.leaves.len() + self.gates.len());
        tables.extend(self.leaves.iter().copied().zip((0..).map(column)));
        for (&node, gate) in self
            .gates
            .iter()
            .filter_map(|it| Some((it, xag.gate(*it)?)))
        {
            let [a, b] = gate
                .fanins()
                .map(|it| tables[&it.node()] ^ Bits::ONES.only_if(it.is_inverted()));
            tables.insert(node, if gate.is_and() { a & b } else { a ^ b });
        }
        tables
    }
}

pub(super) struct Relations<'a> {
    xag: &'a Xag,
    readers: Readers,
    is_inside: Vec<bool>,
    pub(super) work: Work,
}

impl<'a> Relations<'a> {
    pub(super) fn new(xag: &'a Xag) -> Self {
        Self {
            xag,
            readers: Readers::new(xag),
            is_inside: vec![false; xag.nodes()],
            work: Work::ZERO,
        }
    }

    /// The gate `node` as a polynomial in the nearest inputs and nodes that are `fixed`. If those are
    /// too many, in its fan-ins.
    pub(super) fn polynomial(&mut self, node: usize, is_fixed: impl Fn(usize) -> bool) -> Relation {
        let own = self.gate_alone(node);
        let mut window = own.clone();
        let is_open = |leaf: &&usize| **leaf > self.xag.inputs() && !is_fixed(**leaf);
        while let Some(&leaf) = window.leaves.iter().filter(is_open).max()
            && window.gates.len() < MAX_GATES
        {
            window.open(self.xag, leaf);
        }
        let near = (window.leaves.len() <= MAX_LEAVES).then(|| self.multiplied_out(node, window));
        let fits = |it: &Relation| {
            it.products
                .iter()
                .all(|(nodes, _)| nodes.len() <= MAX_DEGREE)
        };
        near.filter(fits)
            .unwrap_or_else(|| self.multiplied_out(node, own))
    }

    fn multiplied_out(&mut self, node: usize, mut window: Window) -> Relation {
        window.gates.sort_unstable();
        let (table, rows) = (
            window.tables::<16>(self.xag)[&node],
            1usize << window.leaves.len(),
        );
        let mut values = Vec::from_iter((0..rows).map(|row| -i64::from(table.get(row))));
        for leaf in (0..window.leaves.len()).map(|index| 1 << index) {
            for row in (0..rows).filter(|row| row & leaf != 0) {
                values[row] -= values[row ^ leaf];
            }
        }
        self.work += Work(20 * rows as u64 + 200 * window.gates.len() as u64);
        let members = |row: usize| {
            let places = (0..window.leaves.len()).filter(|place| row >> place & 1 == 1);
            places.map(|place| window.leaves[place]).collect()
        };
        let products = (0..rows).zip(values).filter(|it| it.1 != 0);
        Relation {
            nodes: vec![(node, 1)],
            products: products
                .map(|(row, factor)| (members(row), factor))
                .collect(),
            gates: window.gates,
        }
    }

    fn gate_alone(&self, node: usize) -> Window {
        let mut window = Window {
            leaves: vec![node],
            gates: Vec::new(),
        };
        window.open(self.xag, node);
        window
    }

    /// A linear relation that gives a multiple of the gate `node` by earlier nodes. `with_carries`, later
    /// ones may help, and it gives more than the gate itself only if there is no other.
    pub(super) fn linear(&mut self, node: usize, with_carries: bool) -> Option<Relation> {
        let end = if with_carries { usize::MAX } else { node };
        let mut doubled = None;
        // A window grows where that adds the fewest leaves, and of those at the nearest, the latest or the earliest.
        let orders: [fn(usize) -> usize; 3] = [|_| 0, |leaf| !leaf, |leaf| leaf];
        let single = orders[..2 + usize::from(with_carries)]
            .iter()
            .find_map(|order| {
                let (mut window, mut tried) = (self.gate_alone(node), 0);
                LEAVES.into_iter().find_map(|most| {
                    loop {
                        let gates = window
                            .leaves
                            .iter()
                            .filter(|&&leaf| leaf > self.xag.inputs());
                        let ways =
                            gates.map(|&leaf| (window.further(self.xag, leaf).count(), leaf));
                        match ways.min_by_key(|&(more, leaf)| (more, order(leaf))) {
                            Some((more, leaf))
                                if window.leaves.len() + more <= most + 1
                                    && window.gates.len() < MAX_NODES / 2 =>
                            {
                                window.open(self.xag, leaf);
                            }
                            _ => break,
                        }
                    }
                    // A window that has not grown shows nothing new.
                    (std::mem::replace(&mut tried, window.gates.len()) < window.gates.len())
                        .then_some(())?;
                    let closed = self.closed(window.clone(), end);
                    let found = match closed.leaves.len() {
                        ..=6 => self.solved::<1>(node, closed),
                        7..=8 => self.solved::<4>(node, closed),
                        _ => self.solved::<16>(node, closed),
                    }?;
                    if found.nodes[0].1 == 1 || !with_carries {
                        return Some(found);
                    }
                    doubled.get_or_insert(found);
                    None
                })
            });
        single.or(doubled)
    }

    /// With the other gates before `end` that rest on the leaves alone.
    fn closed(&mut self, window: Window, end: usize) -> Window {
        let mut nodes = [&window.leaves[..], &window.gates].concat();
        nodes.iter().for_each(|&node| self.is_inside[node] = true);
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            for reader in self.readers.of(node).take_while(|&it| it < end) {
                let mut fanins = self.xag.gate(reader).into_iter().flat_map(Gate::fanins);
                if fanins.all(|it| self.is_inside[it.node()])
                    && !self.is_inside[reader]
                    && nodes.len() < MAX_NODES
                {
                    self.is_inside[reader] = true;
                    nodes.push(reader);
                }
            }
            self.work += Work(5 * self.readers.of(node).len() as u64);
            next += 1;
        }
        nodes.iter().for_each(|&node| self.is_inside[node] = false);
        let mut gates = nodes.split_off(window.leaves.len());
        gates.sort_unstable();
        Window { gates, ..window }
    }

    /// Goes through the nodes in order. Each is independent, or least squares gives its relation to those
    /// that were.
    fn solved<const W: usize>(&mut self, first: usize, window: Window) -> Option<Relation> {
        let tables = window.tables::<W>(self.xag);
        let nodes = [&[0], &window.leaves[..], &window.gates].concat();
        self.work += Work(((5 + W) * nodes.len() * nodes.len()) as u64);
        let (mut basis, mut row) = (Vec::<Independent<W>>::new(), Vec::new());
        for node in nodes {
            let table = if node == 0 { Bits::ONES } else { tables[&node] };
            row.clear();
            for other in &basis {
                let known: f64 = other.row.iter().zip(&row).map(|(a, b)| a * b).sum();
                row.push(
                    ((table & other.table).count_ones() as f64 - known) / other.row[row.len()],
                );
            }
            let rest = table.count_ones() as f64 - row.iter().map(|it| it * it).sum::<f64>();
            if rest > EPSILON {
                let row = [&row[..], &[rest.sqrt()]].concat();
                basis.push(Independent { node, table, row });
                continue;
            } else if node < first {
                continue;
            }
            for (place, other) in basis.iter().enumerate().rev() {
                row[place] /= other.row[place];
                (0..place).for_each(|earlier| row[earlier] -= row[place] * other.row[earlier]);
            }
            let factors = basis.iter().map(|it| it.node).zip(row.iter().copied());
            let mut leads = [1, 2, 4]
                .into_iter()
                .filter(|&lead| lead == 1 || node == first);
            let factors = factors.chain([(node, -1.0)]);
            if let Some(mut nodes) =
                leads.find_map(|lead| in_whole_numbers(factors.clone(), first, lead))
            {
                let constant = nodes.extract_if(.., |it| it.0 == 0).next();
                return Some(Relation {
                    products: Vec::from_iter(constant.map(|it| (Vec::new(), it.1.into()))),
                    gates: window.gates,
                    nodes,
                });
            } else if node == first {
                return None;
            }
        }
        None
    }
}

/// A node, its table, and its row of the Cholesky factor of the inner products of all such tables.
struct Independent<const W: usize> {
    node: usize,
    table: Bits<W>,
    row: Vec<f64>,
}

/// The multiple of a relation in which `first` has the factor `lead`, if that is as a [`Relation`] must be.
fn in_whole_numbers(
    factors: impl Iterator<Item = (usize, f64)> + Clone,
    first: usize,
    lead: i8,
) -> Option<Vec<(usize, i8)>> {
    let (_, unit) = factors
        .clone()
        .find(|it| it.0 == first && it.1.abs() > EPSILON)?;
    let (unit, mut whole) = (unit / f64::from(lead), vec![(first, lead)]);
    for (node, factor) in factors.filter(|it| it.0 != first && it.1.abs() > EPSILON) {
        let (exact, rounded) = (factor / unit, (factor / unit).round() as i8);
        let is_whole = (exact - f64::from(rounded)).abs() < EPSILON && rounded != i8::MIN;
        (is_whole && (node < first || rounded % 2 == 0)).then_some(())?;
        whole.push((node, rounded));
    }
    Some(whole)
}
