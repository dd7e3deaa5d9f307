//! Rewrites a design while it still has words, so that its cost depends less on its wording.
//!
//! No proof covers these steps. Each rule is an identity that holds for any operands, and what it
//! knows of costs and readers only decides where it is tried.

mod conditions;
mod extrema;
mod graph;
mod lift;
mod products;
mod saturation;
mod selections;
mod sums;
mod terms;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use xag_core::Xag;

use self::graph::Graph;
use super::design::Design;
use super::elaborate::elaborate;
use super::parts::Parts;
use crate::error::Result;
use crate::limits::Allowance;

/// The design with a rewrite made wherever it seems to pay, unless that is nowhere.
type Rule = fn(&Graph) -> Option<Graph>;

const RULES: [Rule; 10] = [
    // case (s) 0: x; 1: y; default: z  =  case (s) 0: x; default: y, where s has no other value
    selections::without_defaults,
    // a < b ? a : b  =  b < a ? b : a, where that comparison is there already or is constant
    |graph| selections::rewrite_each(graph, extrema::without_ties),
    // min(min(x, K) + y, K)  =  min(x + y, K), where y is not negative
    |graph| selections::rewrite_each(graph, saturation::limit_once),
    // c ? (c ? x : z) + y : x  =  x + (c ? y : 0), as in `count[i] = count[i] + y`
    |graph| selections::rewrite_each(graph, sums::update_in_place),
    // c ? x : d ? y : x  =  !c & d ? y : x
    |graph| selections::rewrite_each(graph, selections::with_each_word_once),
    // c ? x + y * z : x + u * v  =  x + (c ? y : u) * (c ? z : v), and so on for any terms
    |graph| selections::rewrite_nested(graph, sums::select_terms),
    // c ? a / b : x / y  =  (c ? a : x) / (c ? b : y), and likewise for %, << and >>
    |graph| selections::rewrite_nested(graph, selections::with_one_operator),
    // (c ? a : 0) + (d ? a << 1 : 0)  =  a * {d, c}
    products::gather_rows,
    // a * b * c * d  =  (a * b) * (c * d)
    products::balance,
    // max(max(max(a, b), c), d)  =  max(max(a, b), max(c, d)), with all that the comparisons select
    extrema::balance,
];

/// One rewrite can open the way for another around it, as in an `if` inside an `if`.
const MAX_ROUNDS: usize = 8;
/// A design with more logic than this is a netlist, and is built as it is written.
const MAX_LOGIC_NODES: usize = 1 << 20;

impl Design {
    /// The circuit, once the wiring has its ports. `name` says how a message calls a wire.
    pub(in crate::read) fn finish(self, name: impl Fn(usize) -> String) -> Result<Xag> {
        if !self.has_cells() {
            return self.wiring.finish(name);
        }
        // A trial must not use up what the rest of the file needs.
        let (allowance, for_trials) = (self.allowance.clone(), self.allowance.apart());
        let cut = self.cut(name)?;
        let mut parts = Parts::new(&cut.logic, cut.ports, cut.cells);
        let as_written = elaborate(parts.clone(), &allowance)?;
        if cut.logic.nodes() > MAX_LOGIC_NODES {
            return Ok(as_written);
        }
        for (selection, result) in cut.selections {
            parts.add_selection(selection, &result);
        }
        // A selection that reads some bits of its own result has no place in an order of words.
        Ok(match Graph::of(&parts) {
            Ok(graph) => cheapest(graph, as_written, &for_trials),
            Err(_) => as_written,
        })
    }
}

/// Takes each rule that leaves fewer ANDs in the whole `circuit` of `graph`, or as many at less depth.
fn cheapest(mut graph: Graph, mut circuit: Xag, allowance: &Allowance) -> Xag {
    let cost = |circuit: &Xag| (circuit.ands(), circuit.and_depth());
    for rule in RULES {
        let Some(rewritten) = exhaust(rule, &graph) else {
            continue;
        };
        let Ok(trial) = rewritten.circuit(allowance.apart()) else {
            continue;
        };
        let is_right = seem_equal(&circuit, &trial);
        debug_assert!(is_right, "a rewrite changed the function");
        if is_right && cost(&trial) < cost(&circuit) {
            (graph, circuit) = (rewritten, trial);
        }
    }
    circuit
}

fn exhaust(rule: Rule, graph: &Graph) -> Option<Graph> {
    let rounds = std::iter::successors(rule(graph), rule);
    rounds.take(MAX_ROUNDS).last()
}

/// A last guard against a faulty rule. Sparse and dense rows reach carries and ties.
fn seem_equal(first: &Xag, second: &Xag) -> bool {
    let mut rng = Rng::with_seed(0);
    let densities: [fn([u64; 3]) -> u64; 3] =
        [|[a, ..]| a, |[a, b, c]| a & b & c, |[a, b, c]| a | b | c];
    densities.into_iter().all(|density| {
        let word = |_| density([(); 3].map(|()| rng.u64(..)));
        let words: Vec<u64> = (0..first.inputs()).map(word).collect();
        first.simulate(&words) == second.simulate(&words)
    })
}
