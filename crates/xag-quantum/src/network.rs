//! Splits a circuit into what ancillas must hold and what goes straight into the outputs.

use rustc_hash::FxHashMap;
use xag_core::internal::SharingBuilder;
use xag_core::{Gate, Signal, Xag};

use crate::error::Error;
use crate::expansion::{Expansion, Product};
use crate::flat_sums::flat_sums;
use crate::sum::Sum;

/// The most pairs of a delivery and an output.
const MAX_TARGETS: usize = 1 << 25;

/// Something that is added to outputs.
pub(crate) struct Delivery {
    /// One signal, or two whose product is meant.
    pub(crate) factors: Vec<Signal>,
    /// Rising.
    pub(crate) outputs: Vec<u32>,
}

pub(crate) struct Network {
    /// Its ANDs are those that other ANDs read. Its outputs mean nothing.
    pub(crate) xag: Xag,
    /// Whether each node lies below a factor. The other XORs are done by the outputs themselves.
    pub(crate) is_needed: Vec<bool>,
    /// XORs that are formed straight from these inputs, and not from their fan-ins.
    pub(crate) flat_sums: FxHashMap<usize, Sum>,
    /// Together they sum to the circuit's outputs.
    pub(crate) deliveries: Vec<Delivery>,
}

impl Network {
    pub(crate) fn of(circuit: &Xag, expansion: &Expansion) -> Result<Self, Error> {
        let Roles { is_held, outputs } = Roles::of(expansion)?;
        let mut builder = SharingBuilder::new(circuit.inputs(), circuit.gates().len());
        let mut images = Vec::from_iter((0..=circuit.inputs()).map(|it| Signal::new(it, false)));
        let (mut products, mut ands) = (Vec::new(), expansion.ands.iter());
        let (mut roots, mut root_outputs) = (Vec::new(), Vec::new());
        for gate in circuit.gates() {
            let [a, b] = gate.mapped(&images).fanins();
            images.push(match gate.is_and().then(|| ands.next()).flatten() {
                None => builder.xor(a, b),
                Some(Product::Zero) => Signal::FALSE,
                Some(&Product::Factor(side)) => [a, b][side],
                Some(&Product::Proper(number)) => {
                    // A product that is not held cancels in every factor, so 0 can stand for it.
                    if number == products.len() && is_held[number] {
                        products.push(builder.and(a, b));
                    } else if number == products.len() {
                        products.push(Signal::FALSE);
                        if !outputs[number].is_empty() {
                            roots.extend([a, b]);
                            root_outputs.push(outputs[number].clone());
                        }
                    }
                    products[number]
                }
            });
        }
        roots.extend(circuit.outputs().iter().map(|it| it.mapped(&images)));
        let xag = builder.finish(&roots);

        let (factors, rests) = xag.outputs().split_at(2 * root_outputs.len());
        let is_needed = below(&xag, factors);
        let mut deliveries = sums(&xag, &is_needed, rests)?;
        let products = factors.chunks(2).map(<[_]>::to_vec).zip(root_outputs);
        deliveries.extend(products.map(|(factors, outputs)| Delivery { factors, outputs }));
        let reads = deliveries.iter().flat_map(|it| it.factors.iter().copied());
        Ok(Self {
            flat_sums: flat_sums(&xag, &is_needed, reads),
            xag,
            is_needed,
            deliveries,
        })
    }

    /// The signals that the XOR of `node` is formed from.
    pub(crate) fn terms(&self, node: usize) -> Vec<Signal> {
        match self.flat_sums.get(&node) {
            Some(sum) => sum.terms().map(|it| Signal::new(it, false)).collect(),
            None => (self.xag.gate(node).iter().flat_map(|gate| gate.fanins())).collect(),
        }
    }

