//! Why a circuit that was copied gate by gate has the function of the old one.

use xag_check::internal::{Ending, Proved, Reason};
use xag_core::{Signal, Xag};
use xag_search::proposals::{accepted, side_by_side};

use super::refutation::{Ledger, Refutation};

enum Step {
    /// An old gate has the value of a signal of the copy, by these gates of the copy.
    Copied(usize, Signal, Vec<usize>),
    /// Two signals of the copy are equal. The flag marks the refutations of the one solver that is kept.
    Merged(Refutation, bool),
}

#[derive(Default)]
pub(crate) struct Transcript {
    steps: Vec<Step>,
}

impl Transcript {
    /// The old gate `node` became `image`. It takes `gates` of the copy to show that, in any order.
    pub(crate) fn copied(&mut self, node: usize, image: Signal, gates: Vec<usize>) {
        self.steps.push(Step::Copied(node, image, gates));
    }

    pub(crate) fn merged(&mut self, refutation: Refutation, is_learnt: bool) {
        self.steps.push(Step::Merged(refutation, is_learnt));
    }

    /// The gates of `copy` below `outputs`, unless the rules refuse a step.
    pub(crate) fn conclude(
        self,
        pass: &str,
        old: &Proved,
        copy: &Xag,
        outputs: &[Signal],
    ) -> Option<Proved> {
        let ((mut editor, names), mut learnt) = (side_by_side(old, copy), Ledger::default());
        let name = |node: usize| names[node].node();
        let enter = |step| match step {
            Step::Copied(node, image, mut gates) => {
                gates.push(image.node());
                gates.sort_unstable();
                gates.dedup();
                gates.retain(|&gate| gate > old.inputs());
                gates.iter_mut().for_each(|gate| *gate = name(*gate));
                gates.push(node);
                let claim = [Signal::new(node, false), image.mapped(&names)];
                editor.replace(&[claim], &Reason::Rows(gates))
            }
            Step::Merged(refutation, true) => refutation.enter(&mut editor, &mut learnt, name),
            Step::Merged(refutation, _) => {
                refutation.enter(&mut editor, &mut Ledger::default(), name)
            }
        };
        accepted(pass, self.steps.into_iter().try_for_each(enter))?;
        let outputs = outputs.iter().map(|output| output.mapped(&names)).collect();
        accepted(pass, editor.finish(&Ending::AsBuilt(outputs)))
    }
}
