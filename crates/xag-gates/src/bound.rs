//! Proved lower bounds on the number of cells.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use xag_core::internal::Bits;
use xag_core::{Signal, TruthTable};

use crate::graph::{Gate, Graph, Node};
use crate::library::Library;
use crate::rows::Rows;
use crate::table::{self, Table};

/// The cells that an exhaustive search may evaluate, each in some tens of nanoseconds.
const MAX_EVALUATIONS: usize = 3_000_000;

/// The outputs that no wire gives, one of each that can share a node. They are 0 where they do not matter.
fn distinct_outputs(rows: &Rows, library: &Library) -> Vec<TruthTable> {
    let zero = TruthTable::zero(rows.inputs());
    let mut taken = FxHashSet::default();
    let mut is_new = |table: &TruthTable| {
        let is_new = taken.insert(table & &rows.care);
        taken.extend(library.inverts_outputs.then(|| &!table & &rows.care));
        is_new
    };
    rows.variables
        .iter()
        .chain([&zero])
        .for_each(|it| _ = is_new(it));
    rows.outputs
        .iter()
        .filter(|it| is_new(it))
        .map(|it| it & &rows.care)
        .collect()
}

/// Each distinct output has a cell of its own. The first of them to be computed must also gather its
/// inputs with no help from the others, and a cell joins at most two or three values.
pub(crate) fn by_counting(rows: &Rows, library: &Library) -> usize {
    let joined = if library.ternary.is_empty() { 1 } else { 2 };
    let to_gather = |table: &TruthTable| {
        let matters = |&input: &usize| {
            let both_matter = &rows.care & &rows.care.shifted(1 << input);
            !(&(table ^ &table.shifted(1 << input)) & &both_matter).is_zero()
        };
        let inputs = (0..rows.inputs()).filter(matters).count();
        inputs.saturating_sub(1).div_ceil(joined).max(1)
    };
    let needs = Vec::from_iter(distinct_outputs(rows, library).iter().map(to_gather));
    let (least, most) = (needs.iter().min(), needs.iter().max());
    least
        .zip(most)
        .map_or(0, |(least, &most)| most.max(least + needs.len() - 1))
}

/// A bound of at least `floor` and at most `ceiling`, from trying all small circuits of up to six
/// inputs. With it comes a circuit of so many cells, if the search met one.
pub(crate) fn by_exhaustion(
    rows: &Rows,
    library: &Library,
    [floor, ceiling]: [usize; 2],
) -> (usize, Option<Graph>) {
    // An output is taken either way round, which is right only if its readers can make up for that.
    let depends_on_polarity =
        library.inverts_outputs && !library.ternary.is_empty() && !library.has_lut3();
    if rows.inputs() > 6 || depends_on_polarity {
        return (floor, None);
    }
    let care = rows.care.words()[0];
    let word = |table: &TruthTable| table.words()[0] & care;
    let outputs = Vec::from_iter(distinct_outputs(rows, library).iter().map(word));
    let wires = Vec::from_iter([0].into_iter().chain(rows.variables.iter().map(word)));
    let binary = Vec::from_iter(
        (0..16)
            .map(|it: Table| it * 17)
            .filter(|&it| library.has(it)),
    );
    let mut search = Exhaustion {
        tables: [&binary, &library.ternary],
        inversion: care * u64::from(library.inverts_outputs),
        care,
        nodes: Vec::new(),
        reached: Vec::new(),
        gates: FxHashMap::from_iter(wires.iter().map(|&it| (it, Gate::default()))),
        evaluations_left: MAX_EVALUATIONS,
    };
    let has_begun = wires.iter().try_for_each(|&it| search.add(it));
    for cells in floor..ceiling {
        match has_begun.and_then(|()| search.finds(&outputs, cells - outputs.len(), 0)) {
            Some(false) => {}
            Some(true) => {
                return (
                    cells,
                    search.graph(rows.inputs(), rows.outputs.iter().map(word)),
                );
            }
            None => return (cells, None),
        }
    }
    (floor.max(ceiling), None)
}

/// A least circuit has no two nodes with one value. So it is a set of values, and only one order of
/// that set is tried: each output as soon as one cell gives it, and of the other values always the
/// one that came within reach first.
struct Exhaustion<'a> {
    /// The tables of up to two operands, and of three.
    tables: [&'a [Table]; 2],
    /// By what a node may differ from the output that it gives.
    inversion: u64,
    care: u64,
    nodes: Vec<u64>,
    /// The values that one cell gives from the nodes, as they came within reach.
    reached: Vec<u64>,
    /// A gate for each of those. The wires are here too.
    gates: FxHashMap<u64, Gate>,
    evaluations_left: usize,
}

impl Exhaustion<'_> {
    /// `None` once the evaluations are used up.
    fn add(&mut self, value: u64) -> Option<()> {
        self.nodes.push(value);
        let count = self.nodes.len();
        for (second, third) in
            (0..count).flat_map(|second| (0..=second).map(move |third| (second, third)))
        {
            let tables = self.tables[usize::from(third != second)];
            self.evaluations_left = self.evaluations_left.checked_sub(tables.len())?;
            let operands = [value, self.nodes[second], self.nodes[third]].map(|it| Bits([it]));
            for &table in tables {
                let result =
                    table::evaluate::<1, true>(table, operands.each_ref()).0[0] & self.care;
                if let Entry::Vacant(entry) = self.gates.entry(result) {
                    entry.insert(Gate {
                        fanins: [count - 1, second, third].map(|it| it as Node),
                        table,
                    });
                    self.reached.push(result);
                }
            }
        }
        Some(())
    }

    /// Whether the `missing` outputs take at most so many `others`, from place `first` of the reached on.
    fn finds(&mut self, missing: &[u64], others: usize, first: usize) -> Option<bool> {
        let ways = |output: u64| [output, output ^ self.inversion];
        let at_hand = missing.iter().find_map(|&it| {
            Some((
                it,
                ways(it)
                    .into_iter()
                    .find(|it| self.gates.contains_key(it))?,
            ))
        });
        if let Some((output, value)) = at_hand {
            let rest = Vec::from_iter(missing.iter().copied().filter(|&it| it != output));
            if rest.is_empty() {
                self.nodes.push(value);
                return Some(true);
            }
            return self.finds_with(value, &rest, others, first);
        }
        for place in (first..self.reached.len()).filter(|_| others > 0) {
            if self.finds_with(self.reached[place], missing, others - 1, place + 1)? {
                return Some(true);
            }
        }
        Some(missing.is_empty())
    }

    fn finds_with(
        &mut self,
        value: u64,
        missing: &[u64],
        others: usize,
        first: usize,
    ) -> Option<bool> {
        let reached = self.reached.len();
        self.add(value)?;
        let is_found = self.finds(missing, others, first)?;
        if !is_found {
            self.nodes.pop();
            self.reached
                .drain(reached..)
                .for_each(|it| _ = self.gates.remove(&it));
        }
        Some(is_found)
    }

    /// The nodes of a search that has found these outputs.
    fn graph(&self, inputs: usize, outputs: impl Iterator<Item = u64>) -> Option<Graph> {
        let signal = |value: u64| {
            let node = self
                .nodes
                .iter()
                .position(|&it| it == value || it == value ^ self.inversion)?;
            Some(Signal::new(node, self.nodes[node] != value))
        };
        let gates = self.nodes[1 + inputs..]
            .iter()
            .map(|it| self.gates[it].reduced());
        Some(Graph {
            inputs,
            gates: gates.collect(),
            outputs: outputs.map(signal).collect::<Option<_>>()?,
        })
    }
}
