//! One result in sentences.

use xag_synth::linear::Program;

use super::record::{Claims, Question, Record, Verdict};
use super::wording::{counted, counts, ports, reason, short};

impl Record {
    /// The counts, and what is proved about them.
    pub fn summary(&self) -> String {
        let mut lines = vec![format!(
            "{}: {} ({})",
            short(&self.name),
            counts(&self.circuit),
            ports(self.circuit.inputs(), self.circuit.outputs().len())
        )];
        let structure = self.claims.structure.iter();
        lines
            .extend(structure.map(|structure| format!("Structure: {}.", structure.escape_debug())));
        lines.extend(self.findings());
        if self.claims.xors_optimal {
            lines.push(format!(
                "The XORs are the fewest{} for these ANDs, with NOT only at the outputs.",
                self.conditions()
            ));
        }
        lines.join("\n")
    }

    /// The sentences that explain the exit status.
    pub fn findings(&self) -> Vec<String> {
        let mut sentences = Vec::from_iter(self.answer());
        sentences.push(self.bounds());
        if self.claims.interrupted && self.claims.optimal {
            sentences.push("The search for fewer XORs was interrupted.".into());
        }
        sentences
    }

    fn conditions(&self) -> String {
        let rows = self
            .claims
            .care
            .iter()
            .map(|_| " on the rows that matter".into());
        rows.chain(
            self.claims
                .max_and_depth
                .map(|depth| format!(" within AND depth {depth}")),
        )
        .collect()
    }

    fn bounds(&self) -> String {
        let Claims {
            lower_bound,
            lower_bound_by,
            optimal,
            ..
        } = &self.claims;
        let conditions = self.conditions();
        let why = reason(lower_bound_by, *lower_bound);
        if *optimal {
            format!("Optimal{conditions}: {why}.")
        } else {
            format!(
                "The minimum{conditions} is between {lower_bound} and {} ANDs: {why}.",
                self.circuit.ands()
            )
        }
    }

    pub fn answer(&self) -> Option<String> {
        let Question {
            ands,
            verdict,
            shard,
            shards,
            ..
        } = self.claims.question.as_ref()?;
        let ands = counted(*ands, "AND") + &self.conditions();
        Some(match verdict {
            Verdict::Suffice => format!("Yes: it can be done with {ands}."),
            Verdict::Refuted if *shards == 1 => format!("No: it cannot be done with {ands}."),
            Verdict::Refuted => format!(
                "Part {shard} of {shards} has no circuit with {ands}; `xag merge` gives the verdict."
            ),
            Verdict::Undecided => format!("Undecided whether it can be done with {ands}."),
        })
    }
}

/// The same for a linear map.
pub fn of_program(name: &str, program: &Program) -> String {
    let (xors, bound, proof) = (
        program.circuit().xors(),
        program.lower_bound(),
        program.lower_bound_by(),
    );
    let claim = if program.is_optimal() {
        "Optimal".into()
    } else {
        format!("The minimum is between {bound} and {xors} XORs")
    };
    format!(
        "{}: {}, XOR depth {} ({})\n{claim} (lower bound by {proof}).",
        short(name),
        counted(xors, "XOR"),
        program.xor_depth(),
        ports(
            program.circuit().inputs(),
            program.circuit().outputs().len()
        )
    )
}
