//! Circuits of tables: what the search passes around.

use rustc_hash::FxHashSet;
use xag_core::Signal;
use xag_core::internal::Bits;

use crate::library::{Library, Price};
use crate::table::{self, COPY, OPERANDS, Table};

pub(crate) type Node = u32;

/// A table and the nodes that it reads. An operand that the table does not read is node 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Gate {
    pub(crate) fanins: [Node; 3],
    pub(crate) table: Table,
}

impl Gate {
    #[inline]
    pub(crate) fn unary(table: Table, node: Node) -> Self {
        Self {
            fanins: [node, 0, 0],
            table,
        }
    }

    #[inline]
    pub(crate) fn binary(table: Table, a: Node, b: Node) -> Self {
        Self {
            fanins: [a, b, 0],
            table,
        }
    }

    /// With each node that it depends on once, and those first. The constant 0 becomes a wire.
    pub(crate) fn reduced(self) -> Self {
        let first = |node: Node| {
            self.fanins
                .iter()
                .position(|&it| it == node)
                .filter(|_| node != 0)
        };
        let merged = table::composed(
            self.table,
            self.fanins.map(|it| first(it).map_or(0, |at| OPERANDS[at])),
        );
        let (mut fanins, mut operands, mut count) = ([0; 3], [0; 3], 0);
        for at in (0..3).filter(|&at| table::reads(merged, at)) {
            (fanins[count], operands[at]) = (self.fanins[at], OPERANDS[count]);
            count += 1;
        }
        match table::composed(merged, operands) {
            0 => Self::unary(COPY, 0),
            table => Self { fanins, table },
        }
    }

    #[inline]
    pub(crate) fn renamed(self, image: impl Fn(Node) -> Node) -> Self {
        Self {
            fanins: self.fanins.map(image),
            ..self
        }
    }
}

/// Numbered as an [`Xag`] is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Graph {
    pub(crate) inputs: usize,
    pub(crate) gates: Vec<Gate>,
    pub(crate) outputs: Vec<Signal>,
}

impl Graph {
    pub(crate) fn new(inputs: usize) -> Self {
        Self {
            inputs,
            ..Self::default()
        }
    }

    pub(crate) fn nodes(&self) -> usize {
        1 + self.inputs + self.gates.len()
    }

    pub(crate) fn gate(&self, node: Node) -> Option<Gate> {
        self.gates
            .get((node as usize).checked_sub(1 + self.inputs)?)
            .copied()
    }

    /// All 0 for an input.
    pub(crate) fn fanins(&self, node: Node) -> [Node; 3] {
        self.gate(node).unwrap_or_default().fanins
    }

    /// The gates below `roots` and above the leaves, depth first.
    pub(crate) fn cone(
        &self,
        roots: impl Iterator<Item = Node>,
        is_leaf: impl Fn(Node) -> bool,
    ) -> Vec<Node> {
        let (mut cone, mut seen, mut path) = (Vec::new(), FxHashSet::default(), Vec::new());
        let mut is_new =
            |&node: &Node| node as usize > self.inputs && !is_leaf(node) && seen.insert(node);
        for root in roots {
            path.extend(Some(root).filter(&mut is_new));
            while let Some(&node) = path.last() {
                match self.fanins(node).into_iter().find(&mut is_new) {
                    Some(fanin) => path.push(fanin),
                    None => cone.extend(path.pop()),
                }
            }
        }
        cone
    }

    /// Each gate with its node.
    pub(crate) fn numbered(&self) -> impl DoubleEndedIterator<Item = (Node, Gate)> {
        (1 + self.inputs as Node..self.nodes() as Node).zip(self.gates.iter().copied())
    }

    /// The node of `gate`. A wire needs no new one.
    pub(crate) fn add(&mut self, gate: Gate) -> Node {
        match gate.table {
            0 => return 0,
            COPY => return gate.fanins[0],
            _ => {}
        }
        self.gates.push(gate);
        self.nodes() as Node - 1
    }

    pub(crate) fn price(&self, library: &Library) -> Price {
        let prices = self.gates.iter().map(|gate| library.price(gate.table));
        prices.fold(Price::default(), |sum, price| sum + price)
    }

    /// The gates that an output depends on, in order.
    pub(crate) fn read_gates(&self) -> Vec<Node> {
        let mut is_read = vec![false; self.nodes()];
        self.outputs.iter().for_each(|it| is_read[it.node()] = true);
        for (node, gate) in self.numbered().rev() {
            for fanin in gate.fanins {
                is_read[fanin as usize] |= is_read[node as usize];
            }
        }
        self.numbered()
            .map(|it| it.0)
            .filter(|&it| is_read[it as usize])
            .collect()
    }

    /// Numbers anew gates that come in a topological order, and whose nodes are below `nodes`.
    pub(crate) fn of_gates(
        inputs: usize,
        nodes: usize,
        gates: impl Iterator<Item = (Node, Gate)>,
        outputs: &[Signal],
    ) -> Self {
        let (mut graph, mut images) = (Self::new(inputs), Vec::from_iter(0..nodes as Node));
        for (node, gate) in gates {
            images[node as usize] = graph.add(gate.renamed(|it| images[it as usize]));
        }
        let image = |it: &Signal| Signal::new(images[it.node()] as usize, it.is_inverted());
        graph.outputs = outputs.iter().map(image).collect();
        graph
    }

    /// Appends the value of each gate to those of the constant and the inputs.
    pub(crate) fn simulate<const W: usize>(&self, values: &mut Vec<Bits<W>>) {
        for gate in &self.gates {
            let operands = gate.fanins.map(|it| &values[it as usize]);
            values.push(match table::reads(gate.table, 2) {
                true => table::evaluate::<W, true>(gate.table, operands),
                false => table::evaluate::<W, false>(gate.table, operands),
            });
        }
    }
}
