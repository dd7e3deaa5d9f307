//! Turns an OR into an XOR where its two sides are never both 1.
//!
//! Multiplexers, decoders and Booth multipliers are full of those. A window sees one only if the
//! reason lies inside it, and the reason may be a whole table away. Likewise an AND is one of its
//! fan-ins if that implies the other.

mod justify;

use fastrand::Rng;
use rayon::prelude::*;
use xag_check::internal::{Clause, Editor, Ending, Hint, Proved, Reason, Refusal};
use xag_core::internal::{Bits, Work};
use xag_core::{Gate, Signal, Stop, Xag};
use xag_search::proposals::accepted;

use crate::run::Run;
use crate::simulate::{random_inputs, simulate, value};
use justify::{Answer, Justifier, Order};

/// The work of simulating a node on 256 patterns. The candidates are picked for the price of one gain
/// in so many ANDs, or by so many simulations of a node.
const WORK_PER_NODE: Work = Work(8);
const ANDS_PER_PRICE: u64 = 256;
const MAX_SIMULATIONS: u64 = 1 << 23;
/// The ways to ask about a candidate, each with its most work.
const ROUNDS: [(Order, Work); 5] = [
    (Order::Latest, Work(8_000)),
    (Order::Nearest, Work(30_000)),
    (Order::Latest, Work(60_000)),
    (Order::Nearest, Work(300_000)),
    (Order::Nearest, Work(2_000_000)),
];
/// The sum of the limits of a thread's questions between two looks at what they have gained.
const BATCH: Work = Work(1_000_000);
/// The price of a gain when time is no object.
const FULL_PRICE: Work = Work(2_000_000);

/// An AND, and its fan-ins with such signs that they seem never to be both 1.
type Candidate = (usize, [Signal; 2]);

/// The same function, in which each node keeps its value.
pub(crate) fn ors_to_xors(xag: &Proved, run: &Run) -> Proved {
    at_price(xag, FULL_PRICE, run)
}

/// The same, as long as a gain takes no more work than `price` on average.
pub(crate) fn at_price(xag: &Proved, price: Work, run: &Run) -> Proved {
    let (nodes, mut rng) = (xag.nodes() as u64, Rng::with_seed(run.seed));
    let affordable = price * xag.ands() as u64 / ANDS_PER_PRICE / WORK_PER_NODE;
    let blocks = (affordable.min(MAX_SIMULATIONS) / nodes).clamp(8, 256);
    let mut open = candidates(xag, blocks, &mut rng, &run.stop);
    if open.is_empty() {
        return xag.clone();
    }
    let mut rounds = Rounds {
        justifiers: Vec::from_iter((0..run.threads).map(|_| Justifier::new(xag))),
        editor: Editor::new(xag),
        price,
        stop: &run.stop,
    };
    for (order, limit) in ROUNDS.into_iter().filter(|it| it.1 <= price * 4) {
        open = rounds.ask(&open, order, limit);
    }
    let result = rounds.editor.finish(&Ending::InOrder);
    accepted("exclusive ORs", result).unwrap_or_else(|| xag.clone())
}

struct Rounds<'a> {
    /// One for each thread.
    justifiers: Vec<Justifier<'a>>,
    editor: Editor,
    price: Work,
    stop: &'a Stop,
}

impl Rounds<'_> {
    /// Makes sums of the candidates while that is worth its price, and returns those that stay open.
    fn ask(&mut self, candidates: &[Candidate], order: Order, limit: Work) -> Vec<Candidate> {
        let threads = self.justifiers.len();
        // Each batch is a fair sample, so that a round can be judged by its first.
        let batches = (candidates.len()).div_ceil((BATCH / limit).max(4) as usize * threads);
        let (mut credit, mut cost, mut open) = (self.price * 2 + BATCH, Work::ZERO, Vec::new());
        for batch in 0..batches {
            let batch = Vec::from_iter(candidates.iter().copied().skip(batch).step_by(batches));
            if cost > credit || self.stop.is_due() {
                open.extend(batch);
                continue;
            }
            let answer = |(share, justifier): (&[Candidate], &mut Justifier)| {
                Vec::from_iter(share.iter().map(|it| justifier.both(it.1, order, limit)))
            };
            let (size, justifiers) = (batch.len().div_ceil(threads), &mut self.justifiers);
            let answers: Vec<Vec<Answer>> = match threads {
                1 => batch.chunks(size).zip(justifiers).map(answer).collect(),
                _ => batch.par_chunks(size).zip(justifiers).map(answer).collect(),
            };
            for (candidate, answer) in batch.into_iter().zip(answers.into_iter().flatten()) {
                match answer {
                    Answer::Never(clauses) => {
                        accepted(
                            "exclusive ORs",
                            make_sum(&mut self.editor, candidate, clauses),
                        );
                        credit += self.price;
                    }
                    Answer::Unknown => open.push(candidate),
                    Answer::Sometimes => {}
                }
            }
            for justifier in &mut self.justifiers {
                cost += std::mem::take(&mut justifier.work);
            }
        }
        let (before, work) = (candidates.len(), cost.0);
        tracing::trace!(before, open = open.len(), work, "proved ORs exclusive");
        open
    }
}

