//! A word-level design under construction. Words are lists of signals, lowest bit first.

use rustc_hash::FxHashMap;
use xag_core::{Signal, Xag};

use super::cell::{Cell, Kind, Placed};
use super::selection::Selection;
use crate::error::Result;
use crate::limits::Allowance;
use crate::read::primitive::Operation;
use crate::read::wiring::Wiring;

/// Logic becomes gates at once. Arithmetic waits as cells until all wires have their drivers, so
/// that it sees constants, and the sums that feed other sums.
pub(in crate::read) struct Design {
    pub(in crate::read) wiring: Wiring,
    pub(in crate::read) allowance: Allowance,
    /// The first wire of each cell's result, and its line.
    cells: FxHashMap<Cell, (usize, usize)>,
    /// Each has its gates in the wiring, and is noted here with its result.
    selections: Vec<(Selection, Vec<Signal>)>,
}

/// A design whose cells are cut out of its logic. All signals are nodes of that logic.
pub(super) struct Cut {
    pub(super) logic: Xag,
    /// The numbers of the design's inputs and outputs, which come first among those of the logic.
    pub(super) ports: (usize, usize),
    pub(super) cells: Vec<Placed>,
    pub(super) selections: Vec<(Selection, Vec<Signal>)>,
}

/// `bits` cut, or extended by zeros or by their sign, to `width`.
pub(in crate::read) fn resized(
    mut bits: Vec<Signal>,
    width: usize,
    is_signed: bool,
) -> Vec<Signal> {
    let sign = bits.last().copied().filter(|_| is_signed);
    bits.resize(width, sign.unwrap_or(Signal::FALSE));
    bits
}

impl Design {
    pub(in crate::read) fn new(allowance: Allowance) -> Self {
        Self {
            wiring: Wiring::new(),
            allowance,
            cells: FxHashMap::default(),
            selections: Vec::new(),
        }
    }

    /// The value of `bits` if they are all constant, or `usize::MAX` if it is larger.
    pub(in crate::read) fn constant(bits: &[Signal]) -> Option<usize> {
        bits.iter().rev().try_fold(0usize, |value, bit| {
            (bit.node() == 0).then(|| value.saturating_mul(2) | usize::from(bit.is_inverted()))
        })
    }

    /// The operation on each pair of bits. Those that extend a sign share one gate.
    pub(in crate::read) fn bitwise(
        &mut self,
        mut operation: impl FnMut(&mut Wiring, Signal, Signal) -> Result<Signal>,
        a: &[Signal],
        b: &[Signal],
    ) -> Result<Vec<Signal>> {
        let mut result: Vec<Signal> = Vec::with_capacity(a.len());
        for (index, (&x, &y)) in a.iter().zip(b).enumerate() {
            result.push(match result.last() {
                Some(&last) if (a[index - 1], b[index - 1]) == (x, y) => last,
                _ => operation(&mut self.wiring, x, y)?,
            });
        }
        Ok(result)
    }

