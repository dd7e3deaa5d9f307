//! Builds the symmetric functions of a circuit anew, from a count of their inputs.

use std::collections::BTreeMap;

use xag_blocks::Builder;
use xag_core::{Signal, Stop, Xag};

use super::group::Symmetric;
use super::replace::{Replacement, claim_ands};
use super::symmetry;
use crate::simulate::gate_of;

/// Fewer inputs make an adder or two, which are found as such.
const MIN_INPUTS: usize = 5;

/// One for each set of inputs that the rest of the circuit reads symmetric functions of.
pub(super) fn replacements(xag: &Xag, stop: &Stop) -> Vec<Replacement> {
    let mut functions = symmetry::find(xag, stop);
    let mut is_kept = vec![false; xag.nodes()];
    xag.outputs()
        .iter()
        .for_each(|output| is_kept[output.node()] = true);
    let mut groups: BTreeMap<Vec<Signal>, Vec<(usize, Vec<bool>)>> = BTreeMap::new();
    for node in (0..xag.nodes()).rev() {
        let Some(gate) = gate_of(xag, node).filter(|_| is_kept[node]) else {
            continue;
        };
        let needs_count = |f: &Symmetric| f.inputs.len() >= MIN_INPUTS && !f.is_parity();
        if let Some(Symmetric { inputs, values }) = functions.remove(&node).filter(needs_count) {
            groups.entry(inputs).or_default().push((node, values));
            is_kept[node] = false;
        } else {
            gate.fanins()
                .iter()
                .for_each(|fanin| is_kept[fanin.node()] = true);
        }
    }
    let replacement = |(inputs, functions): (Vec<Signal>, Vec<(usize, Vec<bool>)>)| {
        let mut builder = Builder::new(inputs.len());
        let bits = (1..)
            .zip(&inputs)
            .map(|(node, input)| Signal::new(node, input.is_inverted()));
        let count = builder.count_ones(&bits.collect::<Vec<_>>());
        let decode = |(_, table): &(usize, Vec<bool>)| decoded(&mut builder, count.bits(), table);
        let values: Vec<Signal> = functions.iter().map(decode).collect();
        let outputs: Vec<Signal> = functions.iter().map(|f| Signal::new(f.0, false)).collect();
        Replacement {
            circuit: builder.finish(&values),
            inputs: inputs.into_iter().map(Signal::node).collect(),
            freed: claim_ands(xag, &outputs, &mut is_kept),
            outputs,
        }
    };
    groups.into_iter().map(replacement).collect()
}

/// The entry of `table` at the number `bits`, which is never beyond its end.
fn decoded(builder: &mut Builder, bits: &[Signal], table: &[bool]) -> Signal {
    if table.iter().all(|&value| value == table[0]) {
        return Signal::new(0, table[0]);
    }
    let top = (table.len() - 1).ilog2() as usize;
    let (low, high) = table.split_at(1 << top);
    let below = decoded(builder, bits, low);
    let changes: Vec<bool> = low
        .iter()
        .zip(high)
        .map(|(low, high)| low != high)
        .collect();
    let change = decoded(builder, bits, &changes);
    if change.node() == 0 {
        let change = builder.and(bits[top], change);
        return builder.xor(below, change);
    }
    let above = decoded(builder, bits, high);
    builder.mux(bits[top], above, below)
}
