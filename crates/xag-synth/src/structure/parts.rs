//! Small circuits, wired into a function by the values that they see on each of its rows.

use rustc_hash::FxHashMap;
use xag_core::{Function, TruthTable, Xag};

/// The two factors of an AND, as tables over the inputs of the whole function.
pub(super) type Product = [TruthTable; 2];

/// The low bits of one word for each row.
pub(super) fn columns(words: &[u64], bits: usize) -> impl Iterator<Item = TruthTable> {
    let inputs = words.len().ilog2() as usize;
    (0..bits).map(move |bit| TruthTable::from_fn(inputs, |row| words[row] >> bit & 1 == 1))
}

/// The ANDs of `part` when it reads `arguments[row]` on each row.
pub(super) fn wired(part: &Xag, arguments: &[u64]) -> Vec<Product> {
    let inputs = arguments.len().ilog2() as usize;
    let mut nodes = vec![TruthTable::zero(inputs)];
    nodes.extend(columns(arguments, part.inputs()));
    let mut products = Vec::new();
    for gate in part.gates() {
        let [a, b] = gate.fanins().map(|fanin| match &nodes[fanin.node()] {
            table if fanin.is_inverted() => !table,
            table => table.clone(),
        });
        nodes.push(if gate.is_and() { &a & &b } else { &a ^ &b });
        products.extend(gate.is_and().then_some([a, b]));
    }
    products
}

/// The circuits of small tables, each solved once.
pub(super) struct Parts<'a> {
    solve: &'a dyn Fn(&Function) -> Option<Xag>,
    solved: FxHashMap<Function, Option<Xag>>,
}

impl<'a> Parts<'a> {
    pub(super) fn new(solve: &'a dyn Fn(&Function) -> Option<Xag>) -> Self {
        Self {
            solve,
            solved: FxHashMap::default(),
        }
    }

    pub(super) fn circuit(&mut self, part: Function) -> Option<&Xag> {
        self.solved
            .entry(part)
            .or_insert_with_key(self.solve)
            .as_ref()
    }
}
