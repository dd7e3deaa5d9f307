//! The results of an experiment, one line for each function, so that a stopped run resumes.

use std::fs;
use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result};
use xag_core::{AbstractXag, BitVector, Function, Xag};

use crate::circuits::each_on_one_thread;
use crate::repository;

/// What became of one function with one output.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) ands: usize,
    pub(crate) xors: usize,
    pub(crate) time: Duration,
    pub(crate) is_unproved: bool,
    pub(crate) was_stopped: bool,
    /// The two factors of each AND and then the output, as masks of terms.
    pub(crate) sums: Vec<u64>,
}

impl Entry {
    pub(crate) fn of(circuit: &Xag, time: Duration) -> Self {
        let sums = AbstractXag::from(circuit);
        let outputs = sums.outputs().iter().map(|(sum, _)| sum);
        let mask = |sum: &BitVector| sum.words().first().map_or(0, |&word| word);
        Self {
            ands: circuit.ands(),
            xors: circuit.xors(),
            time,
            is_unproved: false,
            was_stopped: false,
            sums: sums
                .steps()
                .iter()
                .flatten()
                .chain(outputs)
                .map(mask)
                .collect(),
        }
    }

    pub(crate) fn circuit(&self, function: &Function) -> Result<AbstractXag> {
        let mut circuit = AbstractXag::new(function.inputs());
        let (steps, output) = self.sums.as_chunks();
        let sum = |&mask: &u64| BitVector::from_words(&[mask]);
        steps
            .iter()
            .for_each(|[a, b]| _ = circuit.add_step(sum(a), sum(b)));
        let output = output
            .first()
            .context("a journal lacks a circuit; try --fresh")?;
        circuit.add_output(sum(output), function.outputs()[0].get(0));
        Ok(circuit)
    }

    fn to_line(&self, place: usize) -> String {
        let counts = [place, self.ands, self.xors].map(|count| count as u64);
        let rest = [
            self.time.as_micros() as u64,
            self.is_unproved.into(),
            self.was_stopped.into(),
        ];
        let numbers = counts.iter().chain(&rest).chain(&self.sums);
        Vec::from_iter(numbers.map(u64::to_string)).join("\t")
    }

    /// Only a function that was settled in time counts as done.
    fn from_line(line: &str) -> Option<(usize, Self)> {
        let numbers: Vec<u64> = line
            .split('\t')
            .map(|it| it.parse().ok())
            .collect::<Option<_>>()?;
        let [place, ands, xors, micros, 0, 0, ref sums @ ..] = numbers[..] else {
            return None;
        };
        let entry = Self {
            ands: ands as usize,
            xors: xors as usize,
            time: Duration::from_micros(micros),
            is_unproved: false,
            was_stopped: false,
            sums: sums.to_vec(),
        };
        Some((place as usize, entry))
    }
}

/// All `count` entries of the journal. `job` gives those that it lacks, or with `is_fresh` all.
pub(crate) fn complete(
    relative: &str,
    count: usize,
    is_fresh: bool,
    job: &(dyn Fn(usize) -> Result<Entry> + Sync),
) -> Result<Vec<Entry>> {
    let path = repository::path(relative);
    path.parent().into_iter().try_for_each(fs::create_dir_all)?;
    let file = fs::OpenOptions::new()
        .create(true)
        .append(true)
        .open(&path)?;
    if is_fresh {
        file.set_len(0)?;
    }
    let text = fs::read_to_string(&path)?;
    let known: Vec<(usize, Entry)> = text.lines().filter_map(Entry::from_line).collect();
    let bar = repository::quiet_progress_bar(count);
    let entries = each_on_one_thread(&Vec::from_iter(0..count), |&place| {
        bar.inc(1);
        if let Some((_, entry)) = known.iter().find(|(other, _)| *other == place) {
            return Ok(entry.clone());
        }
        let entry = job(place)?;
        (&file).write_all(format!("\n{}", entry.to_line(place)).as_bytes())?;
        Ok(entry)
    });
    bar.finish_and_clear();
    entries
}
