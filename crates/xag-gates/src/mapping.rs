//! From ANDs and XORs to the cells of a set, gate by gate.

use rustc_hash::FxHashMap;
use xag_core::{Signal, Xag};

use crate::expanded::gate_of;
use crate::graph::{Gate, Graph, Node};
use crate::library::{Library, Price};
use crate::proof::Step;
use crate::table::{self, COPY, OPERANDS, Table};

/// The cheapest formula for each table of two operands.
pub(crate) struct Formulas([Option<Formula>; 16]);

/// A table of the library, and the tables that it reads.
#[derive(Clone, Copy)]
struct Formula {
    price: Price,
    top: Table,
    operands: [Table; 2],
}

impl Formulas {
    pub(crate) fn new(library: &Library) -> Self {
        let mut formulas = Self([None; 16]);
        for leaf in [0, OPERANDS[0], OPERANDS[1]] {
            let formula = Formula {
                price: Price::default(),
                top: COPY,
                operands: [leaf, 0],
            };
            formulas.0[usize::from(leaf & 15)] = Some(formula);
        }
        let tables = || (0..16).map(|it: Table| it * 17);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for top in tables().filter(|&it| library.has(it)) {
                for operands in tables().flat_map(|a| tables().map(move |b| [a, b])) {
                    let [Some(a), Some(b)] = operands.map(|it| formulas.price(it)) else {
                        continue;
                    };
                    let (price, table) = (
                        library.price(top) + a + b,
                        table::composed(top, [operands[0], operands[1], 0]),
                    );
                    if formulas.price(table).is_none_or(|old| price < old) {
                        formulas.0[usize::from(table & 15)] = Some(Formula {
                            price,
                            top,
                            operands,
                        });
                        has_changed = true;
                    }
                }
            }
        }
        formulas
    }

    fn price(&self, table: Table) -> Option<Price> {
        Some(self.0[usize::from(table & 15)]?.price)
    }

    pub(crate) fn can_make(&self, table: Table) -> bool {
        self.price(table).is_some()
    }
}

struct Mapper<'a> {
    formulas: &'a Formulas,
    graph: Graph,
    nodes: FxHashMap<Gate, Node>,
}

impl Mapper<'_> {
    fn build(&mut self, table: Table, leaves: [Node; 2]) -> Option<Node> {
        if let Some(leaf) = [OPERANDS[0], OPERANDS[1], 0]
            .iter()
            .position(|&it| it == table)
        {
            return Some(leaves.get(leaf).copied().unwrap_or(0));
        }
        let Formula { top, operands, .. } = self.formulas.0[usize::from(table & 15)]?;
        let gate = Gate::binary(
            top,
            self.build(operands[0], leaves)?,
            self.build(operands[1], leaves)?,
        )
        .reduced();
        Some(
            *self
                .nodes
                .entry(gate)
                .or_insert_with(|| self.graph.add(gate)),
        )
    }
}

/// Each gate becomes its own value or the inverse, whichever is cheaper. `None` if neither can be made.
pub(crate) fn map(circuit: &Xag, library: &Library, formulas: &Formulas) -> Option<Step> {
    let mut mapper = Mapper {
        formulas,
        graph: Graph::new(circuit.inputs()),
        nodes: FxHashMap::default(),
    };
    let mut is_wanted_inverted = vec![false; circuit.nodes()];
    for output in circuit.outputs() {
        is_wanted_inverted[output.node()] = output.is_inverted();
    }
    let mut images = Vec::from_iter((0..=circuit.inputs()).map(|it| Signal::new(it, false)));
    for gate in circuit.gates() {
        let Gate {
            fanins: [a, b, _],
            table,
        } = gate_of(gate.mapped(&images));
        let wish = is_wanted_inverted[images.len()];
        let priced = |is_inverted| {
            Some((
                formulas.price(table::inverted_if(table, is_inverted))?,
                is_inverted,
            ))
        };
        let (_, is_inverted) = [wish, !wish]
            .into_iter()
            .filter_map(priced)
            .min_by_key(|it| it.0)?;
        let node = mapper.build(table::inverted_if(table, is_inverted), [a, b])?;
        images.push(Signal::new(node as usize, is_inverted));
    }
    for output in circuit.outputs().iter().map(|it| it.mapped(&images)) {
        let output = match output.is_inverted() && !library.inverts_outputs {
            true => Signal::new(
                mapper.build(!COPY, [output.node() as Node, 0])? as usize,
                false,
            ),
            false => output,
        };
        mapper.graph.outputs.push(output);
    }
    Some(Step {
        graph: mapper.graph,
        images: images.into_iter().map(Some).collect(),
    })
}
