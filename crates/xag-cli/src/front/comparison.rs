//! Two circuits or functions side by side, and what to say of them.

use std::path::Path;
use std::time::Duration;

use clap::ValueEnum;
use xag_core::{Function, Stop};
use xag_opt::{Checker, Verdict};
use xag_solvers::Backend;

use super::choices::Reversal;
use super::exit::{Exit, Failure, Result};
use super::given::Given;
use super::pairing::Pairing;
use super::proofs::{ProofFile, objection};
use super::values::{Ports, hex};
use super::wording::{counted, short};

/// The verdict is settled by then, so a hint on the order of bits must not hold it up for long.
const TIME_FOR_A_HINT: Duration = Duration::from_secs(3);
const MAX_RANGES: usize = 12;

pub enum Finding {
    Equivalent,
    /// On these inputs of the first side, at this output of it.
    Different(Vec<bool>, usize),
    /// These outputs of the first side are proved to agree.
    Undecided(Vec<usize>),
}

pub struct Comparison<'a> {
    sides: [&'a Given; 2],
    pairing: Pairing,
    is_reversed: bool,
    backend: Option<&'a dyn Backend>,
    seed: u64,
    /// How the ports were paired.
    pub notes: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub fn new(
        sides: [&'a Given; 2],
        by_position: bool,
        reverse: Option<Reversal>,
        backend: Option<&'a dyn Backend>,
        seed: u64,
    ) -> Result<Self> {
        require_one_shape(sides[0], sides[1])?;
        let ([first, second], mut notes) = (sides.map(|side| &side.netlist), Vec::new());
        let plain = match by_position {
            true => Pairing::by_position(first),
            false => Pairing::by_name(first, second, &mut notes),
        };
        let pairing = match reverse {
            Some(reversal) => plain.reversed(reversal, [first, second]),
            None => plain,
        };
        Ok(Self {
            sides,
            pairing,
            is_reversed: reverse.is_some(),
            backend,
            seed,
            notes,
        })
    }

    /// If the sides are equivalent, their proof is written to `proof`.
    pub fn check(&self, proof: Option<&Path>, stop: &Stop) -> Result<Finding> {
        if let Some(table) = self
            .sides
            .iter()
            .find(|side| side.table.is_some() && proof.is_some())
        {
            let cause = "a proof is about two circuits, and this is a function by its table, which is compared on all its rows";
            return Err(Failure::bad_input(&table.place, cause));
        }
        self.check_paired(
            &self.pairing,
            proof.map(ProofFile::create).transpose()?,
            stop,
        )
    }

    /// `None` if the file at `proof` shows the two circuits to be equivalent, and else why it does not.
    pub fn replay(&self, proof: &Path, stop: &Stop) -> Result<Option<String>> {
        let [first, second] = self.sides.map(|side| side.netlist.xag());
        objection([first, &self.pairing.aligned(second)], proof, stop)
    }

    pub fn verdict(&self, finding: &Finding) -> String {
        match finding {
            Finding::Equivalent => "equivalent".into(),
            Finding::Different(inputs, output) => {
                let netlist = &self.sides[0].netlist;
                let output = short(&netlist.output_names()[*output]);
                let inputs = Ports::inputs(netlist).show(inputs);
                format!("different: output {output} differs on\n{inputs}")
            }
            Finding::Undecided(proved) => format!(
                "undecided: no difference and no proof were found in time; try a longer --timeout\n{}",
                proved_so_far(&self.sides[0].netlist.output_names(), proved)
            ),
        }
    }

    /// The outputs of the first side that are proved to agree. Nothing is said of them after a difference.
    pub fn proved_outputs(&self, finding: &Finding) -> Vec<usize> {
        match finding {
            Finding::Equivalent => (0..self.sides[0].shape().1).collect(),
            Finding::Different(..) => Vec::new(),
            Finding::Undecided(proved) => proved.clone(),
        }
    }

    /// The input values of the first side on which the two differ, in hexadecimal.
    pub fn counterexample(&self, finding: &Finding) -> Option<Vec<String>> {
        let Finding::Different(inputs, _) = finding else {
            return None;
        };
        let values = Ports::inputs(&self.sides[0].netlist).values.into_iter();
        Some(values.map(|wires| hex(&inputs[wires])).collect())
    }

    pub fn json(&self, finding: &Finding) -> serde_json::Value {
        let (verdict, output) = match finding {
            Finding::Equivalent => ("equivalent", None),
            Finding::Different(_, output) => ("different", Some(output)),
            Finding::Undecided(_) => ("undecided", None),
        };
        serde_json::json!({
            "schema": 1,
            "verdict": verdict,
            "proved_outputs": self.proved_outputs(finding),
            "differing_output": output,
            "counterexample": self.counterexample(finding),
            "output_names": self.sides[0].netlist.output_names(),
        })
    }

    /// What each side gives on a counterexample, and whether the order of bits explains it.
    pub fn explain(&self, finding: &Finding, stop: &Stop) -> Vec<String> {
        let Finding::Different(inputs, _) = finding else {
            return Vec::new();
        };
        let gives = |(side, inputs): (&Given, &Vec<bool>)| {
            let outputs = Ports::outputs(&side.netlist).show(&side.evaluate(inputs));
            format!("{} gives {outputs}", side.place)
        };
        let moved = self.pairing.second_inputs(inputs);
        let sides = self.sides.into_iter().zip([inputs, &moved]);
        let hint = self.reversal(&stop.clone().or_after(TIME_FOR_A_HINT));
        sides.map(gives).chain(hint).collect()
    }

    fn check_paired(
        &self,
        pairing: &Pairing,
        file: Option<ProofFile>,
        stop: &Stop,
    ) -> Result<Finding> {
        let [first, second] = self.sides;
        if first.table.is_some() || second.table.is_some() {
            return Ok(row_by_row(&first.function()?, &second.function()?, pairing));
        }
        let checker = Checker::new().with_stop(stop.clone()).with_seed(self.seed);
        let checker = self
            .backend
            .into_iter()
            .fold(checker, Checker::with_backend);
        let (first, second) = (first.netlist.xag(), &pairing.aligned(second.netlist.xag()));
        let report = checker.report(first, second, file.as_ref().map(|file| &file.spool));
        let report = report.map_err(|error| Failure::new(Exit::Failed, error))?;
        if let Some((file, proof)) = file.zip(report.proof) {
            file.write(&proof)?;
        }
        Ok(match report.verdict {
            Verdict::Equivalent => Finding::Equivalent,
            Verdict::Different { inputs, output } => Finding::Different(inputs, output),
            Verdict::Undecided => Finding::Undecided(report.proved_outputs),
        })
    }

    fn reversal(&self, stop: &Stop) -> Option<String> {
        if self.is_reversed {
            return None;
        }
        let mut tried = vec![self.pairing.clone()];
        for &reversal in Reversal::value_variants() {
            let reversed = (self.pairing).reversed(reversal, self.sides.map(|side| &side.netlist));
            if tried.contains(&reversed) || stop.is_due() {
                continue;
            }
            let finding = match self.check_paired(&reversed, None, stop) {
                Ok(Finding::Equivalent) => "they are equivalent",
                Ok(Finding::Undecided(_)) => "a short search found no difference",
                _ => {
                    tried.push(reversed);
                    continue;
                }
            };
            let (bits, option) = match reversal {
                Reversal::Values => ("the bits of each value", "values"),
                Reversal::Inputs => ("the bits of each input value", "inputs"),
                Reversal::Outputs => ("the bits of each output value", "outputs"),
                Reversal::All => ("all input bits and all output bits", "all"),
            };
            return Some(format!(
                "with {bits} reversed on one side, {finding}; --reverse {option} compares them so"
            ));
        }
        None
    }
}

/// Names the outputs that are `proved`, with neighbours as ranges.
fn proved_so_far(names: &[String], proved: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{} to {}", short(&names[*first]), short(&names[*last])),
        _ => short(&names[run[0]]).to_string(),
    };
    let mut runs = proved.chunk_by(|a, b| a + 1 == *b);
    let mut shown = Vec::from_iter(runs.by_ref().take(MAX_RANGES).map(range));
    shown.extend(runs.next().map(|_| "and more".into()));
    match proved.len() {
        0 => "no output is proved to agree".into(),
        count => format!(
            "proved to agree, {count} of {}: {}",
            counted(names.len(), "output"),
            shown.join(", ")
        ),
    }
}

