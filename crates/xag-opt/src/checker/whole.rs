//! Asks SAT about all outputs of a miter at once.
//!
//! Two designs of one job often have no inner node in common. Their outputs then rest on the same few facts,
//! which the solver learns far sooner if it may go back and forth between them.

use xag_check::internal::{Editor, Ending, Proved};
use xag_core::internal::Work;
use xag_core::{Gate, Signal, Stop};
use xag_search::proposals::accepted;

use crate::sweep::{Learner, Ledger, Proof, Prover};

pub(super) enum Finding {
    /// The miter, with all its outputs 0.
    Zero(Proved),
    /// The index and the value of some inputs.
    Differ(Vec<(usize, bool)>),
    Unknown,
}

/// A search that can go on where it stopped.
pub(super) struct Whole {
    pub(super) miter: Proved,
    editor: Editor,
    /// The OR of the outputs.
    any: Signal,
    learner: Learner,
}

impl Whole {
    pub(super) fn new(miter: Proved, stop: &Stop) -> Self {
        let mut editor = Editor::new(&miter).with_stop(stop);
        let mut ors = Vec::from_iter(
            miter
                .outputs()
                .iter()
                .copied()
                .filter(|&it| it != Signal::FALSE),
        );
        ors.extend([Signal::FALSE; 2].iter().skip(ors.len()));
        while ors.len() > 1 {
            let mut or = |pair: &[Signal]| !editor.add(Gate::And(!pair[0], !pair[pair.len() - 1]));
            ors = ors
                .chunks(2)
                .map(|pair| if pair.len() == 2 { or(pair) } else { pair[0] })
                .collect();
        }
        Self {
            any: ors[0],
            learner: Learner::new(),
            editor,
            miter,
        }
    }

    pub(super) fn run(&mut self, work: Work, stop: &Stop) -> Finding {
        let (mut prover, mut refutations) = (Prover::new(stop), Vec::new());
        // Once their OR is refuted, each output follows by propagation.
        let outputs = self.miter.outputs().iter().filter(|it| it.node() != 0);
        for &signal in [&self.any].into_iter().chain(outputs) {
            let signals = [signal, Signal::FALSE];
            match self
                .learner
                .prove(&mut prover, self.editor.graph(), signals, u64::MAX, work)
            {
                Proof::Equal(refutation) => refutations.push(refutation),
                Proof::Differ(values) => return Finding::Differ(values),
                Proof::Unknown => return Finding::Unknown,
            }
        }
        tracing::debug!(work = prover.work.0, "refuted the whole miter");
        let fresh = Self::new(self.miter.clone(), stop);
        let (mut editor, mut ledger) = (std::mem::replace(self, fresh).editor, Ledger::default());
        let entered = refutations
            .into_iter()
            .try_for_each(|it| it.enter(&mut editor, &mut ledger, |node| node));
        let zero = entered.and_then(|()| editor.finish(&Ending::DepthFirst));
        accepted("the whole miter", zero).map_or(Finding::Unknown, Finding::Zero)
    }
}