    /// The operation on all of `bits`, as a balanced tree.
    pub(in crate::read) fn reduce(
        &mut self,
        operation: Operation,
        bits: &[Signal],
    ) -> Result<Signal> {
        match bits {
            [] => Ok(Signal::FALSE),
            &[only] => Ok(only),
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let (low, high) = (self.reduce(operation, low)?, self.reduce(operation, high)?);
                operation(&mut self.wiring, low, high)
            }
        }
    }

    pub(in crate::read) fn any(&mut self, bits: &[Signal]) -> Result<Signal> {
        self.reduce(Wiring::or, bits)
    }

    pub(in crate::read) fn differ(&mut self, a: &[Signal], b: &[Signal]) -> Result<Signal> {
        let mut differences = self.bitwise(Wiring::xor, a, b)?;
        differences.dedup();
        self.any(&differences)
    }

    /// `condition ? yes : no`, with one AND a bit.
    pub(in crate::read) fn select(
        &mut self,
        condition: Signal,
        yes: &[Signal],
        no: &[Signal],
    ) -> Result<Vec<Signal>> {
        let select = |wiring: &mut Wiring, yes, no| match yes == no {
            true => Ok(yes),
            false => wiring.select(condition, yes, no),
        };
        let result = self.bitwise(select, yes, no)?;
        let [yes, no] = [yes, no].map(|word| &word[..result.len()]);
        (self.selections).push((Selection::of_two(condition, yes, no), result.clone()));
        Ok(result)
    }

    /// A choice among any number of words, with one AND for each bit of each arm.
    pub(in crate::read) fn select_among(&mut self, selection: Selection) -> Result<Vec<Signal>> {
        let mut value = selection.otherwise.clone();
        for (condition, word) in &selection.arms {
            let change = self.bitwise(Wiring::xor, word, &selection.otherwise)?;
            let change = self.bitwise(Wiring::and, &change, &vec![*condition; word.len()])?;
            value = self.bitwise(Wiring::xor, &value, &change)?;
        }
        self.selections.push((selection, value.clone()));
        Ok(value)
    }

    /// The result of an operation on words of one width, in that width, or one bit for `Less`. The
    /// amount of a shift has any width, and a signed word is shifted right with its sign.
    pub(in crate::read) fn arithmetic(
        &mut self,
        kind: Kind,
        [a, b]: [Vec<Signal>; 2],
        is_signed: bool,
    ) -> Result<Vec<Signal>> {
        let width = a.len();
        match (kind, Self::constant(&b).map(|amount| amount.min(width))) {
            _ if width == 0 && kind != Kind::Less => return Ok(a),
            (Kind::ShiftLeft, Some(amount)) => {
                return Ok([&vec![Signal::FALSE; amount], &a[..width - amount]].concat());
            }
            (Kind::ShiftRight, Some(amount)) => {
                return Ok(resized(a, width + amount, is_signed).split_off(amount));
            }
            _ => {}
        }
        let cell = Cell {
            kind,
            operands: [a, b],
            is_signed,
        };
        if let Some(value) = cell.value(&self.allowance) {
            return value;
        }
        let width = cell.width();
        let first = match self.cells.get(&cell) {
            Some(&(first, _)) => first,
            None => self.wiring.add_wires(width)?,
        };
        self.cells.entry(cell).or_insert((first, self.wiring.line));
        Ok((first..first + width)
            .map(|wire| Signal::new(wire, false))
            .collect())
    }

    pub(super) fn has_cells(&self) -> bool {
        !self.cells.is_empty()
    }

    /// The wiring must have its ports. `name` says how a message calls a wire.
    pub(super) fn cut(mut self, name: impl Fn(usize) -> String) -> Result<Cut> {
        let mut cells: Vec<_> = self.cells.into_iter().collect();
        cells.sort_unstable_by_key(|&(_, place)| place);
        let ports = self.wiring.ports();
        let mut placed = Vec::new();
        for (cell, (first_wire, line)) in cells {
            self.wiring.line = line;
            let results = first_wire..first_wire + cell.width();
            let first_node = self.wiring.cut(results, &cell.operands.concat());
            placed.push(Placed {
                cell,
                first_node,
                line,
            });
        }
        for (selection, result) in &self.selections {
            (self.wiring).probe(selection.signals().chain(result.iter().copied()));
        }
        let logic = self.wiring.finish(name)?.simplified();
        let mut operands = logic.outputs()[ports.1..].iter();
        let bits = placed
            .iter_mut()
            .flat_map(|placed| &mut placed.cell.operands);
        (bits.flatten().zip(&mut operands)).for_each(|(bit, &node)| *bit = node);
        let mut node = |_| operands.next().copied().unwrap_or(Signal::FALSE);
        for (selection, result) in &mut self.selections {
            *selection = selection.mapped(&mut node);
            result.iter_mut().for_each(|bit| *bit = node(*bit));
        }
        Ok(Cut {
            ports,
            cells: placed,
            selections: self.selections,
            logic,
        })
    }
}
