//! Turns carry-lookahead into ripple carries, so that fast adders are seen as full adders too.
//!
//! From a carry that is known, simulation looks nearby for a node that is its XOR with two operand
//! bits. Once SAT proves that, the next carry follows, whether or not the circuit has a node for it.
//! Each sum is rebuilt from the one before it, whose XORs then cancel when the gates are respelled.

use rustc_hash::{FxHashMap, FxHashSet};
use xag_core::internal::{Bits, Readers, SharingBuilder, Work};
use xag_core::{Gate, Signal, Stop, Xag};

use super::adders::{Adder, Cover, Role};
use super::normal::majority;
use super::replace::{Replacement, by_sat};
use crate::simulate::{sample, value};
use crate::sweep::{Prover, Reach, Scope};

/// The nodes above two operand bits among which the next sum is looked for, and the guesses at it.
const NEIGHBOURS: usize = 256;
const ATTEMPTS: usize = 6;
const REACH: Reach = Reach {
    conflicts: 1000,
    gates: 1 << 12,
};
/// The work that the search may take in vain, how much more for each gate, and for each column that it finds.
const WASTE: Work = Work(10_000_000);
const WASTE_PER_GATE: Work = Work(500);
const WASTE_PER_COLUMN: Work = Work(1_000_000);
/// The work of the guesses at one column.
const GUESSING: Work = Work(10_000);

type Values = Bits<8>;

/// A column of an adder: `sum` is the XOR of the operands and the carry. An operand may be constant.
#[derive(Clone, Copy)]
struct Column {
    operands: [Signal; 2],
    sum: Signal,
}

impl Column {
    fn xor(self, builder: &mut SharingBuilder, third: Signal) -> Signal {
        let half = builder.xor(self.operands[0], self.operands[1]);
        builder.xor(half, third)
    }

    /// The sum of the `next` column. Taking the carry from this one's sum makes each proof one step of
    /// an induction.
    fn next_sum(self, builder: &mut SharingBuilder, next: Self) -> Signal {
        let inputs = [
            self.operands[0],
            self.operands[1],
            self.xor(builder, self.sum),
        ];
        let carry = majority(|gate| builder.add(gate), inputs);
        next.xor(builder, carry)
    }

    /// The four ways to invert the operands. The sum tells nothing about that, but the next one does.
    fn variants(self) -> impl Iterator<Item = Self> {
        let [a, b] = self.operands;
        [[a, b], [!a, !b], [a, !b], [!a, b]]
            .into_iter()
            .zip(0..)
            .map(move |(operands, index)| {
                let sum = self.sum.invert_if(index > 1);
                Self { operands, sum }
            })
    }
}

/// A column, and its sum from the one before it, unless it is the first.
type Reading = (Column, Option<Replacement>);

struct Search<'a> {
    /// The circuit, and after its gates those of the guesses.
    scratch: Xag,
    prover: Prover<'a>,
    cover: &'a Cover,
    values: Vec<Values>,
    digests: Vec<u64>,
    readers: Readers,
    /// The fan-ins of ANDs and adders, and each node with 0, by the digest of their XOR.
    operands: FxHashMap<u64, Vec<[Signal; 2]>>,
    is_replaced: Vec<bool>,
    wasted: Work,
    budget: Work,
}

pub(super) fn replacements(xag: &Xag, cover: &Cover, stop: &Stop) -> Vec<Replacement> {
    let starts = starts(cover);
    if starts.is_empty() {
        return Vec::new();
    }
    let (values, mut operands) = (sample(xag), FxHashMap::<_, Vec<_>>::default());
    let digests = Vec::from_iter(values.iter().copied().map(digest));
    let ands = cover.roles.iter().filter_map(|role| match *role {
        Role::Gate(Gate::And(a, b)) => Some([a, b]),
        _ => None,
    });
    let pairs = cover.adders.iter().flat_map(
        |&Adder {
             inputs: [a, b, c], ..
         }| [[a, b], [a, c], [b, c]],
    );
    let ands = pairs.filter(|[_, b]| b.node() != 0).chain(ands);
    let singles = (0..xag.nodes()).filter(|&node| node == 0 || cover.readers[node] > 0);
    for [a, b] in ands.chain(singles.map(|node| [Signal::new(node, false), Signal::FALSE])) {
        let alike = operands
            .entry(digests[a.node()] ^ digests[b.node()])
            .or_default();
        let is_same = |old: &[Signal; 2]| old.map(Signal::node) == [a.node(), b.node()];
        if alike.len() < ATTEMPTS && !alike.iter().any(is_same) {
            alike.push([a, b]);
        }
    }
    // No operand at all, for a carry that is an output, comes before those that are nearly constant.
    operands.insert(0, vec![[Signal::FALSE; 2]]);
    let mut search = Search {
        scratch: xag.clone(),
        prover: Prover::new(stop),
        cover,
        values,
        digests,
        readers: Readers::new(xag),
        operands,
        is_replaced: vec![false; xag.nodes()],
        wasted: Work::ZERO,
        budget: WASTE + WASTE_PER_GATE * xag.gates().len() as u64,
    };
    let starts = starts.into_iter().take_while(|_| !stop.is_due());
    let found = Vec::from_iter(starts.flat_map(|first| search.adder_from(first)));
    tracing::debug!(
        columns = found.len(),
        wasted = search.wasted.0,
        "looked for carry-lookahead"
    );
    found
}

