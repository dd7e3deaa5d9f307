//! Proves that two signals of a circuit are equal, looking at as little of it as will do.

use xag_core::internal::{NodeSum, Work};
use xag_core::{Signal, Stop, Xag};
use xag_solvers::{Backend, Limits};

use super::cone::{Cone, Total};
use super::refutation::Refutation;
use super::refuter::{Allowance, Outcome};
use crate::Error;

/// The gates of the first cone that is tried. Each further one has four times as many.
const FIRST_CONE: usize = 48;
/// The XORs that are multiplied out in search of terms that cancel.
const EXPANSION_LIMIT: usize = 2000;
/// The gates that are encoded between two looks at the clock.
const GATES_PER_CHECK: usize = 1 << 14;

/// What another solver has shown, the refuter gets so many times the conflicts to show again with hints.
const SECOND_TRY: u64 = 16;
/// What a question to another solver counts for, and each of its conflicts if it gives up.
const WORK_OF_A_BACKEND: Work = Work(200_000);
const WORK_PER_CONFLICT: Work = Work(10_000);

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
    /// A solver to ask before the refuter.
    pub(crate) backend: Option<&'a dyn Backend>,
    pub(crate) stop: &'a Stop,
    pub(crate) work: Work,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(stop: &'a Stop) -> Self {
        Self {
            backend: None,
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
        let mut cone = Cone::new(is_shared);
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
            self.work += Work(3000 + 150 * gates as u64);
            let outcome = match cone.guess(&differs) {
                Some(model) => Outcome::Model(model),
                None => self.solve(&mut cone, &differs, reach.conflicts)?,
            };
            match outcome {
                Outcome::Refuted => return Ok(equal(Some(cone.refuted(differs)))),
                Outcome::Model(_) if !is_whole => size *= 4,
                Outcome::Model(model) if leaves.is_empty() => {
                    return Ok(Proof::Differ(cone.inputs_in(&model, xag)));
                }
                _ => break,
            }
        }
        Ok(Proof::Unknown)
    }

    fn solve(
        &mut self,
        cone: &mut Cone,
        total: &Total,
        mut conflicts: u64,
    ) -> Result<Outcome, Error> {
        if let Some(backend) = self.backend {
            self.work += WORK_OF_A_BACKEND;
            match cone.ask(
                backend,
                total,
                &Limits::new(self.stop).with_conflicts(conflicts),
            )? {
                Outcome::Refuted => conflicts = conflicts.saturating_mul(SECOND_TRY),
                Outcome::Unknown => {
                    self.work += WORK_PER_CONFLICT * conflicts;
                    return Ok(Outcome::Unknown);
                }
                model => return Ok(model),
            }
        }
        let outcome = cone.solve(
            total,
            Allowance {
                conflicts,
                work: Work::MAX,
            },
            self.stop,
        );
        self.work += cone.take_work();
        Ok(outcome)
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
