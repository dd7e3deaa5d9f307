//! Proves that two signals of a circuit are equal, looking at as little of it as will do.

use xag_core::internal::{NodeSum, Work};
use xag_core::{Signal, Stop, Xag};
use xag_solvers::{Answer, Backend, Batsat, Limits};

use super::cone::Cone;
use super::refutation::Refutation;
use crate::Error;

/// The gates of the first cone that is tried. Each further one has four times as many.
const FIRST_CONE: usize = 48;
/// The XORs that are multiplied out in search of terms that cancel.
const EXPANSION_LIMIT: usize = 2000;
/// The gates that are encoded between two looks at the clock.
const GATES_PER_CHECK: usize = 1 << 14;

/// What another solver has shown, batsat gets so many times the conflicts to show again with a log.
const SECOND_TRY: u64 = 16;

pub(crate) enum Proof {
    Equal(Refutation),
    /// The signals differ when these inputs, given by their indices, have these values.
    Differ(Vec<(usize, bool)>),
    Unknown,
}

/// How hard one proof tries.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) conflicts: u64,
    /// The gates of the largest cone.
    pub(crate) gates: usize,
}

/// Where a proof need not look, or not soon.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    /// These nodes are taken for free, so no counterexample is found.
    pub(crate) leaves: &'a [usize],
    /// For each node, or for none: whether both signals are likely to rest on it.
    pub(crate) is_shared: &'a [bool],
}

pub(crate) struct Prover<'a> {
    pub(crate) backend: &'a dyn Backend,
    pub(crate) stop: &'a Stop,
    pub(crate) work: Work,
}

impl<'a> Prover<'a> {
    /// With batsat.
    pub(crate) fn new(stop: &'a Stop) -> Self {
        Self {
            backend: &Batsat::new,
            stop,
            work: Work::ZERO,
        }
    }

    pub(crate) fn prove(
        &mut self,
        xag: &Xag,
        a: Signal,
        b: Signal,
        reach: Reach,
    ) -> Result<Proof, Error> {
        self.prove_within(xag, a, b, reach, Scope::default())
    }

    pub(crate) fn prove_within(
        &mut self,
        xag: &Xag,
        a: Signal,
        b: Signal,
        reach: Reach,
        scope: Scope,
    ) -> Result<Proof, Error> {
        let Scope { leaves, is_shared } = scope;
        let (mut difference, mut opened) = (NodeSum::of(xag, [a, b]), Vec::new());
        if leaves.is_empty() {
            (difference, opened) = shortest(difference, xag);
        }
        let signals = [a, b];
        let equal = |sum| {
            Proof::Equal(Refutation {
                signals,
                opened,
                sum,
            })
        };
        if difference == NodeSum::default() {
            return Ok(equal(None));
        }
        let mut cone = Cone::new(self.backend, is_shared);
        leaves.iter().for_each(|&leaf| _ = cone.set_free(leaf));
        let (differs, mut size, mut gates) = (cone.total(&difference), FIRST_CONE, 0);
        while size <= reach.gates {
            while gates < size && cone.grow(xag) {
                gates += 1;
                if gates % GATES_PER_CHECK == 0 && self.stop.is_due() {
                    return Ok(Proof::Unknown);
                }
            }
            let is_whole = cone.is_whole(xag);
            self.work += Work(2000 + 120 * gates as u64);
            let answer = match cone.guess(&differs) {
                Some(answer) => answer,
                None => {
                    let (new, all) = (cone.new_gates() as u64, gates as u64);
                    self.work += Work(20_000 + 400 * new + (100 + all.min(4000) / 4) * all);
                    let limits = Limits::new(self.stop).with_conflicts(reach.conflicts);
                    cone.solve(&differs, &limits)?
                }
            };
            match answer {
                Answer::Unsatisfiable if cone.has_log => {
                    let sum = cone.refuted(differs, self.stop);
                    return Ok(sum.map_or(Proof::Unknown, |sum| equal(Some(sum))));
                }
                Answer::Unsatisfiable => {
                    let conflicts = reach.conflicts.saturating_mul(SECOND_TRY);
                    let mut logging = Prover::new(self.stop);
                    let proof =
                        logging.prove_within(xag, a, b, Reach { conflicts, ..reach }, scope);
                    self.work += logging.work;
                    return proof;
                }
                Answer::Satisfiable(_) if is_whole && !leaves.is_empty() => break,
                Answer::Satisfiable(model) if is_whole => {
                    return Ok(Proof::Differ(cone.inputs_in(&model, xag)));
                }
                Answer::Satisfiable(_) => size *= 4,
                Answer::Unknown => {
                    self.work += Work(reach.conflicts * (5_000 + 5 * gates as u64));
                    break;
                }
            }
        }
        Ok(Proof::Unknown)
    }

    /// Asks the solver of `cone`, which takes in all gates below both signals and keeps what it has
    /// learnt. So `xag` may only have grown since the last call. The signals have different nodes.
    pub(super) fn prove_in(
        &mut self,
        cone: &mut Cone,
        xag: &Xag,
        signals: [Signal; 2],
        conflicts: u64,
    ) -> Result<Proof, Error> {
        let differs = cone.total(&NodeSum::of(xag, signals));
        while cone.grow(xag) {}
        self.work += Work(100 * xag.nodes() as u64);
        let limits = Limits::new(self.stop).with_conflicts(conflicts);
        Ok(match cone.solve(&differs, &limits)? {
            Answer::Unsatisfiable => {
                let (sum, opened) = (cone.refuted(differs, self.stop), Vec::new());
                match sum {
                    Some(_) => Proof::Equal(Refutation {
                        signals,
                        opened,
                        sum,
                    }),
                    None => Proof::Unknown,
                }
            }
            Answer::Satisfiable(model) => Proof::Differ(cone.inputs_in(&model, xag)),
            Answer::Unknown => {
                self.work += Work(conflicts * 20_000);
                Proof::Unknown
            }
        })
    }
}

/// The shortest form that `sum` takes as its XORs are multiplied out, and those XORs, latest first.
/// SAT is slow to see that long sums in different orders cancel.
fn shortest(mut sum: NodeSum, xag: &Xag) -> (NodeSum, Vec<usize>) {
    let (mut best, mut opened, mut needed) = (sum.clone(), Vec::new(), 0);
    // The latest terms, which are no XORs and can no longer cancel.
    let mut kept = 0;
    while kept <= 4 && kept < sum.terms().len() && opened.len() < EXPANSION_LIMIT {
        match sum.multiply_out(xag, sum.terms().len() - 1 - kept) {
            Some(xor) => opened.push(xor),
            None => kept += 1,
        }
        if sum.terms().len() <= best.terms().len().max(4) {
            (best, needed) = (sum.clone(), opened.len());
        }
    }
    opened.truncate(needed);
    (best, opened)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use xag_check::internal::{Editor, Proved};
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
            let mut cone = Cone::new(prover.backend, &[]);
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
                match prover.prove_in(&mut cone, &xag, signals, 1000) {
                    Ok(Proof::Equal(refutation)) => {
                        assert!(differs.is_zero());
                        assert_eq!(refutation.enter(&mut editor, &mut ledger, |it| it), Ok(()));
                    }
                    Ok(Proof::Differ(values)) => {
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
