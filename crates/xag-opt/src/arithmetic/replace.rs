//! Puts new circuits in the place of parts of an old one.

use rustc_hash::FxHashSet;
use xag_check::internal::{Claim, Editor, Ending, Proved, Refusal};
use xag_core::internal::{Work, earliest_levels};
use xag_core::{Gate, Signal, Stop, Xag};
use xag_search::proposals::accepted;

use crate::Error;
use crate::sweep::{Ledger, Proof};

/// Has the rules make the claims of a replacement. It gets the editor's signal for each node of the
/// replacement's circuit.
pub(super) type Argument = Box<dyn FnOnce(&mut Editor, &[Signal], &[Claim]) -> Result<(), Refusal>>;

/// A circuit that computes some signals of another from some of its nodes.
pub(super) struct Replacement {
    /// It may have gates that only the argument needs.
    pub(super) circuit: Xag,
    pub(super) inputs: Vec<usize>,
    pub(super) outputs: Vec<Signal>,
    /// The ANDs that it makes needless, less its own.
    pub(super) gain: isize,
    pub(super) argument: Argument,
}

impl Replacement {
    /// Replaces the nodes of its outputs that it `owns`, if the rules accept that.
    pub(super) fn enter(self, editor: &mut Editor, owns: impl Fn(usize) -> bool) -> Option<()> {
        let inputs = self.inputs.iter().map(|&node| Signal::new(node, false));
        let images = editor.append(&self.circuit, inputs);
        let pairs = self.outputs.iter().zip(self.circuit.outputs());
        let own = pairs.filter(|(old, _)| owns(old.node()));
        let claims = Vec::from_iter(own.map(|(&old, new)| [old, new.mapped(&images)]));
        accepted("arithmetic", (self.argument)(editor, &images, &claims))
    }
}

/// The argument that the outputs of `circuit`, fed by the nodes `inputs` of `xag`, are the signals `old`,
/// if SAT proves that. `xag` gains the gates of `circuit`.
pub(super) fn by_sat(
    xag: &mut Xag,
    (circuit, inputs): (&Xag, &[usize]),
    old: &[Signal],
    mut prove: impl FnMut(&Xag, Signal, Signal) -> Result<Proof, Error>,
) -> Option<Argument> {
    let (first_new, first_gate) = (xag.nodes(), 1 + inputs.len());
    let inputs = Vec::from_iter(inputs.iter().map(|&node| Signal::new(node, false)));
    let new = xag.append(circuit, &inputs);
    let refute = |(&old, new): (&Signal, Signal)| match prove(xag, old, new) {
        Ok(Proof::Equal(refutation)) => Some((old, refutation)),
        _ => None,
    };
    let refutations: Vec<_> = old.iter().zip(new).map(refute).collect::<Option<_>>()?;
    Some(Box::new(move |editor, images, claims| {
        let name = |node: usize| match node.checked_sub(first_new) {
            Some(gate) => images[first_gate + gate].node(),
            None => node,
        };
        let mut claimed = refutations
            .into_iter()
            .filter(|(old, _)| claims.iter().any(|it| it[0] == *old));
        claimed.try_for_each(|(_, it)| it.enter(editor, &mut Ledger::default(), name))
    }))
}

/// `freed` less the ANDs that the outputs of `circuit` need.
pub(super) fn gain(freed: usize, circuit: &Xag) -> isize {
    let own = claim_ands(
        circuit,
        circuit.outputs(),
        &mut vec![false; circuit.nodes()],
    );
    freed as isize - own as isize
}

/// Counts and marks the ANDs below `outputs` that are not marked yet.
pub(super) fn claim_ands(xag: &Xag, outputs: &[Signal], is_marked: &mut [bool]) -> usize {
    let (mut stack, mut ands) = (outputs.to_vec(), 0);
    while let Some(node) = stack.pop().map(Signal::node) {
        if let Some(gate) = xag.gate(node).filter(|_| !is_marked[node]) {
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
    work: &mut Work,
) -> Option<(Vec<usize>, Vec<usize>, Xag)> {
    let (mut nodes, mut stack) = (FxHashSet::from_iter([0]), vec![root]);
    while let Some(node) = stack.pop().map(Signal::node) {
        if nodes.insert(node) {
            stack.extend(xag.gate(node).into_iter().flat_map(Gate::fanins));
        }
        *work += Work(64);
        if nodes.len() > 1 + limit {
            return None;
        }
    }
    let mut nodes = Vec::from_iter(nodes);
    nodes.sort_unstable();
    let local = |signal: Signal| {
        Signal::new(
            nodes.partition_point(|&node| node < signal.node()),
            signal.is_inverted(),
        )
    };
    let (inputs, gates): (Vec<_>, Vec<_>) =
        nodes[1..].iter().partition(|&&node| node <= xag.inputs());
    let mut circuit = Xag::new(inputs.len());
    for gate in gates.iter().filter_map(|&node| xag.gate(node)) {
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
    Done,
}

/// `xag` with the replacements in it, each unless it would close a cycle. `None` if there is none.
pub(super) fn replaced(
    xag: &Proved,
    replacements: Vec<Replacement>,
    stop: &Stop,
) -> Option<Proved> {
    replacements.first()?;
    let mut owners = vec![None; xag.nodes()];
    for (index, replacement) in replacements.iter().enumerate() {
        for output in &replacement.outputs {
            owners[output.node()] = Some(index);
        }
    }
    let states = states(xag, &replacements, &owners);
    let mut editor = Editor::new(xag).with_stop(stop);
    let usable = (0..)
        .zip(replacements)
        .filter(|it| states[it.0] == State::Done);
    for (index, new) in usable {
        if stop.is_due() {
            return None;
        }
        new.enter(&mut editor, |node| owners[node] == Some(index));
    }
    accepted("arithmetic", editor.finish(&Ending::DepthFirst))
}

/// Walks down from the outputs, through the replacement that owns a node or else through its gate.
fn states(xag: &Xag, replacements: &[Replacement], owners: &[Option<usize>]) -> Vec<State> {
    let mut states = vec![State::Waiting; replacements.len()];
    let mut is_done = vec![false; xag.nodes()];
    // Each node, and whether what it reads was asked for.
    let mut stack = Vec::from_iter(xag.outputs().iter().rev().map(|it| (it.node(), false)));
    while let Some((node, is_asked)) = stack.pop() {
        let Some(gate) = xag.gate(node).filter(|_| !is_done[node]) else {
            is_done[node] = true;
            continue;
        };
        if let Some(index) = owners[node].filter(|&index| states[index] != State::Cyclic) {
            if is_asked || states[index] == State::Done {
                (states[index], is_done[node]) = (State::Done, true);
            } else if states[index] == State::Open {
                states[index] = State::Cyclic;
                stack.push((node, false));
            } else {
                states[index] = State::Open;
                stack.push((node, true));
                let inputs = replacements[index].inputs.iter().rev();
                stack.extend(inputs.map(|&input| (input, false)));
            }
        } else if gate.fanins().iter().all(|fanin| is_done[fanin.node()]) {
            is_done[node] = true;
        } else {
            stack.push((node, false));
            stack.extend(gate.fanins().map(|fanin| (fanin.node(), false)));
        }
    }
    states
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
