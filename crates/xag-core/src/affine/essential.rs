//! The linear forms on which the nonlinear part of a function depends.

use super::{Transform, WORD_INPUTS};
use crate::internal::{Bits, Echelon};
use crate::{Error, TruthTable};

/// The fewest linear forms, as masks of inputs, such that every table is a function of them plus
/// an affine term. Their number is the dimension.
///
/// The forms rise by their lowest input, and that input is in no other form.
pub fn essential_forms(tables: &[TruthTable]) -> Vec<usize> {
    let mut forms = Echelon::default();
    for table in tables {
        if forms.rank() == table.inputs() {
            break;
        }
        // The spectrum lies in one coset of exactly the space that is sought.
        let spectrum = table.walsh_spectrum();
        let mut support = (0..spectrum.len()).filter(|&form| spectrum[form] != 0);
        let first = support.next().unwrap_or(0);
        for other in support {
            if forms.insert(Bits([(first ^ other) as u64])) && forms.rank() == table.inputs() {
                break;
            }
        }
    }
    let forms = forms.into_reduced_basis();
    forms.iter().map(|form| form.0[0] as usize).collect()
}

/// A transformation after which `function` depends only on its first six inputs.
pub(super) fn narrowing(function: &TruthTable) -> Result<Transform, Error> {
    let mut rows = essential_forms(std::slice::from_ref(function));
    if rows.len() > WORD_INPUTS {
        return Err(Error::TooWideToClassify(rows.len()));
    }
    let leading = rows
        .iter()
        .fold(0, |all, form| all | 1 << form.trailing_zeros());
    rows.extend(
        (0..function.inputs())
            .map(|index| 1 << index)
            .filter(|input| input & leading == 0),
    );
    Ok(Transform::new(&rows, 0, 0, false)?
        .inverse()
        .normalising(|row| function.get(row)))
}
