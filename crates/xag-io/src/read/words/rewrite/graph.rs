//! A design as a list of operations on words, each after those that it reads.

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal};

use crate::limits::Allowance;
use crate::read::words::cell::{Cell, Kind};
use crate::read::words::selection::Selection;

/// A word, lowest bit first.
pub(super) type Bits = Vec<Signal>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Gate(Gate),
    Cell(Cell),
    Select(Selection),
}

pub(super) struct Step {
    pub(super) operation: Operation,
    /// Its own nodes. A selection also has the bits that need no node, such as constants.
    pub(super) result: Bits,
    /// Whether it has several readers, so that it would stay if one of them did without it.
    pub(super) is_shared: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Readers {
    None,
    One(usize),
    /// Several steps, or an output.
    Many,
}

pub(super) struct Graph {
    pub(super) inputs: usize,
    pub(super) steps: Vec<Step>,
    pub(super) outputs: Bits,
    /// For each node after the inputs, its step and its first place in that result.
    sources: Vec<(usize, usize)>,
    known: FxHashMap<Operation, usize>,
}

pub(super) fn images_of(bits: &[Signal], images: &[Signal]) -> Bits {
    bits.iter().map(|bit| bit.mapped(images)).collect()
}

impl Operation {
    pub(super) fn mapped(&self, images: &[Signal]) -> Self {
        match self {
            Self::Gate(gate) => Self::Gate(gate.mapped(images)),
            Self::Cell(cell) => Self::Cell(cell.mapped(images)),
            Self::Select(selection) => Self::Select(selection.mapped(|bit| bit.mapped(images))),
        }
    }

