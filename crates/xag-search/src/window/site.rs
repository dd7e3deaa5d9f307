//! Cuts a window out of the network, and puts a changed one back.

use xag_check::internal::Reason;
use xag_core::{Gate, Signal};

use super::neighbourhood::Neighbourhood;
use super::shapes::MAX_TABLE_LEAVES;
use super::sum_builder::SumBuilder;
use crate::network::{Network, Splicer};
use crate::products::{Product, Products, Timing, level_of};
use xag_core::internal::{Basis, Bits, Work};

/// The operations on polynomials after which a window that is too wide for its rows is given up, and
/// the work of such a check.
const POLYNOMIAL_SIZE: usize = 20_000;
const POLYNOMIAL_WORK: Work = Work(200_000);

/// Where a window came from. The neighbourhood leaves `64 * M` of its terms free for new steps.
pub(crate) struct Site<'a, const N: usize, const M: usize> {
    area: &'a Neighbourhood<N>,
    chosen: Bits<N>,
    /// What each term of the window stood for in the neighbourhood.
    origins: Vec<Bits<N>>,
    /// The gates as they were cut out, in the order of their terms.
    gates: Vec<Product<M>>,
    /// The members that are read from outside, each with the outputs that make up its chosen part.
    roots: Vec<(usize, Bits<M>)>,
    pub(crate) timing: Timing,
}

impl<'a, const N: usize, const M: usize> Site<'a, N, M> {
    /// The window of the `chosen` ANDs. Its leaves are a basis of what their factors hold besides.
    pub(crate) fn cut(
        network: &Network,
        area: &'a Neighbourhood<N>,
        chosen: Bits<N>,
    ) -> (Self, Products<M>) {
        let mut leaves = sparse_leaves::<N, M>(area, chosen);
        let mut gates = Vec::with_capacity(chosen.count_ones());
        let mut inner_readers = vec![0; area.members.len()];
        let mut reads_chosen = vec![false; area.members.len()];
        for (number, member) in area.members.iter().enumerate() {
            let inner = |gate: &Gate| !gate.is_and() || member.sum.meets(chosen);
            for fanin in member.gate.into_iter().filter(inner).flat_map(Gate::fanins) {
                inner_readers[fanin.node()] += 1;
                reads_chosen[number] |= reads_chosen[fanin.node()];
            }
            if let Some(factors) = area.factors(number).filter(|_| member.sum.meets(chosen)) {
                let outside = !(chosen | Bits::unit(0));
                gates.push(factors.map(|sum| (sum, leaves.coordinates(sum & outside))));
                reads_chosen[number] = true;
            }
        }

        let first_step = 1 + leaves.members.len();
        let mut origins = Vec::with_capacity(first_step + gates.len());
        origins.push(Bits::unit(0));
        origins.extend(&leaves.members);
        origins.extend(chosen.ones().map(Bits::unit));
        let mut images = vec![Bits::unit(0); area.terms.len()];
        for (index, term) in chosen.ones().enumerate() {
            images[term] = Bits::unit(first_step + index);
        }
        let factor = |(sum, leaves): (Bits<N>, Bits<M>)| {
            let leaves: Bits<M> = leaves.ones().map(|leaf| leaf + 1).collect();
            (sum & (chosen | Bits::unit(0))).sum_of(&images) ^ leaves
        };
        let steps = (first_step..)
            .zip(gates)
            .map(|(term, factors)| Product::new(term, factors.map(factor)));
        let steps: Vec<_> = steps.collect();

        // Early roots come first, so that no root is a sum of outputs with later deadlines.
        let node = |member: usize| &network.nodes[area.members[member].node];
        let is_root = |&member: &usize| node(member).readers > inner_readers[member];
        let mut root_members: Vec<usize> = (0..area.members.len())
            .filter(|&member| reads_chosen[member])
            .filter(is_root)
            .collect();
        root_members.sort_by_key(|&member| node(member).depth);
        let mut outputs = Basis::<M, M>::default();
        let (mut roots, mut deadlines) = (Vec::new(), Vec::new());
        for member in root_members {
            let sum = (area.members[member].sum & chosen).sum_of(&images);
            roots.push((member, outputs.coordinates(sum)));
            deadlines.resize(outputs.members.len(), node(member).depth);
        }
        roots.sort_unstable_by_key(|&(member, _)| member);

        let arrival = |leaf: &Bits<N>| {
            let depths = leaf
                .ones()
                .map(|term| network.nodes[area.terms[term]].depth);
            depths.max().unwrap_or(0)
        };
        let mut timing = Timing {
            arrivals: leaves.members.iter().map(arrival).collect(),
            deadlines,
        };
        let window = Products::new(leaves.members.len(), steps.clone(), outputs.members);
        // A factor can be earlier than the leaves that it is the sum of, and a walk must start on time.
        let mut levels = Vec::new();
        window.earliest_levels(Some(&timing), &mut levels);
        for (deadline, &sum) in timing.deadlines.iter_mut().zip(&window.outputs) {
            *deadline = level_of(sum, &levels).max(*deadline);
        }
        let site = Self {
            area,
            chosen,
            origins,
            gates: steps,
            roots,
            timing,
        };
        (site, window)
    }

    /// The gates of `window` that are as they were cut out, with all that they read.
    fn untouched(&self, window: &Products<M>) -> Bits<M> {
        let mut same = window.affine_terms();
        for gate in &window.gates {
            let old = self.gates.get(gate.term() - window.leaves - 1);
            if old.is_some_and(|old| old.factors == gate.factors) && !gate.reads().meets(!same) {
                same.insert(gate.term());
            }
        }
        same & !window.affine_terms()
    }

