//! Boxes in a row, each known by the wires that it reads.
//!
//! A box may give any function of those wires, and a wire may be any sum of what earlier boxes
//! give. What each box must give follows by elimination. So a box that only mends an earlier one,
//! peeled with the wrong outputs, can be left out.

use xag_core::affine::essential_forms;
use xag_core::internal::WordSpan;
use xag_core::{BitVector, Function, Span, TruthTable};

use super::cost;
use super::permutation::{Permutation, table_of};
use super::sums::picked;
use crate::assemble::affine_span;
use crate::structure::netlist::Netlist;
use crate::structure::parts::{Parts, columns, wired};

/// A box reads at most six wires, so that a function of them is a word of its truth table.
#[derive(Clone)]
struct SmallBox {
    bits: usize,
    /// What it reads on each row of the whole.
    arguments: Vec<u64>,
    /// Independent up to affine functions.
    outputs: Vec<u64>,
}

pub(super) struct Network {
    boxes: Vec<SmallBox>,
    pub(super) estimate: usize,
}

impl SmallBox {
    /// The nonlinear part of `tables`, when they read these `arguments`.
    fn of(tables: &[TruthTable], arguments: &[u64]) -> Option<Self> {
        let forms = essential_forms(tables);
        let bits = Some(forms.len()).filter(|&bits| bits > 0)?;
        let forms: Vec<u64> = forms.into_iter().map(|form| form as u64).collect();
        let values = table_of(&forms, tables[0].inputs());
        // Each form has an input of its own, which is its lowest.
        let own: Vec<u64> = forms
            .iter()
            .map(|form| form & form.wrapping_neg())
            .collect();
        let row = |value: usize| picked(&own, value as u64) as usize;
        let narrowed =
            |table: &TruthTable| TruthTable::from_fn(bits, |value| table.get(row(value)));
        let mut span = WordSpan::of(affine_words(bits));
        let outputs = tables.iter().map(|table| narrowed(table).words()[0]);
        Some(Self {
            bits,
            arguments: arguments.iter().map(|&x| values[x as usize]).collect(),
            outputs: outputs.filter(|&output| span.push(output, 0)).collect(),
        })
    }

    fn tables(&self) -> Vec<TruthTable> {
        let table = |&word: &u64| TruthTable::from_fn(self.bits, |value| word >> value & 1 == 1);
        self.outputs.iter().map(table).collect()
    }

    /// A function of the wires, on each row of the whole.
    fn on_rows(&self, word: u64) -> BitVector {
        let inputs = self.arguments.len().ilog2() as usize;
        (&TruthTable::from_fn(inputs, |row| word >> self.arguments[row] & 1 == 1)).into()
    }
}

/// The constant 1, and then each wire.
fn affine_words(bits: usize) -> impl Iterator<Item = u64> {
    let wires = (0..bits).map(move |bit| TruthTable::variable(bits, bit));
    let tables = std::iter::once(!&TruthTable::zero(bits)).chain(wires);
    tables.map(|table| table.words()[0])
}

/// The inputs, and functions that boxes give.
#[derive(Clone)]
struct Supply {
    span: Span,
    /// The box and the word of each generator that is no input.
    sources: Vec<Option<(usize, u64)>>,
}

impl Supply {
    fn add(&mut self, boxes: &[SmallBox], index: usize, words: impl IntoIterator<Item = u64>) {
        for word in words {
            self.span.push(boxes[index].on_rows(word));
            self.sources.push(Some((index, word)));
        }
    }

    /// What each of the `boxes` adds to `wanted`.
    fn shares(&self, wanted: &BitVector, boxes: &[SmallBox]) -> Option<Vec<u64>> {
        let mut shares = vec![0; boxes.len()];
        let terms = self.span.express(wanted)?;
        for (index, word) in terms.ones().filter_map(|term| self.sources[term]) {
            shares[index] ^= word;
        }
        Some(shares)
    }

