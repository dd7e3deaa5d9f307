//! What `xag synth` does with one function.

use std::sync::Arc;
use std::time::Instant;

use xag_core::{Function, Stop, Xag};
use xag_io::Netlist;
use xag_synth::{Decision, Shard, Synthesis, Synthesizer};

use super::Options;
use super::certificate::Certifier;
use super::journal::Journal;
use super::status::{Stage, Status};
use crate::batch::Task;
use crate::front::exit::{Exit, Failure, Result};
use crate::front::record::{Claims, Question, Record, Verdict};
use crate::front::wording::{ALTERED, counted, short};
use crate::functions::Job;

pub(super) struct Work<'a> {
    options: &'a Options,
    synthesizer: Synthesizer,
    stop: Stop,
    journal: Option<&'a Journal>,
    certifier: Option<Certifier<'a>>,
    split: String,
    status: Arc<Status>,
}

/// One function's results, and what else there is to say.
pub(super) struct Outcome {
    pub(super) job: Box<Job>,
    pub(super) records: Vec<Record>,
    pub(super) remarks: Vec<Failure>,
}

impl<'a> Work<'a> {
    pub(super) fn new(
        options: &'a Options,
        synthesizer: Synthesizer,
        stop: Stop,
        journal: Option<&'a Journal>,
        certifier: Option<Certifier<'a>>,
    ) -> Result<Self> {
        Ok(Self {
            options,
            synthesizer,
            stop,
            journal,
            certifier,
            split: options.split()?,
            status: Arc::default(),
        })
    }

    fn solve(&self, number: usize, job: Box<Job>) -> Result<Outcome> {
        let (function, notes) = self.options.problem.table.function(&job.function)?;
        (self.options.output).require_fit(&job.name, function.outputs().len())?;
        let remarks = notes
            .into_iter()
            .filter(|_| number == 1)
            .map(|note| Failure::new(Exit::Done, note))
            .collect();
        let mut outcome = Outcome {
            job,
            records: Vec::new(),
            remarks,
        };
        let is_same_problem = |record: &Record| self.is_same_problem(record, &function);
        let (altered, intact): (Vec<_>, Vec<_>) = (self.journal.iter())
            .flat_map(|journal| journal.take(&outcome.job.name, is_same_problem))
            .partition(|record| record.claims.are_altered(&function));
        let furthest =
            (intact.into_iter().rev()).min_by_key(|record| (record.exit(), record.circuit.ands()));
        match furthest {
            Some(record) if self.is_finished(&record) => outcome.records.push(record),
            _ => {
                if !altered.is_empty() {
                    let name = short(&outcome.job.name);
                    let note = format!(
                        "{name}: the earlier result {ALTERED}, so only its circuit is used"
                    );
                    outcome.remarks.push(Failure::new(Exit::Done, note));
                }
                let circuits = furthest
                    .iter()
                    .chain(&altered)
                    .map(|record| &record.circuit);
                let start = circuits.min_by_key(|circuit| circuit.ands());
                let known = furthest.as_ref().map(|record| &record.claims);
                self.search(number, &function, start, known, &mut outcome)
                    .map_err(|error| Failure::of_synthesis(&outcome.job.name, &error))?;
                if let Some(journal) = self.journal {
                    journal.append(&outcome.records);
                }
            }
        }
        if let Some(certifier) = &self.certifier {
            self.status.set(number, Stage::Certifying);
            let stop = self.options.limits.deadline(self.stop.clone());
            let remarks = certifier.write(&outcome.records[0], &function, &stop);
            outcome.remarks.extend(remarks);
        }
        Ok(outcome)
    }