    /// Puts `window` in the place of the chosen ANDs, unless that adds more than
    /// `spare_xors` XORs, closes a cycle, or with `keep_depth` makes a node late.
    pub(crate) fn put_back(
        &self,
        splicer: &mut Splicer,
        window: &Products<M>,
        numbers: &[u32],
        spare_xors: usize,
        keep_depth: bool,
    ) {
        let (area, network) = (self.area, &mut splicer.network);
        let (first_new, xors_before) = (network.nodes.len(), network.xors);
        let untouched = self.untouched(window);
        let mut dropped = self.chosen & !untouched.sum_of(&self.origins);
        if dropped.is_zero() {
            return;
        }
        let mut stale = vec![false; area.members.len()];
        let mut stale_xors = 0;
        let mut sums = SumBuilder::<N>::new(area.terms.len() + window.ands(), area.members.len());
        for (number, member) in area.members.iter().enumerate() {
            let mut fanins = member.gate.into_iter().flat_map(Gate::fanins);
            let reads_stale = fanins.any(|fanin| stale[fanin.node()]);
            if let Some(Gate::Xor(..)) = member.gate {
                stale[number] = reads_stale;
                stale_xors += usize::from(reads_stale);
            } else if member.sum.meets(self.chosen) {
                dropped |= member.sum.only_if(reads_stale);
                stale[number] = member.sum.meets(dropped);
            }
            if !stale[number] {
                sums.offer(member.sum, Signal::new(member.node, false));
            }
        }

        let mut images = self.origins.clone();
        images.resize(window.terms, Bits::ZERO);
        for (term, step) in (area.terms.len()..).zip(&window.gates) {
            if !untouched.get(step.term()) || images[step.term()].meets(dropped) {
                let [a, b] = step
                    .factors
                    .map(|sum| sums.build(network, sum.sum_of(&images)));
                images[step.term()] = Bits::unit(term);
                sums.offer(Bits::unit(term), network.add(Gate::And(a, b)));
            }
        }
        let outputs: Vec<Bits<N>> = window
            .outputs
            .iter()
            .map(|sum| sum.sum_of(&images))
            .collect();
        let mut replacements = Vec::new();
        for &(member, parts) in self.roots.iter().filter(|&&(member, _)| stale[member]) {
            let member = &area.members[member];
            let sum = member.sum & !self.chosen ^ parts.sum_of(&outputs);
            replacements.push((member.node, sums.build(network, sum)));
        }

        let refused = network.xors - xors_before > stale_xors.saturating_add(spare_xors)
            || keep_depth && !network.are_on_time(&replacements)
            || network.may_cycle(&replacements);
        if refused || replacements.is_empty() {
            return splicer.discard();
        }
        let ends = replacements
            .iter()
            .flat_map(|&(old, new)| [old, new.node()]);
        let read = (first_new..network.nodes.len()).flat_map(|node| network.fanins(node));
        let members = ends.chain(read).filter_map(|it| area.number(numbers, it));
        let gates = self.gates_below(members).into_iter().rev();
        if window.leaves <= MAX_TABLE_LEAVES {
            splicer.replace(&replacements, gates, Reason::Rows);
        } else {
            network.work += POLYNOMIAL_WORK;
            let reason = |gates| Reason::Polynomials(gates, POLYNOMIAL_SIZE);
            splicer.replace(&replacements, gates, reason);
        }
    }

    /// The XORs and the chosen ANDs that these members rest on, latest first.
    fn gates_below(&self, tops: impl Iterator<Item = usize>) -> Vec<usize> {
        let members = &self.area.members;
        let (mut is_read, mut gates) = (
            vec![false; members.len()],
            Vec::with_capacity(members.len()),
        );
        tops.for_each(|top| is_read[top] = true);
        for (number, member) in members.iter().enumerate().rev() {
            let is_inner = |gate: &Gate| !gate.is_and() || member.sum.meets(self.chosen);
            if let Some(gate) = member.gate.filter(|it| is_read[number] && is_inner(it)) {
                gates.push(member.node);
                gate.fanins()
                    .iter()
                    .for_each(|fanin| is_read[fanin.node()] = true);
            }
        }
        gates
    }
}

/// A basis of short sums for what the factors of the `chosen` ANDs hold besides those ANDs.
fn sparse_leaves<const N: usize, const M: usize>(
    area: &Neighbourhood<N>,
    chosen: Bits<N>,
) -> Basis<N, M> {
    let members = (0..area.members.len()).filter(|&member| area.members[member].sum.meets(chosen));
    let factors = members.filter_map(|member| area.factors(member)).flatten();
    let mut basis = Basis::<N, M>::default();
    for factor in factors {
        basis.coordinates(factor & !(chosen | Bits::unit(0)));
    }
    let mut sums = basis.members;
    for _ in 0..2 {
        for (first, second) in
            (0..sums.len()).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            if !sums[first].meets(sums[second]) {
                continue;
            }
            let sum = sums[first] ^ sums[second];
            let longer = std::cmp::max_by_key(first, second, |&index| sums[index].count_ones());
            if sum.count_ones() < sums[longer].count_ones() {
                sums[longer] = sum;
            }
        }
    }
    let mut basis = Basis::default();
    for sum in sums {
        basis.coordinates(sum);
    }
    basis
}
