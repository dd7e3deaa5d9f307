//! Puts new circuits in the place of parts of an old one.

use std::collections::BTreeSet;

use xag_blocks::Builder;
use xag_core::internal::earliest_levels;
use xag_core::{Gate, Signal, Xag};

use crate::simulate::gate_of;

/// A circuit that computes some signals of another from some of its nodes.
pub(super) struct Replacement {
    pub(super) circuit: Xag,
    pub(super) inputs: Vec<usize>,
    pub(super) outputs: Vec<Signal>,
    /// The ANDs that it makes needless.
    pub(super) freed: usize,
}

impl Replacement {
    pub(super) fn gain(&self) -> isize {
        self.freed as isize - self.circuit.ands() as isize
    }
}

/// Counts and marks the ANDs below `outputs` that are not marked yet.
pub(super) fn claim_ands(xag: &Xag, outputs: &[Signal], is_marked: &mut [bool]) -> usize {
    let (mut stack, mut ands) = (outputs.to_vec(), 0);
    while let Some(node) = stack.pop().map(Signal::node) {
        if let Some(gate) = gate_of(xag, node).filter(|_| !is_marked[node]) {
            is_marked[node] = true;
            ands += usize::from(gate.is_and());
            stack.extend(gate.fanins());
        }
    }
    ands
}

/// The inputs and the gates below `root`, in rising order, and a circuit of them with that output.
/// `None` if they are more than `limit`.
pub(super) fn cone(
    xag: &Xag,
    root: Signal,
    limit: usize,
    work: &mut usize,
) -> Option<(Vec<usize>, Vec<usize>, Xag)> {
    let (mut nodes, mut stack) = (BTreeSet::from([0]), vec![root]);
    while let Some(node) = stack.pop().map(Signal::node) {
        if nodes.insert(node) {
            stack.extend(gate_of(xag, node).into_iter().flat_map(Gate::fanins));
        }
        *work += 16;
        if nodes.len() > 1 + limit {
            return None;
        }
    }
    let nodes = Vec::from_iter(nodes);
    let local = |signal: Signal| {
        Signal::new(
            nodes.partition_point(|&node| node < signal.node()),
            signal.is_inverted(),
        )
    };
    let (inputs, gates): (Vec<_>, Vec<_>) =
        nodes[1..].iter().partition(|&&node| node <= xag.inputs());
    let mut circuit = Xag::new(inputs.len());
    for gate in gates.iter().filter_map(|&node| gate_of(xag, node)) {
        let [a, b] = gate.fanins().map(local);
        circuit.add_gate(if gate.is_and() {
            Gate::And(a, b)
        } else {
            Gate::Xor(a, b)
        });
    }
    circuit.add_output(local(root));
    Some((inputs, gates, circuit))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    /// Its inputs are being built.
    Open,
    /// An input depends on an output, so the old gates stay.
    Cyclic,
}

/// `xag` with the replacements in it, each unless it would close a cycle. `None` if there is none.
pub(super) fn replaced(xag: &Xag, replacements: &[Replacement]) -> Option<Xag> {
    replacements.first()?;
    let mut owners = vec![None; xag.nodes()];
    for (index, replacement) in replacements.iter().enumerate() {
        replacement
            .outputs
            .iter()
            .for_each(|output| owners[output.node()] = Some(index));
    }
    let mut builder = Builder::new(xag.inputs());
    let mut images = vec![None; xag.nodes()];
    (0..=xag.inputs()).for_each(|node| images[node] = Some(Signal::new(node, false)));
    let mut states = vec![State::Waiting; replacements.len()];
    // Each node, and whether what it reads was asked for.
    let mut stack: Vec<(usize, bool)> = xag
        .outputs()
        .iter()
        .rev()
        .map(|o| (o.node(), false))
        .collect();
    let image = |images: &[Option<Signal>], signal: Signal| {
        Some(images[signal.node()]?.invert_if(signal.is_inverted()))
    };
    while let Some((node, is_asked)) = stack.pop() {
        let Some(gate) = gate_of(xag, node).filter(|_| images[node].is_none()) else {
            continue;
        };
        if let Some(index) = owners[node].filter(|&index| states[index] != State::Cyclic) {
            let replacement = &replacements[index];
            if is_asked {
                let inputs: Vec<Signal> = replacement
                    .inputs
                    .iter()
                    .filter_map(|&n| images[n])
                    .collect();
                let bits = builder.append(&replacement.circuit, &inputs);
                for (output, bit) in replacement.outputs.iter().zip(bits) {
                    images[output.node()] = Some(bit.invert_if(output.is_inverted()));
                }
            } else if states[index] == State::Open {
                states[index] = State::Cyclic;
                stack.push((node, false));
            } else {
                states[index] = State::Open;
                stack.push((node, true));
                stack.extend(replacement.inputs.iter().rev().map(|&input| (input, false)));
            }
        } else if let [Some(a), Some(b)] = gate.fanins().map(|fanin| image(&images, fanin)) {
            images[node] = Some(if gate.is_and() {
                builder.and(a, b)
            } else {
                builder.xor(a, b)
            });
        } else {
            stack.push((node, false));
            stack.extend(gate.fanins().map(|fanin| (fanin.node(), false)));
        }
    }
    let outputs: Vec<Signal> = xag
        .outputs()
        .iter()
        .filter_map(|&o| image(&images, o))
        .collect();
    Some(builder.finish(&outputs))
}

/// The AND depth of each node, and how much deeper all of them may get.
pub(super) struct Levels {
    levels: Vec<u32>,
    slack: u32,
}

impl Levels {
    pub(super) fn new(xag: &Xag, limit: usize) -> Self {
        let levels = earliest_levels(xag, &[]);
        let slack = limit.saturating_sub(xag.and_depth()) as u32;
        Self { levels, slack }
    }

    /// Whether no output of `new` comes too late, were it the only replacement.
    pub(super) fn allow(&self, new: &Replacement) -> bool {
        let arrivals: Vec<u32> = new.inputs.iter().map(|&node| self.levels[node]).collect();
        let levels = earliest_levels(&new.circuit, &arrivals);
        let mut outputs = new.circuit.outputs().iter().zip(&new.outputs);
        outputs.all(|(new, old)| levels[new.node()] <= self.levels[old.node()] + self.slack)
    }
}
