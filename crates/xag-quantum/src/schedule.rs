//! The steps of an oracle for one order of its ANDs, and how long each value must last.

use xag_core::{Gate, Signal};

use crate::network::Network;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// Computes the AND of this node into an ancilla.
    Hold(usize),
    /// Makes the delivery of this number.
    Deliver(usize),
}

/// A time is the number of the step that comes next.
#[derive(Clone)]
pub(crate) struct Schedule<'a> {
    pub(crate) network: &'a Network,
    /// Each delivery follows the last AND that it needs.
    pub(crate) steps: Vec<Step>,
    /// For each node, the time from which all of its ANDs are there.
    pub(crate) ready: Vec<usize>,
    /// For each node, the time from which nothing reads it, if each XOR is done when it is ready.
    pub(crate) expiry: Vec<usize>,
    /// For each step, the last expiry of the nodes that it makes ready.
    pub(crate) needed_until: Vec<usize>,
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(network: &'a Network, order: &[usize]) -> Self {
        let places = latest(network, order.iter().copied().zip(1..));
        let holds = (order.iter()).map(|&node| (places[node], Step::Hold(node)));
        let deliveries = network.deliveries.iter().enumerate().map(|(number, it)| {
            let place = it.factors.iter().map(|it| places[it.node()]).max();
            (place.unwrap_or(0), Step::Deliver(number))
        });
        let mut steps = Vec::from_iter(holds.chain(deliveries));
        steps.sort_by_key(|&(place, _)| place);
        let steps = Vec::from_iter(steps.into_iter().map(|(_, step)| step));
        let ends = steps.iter().zip(1..).filter_map(|(step, end)| match *step {
            Step::Hold(node) => Some((node, end)),
            Step::Deliver(_) => None,
        });
        let mut schedule = Self {
            network,
            ready: latest(network, ends),
            expiry: vec![0; network.xag.nodes()],
            needed_until: vec![0; steps.len()],
            steps,
        };
        schedule.find_lifetimes();
        schedule
    }

    fn find_lifetimes(&mut self) {
        for time in 0..self.steps.len() {
            (self.reads(time).iter()).for_each(|it| self.expiry[it.node()] = time + 1);
        }
        for (node, gate) in self.network.gates().filter(|(_, gate)| !gate.is_and()) {
            for fanin in gate.fanins() {
                self.expiry[fanin.node()] = self.expiry[fanin.node()].max(self.ready[node]);
            }
        }
        for (ready, &expiry) in self.ready.iter().zip(&self.expiry) {
            if let Some(step) = ready.checked_sub(1) {
                self.needed_until[step] = self.needed_until[step].max(expiry);
            }
        }
    }

    /// The signals that the step at `time` reads.
    pub(crate) fn reads(&self, time: usize) -> Vec<Signal> {
        match self.steps[time] {
            Step::Hold(node) => (self.network.xag.gate(node).iter())
                .flat_map(|gate| gate.fanins())
                .collect(),
            Step::Deliver(number) => self.network.deliveries[number].factors.clone(),
        }
    }

    pub(crate) fn is_hold(&self, time: usize) -> bool {
        matches!(self.steps[time], Step::Hold(_))
    }
}

/// Extends the numbers of the ANDs to the XORs, each of which gets the greater of its fan-ins'.
fn latest(network: &Network, ands: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut numbers = vec![0; network.xag.nodes()];
    ands.for_each(|(node, number)| numbers[node] = number);
    for (node, gate) in network.gates() {
        if let Gate::Xor(a, b) = gate {
            numbers[node] = numbers[a.node()].max(numbers[b.node()]);
        }
    }
    numbers
}
