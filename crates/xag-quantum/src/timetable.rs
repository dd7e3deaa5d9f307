//! Puts the XORs and the rewinds among the steps, and says when each value is read next.

use xag_core::Signal;

use crate::pebbling::Rewind;
use crate::schedule::{Schedule, Step};

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Input(usize),
    Xor(usize),
    Rewind(Rewind),
    Step(Step),
}

/// What is left to do with a value.
#[derive(Clone, Copy)]
pub(crate) struct Future {
    /// The first step that needs it.
    pub(crate) due: usize,
    pub(crate) reads: usize,
}

pub(crate) struct Event {
    pub(crate) time: usize,
    pub(crate) action: Action,
    /// Each with its future after this read.
    pub(crate) reads: Vec<(Signal, Future)>,
    /// Of the node that it makes.
    pub(crate) future: Future,
}

const SPENT: Future = Future {
    due: usize::MAX,
    reads: 0,
};

/// Each XOR comes `horizon` steps before it is needed, or as near to that as it can.
pub(crate) fn events(schedule: &Schedule, rewinds: &[Rewind], horizon: usize) -> Vec<Event> {
    let xag = &schedule.network.xag;
    let inputs = (1..=xag.inputs()).map(|node| (0, Action::Input(node)));
    let xors = xor_times(schedule, rewinds, horizon).into_iter().rev();
    let mut actions = Vec::from_iter(inputs);
    actions.extend(xors.map(|(time, node)| (time, Action::Xor(node))));
    actions.extend(rewinds.iter().map(|&it| (it.time, Action::Rewind(it))));
    actions.extend((0..).zip(schedule.steps.iter().map(|&it| Action::Step(it))));
    actions.sort_by_key(|&(time, _)| time);

    let (mut futures, mut events) = (vec![SPENT; xag.nodes()], Vec::new());
    for (time, action) in actions.into_iter().rev() {
        let future = match action {
            Action::Input(node) | Action::Xor(node) | Action::Step(Step::Hold(node)) => {
                futures[node]
            }
            _ => SPENT,
        };
        let (signals, due) = match action {
            Action::Xor(node) => (schedule.network.terms(node), future.due),
            Action::Step(_) => (schedule.reads(time), time),
            _ => (Vec::new(), time),
        };
        let read = |signal: Signal| {
            let after = futures[signal.node()];
            futures[signal.node()] = Future {
                due: due.min(after.due),
                reads: after.reads + 1,
            };
            (signal, after)
        };
        let reads = signals.into_iter().map(read).collect();
        events.push(Event {
            time,
            action,
            reads,
            future,
        });
    }
    events.reverse();
    events
}

/// The time and the node of each XOR, last node first.
fn xor_times(schedule: &Schedule, rewinds: &[Rewind], horizon: usize) -> Vec<(usize, usize)> {
    let checkpoints = rewinds.iter().filter(|rewind| rewind.is_checkpoint);
    let checkpoints = Vec::from_iter(checkpoints.map(|rewind| rewind.time));
    let mut wanted = vec![usize::MAX; schedule.ready.len()];
    for time in (0..schedule.steps.len()).rev() {
        for signal in schedule.reads(time) {
            wanted[signal.node()] = time.saturating_sub(horizon);
        }
    }
    let xors = schedule.network.gates().filter(|(_, gate)| !gate.is_and());
    let place = |node: usize| {
        // Only flat sums read it, and they go around it.
        if wanted[node] == usize::MAX {
            return None;
        }
        let ready = schedule.ready[node];
        // A checkpoint was planned to keep the sum, and not its parts.
        let checkpoint = checkpoints.get(checkpoints.partition_point(|&time| time < ready));
        let deadline = checkpoint.filter(|_| ready > 0).unwrap_or(&usize::MAX);
        let time = wanted[node].min(*deadline).max(ready);
        for fanin in schedule.network.terms(node) {
            wanted[fanin.node()] = wanted[fanin.node()].min(time);
        }
        Some((time, node))
    };
    xors.rev().map(|(node, _)| node).filter_map(place).collect()
}
