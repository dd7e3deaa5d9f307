//! Cuts a circuit into regions that threads change on their own, and joins them again.
//!
//! A region is a stretch of gates in a topological order. Whatever becomes of it, it reads only
//! earlier regions, so the joined circuit has no cycle.

use std::ops::Range;

use xag_core::internal::{earliest_levels, latest_levels};
use xag_core::{Signal, Xag};

use crate::products::Timing;

/// Some gates as a circuit of their own.
pub(super) struct Region {
    pub(super) xag: Xag,
    pub(super) timing: Option<Timing>,
    /// The nodes of the whole circuit that its inputs and its outputs stand for.
    inputs: Vec<usize>,
    outputs: Vec<usize>,
}

pub(super) fn is_on_time(xag: &Xag, timing: &Timing) -> bool {
    let levels = earliest_levels(xag, &timing.arrivals);
    let mut outputs = xag.outputs().iter().zip(&timing.deadlines);
    outputs.all(|(output, &deadline)| levels[output.node()] <= deadline)
}

/// The level at which each node is ready, within an AND depth of `limit`. With `lateness` 0 it is
/// as early as can be, and with 1 as late.
pub(super) fn schedule(xag: &Xag, limit: u32, lateness: f32) -> Vec<u32> {
    let (earliest, mut latest) = (earliest_levels(xag, &[]), latest_levels(xag, limit));
    latest[..=xag.inputs()].fill(0);
    // In whole numbers, so that rounding keeps each AND a level above its fan-ins.
    let sixteenths = (lateness * 16.0) as i64;
    let between = |(early, late): (u32, i64)| {
        early + ((late - i64::from(early)).max(0) * sixteenths / 16) as u32
    };
    earliest.into_iter().zip(latest).map(between).collect()
}

/// The regions between these `ends`, which are node numbers that rise to the last node. With a
/// `schedule`, each port of a region is due at its level.
pub(super) fn cut(xag: &Xag, ends: &[usize], schedule: Option<&[u32]>) -> Vec<Region> {
    let first_gate = 1 + xag.inputs();
    let mut last_reader = vec![0; xag.nodes()];
    for (node, gate) in (first_gate..).zip(xag.gates()) {
        for fanin in gate.fanins() {
            last_reader[fanin.node()] = node;
        }
    }
    for output in xag.outputs() {
        last_reader[output.node()] = usize::MAX;
    }
    let mut images = vec![Signal::FALSE; xag.nodes()];
    let region = |nodes: Range<usize>| {
        let gates = &xag.gates()[nodes.start - first_gate..nodes.end - first_gate];
        let fanins = gates.iter().flat_map(|gate| gate.fanins());
        let is_outside = |&node: &usize| (1..nodes.start).contains(&node);
        let mut inputs: Vec<usize> = fanins.map(Signal::node).filter(is_outside).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let mut part = Xag::new(inputs.len());
        for (index, &node) in inputs.iter().enumerate() {
            images[node] = part.input(index);
        }
        for (node, gate) in nodes.clone().zip(gates) {
            images[node] = part.add_gate(gate.mapped(&images));
        }
        let is_read_later = |&node: &usize| last_reader[node] >= nodes.end;
        let outputs: Vec<usize> = nodes.clone().filter(is_read_later).collect();
        outputs
            .iter()
            .for_each(|&node| part.add_output(images[node]));
        let timing = schedule.map(|levels| {
            let [arrivals, deadlines] =
                [&inputs, &outputs].map(|nodes| nodes.iter().map(|&node| levels[node]).collect());
            Timing {
                arrivals,
                deadlines,
            }
        });
        Region {
            xag: part,
            timing,
            inputs,
            outputs,
        }
    };
    let starts = [first_gate].into_iter().chain(ends.iter().copied());
    let ranges = starts.zip(ends).map(|(start, &end)| start..end);
    ranges.map(region).collect()
}

/// The circuit `old` with the regions that were cut from it as they are now.
pub(super) fn join(old: &Xag, regions: &[Region]) -> Xag {
    let mut joined = Xag::new(old.inputs());
    let mut images: Vec<Signal> = (0..old.nodes())
        .map(|node| Signal::new(node, false))
        .collect();
    for region in regions {
        let inputs: Vec<Signal> = region.inputs.iter().map(|&node| images[node]).collect();
        let outputs = joined.append(&region.xag, &inputs);
        for (&node, signal) in region.outputs.iter().zip(outputs) {
            images[node] = signal;
        }
    }
    for output in old.outputs() {
        joined.add_output(output.mapped(&images));
    }
    joined
}
