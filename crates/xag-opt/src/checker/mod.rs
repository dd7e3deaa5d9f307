//! Decides whether two circuits compute the same function.

mod attempt;
mod by_parts;
mod forms;
mod patterns;
mod spelling;
#[cfg(test)]
mod tests;
mod verdict;
mod whole;

use std::fmt;

use fastrand::Rng;
use xag_check::internal::{Proved, first_side};
use xag_check::{Proof, Spool};
use xag_core::internal::Work;
use xag_core::{Stop, Xag};
use xag_search::Passes;
use xag_search::proposals::without_equal_sums;
use xag_solvers::Backend;

use crate::Error;
use crate::conclusion::{self, joint_of};
use crate::simulate::Pair;
use attempt::{Attempt, Counterexample, Means};
pub use verdict::{Report, Verdict};

/// What the first round may simulate. Each further round has four times as much.
const NODE_SIMULATIONS: u64 = 1 << 30;
/// What SAT may spend on small circuits as they are, before their arithmetic is looked for.
const FIRST_TRY: Work = Work(120_000_000);

/// Compares circuits, matching their ports by position. By default it runs until it knows. It uses
/// the threads of rayon's current pool.
#[derive(Clone)]
pub struct Checker<'a> {
    stop: Stop,
    seed: u64,
    backend: Option<&'a dyn Backend>,
}

impl Default for Checker<'_> {
    fn default() -> Self {
        Self {
            stop: Stop::never(),
            seed: 0,
            backend: None,
        }
    }
}

