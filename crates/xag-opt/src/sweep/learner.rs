//! One solver for many questions about a circuit. It holds all gates below them, and keeps what it learns.

use xag_core::internal::{NodeSum, Work};
use xag_core::{Signal, Xag};

use super::cone::{Cone, Total};
use super::prove::{Proof, Prover};
use super::refutation::Refutation;
use super::refuter::{Allowance, Outcome};

/// Its refutations build on each other, so they go before the rules in order, with one ledger.
pub(crate) struct Learner {
    cone: Cone<'static>,
    /// The last question, if it is still open.
    open: Option<([Signal; 2], Total)>,
}

impl Learner {
    pub(crate) fn new() -> Self {
        Self {
            cone: Cone::new(&[]),
            open: None,
        }
    }

    /// Whether two signals with different nodes are equal. `xag` may only have grown since the last call.
    pub(crate) fn prove(
        &mut self,
        prover: &mut Prover,
        xag: &Xag,
        signals: [Signal; 2],
        conflicts: u64,
        work: Work,
    ) -> Proof {
        let differs = match self.open.take() {
            Some((last, total)) if last == signals => total,
            _ => self.cone.total(&NodeSum::of(xag, signals)),
        };
        self.cone.grow_by_cells(xag);
        let outcome = self
            .cone
            .solve(&differs, Allowance { conflicts, work }, prover.stop);
        prover.work += self.cone.take_work();
        match outcome {
            Outcome::Refuted => Proof::Equal(Refutation {
                signals,
                opened: Vec::new(),
                sum: Some(self.cone.refuted(differs)),
            }),
            Outcome::Model(model) => Proof::Differ(self.cone.inputs_in(&model, xag)),
            Outcome::Unknown => {
                self.open = Some((signals, differs));
                Proof::Unknown
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use xag_check::internal::{Editor, Proved};
    use xag_core::Stop;
    use xag_search::Draw;
    use xag_search::samples::random_circuit;

    use super::*;
    use crate::sweep::Ledger;

    #[test]
    fn a_solver_that_is_kept_answers_every_question_rightly() {
        let (mut rng, stop, mut equal) = (Rng::with_seed(0), Stop::never(), 0);
        let mut prover = Prover::new(&stop);
        for _ in 0..100 {
            let xag = random_circuit(1 + rng.below(4), 60, 20, &mut rng);
            let (tables, outputs) = (xag.truth_tables().unwrap(), xag.outputs());
            let mut learner = Learner::new();
            let mut editor = Editor::new(&Proved::new(xag.clone(), None));
            let mut ledger = Ledger::default();
            for _ in 0..50 {
                let [a, b] = [(); 2].map(|()| rng.below(outputs.len()));
                let signals = [outputs[a], outputs[b]];
                let [x, y] = signals.map(|it| editor.resolved(it).node());
                if x == y {
                    continue;
                }
                let differs = &tables[a] ^ &tables[b];
                match learner.prove(&mut prover, &xag, signals, 1000, Work::MAX) {
                    Proof::Equal(refutation) => {
                        assert!(differs.is_zero());
                        assert_eq!(refutation.enter(&mut editor, &mut ledger, |it| it), Ok(()));
                    }
                    Proof::Differ(values) => {
                        let bits = values.iter().map(|&(input, it)| usize::from(it) << input);
                        assert!(differs.get(bits.sum()));
                    }
                    _ => panic!("no answer"),
                }
                equal += usize::from(a != b && differs.is_zero());
            }
        }
        assert!(equal > 100, "{equal}");
    }
}
