//! Cuts a long circuit into functions of bounded length, which hand values on through an array.
//!
//! The time that a C compiler takes grows faster than a function's length, and `rustc` runs out of
//! stack at a few thousand `let`s in one block.

use std::ops::Range;

use super::body::Body;

/// A circuit with more gates and outputs than this is cut up.
const MAX_WHOLE: usize = 1000;
/// The gates or the outputs of one part.
const PART_LENGTH: usize = 200;

/// One statement about a node.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Takes it from the inputs.
    Input(usize),
    Gate(usize),
    /// Takes it from this slot of the array.
    Load(usize, usize),
    /// Puts it into this slot, for a later part.
    Store(usize, usize),
}

pub(super) struct Parts {
    pub(super) of_gates: Vec<Vec<Step>>,
    /// These run last, since the outputs may lie where the inputs do.
    pub(super) of_outputs: Vec<Range<usize>>,
    /// The slot of each node that is an output.
    pub(super) slot_of: Vec<usize>,
    pub(super) slots: usize,
}

impl Parts {
    /// Nothing for a circuit that fits one function.
    pub(super) fn of(body: Body, used: &[bool]) -> Option<Self> {
        let gates = body.gates().filter(|&node| used[node]);
        let mut steps: Vec<Step> = gates.map(Step::Gate).collect();
        let outputs = body.outputs().len();
        if steps.len() + outputs <= MAX_WHOLE {
            return None;
        }
        // For each node, the last part that reads it.
        let mut last_reader = vec![0; body.nodes()];
        for (index, step) in steps.iter().enumerate() {
            if let Step::Gate(node) = *step {
                let fanins = body.fanins(node).into_iter();
                fanins.for_each(|fanin| last_reader[fanin] = index / PART_LENGTH);
            }
        }
        (body.outputs().iter()).for_each(|output| last_reader[output.node()] = usize::MAX);
        let copied = (1..=body.inputs()).filter(|&node| last_reader[node] == usize::MAX);
        steps.extend(copied.map(Step::Input));

        let starts = (0..outputs).step_by(PART_LENGTH);
        let mut parts = Self {
            of_gates: Vec::new(),
            of_outputs: (starts.map(|start| start..outputs.min(start + PART_LENGTH))).collect(),
            slot_of: vec![0; body.nodes()],
            slots: 0,
        };
        parts.connect(&steps, body, &last_reader);
        Some(parts)
    }

    /// Makes the parts of `steps`, with the loads and stores between them.
    fn connect(&mut self, steps: &[Step], body: Body, last_reader: &[usize]) {
        let (mut at_hand_in, mut free) = (vec![usize::MAX; last_reader.len()], Vec::new());
        for (index, steps) in steps.chunks(PART_LENGTH).enumerate() {
            let mut part = Vec::new();
            let mut is_new = |node: usize| std::mem::replace(&mut at_hand_in[node], index) != index;
            for &step in steps {
                let (node, fanins) = match step {
                    Step::Gate(node) => (node, body.fanins(node)),
                    Step::Input(node) | Step::Load(node, _) | Step::Store(node, _) => {
                        (node, [0; 3])
                    }
                };
                for fanin in fanins.into_iter().filter(|&node| node > 0 && is_new(node)) {
                    if fanin <= body.inputs() {
                        part.push(Step::Input(fanin));
                        continue;
                    }
                    part.push(Step::Load(fanin, self.slot_of[fanin]));
                    free.extend((last_reader[fanin] == index).then_some(self.slot_of[fanin]));
                }
                part.extend(is_new(node).then_some(step));
                if last_reader[node] > index {
                    self.slot_of[node] = free.pop().unwrap_or(self.slots);
                    self.slots = self.slots.max(self.slot_of[node] + 1);
                    part.push(Step::Store(node, self.slot_of[node]));
                }
            }
            self.of_gates.push(part);
        }
    }
}