/// An AND differs by a sum from that of its fan-ins with other signs, and by `clauses` that one is 0.
fn make_sum(
    editor: &mut Editor,
    (and, signs): Candidate,
    mut clauses: Vec<Clause>,
) -> Result<(), Refusal> {
    let [a, b] = editor.graph().gate(and).map_or(signs, Gate::fanins);
    let never = editor.add(Gate::And(signs[0], signs[1]));
    let mut gates = vec![and, never.node()];
    let rest = match [a, b].map(|fanin| signs.contains(&fanin)) {
        [true, _] => a,
        [_, true] => b,
        _ => {
            gates.push(editor.graph().nodes());
            editor.add(Gate::Xor(a, !b))
        }
    };
    let sum = editor.add(Gate::Xor(rest, never));
    gates.push(sum.node());
    editor.replace(&[[Signal::new(and, false), sum]], &Reason::Rows(gates))?;

    let first = editor.clauses();
    for hint in clauses.iter_mut().flat_map(|clause| &mut clause.hints) {
        if let Hint::Clause(number) = hint {
            *number += first;
        }
    }
    let last = Hint::Clause(first + clauses.len() - 1);
    clauses.push(Clause {
        literals: vec![!never],
        hints: vec![Hint::Gate(never.node()), last],
    });
    editor.replace(&[[never, Signal::FALSE]], &Reason::Clauses(clauses))
}

/// The ANDs that are sometimes 1, and whose fan-ins take all pairs of values but one on so many
/// `blocks` of 256 patterns.
fn candidates(xag: &Xag, blocks: u64, rng: &mut Rng, stop: &Stop) -> Vec<Candidate> {
    let gates = (1 + xag.inputs()..).zip(xag.gates());
    let ands = gates.filter(|it| it.1.is_and());
    let mut ands = Vec::from_iter(ands.map(|(node, gate)| (node, gate.fanins(), 0u8)));
    let mut values: Vec<Bits<4>> = Vec::new();
    for _ in 0..blocks {
        if ands.is_empty() || stop.is_due() {
            return Vec::new();
        }
        simulate(xag, &random_inputs(xag.inputs(), rng), &mut values);
        ands.retain_mut(|(_, fanins, seen)| {
            let [a, b] = fanins.map(|it| value(&values, it));
            for (pair, rows) in [a & b, !a & b, a & !b, !a & !b].into_iter().enumerate() {
                *seen |= u8::from(!rows.is_zero()) << pair;
            }
            *seen != 0b1111
        });
    }
    let candidate = |(node, [a, b], seen): (usize, [Signal; 2], u8)| {
        let missing = seen.trailing_ones();
        let signs = [a.invert_if(missing & 1 == 1), b.invert_if(missing > 1)];
        (seen.count_ones() == 3 && missing > 0).then_some((node, signs))
    };
    ands.into_iter().filter_map(candidate).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Checker, Verdict};

    #[test]
    fn an_or_of_exclusive_terms_becomes_an_xor_whatever_the_reason() {
        // Two comparisons of 20 bits that never both hold, which no window can see.
        let mut xag = Xag::new(42);
        let less = |xag: &mut Xag, a: usize, b: usize| {
            (0..20).fold(Signal::FALSE, |borrow, bit| {
                let (a, b) = (xag.input(a + bit), xag.input(b + bit));
                let (left, right) = (xag.xor(!a, borrow), xag.xor(b, borrow));
                let change = xag.and(left, right);
                xag.xor(borrow, change)
            })
        };
        let (below, above) = (less(&mut xag, 0, 20), less(&mut xag, 20, 0));
        let (first, second) = (xag.and(below, xag.input(40)), xag.and(above, xag.input(41)));
        let neither = xag.and(!first, !second);
        [first, second, !neither]
            .into_iter()
            .for_each(|it| xag.add_output(it));
        let result = ors_to_xors(&Proved::new(xag.clone(), None), &Run::alone(0));
        assert_eq!(result.ands(), xag.simplified().ands() - 1);
        assert_eq!(Checker::new().check(&xag, &result), Ok(Verdict::Equivalent));
    }

    #[test]
    fn an_or_whose_sides_meet_on_one_input_of_many_stays() {
        let mut xag = Xag::new(80);
        let spells = |xag: &mut Xag, first: usize| {
            let bits = first..first + 40;
            bits.fold(Signal::TRUE, |all, bit| {
                xag.and(all, xag.input(bit).invert_if(bit % 3 == 0))
            })
        };
        let rare = spells(&mut xag, 2);
        let (a, b) = (xag.input(0), xag.input(1));
        let leak = xag.xor(!a, rare);
        let other = xag.and(leak, b);
        let neither = xag.and(!a, !other);
        xag.add_output(!neither);
        let candidates = candidates(&xag, 256, &mut Rng::with_seed(0), &Stop::never());
        assert!(candidates.contains(&(neither.node(), [a, other])));
        let result = ors_to_xors(&Proved::new(xag.clone(), None), &Run::alone(0));
        assert_eq!(result.ands(), xag.simplified().ands());
    }
}
