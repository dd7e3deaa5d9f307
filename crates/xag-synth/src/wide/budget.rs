//! The work that one start may take.

use xag_core::Stop;
use xag_core::internal::Work;

/// The work between two looks at the clock.
const WORK_PER_LOOK: Work = Work(200_000);

pub(crate) struct Budget<'a> {
    spent: Work,
    limit: Work,
    stop: &'a Stop,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(limit: Work, stop: &'a Stop) -> Self {
        Self {
            spent: Work::ZERO,
            limit,
            stop,
        }
    }

    pub(crate) fn spent(&self) -> Work {
        self.spent
    }

    /// `None` once the limit is passed or time is up.
    pub(super) fn spend(&mut self, nanoseconds: usize) -> Option<()> {
        let looks = self.spent / WORK_PER_LOOK;
        self.spent += Work(nanoseconds as u64);
        if self.spent / WORK_PER_LOOK > looks && self.stop.is_due() {
            self.limit = Work::ZERO;
        }
        (self.spent <= self.limit).then_some(())
    }
}
