//! Puts the gates of a module between its calls, and drops what no output needs.

use std::ops::Range;

use super::error::DesignError;
use crate::{Gate, Signal, Xag};

/// Where a call stands in the body of its module.
#[derive(Clone, Debug)]
pub(super) struct Site {
    /// So many gates run before it.
    pub(super) gates: usize,
    /// The outputs of the body that it reads.
    pub(super) arguments: Range<usize>,
    /// The nodes of the body that it sets.
    pub(super) results: Range<usize>,
}

/// The sites of calls with so many inputs and outputs, whose wires are the last ports of `body`.
fn sites(body: &Xag, shapes: &[(usize, usize)]) -> Result<Vec<Site>, DesignError> {
    let (mut argument, mut result) = (body.outputs().len(), body.inputs());
    let mut sites = Vec::with_capacity(shapes.len());
    for &(inputs, outputs) in shapes.iter().rev() {
        argument = argument.checked_sub(inputs).ok_or(DesignError::Ports)?;
        result = result.checked_sub(outputs).ok_or(DesignError::Ports)?;
        sites.push(Site {
            gates: 0,
            arguments: argument..argument + inputs,
            results: 1 + result..1 + result + outputs,
        });
    }
    sites.reverse();
    Ok(sites)
}

/// The nodes of the gates that can run before the first call, and those that wait for each call.
fn stages(body: &Xag, sites: &[Site]) -> Result<Vec<Vec<usize>>, DesignError> {
    let mut stage_of = vec![0; 1 + body.inputs()];
    for (call, site) in sites.iter().enumerate() {
        stage_of[site.results.clone()].fill(call + 1);
    }
    let mut stages = vec![Vec::new(); sites.len() + 1];
    for gate in body.gates() {
        let [a, b] = gate.fanins().map(|fanin| stage_of[fanin.node()]);
        stages[a.max(b)].push(stage_of.len());
        stage_of.push(a.max(b));
    }
    for (call, site) in sites.iter().enumerate() {
        let arguments = &body.outputs()[site.arguments.clone()];
        if arguments.iter().any(|it| stage_of[it.node()] > call) {
            return Err(DesignError::Cycle);
        }
    }
    Ok(stages)
}

/// A body whose gates are in the order in which they run, and each call that is needed with its
/// place among `shapes`.
pub(super) fn scheduled(
    body: &Xag,
    shapes: &[(usize, usize)],
) -> Result<(Xag, Vec<(usize, Site)>), DesignError> {
    let sites = sites(body, shapes)?;
    let stages = stages(body, &sites)?;
    let (inputs, outputs) = match sites.first() {
        Some(first) => (first.results.start - 1, first.arguments.start),
        None => (body.inputs(), body.outputs().len()),
    };
    let gate_at = |node: usize| -> Gate { body.gates()[node - 1 - body.inputs()] };
    let arguments = |site: &Site| &body.outputs()[site.arguments.clone()];

    let mut is_live = vec![false; body.nodes()];
    let mark = |is_live: &mut [bool], signals: &[Signal]| {
        signals.iter().for_each(|it| is_live[it.node()] = true);
    };
    mark(&mut is_live, &body.outputs()[..outputs]);
    let mut live_calls = Vec::new();
    for (stage, nodes) in stages.iter().enumerate().rev() {
        for &node in nodes.iter().rev() {
            if is_live[node] {
                mark(&mut is_live, &gate_at(node).fanins());
            }
        }
        if let Some(call) = stage.checked_sub(1)
            && is_live[sites[call].results.clone()].contains(&true)
        {
            mark(&mut is_live, arguments(&sites[call]));
            live_calls.push(call);
        }
    }

    let results = live_calls.iter().map(|&call| sites[call].results.len());
    let mut sorted = Xag::new(inputs + results.sum::<usize>());
    let mut images = vec![Signal::FALSE; body.nodes()];
    (1..=inputs).for_each(|node| images[node] = Signal::new(node, false));
    let (mut kept, mut passed, mut next_result) = (Vec::new(), Vec::new(), 1 + inputs);
    for (call, nodes) in stages.iter().enumerate() {
        for &node in nodes.iter().filter(|&&node| is_live[node]) {
            images[node] = sorted.add_gate(gate_at(node).mapped(&images));
        }
        if live_calls.pop_if(|next| *next == call).is_some() {
            let (old, first_argument) = (&sites[call], outputs + passed.len());
            let site = Site {
                gates: sorted.gates().len(),
                arguments: first_argument..first_argument + old.arguments.len(),
                results: next_result..next_result + old.results.len(),
            };
            for (old, new) in old.results.clone().zip(site.results.clone()) {
                images[old] = Signal::new(new, false);
            }
            passed.extend_from_slice(arguments(old));
            next_result = site.results.end;
            kept.push((call, site));
        }
    }
    for signal in body.outputs()[..outputs].iter().chain(&passed) {
        sorted.add_output(signal.mapped(&images));
    }
    Ok((sorted, kept))
}