impl fmt::Debug for Checker<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Checker")
            .field("stop", &self.stop)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl<'a> Checker<'a> {
    /// No time limit, seed 0, and the checker's own SAT solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Answers [`Verdict::Undecided`] once `stop` is due.
    #[must_use]
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.stop = stop;
        self
    }

    /// Sets the seed of all random choices.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets a SAT solver to ask first. It gets very many small questions. What it proves, the checker's own
    /// solver must show again, since the rules need the clauses that were learnt.
    #[must_use]
    pub fn with_backend(mut self, backend: &'a dyn Backend) -> Self {
        self.backend = Some(backend);
        self
    }

    /// Compares `first` with `second`. They are equivalent only by steps that the rules of `xag-check`
    /// accept, or by all rows.
    pub fn check(&self, first: &Xag, second: &Xag) -> Result<Verdict, Error> {
        Ok(self.report(first, second, None)?.verdict)
    }

    /// As [`check`](Self::check), and also which outputs were proved. With a `spool` it makes a proof too.
    pub fn report(
        &self,
        first: &Xag,
        second: &Xag,
        spool: Option<&Spool>,
    ) -> Result<Report, Error> {
        self.examine([first, second].map(|side| Proved::new(side.clone(), spool)))
    }

    /// As [`check`](Self::check), with a proof if they are equivalent. Its steps lie in `spool`.
    pub fn prove(
        &self,
        first: &Xag,
        second: &Xag,
        spool: &Spool,
    ) -> Result<(Verdict, Option<Proof>), Error> {
        let report = self.report(first, second, Some(spool))?;
        Ok((report.verdict, report.proof))
    }

    /// As [`prove`](Self::prove), for the first circuit of `proof` and `other`, by going on from the steps
    /// that it has. That is quick if `other` is an optimised circuit as it is read back from a file.
    pub fn prove_from(
        &self,
        proof: &Proof,
        other: &Xag,
    ) -> Result<(Verdict, Option<Proof>), Error> {
        let first = first_side(proof);
        let report = self.examine([first.clone(), first.start_anew(other.clone())])?;
        Ok((report.verdict, report.proof))
    }

    fn examine(&self, sides: [Proved; 2]) -> Result<Report, Error> {
        let mut attempts = Vec::new();
        let (verdict, proof) = self.decide(&sides, &mut attempts)?;
        let is_proved = |&output: &usize| {
            verdict == Verdict::Equivalent || attempts.iter().any(|it| it.has_proved(output))
        };
        Ok(Report {
            proved_outputs: (0..sides[0].outputs().len()).filter(is_proved).collect(),
            proof: proof.filter(|_| sides[0].is_recorded()),
            verdict,
        })
    }

    fn decide(&self, sides: &[Proved; 2], attempts: &mut Vec<Attempt>) -> Result<Decision, Error> {
        let [first, second]: [&Xag; 2] = [&sides[0], &sides[1]];
        if first.inputs() != second.inputs() {
            return Err(Error::InputMismatch(first.inputs(), second.inputs()));
        }
        if first.outputs().len() != second.outputs().len() {
            return Err(Error::OutputMismatch(
                first.outputs().len(),
                second.outputs().len(),
            ));
        }
        let (circuits, size) = ([first, second], Pair::new(first, second).size());
        let mut means = Means {
            stop: &self.stop,
            backend: self.backend,
            passes: Passes::new(self.seed, None, xag_synth::table::lookup),
            random: Rng::with_seed(self.seed),
        };
        let mut effort = 1u64;
        while !self.stop.is_due() {
            let blocks = effort.saturating_mul(NODE_SIMULATIONS) / size;
            let random_blocks = (blocks / 128).clamp(1, effort.saturating_mul(256));
            if let Some(found) =
                patterns::at_random(circuits, random_blocks, means.random.u64(..), &self.stop)
            {
                return Ok((Verdict::of(Some(found)), None));
            }
            if let Some(proof) = (effort == 1).then(|| self.by_structure(sides)).flatten() {
                return Ok(equivalent(proof));
            }
            if let Some(decision) = patterns::are_enough(circuits, blocks)
                .then(|| self.by_rows(sides))
                .flatten()
            {
                return Ok(decision);
            }
            if effort == 1 {
                let mut plain = Attempt::new(sides.clone());
                let found = plain.solve_whole(FIRST_TRY, &self.stop);
                if let Some(decision) = decision(circuits, &plain, found)? {
                    return Ok(decision);
                }
                attempts.extend(
                    forms::pairs(sides, &self.stop)
                        .into_iter()
                        .map(Attempt::new),
                );
            }
            // Each pair of forms is a round behind the one before it.
            let efforts = std::iter::successors(Some(effort), |&e| (e > 1).then_some(e / 4));
            for (attempt, effort) in attempts.iter_mut().zip(efforts) {
                let found = attempt.round(effort, &mut means)?;
                if let Some(decision) = decision(circuits, attempt, found)? {
                    return Ok(decision);
                }
            }
            effort = effort.saturating_mul(4);
        }
        Ok((Verdict::Undecided, None))
    }

    /// `None` if they are equivalent, but the rules give no proof of that where one is wanted.
    fn by_rows(&self, sides: &[Proved; 2]) -> Option<Decision> {
        let proof = sides[0]
            .is_recorded()
            .then(|| conclusion::of_rows(sides.clone(), &self.stop));
        if let Some(Ok(proof)) = proof {
            return Some(equivalent(proof));
        }
        let verdict = patterns::exhaustively([&sides[0], &sides[1]], &self.stop);
        (proof.is_none() || verdict != Verdict::Equivalent).then_some((verdict, None))
    }

    /// The proof, if the circuits differ only as one circuit does from format to format.
    fn by_structure(&self, sides: &[Proved; 2]) -> Option<Proof> {
        let sides = sides.each_ref().map(spelling::with_xors);
        let joint = without_equal_sums(&joint_of(&sides).simplified(), &self.stop)?;
        conclusion::of_joint(sides, joint).ok()
    }
}

/// A verdict, and its proof if it is [`Verdict::Equivalent`].
type Decision = (Verdict, Option<Proof>);

fn equivalent(proof: Proof) -> Decision {
    (Verdict::Equivalent, Some(proof))
}

/// What `attempt` has come to. A counterexample is confirmed by simulation.
fn decision(
    [first, second]: [&Xag; 2],
    attempt: &Attempt,
    found: Option<Counterexample>,
) -> Result<Option<Decision>, Error> {
    let Some(values) = found else {
        return Ok(attempt.proof().map(equivalent));
    };
    let mut pattern = vec![false; first.inputs()];
    values
        .into_iter()
        .for_each(|(input, value)| pattern[input] = value);
    let found = Pair::new(first, second).compare_on(&pattern);
    let found = found.ok_or(Error::Internal("a counterexample does not hold"))?;
    Ok(Some((Verdict::of(Some(found)), None)))
}
