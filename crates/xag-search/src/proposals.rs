//! Takes whole circuits that a search proposes through the rules.

use rustc_hash::FxHashMap;
use xag_check::internal::{Editor, Ending, Proved, Reason, Refusal};
use xag_core::internal::{NodeSum, Xors};
use xag_core::{Gate, Signal, Stop, Xag};

use crate::Planes;

/// The XORs that may be multiplied out to match two nodes, and on average for each node.
const MAX_XORS: usize = 1 << 14;
const XORS_PER_NODE: usize = 128;

/// The result of a step, unless the rules refused it. An unfounded step is a fault of `pass`, so it
/// is logged as a warning and fails the tests.
pub fn accepted<T>(pass: &str, result: Result<T, Refusal>) -> Option<T> {
    if let Err(refusal @ Refusal::Unfounded(_)) = result {
        tracing::warn!(
            "a step of {pass} was refused and dropped, since {refusal}; please report it"
        );
        debug_assert!(false, "a step of {pass} was refused, since {refusal}");
    } else if let Err(refusal) = result {
        tracing::trace!("a step of {pass} was dropped, since {refusal}");
    }
    result.ok()
}

/// An edit of `old` that holds the gates of `new` too, and its signal for each node of `new`.
pub fn side_by_side(old: &Proved, new: &Xag) -> (Editor, Vec<Signal>) {
    let mut editor = Editor::new(old);
    let images = editor.append(new, (0..old.inputs()).map(|index| old.input(index)));
    (editor, images)
}

fn outputs_in(new: &Xag, images: &[Signal]) -> Vec<Signal> {
    new.outputs().iter().map(|it| it.mapped(images)).collect()
}

/// `new` in the place of `old`, by all rows. That is quick for up to 16 inputs.
pub fn by_rows(pass: &str, old: &Proved, new: &Xag) -> Option<Proved> {
    let (mut editor, images) = side_by_side(old, new);
    let outputs = outputs_in(new, &images);
    let claims = Vec::from_iter(outputs.iter().zip(old.outputs()).map(|(&a, &b)| [a, b]));
    let gates = (1 + old.inputs()..editor.graph().nodes()).collect();
    accepted(pass, editor.replace(&claims, &Reason::Rows(gates)))?;
    accepted(pass, editor.finish(&Ending::AsBuilt(outputs)))
}

/// `new` in the place of `old`, from which it differs only in its XORs and inverters, and in the two
/// sums of its plane that an AND takes.
pub fn regrouped(pass: &str, old: &Proved, new: &Xag, stop: &Stop) -> Option<Proved> {
    if **old == *new {
        return Some(old.clone());
    }
    let (mut editor, images) = side_by_side(old, new);
    let outputs = outputs_in(new, &images);
    let is_whole = merge_equal_sums(&mut editor, stop)?;
    let result = editor.finish(&Ending::AsBuilt(outputs));
    let too_long = Refusal::TooLarge("its sums are too long to match");
    accepted(
        pass,
        result.map_err(|it| if is_whole { it } else { too_long }),
    )
}

/// Without the nodes that are the same sums as earlier ones, and the ANDs that repeat a plane.
pub fn without_equal_sums(circuit: &Proved, stop: &Stop) -> Option<Proved> {
    let mut editor = Editor::new(circuit);
    merge_equal_sums(&mut editor, stop)?;
    accepted("matching", editor.finish(&Ending::InOrder))
}

/// Says whether no node was passed over for the length of its sums. `None` once `stop` is due.
fn merge_equal_sums(editor: &mut Editor, stop: &Stop) -> Option<bool> {
    let (inputs, nodes) = (editor.graph().inputs(), editor.graph().nodes());
    let mut matcher = Matcher {
        editor,
        planes: Planes::new(inputs),
        by_hash: FxHashMap::with_capacity_and_hasher(nodes / 2, Default::default()),
        ranks: (0..nodes as u64).map(|node| 2 * node + 1).collect(),
        xors_left: MAX_XORS + XORS_PER_NODE * nodes,
        is_whole: true,
    };
    for node in 0..nodes {
        if node % 1024 == 0 && stop.is_due() {
            return None;
        }
        matcher.visit(node);
    }
    Some(matcher.is_whole)
}

struct Matcher<'a> {
    editor: &'a mut Editor,
    planes: Planes,
    /// The first node with each hash, but for its lowest bit.
    by_hash: FxHashMap<u64, usize>,
    /// A gate that is added for a node comes just before it.
    ranks: Vec<u64>,
    xors_left: usize,
    is_whole: bool,
}

impl Xors for Matcher<'_> {
    fn rank(&self, node: usize) -> u64 {
        self.ranks[node]
    }

    fn xor_fanins(&self, node: usize) -> Option<[Signal; 2]> {
        let fanins = self.editor.graph().xor_fanins(node)?;
        Some(fanins.map(|fanin| self.editor.resolved(fanin)))
    }
}

impl Matcher<'_> {
    fn visit(&mut self, node: usize) {
        let gate = self.editor.graph().gate(node);
        let fanins = gate.map(|gate| gate.fanins().map(|it| self.editor.resolved(it)));
        match gate.zip(fanins) {
            Some((Gate::And(..), factors)) => self.visit_and(node, factors),
            Some((Gate::Xor(..), [a, b])) => {
                self.planes.enter(node, Gate::Xor(a, b));
                self.match_sum(node);
            }
            None => self.match_sum(node),
        }
    }

    fn visit_and(&mut self, node: usize, [a, b]: [Signal; 2]) {
        let (limit, mut gates) = (self.xors_left.min(MAX_XORS), Vec::new());
        let Some(terms) = self.planes.as_sum(self, [a, b], limit, &mut gates) else {
            self.is_whole &= gates.is_empty() && limit > 0;
            self.xors_left = self.xors_left.saturating_sub(gates.len());
            self.planes.enter(node, Gate::And(a, b));
            return self.match_sum(node);
        };
        let mut sum = terms[0];
        for &term in &terms[1..] {
            let gate = Gate::Xor(sum, term);
            sum = self.editor.add(gate);
            self.planes.enter(sum.node(), gate);
            self.ranks.push(2 * node as u64);
            gates.push(sum.node());
        }
        gates.push(node);
        self.planes.enter(node, Gate::Xor(sum, Signal::FALSE));
        self.merge(node, sum, gates);
        if terms.len() > 1 {
            self.match_sum(sum.node());
        }
    }

    /// Merges `node` with the first that is the same sum.
    fn match_sum(&mut self, node: usize) {
        let signal = Signal::new(node, false);
        let twin = self.by_hash.entry(self.planes.hash(signal) >> 1);
        let twin = Signal::new(*twin.or_insert(node), false);
        if twin != signal {
            let (limit, mut gates) = (self.xors_left.min(MAX_XORS), Vec::new());
            let difference = NodeSum::of(self, [signal, twin]);
            match difference.constant(self, limit, |xor| gates.push(xor)) {
                Some(is_inverted) => self.merge(node, twin.invert_if(is_inverted), gates),
                None => (self.xors_left, self.is_whole) = (self.xors_left - gates.len(), false),
            }
        }
    }

    fn merge(&mut self, node: usize, equal: Signal, mut gates: Vec<usize>) {
        self.xors_left = self.xors_left.saturating_sub(gates.len());
        gates.sort_unstable_by_key(|&gate| (self.ranks[gate], gate));
        gates.dedup();
        let claim = [Signal::new(node, false), equal];
        accepted(
            "matching",
            self.editor.replace(&[claim], &Reason::Rows(gates)),
        );
    }
}
