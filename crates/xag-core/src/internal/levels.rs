//! The AND depth of each node of a circuit.

use crate::Xag;

/// When each node is ready, if the inputs come at their `arrivals`, or at 0 where those end.
pub fn earliest_levels(xag: &Xag, arrivals: &[u32]) -> Vec<u32> {
    let mut levels = [&[0], arrivals].concat();
    levels.resize(1 + xag.inputs(), 0);
    for gate in xag.gates() {
        let [a, b] = gate.fanins().map(|fanin| levels[fanin.node()]);
        levels.push(a.max(b) + u32::from(gate.is_and()));
    }
    levels
}

/// When each node must be ready, for all to be by `limit`. Below 0, the limit cannot be kept.
pub fn latest_levels(xag: &Xag, limit: u32) -> Vec<i64> {
    let mut levels = vec![i64::from(limit); xag.nodes()];
    for (node, gate) in (1 + xag.inputs()..xag.nodes()).zip(xag.gates()).rev() {
        let due = levels[node] - i64::from(gate.is_and());
        for fanin in gate.fanins() {
            levels[fanin.node()] = due.min(levels[fanin.node()]);
        }
    }
    levels
}
