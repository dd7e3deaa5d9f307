//! Turns chains of ANDs or ORs into Ladner and Fischer's prefix networks.
//!
//! Single steps would copy the links of each prefix that is read. This network has the depth of
//! Sklansky's and fewer gates: 168 and not 192 for a chain of 64.

use xag_check::internal::{Editor, Ending, Proved, Reason};
use xag_core::{Gate, Signal, Stop, Xag};
use xag_search::proposals::accepted;

use crate::sweep::{Ledger, Proof, Prover, Reach};

const MIN_LINKS: usize = 6;
/// Neighbouring prefixes differ in a few gates on each level.
const REACH: Reach = Reach {
    conflicts: 1000,
    gates: 1 << 12,
};

/// Each of `links` is the AND of one more of `factors`, from the first two on.
struct Chain {
    factors: Vec<Signal>,
    links: Vec<usize>,
}

/// The same function with a network for each long chain, as shallow as a whole depth of `limit` calls for.
pub(crate) fn with_prefix_networks(xag: &Proved, limit: usize, stop: &Stop) -> Option<Proved> {
    let (chains, depth) = (chains(xag), xag.and_depth());
    chains.first()?;
    let (mut editor, mut prover) = (Editor::new(xag), Prover::new(stop));
    for Chain { factors, links } in chains {
        let levels = (limit + links.len())
            .saturating_sub(depth)
            .max(least_depth(factors.len()));
        let prefixes = network(&mut editor, &factors, levels);
        for (index, link) in links.into_iter().enumerate() {
            let next = editor.add(Gate::And(prefixes[index], factors[index + 1]));
            let reason = Reason::Rows(vec![link, next.node()]);
            accepted(
                "prefixes",
                editor.replace(&[[Signal::new(link, false), next]], &reason),
            )?;
            let Ok(Proof::Equal(refutation)) =
                prover.prove(editor.graph(), next, prefixes[index + 1], REACH)
            else {
                return None;
            };
            accepted(
                "prefixes",
                refutation.enter(&mut editor, &mut Ledger::default(), |node| node),
            )?;
            (!stop.is_due()).then_some(())?;
        }
    }
    accepted("prefixes", editor.finish(&Ending::InOrder))
}

/// No link is in two of them.
fn chains(xag: &Xag) -> Vec<Chain> {
    let mut lengths = vec![0; xag.nodes()];
    // The factors of an AND, with the one first that has the longer chain.
    let factors = |lengths: &[usize], node: usize| {
        let mut factors = xag.gate(node).filter(|gate| gate.is_and())?.fanins();
        let length = |it: &Signal| {
            if it.is_inverted() {
                0
            } else {
                lengths[it.node()]
            }
        };
        factors.sort_by_key(|it| std::cmp::Reverse(length(it)));
        Some((factors, length(&factors[0])))
    };
    for node in 0..xag.nodes() {
        lengths[node] = factors(&lengths, node).map_or(0, |(_, length)| length + 1);
    }
    let mut ends = Vec::from_iter((0..xag.nodes()).filter(|&node| lengths[node] >= MIN_LINKS));
    ends.sort_by_key(|&node| lengths[node]);
    let (mut chains, mut is_taken) = (Vec::new(), vec![false; xag.nodes()]);
    for end in ends.into_iter().rev() {
        let (mut rest, mut others, mut links) = (Signal::new(end, false), Vec::new(), Vec::new());
        while let Some(([earlier, other], _)) = factors(&lengths, rest.node())
            && !rest.is_inverted()
            && !std::mem::replace(&mut is_taken[rest.node()], true)
        {
            links.push(rest.node());
            others.push(other);
            rest = earlier;
        }
        let factors = Vec::from_iter([rest].into_iter().chain(others.into_iter().rev()));
        links.reverse();
        chains.extend((links.len() >= MIN_LINKS).then_some(Chain { factors, links }));
    }
    chains
}

fn least_depth(factors: usize) -> usize {
    factors.next_power_of_two().ilog2() as usize
}

/// All prefixes of `factors` within so many `levels`. For a power of two of them, the last is as early as can be.
fn network(editor: &mut Editor, factors: &[Signal], levels: usize) -> Vec<Signal> {
    if factors.len() < 2 {
        return factors.to_vec();
    }
    if levels > least_depth(factors.len()) {
        let pairs = Vec::from_iter(
            factors
                .chunks_exact(2)
                .map(|it| editor.add(Gate::And(it[0], it[1]))),
        );
        let even = network(editor, &pairs, levels - 2);
        let prefix = |last: usize| match last {
            0 => factors[0],
            _ if last % 2 == 1 => even[last / 2],
            _ => editor.add(Gate::And(even[last / 2 - 1], factors[last])),
        };
        return (0..factors.len()).map(prefix).collect();
    }
    let (low, high) = factors.split_at(factors.len().next_power_of_two() / 2);
    let mut prefixes = network(editor, low, levels);
    for own in network(editor, high, levels - 1) {
        prefixes.push(editor.add(Gate::And(prefixes[low.len() - 1], own)));
    }
    prefixes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlists::Netlist;
    use crate::simulate::spot_check;

    fn lowered(bits: usize, limit: usize) -> (usize, usize) {
        let mut netlist = Netlist::new(bits, 0);
        let [inputs] = netlist.words();
        let prefixes = netlist.prefixes(&inputs);
        let chain = Proved::new(netlist.finish(&prefixes), None);
        let result = with_prefix_networks(&chain, limit, &Stop::never()).unwrap();
        assert_eq!(spot_check(&chain, &result, 0), None);
        (result.ands(), result.and_depth())
    }

    #[test]
    fn no_network_is_larger_or_deeper_than_sklanskys() {
        for bits in 7..=70usize {
            let sklansky: u32 = (0..bits).map(usize::count_ones).sum();
            let (ands, depth) = lowered(bits, 0);
            assert!(
                ands <= sklansky as usize && depth == least_depth(bits),
                "{bits}"
            );
        }
        assert_eq!(lowered(64, 0), (168, 6));
    }

    #[test]
    fn spare_levels_save_gates() {
        let (ands, depth) = lowered(64, 8);
        assert!(ands < 130 && depth <= 8, "{ands} at {depth}");
    }
}
