//! The ancillas of a stretch of steps in which no AND is computed twice.

use std::ops::Range;

use crate::schedule::Schedule;

/// Before the step at `time`, undoes all from the AND of the step at `start` on.
#[derive(Clone, Copy)]
pub(crate) struct Rewind {
    pub(crate) time: usize,
    pub(crate) start: usize,
    /// Whether later steps may read sums of those ANDs, which then stay.
    pub(crate) is_checkpoint: bool,
}

#[derive(Default)]
pub(super) struct Stack {
    /// The times of the ANDs that are held.
    pub(super) held: Vec<usize>,
    pub(super) peak: usize,
    pub(super) pushes: usize,
}

impl Stack {
    pub(super) fn run(
        &mut self,
        schedule: &Schedule,
        times: Range<usize>,
        rewinds: &mut Vec<Rewind>,
    ) {
        for time in times.clone().filter(|&time| schedule.is_hold(time)) {
            rewinds.extend(self.pop(schedule, time));
            self.held.push(time);
            self.peak = self.peak.max(self.held.len());
            self.pushes += 1;
        }
        rewinds.extend(self.pop(schedule, times.end));
    }

    fn pop(&mut self, schedule: &Schedule, time: usize) -> Option<Rewind> {
        let is_spent = |top: &mut usize| schedule.needed_until[*top] <= time;
        let start = std::iter::from_fn(|| self.held.pop_if(is_spent)).last()?;
        Some(Rewind {
            time,
            start,
            is_checkpoint: false,
        })
    }
}
