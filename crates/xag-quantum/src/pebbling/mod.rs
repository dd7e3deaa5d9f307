//! Decides when to uncompute: the reversible pebble game, played on sums.
//!
//! The ancillas form a stack, whose top is uncomputed as soon as nothing needs it. To get by with
//! fewer, a stretch of steps ends in a *checkpoint*: it is undone but for a basis of the sums that
//! later steps read, and is computed again when that basis must go. Stretches nest, as in Bennett,
//! *Time/space trade-offs for reversible computation* (1989).

mod cuts;
mod stack;
mod ways;

pub(crate) use self::stack::Rewind;
use self::stack::Stack;
use self::ways::Ways;
use crate::schedule::Schedule;

#[derive(Clone)]
pub(crate) struct Plan {
    /// In the order of their times.
    pub(crate) rewinds: Vec<Rewind>,
    /// The oracle takes no more.
    pub(crate) ancillas: usize,
    /// How many ANDs are added to a qubit that is in use. They are the first for which there is one.
    pub(crate) in_place: usize,
    /// The Toffolis that act on inputs and ancillas, at most, if the ancillas are measured.
    pub(crate) cost: usize,
}

/// The cheapest plan that was found within `max_ancillas`, or else the one with the fewest.
pub(crate) fn plan(schedule: &Schedule, max_ancillas: usize) -> Plan {
    let (mut stack, mut rewinds) = (Stack::default(), Vec::new());
    stack.run(schedule, 0..schedule.steps.len(), &mut rewinds);
    if stack.peak > max_ancillas {
        return Ways::new(schedule).plan(max_ancillas);
    }
    Plan {
        rewinds,
        ancillas: stack.peak,
        in_place: 0,
        cost: stack.pushes,
    }
}
