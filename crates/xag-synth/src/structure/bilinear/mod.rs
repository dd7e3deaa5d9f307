//! Quadratic functions that are bilinear in some basis, and among them the products of polynomials
//! and in fields.

mod monomials;
mod operands;
mod slices;
mod tensor;

use fastrand::Rng;
use xag_blocks::Builder;
use xag_core::internal::{QuadraticForm, sum_of_products};
use xag_core::{AbstractXag, BitVector, Function, Signal, Span, Stop, Xag};

use monomials::Monomials;
use tensor::{Tensor, columns, combination, inverse, joined, span_of, sums_within};

/// The most entries in the matrices of all outputs, for a circuit by their ranks.
const MAX_RANKED_ENTRIES: usize = 1 << 21;

/// A function of degree at most two that is 0 at 0, with any number of inputs and outputs.
pub struct Quadratic {
    /// The outputs in which each product of two inputs is a term. The diagonal is 0.
    polar: Tensor,
    /// The outputs in which each input is a term.
    linear: Vec<BitVector>,
}

/// A quadratic function in a basis of its left operand, its right operand and the other inputs.
pub struct Bilinear<'a> {
    function: &'a Quadratic,
    operands: [Vec<BitVector>; 2],
    /// These only add linear terms.
    others: Vec<BitVector>,
    tensor: Tensor,
}

impl Quadratic {
    /// The constant 0.
    pub fn zero(inputs: usize, outputs: usize) -> Self {
        let linear = vec![BitVector::new(); inputs];
        let entries = vec![linear.clone(); inputs];
        Self {
            polar: Tensor { entries, outputs },
            linear,
        }
    }

    /// The function less its constant, if its degree is at most two.
    pub(super) fn of(function: &Function) -> Option<Self> {
        let mut quadratic = Self::zero(function.inputs(), function.outputs().len());
        for (output, table) in function.outputs().iter().enumerate() {
            for monomial in table.anf().ones().filter(|&monomial| monomial != 0) {
                if monomial.count_ones() > 2 {
                    return None;
                }
                let factors = [monomial.trailing_zeros(), monomial.ilog2()];
                let [a, b] = factors.map(|input| BitVector::unit(input as usize));
                quadratic.add_product(&a, &b, &BitVector::unit(output));
            }
        }
        Some(quadratic)
    }

    /// Adds the product of two sums of inputs to some outputs.
    pub fn add_product(&mut self, a: &BitVector, b: &BitVector, outputs: &BitVector) {
        for (u, v) in a.ones().flat_map(|u| b.ones().map(move |v| (u, v))) {
            if u == v {
                self.linear[u] ^= outputs;
            } else {
                self.polar.entries[u][v] ^= outputs;
                self.polar.entries[v][u] ^= outputs;
            }
        }
    }

    fn value(&self, input: &BitVector) -> BitVector {
        let mut value = combination(input, &self.linear);
        for v in input.ones() {
            let earlier = input.ones().take_while(|&u| u < v);
            earlier.for_each(|u| value ^= &self.polar.entries[u][v]);
        }
        value
    }

    /// A circuit of XORs, if all products cancel, as in a square.
    pub fn as_linear(&self) -> Option<Xag> {
        let mut products = self.polar.entries.iter().flatten();
        let circuit = || {
            sums(
                &columns(&self.linear, self.polar.outputs),
                self.linear.len(),
            )
        };
        products.all(BitVector::is_zero).then(circuit)
    }

    /// A circuit by the ranks of the outputs, if that has at most `most_ands` ANDs.
    pub fn by_ranks(&self, most_ands: usize) -> Option<Xag> {
        let (inputs, outputs) = (self.linear.len(), self.polar.outputs);
        (inputs.pow(2) * outputs <= MAX_RANKED_ENTRIES).then_some(())?;
        let form = |output| {
            let mut form = QuadraticForm::default();
            for (input, row) in (0..).zip(self.polar.component(&BitVector::unit(output))) {
                let own = self.linear[input].get(output).then_some(input);
                let factor = row.ones().take_while(|&other| other < input).chain(own);
                form.add_product(&[BitVector::unit(input), factor.collect()]);
            }
            form
        };
        sum_of_products(inputs, &Vec::from_iter((0..outputs).map(form)), most_ands)
    }

    /// The function's two operands, if it has any and they are found.
    pub fn as_bilinear(&self, rng: &mut Rng, stop: &Stop) -> Option<Bilinear<'_>> {
        let polar = &self.polar;
        let rows = polar.entries.iter().map(|row| joined(row, polar.outputs));
        let others = sums_within(&[], &rows.collect::<Vec<_>>());
        let is_kept = |&input: &usize| others.iter().all(|other| other.highest() != Some(input));
        let kept = (0..self.linear.len()).filter(is_kept);
        let kept: Vec<BitVector> = kept.map(BitVector::unit).collect();
        let operands = operands::find(&polar.restricted(&kept, &kept), rng, stop)?;
        let operands = operands.map(|basis| in_terms_of(&basis, &kept));
        (!kept.is_empty()).then(|| Bilinear {
            function: self,
            tensor: polar.restricted(&operands[0], &operands[1]),
            operands,
            others,
        })
    }
}

