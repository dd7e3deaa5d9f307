//! Spells the XORs and majorities of a circuit in one way, so that its adders show.

use rustc_hash::FxHashMap;
use xag_check::internal::{Editor, Ending, Proved, Reason};
use xag_core::{Gate, Signal, Stop};
use xag_search::proposals::accepted;

use super::cuts::{Cut, Cuts};

/// The operations that the check of one node may take, if it has many variables.
const POLYNOMIAL_SIZE: usize = 10_000;

/// The majority with one AND, by the gates that `add` makes.
pub(super) fn majority(mut add: impl FnMut(Gate) -> Signal, [a, b, c]: [Signal; 3]) -> Signal {
    let (left, right) = (add(Gate::Xor(a, b)), add(Gate::Xor(a, c)));
    let both_differ = add(Gate::And(left, right));
    add(Gate::Xor(both_differ, a))
}

/// What a node becomes, given its function of some cut.
enum Spelling {
    /// An earlier node, which has that function by this cut of its own.
    Twin(Signal, Cut),
    Parity(bool),
    Majority([Signal; 3]),
    And([Signal; 2], bool),
}

/// The same function, where each XOR is an XOR gate and each majority has one AND, however they
/// were spelled. Nodes with the same function of the same cut are merged.
pub(super) fn normalized(xag: &Proved, stop: &Stop) -> Option<Proved> {
    let cuts = Cuts::new(xag, stop)?;
    let (mut known, mut changes) = (FxHashMap::default(), Vec::new());
    known.reserve(cuts.len());
    for (node, &gate) in (1 + xag.inputs()..).zip(xag.gates()) {
        if node % 4096 == 0 && stop.is_due() {
            return None;
        }
        let twin = cuts.of(node).iter().find_map(|&cut| {
            let (key, inverted) = cut.key();
            let &(twin, place): &(Signal, u8) = known.get(&key)?;
            let its_cut = cuts.of(twin.node())[usize::from(place)];
            Some((cut, Spelling::Twin(twin.invert_if(inverted), its_cut)))
        });
        let change = twin.or_else(|| respelled(gate, cuts.of(node)));
        changes.extend(change.map(|change| (node, change)));
        for (place, (key, inverted)) in (0..).zip(cuts.of(node).iter().map(Cut::key)) {
            known.insert(key, (Signal::new(node, inverted), place));
        }
    }
    // From the top, so that each check finds the gates below it as they were.
    let mut editor = Editor::new(xag);
    for (count, (node, (cut, spelling))) in changes.into_iter().rev().enumerate() {
        if count % 4096 == 0 && stop.is_due() {
            return None;
        }
        let twin = match spelling {
            Spelling::Twin(twin, its_cut) => Some((twin.node(), its_cut)),
            _ => None,
        };
        let Some(mut gates) = cuts.gates(xag, [(node, cut)].into_iter().chain(twin)) else {
            continue;
        };
        let mut add = |gate| {
            let signal = editor.add(gate);
            gates.push(signal.node());
            signal
        };
        let image = match spelling {
            Spelling::Twin(twin, _) => twin,
            Spelling::Parity(inverted) => {
                let leaves = cut.leaves[..cut.size()].iter();
                let leaves = leaves.map(|&leaf| Signal::new(leaf as usize, false));
                let sum = leaves.reduce(|a, b| add(Gate::Xor(a, b)));
                sum.unwrap_or(Signal::FALSE).invert_if(inverted)
            }
            Spelling::Majority(inputs) => majority(add, inputs),
            Spelling::And([a, b], inverted) => add(Gate::And(a, b)).invert_if(inverted),
        };
        let reason = Reason::Polynomials(gates, POLYNOMIAL_SIZE);
        accepted(
            "respelling",
            editor.replace(&[[Signal::new(node, false), image]], &reason),
        );
    }
    accepted("respelling", editor.finish(&Ending::InOrder))
}

/// `None` if the gate stays.
fn respelled(gate: Gate, cuts: &[Cut]) -> Option<(Cut, Spelling)> {
    let mut sums = cuts.iter().filter(|cut| cut.has_and || cut.size() < 2);
    let sum = sums.find_map(|cut| Some((*cut, Spelling::Parity(cut.parity()?))));
    let majority = |cut: &Cut| Some((*cut, Spelling::Majority(cut.majority()?)));
    sum.or_else(|| cuts.iter().rev().find_map(majority))
        .or_else(|| {
            let conjunction = |cut: &Cut| Some((*cut, cut.conjunction()?));
            let (cut, ([a, b], inverted)) = cuts.iter().rev().find_map(conjunction)?;
            (inverted || gate != Gate::And(a, b)).then_some((cut, Spelling::And([a, b], inverted)))
        })
}
