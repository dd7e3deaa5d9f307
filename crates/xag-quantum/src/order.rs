//! Orders in which to compute the ANDs that ancillas hold.

use std::cmp::Reverse;

use xag_core::Signal;
use xag_core::internal::earliest_levels;

use crate::groups::Groups;
use crate::network::Network;

/// Each order lists the nodes of the ANDs. Parts that share no AND come one after another, so that
/// they use the same ancillas.
pub(crate) fn orders(network: &Network) -> Vec<Vec<usize>> {
    let levels = earliest_levels(&network.xag, &[]);
    let mut parts = parts(network, &levels);
    let given = network.gates().filter(|(_, gate)| gate.is_and());
    let mut orders = vec![
        given.map(|(node, _)| node).collect(),
        on_demand(network, &levels),
    ];
    for order in &mut orders {
        order.sort_by_cached_key(|&node| parts.find(node));
    }
    orders.dedup();
    orders
}

fn parts(network: &Network, levels: &[u32]) -> Groups {
    let mut parts = Groups::singletons(levels.len());
    let mut join = |a: usize, b: usize| {
        if levels[a] > 0 && levels[b] > 0 {
            parts.join(a, b);
        }
    };
    for (node, gate) in network.gates() {
        (gate.fanins().iter()).for_each(|fanin| join(node, fanin.node()));
    }
    for delivery in &network.deliveries {
        if let [a, b] = delivery.factors[..] {
            join(a.node(), b.node());
        }
    }
    parts
}

/// For one delivery after another, the ANDs that it still lacks, deepest fan-in first. Those that
/// later deliveries need too come before the others, which can then be uncomputed at once.
fn on_demand(network: &Network, levels: &[u32]) -> Vec<usize> {
    let mut roots = Vec::from_iter(network.deliveries.iter().map(|it| &it.factors[..]));
    roots.sort_by_key(|factors| factors.iter().max());
    let mut last_root = vec![0; levels.len()];
    for (root, factors) in roots.iter().enumerate() {
        factors.iter().for_each(|it| last_root[it.node()] = root);
    }
    for (node, gate) in network.gates().rev() {
        for fanin in gate.fanins() {
            last_root[fanin.node()] = last_root[fanin.node()].max(last_root[node]);
        }
    }
    let deepest_last = |signals: &[Signal]| {
        let mut visits = Vec::from_iter(signals.iter().map(|it| (it.node(), false)));
        visits.sort_by_key(|&(node, _)| (levels[node], Reverse(node)));
        visits
    };
    let (mut order, mut is_seen) = (Vec::new(), vec![false; levels.len()]);
    for factors in roots {
        let (start, mut visits) = (order.len(), deepest_last(factors));
        while let Some((node, is_return)) = visits.pop() {
            match network.xag.gate(node) {
                Some(gate) if is_return => order.extend(gate.is_and().then_some(node)),
                Some(gate) if !is_seen[node] => {
                    is_seen[node] = true;
                    visits.push((node, true));
                    visits.extend(deepest_last(&gate.fanins()));
                }
                _ => {}
            }
        }
        order[start..].sort_by_key(|&node| Reverse(last_root[node]));
    }
    order
}
