//! Bilinear algorithms that treat both operands alike.
//!
//! Such an algorithm is a list of linear *forms*. Each form `l` gives one AND, `l(a) l(b)`, and
//! every output is a sum of those. Which sum is found by elimination, and that proves it right.

use xag_core::{AbstractXag, BitVector, Span, Xag};

/// The place of `a[i] b[j] + a[j] b[i]`, or of `a[i] b[i]`, in a symmetric bilinear form; `i <= j`.
fn place(i: usize, j: usize) -> usize {
    j * (j + 1) / 2 + i
}

/// `form(a) form(b)`.
pub(super) fn square_of(form: &BitVector) -> BitVector {
    let row = |j| {
        form.ones()
            .take_while(move |&i| i <= j)
            .map(move |i| place(i, j))
    };
    form.ones().flat_map(row).collect()
}

/// The coefficients of the product of two polynomials of `terms` terms.
pub(super) fn coefficients(terms: usize) -> Vec<BitVector> {
    let coefficient =
        |k: usize| (k.saturating_sub(terms - 1)..=k / 2).map(move |i| place(i, k - i));
    (0..2 * terms - 1)
        .map(|k| coefficient(k).collect())
        .collect()
}

/// The sum of the members of `vectors` that `choice` names.
pub(super) fn combination(choice: &BitVector, vectors: &[BitVector]) -> BitVector {
    let mut sum = BitVector::new();
    choice.ones().for_each(|index| sum ^= &vectors[index]);
    sum
}

/// The `rows` rows of the matrix with these columns.
pub(super) fn transposed(columns: &[BitVector], rows: usize) -> Vec<BitVector> {
    let mut result = vec![BitVector::new(); rows];
    for (index, column) in columns.iter().enumerate() {
        column.ones().for_each(|row| result[row].flip(index));
    }
    result
}

/// `forms` after the linear map that takes bit `i` of an operand to `images[i]`.
pub(super) fn after_map(forms: &[BitVector], images: &[BitVector], rows: usize) -> Vec<BitVector> {
    let rows = transposed(images, rows);
    forms.iter().map(|form| combination(form, &rows)).collect()
}

/// The circuit for `outputs` on two operands of `terms` bits, if the forms suffice.
pub(super) fn circuit(terms: usize, forms: &[BitVector], outputs: &[BitVector]) -> Option<Xag> {
    let (mut circuit, mut products) = (AbstractXag::new(2 * terms), Span::new());
    for form in forms {
        circuit.add_step(form.clone(), form.ones().map(|i| terms + i).collect());
        products.push(square_of(form));
    }
    for output in outputs {
        let steps = products.express(output)?;
        circuit.add_output(steps.ones().map(|step| 2 * terms + step).collect(), false);
    }
    Some(circuit.to_xag())
}
