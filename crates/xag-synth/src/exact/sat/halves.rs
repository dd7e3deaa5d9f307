//! Lemma 7 of `docs/proofs.md` for several outputs and care sets: a form is in the plane of the first
//! gate only if the function does with one AND fewer on both of its halves.
//!
//! The cubes that this rules out are still dealt to their shards, and only skipped there.

use xag_core::{Function, TruthTable};
use xag_encode::Encoding;
use xag_solvers::Limits;

use super::options::Options;
use super::session::{Cube, Session, Step};
use crate::exact::goal::{Goal, Halt, Monitor};
use crate::exact::planes::Plane;
use crate::rank;
use crate::reduce::{Reduction, restricted};

/// A half that takes more is left open.
const MAX_CONFLICTS: u64 = 4000;
const TICKS_PER_HALF: u64 = 2_000_000;

pub(super) struct HalvesFilter<'a> {
    goal: Goal<'a>,
    options: &'a Options,
    /// For each form that was asked about, whether it is ruled out.
    verdicts: Vec<Option<bool>>,
}

impl<'a> HalvesFilter<'a> {
    /// The goal has at least one AND.
    pub(super) fn new(goal: Goal<'a>, options: &'a Options) -> Self {
        Self {
            verdicts: vec![None; 1 << goal.function.inputs()],
            goal,
            options,
        }
    }

    /// Whether no circuit for the goal starts with this gate. `false` claims nothing.
    pub(super) fn rules_out(
        &mut self,
        [a, b]: Plane,
        monitor: &mut impl Monitor,
    ) -> Result<bool, Halt> {
        let forms = [a, b, a ^ b];
        let mut is_out = forms.iter().any(|&form| self.verdicts[form] == Some(true));
        for form in forms {
            if !is_out && self.verdicts[form].is_none() {
                is_out = self.is_too_hard(form, false, monitor)?
                    || self.is_too_hard(form, true, monitor)?;
                self.verdicts[form] = Some(is_out);
            }
        }
        Ok(is_out)
    }

    fn is_too_hard(
        &self,
        form: usize,
        value: bool,
        monitor: &mut impl Monitor,
    ) -> Result<bool, Halt> {
        monitor.spend(TICKS_PER_HALF)?;
        let Some(function) = &Reduction::of(&half(self.goal.function, form, value)).core else {
            return Ok(false);
        };
        let degrees = function.outputs().iter().map(TruthTable::degree);
        // Where rows are free, all that is known is that the core is not affine.
        let degree = function.care().map_or(degrees.max().unwrap_or(0), |_| 2);
        let limits = Limits::new(monitor.stop()).with_conflicts(MAX_CONFLICTS);
        for ands in rank::bound(function, degree, false).ands..self.goal.ands {
            let goal = Goal {
                function,
                ands,
                at_least: ands,
                ..self.goal
            };
            let mut session = Session::new(self.options, Encoding::Tuned, goal, Cube::default());
            if !matches!(session.next(&[], &limits)?, Step::Refuted) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn half(function: &Function, form: usize, value: bool) -> Function {
    let restrict = |table| restricted(table, form, value);
    let half = Function::new(function.outputs().iter().map(restrict).collect());
    let with_care = function.care().map(restrict).into_iter();
    (with_care.fold(half, |half, care| half?.with_care(care))).expect("each table lost one input")
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::exact::goal::Unlimited;
    use crate::exact::planes::planes;

    #[test]
    fn a_gate_that_is_ruled_out_starts_no_circuit() {
        let (mut rng, options, mut counts) = (Rng::with_seed(0), Options::default(), [0; 2]);
        let monitor = &mut Unlimited::default();
        for case in 0..40 {
            let outputs = (0..1 + case % 2).map(|_| TruthTable::from_fn(4, |_| rng.bool()));
            let function = Function::new(outputs.collect()).unwrap();
            let care = TruthTable::from_fn(4, |_| case % 3 == 0 || rng.u8(..5) > 0);
            let goal = Goal {
                function: &function.with_care(care).unwrap(),
                ands: 2 + case % 2,
                at_least: 1,
                max_depth: (case % 5 < 2).then_some(1 + case % 5),
            };
            let mut filter = HalvesFilter::new(goal, &options);
            for plane in planes(4) {
                let first_gate = Some(plane);
                let is_refuted = |ands| {
                    let cube = Cube {
                        first_gate,
                        ..Cube::default()
                    };
                    let mut session =
                        Session::new(&options, Encoding::Tuned, Goal { ands, ..goal }, cube);
                    matches!(session.next(&[], &Limits::default()), Ok(Step::Refuted))
                };
                let is_out = filter.rules_out(plane, monitor).unwrap();
                assert!(!is_out || (1..=goal.ands).all(is_refuted));
                counts[usize::from(is_out)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
    }
}
