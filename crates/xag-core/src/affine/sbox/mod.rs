//! Affine equivalence of S-boxes: `to(x) = B(from(A(x)))` for invertible affine maps `A` and `B`.

mod invariants;
mod map;
mod matcher;

pub use map::Map;
pub use matcher::{Matcher, SboxEquivalence};

use crate::{Error, Function, Stop};

/// Finds the invertible affine maps that take the S-box `from` to `to`, or shows that there are
/// none. The S-boxes need not be square or bijective, but all their rows must matter.
///
/// ```
/// use xag_core::affine::{SboxEquivalence, sbox_equivalence};
/// use xag_core::{Function, Stop};
///
/// let from = Function::from_sbox(&[0, 1, 3, 6, 7, 4, 5, 2], 3)?;
/// let to = Function::from_sbox(&[7, 6, 0, 4, 2, 5, 1, 3], 3)?;
/// let SboxEquivalence::Equivalent { input, output } = sbox_equivalence(&from, &to, &Stop::never())?
/// else {
///     panic!("both are inversion in GF(8)");
/// };
/// assert_eq!(output.apply(from.entries()[input.apply(5) as usize]), 5);
/// # Ok::<(), xag_core::Error>(())
/// ```
pub fn sbox_equivalence(
    from: &Function,
    to: &Function,
    stop: &Stop,
) -> Result<SboxEquivalence, Error> {
    if from.inputs() != to.inputs() {
        return Err(Error::InputMismatch(to.inputs(), from.inputs()));
    }
    if from.outputs().len() != to.outputs().len() {
        return Err(Error::OutputMismatch(
            to.outputs().len(),
            from.outputs().len(),
        ));
    }
    if from.care().is_some() || to.care().is_some() {
        return Err(Error::PartialTable);
    }
    Ok(match Matcher::new(from, to, stop) {
        Some(matcher) => matcher.search(&[]),
        None => SboxEquivalence::Undecided,
    })
}
