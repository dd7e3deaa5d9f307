//! Takes a step from one large circuit to the next through the rules of `xag-check`.

use xag_check::internal::{Editor, Ending, Proved, Reason};
use xag_core::{Signal, Xag};

use crate::error::Error;
use crate::expanded::{Expanded, graph_of};
use crate::graph::{Gate, Graph, Node};

/// A circuit, and where the nodes of an earlier one are in it. That is known for each node that is
/// an output, or is read outside its group.
pub(crate) struct Step {
    pub(crate) graph: Graph,
    pub(crate) images: Vec<Option<Signal>>,
}

impl Step {
    /// With the inputs alone so far.
    pub(crate) fn new(inputs: usize, old_nodes: usize) -> Self {
        let image = |node: usize| (node <= inputs).then(|| Signal::new(node, false));
        Self {
            graph: Graph::new(inputs),
            images: (0..old_nodes).map(image).collect(),
        }
    }

    /// These gates of `old` in this order. They are all that its outputs need.
    pub(crate) fn reordering(old: &Graph, order: &[Node]) -> Self {
        Self::copying(
            old,
            order.iter().filter_map(|&it| Some((it, old.gate(it)?))),
            |it| it,
        )
    }

    /// Each gate of `old` with only the operands that it depends on.
    pub(crate) fn reducing(old: &Graph) -> Self {
        Self::copying(old, old.numbered(), Gate::reduced)
    }

    fn copying(
        old: &Graph,
        gates: impl Iterator<Item = (Node, Gate)>,
        change: fn(Gate) -> Gate,
    ) -> Self {
        let mut step = Self::new(old.inputs, old.nodes());
        for (node, gate) in gates {
            let image = step.graph.add(change(gate.renamed(|it| step.node_for(it))));
            step.images[node as usize] = Some(Signal::new(image as usize, false));
        }
        step.take_outputs(old);
        step
    }

    /// For a node whose image is there, and not inverted.
    pub(crate) fn node_for(&self, old: Node) -> Node {
        self.images[old as usize].map_or(0, |it| it.node() as Node)
    }

    pub(crate) fn take_outputs(&mut self, old: &Graph) {
        let image =
            |it: &Signal| Signal::new(self.node_for(it.node() as Node) as usize, it.is_inverted());
        self.graph.outputs = old.outputs.iter().map(image).collect();
    }

    /// The new circuit without the gates that nothing reads, by one more proved step.
    pub(crate) fn into_trimmed(self) -> Result<Graph, Error> {
        let read = self.graph.read_gates();
        if read.len() == self.graph.gates.len() {
            return Ok(self.graph);
        }
        let step = Self::reordering(&self.graph, &read);
        step.prove(&self.graph, read.chunks(1)).map(|()| step.graph)
    }

    /// Shows that `old` has the same function. `groups` holds each gate of `old` once, in a
    /// topological order, and each group reads few nodes from outside.
    pub(crate) fn prove<G: AsRef<[Node]>>(
        &self,
        old: &Graph,
        groups: impl Iterator<Item = G>,
    ) -> Result<(), Error> {
        self.prove_from(old, Expanded::of(old), groups)
    }

    /// The same for a circuit of ANDs and XORs, gate by gate.
    pub(crate) fn prove_mapping(&self, old: &Xag) -> Result<(), Error> {
        let graph = graph_of(old);
        self.prove_from(
            &graph,
            Expanded::as_it_is(old.clone()),
            graph.numbered().map(|it| [it.0]),
        )
    }

    fn prove_from<G: AsRef<[Node]>>(
        &self,
        old: &Graph,
        before: Expanded,
        groups: impl Iterator<Item = G>,
    ) -> Result<(), Error> {
        let (after, start) = (
            Expanded::of(&self.graph),
            Proved::new(before.xag.clone(), None),
        );
        let mut editor = Editor::new(&start);
        let copies = editor.append(&after.xag, (0..start.inputs()).map(|it| start.input(it)));
        let image = |node: Node| self.images[node as usize];
        let new_gates = |nodes: Vec<Node>| {
            nodes
                .into_iter()
                .flat_map(|it| after.gates_of(it))
                .map(|it| copies[it].node())
        };
        for group in groups {
            let group = group.as_ref();
            let leaves = group
                .iter()
                .flat_map(|&it| old.fanins(it))
                .filter(|it| !group.contains(it));
            let leaves = Vec::from_iter(leaves.filter_map(image).map(|it| it.node() as Node));
            let roots = Vec::from_iter(group.iter().filter_map(|&it| Some((it, image(it)?))));
            let new = self
                .graph
                .cone(roots.iter().map(|it| it.1.node() as Node), |it| {
                    leaves.contains(&it)
                });
            let gates = new_gates(new)
                .chain(group.iter().flat_map(|&it| before.gates_of(it)))
                .collect();
            let claim = |&(node, image): &(Node, Signal)| {
                [
                    before.signals[node as usize],
                    image.mapped(&after.signals).mapped(&copies),
                ]
            };
            let claims = Vec::from_iter(roots.iter().map(claim));
            editor
                .replace(&claims, &Reason::Rows(gates))
                .map_err(|_| Error::FailedCheck)?;
        }
        let outputs = Vec::from_iter(after.xag.outputs().iter().map(|it| it.mapped(&copies)));
        // An output may have cells of its own that invert it.
        for (index, &output) in outputs.iter().enumerate() {
            let (before, leaf) = (
                start.outputs()[index],
                self.node_for(old.outputs[index].node() as Node),
            );
            if editor.resolved(before) != editor.resolved(output) {
                let root = self.graph.outputs[index].node() as Node;
                let gates =
                    new_gates(self.graph.cone([root].into_iter(), |it| it == leaf)).collect();
                editor
                    .replace(&[[before, output]], &Reason::Rows(gates))
                    .map_err(|_| Error::FailedCheck)?;
            }
        }
        editor
            .finish(&Ending::AsBuilt(outputs))
            .map(drop)
            .map_err(|_| Error::FailedCheck)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::AND;

    #[test]
    fn a_fault_on_one_row_in_a_trillion_is_refused() {
        let mut chain = Graph::new(40);
        let all = (2..=40).fold(1, |all, input| chain.add(Gate::binary(AND, all, input)));
        chain.outputs.push(Signal::new(all as usize, false));
        let order = chain.read_gates();
        let mut step = Step::reordering(&chain, &order);
        assert_eq!(step.prove(&chain, order.chunks(5)), Ok(()));
        step.graph.gates[20].fanins[1] = step.graph.gates[20].fanins[0];
        assert_eq!(step.prove(&chain, order.chunks(5)), Err(Error::FailedCheck));
    }
}
