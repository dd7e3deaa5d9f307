//! Flattens a quadratic function whose circuit is deep, so that it needs no ancilla.
//!
//! A search for few ANDs does not care for depth, and often has one AND read another for no gain.
//! So does an OR of products in a design.

use fastrand::Rng;
use xag_core::internal::{Bits, QuadraticForm, sum_of_products};
use xag_core::{TruthTable, Xag};

use crate::polynomials::multiplied_out;

/// A circuit of AND depth 1 with the same polynomials and no more ANDs, if one is found.
pub(crate) fn flattened(circuit: &Xag) -> Option<Xag> {
    (circuit.and_depth() > 1 && may_be_quadratic(circuit)).then_some(())?;
    let forms = forms_of(circuit)?;
    let flat = sum_of_products(circuit.inputs(), &forms, circuit.ands())?;
    (forms_of(&flat)? == forms).then_some(flat)
}

/// A quadratic function sums to 0 over each cube. This only spares the work for most others.
fn may_be_quadratic(circuit: &Xag) -> bool {
    let mut rng = Rng::with_seed(0);
    let edges = Vec::from_iter((0..circuit.inputs()).map(|_| [(); 4].map(|()| rng.u64(..))));
    let mut sums = vec![0; circuit.outputs().len()];
    for corner in 8..16 {
        let input = |edges: &[u64; 4]| Bits([corner]).ones().fold(0, |sum, it| sum ^ edges[it]);
        let values = circuit.simulate(&Vec::from_iter(edges.iter().map(input)));
        (sums.iter_mut().zip(values)).for_each(|(sum, value)| *sum ^= value);
    }
    sums.iter().all(|&sum| sum == 0)
}

/// The polynomial of each output, if all are quadratic and none takes too long to find.
fn forms_of(circuit: &Xag) -> Option<Vec<QuadraticForm>> {
    match circuit.truth_tables() {
        Ok(tables) => tables.iter().map(form_of_table).collect(),
        Err(_) => multiplied_out(circuit),
    }
}

fn form_of_table(table: &TruthTable) -> Option<QuadraticForm> {
    let mut form = QuadraticForm::default();
    for monomial in table.anf().ones() {
        form.add_monomial(&Vec::from_iter(Bits([monomial as u64]).ones()))?;
    }
    Some(form)
}
