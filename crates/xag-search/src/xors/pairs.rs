//! Paar's heuristic on a whole circuit: the pair of terms that most sums hold is added once.

use std::collections::BinaryHeap;

use xag_core::{Gate, Signal, Stop, Xag};

/// A longer sum stays a term of the sums that read it.
const LONGEST_SUM: usize = 256;
/// The search gives up once it has looked at so many terms for each node of the circuit.
const WORK_PER_NODE: usize = 600;
const TERMS_PER_NODE: usize = 16;

/// A sum of terms, which are nodes and, numbered after them, pairs.
#[derive(Clone, Default)]
struct Sum {
    terms: Vec<u32>,
    inverted: bool,
}

/// Rebuilds the XORs, dissolving those that at most `readers` XORs and nothing else read.
pub(super) fn share(xag: &Xag, readers: u32, stop: &Stop) -> Option<Xag> {
    if stop.is_due() {
        return None;
    }
    let mut sums = flatten(xag, readers, stop)?;
    let pairs = extract_pairs(&mut sums, stop)?;

    let mut result = Xag::new(xag.inputs());
    let mut images: Vec<Signal> = (0..=xag.inputs())
        .map(|node| Signal::new(node, false))
        .collect();
    let mut pair_images = vec![None; pairs.len()];
    for (gate, sum) in xag.gates().iter().zip(&sums[1 + xag.inputs()..]) {
        if gate.is_and() {
            images.push(result.add_gate(gate.mapped(&images)));
            continue;
        }
        let image = |pair_images: &[Option<Signal>], term: u32| match (term as usize)
            .checked_sub(xag.nodes())
        {
            Some(pair) => pair_images[pair],
            None => Some(images[term as usize]),
        };
        let mut pending = sum.terms.clone();
        while let Some(term) = pending.pop() {
            if image(&pair_images, term).is_none() {
                let pair = term as usize - xag.nodes();
                match pairs[pair].map(|part| image(&pair_images, part)) {
                    [Some(a), Some(b)] => pair_images[pair] = Some(result.xor(a, b)),
                    _ => pending.extend([term, pairs[pair][0], pairs[pair][1]]),
                }
            }
        }
        let parts = sum
            .terms
            .iter()
            .filter_map(|&term| image(&pair_images, term));
        let total = parts
            .reduce(|a, b| result.xor(a, b))
            .unwrap_or(Signal::FALSE);
        images.push(total.invert_if(sum.inverted));
    }
    xag.outputs()
        .iter()
        .for_each(|output| result.add_output(output.mapped(&images)));
    (!stop.is_due()).then(|| result.simplified())
}

/// The sum of each XOR that stays, and an empty one for every other node.
fn flatten(xag: &Xag, most_readers: u32, stop: &Stop) -> Option<Vec<Sum>> {
    let mut readers = vec![0u32; xag.nodes()];
    let mut stays = vec![false; xag.nodes()];
    xag.outputs()
        .iter()
        .for_each(|output| stays[output.node()] = true);
    for gate in xag.gates() {
        for fanin in gate.fanins() {
            readers[fanin.node()] += 1;
            stays[fanin.node()] |= gate.is_and();
        }
    }
    let mut sums = vec![Sum::default(); xag.nodes()];
    let mut dissolved = vec![false; xag.nodes()];
    let mut held = 0;
    for (node, gate) in (1 + xag.inputs()..).zip(xag.gates()) {
        if node % 1024 == 0 && (stop.is_due() || held > TERMS_PER_NODE * xag.nodes()) {
            return None;
        }
        let Gate::Xor(a, b) = *gate else {
            continue;
        };
        let mut sum = Sum::default();
        for fanin in [a, b] {
            let below = fanin.node();
            sum.inverted ^= fanin.is_inverted();
            if !dissolved[below] {
                sum.terms.push(below as u32);
                continue;
            }
            sum.terms.extend(&sums[below].terms);
            sum.inverted ^= sums[below].inverted;
            readers[below] -= 1;
            if readers[below] == 0 && !stays[below] {
                held -= std::mem::take(&mut sums[below]).terms.len();
            }
        }
        sum.terms.sort();
        let runs = sum.terms.chunk_by(|a, b| a == b);
        sum.terms = runs
            .filter(|run| run.len() == 1)
            .map(|run| run[0])
            .collect();
        dissolved[node] = sum.terms.len() < LONGEST_SUM
            && readers[node] <= most_readers
            && (!stays[node] || most_readers == u32::MAX);
        held += sum.terms.len();
        sums[node] = sum;
    }
    Some(sums)
}

/// Replaces pairs of terms by new terms while two sums share one, and returns the pairs.
fn extract_pairs(sums: &mut [Sum], stop: &Stop) -> Option<Vec<[u32; 2]>> {
    let mut holders = vec![Vec::new(); sums.len()];
    for (index, sum) in sums.iter().enumerate() {
        sum.terms
            .iter()
            .for_each(|&term| holders[term as usize].push(index));
    }
    // Each term waits with a bound on the sums that it shares with any other.
    let bounds = holders
        .iter()
        .enumerate()
        .map(|(term, holders)| (holders.len(), term as u32));
    let mut queue: BinaryHeap<_> = bounds.filter(|&(bound, _)| bound > 1).collect();
    let mut counts = vec![0; sums.len()];
    let mut pairs = Vec::new();
    let mut work = 0;
    while let Some((bound, term)) = queue.pop() {
        if work > WORK_PER_NODE * sums.len() || stop.is_due() {
            return None;
        }
        let mates = || {
            holders[term as usize]
                .iter()
                .flat_map(|&sum| &sums[sum].terms)
        };
        let mut best = (0, term);
        for &mate in mates().filter(|&&mate| mate != term) {
            counts[mate as usize] += 1;
            best = best.max((counts[mate as usize], mate));
            work += 1;
        }
        mates().for_each(|&mate| counts[mate as usize] = 0);
        let (count, mate) = best;
        if count < 2 {
            continue;
        }
        queue.push((count, term));
        if count < bound {
            continue;
        }
        let pair = holders.len() as u32;
        let mut shared = Vec::new();
        holders[term as usize].retain(|&sum| {
            let terms = &mut sums[sum].terms;
            let has_both = terms.contains(&mate);
            if has_both {
                terms.retain(|&other| other != term && other != mate);
                terms.push(pair);
                shared.push(sum);
            }
            !has_both
        });
        work += holders[mate as usize].len();
        holders[mate as usize].retain(|sum| shared.binary_search(sum).is_err());
        holders.push(shared);
        counts.push(0);
        pairs.push([term, mate]);
        queue.push((count, pair));
    }
    Some(pairs)
}