/// A hash that is linear, and the same for some values and their complement.
fn digest(values: Values) -> u64 {
    let mix = |hash: u64, word: u64| {
        [(13, 7), (17, 29)]
            .into_iter()
            .fold(hash ^ word, |mut hash, (left, right)| {
                hash ^= hash << left;
                hash ^ hash >> right
            })
    };
    (values ^ Values::ONES.only_if(values.get(0)))
        .0
        .into_iter()
        .fold(0, mix)
}

/// A column of each adder whose outputs feed more than other adders.
fn starts(cover: &Cover) -> Vec<Column> {
    let mut feeds_logic = vec![false; cover.roles.len()];
    let bare = cover.adders.iter().filter(|adder| adder.sum.is_none());
    bare.flat_map(|adder| adder.inputs)
        .for_each(|input| feeds_logic[input.node()] = true);
    let mut later = Vec::new();
    for (node, role) in cover.roles.iter().enumerate() {
        match *role {
            Role::Gate(Gate::And(a, b)) => [a, b].iter().for_each(|f| feeds_logic[f.node()] = true),
            Role::Gate(Gate::Xor(a, b)) => later.extend([(node, a), (node, b)]),
            _ => {}
        }
    }
    let whole = cover
        .adders
        .iter()
        .filter(|adder| feeds_logic[adder.carry.node()]);
    let mut starts: Vec<Column> = whole
        .filter_map(|adder| {
            let ([a, b, _], sum) = (adder.inputs, adder.sum?);
            Some(Column {
                operands: [a, b],
                sum,
            })
        })
        .collect();
    starts.sort_by_key(|column| column.sum);
    // If the first columns of an adder are past knowing, a later carry may still be there.
    starts.extend(later.into_iter().filter_map(|(node, half)| {
        let adder = &cover.adders[cover.producer(half)?];
        let ([a, b, none], sum) = (adder.inputs, adder.sum?);
        let is_start =
            sum.node() == half.node() && none.node() == 0 && feeds_logic[adder.carry.node()];
        let sum = Signal::new(node, sum != half);
        is_start.then_some(Column {
            operands: [a, b],
            sum,
        })
    }));
    starts
}