    /// The same, but one box or else all may give something new. Functions of different boxes may
    /// sum to 0, and a careless choice would then burden them all.
    fn shares_with_news(&mut self, wanted: &BitVector, boxes: &[SmallBox]) -> Option<Vec<u64>> {
        if let Some(shares) = self.shares(wanted, boxes) {
            return Some(shares);
        }
        let singles = (0..boxes.len()).map(|index| index..index + 1);
        let shares = singles
            .chain(std::iter::once(0..boxes.len()))
            .find_map(|free| {
                let mut wider = self.clone();
                for index in free {
                    wider.add(
                        boxes,
                        index,
                        (0..1 << boxes[index].bits).map(|row| 1 << row),
                    );
                }
                wider.shares(wanted, boxes)
            })?;
        for (index, &share) in shares.iter().enumerate() {
            self.add(boxes, index, [share]);
        }
        Some(shares)
    }
}

impl Network {
    /// `steps` compose to `function`, and each reads at most six forms.
    pub(super) fn of(function: &Function, steps: &[Permutation]) -> Option<Self> {
        let mut state: Vec<u64> = (0..1 << function.inputs()).collect();
        let mut boxes = Vec::new();
        for step in steps {
            boxes.extend(SmallBox::of(&step.columns(), &state));
            state = state.iter().map(|&x| step.entries()[x as usize]).collect();
        }
        let mut best = Self::new(function, &boxes)?;
        for index in (0..best.boxes.len()).rev() {
            if index < best.boxes.len() {
                let fewer = [&best.boxes[..index], &best.boxes[index + 1..]].concat();
                let fewer = Self::new(function, &fewer).filter(|new| new.estimate <= best.estimate);
                best = fewer.unwrap_or(best);
            }
        }
        Some(best)
    }

    /// `None` if some wire or output is no sum of what the boxes before it can give.
    fn new(function: &Function, boxes: &[SmallBox]) -> Option<Self> {
        let mut supply = Supply {
            span: affine_span(function),
            sources: vec![None; 1 + function.inputs()],
        };
        let mut demands = Vec::new();
        for (index, one) in boxes.iter().enumerate() {
            for wire in affine_words(one.bits).skip(1) {
                demands.push(supply.shares_with_news(&one.on_rows(wire), &boxes[..index])?);
            }
            supply.add(boxes, index, one.outputs.iter().copied());
        }
        for output in function.outputs() {
            demands.push(supply.shares_with_news(&output.into(), boxes)?);
        }
        let trimmed = |(index, one): (usize, &SmallBox)| {
            let outputs = demands.iter().filter_map(|shares| shares.get(index));
            let outputs = outputs.copied().filter(|&share| share != 0).collect();
            let demanded = SmallBox {
                outputs,
                ..one.clone()
            };
            SmallBox::of(&demanded.tables(), &one.arguments)
        };
        let trimmed: Vec<SmallBox> = boxes.iter().enumerate().filter_map(trimmed).collect();
        let wires = |boxes: &[SmallBox]| boxes.iter().map(|one| one.bits).sum::<usize>();
        if wires(&trimmed) < wires(boxes) {
            return Self::new(function, &trimmed);
        }
        Some(Self {
            estimate: trimmed
                .iter()
                .map(|one| cost::estimate(&one.tables()))
                .sum(),
            boxes: trimmed,
        })
    }

    /// The wires that each box reads.
    pub(super) fn widths(&self) -> impl Iterator<Item = usize> {
        self.boxes.iter().map(|one| one.bits)
    }

    pub(super) fn least_ands(&self) -> usize {
        let each = self.boxes.iter().map(|one| cost::least_ands(&one.tables()));
        each.sum()
    }

    pub(super) fn netlist(&self, parts: &mut Parts) -> Option<Netlist> {
        let mut netlist = Netlist::default();
        for one in &self.boxes {
            let part = parts.circuit(Function::new(one.tables()).ok()?)?;
            netlist.products.extend(wired(part, &one.arguments));
            netlist.hints.extend(columns(&one.arguments, one.bits));
        }
        Some(netlist)
    }
}
