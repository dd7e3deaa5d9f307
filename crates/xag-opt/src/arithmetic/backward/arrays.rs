//! Cuts out the gates that rest on the operands of an array of partial products, as a circuit of their own.

use xag_check::internal::{Proved, Regions};
use xag_core::internal::{Readers, SharingBuilder};
use xag_core::{Signal, Stop, Xag};
use xag_search::proposals::{accepted, regrouped};

/// Each bit of an operand is multiplied with at least so many others.
const MIN_PARTNERS: usize = 10;

/// The nodes of the operands of each array, the largest first.
pub(super) fn operands(xag: &Xag) -> Vec<Vec<usize>> {
    let readers = Readers::new(xag);
    let partners = |node: usize| {
        let ands = readers
            .of(node)
            .filter_map(|reader| xag.gate(reader).filter(|it| it.is_and()));
        ands.map(move |and| and.fanins().iter().fold(node, |all, it| all ^ it.node()))
    };
    let mut counts = Vec::from_iter((0..xag.nodes()).map(|node| partners(node).count()));
    let mut dropped = Vec::from_iter((0..xag.nodes()).filter(|&node| counts[node] < MIN_PARTNERS));
    while let Some(node) = dropped.pop() {
        for partner in partners(node) {
            dropped.extend((counts[partner] == MIN_PARTNERS).then_some(partner));
            counts[partner] -= 1;
        }
    }
    let mut arrays = Vec::new();
    for first in 0..xag.nodes() {
        let (mut members, mut open) = (
            Vec::new(),
            vec![first; usize::from(counts[first] >= MIN_PARTNERS)],
        );
        while let Some(node) = open.pop() {
            if std::mem::take(&mut counts[node]) >= MIN_PARTNERS {
                members.push(node);
                open.extend(partners(node));
            }
        }
        arrays.extend((!members.is_empty()).then_some(members));
    }
    arrays.sort_by_key(|members| std::cmp::Reverse(members.len()));
    arrays
}

/// The gates in an order in which those that rest on some operands alone stand together.
pub(super) struct Arranged {
    circuit: Xag,
    /// The first of those, and the first after them.
    borders: [usize; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Before,
    Inside,
    After,
}

impl Arranged {
    /// `None` if an operand rests on such a gate.
    pub(super) fn new(xag: &Xag, operands: &[usize]) -> Option<Self> {
        let (mut places, mut is_operand) =
            (vec![Place::Before; xag.nodes()], vec![false; xag.nodes()]);
        operands.iter().for_each(|&node| is_operand[node] = true);
        let gates = (1 + xag.inputs()..xag.nodes()).zip(xag.gates());
        for (node, gate) in gates.clone() {
            let fanins = gate.fanins().map(Signal::node);
            let is_above = fanins.iter().any(|&it| places[it] != Place::Before);
            if is_operand[node] {
                (!is_above).then_some(())?;
            } else if fanins
                .iter()
                .all(|&it| is_operand[it] || places[it] == Place::Inside)
            {
                places[node] = Place::Inside;
            } else if is_above {
                places[node] = Place::After;
            }
        }
        let mut builder = SharingBuilder::new(xag.inputs(), xag.gates().len());
        let mut images = Vec::from_iter((0..xag.nodes()).map(|node| Signal::new(node, false)));
        let [first, last, _] = [Place::Before, Place::Inside, Place::After].map(|place| {
            for (node, gate) in gates.clone().filter(|it| places[it.0] == place) {
                images[node] = builder.add(gate.mapped(&images));
            }
            builder.xag.nodes()
        });
        let mut circuit = builder.xag;
        xag.outputs()
            .iter()
            .for_each(|output| circuit.add_output(output.mapped(&images)));
        (first < last).then_some(Self {
            circuit,
            borders: [first, last],
        })
    }

    /// The gates inside, as a circuit on the operands.
    pub(super) fn inside(&self) -> Option<Proved> {
        let regions = Regions::cut(&Proved::new(self.circuit.clone(), None), &self.borders);
        Some(regions.ok()?.all()[1].circuit.clone())
    }

    /// `xag`, with what `change` makes of the gates inside.
    pub(super) fn changed(
        self,
        xag: &Proved,
        stop: &Stop,
        change: impl FnOnce(&Proved) -> Option<Proved>,
    ) -> Option<Proved> {
        let arranged =
            regrouped("products", xag, &self.circuit, stop).filter(|it| **it == self.circuit)?;
        let regions = accepted("products", Regions::cut(&arranged, &self.borders))?;
        let mut results = Vec::from_iter(regions.all().iter().map(|it| it.circuit.clone()));
        results[1] = change(&results[1])?;
        accepted("products", regions.join(&results))
    }
}
