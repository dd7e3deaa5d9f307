//! Multiplies a circuit out, into a polynomial over GF(2) for each node.

use rustc_hash::FxHashMap;
use xag_core::internal::{QuadraticForm, Work};
use xag_core::{BitVector, Gate, Signal, Xag};

/// This bounds the memory too, at a few hundred megabytes.
const MAX_WORK: Work = Work(1 << 28);
const WORK_PER_WORD: Work = Work(32);
/// For each input in a product of two monomials.
const WORK_PER_FACTOR: Work = Work(64);

/// The numbers of some monomials.
type Polynomial = BitVector;

#[derive(Default)]
struct Ring {
    /// The inputs of each, rising.
    monomials: Vec<Vec<usize>>,
    numbers: FxHashMap<Vec<usize>, usize>,
    work: Work,
}

impl Ring {
    fn number(&mut self, monomial: Vec<usize>) -> usize {
        *self.numbers.entry(monomial).or_insert_with_key(|monomial| {
            self.monomials.push(monomial.clone());
            self.monomials.len() - 1
        })
    }

    fn spend(&mut self, work: Work) -> Option<()> {
        self.work += work;
        (self.work <= MAX_WORK).then_some(())
    }

    fn kept(&mut self, polynomial: Polynomial) -> Option<Polynomial> {
        self.spend(WORK_PER_WORD * polynomial.words().len() as u64)?;
        Some(polynomial)
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let (mut product, right) = (Polynomial::new(), Vec::from_iter(b.ones()));
        for (a, &b) in a.ones().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let mut inputs = [&self.monomials[a][..], &self.monomials[b]].concat();
            self.spend(WORK_PER_FACTOR * inputs.len() as u64)?;
            inputs.sort_unstable();
            inputs.dedup();
            product.flip(self.number(inputs));
        }
        Some(product)
    }
}

/// The polynomial of each output. `None` if one is not quadratic, or if the nodes' grow too large.
pub(crate) fn multiplied_out(circuit: &Xag) -> Option<Vec<QuadraticForm>> {
    let (mut ring, mut values) = (Ring::default(), vec![Polynomial::new()]);
    let one = Polynomial::unit(ring.number(Vec::new()));
    for input in 0..circuit.inputs() {
        let value = Polynomial::unit(ring.number(vec![input]));
        values.push(ring.kept(value)?);
    }
    let read = |values: &[Polynomial], signal: Signal| match signal.is_inverted() {
        true => &values[signal.node()] ^ &one,
        false => values[signal.node()].clone(),
    };
    for gate in circuit.gates() {
        let [a, b] = gate.fanins().map(|fanin| read(&values, fanin));
        ring.spend(Work((a.words().len() + b.words().len()) as u64))?;
        let value = match gate {
            Gate::Xor(..) => &a ^ &b,
            Gate::And(..) => ring.product(&a, &b)?,
        };
        values.push(ring.kept(value)?);
    }
    let form = |&output: &Signal| {
        let mut form = QuadraticForm::default();
        for number in read(&values, output).ones() {
            ring.spend(WORK_PER_FACTOR)?;
            form.add_monomial(&ring.monomials[number])?;
        }
        Some(form)
    };
    circuit.outputs().iter().map(form).collect()
}
