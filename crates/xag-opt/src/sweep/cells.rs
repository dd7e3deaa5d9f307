//! A few gates on three leaves, such as a selection or a majority, as one function.
//!
//! Its prime clauses propagate all that follows, which those of its XORs and ANDs do not.

use xag_core::{Gate, Signal, Xag};

use super::refuter::{Literal, Log, Source};

const MAX_LEAVES: usize = 3;
const MAX_GATES: usize = 8;
const COLUMNS: [u8; MAX_LEAVES] = [0xaa, 0xcc, 0xf0];

pub(super) struct Cell {
    pub(super) leaves: Vec<usize>,
    /// In rising order, so the last is the root.
    gates: Vec<usize>,
}

impl Cell {
    /// The cell of the gate `root`, if paths from its leaves meet again in it.
    pub(super) fn of(xag: &Xag, root: usize) -> Option<Self> {
        let mut best = Self {
            leaves: vec![root],
            gates: Vec::new(),
        };
        best = best.opened(xag, root)?;
        let wider = best
            .leaves
            .iter()
            .filter_map(|&leaf| best.opened(xag, leaf));
        let closed = wider.map(|mut cell| {
            while let Some(next) = cell.leaves.iter().find_map(|&leaf| cell.opened(xag, leaf)) {
                cell = next;
            }
            cell
        });
        let mut cell = closed
            .filter(|it| it.gates.len() >= MAX_LEAVES)
            .max_by_key(|it| it.gates.len())?;
        cell.gates.sort_unstable();
        Some(cell)
    }

    fn opened(&self, xag: &Xag, leaf: usize) -> Option<Self> {
        let mut leaves = Vec::from_iter(self.leaves.iter().copied().filter(|&it| it != leaf));
        for fanin in xag.gate(leaf)?.fanins().map(Signal::node) {
            if !leaves.contains(&fanin) && !self.gates.contains(&fanin) {
                leaves.push(fanin);
            }
        }
        let gates = [&self.gates[..], &[leaf]].concat();
        (leaves.len() <= MAX_LEAVES && gates.len() <= MAX_GATES).then_some(Self { leaves, gates })
    }

    fn table(&self, xag: &Xag, signal: Signal) -> u8 {
        let leaf = self.leaves.iter().position(|&it| it == signal.node());
        let table = match (leaf, xag.gate(signal.node())) {
            (None, Some(Gate::And(a, b))) => self.table(xag, a) & self.table(xag, b),
            (None, Some(Gate::Xor(a, b))) => self.table(xag, a) ^ self.table(xag, b),
            _ => leaf.map_or(0, |place| COLUMNS[place]),
        };
        if signal.is_inverted() { !table } else { table }
    }

    /// Its prime clauses, given the positive literals of its root and its leaves. `log` gains their reasons.
    pub(super) fn clauses(
        &self,
        xag: &Xag,
        root: Literal,
        leaves: &[Literal],
        log: &mut Log,
    ) -> Vec<(Vec<Literal>, Source)> {
        let table = self.table(xag, Signal::new(self.gates[self.gates.len() - 1], false));
        // A cube gives the leaves in `set` the values in `ones`.
        let rows = |set: u8, ones: u8| {
            (0..8)
                .filter(|row| row & set == ones & set)
                .fold(0u8, |all, row| all | 1 << row)
        };
        let mut clauses = Vec::new();
        for (out, others) in [(root, !table), (root ^ 1, table)] {
            for set in 0..1u8 << leaves.len() {
                let places = (0..leaves.len()).filter(|place| set >> place & 1 == 1);
                for ones in (0..=set).filter(|ones| ones & !set == 0) {
                    let implies = |set| rows(set, ones) & others == 0;
                    if implies(set) && places.clone().all(|place| !implies(set ^ 1 << place)) {
                        let denied = places
                            .clone()
                            .map(|place| leaves[place] | Literal::from(ones >> place & 1));
                        let mut clause = Vec::from_iter(denied.chain([out]));
                        let source = self.derived(&mut clause, leaves, log);
                        clauses.push((clause, source));
                    }
                }
            }
        }
        clauses
    }

    /// By cases, until every leaf has a value.
    fn derived(&self, clause: &mut Vec<Literal>, leaves: &[Literal], log: &mut Log) -> Source {
        match leaves
            .iter()
            .find(|&&leaf| clause.iter().all(|it| it | 1 != leaf | 1))
        {
            Some(&leaf) => {
                let cases = [leaf, leaf ^ 1].map(|case| {
                    clause.push(case);
                    let source = self.derived(clause, leaves, log);
                    clause.pop();
                    source
                });
                cases.into_iter().for_each(|case| log.hint(case));
            }
            None => self
                .gates
                .iter()
                .for_each(|&gate| log.hint(Source::gate(gate))),
        }
        log.derive(clause)
    }
}
