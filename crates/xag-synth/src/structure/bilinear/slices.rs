//! A first algorithm for any bilinear map: a rank decomposition of each slice, in the direction
//! and the basis in which the slices have the least ranks.

use xag_core::BitVector;

use super::tensor::{Tensor, columns, independent, inverse, span_of, units};

/// Up to this dimension every slice is looked at, and beyond it those of a basis.
const MAX_ENUMERATED: usize = 10;

/// Pairs of forms in the left and the right operand, whose products span the outputs.
pub(super) fn products(tensor: &Tensor) -> Vec<[BitVector; 2]> {
    let from_right = by_left_operand(&tensor.swapped()).into_iter();
    let from_right = from_right.map(|[right, left]| [left, right]).collect();
    let candidates = [by_output(tensor), by_left_operand(tensor), from_right];
    candidates
        .into_iter()
        .min_by_key(Vec::len)
        .unwrap_or_default()
}

/// The basis whose matrices have the least ranks, which is found greedily.
fn thinnest(dimension: usize, matrix: impl Fn(&BitVector) -> Vec<BitVector>) -> Vec<BitVector> {
    if dimension > MAX_ENUMERATED {
        return units(dimension);
    }
    let all = (1..1 << dimension).map(|word| BitVector::from_words(&[word]));
    let mut all: Vec<BitVector> = all.collect();
    all.sort_by_cached_key(|vector| (span_of(matrix(vector)).rank(), vector.count_ones()));
    independent(all)
}

fn by_left_operand(tensor: &Tensor) -> Vec<[BitVector; 2]> {
    let left = tensor.sides().0;
    let basis = thinnest(left, |vector| tensor.times(vector));
    let forms = columns(&inverse(&basis).unwrap_or_default(), left);
    let slice = |(vector, form): (&BitVector, BitVector)| {
        let others = independent(columns(&tensor.times(vector), tensor.outputs));
        others.into_iter().map(move |other| [form.clone(), other])
    };
    basis.iter().zip(forms).flat_map(slice).collect()
}

fn by_output(tensor: &Tensor) -> Vec<[BitVector; 2]> {
    let slice = |outputs: &BitVector| {
        let rows = tensor.component(outputs);
        let right = independent(rows.clone());
        let span = span_of(right.clone());
        let sums: Vec<BitVector> = rows.iter().filter_map(|row| span.express(row)).collect();
        let left = columns(&sums, right.len());
        left.into_iter().zip(right).map(<[_; 2]>::from)
    };
    let basis = thinnest(tensor.outputs, |outputs| tensor.component(outputs));
    basis.iter().flat_map(slice).collect()
}