fn require_one_shape(first: &Given, second: &Given) -> Result<()> {
    let [a, b] = [first, second].map(|side| {
        let (inputs, outputs) = side.shape();
        let (inputs, outputs) = (counted(inputs, "input"), counted(outputs, "output"));
        format!("{} has {inputs} and {outputs}", side.place)
    });
    let mend = match first.table.is_some() || second.table.is_some() {
        true => "; --sbox, --inputs and --outputs say how a table is meant",
        false => "",
    };
    match first.shape() == second.shape() {
        true => Ok(()),
        false => Err(Failure::new(Exit::BadInput, format!("{a}, but {b}{mend}"))),
    }
}

/// Compares the rows that matter to both functions.
fn row_by_row(first: &Function, second: &Function, pairing: &Pairing) -> Finding {
    let matters = |function: &Function, row| function.care().is_none_or(|care| care.get(row));
    let difference = (0..1usize << first.inputs()).find_map(|row| {
        let places = pairing.inputs.iter().enumerate();
        let other_row = places
            .map(|(input, place)| (row >> input & 1) << place)
            .sum();
        let mut outputs = first.outputs().iter().zip(&pairing.outputs);
        let output = outputs
            .position(|(table, &place)| table.get(row) != second.outputs()[place].get(other_row))?;
        let inputs = (0..first.inputs()).map(|input| row >> input & 1 == 1);
        (matters(first, row) && matters(second, other_row))
            .then(|| Finding::Different(inputs.collect(), output))
    });
    difference.unwrap_or(Finding::Equivalent)
}

#[cfg(test)]
mod tests {
    use super::proved_so_far;

    #[test]
    fn proved_outputs_are_named_in_ranges() {
        let names = Vec::from_iter((0..6).map(|bit| format!("y{bit}")));
        let text = proved_so_far(&names, &[0, 1, 2, 4]);
        assert_eq!(text, "proved to agree, 4 of 6 outputs: y0 to y2, y4");
        assert_eq!(proved_so_far(&names, &[]), "no output is proved to agree");
    }
}