    fn search(
        &self,
        number: usize,
        function: &Function,
        circuit: Option<&Xag>,
        known: Option<&Claims>,
        outcome: &mut Outcome,
    ) -> std::result::Result<(), xag_synth::Error> {
        let (start, status) = (Instant::now(), Arc::clone(&self.status));
        let synthesizer = self
            .synthesizer
            .clone()
            .with_progress(move |lower, upper| status.set(number, Stage::Searching(lower, upper)));
        let synthesizer = circuit
            .or(outcome.job.start())
            .cloned()
            .into_iter()
            .fold(synthesizer, Synthesizer::with_start);
        // Only expressions and circuits have names of their own.
        let named = outcome
            .job
            .start()
            .map(|circuit| outcome.job.netlist(circuit.clone()));
        let record = |synthesis: Synthesis, question| {
            let mut claims = Claims {
                seconds: start.elapsed().as_micros() as f64 / 1e6,
                question,
                input_names: named.as_ref().map(Netlist::input_names),
                output_names: named.as_ref().map(Netlist::output_names),
                ..Claims::of(&synthesis, function, self.options.problem.max_and_depth)
            };
            if let Some(known) = known.filter(|known| known.lower_bound <= synthesis.circuit.ands())
            {
                claims.raise(known.lower_bound, &known.lower_bound_by);
            }
            claims.optimal = claims.lower_bound == synthesis.circuit.ands();
            // A refutation is whole, whatever became of the circuit beside it.
            let is_refuted = (claims.question.iter()).any(|it| it.verdict == Verdict::Refuted);
            let is_settled = is_refuted || (claims.optimal && claims.xors_optimal);
            claims.interrupted = self.stop.is_due() && !is_settled;
            claims.seal(&outcome.job.name, function);
            Record {
                name: outcome.job.name.clone(),
                circuit: synthesis.circuit,
                claims,
            }
        };
        outcome.records = if let Some(ands) = self.options.ands {
            let Decision {
                verdict, synthesis, ..
            } = synthesizer.decide(function, ands, self.shard())?;
            vec![record(synthesis, Some(self.question(ands, verdict)))]
        } else if let Some(wanted) = self.options.solutions {
            let mut solutions = synthesizer.solutions(function)?;
            let found = solutions
                .by_ref()
                .take(wanted)
                .map(|found| Ok(record(found?, None)));
            let records = found.collect::<std::result::Result<Vec<_>, xag_synth::Error>>()?;
            if records.len() < wanted && records[0].claims.optimal {
                let (exit, why) = if solutions.is_exhausted() {
                    (Exit::Done, "the encoding allows no more")
                } else {
                    (Exit::Undecided, "then a limit was hit")
                };
                outcome.remarks.push(Failure::new(
                    exit,
                    format!(
                        "{}: found {}; {why}",
                        short(&outcome.job.name),
                        counted(records.len(), "circuit")
                    ),
                ));
            }
            records
        } else {
            vec![record(synthesizer.run(function)?, None)]
        };
        Ok(())
    }

    fn shard(&self) -> Shard {
        self.options.shard.unwrap_or(Shard::WHOLE)
    }

    fn question(&self, ands: usize, verdict: xag_synth::Verdict) -> Question {
        let (verdict, refuted_by) = match verdict {
            xag_synth::Verdict::Suffice => (Verdict::Suffice, None),
            xag_synth::Verdict::Refuted(proof) => (Verdict::Refuted, Some(proof.to_string())),
            xag_synth::Verdict::Undecided => (Verdict::Undecided, None),
        };
        let (shard, shards) = (self.shard().number(), self.shard().count());
        Question {
            ands,
            verdict,
            refuted_by,
            shard,
            shards,
            split: self.split.clone(),
            missing: Vec::new(),
        }
    }

    fn is_same_problem(&self, record: &Record, function: &Function) -> bool {
        let claims = &record.claims;
        let asked = claims
            .question
            .as_ref()
            .map(|question| (question.ands, Shard::new(question.shard, question.shards)));
        let is_same_split = self.options.shard.is_none()
            || claims
                .question
                .iter()
                .all(|question| question.split == self.split);
        asked == self.options.ands.map(|ands| (ands, Some(self.shard())))
            && is_same_split
            && claims.max_and_depth == self.options.problem.max_and_depth
            && claims.care == function.care().map(ToString::to_string)
            && record.circuit.computes(function)
    }

    /// An open result is finished too if it had about as much time as it would get now.
    fn is_finished(&self, record: &Record) -> bool {
        let had_its_time = (self.options.limits.timeout())
            .is_some_and(|limit| record.claims.seconds >= 0.9 * limit.as_secs_f64());
        !record.claims.interrupted && (record.exit() != Exit::Undecided || had_its_time)
    }
}

impl Task for Work<'_> {
    type Output = Outcome;

    fn work(&self, number: usize, job: Box<Job>) -> Result<Outcome> {
        self.status.begin(number, &job.name);
        let outcome = self.solve(number, job);
        self.status.end(number);
        outcome
    }

    fn status(&self) -> Option<String> {
        self.status.line(self.options.limits.timeout())
    }

    fn gives_verdict(&self) -> bool {
        self.options.ands.is_some()
    }
}
