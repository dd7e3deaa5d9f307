//! What is asked about a function, and in which encoding.

use clap::{Args, ValueEnum};
use xag_core::Function;
use xag_encode::{Constraint, Encoding, Question};

use super::TableOptions;
use crate::front::exit::{Failure, Result};

/// A larger formula takes gigabytes, and no solver would finish it.
const MAX_CLAUSES: u64 = 100_000_000;

#[derive(Args, Clone)]
pub(crate) struct ProblemOptions {
    #[command(flatten)]
    pub(crate) table: TableOptions,

    /// Allow at most this many ANDs on any path
    #[arg(long, value_name = "D")]
    pub(crate) max_and_depth: Option<usize>,
}

impl ProblemOptions {
    /// The lines that tell a reader of a formula what it asks.
    pub(crate) fn dimacs_comment(&self, function: &Function, ands: usize) -> String {
        let mut lines = vec![format!(
            "c at most {ands} ANDs, {} inputs\n",
            function.inputs()
        )];
        lines.extend(
            function
                .outputs()
                .iter()
                .map(|output| format!("c output {output}\n")),
        );
        lines.extend(function.care().map(|care| format!("c care {care}\n")));
        lines.extend(
            self.max_and_depth
                .map(|depth| format!("c AND depth at most {depth}\n")),
        );
        lines.concat()
    }

    /// "Do `ands` ANDs suffice?" about the function as given, if its formula fits in memory.
    pub(crate) fn question<'a>(
        &self,
        name: &str,
        function: &'a Function,
        ands: usize,
    ) -> Result<Question<'a>> {
        let question = Question::at_most(function, ands).with_max_and_depth(self.max_and_depth);
        match question.estimated_clauses() {
            ..=MAX_CLAUSES => Ok(question),
            clauses => Err(Failure::bad_input(
                name,
                format!(
                    "the formula would have about {clauses} clauses, and the limit is {MAX_CLAUSES}"
                ),
            )),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum EncodingName {
    Tuned,
    Paper,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum ConstraintName {
    None,
    All,
    NonConstant,
    Commutativity,
    SymmetricVariables,
    AllUsed,
    NoSubsets,
    MultiLevelSubsets,
}

impl ConstraintName {
    fn constraints(self) -> &'static [Constraint] {
        match self {
            Self::None => &[],
            Self::All => Constraint::ALL,
            Self::NonConstant => &[Constraint::NonConstant],
            Self::Commutativity => &[Constraint::Commutativity],
            Self::SymmetricVariables => &[Constraint::SymmetricVariables],
            Self::AllUsed => &[Constraint::AllUsed],
            Self::NoSubsets => &[Constraint::NoSubsets],
            Self::MultiLevelSubsets => &[Constraint::MultiLevelSubsets],
        }
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Encoding")]
pub(crate) struct EncodingOptions {
    /// `paper` is the paper's encoding on the function as given [default: tuned]
    #[arg(long, value_name = "NAME")]
    encoding: Option<EncodingName>,

    /// The paper's extra constraints to use, separated by commas; implies --encoding paper
    /// [default: all but multi-level-subsets]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    constraints: Vec<ConstraintName>,
}

impl EncodingOptions {
    /// `paper_option` names another option that was given and needs the paper's encoding.
    pub(crate) fn encoding(&self, paper_option: Option<&str>) -> Result<Encoding> {
        match (
            self.encoding,
            paper_option.or((!self.constraints.is_empty()).then_some("--constraints")),
        ) {
            (Some(EncodingName::Tuned), Some(option)) => Err(Failure::bad_input(
                option,
                "it belongs to the paper's encoding; drop `--encoding tuned`",
            )),
            (Some(EncodingName::Paper), _) | (None, Some(_)) => Ok(Encoding::Paper),
            (_, None) => Ok(Encoding::Tuned),
        }
    }

    /// In the paper's order, however they were listed.
    pub(crate) fn constraints(&self) -> Vec<Constraint> {
        if self.constraints.is_empty() {
            return Constraint::DEFAULT.to_vec();
        }
        let is_listed = |constraint: &Constraint| {
            self.constraints
                .iter()
                .any(|name| name.constraints().contains(constraint))
        };
        Constraint::ALL.iter().copied().filter(is_listed).collect()
    }
}