    /// The needed gates, each behind its node.
    pub(crate) fn gates(&self) -> impl DoubleEndedIterator<Item = (usize, Gate)> {
        let needed = (0..self.xag.nodes()).filter(|&node| self.is_needed[node]);
        needed.filter_map(|node| Some((node, self.xag.gate(node)?)))
    }
}

/// What becomes of each proper product.
struct Roles {
    /// Whether it is in a factor of a product that counts.
    is_held: Vec<bool>,
    /// The outputs that it is in, if it is not held.
    outputs: Vec<Vec<u32>>,
}

impl Roles {
    fn of(expansion: &Expansion) -> Result<Self, Error> {
        let (first, count) = (expansion.first_product, expansion.factors.len());
        let mut in_outputs = vec![0; (first + count).div_ceil(64)];
        let mut in_factors = in_outputs.clone();
        let mark = |marks: &mut [u64], sum: &Sum| {
            (sum.words().iter()).for_each(|&(word, bits)| marks[word as usize] |= bits)
        };
        let has = |marks: &[u64], term: usize| marks[term / 64] >> (term % 64) & 1 == 1;
        (expansion.outputs.iter()).for_each(|sum| mark(&mut in_outputs, sum));
        for (term, factors) in (first..first + count).zip(&expansion.factors).rev() {
            if has(&in_outputs, term) || has(&in_factors, term) {
                factors.iter().for_each(|sum| mark(&mut in_factors, sum));
            }
        }
        let is_held = Vec::from_iter((first..first + count).map(|term| has(&in_factors, term)));
        let (mut outputs, mut targets) = (vec![Vec::new(); count], 0);
        for (output, sum) in (0..).zip(&expansion.outputs) {
            let products = sum.terms().filter_map(|term| term.checked_sub(first));
            for number in products.filter(|&number| !is_held[number]) {
                outputs[number].push(output);
                targets += 1;
            }
            if targets > MAX_TARGETS {
                return Err(Error::TooLarge);
            }
        }
        Ok(Self { is_held, outputs })
    }
}

fn below(xag: &Xag, roots: &[Signal]) -> Vec<bool> {
    let mut is_below = vec![false; xag.nodes()];
    roots.iter().for_each(|root| is_below[root.node()] = true);
    for node in (0..xag.nodes()).rev() {
        if let Some(gate) = xag.gate(node).filter(|_| is_below[node]) {
            (gate.fanins().iter()).for_each(|fanin| is_below[fanin.node()] = true);
        }
    }
    is_below
}

/// Takes the `outputs` apart, down to the constant, the inputs and the needed nodes.
fn sums(xag: &Xag, is_needed: &[bool], outputs: &[Signal]) -> Result<Vec<Delivery>, Error> {
    // Node 0 stands for the constant 1 here.
    let add = |targets: &mut [Sum], signal: Signal, outputs: &Sum| {
        let node = Some(signal.node()).filter(|&node| node > 0);
        for node in node.into_iter().chain(signal.is_inverted().then_some(0)) {
            targets[node] = targets[node].plus(outputs);
        }
    };
    let mut targets = vec![Sum::default(); xag.nodes()];
    for (index, &signal) in outputs.iter().enumerate() {
        add(&mut targets, signal, &Sum::of(index));
    }
    let (mut deliveries, mut count) = (Vec::new(), 0);
    while let Some(outputs) = targets.pop() {
        let node = targets.len();
        match xag.gate(node) {
            _ if outputs.is_zero() => {}
            Some(Gate::Xor(a, b)) if !is_needed[node] => {
                add(&mut targets, a, &outputs);
                add(&mut targets, b, &outputs);
            }
            _ => {
                let outputs = Vec::from_iter(outputs.terms().map(|it| it as u32));
                count += outputs.len();
                let factors = vec![Signal::new(node, node == 0)];
                deliveries.push(Delivery { factors, outputs });
            }
        }
        if count > MAX_TARGETS {
            return Err(Error::TooLarge);
        }
    }
    deliveries.reverse();
    Ok(deliveries)
}