fn in_terms_of(choices: &[BitVector], basis: &[BitVector]) -> Vec<BitVector> {
    let vectors = choices.iter().map(|choice| combination(choice, basis));
    vectors.collect()
}

impl Bilinear<'_> {
    /// A description and a circuit, if the map multiplies polynomials, perhaps modulo another.
    pub fn as_product(&self, rng: &mut Rng, stop: &Stop) -> Option<(String, Xag)> {
        let (left, right) = self.tensor.sides();
        let monomials = Monomials::find(&self.tensor, rng, stop).filter(|_| left.min(right) > 1)?;
        let mut builder = Builder::new(left + right);
        let (a, b) = (builder.inputs(0..left), builder.inputs(left..left + right));
        let (description, product) = match monomials.modulus(self.tensor.outputs) {
            Some(modulus) => (
                match is_irreducible(&modulus) {
                    true => format!("a product in GF(2^{left})"),
                    false => format!("a product of polynomials modulo one of degree {left}"),
                },
                builder.field_multiply(&a, &b, &modulus).ok()?,
            ),
            None => (
                format!("a product of polynomials of {left} and {right} terms"),
                builder.carryless_multiply(&a, &b),
            ),
        };
        let operands = [0, 1].map(|side| in_terms_of(&monomials.bases[side], &self.operands[side]));
        let values = &monomials.products[..product.len()];
        let circuit = self.circuit(&operands, &builder.finish(&product), values)?;
        Some((description, circuit))
    }

    /// The cheaper of the product and the slices.
    pub(super) fn cheapest(&self, rng: &mut Rng, stop: &Stop) -> Option<(String, Xag)> {
        let candidates = self
            .as_product(rng, stop)
            .into_iter()
            .chain(self.by_slices());
        candidates.min_by_key(|(_, circuit)| circuit.ands())
    }

    /// A description and a circuit whose every AND multiplies forms in the two operands.
    fn by_slices(&self) -> Option<(String, Xag)> {
        let (left, right) = self.tensor.sides();
        let mut core = AbstractXag::new(left + right);
        let mut span = Span::new();
        for [a, b] in slices::products(&self.tensor) {
            let zero = BitVector::new();
            let rows = (0..left).map(|row| if a.get(row) { &b } else { &zero });
            span.push(joined(rows, right));
            let term = core.add_step(a, b.ones().map(|input| left + input).collect());
            core.add_output(BitVector::unit(term), false);
        }
        let sum = |output| {
            let matrix = self.tensor.component(&BitVector::unit(output));
            span.express(&joined(&matrix, right))
        };
        let sums: Vec<BitVector> = (0..self.tensor.outputs).map(sum).collect::<Option<_>>()?;
        let values = columns(&sums, core.steps().len());
        let circuit = self.circuit(&self.operands, &core.to_xag(), &values)?;
        Some((
            format!("a bilinear map of {left} and {right} bits"),
            circuit,
        ))
    }

    /// The whole circuit around `core`, which reads the coordinates in the bases `operands`. Each
    /// output of the core is added to the outputs that its entry of `values` names.
    fn circuit(
        &self,
        operands: &[Vec<BitVector>; 2],
        core: &Xag,
        values: &[BitVector],
    ) -> Option<Xag> {
        let basis = [&operands[0][..], &operands[1], &self.others].concat();
        let (inputs, outputs) = (basis.len(), self.tensor.outputs);
        let coordinates = inverse(&basis)?;
        let on_basis: Vec<BitVector> = basis.iter().map(|own| self.function.value(own)).collect();
        let linear = in_terms_of(&coordinates, &on_basis);
        let mut xag = Xag::new(inputs);
        let mut terms: Vec<Signal> = (0..inputs).map(|index| xag.input(index)).collect();
        let forms = columns(&coordinates, inputs);
        let arguments = xag.append(&sums(&forms[..core.inputs()], inputs), &terms);
        terms.extend(xag.append(core, &arguments));
        let rows = columns(&[&linear[..], values].concat(), outputs);
        for output in xag.append(&sums(&rows, terms.len()), &terms) {
            xag.add_output(output);
        }
        Some(xag.simplified())
    }
}

/// A circuit with one output for each of these sums of its inputs.
fn sums(rows: &[BitVector], inputs: usize) -> Xag {
    let mut map = AbstractXag::new(inputs);
    rows.iter()
        .for_each(|row| map.add_output(row.clone(), false));
    map.to_xag()
}

/// Berlekamp's test: squaring modulo the polynomial is invertible, and fixes only 0 and 1.
fn is_irreducible(modulus: &BitVector) -> bool {
    let degree = modulus.highest().unwrap_or(0);
    let times_t = |power: &BitVector| {
        let next: BitVector = power.ones().map(|term| term + 1).collect();
        Some(if next.get(degree) {
            &next ^ modulus
        } else {
            next
        })
    };
    let powers = std::iter::successors(Some(BitVector::unit(0)), times_t);
    let squares: Vec<BitVector> = powers.step_by(2).take(degree).collect();
    let moved = (squares.iter().enumerate()).map(|(term, square)| square ^ &BitVector::unit(term));
    span_of(moved).rank() + 1 == degree && span_of(squares).rank() == degree
}
