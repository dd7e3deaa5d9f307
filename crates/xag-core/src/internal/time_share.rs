//! Deadlines for the parts of a run.

use crate::Stop;

/// Shares out the time that is left.
pub trait TimeShare {
    /// The same stop, which is also due once this share of its time has passed.
    #[must_use]
    fn for_share(&self, share: f64) -> Self;
}

impl TimeShare for Stop {
    fn for_share(&self, share: f64) -> Self {
        let limit = self.time_left().map(|left| left.mul_f64(share));
        limit.into_iter().fold(self.clone(), Stop::or_after)
    }
}
