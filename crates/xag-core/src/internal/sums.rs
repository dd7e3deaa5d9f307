//! Sums of signals.

use crate::{Signal, Xag};

/// The sum of `signals`, as a chain of XORs.
pub fn add_all(xag: &mut Xag, signals: impl IntoIterator<Item = Signal>) -> Signal {
    signals
        .into_iter()
        .reduce(|a, b| xag.xor(a, b))
        .unwrap_or(Signal::FALSE)
}
