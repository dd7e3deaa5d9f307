//! An oracle, and the way from a circuit to it.

use std::cmp::Reverse;

use xag_core::Xag;

use crate::check::check;
use crate::counts::{Counts, Uncompute};
use crate::error::Error;
use crate::expansion::Expansion;
use crate::gate::{Gate, Ports};
use crate::network::Network;
use crate::options::Options;
use crate::order::orders;
use crate::pebbling::{Plan, plan};
use crate::quadratic::flattened;
use crate::schedule::Schedule;
use crate::{ancillas, contest, in_place};

/// Gates that map |x⟩|y⟩|0⟩ to |x⟩|y ⊕ f(x)⟩|0⟩, or |x⟩|0⟩ to (−1)^f(x) |x⟩|0⟩.
///
/// The qubits are numbered from 0: the inputs, then the outputs, then the ancillas.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Oracle {
    ports: Ports,
    ancillas: usize,
    gates: Vec<Gate>,
}

impl Oracle {
    /// The oracle of `circuit`, checked against it. The same arguments give the same gates.
    pub fn new(circuit: &Xag, options: Options) -> Result<Self, Error> {
        let outputs = circuit.outputs().len();
        if options.is_phase && outputs != 1 {
            return Err(Error::NotOneOutput(outputs));
        }
        let ports = Ports {
            inputs: circuit.inputs(),
            outputs: if options.is_phase { 0 } else { outputs },
            is_phase: options.is_phase,
        };
        let flat = flattened(circuit);
        let circuit = flat.as_ref().unwrap_or(circuit);
        let expansion = Expansion::of(circuit)?;
        let network = Network::of(circuit, &expansion)?;
        let limit = options.max_qubits.unwrap_or(usize::MAX);
        let plans = best_plans(&network, ports, limit)?;
        let mut gates = contest::fewest_cnots(&plans, ports).ok_or(Error::TooLarge)?;
        let ancillas = ancillas::reuse(&mut gates, ports.qubits()).max(least_ancillas(ports));
        if ports.qubits() + ancillas > limit {
            return Err(Error::Fault("it takes more qubits than were planned"));
        }
        check(&expansion, ports, ancillas, &gates)?;
        Ok(Self {
            ports,
            ancillas,
            gates,
        })
    }

    /// The number of input qubits.
    pub fn inputs(&self) -> usize {
        self.ports.inputs
    }

    /// The number of output qubits, which is 0 for a phase oracle.
    pub fn outputs(&self) -> usize {
        self.ports.outputs
    }

    /// The number of qubits that must start as 0, and end so.
    pub fn ancillas(&self) -> usize {
        self.ancillas
    }

    /// Whether the function goes into the phase.
    pub fn is_phase(&self) -> bool {
        self.ports.is_phase
    }

    /// The gates, in order.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// What it costs, if its ANDs are uncomputed in this way.
    pub fn counts(&self, uncompute: Uncompute) -> Counts {
        Counts::of(&self.gates, self.ports.qubits() + self.ancillas, uncompute)
    }
}

/// Even the phase of a constant needs a qubit to act on.
fn least_ancillas(ports: Ports) -> usize {
    usize::from(ports.is_phase && ports.inputs == 0)
}

/// Of the plans within `limit`, those with the fewest Toffolis, and then the fewest qubits.
fn best_plans(
    network: &Network,
    ports: Ports,
    limit: usize,
) -> Result<Vec<(Schedule<'_>, Plan)>, Error> {
    let planned = |order: &Vec<usize>| {
        let (schedule, most) = (
            Schedule::new(network, order),
            limit.saturating_sub(ports.qubits()),
        );
        let plans = [
            Some(plan(&schedule, most)),
            in_place::plan(&schedule, ports, most),
        ];
        plans
            .into_iter()
            .flatten()
            .map(move |plan| (schedule.clone(), plan))
    };
    let mut plans = Vec::from_iter(orders(network).iter().flat_map(planned));
    let qubits = |plan: &Plan| ports.qubits() + plan.ancillas.max(least_ancillas(ports));
    let fewest = plans.iter().map(|(_, plan)| qubits(plan)).min();
    if let Some(fewest) = fewest.filter(|&fewest| fewest > limit) {
        return Err(Error::TooFewQubits { limit, fewest });
    }
    plans.retain(|(_, plan)| qubits(plan) <= limit);
    // Without measurements, an AND in place costs nothing more.
    let rank = |plan: &Plan| (plan.cost, Reverse(plan.in_place), plan.ancillas);
    let best = plans.iter().map(|(_, plan)| rank(plan)).min();
    plans.retain(|(_, plan)| Some(rank(plan)) == best);
    Ok(plans)
}