    fn fanins(&self) -> Bits {
        match self {
            Self::Gate(gate) => gate.fanins().to_vec(),
            Self::Cell(cell) => cell.operands.concat(),
            Self::Select(selection) => selection.signals().collect(),
        }
    }
}

impl Readers {
    pub(super) fn add(&mut self, reader: usize) {
        *self = match *self {
            Self::None => Self::One(reader),
            Self::One(known) if known == reader => *self,
            _ => Self::Many,
        };
    }
}

impl Graph {
    pub(super) fn new(inputs: usize) -> Self {
        Self {
            inputs,
            steps: Vec::new(),
            outputs: Vec::new(),
            sources: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    /// An image for each of `nodes` nodes, in which the constant and the inputs are themselves.
    pub(super) fn first_images(&self, nodes: usize) -> Bits {
        let image = |node| Signal::new(if node <= self.inputs { node } else { 0 }, false);
        (0..nodes).map(image).collect()
    }

    pub(super) fn nodes(&self) -> usize {
        1 + self.inputs + self.sources.len()
    }

    pub(super) fn has_selections(&self) -> bool {
        (self.steps.iter()).any(|step| matches!(step.operation, Operation::Select(_)))
    }

    /// The step that computes `bit`, and the place in its result.
    pub(super) fn source(&self, bit: Signal) -> Option<(usize, usize)> {
        Some(self.sources[bit.node().checked_sub(1 + self.inputs)?])
    }

    /// The cell that computes `bit`, with its step.
    pub(super) fn cell_of(&self, bit: Signal) -> Option<(&Step, &Cell)> {
        let step = &self.steps[self.source(bit)?.0];
        match &step.operation {
            Operation::Cell(cell) => Some((step, cell)),
            _ => None,
        }
    }

    /// The last selection that computes a bit of `word`, with the index of its step.
    pub(super) fn selection_in(&self, word: &[Signal]) -> Option<(usize, &Selection)> {
        let selection = |&bit: &Signal| {
            let (index, _) = self.source(bit)?;
            match &self.steps[index].operation {
                Operation::Select(selection) => Some((index, selection)),
                _ => None,
            }
        };
        word.iter().filter_map(selection).max_by_key(|it| it.0)
    }

    /// A word that equals `word` wherever `condition` is 1, with the selections by it made.
    pub(super) fn cofactor(&self, word: &[Signal], condition: Signal) -> Bits {
        let cofactor = |&bit: &Signal| {
            if bit.node() == condition.node() && bit.node() != 0 {
                return Signal::FALSE.invert_if(bit == condition);
            }
            let source = self.source(bit);
            match source.map(|(index, place)| (&self.steps[index].operation, place)) {
                Some((Operation::Select(selection), place))
                    if let [(own, yes)] = &selection.arms[..]
                        && own.node() == condition.node() =>
                {
                    let arm = if *own == condition {
                        yes
                    } else {
                        &selection.otherwise
                    };
                    arm[place].invert_if(bit.is_inverted())
                }
                _ => bit,
            }
        };
        word.iter().map(cofactor).collect()
    }

    /// The result of an operation that has been added before.
    pub(super) fn find(&self, operation: &Operation) -> Option<&Bits> {
        Some(&self.steps[*self.known.get(operation)?].result)
    }

    pub(super) fn and(&mut self, a: Signal, b: Signal) -> Signal {
        match (a.min(b), a.max(b)) {
            (Signal::FALSE, _) => Signal::FALSE,
            (low, high) if low == Signal::TRUE || low == high => high,
            (low, high) => self.push(Operation::Gate(Gate::And(low, high)), 1)[0],
        }
    }

    /// A sum, a difference or a product of two words of one width, in that width.
    pub(super) fn arithmetic(&mut self, kind: Kind, operands: [Bits; 2]) -> Bits {
        self.add(Operation::Cell(Cell {
            kind,
            operands,
            is_signed: false,
        }))
    }

    pub(super) fn select(&mut self, condition: Signal, yes: &[Signal], no: &[Signal]) -> Bits {
        self.add(Operation::Select(Selection::of_two(condition, yes, no)))
    }

    /// A selection between two bits, as gates.
    pub(super) fn select_bit(&mut self, condition: Signal, yes: Signal, no: Signal) -> Signal {
        let difference = self.xor(yes, no);
        let change = self.and(condition, difference);
        self.xor(change, no)
    }

    fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        match (a.min(b), a.max(b)) {
            (low, high) if low.node() == high.node() => Signal::FALSE.invert_if(low != high),
            (low, high) if low.node() == 0 => high.invert_if(low.is_inverted()),
            (low, high) => self.push(Operation::Gate(Gate::Xor(low, high)), 1)[0],
        }
    }

    /// The result of `operation`, which is added unless it is there already.
    pub(super) fn add(&mut self, operation: Operation) -> Bits {
        match operation {
            Operation::Gate(Gate::And(a, b)) => vec![self.and(a, b)],
            Operation::Gate(Gate::Xor(a, b)) => vec![self.xor(a, b)],
            Operation::Cell(cell) if let Some(Ok(value)) = cell.value(&Allowance::for_text("")) => {
                value
            }
            Operation::Cell(mut cell) => {
                // The low bits of a sum or a product are the same for both readings.
                cell.is_signed &= !cell.kind.is_sum();
                let width = cell.width();
                self.push(Operation::Cell(cell), width)
            }
            Operation::Select(mut selection) => {
                let Selection { arms, otherwise } = &mut selection;
                // A case keeps an arm that equals its default, to show that no value is left out.
                let is_uniform = arms.iter().all(|(_, word)| word == otherwise);
                arms.retain(|(condition, _)| *condition != Signal::FALSE && !is_uniform);
                match &mut arms[..] {
                    [] => return selection.otherwise,
                    [(Signal::TRUE, yes)] => return std::mem::take(yes),
                    [(condition, yes)] if condition.is_inverted() => {
                        *condition = !*condition;
                        std::mem::swap(yes, otherwise);
                    }
                    _ => {}
                }
                let width = otherwise.len();
                self.push(Operation::Select(selection), width)
            }
        }
    }

    fn push(&mut self, operation: Operation, width: usize) -> Bits {
        if let Some(result) = self.find(&operation) {
            return result.clone();
        }
        let (index, mut result) = (self.steps.len(), Vec::new());
        for place in 0..width {
            let plain = match &operation {
                Operation::Select(selection) => plain_bit(selection, &result),
                _ => None,
            };
            result.push(plain.unwrap_or_else(|| {
                self.sources.push((index, place));
                Signal::new(self.nodes() - 1, false)
            }));
        }
        self.known.insert(operation.clone(), index);
        self.steps.push(Step {
            operation,
            result: result.clone(),
            is_shared: false,
        });
        result
    }

    /// The steps that the step at `index` reads, perhaps several times each.
    pub(super) fn steps_read_by(&self, index: usize) -> impl Iterator<Item = usize> {
        let fanins = self.steps[index].operation.fanins().into_iter();
        fanins.filter_map(|bit| Some(self.source(bit)?.0))
    }

    /// Who reads each step. A step that no output depends on counts as no reader.
    pub(super) fn readers(&self) -> Vec<Readers> {
        let mut readers = vec![Readers::None; self.steps.len()];
        for (index, _) in self.outputs.iter().filter_map(|&bit| self.source(bit)) {
            readers[index] = Readers::Many;
        }
        for index in (0..self.steps.len()).rev() {
            if readers[index] != Readers::None {
                (self.steps_read_by(index)).for_each(|read| readers[read].add(index));
            }
        }
        readers
    }

    /// Notes `result` as the images of the nodes that the step at `index` has made.
    pub(super) fn set_images(&self, index: usize, result: &[Signal], images: &mut [Signal]) {
        for (place, &own) in self.steps[index].result.iter().enumerate() {
            if self.source(own) == Some((index, place)) {
                images[own.node()] = result[place];
            }
        }
    }

    /// A copy in which `replace` may give each step another result, unless it never does. It gets
    /// the copy so far, the index of the step, its operation there, and the images of the old nodes.
    pub(super) fn rebuilt(
        &self,
        mut replace: impl FnMut(&mut Self, usize, &Operation, &[Signal]) -> Option<Bits>,
    ) -> Option<Self> {
        let (mut copy, mut is_changed) = (Self::new(self.inputs), false);
        let mut images = self.first_images(self.nodes());
        for (index, readers) in self.readers().into_iter().enumerate() {
            if readers == Readers::None {
                continue;
            }
            let operation = self.steps[index].operation.mapped(&images);
            let replacement = replace(&mut copy, index, &operation, &images);
            is_changed |= replacement.is_some() && replacement.as_ref() != copy.find(&operation);
            let result = replacement.unwrap_or_else(|| copy.add(operation));
            let last = result.iter().filter_map(|&bit| copy.source(bit)).max();
            if let Some((last, _)) = last.filter(|_| readers == Readers::Many) {
                copy.steps[last].is_shared = true;
            }
            self.set_images(index, &result, &mut images);
        }
        copy.outputs = images_of(&self.outputs, &images);
        is_changed.then_some(copy)
    }
}

/// The bit of a selection that follows `below`, if it needs no node. So zeros and copies of a sign
/// at the top of all arms are still seen as such in the result.
fn plain_bit(selection: &Selection, below: &[Signal]) -> Option<Signal> {
    let place = below.len();
    let otherwise = selection.otherwise[place];
    match &selection.arms[..] {
        _ if selection.column(place).all(|bit| bit == otherwise) => Some(otherwise),
        [(condition, yes)] if yes[place].node() == 0 && otherwise.node() == 0 => {
            Some(condition.invert_if(otherwise == Signal::TRUE))
        }
        _ if place > 0 && selection.column(place).eq(selection.column(place - 1)) => {
            Some(below[place - 1])
        }
        _ => None,
    }
}
