//! What the searches on a table and in windows share.

use std::time::{Duration, Instant};

use xag_core::internal::Work;
use xag_core::{Function, Stop, Xag};

use crate::graph::Graph;
use crate::library::{Library, Price};
use crate::mapping::{Formulas, map};
use crate::proof::Step;
use crate::rows::Rows;

/// A step on the whole takes time for each gate, so a larger circuit is searched only in windows.
pub(crate) const MAX_GATES_OF_WHOLE: usize = 8000;

pub(crate) type Starts<'a> = dyn Fn(&Function) -> Vec<Xag> + Send + Sync + 'a;
pub(crate) type Listener<'a> = dyn Fn(u64) + Send + Sync + 'a;

pub(crate) struct Search<'a> {
    pub(crate) library: &'a Library,
    pub(crate) formulas: &'a Formulas,
    pub(crate) starts: Option<&'a Starts<'a>>,
    pub(crate) listener: Option<&'a Listener<'a>>,
    pub(crate) stop: Stop,
}

impl Search<'_> {
    /// The same search, which leaves `time` before the deadline.
    pub(crate) fn ending_before(&self, time: Duration) -> Self {
        let limit = self.stop.time_left().map(|left| left.saturating_sub(time));
        Self {
            stop: limit.into_iter().fold(self.stop.clone(), Stop::or_after),
            ..*self
        }
    }

    pub(crate) fn report(&self, price: Price) {
        self.listener
            .inspect(|listener| listener(price.cost as u64));
    }

    pub(crate) fn mapped(&self, circuit: &Xag, library: &Library) -> Option<Graph> {
        let graph = map(&circuit.simplified(), library, self.formulas)?.graph;
        Some(Step::reordering(&graph, &graph.read_gates()).graph)
    }

    /// The caller's circuits for `function`, as far as they are right and the cells can make them.
    pub(crate) fn handed_in(
        &self,
        function: &Function,
        rows: &Rows,
        library: &Library,
    ) -> Vec<Graph> {
        let mut circuits = self.starts.map_or(Vec::new(), |starts| starts(function));
        circuits
            .retain(|it| (it.inputs(), it.outputs().len()) == (rows.inputs(), rows.outputs.len()));
        circuits.sort_by_key(Xag::nodes);
        let mut graphs = Vec::new();
        for circuit in &circuits {
            let is_of_no_use = self.stop.is_due() || circuit.gates().len() > MAX_GATES_OF_WHOLE;
            if graphs.is_empty() || !is_of_no_use {
                graphs.extend(
                    self.mapped(circuit, library)
                        .filter(|it| rows.are_met_by(it)),
                );
            }
        }
        graphs
    }
}

/// How much work the time that is left allows, by the work that was done so far.
pub(crate) struct Pace<'a> {
    stop: &'a Stop,
    last: Instant,
    /// Work and seconds, the older counting less and less.
    recent: [f64; 2],
}

impl<'a> Pace<'a> {
    pub(crate) fn new(stop: &'a Stop) -> Self {
        Self {
            stop,
            last: Instant::now(),
            recent: [0.0; 2],
        }
    }

    pub(crate) fn spend(&mut self, work: Work) {
        let seconds = std::mem::replace(&mut self.last, Instant::now())
            .elapsed()
            .as_secs_f64();
        self.recent = [
            self.recent[0] / 2.0 + work.0 as f64,
            self.recent[1] / 2.0 + seconds,
        ];
    }

    /// Leaves out the time since the last work.
    pub(crate) fn skip(&mut self) {
        self.last = Instant::now();
    }

    /// `None` without a deadline.
    pub(crate) fn affordable(&self) -> Option<Work> {
        let [work, seconds] = self.recent;
        let rate = if seconds > 0.0 { work / seconds } else { 1e9 };
        Some(Work((self.stop.time_left()?.as_secs_f64() * rate) as u64))
    }
}