impl Search<'_> {
    /// The ripple adder that starts with this column, as far as it goes on.
    fn adder_from(&mut self, first: Column) -> Vec<Replacement> {
        if self.is_replaced[first.sum.node()] {
            return Vec::new();
        }
        // Several pairs of operands may have the XOR that a sum shows.
        let (mut columns, mut found) = (Vec::new(), Vec::new());
        let mut readings = vec![(first, None)];
        loop {
            let mut steps = readings.iter().enumerate();
            let step =
                steps.find_map(|(index, it)| Some((index, self.next_column(&columns, it.0)?)));
            found.extend(readings.swap_remove(step.as_ref().map_or(0, |it| it.0)).1);
            let Some((_, (last, next))) = step else {
                return found;
            };
            columns.push(last);
            readings = next;
            self.is_replaced[readings[0].0.sum.node()] = true;
            self.budget += WASTE_PER_COLUMN;
        }
    }

    /// The right variant of the column that comes after `columns`, and the readings of the next.
    fn next_column(&mut self, columns: &[Column], last: Column) -> Option<(Column, Vec<Reading>)> {
        self.wasted += GUESSING;
        (self.wasted <= self.budget).then_some(())?;
        let leaves = columns
            .iter()
            .chain([&last])
            .flat_map(|column| column.operands);
        let leaves: Vec<usize> = leaves.map(Signal::node).collect();
        let mut guesses = self.guesses(last, &leaves);
        // The inside of any adder looks like a column with one operand, so that starts none.
        guesses.retain(|(_, next)| !columns.is_empty() || next.operands[1].node() != 0);
        let mut found: Option<(Column, Vec<Reading>)> = None;
        for (last, next) in guesses.into_iter().take(ATTEMPTS) {
            let is_rival = |(chosen, readings): &(Column, Vec<Reading>)| {
                chosen.operands != last.operands || readings[0].0.sum.node() != next.sum.node()
            };
            if self.wasted > self.budget || found.as_ref().is_some_and(is_rival) {
                continue;
            }
            self.prover.work = Work::ZERO;
            // The new operands are mostly free too, and what lies below them would fill the cone.
            let all = [&leaves[..], &next.operands.map(Signal::node)].concat();
            match [&all, &leaves]
                .into_iter()
                .find_map(|leaves| self.proved(last, next, leaves))
            {
                new @ Some(_) => found.get_or_insert((last, Vec::new())).1.push((next, new)),
                None => self.wasted += self.prover.work,
            }
        }
        found
    }

    /// The sum of `next` from that of `last`, if SAT proves it without looking below `leaves`.
    fn proved(&mut self, last: Column, next: Column, leaves: &[usize]) -> Option<Replacement> {
        let signals = [&last.operands[..], &[last.sum], &next.operands].concat();
        let local = |index: usize| Signal::new(1 + index, signals[index].is_inverted());
        let [own_last, own_next] = [0, 3].map(|first| Column {
            operands: [local(first), local(first + 1)],
            sum: local(2),
        });
        let mut builder = SharingBuilder::new(signals.len(), 0);
        let sum = own_last.next_sum(&mut builder, own_next);
        let (circuit, outputs) = (builder.finish(&[sum]), vec![next.sum]);
        let inputs = Vec::from_iter(signals.iter().map(|signal| signal.node()));
        let scope = Scope {
            leaves,
            ..Scope::default()
        };
        let prove = |xag: &Xag, old, new| self.prover.prove_within(xag, old, new, REACH, scope);
        Some(Replacement {
            argument: by_sat(&mut self.scratch, (&circuit, &inputs), &outputs, prove)?,
            gain: 0,
            circuit,
            inputs,
            outputs,
        })
    }

    /// Variants of `last` with columns that follow from them on all patterns, the fullest first.
    fn guesses(&self, last: Column, used: &[usize]) -> Vec<(Column, Column)> {
        let (neighbours, above) = self.neighbours(last.operands);
        let values = |signal| value(&self.values, signal);
        let mut guesses = Vec::new();
        for last in last.variants() {
            let [a, b] = last.operands.map(values);
            let carry = (a ^ b) & (b ^ values(last.sum)) ^ a;
            let of_carry = digest(carry);
            let is_free = |&&node: &&usize| self.cover.readers[node] > 0 && !self.is_replaced[node];
            for &node in neighbours.iter().filter(is_free) {
                let is_new = |bit: usize| {
                    bit == 0 || bit < node && !above.contains(&bit) && !used.contains(&bit)
                };
                let pairs = self
                    .operands
                    .get(&(self.digests[node] ^ of_carry))
                    .into_iter()
                    .flatten();
                for &operands in pairs.filter(|pair| pair.map(Signal::node).into_iter().all(is_new))
                {
                    let half = self.values[node] ^ carry;
                    let sum = Signal::new(node, values(operands[0]) ^ values(operands[1]) != half);
                    guesses.push((last, Column { operands, sum }));
                }
            }
        }
        guesses.sort_by_key(|(_, next)| next.operands.iter().filter(|bit| bit.node() == 0).count());
        guesses
    }

    /// The nearest nodes that depend on `operands`, in order and as a set.
    fn neighbours(&self, operands: [Signal; 2]) -> (Vec<usize>, FxHashSet<usize>) {
        let (mut nodes, mut next) = (operands.map(Signal::node).to_vec(), 0);
        let mut seen = FxHashSet::default();
        while let Some(&node) = nodes.get(next).filter(|_| nodes.len() < NEIGHBOURS) {
            let readers = self.readers.of(node).take(NEIGHBOURS);
            nodes.extend(readers.filter(|&reader| seen.insert(reader)));
            next += 1;
        }
        (nodes.split_off(2), seen)
    }
}
