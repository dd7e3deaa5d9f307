//! Plans that save ancillas by adding ANDs to qubits that are in use.
//!
//! A carry is the last carry plus an AND. Once nothing else reads the last carry, its qubit can take
//! the AND, as in the adder of Cuccaro et al. (2004). That must be undone by a Toffoli and not by a
//! measurement, but it is never dearer than computing the AND again.

use crate::contest::{WORK, style};
use crate::gate::Ports;
use crate::pebbling::{self, Plan};
use crate::router::Router;
use crate::schedule::Schedule;

/// A plan with few such ANDs within `max_ancillas`, or else the one with all that can be. `None` if
/// none is needed, or if it takes too long to find.
pub(crate) fn plan(schedule: &Schedule, ports: Ports, max_ancillas: usize) -> Option<Plan> {
    let plain = pebbling::plan(schedule, usize::MAX);
    let excess = plain
        .ancillas
        .checked_sub(max_ancillas)
        .filter(|&it| it > 0)?;
    // Only the routing shows which ANDs find a qubit.
    let with_most = |in_place| {
        let plan = Plan {
            in_place,
            ..plain.clone()
        };
        let mut router = Router::new(schedule, &plan, ports, style(0));
        router.run(usize::MAX, WORK)?;
        let (ancillas, in_place) = (router.ancillas(), router.in_place());
        Some(Plan {
            ancillas,
            in_place,
            cost: plain.cost + in_place,
            ..plan
        })
    };
    let fewest = with_most(usize::MAX)?;
    let counts = std::iter::successors(Some(excess), |count| Some(count + count.div_ceil(2)));
    let mut plans = (counts
        .take_while(|&it| it < fewest.in_place && fewest.ancillas <= max_ancillas))
    .filter_map(with_most);
    Some(
        plans
            .find(|plan| plan.ancillas <= max_ancillas)
            .unwrap_or(fewest),
    )
}
