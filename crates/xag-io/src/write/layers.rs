//! The order of gates in which each round of ANDs stands together.

use xag_core::internal::earliest_levels;
use xag_core::{Gate, Signal, Xag};

use super::equations::numbered_gates;
use crate::netlist::Netlist;

/// The same gates by their AND depth. At each depth the ANDs come before the XORs, which read them.
pub(super) fn layered(xag: &Xag) -> Xag {
    let levels = earliest_levels(xag, &[]);
    let mut gates: Vec<(usize, Gate)> = numbered_gates(xag).collect();
    gates.sort_by_key(|&(node, gate)| (levels[node], !gate.is_and()));
    let mut images = Vec::from_iter((0..xag.nodes()).map(|node| Signal::new(node, false)));
    let mut sorted = Xag::new(xag.inputs());
    for (node, gate) in gates {
        images[node] = sorted.add_gate(gate.mapped(&images));
    }
    (xag.outputs().iter()).for_each(|output| sorted.add_output(output.mapped(&images)));
    sorted
}

/// Each gate by its node, with the signals that must have wires before it is written. For the first
/// AND of a layer those are the fan-ins of the whole layer, so that no inverter divides it.
pub(super) fn gates_with_needs(
    netlist: &Netlist,
) -> impl Iterator<Item = (usize, Gate, impl Iterator<Item = Signal>)> {
    let (xag, mut layer_end) = (&netlist.xag, 0);
    numbered_gates(xag).map(move |(node, gate)| {
        let rest = &xag.gates()[node - 1 - xag.inputs()..];
        let is_ready = |gate: &&Gate| gate.fanins().iter().all(|fanin| fanin.node() < node);
        let layer = match netlist.is_layered && node >= layer_end {
            true => (rest.iter().take_while(|it| it.is_and() && is_ready(it))).count(),
            false => 0,
        };
        layer_end = layer_end.max(node + layer);
        let needs = rest[..layer].iter().flat_map(|gate| gate.fanins());
        (node, gate, needs)
    })
}
